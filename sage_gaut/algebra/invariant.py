r"""
Invariant subspaces of a matrix

`T` has an invariant subspace of dimension `k` exactly when its characteristic polynomial has a divisor
of degree `k`. That is more than Theorem 3 gives.

EXAMPLES::

    sage: from sage_gaut import *
    sage: T = Permutation([2, 3, 4, 1])
    sage: frobenius_block_sizes(T, blocks="elementary"), invariant_dimensions(T)
    ([4], [0, 1, 2, 3, 4])
"""

from __future__ import annotations

from functools import cache
from random import Random

from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.frobenius import evaluate, irreducible_factors
from sage_gaut.algebra.linear.fields import random_matrix
from sage_gaut.algebra.linear.subspaces import null_space, orbit
from sage_gaut.types import FieldLike, MapLike


class InvariantSubspaces:
    """The codes that ``T`` maps into themselves. Their duals are the row spaces closed under ``h -> h T``."""

    def __init__(self, T: Matrix) -> None:
        self._T = T
        self._factors = irreducible_factors(T)
        self._factor_at_T = cache(lambda i: evaluate(self._factors[i].polynomial, T))
        # Bit s of _divisor_degrees[i] says whether the first i factors give a divisor of degree s.
        self._divisor_degrees = [1]
        for factor in self._factors:
            reachable = self._divisor_degrees[-1]
            for _ in range(factor.exponent):
                reachable |= reachable << factor.degree
            self._divisor_degrees.append(reachable)

    def _has_divisor(self, degree: int, factors: int) -> bool:
        """Whether the first so many factors give a divisor of this degree."""
        return bool(self._divisor_degrees[factors] >> degree & 1)

    def dimensions(self) -> list[int]:
        return [k for k in range(self._T.nrows() + 1) if self._has_divisor(k, len(self._factors))]

    def random_checks(self, k: int, rng: Random) -> Matrix:
        """
        Return a parity-check matrix of an invariant code of a feasible dimension. Any of them can come.

        For each factor it draws how many orbits of checks that factor gives, such that the remaining factors
        can still give the missing checks.
        """
        H = self._T.new_matrix(0, self._T.ncols())
        missing = self._T.nrows() - k
        for i, factor in reversed(list(enumerate(self._factors))):
            most = min(factor.exponent, missing // factor.degree)
            feasible = [
                count for count in range(most + 1) if self._has_divisor(missing - count * factor.degree, i)
            ]
            orbits = rng.choice(feasible)
            missing -= orbits * factor.degree
            for _ in range(orbits):
                row = self._next_row(H, self._factor_at_T(i), rng)
                H = H.stack(orbit(row, self._T, factor.degree))
        return H

    @staticmethod
    def _next_row(H: Matrix, N: Matrix, rng: Random) -> Matrix:
        """A random row outside the span of ``H`` that ``N = p(T)`` sends into it."""
        code = null_space(H)
        choices = null_space(code * N.transpose())
        while True:
            row = random_matrix(H.base_ring(), 1, choices.nrows(), rng) * choices
            if not (code * row.transpose()).is_zero():
                return row


def invariant_dimensions(T: MapLike, *, field: FieldLike | None = None) -> list[int]:
    r"""
    Return the dimensions of the subspaces that ``T`` maps into themselves, sorted, with 0 and `n`.

    INPUT:

    - ``T`` -- a square matrix over a finite field, or a permutation
    - ``field`` -- (default: that of ``T``, or ``GF(2)``)

    EXAMPLES::

        sage: from sage_gaut import *
        sage: invariant_dimensions(Permutation([2, 3, 4, 5, 6, 7, 1]))
        [0, 1, 3, 4, 6, 7]
    """
    return InvariantSubspaces(to_square(T, field)).dimensions()
