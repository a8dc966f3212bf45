"""Ranks of matrices of any length, which use their sparsity."""

from typing import Any

import numpy as np

from sage_gaut._feedback import progress_bar, stopwatch
from sage_gaut._kernels import native
from sage_gaut._kernels.triangular import others, pivot_columns
from sage_gaut._sage import Matrix, identity_matrix, matrix
from sage_gaut.algebra.conversion import MAX_DENSE, dense, from_entries, sparse_support
from sage_gaut.algebra.linear import null_space, row_indices

_Row = list[tuple[int, Any]]

_ROWS_AT_ONCE = 1024


def _rows(M: Matrix) -> list[_Row]:
    rows: list[_Row] = [[] for _ in range(M.nrows())]
    for (i, j), entry in sorted(M.dict().items()):
        rows[i].append((j, entry))
    return rows


def _from_rows(rows: list[_Row], like: Matrix) -> Matrix:
    entries = {(i, j): entry for i, row in enumerate(rows) for j, entry in row}
    return from_entries(like.base_ring(), len(rows), like.ncols(), entries)


def rows_of(M: Matrix, indices: list[int]) -> Matrix:
    """``matrix_from_rows``, which in Sage visits every zero of a sparse matrix."""
    if M.is_dense():
        return M.matrix_from_rows(indices)
    rows = _rows(M)
    return _from_rows([rows[i] for i in indices], M)


def _dependent_rows(M: Matrix) -> list[int]:
    """Over any field: solve ``y M = 0`` by substitution and a dense gap, and see where a solution can end."""
    field, m, equations = M.base_ring(), M.nrows(), _rows(M.transpose())
    steps, targets = native.triangulate(sparse_support(M).T.tocsr())
    gap, left = others(targets, m), others(steps, M.ncols()).tolist()
    solutions = identity_matrix(field, len(gap), sparse=False)  # in each row, values for the gap
    batch = len(gap) + 16
    while solutions.nrows():
        # A first few equations leave few solutions, or none, which makes all the others cheap.
        taken, left, batch = left[:batch], left[batch:], 8 * batch
        values = matrix(field, m + len(taken), solutions.nrows())
        for place, column in zip(gap.tolist(), solutions.columns(), strict=True):
            values[place] = column
        work = [
            *zip(steps.tolist(), targets.tolist(), strict=True),
            *zip(taken, range(m, values.nrows()), strict=True),
        ]
        with progress_bar("finding the rank", iterable=work, unit=" equations") as work:
            for equation, target in work:
                terms = dict(equations[equation])
                factor = -~terms.pop(target, field.one())
                for j, entry in terms.items():
                    values.add_multiple_of_row(target, j, factor * entry)
        if not taken:
            return [m - 1 - j for j in values.matrix_from_rows(range(m)[::-1]).transpose().pivots()]
        solutions = null_space(values.submatrix(m)) * solutions
    return []


def independent_row_indices(M: Matrix) -> list[int]:
    """The rows that are independent of those before them."""
    binary = M.base_ring().order() == 2
    if max(M.dimensions()) <= MAX_DENSE or (M.is_dense() and not binary):
        return row_indices(dense(M, limited=False))
    if binary:
        with stopwatch("finding the rank") as tick:
            return pivot_columns(sparse_support(M).T.tocsr(), tick).tolist()
    return others(np.array(_dependent_rows(M), int), M.nrows()).tolist()


def spans(basis: Matrix, M: Matrix) -> bool:
    """Whether every row of ``M`` is a combination of the rows of ``basis``, which are independent."""
    if M.ncols() <= MAX_DENSE or (basis.is_dense() and M.is_dense()):
        return bool(dense(basis, limited=False).stack(dense(M, limited=False)).rank() == basis.nrows())
    own = _rows(basis)
    known = set(map(tuple, own))
    new = [row for row in _rows(M) if tuple(row) not in known]
    # Each dependent row widens the gap, so they come a few at a time.
    with progress_bar("comparing checks", iterable=range(0, len(new), _ROWS_AT_ONCE)) as starts:
        stacks = (_from_rows(own + new[start : start + _ROWS_AT_ONCE], M) for start in starts)
        return all(len(independent_row_indices(stack)) == len(own) for stack in stacks)
