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

from functools import cache
from random import Random
from typing import Any

from sage_gaut._sage import Matrix
from sage_gaut.algebra.fields import random_matrix
from sage_gaut.algebra.frobenius import evaluate, irreducible_factors
from sage_gaut.algebra.linear import null_space, orbit
from sage_gaut.algebra.maps import to_square


class InvariantSubspaces:
    """The codes that ``T`` maps into themselves. Their duals are the row spaces closed under ``h -> h T``."""

    def __init__(self, T: Matrix) -> None:
        self._T = T
        self._factors = irreducible_factors(T)
        self._value = cache(lambda i: evaluate(self._factors[i][0], T))
        self._degrees = [1]  # bit s of _degrees[i]: the first i factors give a divisor of degree s
        for p, exponent in self._factors:
            reachable = self._degrees[-1]
            for _ in range(exponent):
                reachable |= reachable << int(p.degree())
            self._degrees.append(reachable)

    def dimensions(self) -> list[int]:
        return [k for k in range(self._T.nrows() + 1) if self._degrees[-1] >> k & 1]

    def random_checks(self, k: int, rng: Random) -> Matrix:
        """A parity-check matrix of an invariant code of a feasible dimension. Any of them can come."""
        H = self._T.new_matrix(0, self._T.ncols())
        left = self._T.nrows() - k
        for i in reversed(range(len(self._factors))):
            degree, exponent = int(self._factors[i][0].degree()), self._factors[i][1]
            counts = range(min(exponent, left // degree) + 1)
            count = rng.choice([a for a in counts if self._degrees[i] >> (left - a * degree) & 1])
            left -= count * degree
            for _ in range(count):
                H = H.stack(orbit(self._next_row(H, self._value(i), rng), self._T, degree))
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


def invariant_dimensions(T: Any, *, field: Any = None) -> list[int]:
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
