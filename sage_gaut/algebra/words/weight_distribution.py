"""
How many words of each weight a code has.

Only the smaller of the code and its dual is counted. The identities of MacWilliams give the other.
"""

import math
from collections import Counter
from itertools import combinations

import numpy as np

from sage_gaut._feedback import progress_bar, stopwatch
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Check, Packed, echelon, pack
from sage_gaut._kernels.threads import map_on_all_cores
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.linear.subspaces import null_space
from sage_gaut.algebra.words import symbol_words

_ROWS_IN_A_TASK = 24
_MOST_SECONDS = 86_400

# Rough seconds on one core: for 64 bits of a binary word, a symbol of another word, and a rank.
_LIMB = 1e-9
_SYMBOL = 1e-8
_RANK = 1e-4


def dual_distribution(counts: list[int], q: int) -> list[int]:
    """The distribution of the dual code, by the recurrence of the Krawtchouk polynomials."""
    n = len(counts) - 1
    totals = [0] * (n + 1)
    for weight, count in enumerate(counts):
        if not count:
            continue
        previous = 0
        current = 1
        for j in range(n + 1):
            totals[j] += count * current
            factor = (q - 1) * (n - j) + j - q * weight
            following = (factor * current - (q - 1) * (n - j + 1) * previous) // (j + 1)
            previous, current = current, following
    size = sum(counts)
    return [total // size for total in totals]


def binary_distribution(generator: Packed, n: int) -> list[int]:
    """The distribution of the span of independent packed rows, counted on all cores."""
    rows, _ = echelon(generator, np.arange(n))
    all_ones = pack(np.ones((1, n), np.uint8))[0]
    has_all_ones = len(rows) > 0 and (np.bitwise_xor.reduce(rows) == all_ones).all()
    if has_all_ones:  # then half of the words are the complements of the others
        rows = rows[1:]
    inner = rows[:_ROWS_IN_A_TASK]
    outer = rows[_ROWS_IN_A_TASK:]

    def count_coset(number: int, check: Check) -> np.ndarray:
        chosen = [i for i in range(len(outer)) if number >> i & 1]
        return native.count_weights(inner, np.bitwise_xor.reduce(outer[chosen]), check)[: n + 1]

    counts = np.zeros(n + 1, np.int64)
    cosets = range(1 << len(outer))
    with progress_bar("counting words", total=len(cosets)) as bar:
        for coset_counts in map_on_all_cores(count_coset, cosets, lambda: bar.update(0)):
            counts += coset_counts
            bar.update()
    if has_all_ones:
        counts = counts + counts[::-1]
    return counts.tolist()


def _by_tables(G: Matrix) -> list[int]:
    n = G.ncols()
    lines = np.zeros(n + 1, np.int64)
    with stopwatch("counting words") as tick:
        for words in symbol_words.all_lines(G):
            lines += np.bincount(np.count_nonzero(words, axis=1), minlength=n + 1)
            tick()
    units = int(G.base_ring().order()) - 1
    return [1] + [units * count for count in lines[1:].tolist()]


def _by_ranks(G: Matrix) -> list[int]:
    """Count the words that vanish on each set of positions, and undo the overlaps by inclusion-exclusion."""
    k, n = map(int, G.dimensions())
    q = int(G.base_ring().order())
    vanishing = []
    with stopwatch("counting words") as tick:
        for size in range(n + 1):
            ranks: Counter[int] = Counter()
            for places in combinations(range(n), size):
                ranks[int(G.matrix_from_columns(places).rank())] += 1
                tick()
            vanishing.append(sum(count * q ** (k - rank) for rank, count in ranks.items()))
            if set(ranks) == {k}:  # then only the zero word vanishes on any larger set
                vanishing += [math.comb(n, larger) for larger in range(size + 1, n + 1)]
                break

    def with_zeros(zeros: int) -> int:
        return sum((-1) ** (s - zeros) * math.comb(s, zeros) * vanishing[s] for s in range(zeros, n + 1))

    return [with_zeros(n - weight) for weight in range(n + 1)]


def _counted(G: Matrix) -> list[int]:
    k, n = map(int, G.dimensions())
    q = int(G.base_ring().order())
    if k == 0:
        return [1] + [0] * n
    lines = min((q**k - 1) // (q - 1), 10**200)
    seconds_by_ranks = min(sum(math.comb(n, size) for size in range(k + 1)), 10**200) * _RANK
    if q == 2 and lines * math.ceil(n / 64) * _LIMB <= _MOST_SECONDS:
        return binary_distribution(pack(support(G)), n)
    if 2 < q <= symbol_words.LARGEST_FIELD and lines * n * _SYMBOL <= min(seconds_by_ranks, _MOST_SECONDS):
        return _by_tables(G)
    if seconds_by_ranks <= _MOST_SECONDS:
        return _by_ranks(G)
    raise ValueError(
        f"the code is too large for its weight distribution: it and its dual have at least {q}^{k} words "
        "each, which would take days to count; low_weight_words lists the lightest"
    )


def weight_distribution(G: Matrix) -> list[int]:
    """The distribution of the code that the independent rows of ``G`` span."""
    if 2 * G.nrows() <= G.ncols():
        return _counted(G)
    return dual_distribution(_counted(null_space(G)), int(G.base_ring().order()))
