"""Matrices made from others by their non-zero entries alone. Sage would visit every zero of a long code."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from sage_gaut._sage import FiniteField, Matrix
from sage_gaut.algebra.convert.arrays import check_shape, from_entries


def identity(field: FiniteField, size: int) -> Matrix:
    return from_entries(field, size, size, {(i, i): 1 for i in range(size)})


def submatrix(M: Matrix, rows: Sequence[int] | None, columns: Sequence[int] | None) -> Matrix:
    """These distinct rows and columns in this order; ``None`` stands for all. A dense matrix stays dense."""
    new_row = {old: new for new, old in enumerate(range(M.nrows()) if rows is None else rows)}
    new_column = {old: new for new, old in enumerate(range(M.ncols()) if columns is None else columns)}
    entries = {
        (new_row[i], new_column[j]): entry
        for (i, j), entry in M.dict().items()
        if i in new_row and j in new_column
    }
    return from_entries(M.base_ring(), len(new_row), len(new_column), entries, dense=M.is_dense() or None)


def without_zero_rows(M: Matrix) -> Matrix:
    return submatrix(M, sorted({i for i, _ in M.nonzero_positions(copy=False)}), None)


def rescaled(M: Matrix, row_factors: Sequence[Any] | None, column_factors: Sequence[Any]) -> Matrix:
    row_factors = row_factors or [1] * M.nrows()
    entries = {(i, j): row_factors[i] * entry * column_factors[j] for (i, j), entry in M.dict().items()}
    return from_entries(M.base_ring(), M.nrows(), M.ncols(), entries, dense=M.is_dense())


def joined(rows: Sequence[Sequence[Matrix | None]]) -> Matrix:
    """The block matrix, in which ``None`` is a block of zeros."""
    given = {(r, c): M for r, row in enumerate(rows) for c, M in enumerate(row) if M is not None}
    heights = {r: M.nrows() for (r, _), M in given.items()}
    widths = {c: M.ncols() for (_, c), M in given.items()}
    tops = [0, *accumulate(heights[r] for r in sorted(heights))]
    lefts = [0, *accumulate(widths[c] for c in sorted(widths))]
    check_shape(tops[-1], lefts[-1])
    entries = {}
    for (r, c), M in given.items():
        entries.update({(tops[r] + i, lefts[c] + j): entry for (i, j), entry in M.dict().items()})
    field = next(iter(given.values())).base_ring()
    return from_entries(field, tops[-1], lefts[-1], entries)


def kronecker(outer: Matrix, inner: Matrix) -> Matrix:
    height, width = inner.dimensions()
    check_shape(outer.nrows() * height, outer.ncols() * width)
    inner_entries = inner.dict().items()
    entries = {
        (i * height + k, j * width + l): a * b
        for (i, j), a in outer.dict().items()
        for (k, l), b in inner_entries
    }
    return from_entries(outer.base_ring(), outer.nrows() * height, outer.ncols() * width, entries)
