"""Random invertible matrices of a given weight."""

from collections.abc import Sequence
from random import Random
from typing import Any

from sage_gaut._arguments import integer
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import from_entries
from sage_gaut.algebra.fields import random_unit

_TRIES = 50


def checked_delta(delta: Any, n: int, field: Any) -> int:
    """Over GF(2) the heaviest invertible matrix still has n - 1 zeros."""
    most = (n - 1) ** 2 if field.order() == 2 else n * (n - 1)
    return integer(delta, f"delta, for an invertible {n} x {n} matrix,", 0, most)


def random_permutation(n: int, rng: Random) -> list[int]:
    return rng.sample(range(n), n)


def with_cycles(lengths: Sequence[int]) -> list[int]:
    """The permutation with cycles of these lengths on consecutive points."""
    images: list[int] = []
    for length in lengths:
        images += [len(images) + (i + 1) % length for i in range(length)]
    return images


def around_permutation(images: Sequence[int], delta: int, field: Any, rng: Random) -> Matrix | None:
    """A monomial matrix on this permutation plus ``delta`` random entries, if one proves invertible."""
    n = len(images)
    for _ in range(_TRIES):
        extra = (divmod(place, n - 1) for place in rng.sample(range(n * (n - 1)), delta))
        places = [*enumerate(images), *((i, j + (j >= images[i])) for i, j in extra)]
        T = from_entries(field, n, n, {place: random_unit(field, rng) for place in places}, dense=True)
        if T.rank() == n:
            return T
    return None
