r"""
Weights of matrices, and the classical automorphisms

EXAMPLES::

    sage: from sage_gaut import *
    sage: T = matrix(GF(3), [[0, 2], [1, 0]])
    sage: weight_over_permutation(T), is_monomial(T), is_scaled_permutation(T)
    (0, True, False)
"""

from __future__ import annotations

from collections.abc import Sequence

from sage_gaut._arguments import integer
from sage_gaut._sage import ZZ, Matrix, Permutation, PermutationGroupElement
from sage_gaut.algebra.convert.maps import images_of, map_matrix, to_square
from sage_gaut.types import FieldLike, MapLike

# An automorphism is a dense matrix. This allows 32 of them at length 16,384, and 8,192 at 1,024.
_MOST_ENTRIES = 1 << 33
_MOST_AUTOMORPHISMS = 100_000


def check_total_entries(count: int, length: int) -> None:
    """Refuse more automorphisms than memory can be expected to hold."""
    most = min(_MOST_AUTOMORPHISMS, max(1, _MOST_ENTRIES // max(1, length) ** 2))
    if count > most:
        raise ValueError(f"a code of length {length} takes at most {most} automorphisms, not {count}")


def _as_given(T: MapLike) -> Matrix:
    """A matrix of Sage may be over any ring here, so it is not converted."""
    if isinstance(T, Matrix):
        return T
    return map_matrix(T)


def weight(T: MapLike) -> int:
    r"""
    Return `\Omega(T)`, the number of non-zero entries.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: weight(matrix(GF(3), [[1, 2], [0, 1]]))
        3
    """
    return ZZ(len(_as_given(T).nonzero_positions(copy=False)))


def weight_over_permutation(T: MapLike) -> int:
    r"""
    Return `\Delta(T) = \Omega(T) - n` for an `n \times n` matrix.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: weight_over_permutation(matrix(GF(2), [[1, 1], [0, 1]]))
        1
    """
    T = _as_given(T)
    if not T.is_square():
        raise ValueError(f"the matrix must be square, not {T.nrows()} x {T.ncols()}")
    return weight(T) - T.nrows()


def is_monomial(T: MapLike) -> bool:
    r"""
    Return whether each row and each column of ``T`` has exactly one non-zero entry.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: is_monomial(matrix(GF(5), [[0, 2], [3, 0]])), is_monomial(matrix(GF(5), [[1, 2], [0, 0]]))
        (True, False)
    """
    T = _as_given(T)
    places = T.nonzero_positions(copy=False)
    rows = {i for i, _ in places}
    columns = {j for _, j in places}
    return bool(len(places) == len(rows) == len(columns) == T.nrows() == T.ncols())


def is_scaled_permutation(T: MapLike) -> bool:
    r"""
    Return whether ``T`` is a permutation matrix times one non-zero scalar.

    Those that preserve a code `C` are the paper's `\mathrm{Aut}(C)`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: is_scaled_permutation(matrix(GF(5), [[0, 2], [2, 0]]))
        True
        sage: is_scaled_permutation(matrix(GF(5), [[0, 2], [3, 0]]))
        False
    """
    T = _as_given(T)
    return is_monomial(T) and len(set(T.dict().values())) <= 1


def permutation_matrix(
    permutation: Permutation | PermutationGroupElement | Sequence[int],
    n: int | None = None,
    *,
    field: FieldLike | None = None,
) -> Matrix:
    r"""
    Return the matrix that a permutation `\pi` stands for throughout this package.

    As in the paper, `(Tx)_i = x_{\pi(i)}`. This is ``PermutationGroupElement.matrix()``, and the
    transpose of ``Permutation.to_matrix()``.

    INPUT:

    - ``permutation`` -- a ``Permutation``, an element of a permutation group, or the list of images,
      counted from 0 or from 1
    - ``n`` -- (default: its degree) the size; a Sage permutation fixes further points
    - ``field`` -- (default: ``GF(2)``)

    EXAMPLES::

        sage: from sage_gaut import *
        sage: permutation_matrix(Permutation([2, 3, 1]), field=GF(31)) * vector([10, 20, 30])
        (20, 30, 10)
    """
    if images_of(permutation) is None:
        raise TypeError(
            "expected a Sage permutation, or a list with each of 0, ..., n - 1 or of 1, ..., n once, "
            f"and this {type(permutation).__name__} is neither"
        )
    if n is not None:
        n = integer(n, "n", 1)
    return to_square(permutation, field, n)


def matrix_powers(T: MapLike, radius: int) -> list[Matrix]:
    r"""
    Return `I, T, T^{-1}, \dots, T^a, T^{-a}` for ``radius`` `a`: the paths of GAED-`(2a+1)`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: [M[0, 1] for M in matrix_powers(matrix(GF(7), [[1, 1], [0, 1]]), 2)]
        [0, 1, 6, 2, 5]
    """
    T = to_square(T)
    if T.rank() < T.nrows():
        raise ValueError("the matrix is singular, so it has no negative powers")
    radius = integer(radius, "the highest power")
    check_total_entries(2 * radius + 1, T.nrows())
    inverse = ~T
    identity = T.parent().one()
    powers = [identity]
    forward = identity
    backward = identity
    for _ in range(radius):
        forward = forward * T
        backward = backward * inverse
        powers += [forward, backward]
    return powers
