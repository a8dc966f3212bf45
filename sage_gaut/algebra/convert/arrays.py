"""Every conversion between Sage's matrices and NumPy's, SciPy's and Python's."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._arguments import MAX_CHECKS, MAX_LENGTH, describe, integer
from sage_gaut._kernels.bits import Bits
from sage_gaut._sage import GF, Element, FiniteField, Matrix, Permutation, Vector, matrix, vector
from sage_gaut.algebra.linear.fields import element_reader, field_name, finite_field, to_integer
from sage_gaut.types import FieldLike, WordLike

MAX_DENSE_BINARY = 16_384
MAX_DENSE = 2_048
_MOST_DENSE_ENTRIES = 1 << 20  # a larger matrix stays sparse until the algebra needs it


class OutsideError(ValueError):
    """The input was understood, and belongs to another field, size or kind than the one wanted."""


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_LENGTH or rows > MAX_CHECKS:
        raise ValueError(
            f"a {rows} x {columns} matrix is past the limit of {MAX_LENGTH} columns and {MAX_CHECKS} rows"
        )


def check_dense_length(n: int, field: FiniteField) -> None:
    most = MAX_DENSE
    if field.order() == 2:
        most = MAX_DENSE_BINARY
    if n > most:
        raise ValueError(f"dense algebra over {field_name(field)} is limited to length {most}, not {n}")


def from_entries(
    field: FiniteField,
    rows: int,
    columns: int,
    entries: Mapping[tuple[int, int], Any],
    dense: bool | None = None,
) -> Matrix:
    """Build a matrix from its non-zero entries. By default it is dense unless it is large."""
    if dense is None:
        dense = rows * columns <= _MOST_DENSE_ENTRIES
    if not dense:
        return matrix(field, rows, columns, dict(entries), sparse=True)
    result = matrix(field, rows, columns)  # Sage's own constructor would visit every zero
    for place, value in entries.items():
        result[place] = value
    return result


def dense(M: Matrix, *, limited: bool = True) -> Matrix:
    """Return the matrix in dense storage. With ``limited``, refuse one that is too long for dense algebra."""
    if limited:
        check_dense_length(M.ncols(), M.base_ring())
    if M.is_dense():
        return M
    return from_entries(M.base_ring(), M.nrows(), M.ncols(), M.dict(), dense=True)


def frozen(M: Matrix) -> Matrix:
    """Return an immutable matrix, without subdivisions, and leave the caller's own as it was."""
    if M.is_mutable() or M.subdivisions() != ([], []):
        M = copy(M)
        M.subdivide(None, None)
        M.set_immutable()
    return M


def to_matrix(data: Any, field: FieldLike | None = None, values: str | None = None) -> Matrix:
    """Return a matrix over a finite field from anything that stands for one."""
    if field is not None:
        field = finite_field(field)
    if isinstance(data, Permutation):
        data = data.to_matrix().transpose()
    if isinstance(data, Element) and not isinstance(data, Matrix) and hasattr(data, "matrix"):
        data = data.matrix()
    if isinstance(data, Matrix):
        check_shape(*data.dimensions())
        if data.base_ring().characteristic() != 0:
            return _over_field(data, field)
        return _from_numbers(data.dimensions(), data.dict(), field, values)
    if sparse.issparse(data):
        return _from_scipy(data, field, values)
    return _from_array(_to_array(data), field, values)


def _from_scipy(given: sparse.spmatrix, field: FiniteField | None, values: str | None) -> Matrix:
    check_shape(*given.shape)
    listed = given.tocoo(copy=True)
    listed.sum_duplicates()
    places = zip(listed.row.tolist(), listed.col.tolist(), strict=True)
    entries = dict(zip(places, listed.data.tolist(), strict=True))
    return _from_numbers(listed.shape, entries, field, values)


def _from_array(array: np.ndarray, field: FiniteField | None, values: str | None) -> Matrix:
    check_shape(*array.shape)
    rows, columns = (array != 0).nonzero()
    places = zip(rows.tolist(), columns.tolist(), strict=True)
    entries = dict(zip(places, array[rows, columns].tolist(), strict=True))
    if field is None and array.dtype == object:
        # Entries may be elements of a field and of its subfields.
        fields = filter(None, map(_field_of, array.flat))
        field = max(fields, key=lambda candidate: candidate.order(), default=None)
    return _from_numbers(array.shape, entries, field, values)


def to_vector(word: WordLike, field: FiniteField) -> Vector:
    """Return a Sage vector, a list, or an array of integer representations as a vector over the field."""
    if not isinstance(word, np.ndarray):
        if isinstance(word, str) or not hasattr(word, "__len__"):
            raise TypeError(f"expected a word, as a vector, a list or an array, not {describe(word)}")
        return vector(field, to_matrix([word], field).list())
    if word.ndim != 1:
        raise ValueError(f"expected one word, not an array of shape {word.shape}")
    return vector(field, to_matrix(word[None], field, "integer").list())


