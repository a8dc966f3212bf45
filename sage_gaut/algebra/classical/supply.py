"""
The light words of a code and of its dual, one weight at a time, the cheapest first.

Equivalent codes must get the same weights in the same order, or their canonical forms would differ. So the
order depends only on sizes and on numbers of words, never on a clock or on the order of the columns.
"""

import math
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from sage_gaut._feedback import checking
from sage_gaut._kernels.bits import pack, unpack, weights
from sage_gaut._sage import Matrix
from sage_gaut.algebra.classical.graphs import WordClass
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.linear.subspaces import null_space
from sage_gaut.algebra.words import binary_words, nonbinary_words
from sage_gaut.algebra.words.stages import usual_ranks
from sage_gaut.algebra.words.weight_distribution import weight_distribution

# Is told the estimated seconds of the work that begins, or 0 while it lasts. It may raise to stop the search.
Watcher = Callable[[str, float], None]

_MOST_EDGES = 10**7  # of the words of one weight
_MOST_BINARY_WORDS = 10**6
_MOST_OTHER_WORDS = 50_000
_MOST_COUNTED = 1 << 22  # up to this many words, counting them tells which weights need no search
SECONDS_AN_EDGE = 3e-6
_WORDS_AT_ONCE = 4096


class _Side:
    """The code or its dual. It either has a class of words ready, or can list the next weight."""

    def __init__(self, basis: Matrix, *, dual: bool, distribution: list[int] | None) -> None:
        self._basis = basis
        self._dual = dual
        self._k, self._n = map(int, basis.dimensions())
        self._binary = basis.base_ring().order() == 2
        self._divisor = 1
        if self._binary:
            self._packed = pack(support(basis))
            self._divisor = binary_words.weight_divisor(self._packed)
        self._weights = list(range(self._divisor, self._n + 1, self._divisor))
        if distribution is not None:
            self._weights = [weight for weight in self._weights if distribution[weight]]
        self._words_so_far = 0
        self.ready: WordClass | None = None

    def next_seconds(self) -> float:
        """About how long the next step takes: putting the class that is ready into a graph, or listing."""
        if self.ready is not None:
            return self.ready.positions.size * SECONDS_AN_EDGE
        if not self._weights:
            return math.inf
        if not self._binary:
            return nonbinary_words.listing_seconds(self._basis, self._weights[0])
        ranks = usual_ranks(self._n, self._k)
        return binary_words.listing_seconds(self._n, ranks, self._divisor, self._weights[0])

    def list_next_weight(self, watch: Watcher) -> None:
        """Make its words ready, if there are any. If there are too many, this side ends."""
        seconds = self.next_seconds()
        weight = self._weights.pop(0)
        task = f"listing the words of weight {weight} in the {'dual code' if self._dual else 'code'}"
        watch(task, seconds)
        lister = self._binary_class if self._binary else self._other_class
        words = lister(weight, lambda: watch(task, 0))
        if words is None:
            self._weights = []
        elif len(words.positions):
            self._words_so_far += len(words.positions)
            self.ready = words

    def _binary_class(self, weight: int, check: Callable[[], None]) -> WordClass | None:
        limit = self._words_so_far + min(_MOST_BINARY_WORDS, _MOST_EDGES // weight)
        found = binary_words.lightest(
            self._packed, self._n, limit=limit + 1, max_weight=weight, any_will_do=True, check=check
        )
        if len(found) > limit:
            return None
        found = found[weights(found) == weight]
        parts = np.array_split(found, 1 + len(found) // _WORDS_AT_ONCE)
        positions = np.concatenate([unpack(part, self._n).nonzero()[1] for part in parts])
        return WordClass(self._dual, weight, positions.reshape(-1, weight))

    def _other_class(self, weight: int, check: Callable[[], None]) -> WordClass | None:
        listed = nonbinary_words.up_to(self._basis, weight, check, minimal_will_do=True)
        found = list(
            islice((word for word in listed if word.hamming_weight() == weight), _MOST_OTHER_WORDS + 1)
        )
        if len(found) > _MOST_OTHER_WORDS:
            return None
        positions = np.array([word.nonzero_positions() for word in found], int).reshape(-1, weight)
        entries = [[entry for entry in word if entry] for word in found]
        return WordClass(self._dual, weight, positions, entries)


def word_classes(G: Matrix, watch: Watcher) -> Iterator[WordClass]:
    """Yield classes of words of the code that ``G`` spans and of its dual, until all or too many are left."""
    H = null_space(G)
    few_words = G.base_ring().order() ** min(G.nrows(), H.nrows()) <= _MOST_COUNTED
    sides = []
    is_self_dual = G.echelon_form() == H and G.base_ring().order() == 2  # then both have one graph
    for basis, dual in ((H, True), (G, False)):
        if basis.nrows() and (dual or not is_self_dual):
            with checking(lambda: watch("counting words", 0)):
                distribution = weight_distribution(basis) if few_words else None
            sides.append(_Side(basis, dual=dual, distribution=distribution))
    while True:
        side = min(sides, key=_Side.next_seconds)
        if side.next_seconds() == math.inf:
            return
        if side.ready is None:
            side.list_next_weight(watch)
        else:
            yield side.ready
            side.ready = None
