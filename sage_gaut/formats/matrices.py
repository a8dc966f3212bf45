r"""
Reading and writing matrices

EXAMPLES::

    sage: from sage_gaut import *
    sage: H = catalog.load("ccsds-128-64").decoding_matrix()
    sage: write_matrix(H, path := tmp_filename(ext=".alist"))
    sage: read_matrix(path) == H
    True
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache

from sage_gaut._arguments import choice
from sage_gaut._feedback import warn
from sage_gaut._files import as_path, read_bytes, write_atomically
from sage_gaut._sage import GF, Element, FiniteField, Matrix
from sage_gaut.algebra.convert.arrays import to_matrix, to_rows
from sage_gaut.algebra.linear.fields import from_integer
from sage_gaut.code import GAutCode
from sage_gaut.formats import reading
from sage_gaut.formats.binary.packing import unpacked
from sage_gaut.formats.options import MAX_DEFAULT_ORDER, Modulus, Options, unused
from sage_gaut.formats.text import alist, dense, market
from sage_gaut.types import FieldLike, MapLike, PathLike

_SUFFIXES = {
    ".alist": "alist",
    ".mtx": "mtx",
    ".mm": "mtx",
    ".txt": "dense",
    ".dat": "dense",
    ".csv": "dense",
}
_NOT_TEXT = (".gz", ".bz2", ".xz", ".zip", ".xlsx", ".npy", ".npz", ".mat", ".pchk")
_MAX_LOGARITHM_ORDER = 1 << 32


@contextmanager
def naming_the_file(path: PathLike) -> Iterator[None]:
    """Put the name of the file before what is wrong with it."""
    try:
        yield
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path}: {error}") from None


def unpacked_content(path: PathLike) -> bytes:
    data = read_bytes(path)
    with naming_the_file(path):
        return unpacked(data)


def warn_of(doubts: Iterable[str | None], path: PathLike) -> None:
    for doubt in filter(None, doubts):
        warn(f"{path}: {doubt}")


def read_matrix(
    path: PathLike,
    *,
    field: FieldLike | None = None,
    modulus: Modulus | None = None,
    values: str | None = None,
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
    transpose: bool | None = None,
    zero_block: int | None = None,
) -> Matrix:
    r"""
    Return the matrix in a file, whose format is recognised by its content.

    It reads alist, MatrixMarket, quasi-cyclic base matrices, lists of indices, matrices as programs and
    LaTeX print them, and the files of NumPy, SciPy, MATLAB, Octave and spreadsheets, packed or not.

    A fault raises ``ValueError`` with its line. What had to be assumed draws a warning, and so does an
    argument that cannot apply, and a puncturing pattern, which only :func:`load_code` can keep.

    INPUT:

    - ``field`` -- (default: the one the file names, or ``GF(2)``) a field or its order
    - ``modulus`` -- that of an extension field: a polynomial, its text, or its integer representation
    - ``values`` -- for an extension field, ``"integer"`` or ``"exponent"``, as for :class:`GAutCode`
    - ``format`` -- ``"alist"``, ``"dense"``, ``"qc"``, ``"mtx"`` or ``"shifts"``, to say what a file is;
      ``"rows"`` if each line lists the columns of a row's ones; ``"coordinates"`` if each is a row, a
      column and perhaps a value
    - ``lifting`` -- the lifting size of a base matrix, if its header has none or another
    - ``zero_block`` -- the number that stands for a block of zeros in a base matrix; by default a negative
      one. Pass 0 if the shifts run from 1 to the lifting size.
    - ``variable`` -- the name of the matrix or the sheet to take from a file with several, or its beginning
    - ``transpose`` -- whether to transpose the matrix; either answer ends the warning that it looks so

    EXAMPLES::

        sage: from sage_gaut import *
        sage: _ = open(path := tmp_filename(), "w").write("H = [1 1 0; 0 1 1];")
        sage: read_matrix(path)
        [1 1 0]
        [0 1 1]
        sage: _ = open(path, "w").write("0 1 3\n1 2")
        sage: read_matrix(path, format="rows")
        [1 1 0 1]
        [0 1 1 0]
    """
    data = unpacked_content(path)
    with naming_the_file(path):
        options = Options(
            field=field,
            modulus=modulus,
            values=values,
            format=format,
            lifting=lifting,
            variable=variable,
            transpose=transpose,
            zero_block=zero_block,
        )
        found = reading.read(data, options)
    if found.format == "alist" and transpose is None:  # the one format that is written both ways round
        warn_of([reading.looks_transposed(found.matrix)], path)
    warn_of(found.doubts, path)
    if found.punctured:
        count = len(found.punctured)
        warn(f"{path} punctures {count} positions, which a matrix cannot record; load_code keeps them")
    if found.shortened:
        count = len(found.shortened)
        warn(f"{path} shortens {count} positions, whose columns are kept here; load_code removes them")
    return found.matrix


def _exponents(M: Matrix) -> list[list[tuple[int, int]]]:
    field = M.base_ring()
    if field.order() > _MAX_LOGARITHM_ORDER:
        raise ValueError("exponents are written in fields of at most 2^32 elements")
    root = field.multiplicative_generator()

    @cache
    def logarithm(value: int) -> int:
        return int(from_integer(field, value).log(root))

    rows = []
    for row in to_rows(M):
        rows.append([(column, logarithm(value)) for column, value in row])
    return rows


def _market_modulus(field: FiniteField, values: str | None) -> Element:
    """The polynomial of whose root the numbers are powers, or in whose root they are polynomials."""
    if values == "exponent":
        return field.multiplicative_generator().minpoly("x")
    return field.modulus()


def _field_comment(field: FiniteField, values: str | None) -> str:
    """The field as QDistRnd names it."""
    if field.degree() == 1:
        return f"GF({field.order()})"
    polynomial = str(_market_modulus(field, values)).replace(" ", "")
    format = "PowerInt" if values == "exponent" else "VectorInt"
    return f"GF({field.characteristic()}^{field.degree()}) PrimitiveP(x): {polynomial} Format: {format}"


def _format_to_write(format: str | None, suffix: str) -> str:
    if format is not None:
        return choice(format, "format", ("alist", "dense", "mtx"))
    if suffix not in _SUFFIXES:
        raise ValueError(
            f"the suffix {suffix!r} names no format; use {', '.join(_SUFFIXES)}, or pass format="
        )
    return _SUFFIXES[suffix]


def _values_to_write(values: str | None, format: str, field: FiniteField, doubts: list[str]) -> str:
    if values is not None:
        choice(values, "values", ("integer", "exponent"))
        if field.degree() > 1:
            return values
        doubts.append(unused("values", f"GF({field.order()}) is a prime field"))
    if format == "mtx" and field.degree() > 1 and field.order() <= _MAX_LOGARITHM_ORDER:
        return "exponent"
    return "integer"


def _as_text(M: Matrix, format: str, values: str) -> str:
    field = M.base_ring()
    if values == "exponent":
        rows = _exponents(M)
        zero = -1
    else:
        rows = to_rows(M)
        zero = 0
    if format == "mtx":
        return market.write(rows, M.ncols(), _field_comment(field, values))
    if format == "alist":
        return alist.write(rows, M.ncols(), int(field.order()))
    return dense.write(rows, M.ncols(), zero)


def _reads_back_in_same_field(field: FiniteField, format: str, values: str) -> bool:
    if field.degree() == 1:
        return True
    if format == "mtx":
        return bool(field.modulus() == _market_modulus(field, values))
    return bool(field.order() <= MAX_DEFAULT_ORDER and field.modulus() == GF(field.order()).modulus())


def write_matrix(M: MapLike, path: PathLike, *, format: str | None = None, values: str | None = None) -> None:
    r"""
    Write a matrix as padded alist, dense text or MatrixMarket, replacing the file in one step.

    Only MatrixMarket records the modulus of an extension field and what the numbers mean. Read the
    others back with the same ``values``.

    INPUT:

    - ``format`` -- ``"alist"``, ``"dense"`` or ``"mtx"``; by default the suffix says: ``.alist``; ``.txt``,
      ``.dat`` or ``.csv``; ``.mtx`` or ``.mm``
    - ``values`` -- how to write the elements of an extension field: ``"integer"``, the default, or
      ``"exponent"``, the default of MatrixMarket, where GAP's QDistRnd reads no other

    EXAMPLES::

        sage: from sage_gaut import *
        sage: write_matrix([[1, 1, 0], [0, 1, 1]], path := tmp_filename(ext=".csv"))
        sage: print(open(path).read())
        1,1,0
        0,1,1
    """
    if isinstance(M, GAutCode):
        raise TypeError("write_matrix takes a matrix, such as C.decoding_matrix(); save_code takes a code")
    matrix = to_matrix(M)
    field = matrix.base_ring()
    suffix = as_path(path).suffix.lower()
    format = _format_to_write(format, suffix)
    doubts: list[str] = []
    if suffix in _NOT_TEXT:
        doubts.append(f"the suffix {suffix} does not apply, as the file is written as plain text")
    values = _values_to_write(values, format, field, doubts)
    text = _as_text(matrix, format, values)
    if format == "dense" and suffix == ".csv":
        text = text.replace(" ", ",")
    if not _reads_back_in_same_field(field, format, values):
        doubts.append(
            f"this file does not record the modulus {field.modulus()}; read it with field=, or use save_code"
        )
    warn_of(doubts, path)
    write_atomically(path, text)