def _field_of(entry: object) -> FiniteField | None:
    """Return the finite field that an entry belongs to, or None for a plain number."""
    if not isinstance(entry, Element) or entry.parent().characteristic() == 0:
        return None
    return finite_field(entry.parent())


def _array_of_rows(given: Iterable[Any]) -> np.ndarray:
    """Return the rows as an array of objects, so that NumPy converts no entry."""
    try:
        rows = [list(row) for row in given]
    except TypeError:
        raise TypeError("a matrix must be a list of rows, not a flat list") from None
    lengths = {len(row) for row in rows}
    if len(lengths) > 1:
        raise ValueError("the rows of the matrix differ in length")
    array = np.empty((len(rows), max(lengths, default=0)), object)
    for i, row in enumerate(rows):
        array[i] = np.fromiter(row, object, len(row))
    return array


def _to_array(data: object) -> np.ndarray:
    if isinstance(data, list | tuple):
        return _array_of_rows(data)
    if isinstance(data, str):
        raise TypeError("expected a matrix, not str; read_matrix and load_code read files")
    if not isinstance(data, np.ndarray):
        raise TypeError(f"expected a matrix, not {type(data).__name__}")
    if data.ndim != 2:
        raise ValueError(f"a matrix has 2 dimensions, not {data.ndim}")
    if data.dtype.kind not in "biufO":
        raise TypeError(f"the entries of a matrix cannot be of type {data.dtype}")
    return np.asarray(data)


def _from_numbers(
    shape: tuple[int, ...], entries: dict[tuple[int, int], Any], field: FiniteField | None, values: str | None
) -> Matrix:
    field = finite_field(field)
    read = element_reader(field, values)
    if values == "exponent":  # here a 0 is the element 1
        check_dense_length(max(shape), field)
        entries = dict.fromkeys(np.ndindex(*shape), 0) | entries
    for (i, j), entry in entries.items():
        try:
            own = _field_of(entry)
            if own is None:
                entries[i, j] = read(integer(entry, "an entry", -(1 << 4096)))
            else:
                _check_subfield(own, field)
        except (TypeError, ValueError) as error:
            raise ValueError(f"row {i}, column {j}: {error}") from None
    return from_entries(field, int(shape[0]), int(shape[1]), entries)


def _check_subfield(own: FiniteField, field: FiniteField) -> None:
    if not field.has_coerce_map_from(own):
        raise OutsideError(f"the matrix is over the wrong field: {own}, not {field}")


def _over_field(M: Matrix, field: FiniteField | None) -> Matrix:
    own = finite_field(M.base_ring())
    if field is None:
        field = own
    _check_subfield(own, field)
    if M.base_ring() is field:
        return M
    return M.change_ring(field)


def _places(M: Matrix) -> np.ndarray:
    """Return the rows and the columns of the non-zero entries, as an array of the shape (2, entries)."""
    return np.array(M.nonzero_positions(copy=False), np.int32).reshape(-1, 2).T


def support(M: Matrix) -> Bits:
    """Return 1 where ``M`` is not zero. Over GF(2) that is ``M``."""
    bits = np.zeros(M.dimensions(), np.uint8)
    bits[tuple(_places(M))] = 1
    return bits


def sparse_support(M: Matrix) -> sparse.csr_matrix:
    """The same, as a CSR matrix with sorted indices."""
    rows, columns = _places(M)
    ones = np.ones(len(rows), np.uint8)
    return sparse.csr_matrix((ones, (rows, columns)), shape=M.dimensions()).sorted_indices()


def from_bits(bits: np.ndarray | sparse.spmatrix, dense: bool | None = True) -> Matrix:
    """A matrix over GF(2) from an array or a SciPy matrix of bits. ``dense`` is as for ``from_entries``."""
    i, j = bits.nonzero()
    places = zip(i.tolist(), j.tolist(), strict=True)
    rows, columns = map(int, bits.shape)
    one = GF(2).one()
    if not dense:
        return from_entries(GF(2), rows, columns, dict.fromkeys(places, one), dense)
    result = matrix(GF(2), rows, columns)
    for place in places:
        result[place] = one
    return result


def vector_to_array(word: Vector) -> np.ndarray:
    """Return a vector over GF(2) as bits, and a real one as floats."""
    if word.base_ring().characteristic() == 0:
        return np.array([float(x) for x in word])
    return np.array([int(x) for x in word], np.uint8)


def array_to_vector(array: np.ndarray, ring: Any) -> Vector:
    return vector(ring, array.tolist())


def to_rows(M: Matrix) -> list[list[tuple[int, int]]]:
    """For each row, its (column, integer representation) pairs in order."""
    rows: list[list[tuple[int, int]]] = [[] for _ in range(M.nrows())]
    for (i, j), value in sorted(M.dict().items()):
        rows[i].append((int(j), to_integer(value)))
    return rows
