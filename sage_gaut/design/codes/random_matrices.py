"""Random invertible matrices of a given weight."""

from collections.abc import Sequence
from random import Random

from sage_gaut._arguments import integer
from sage_gaut._sage import FiniteField, Matrix
from sage_gaut.algebra.convert.arrays import from_entries
from sage_gaut.algebra.linear.fields import random_unit

_ATTEMPTS = 50


def checked_delta(delta: object, n: int, field: FiniteField) -> int:
    """Return ``delta`` as an int, if an invertible n x n matrix can have so many entries beyond n."""
    most = n * (n - 1)
    if field.order() == 2:
        most -= n - 1  # the heaviest invertible binary matrix still has n - 1 zeros
    return integer(delta, f"delta, for an invertible {n} x {n} matrix,", 0, most)


def random_permutation(n: int, rng: Random) -> list[int]:
    return rng.sample(range(n), n)


def with_cycles(lengths: Sequence[int]) -> list[int]:
    """Return the permutation with cycles of these lengths on consecutive points."""
    images: list[int] = []
    for length in lengths:
        first = len(images)
        images += [first + (i + 1) % length for i in range(length)]
    return images


def _places_beside(images: Sequence[int], count: int, rng: Random) -> list[tuple[int, int]]:
    """Draw so many places of a square matrix that the permutation's own entries do not take."""
    n = len(images)
    places = []
    for number in rng.sample(range(n * (n - 1)), count):
        row, column = divmod(number, n - 1)
        if column >= images[row]:
            column += 1
        places.append((row, column))
    return places


def around_permutation(images: Sequence[int], delta: int, field: FiniteField, rng: Random) -> Matrix | None:
    """
    Return an invertible matrix with non-zero entries on this permutation and in ``delta`` random places.

    Return None if all attempts give a singular matrix.
    """
    n = len(images)
    for _ in range(_ATTEMPTS):
        places = [*enumerate(images), *_places_beside(images, delta, rng)]
        entries = {place: random_unit(field, rng) for place in places}
        T = from_entries(field, n, n, entries, dense=True)
        if T.rank() == n:
            return T
    return None
