"""
The code words that a graph with further checks can give.

A path with a matrix of its own must decode the same code. Its graph may have auxiliary variables, so these
are eliminated first. The equations that remain must span exactly the dual code. Further checks then select
an affine subcode, which must be a proper one and not empty.

The paths of a batch differ only in the syndrome of their further checks. So the entries of the syndrome are
kept as unknowns, in the last columns of the equations, and one elimination serves all these paths.
"""

from sage_gaut._code import GAutCode
from sage_gaut._sage import Element, Matrix, identity_matrix, matrix
from sage_gaut.algebra.convert.arrays import dense


def _padded(checks: Matrix, columns: int) -> Matrix:
    zeros = matrix(checks.base_ring(), checks.nrows(), columns - checks.ncols())
    return dense(checks).augment(zeros)


def _without_auxiliary_variables(equations: Matrix, n: int, variables: int) -> Matrix:
    """Return, in echelon form, what the equations say without the variables from n to ``variables``."""
    columns = equations.ncols()
    auxiliary_count = variables - n
    auxiliary_first = [*range(n, variables), *range(n), *range(variables, columns)]
    reduced = equations.matrix_from_columns(auxiliary_first).echelon_form()
    rows = [i for i, pivot in enumerate(reduced.pivots()) if pivot >= auxiliary_count]
    return reduced.matrix_from_rows_and_columns(rows, range(auxiliary_count, columns))


class Subcodes:
    """The subcodes of the graph ``H`` with these further checks, one for each syndrome."""

    def __init__(self, code: GAutCode, H: Matrix, checks: Matrix | None) -> None:
        self._H = H
        self._checks = checks
        n = int(code.length())
        variables = H.ncols()
        self._has_auxiliary_variables = variables != n
        self._dual = dense(code.parity_check_matrix())
        implied = _without_auxiliary_variables(dense(H), n, variables)
        if self._dual.stack(implied).rank() > self._dual.nrows():
            fault = "implies a check" if self._has_auxiliary_variables else "has a row"
            raise ValueError(f"the matrix defines another code: it {fault} that is not a dual code word")
        self._graph_has_full_rank = implied.nrows() == self._dual.nrows()

        if checks is not None:
            further = _padded(checks, variables)
            self._check_outside_dual_code(further)
            syndrome_columns = identity_matrix(H.base_ring(), checks.nrows(), sparse=False)
            graph = _padded(H, variables + checks.nrows())
            equations = graph.stack(further.augment(syndrome_columns))
            implied = _without_auxiliary_variables(equations, n, variables)
        # These mean left_sides * x = right_sides * syndrome. Rows without a left side restrict the syndrome.
        rank = sum(pivot < n for pivot in implied.pivots())
        self._left_sides = implied[:rank, :n]
        self._right_sides = implied[:rank, n:]
        self._conditions = implied[rank:, n:]

    def _check_outside_dual_code(self, further: Matrix) -> None:
        known = dense(self._H).stack(_padded(self._dual, further.ncols()))
        on_solutions = further * known.right_kernel_matrix().transpose()
        for i, row in enumerate(on_solutions):
            if row.is_zero():
                raise ValueError(f"row {i} of checks lies in the dual code, so it selects no subcode")

    def _check_rank(self, equations: Matrix) -> None:
        dual = _padded(self._dual, equations.ncols())
        missing = equations.stack(dual).rank() - equations.nrows()
        if missing > 0:
            rank = dual.nrows()
            message = f"the matrix defines another code: its rank is {rank - missing}, not {rank}"
            if self._has_auxiliary_variables:
                message += ", once the auxiliary variables are eliminated"
            raise ValueError(message)

    def are_of(self, H: Matrix, checks: Matrix | None) -> bool:
        if (checks is None) != (self._checks is None):
            return False
        return bool((H is self._H or H == self._H) and checks == self._checks)

    def equations(self, syndrome: list[Element]) -> Matrix | None:
        """Return the rows (h, s) with h x = s that single out this subcode, or None for the whole code."""
        if self._checks is None:
            self._check_rank(self._left_sides)
            return None
        column = matrix(self._H.base_ring(), len(syndrome), 1, syndrome)
        if self._conditions.nrows() > 0 and not (self._conditions * column).is_zero():
            raise ValueError("no word has this syndrome: the checks depend on each other and the code's")
        equations = self._left_sides.augment(self._right_sides * column)
        if not self._graph_has_full_rank:
            self._check_rank(equations)
        return equations
