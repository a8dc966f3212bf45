r"""
Reading and writing matrices

EXAMPLES::

    sage: from sage_gaut import *
    sage: H = catalog.load("ccsds-128-64").decoding_matrix()
    sage: write_matrix(H, path := tmp_filename(ext=".alist"))
    sage: read_matrix(path) == H
    True
"""

from pathlib import Path
from typing import Any

from sage_gaut._arguments import choice, integer
from sage_gaut._feedback import warn
from sage_gaut._files import PathLike, decode, write_atomically
from sage_gaut._sage import GF, Matrix
from sage_gaut.algebra.conversion import to_matrix
from sage_gaut.algebra.fields import finite_field
from sage_gaut.code import GAutCode
from sage_gaut.formats import alist, arrays, dense, market, quasi_cyclic
from sage_gaut.formats.lines import Line, filled, split_lines
from sage_gaut.formats.parsed import Parsed

_WRITERS = {"alist": alist.write, "dense": dense.write, "mtx": market.write}
_SUFFIXES = {
    ".alist": "alist",
    ".mtx": "mtx",
    ".mm": "mtx",
    ".txt": "dense",
    ".dat": "dense",
    ".csv": "dense",
}


def _recognise(text: str, lines: list[Line], order: int, signed: bool) -> str:
    """Tell the format from the first lines, so that a fault further down is reported as that format's."""
    if market.BANNER.search(text):
        return "mtx"
    width, rectangular = len(lines[0].tokens), len({len(line.tokens) for line in lines}) == 1
    if not signed and any("-1" in line.tokens for line in lines):
        return "qc"
    if width not in (2, 3):
        return "dense"
    header = lines[0].integers()
    if (rectangular and max(header) < order) or (max(header) <= 1 and header != [1, 1]):
        return "dense"
    if width == 2:
        return "dense" if rectangular and len(lines) < header[0] + 2 <= 11 else "alist"
    # A non-binary alist has a header of three numbers too, but more lines, unless its matrix is zero.
    if header[2] > 1 and quasi_cyclic.has_header(lines) and len(lines) <= header[1] + 2:
        body = [line.tokens for line in lines[1:]]
        no_lists = len(body) == 3 and len(body[2]) == header[1] and {*body[0], *body[1], *body[2]} == {"0"}
        return "qc" if len({*map(len, body[:2])}) == 1 and not no_lists else "alist"
    return "dense" if rectangular and max(header) <= 9 else "alist"


def _parse(text: str, format: str | None, field: Any, values: str | None, lifting: int | None) -> Parsed:
    lines = split_lines(text)
    if not filled(lines):
        raise ValueError("the file holds no matrix")
    order, zero = int(finite_field(field).order()), -1 if values == "exponent" else 0
    if format is None:
        signed = order % 2 == 1 or zero == -1
        format = "qc" if lifting else _recognise(text, filled(lines), order, signed)
    if choice(format, "format", ("alist", "dense", "mtx", "qc")) == "alist":
        return alist.read(lines)
    if format == "qc":
        return quasi_cyclic.read(lines, lifting)
    return market.read(text, lines, zero) if format == "mtx" else dense.read(lines, order, zero)


def read_with_pattern(
    path: PathLike,
    *,
    field: Any = None,
    values: str | None = None,
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
) -> tuple[Matrix, list[int]]:
    """Return the matrix in a file, and the positions that the file marks as punctured."""
    data = Path(path).expanduser().read_bytes()
    text = None if arrays.kind_of(data) else decode(data, path)
    try:
        if text is None:
            return to_matrix(arrays.read(data, variable), field, values), []
        if '"sage_gaut.' in text[:200]:
            raise ValueError("this is one of sage_gaut's JSON files, not a matrix; load_code reads a code")
        parsed = _parse(
            text, format, field, values, None if lifting is None else integer(lifting, "lifting", 1)
        )
        return parsed.matrix(field, values), parsed.punctured
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path}: {error}") from None


def read_matrix(
    path: PathLike,
    *,
    field: Any = None,
    values: str | None = None,
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
) -> Matrix:
    r"""
    Return the matrix in a file, whose format is recognised by its content.

    It reads alist, dense text, quasi-cyclic base matrices, MatrixMarket, and NumPy, SciPy and MATLAB
    files. A fault raises ``ValueError`` with its line. A puncturing pattern draws a warning, since a
    matrix cannot hold it; :func:`load_code` keeps it.

    INPUT:

    - ``field`` -- (default: the one the file names, or ``GF(2)``)
    - ``values`` -- for an extension field, ``"integer"`` or ``"exponent"``, as for :class:`GAutCode`
    - ``format`` -- ``"alist"``, ``"dense"``, ``"qc"`` or ``"mtx"``, to say what a text file is
    - ``lifting`` -- the lifting size of a base matrix, if its header has none or another
    - ``variable`` -- which matrix to take from a ``.mat`` or ``.npz`` file with several

    EXAMPLES::

        sage: from sage_gaut import *
        sage: _ = open(path := tmp_filename(), "w").write("H = [1 1 0; 0 1 1];")
        sage: read_matrix(path)
        [1 1 0]
        [0 1 1]
    """
    M, punctured = read_with_pattern(
        path, field=field, values=values, format=format, lifting=lifting, variable=variable
    )
    if punctured:
        warn(
            f"{path} punctures {len(punctured)} positions, which a matrix cannot record; load_code keeps them"
        )
    return M


def write_matrix(M: Any, path: PathLike, *, format: str | None = None) -> None:
    r"""
    Write a matrix as padded alist, dense text or MatrixMarket, replacing the file in one step.

    An element of an extension field is written as its integer representation: read it back with
    ``values="integer"``.

    INPUT:

    - ``format`` -- ``"alist"``, ``"dense"`` or ``"mtx"``; by default the suffix says: ``.alist``; ``.txt``,
      ``.dat`` or ``.csv``; ``.mtx`` or ``.mm``

    EXAMPLES::

        sage: from sage_gaut import *
        sage: write_matrix([[1, 1, 0], [0, 1, 1]], path := tmp_filename(ext=".csv"))
        sage: print(open(path).read())
        1,1,0
        0,1,1
    """
    if isinstance(M, GAutCode):
        raise TypeError("write_matrix takes a matrix, such as C.decoding_matrix(); save_code takes a code")
    M, suffix = to_matrix(M), Path(path).suffix.lower()
    if format is None and suffix not in _SUFFIXES:
        raise ValueError(
            f"the suffix {suffix!r} names no format; use {', '.join(_SUFFIXES)}, or pass format="
        )
    format = choice(format or _SUFFIXES[suffix], "format", list(_WRITERS))
    field = M.base_ring()
    if field.degree() > 1 and field.modulus() != GF(field.order()).modulus():
        modulus = field.modulus()
        warn(f"a matrix file does not record the modulus {modulus}; read it with field=, or use save_code")
    text = _WRITERS[format](M)
    write_atomically(path, text.replace(" ", ",") if (format, suffix) == ("dense", ".csv") else text)
