"""
Light words of binary codes, on packed generator matrices.

``lightest`` misses no word: it goes through the sums of ever more rows of a few systematic forms, in the
order that ``stages`` gives. ``sampled`` is quicker and may miss some: it takes the sums of one or two rows of
many random systematic forms.
"""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from math import comb
from random import Random

import numpy as np

from sage_gaut._feedback import progress_bar, stopwatch, warn_if_days
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Check, Packed, echelon, unpack, weights
from sage_gaut.algebra.words.row_sums import SystematicForm, light_sums, quickest_method
from sage_gaut.algebra.words.stages import stages

_MOST_PAIRED_ROWS = 64
_LONG = 10**8  # sums in one stage, from which a search estimates how long it will take


def merge(limit: int, *parts: Packed) -> Packed:
    """The ``limit`` lightest distinct words, lightest first."""
    words = np.concatenate(parts)
    words = words[np.lexsort((*words.T, weights(words)))]
    distinct = np.ones(len(words), bool)
    distinct[1:] = (words[1:] != words[:-1]).any(axis=1)
    return words[distinct][:limit]


def weight_divisor(generator: Packed) -> int:
    """4, 2 or 1: the largest of these that divides the weight of every word."""
    row_weights = weights(generator)
    if (row_weights % 2).any():
        return 1
    if (row_weights % 4).any() or any((weights(generator & row) % 2).any() for row in generator):
        return 2
    return 4


def _systematic_forms(generator: Packed, n: int) -> tuple[list[SystematicForm], list[int]]:
    """Systematic forms, and for each the number of its pivots that no earlier one has."""
    unused = np.ones(n, bool)
    forms: list[SystematicForm] = []
    ranks: list[int] = []
    while True:
        rows, pivots = echelon(generator, np.argsort(~unused, kind="stable"))
        new_pivots = int(unused[pivots].sum())
        if not new_pivots:
            return forms, ranks
        forms.append(SystematicForm(rows, pivots, n))
        ranks.append(new_pivots)
        unused[pivots] = False


def form_ranks(generator: Packed, n: int) -> list[int]:
    """The ranks from which ``stages`` plans the search in this code."""
    _, ranks = _systematic_forms(generator, n)
    return ranks


def reach(generator: Packed, n: int, budget: int) -> int:
    """The weight up to which ``lightest`` has sums of at most so many limbs. The rows are independent."""
    k, limbs = generator.shape
    for stage in stages(k, form_ranks(generator, n), min(2, weight_divisor(generator))):
        budget -= comb(k, stage.terms) * limbs
        if budget < 0:
            return stage.bound - 1
    return n


def listing_seconds(n: int, ranks: Sequence[int], divisor: int, max_weight: int) -> float:
    """About how long one core takes to list the words up to this weight, from forms of these ranks."""
    k = ranks[0]
    needed = takewhile(lambda stage: stage.bound <= max_weight, stages(k, ranks, divisor))
    return sum(quickest_method(n, k, stage.terms, max_weight).seconds for stage in needed)


def _with_more_words(found: Packed, parts: Iterable[Packed], limit: int, any_will_do: bool) -> Packed:
    """Merge the parts into the words found. Sorting is slow, so they wait until they may fill the list."""
    waiting: list[Packed] = []
    for part in parts:
        if len(part):
            waiting.append(part)
        if sum(map(len, waiting)) >= limit:
            found = merge(limit, found, *waiting)
            waiting = []
            if any_will_do and len(found) == limit:
                break
    if waiting:
        found = merge(limit, found, *waiting)
    return found


