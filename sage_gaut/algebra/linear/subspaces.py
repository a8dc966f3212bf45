"""Small steps of linear algebra on dense Sage matrices, whose rows are the vectors."""

from collections.abc import Sequence

from sage_gaut._sage import Matrix, identity_matrix


def stack(parts: Sequence[Matrix]) -> Matrix:
    """Put matrices one above the other, copying each only a logarithmic number of times."""
    if len(parts) == 1:
        return parts[0]
    middle = len(parts) // 2
    return stack(parts[:middle]).stack(stack(parts[middle:]))


def row_indices(M: Matrix) -> list[int]:
    """The rows that are independent of those before them."""
    if 0 in M.dimensions():
        return []
    return list(M.transpose().pivots())


def independent_rows(M: Matrix) -> Matrix:
    return M.matrix_from_rows(row_indices(M))


def rows_outside(span: Matrix, M: Matrix) -> Matrix:
    """The rows of ``M`` that, in order, extend the row space of ``span``."""
    skipped = span.nrows()
    return M.matrix_from_rows([i - skipped for i in row_indices(span.stack(M)) if i >= skipped])


def unit_rows(like: Matrix) -> Matrix:
    """The identity matrix with the field and the width of another matrix."""
    return identity_matrix(like.base_ring(), like.ncols(), sparse=False)


def null_space(M: Matrix) -> Matrix:
    """The echelon basis of all x with ``M x = 0``, as rows."""
    if M.is_zero():
        return unit_rows(M)
    if M.rank() == M.ncols():
        return M.new_matrix(0, M.ncols())
    return M.right_kernel_matrix(basis="echelon")


def orbit(v: Matrix, A: Matrix, length: int) -> Matrix:
    """The rows ``v, v A, ..., v A^(length - 1)``."""
    rows = [v]
    for _ in range(length - 1):
        rows.append(rows[-1] * A)
    return stack(rows)
