"""A binary code and its dual as arrays. The automorphisms of one are the transposes of those of the other."""

from functools import cached_property
from itertools import combinations
from random import Random
from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Bits, Check, Packed, pack, unpack, weights
from sage_gaut.algebra.words import binary_words
from sage_gaut.algebra.words.stages import usual_ranks

_SAMPLED_WORDS = 2000
_LONGEST_FOR_PAIRS = 512


def product(first: Bits, second: Bits) -> Bits:
    """The product over GF(2). NumPy multiplies floats far more quickly than integers."""
    return (np.matmul(first, second, dtype=np.float32).astype(np.int32) & 1).astype(np.uint8)


def as_numbers(rows: Bits) -> list[int]:
    """Each row as an integer, whose bit j is its entry j."""
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(rows, axis=1, bitorder="little")]


def reduced(number: int, basis: list[int]) -> int:
    """What is left of a vector after elimination. Each vector of the basis was reduced by those before it."""
    for vector in basis:
        number = min(number, number ^ vector)
    return number


class Listing(NamedTuple):
    words: Packed
    complete_weight: int  # up to which no word is missing
    effort: float


def lightest_in_reach(
    generator: Packed, n: int, *, limit: int, max_weight: int, seconds: float, check: Check
) -> Listing:
    """The lightest words that about this much time can list."""
    ranks = usual_ranks(n, len(generator))
    weight = 0
    while weight < max_weight and binary_words.listing_seconds(n, ranks, 1, weight + 1) <= seconds:
        weight += 1
    ranks = binary_words.form_ranks(generator, n)
    while weight and binary_words.listing_seconds(n, ranks, 1, weight) > seconds:
        weight -= 1
    words = binary_words.lightest(generator, n, limit=limit, max_weight=weight, check=check)
    effort = binary_words.listing_seconds(n, ranks, 1, weight)
    if len(words) == limit:
        weight = int(weights(words[-1:])[0]) - 1
    return Listing(words, weight, effort)


class Side:
    """The code with these independent checks and this basis. ``dual`` says whether it is the user's dual."""

    def __init__(self, checks: Bits, basis: Bits, *, dual: bool) -> None:
        self.checks = checks
        self.basis = basis
        self.dual = dual
        self.length = checks.shape[1]
        self.check_columns = as_numbers(checks.T)
        self.basis_columns = as_numbers(basis.T)

    @cached_property
    def light_checks(self) -> Bits:
        """Many light words of the dual code, lightest first. Some may be missing."""
        rows = pack(self.checks)
        found = binary_words.sampled(rows, self.length, limit=_SAMPLED_WORDS, rng=Random(0), effort=5 * 10**7)
        return unpack(found, self.length)

    @cached_property
    def _sums_of_two_columns(self) -> set[int]:
        return {first ^ second for first, second in combinations(self.basis_columns, 2)}

    def least_extra_ones(self, image: int) -> int:
        """A lower bound on the ones beyond the first in a row t for which ``G t`` is this number."""
        if image in self.basis_columns:
            return 0
        if self.length > _LONGEST_FOR_PAIRS or image in self._sums_of_two_columns:
            return 1
        return 2

    def syndromes(self, images: np.ndarray, rows: np.ndarray) -> Bits:
        """``H P G^t``, where P has a one at ``(i, images[i])`` for each of these rows, and no other."""
        return product(self.checks[:, rows], self.basis[:, images[rows]].T)
