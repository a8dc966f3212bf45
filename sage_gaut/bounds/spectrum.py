"""How many words of each weight a binary code has, as far as a given effort can tell."""

from collections import Counter
from math import comb
from random import Random
from typing import Any, NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Packed, echelon, null_space, pack, unpack, weights
from sage_gaut.algebra import binary_words
from sage_gaut.algebra.conversion import sparse_support
from sage_gaut.code import as_code
from sage_gaut.simulation.links import sent_positions

_MOST_LISTED = 2**25  # limbs, in all words of a code
_MOST_SUMMED = 2 * 10**9  # limbs, in an exhaustive search; about two seconds, like the next
_SEARCH_EFFORT = 10**9
_MOST_WORDS = 10**6
_MOST_SAMPLED = 5000
_RAREST = 10**6
_LONGEST = 4608


class Spectrum(NamedTuple):
    counts: dict[int, int]  # of the non-zero words, by weight
    cut: int | None = None  # heavier words are left out
    complete: bool = True  # whether every word up to there is counted


def sent_code(C: Any) -> tuple[str, Packed, int]:
    """The name of a code, a basis of its words on the bits that are sent, and the number of those."""
    code = as_code(C)
    name, code = code.name(), code.binary_image()
    if code.length() > _LONGEST:
        raise ValueError(f"the union bound is for codes of up to {_LONGEST} bits, not {code.length()}")
    sent = sent_positions(code, None).nonzero()[0]
    words = unpack(null_space(sparse_support(code.decoding_matrix())), int(code.length()))
    basis, _ = echelon(pack(words[:, sent]), np.arange(len(sent)))
    if len(basis) < len(words):
        raise ValueError(f"{name} sends different words alike, so every decoder fails on half or more")
    return name, basis, len(sent)


def _counted(words: Packed) -> dict[int, int]:
    return dict(Counter(weights(words).tolist()))


def _span(rows: Packed) -> Packed:
    words = np.zeros((1, rows.shape[1]), np.uint64)
    for row in rows:
        words = np.concatenate([words, words ^ row])
    return words


def _listed(basis: Packed, n: int) -> list[int]:
    inner, counts = _span(basis[:14]), np.zeros(n + 1, np.int64)
    for word in _span(basis[14:]):
        counts += np.bincount(weights(inner ^ word), minlength=n + 1)
    return counts.tolist()


def _of_the_dual(counts: list[int]) -> list[int]:
    """MacWilliams' identity, by the recurrence of the Krawtchouk polynomials."""
    n, total = len(counts) - 1, [0] * len(counts)
    for weight in (w for w, count in enumerate(counts) if count):
        before, value = 0, 1
        for j in range(n + 1):
            total[j] += counts[weight] * value
            before, value = value, ((n - 2 * weight) * value - (n - j + 1) * before) // (j + 1)
    size = sum(counts)
    return [count // size for count in total]


def spectrum(generator: Packed, n: int, max_weight: int | None, rng: Random) -> Spectrum:
    """The rows of ``generator`` are independent. With ``max_weight``, the counts are exact at any cost."""
    k, limbs = generator.shape
    if limbs << min(k, n - k) <= _MOST_LISTED:
        own = k <= n - k
        counts = _listed(generator if own else null_space(unpack(generator, n)), n)
        every = {w: count for w, count in enumerate(counts if own else _of_the_dual(counts)) if w and count}
        if max_weight is None or max_weight >= max(every):
            return Spectrum(every)
        return Spectrum({w: count for w, count in every.items() if w <= max_weight}, max_weight)
    cut = binary_words.reach(generator, n, _MOST_SUMMED) if max_weight is None else min(max_weight, n)
    limit = _MOST_WORDS // (10 * limbs if max_weight is None else 1)
    found = _counted(binary_words.lightest(generator, n, limit=limit + 1, max_weight=cut))
    if sum(found.values()) > limit:
        if max_weight is not None:
            raise ValueError(f"more than {limit} words weigh at most {cut}; lower max_weight")
        if len(found) == 1:
            return Spectrum(found, max(found), complete=False)
        cut = max(found) - 1
        del found[cut + 1]
    if found or max_weight is not None:
        return Spectrum(found, cut)
    found = _counted(binary_words.sampled(generator, n, limit=_MOST_SAMPLED, rng=rng, effort=_SEARCH_EFFORT))
    # The search sees a word that has at most two ones on an information set. If that is rare for the lightest
    # found, they are just random words, and say nothing of the code.
    w = min(found)
    if sum(comb(k, t) * comb(n - k, w - t) for t in range(min(2, w) + 1)) * _RAREST < comb(n, w):
        raise ValueError(
            f"the light words of this ({n},{k}) code are out of reach, and so is its union bound"
        )
    return Spectrum(found, max(found), complete=False)
