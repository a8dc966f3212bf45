"""
Ranks of matrices of any length, which use their sparsity.

A small matrix goes to Sage's dense elimination. In a large one, the dependent rows are the solutions y of
``y M = 0``. The equations are ordered as a triangle, in which each has one new unknown, so that substitution
solves it. Only the unknowns outside that triangle, called the gap, need dense elimination.
"""

import numpy as np

from sage_gaut._feedback import progress_bar, stopwatch
from sage_gaut._kernels import native
from sage_gaut._kernels.triangular import others, pivot_columns
from sage_gaut._sage import Element, Matrix, identity_matrix, matrix
from sage_gaut.algebra.convert.arrays import MAX_DENSE, dense, from_entries, sparse_support
from sage_gaut.algebra.linear.subspaces import null_space, row_indices

_Row = list[tuple[int, Element]]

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


def _substitute(values: Matrix, steps: list[tuple[_Row, int]]) -> None:
    """
    Solve each equation for its unknown, which is a row of ``values``.

    An unknown that the equation does not hold gets the negative of the equation's sum.
    """
    one = values.base_ring().one()
    with progress_bar("finding the rank", iterable=steps, unit=" equations") as shown_steps:
        for equation, unknown in shown_steps:
            terms = dict(equation)
            own_coefficient = terms.pop(unknown, one)
            factor = -~own_coefficient
            for other, coefficient in terms.items():
                values.add_multiple_of_row(unknown, other, factor * coefficient)


def _dependent_rows(M: Matrix) -> list[int]:
    """Return the rows at which a solution of ``y M = 0`` can end. This works over any field."""
    field = M.base_ring()
    unknowns = M.nrows()
    equations = _rows(M.transpose())
    in_triangle, solved_for = native.triangulate(sparse_support(M).T.tocsr())
    triangle = [(equations[i], int(unknown)) for i, unknown in zip(in_triangle, solved_for, strict=True)]
    gap = others(solved_for, unknowns).tolist()
    untested = others(in_triangle, M.ncols()).tolist()
    solutions = identity_matrix(field, len(gap), sparse=False)  # each row holds values for the gap
    batch_size = len(gap) + 16
    while solutions.nrows():
        # A first few equations leave few solutions, or none, which makes all the others cheap.
        batch = untested[:batch_size]
        untested = untested[batch_size:]
        batch_size *= 8
        # A column for each solution. Below the unknowns, there is a row for the sum of each tested equation.
        values = matrix(field, unknowns + len(batch), solutions.nrows())
        for unknown, column in zip(gap, solutions.columns(), strict=True):
            values[unknown] = column
        tests = [(equations[i], row) for row, i in enumerate(batch, start=unknowns)]
        _substitute(values, triangle + tests)
        if not batch:
            backwards = values.matrix_from_rows(range(unknowns)[::-1]).transpose()
            return [unknowns - 1 - pivot for pivot in backwards.pivots()]
        solutions = null_space(values.submatrix(unknowns)) * solutions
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
