"""Code characterization matrices: the invertible A with ``H A = [I | 0]`` (Theorems 1 and 2)."""

from random import Random

from sage_gaut._sage import Matrix
from sage_gaut.algebra.linear.fields import random_invertible, random_matrix
from sage_gaut.algebra.linear.subspaces import unit_rows


def ccm(H: Matrix, G: Matrix) -> Matrix:
    """The CCM whose last columns are the rows of ``G``; the first invert ``H`` on its pivots."""
    pivots = list(H.pivots())
    if not pivots:
        return G.transpose()
    right_inverse = unit_rows(H).matrix_from_columns(pivots) * ~H.matrix_from_columns(pivots)
    return right_inverse.transpose().stack(G).transpose()


def triangular(C: Matrix, D: Matrix, E: Matrix) -> Matrix:
    """Return ``[[C, 0], [D, E]]``."""
    m = C.nrows()
    k = E.nrows()
    Z = C.new_matrix(m + k, m + k)
    for row, column, block in ((0, 0, C), (m, 0, D), (m, m, E)):
        if block.nrows() and block.ncols():
            Z.set_block(row, column, block)
    return Z


def random_triangular(C: Matrix, k: int, rng: Random) -> Matrix:
    """Return ``[[C, 0], [D, E]]`` with uniform ``D`` and a uniform invertible ``E``."""
    field = C.base_ring()
    D = random_matrix(field, k, C.nrows(), rng)
    E = random_invertible(field, k, rng)
    return triangular(C, D, E)


def is_ccm(H: Matrix, A: Matrix) -> bool:
    identity_and_zero = unit_rows(H).matrix_from_rows(range(H.nrows()))
    return bool(A.rank() == A.nrows() and identity_and_zero == H * A)
