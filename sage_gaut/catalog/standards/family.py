"""What a family of codes provides."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sage_gaut._kernels.polar import FrozenBits


class Size(NamedTuple):
    """What a name says: the bits that are sent, the dimension, and a suffix where two codes share those."""

    n: int
    k: int
    variant: str = ""


class Blueprint(NamedTuple):
    checks: Any  # an array or a scipy.sparse matrix
    permutations: Sequence[np.ndarray] = ()  # each as the images p with (T x)_i = x_p[i]
    punctured: Sequence[int] = ()
    repeated: Sequence[int] = ()
    generator: np.ndarray | None = None  # where the definition of the code says how a message is encoded
    sc_order: Sequence[int] | None = None
    frozen_bits: FrozenBits | None = None  # of a code that becomes a PolarCode


class Member(NamedTuple):
    note: str
    build: Callable[[], Blueprint]


class Family(NamedTuple):
    prefix: str
    summary: str
    member: Callable[[Size], Member | None]
    listed: Callable[[], Iterable[Size]]  # all members, or a few examples if there are too many
    around: Callable[[Size], Iterable[Size]] | None = None  # then, those among which the nearest are
    refusal: Callable[[Size], str | None] | None = None  # why a size is no member, where that is not obvious

    def name(self, size: Size) -> str:
        return f"{self.prefix}-{size.n}-{size.k}{size.variant}"

    def nearest(self, size: Size, count: int = 3) -> list[str]:
        def distance(other: Size) -> float:
            length = math.log(other.n / max(size.n, 1))
            dimension = math.log(other.k / max(size.k, 1))
            return 2 * abs(length) + abs(dimension)

        sizes = self.listed() if self.around is None else self.around(size)
        return [self.name(other) for other in sorted(sizes, key=distance)[:count]]