def lightest(
    generator: Packed, n: int, *, limit: int, max_weight: int, any_will_do: bool = False, check: Check = None
) -> Packed:
    """
    The ``limit`` lightest non-zero words of at most ``max_weight``, by the method of ``stages``.

    With ``any_will_do`` the search ends as soon as it has ``limit`` words. A caller who gives a ``check``
    shows its own progress.
    """
    found = generator[:0]
    forms, ranks = _systematic_forms(generator, n)
    if not forms:
        return found
    k = ranks[0]
    divisor = weight_divisor(generator)
    warned = check is not None
    for stage in stages(k, ranks, divisor):
        if stage.bound > max_weight:
            break
        max_weight -= max_weight % divisor
        if not warned and comb(k, stage.terms) >= _LONG:
            seconds = listing_seconds(n, ranks, divisor, max_weight)
            what = f"listing the words up to weight {max_weight}"
            warned = warn_if_days(seconds, what, "the code is too large")
        with stopwatch(f"words of weight {stage.bound} to {max_weight}") as tick:
            parts = light_sums(forms[stage.form], stage.terms, max_weight, limit, check or tick)
            found = _with_more_words(found, parts, limit, any_will_do)
        if len(found) == limit and any_will_do:
            break
        if len(found) == limit:
            max_weight = int(weights(found[-1:])[0]) - 1
    return found


def lightest_basis(generator: Packed) -> Packed:
    """The greedy basis, from all 2^k words. Word number i is the sum of the rows that the bits of i name."""
    word_weights = np.zeros(1 << len(generator), np.uint16)
    for limb_of_each_row in generator.T:
        limb_of_each_word = np.zeros(1, np.uint64)
        for limb in limb_of_each_row:
            limb_of_each_word = np.concatenate([limb_of_each_word, limb_of_each_word ^ limb])
        word_weights += weights(limb_of_each_word[:, None]).astype(np.uint16)
    numbers = np.argsort(word_weights, kind="stable").astype(np.uint32)
    remainders = numbers  # what is left of each number after elimination by those chosen
    basis = np.zeros_like(generator)
    for i in range(len(basis)):
        first_independent = (remainders != 0).argmax()
        is_summed = (numbers[first_independent] >> np.arange(len(generator)) & 1) == 1
        basis[i] = np.bitwise_xor.reduce(generator[is_summed])
        remainders = np.minimum(remainders, remainders ^ remainders[first_independent])
    return basis


def sampled(generator: Packed, n: int, *, limit: int, rng: Random, effort: int) -> Packed:
    """
    Up to ``limit`` light words, by Lee and Brickell: sums of a few rows of random systematic forms.

    ``effort`` is about the number of nanoseconds to spend; it is counted, not timed.
    """
    k, limbs = generator.shape
    found = generator[:0]
    max_weight = n
    order = list(range(n))
    new: list[Packed] = []
    room = limit
    effort_of_a_round = k * k * limbs + 500 * n + 200 * limit + 50_000
    rounds = range(max(2, effort // effort_of_a_round))
    with progress_bar("light words", iterable=rounds, unit=" information sets") as rounds:
        for _ in rounds:
            rng.shuffle(order)
            rows, _pivots = echelon(generator, order)
            for terms in range(1, min(2, len(rows)) + 1):
                new.append(native.light_sums(rows, terms, max_weight, limit))
                room -= len(new[-1])
            if room <= 0:  # only now can there be enough words to lower the weight
                found = merge(limit, found, *new)
                new = []
                if len(found) == limit:
                    max_weight = int(weights(found[-1:])[0]) - 1
                room = limit - int((weights(found) <= max_weight).sum())
    return merge(limit, found, *new)


def sampled_coset(
    generator: Packed, offset: Packed, n: int, *, limit: int, rng: Random, rounds: int
) -> Packed:
    """Up to ``limit`` light words of the coset of one word, by the same method."""
    order = list(range(n))
    found = offset
    max_weight = n
    for _ in range(rounds):
        rng.shuffle(order)
        rows, pivots = echelon(generator, order)
        leader = offset ^ np.bitwise_xor.reduce(rows[unpack(offset, n)[0, pivots] == 1])
        lightest_rows = rows[np.argsort(weights(rows ^ leader), kind="stable")[:_MOST_PAIRED_ROWS]]
        with_one_row = np.concatenate([leader, leader ^ lightest_rows])
        words = np.concatenate([leader, (with_one_row[:, None] ^ rows).reshape(-1, rows.shape[1])])
        found = merge(limit, found, words[weights(words) <= max_weight])
        if len(found) == limit:
            max_weight = int(weights(found[-1:])[0])
    return found
