"""
How many words of each weight a binary code has, as far as a few seconds can tell.

There are three methods, and the first that is affordable is taken. If the code or its dual is small, all its
words are listed, and MacWilliams' identity turns the dual's counts into the code's. Otherwise an exhaustive
search counts the words up to some weight. If that finds none, a random search looks for the lightest words.
"""

from __future__ import annotations

from collections import Counter
from math import comb
from random import Random
from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Packed, echelon, null_space, pack, unpack, weights
from sage_gaut.algebra.convert.arrays import sparse_support
from sage_gaut.algebra.words import binary_words
from sage_gaut.algebra.words.weight_distribution import binary_distribution, dual_distribution
from sage_gaut.code import as_code
from sage_gaut.types import CodeLike

# A limb is 64 bits of a packed word.
_MOST_LISTED = 2**25  # limbs, in all words of a code
_MOST_SUMMED = 2 * 10**9  # limbs, in an exhaustive search; about two seconds, like the next
_SEARCH_EFFORT = 10**9
_MOST_WORDS = 10**6
_MOST_SAMPLED = 5000
_RAREST = 10**6  # a word that one trial of the random search sees less often than this is out of reach
_LONGEST = 4608  # bits of a code


class Spectrum(NamedTuple):
    counts: dict[int, int]  # of the non-zero words, by weight
    cut: int | None = None  # heavier words are left out
    complete: bool = True  # whether every word up to there is counted

    def label(self) -> str:
        if not self.complete:
            return f"union bound, cut off at {sum(self.counts.values())} words found, up to weight {self.cut}"
        if self.cut is not None:
            return f"union bound, cut off after weight {self.cut}"
        return "union bound"


class SentCode(NamedTuple):
    """A code on the bits that are sent: without the punctured ones, and with the repeated ones again."""

    name: str
    basis: Packed
    length: int


def sent_code(C: CodeLike) -> SentCode:
    code = as_code(C)
    name = code.name()
    image = code.binary_image()
    sent = image.sent_positions()
    bits = max(int(image.length()), len(sent))
    if bits > _LONGEST:
        raise ValueError(f"the union bound is for codes of up to {_LONGEST} bits, not {bits}")
    words = unpack(null_space(sparse_support(image.decoding_matrix())), int(image.length()))
    if len(words) == 0:
        raise ValueError(f"{name} has the dimension 0, so it has no rate and no errors")
    basis, _ = echelon(pack(words[:, sent]), np.arange(len(sent)))
    if len(basis) < len(words):
        raise ValueError(f"{name} sends different words alike, so every decoder fails on half or more")
    return SentCode(name, basis, len(sent))


def _counted(words: Packed) -> dict[int, int]:
    return dict(Counter(weights(words).tolist()))


def _by_listing(generator: Packed, n: int, max_weight: int | None) -> Spectrum:
    if 2 * len(generator) <= n:
        listed = binary_distribution(generator, n)
    else:
        dual = null_space(unpack(generator, n))
        listed = dual_distribution(binary_distribution(dual, n), 2)
    counts = {weight: count for weight, count in enumerate(listed) if weight > 0 and count > 0}
    if max_weight is None or max_weight >= max(counts):
        return Spectrum(counts)
    return Spectrum({weight: count for weight, count in counts.items() if weight <= max_weight}, max_weight)


def _up_to_weight(generator: Packed, n: int, cut: int) -> Spectrum:
    counts = _counted(binary_words.lightest(generator, n, limit=_MOST_WORDS + 1, max_weight=cut))
    if sum(counts.values()) > _MOST_WORDS:
        raise ValueError(f"more than {_MOST_WORDS} words weigh at most {cut}; lower max_weight")
    return Spectrum(counts, cut)


def _by_exhaustive_search(generator: Packed, n: int) -> Spectrum:
    cut = binary_words.reach(generator, n, _MOST_SUMMED)
    limbs = generator.shape[1]
    limit = _MOST_WORDS // (10 * limbs)
    counts = _counted(binary_words.lightest(generator, n, limit=limit + 1, max_weight=cut))
    if sum(counts.values()) <= limit:
        return Spectrum(counts, cut)
    heaviest = max(counts)  # of this weight, some words are missing
    if len(counts) == 1:
        return Spectrum(counts, heaviest, complete=False)
    del counts[heaviest]
    return Spectrum(counts, heaviest - 1)


def _by_random_search(generator: Packed, n: int, rng: Random) -> Spectrum:
    counts = _counted(binary_words.sampled(generator, n, limit=_MOST_SAMPLED, rng=rng, effort=_SEARCH_EFFORT))
    # The search sees a word that has at most two ones on an information set. If that is rare for the lightest
    # found, they are just random words, and say nothing of the code.
    k = len(generator)
    weight = min(counts)
    visible = sum(comb(k, ones) * comb(n - k, weight - ones) for ones in range(min(2, weight) + 1))
    if visible * _RAREST < comb(n, weight):
        raise ValueError(
            f"the light words of this ({n},{k}) code are out of reach, and so is its union bound"
        )
    return Spectrum(counts, max(counts), complete=False)


def spectrum(generator: Packed, n: int, max_weight: int | None, rng: Random) -> Spectrum:
    """The rows of ``generator`` are independent. With ``max_weight``, the counts are exact at any cost."""
    k, limbs = generator.shape
    if limbs * 2 ** min(k, n - k) <= _MOST_LISTED:
        return _by_listing(generator, n, max_weight)
    if max_weight is not None:
        return _up_to_weight(generator, n, min(max_weight, n))
    found = _by_exhaustive_search(generator, n)
    if found.counts:
        return found
    return _by_random_search(generator, n, rng)
