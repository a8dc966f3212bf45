"""The submodules of a direct sum whose parts share no composition factor."""

from collections.abc import Sequence
from typing import Protocol

from sage_gaut._sage import ZZ, Matrix, Polynomial
from sage_gaut.algebra.linear.subspaces import stack

COUNTS = ZZ["z"]  # the coefficient of z^k is the number of submodules of dimension k


class Part(Protocol):
    counts: Polynomial

    def basis(self, dimension: int, number: int) -> Matrix:
        """Return the submodule that has this number among those of a positive dimension."""


class Lattice:
    """Each submodule has a number from 0 among those of its dimension."""

    def __init__(self, parts: Sequence[Part], zero: Matrix) -> None:
        self._parts = parts
        self._zero = zero
        self._counts_of_first = [COUNTS.one()]  # entry i is for the sum of the first i parts
        for part in parts:
            self._counts_of_first.append(self._counts_of_first[-1] * part.counts)

    def count(self, dimension: int) -> int:
        return self._counts_of_first[-1][dimension]

    def basis(self, dimension: int, number: int) -> Matrix:
        bases = [self._zero]
        for part, counts_of_rest in zip(self._parts[::-1], self._counts_of_first[-2::-1], strict=True):
            own_dimension = 0
            while number >= (ways := part.counts[own_dimension] * counts_of_rest[dimension - own_dimension]):
                number -= ways
                own_dimension += 1
            number, own_number = divmod(number, part.counts[own_dimension])
            dimension -= own_dimension
            if own_dimension:
                bases.append(part.basis(own_dimension, own_number))
        return stack(bases)
