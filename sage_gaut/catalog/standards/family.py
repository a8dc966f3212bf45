"""
What a family of codes provides.

A name such as ``wifi-648-540`` has the prefix of a ``Family`` and a ``Size``. The family turns the size into
a ``Member``, which is quick. Only loading the code makes the member's ``Blueprint``, which has its arrays.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._kernels.polar import FrozenBits


class Size(NamedTuple):
    """What a name says: the bits that are sent, the dimension, and a suffix where two codes share those."""

    n: int
    k: int
    variant: str = ""


class Blueprint(NamedTuple):
    checks: np.ndarray | sparse.csr_matrix
    permutations: Sequence[np.ndarray] = ()  # each as the images p with (T x)_i = x_p[i]
    punctured: Sequence[int] = ()
    repeated: Sequence[int] = ()
    generator: np.ndarray | None = None  # where the definition of the code says how a message is encoded
    sc_order: Sequence[int] | None = None
    frozen_bits: FrozenBits | None = None  # of a code that becomes a PolarCode


class Member(NamedTuple):
    note: str  # what catalog.describe says
    build: Callable[[], Blueprint]


class Family(NamedTuple):
    prefix: str
    summary: str
    member: Callable[[Size], Member | None]  # None if the family has no code of that size
    listed: Callable[[], Iterable[Size]]  # all members, or a few examples if there are too many
    around: Callable[[Size], Iterable[Size]] | None = None  # members near a size, if listed is not all
    refusal: Callable[[Size], str | None] | None = None  # why a size is no member, where that is not obvious

    def name(self, size: Size) -> str:
        return f"{self.prefix}-{size.n}-{size.k}{size.variant}"

    def nearest(self, size: Size, count: int = 3) -> list[str]:
        """Return the names to suggest for a size that is no member. The length matters most."""

        def distance(other: Size) -> float:
            length = math.log(other.n / max(size.n, 1))
            dimension = math.log(other.k / max(size.k, 1))
            return 2 * abs(length) + abs(dimension)

        if self.around is None:
            sizes = self.listed()
        else:
            sizes = self.around(size)
        return [self.name(other) for other in sorted(sizes, key=distance)[:count]]


def clamped(value: int, least: int, most: int) -> int:
    return min(max(value, least), most)


def nearest_members(size: Size, largest: Size, is_member: Callable[[Size], object]) -> list[Size]:
    """Return the nearest member with this dimension and the nearest with this length. Both must exist."""
    lengths = sorted(range(largest.n + 1), key=lambda n: abs(n - size.n))
    dimensions = sorted(range(largest.k + 1), key=lambda k: abs(k - size.k))
    with_this_dimension = next(Size(n, size.k) for n in lengths if is_member(Size(n, size.k)))
    with_this_length = next(Size(size.n, k) for k in dimensions if is_member(Size(size.n, k)))
    if with_this_dimension == with_this_length:
        return [with_this_dimension]
    return [with_this_dimension, with_this_length]
