"""Light words of binary codes, on packed generator matrices."""

from collections.abc import Iterator
from math import comb
from random import Random

import numpy as np

from sage_gaut._feedback import progress_bar, stopwatch, warn_if_days
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Check, Packed, echelon, weights

_LIMBS_PER_SECOND = 1e9
_LONG = 10**8  # sums, after which a search shows its progress


def merge(limit: int, *parts: Packed) -> Packed:
    """The ``limit`` lightest distinct words, lightest first."""
    words = np.concatenate(parts)
    words = words[np.lexsort((*words.T, weights(words)))]
    distinct = np.ones(len(words), bool)
    distinct[1:] = (words[1:] != words[:-1]).any(axis=1)
    return words[distinct][:limit]


def _information_sets(generator: Packed, n: int) -> list[tuple[Packed, int]]:
    """Systematic forms, each with the number of its pivots that no earlier one has."""
    unused = np.ones(n, bool)
    forms: list[tuple[Packed, int]] = []
    while True:
        rows, pivots = echelon(generator, np.argsort(~unused, kind="stable"))
        if not (new := int(unused[pivots].sum())):
            return forms
        forms.append((rows, new))
        unused[pivots] = False


def _stages(k: int, ranks: list[int], even: bool) -> Iterator[tuple[int, int, int]]:
    """Yield a form, a number of rows to add up, and a lower bound on the words not seen before that."""
    done = [0] * len(ranks)
    for terms in range(1, k + 1):
        for form, rank in enumerate(ranks):
            while terms >= k - rank and done[form] < terms:  # only now can this form raise the bound
                bound = sum(max(0, d + 1 - (k - r)) for d, r in zip(done, ranks, strict=True))
                done[form] += 1
                yield form, done[form], bound + (even and bound % 2)
                if done[form] == k:
                    return


def reach(generator: Packed, n: int, budget: int) -> int:
    """The weight up to which ``lightest`` adds no more than so many limbs. The rows are independent."""
    k, limbs = generator.shape
    ranks = [rank for _, rank in _information_sets(generator, n)]
    for _, terms, bound in _stages(k, ranks, not (weights(generator) % 2).any()):
        if (budget := budget - comb(k, terms) * limbs) < 0:
            return bound - 1
    return n


def lightest(
    generator: Packed, n: int, *, limit: int, max_weight: int, any_will_do: bool = False, check: Check = None
) -> Packed:
    """
    The ``limit`` lightest non-zero words of at most ``max_weight``, by Brouwer and Zimmermann.

    A word that is no sum of up to t rows of a systematic form has more than t ones on its pivots, so
    disjoint sets of pivots add up to a lower bound on all words not yet seen.
    """
    found = generator[:0]
    forms = _information_sets(generator, n)
    if not forms:
        return found
    k, ranks = len(forms[0][0]), [rank for _, rank in forms]
    even = not (weights(generator) % 2).any()
    warned = False
    for form, terms, bound in _stages(k, ranks, even):
        if bound > max_weight:
            break
        rows = forms[form][0]
        watched = check is None and comb(k, terms) >= _LONG  # a caller with a check shows its own progress
        if watched and not warned:
            sums = sum(comb(k, t) for _, t, b in _stages(k, ranks, even) if bound <= b <= max_weight)
            seconds = min(sums, 10**200) * rows.shape[1] / _LIMBS_PER_SECOND
            what = f"listing the words up to weight {max_weight}"
            warned = warn_if_days(seconds, what, "the code is too large")
        with stopwatch(f"words of weight {bound} to {max_weight}") as tick:
            new = native.light_sums(rows, terms, max_weight, limit, tick if watched else check)
        if len(new):
            found = merge(limit, found, new)
        if len(found) == limit:
            if any_will_do:
                break
            max_weight = int(weights(found[-1:])[0]) - 1
    return found


def lightest_basis(generator: Packed) -> Packed:
    """The greedy basis, from all 2^k words. Word number i is the sum of the rows that the bits of i name."""
    total = np.zeros(1 << len(generator), np.uint16)
    for limbs in generator.T:
        words = np.zeros(1, np.uint64)
        for limb in limbs:
            words = np.concatenate([words, words ^ limb])
        total += weights(words[:, None]).astype(np.uint16)
    numbers = remainders = np.argsort(total, kind="stable").astype(np.uint32)
    basis = np.zeros_like(generator)
    for word in basis:
        first = (remainders != 0).argmax()
        word ^= np.bitwise_xor.reduce(generator[numbers[first] >> np.arange(len(generator)) & 1 == 1])
        remainders = np.minimum(remainders, remainders ^ remainders[first])
    return basis


def sampled(generator: Packed, n: int, *, limit: int, rng: Random, effort: int) -> Packed:
    """
    Up to ``limit`` light words, by Lee and Brickell: sums of a few rows of random systematic forms.

    ``effort`` is about the number of nanoseconds to spend; it is counted, not timed.
    """
    k, limbs = generator.shape
    found, max_weight, order = generator[:0], n, list(range(n))
    new: list[Packed] = []
    room = limit
    rounds = range(max(2, effort // (k * k * limbs + 500 * n + 200 * limit + 50_000)))
    with progress_bar("light words", iterable=rounds, unit=" information sets") as rounds:
        for _ in rounds:
            rng.shuffle(order)
            rows, _pivots = echelon(generator, order)
            for terms in range(1, min(2, len(rows)) + 1):
                new.append(native.light_sums(rows, terms, max_weight, limit))
                room -= len(new[-1])
            if room <= 0:  # only now can there be enough words to lower the weight
                found, new = merge(limit, found, *new), []
                if len(found) == limit:
                    max_weight = int(weights(found[-1:])[0]) - 1
                room = limit - int((weights(found) <= max_weight).sum())
    return merge(limit, found, *new)
