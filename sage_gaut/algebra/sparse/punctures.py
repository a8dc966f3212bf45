"""
The exhaustive half of the search: all ways in which two puncturings of a code are equivalent.

If an automorphism is a permutation outside r heavy rows J, then the code punctured at J is equivalent to the
code punctured at some other r positions K. The dual of a punctured code is the dual words that avoid the
positions. So each set of r positions gets a digest of the light dual words that avoid it. Only sets with one
digest can be equivalent, and bliss then finds the permutations between their words.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Check, pack, unpack, weights
from sage_gaut._kernels.threads import map_on_all_cores
from sage_gaut.algebra.classical.graphs import WordGraph, graph_of_rows
from sage_gaut.algebra.classical.guesses import group_elements
from sage_gaut.algebra.classical.transformations import Images
from sage_gaut.algebra.sparse.sides import Side, lightest_in_reach

_MOST_WORDS = 4096
_WORDS_AT_A_POSITION = 5  # so many should be left at each position
_MOST_SYMMETRIES = 256  # of one puncturing
_SETS_AT_ONCE = 1 << 13
_MOST_SETS = 1 << 24
_SECONDS_A_WORD = 2e-9
_SECONDS_AN_EDGE = 8e-9
_SECONDS_A_GRAPH = 5e-4
_SECONDS_AN_EDGE_IN_BLISS = 1.5e-6


class Proposal(NamedTuple):
    """A permutation that may preserve the code outside some rows."""

    images: np.ndarray
    heavy_rows: list[int]


class Puncturings:
    """
    The search on one side. ``missed_some`` becomes true if a puncturing had too many symmetries.

    ``effort`` adds up the estimated seconds of the work on graphs. ``permutations`` may be set to some that
    preserve the code, the identity among them.
    """

    def __init__(self, side: Side, tick: Callable[[], object]) -> None:
        self._side = side
        self._tick = tick
        self._columns: Sequence[Hashable] = side.basis_columns
        self.permutations: Sequence[Images] = ()
        self.missed_some = False
        self.effort = 0.0

    @cached_property
    def _light_words(self) -> np.ndarray:
        """All dual words up to some weight, lightest first."""
        n = self._side.length
        listing = lightest_in_reach(
            pack(self._side.checks), n, limit=_MOST_WORDS + 1, max_weight=n, seconds=0.3, check=self._tick
        )
        return unpack(listing.words[weights(listing.words) <= listing.complete_weight], n)

    def _chance_to_avoid(self, word_weights: np.ndarray, size: int) -> np.ndarray:
        n = self._side.length
        return np.prod([np.maximum(0, n - word_weights - i) / (n - i) for i in range(size)], axis=0)

    def _words_for(self, size: int) -> np.ndarray:
        """The lightest weights, as many as leave enough words for a set of this size."""
        words = self._light_words
        word_weights = words.sum(axis=1, dtype=int)
        chances = self._chance_to_avoid(word_weights, size)
        left_at_positions = np.cumsum(words[:, words.any(axis=0)] * chances[:, None], axis=0)
        too_few = int((left_at_positions.min(axis=1) < _WORDS_AT_A_POSITION).sum())
        if too_few == len(words):
            return words
        return words[word_weights <= word_weights[too_few]]

    def seconds(self, size: int) -> float:
        """About how long one core takes for the digests of all sets of this size."""
        n = self._side.length
        if size >= n or math.comb(n, size) > _MOST_SETS or not len(self._light_words):
            return math.inf
        word_weights = self._words_for(size).sum(axis=1, dtype=int)
        edges = (word_weights * self._chance_to_avoid(word_weights, size)).sum() + 4 * n
        return math.comb(n, size) * (len(word_weights) * _SECONDS_A_WORD + edges * _SECONDS_AN_EDGE)

    def _digests(self, words: sparse.csr_matrix, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """All sets of this size, their digests, and whether their words are known to have no symmetry."""
        positions = chain.from_iterable(combinations(range(self._side.length), size))

        def batches() -> Iterator[np.ndarray]:
            while len(batch := np.fromiter(islice(positions, size * _SETS_AT_ONCE), np.int16)):
                yield batch.reshape(-1, size)

        def digest(sets: np.ndarray, check: Check) -> tuple[np.ndarray, ...]:
            return sets, *native.digest_avoiding_words(words, sets.astype(np.int32), check)

        parts = list(map_on_all_cores(digest, batches(), self._tick))
        sets, digests, rigid = map(np.concatenate, zip(*parts, strict=True))
        return sets, digests, rigid

    def _alike_sets(self, words: sparse.csr_matrix, size: int) -> Iterator[np.ndarray]:
        """
        The groups of sets with one digest, unless a set is alone and has no symmetry.

        A group that is an orbit of the code's permutations seldom gives more than those, and comes last. Sets
        that overlap are often alike for a local reason, such as two equal columns. So the groups whose sets
        have the fewest positions in common come first.
        """
        sets, digests, rigid = self._digests(words, size)
        order = np.argsort(digests, kind="stable")
        _, starts, counts = np.unique(digests[order], return_index=True, return_counts=True)
        wanted = (counts > 1) | ~rigid[order[starts]]
        starts, counts = starts[wanted], counts[wanted]
        first, last = sets[order[starts]], sets[order[starts + counts - 1]]
        common = np.sum([(first == last[:, [i]]).sum(axis=1) for i in range(size)], axis=0)
        is_orbit = np.zeros(len(counts), bool)
        for images in self.permutations:
            is_orbit |= (np.sort(np.array(images)[first]) == last).all(axis=1)
        is_orbit &= (counts > 1) & (counts <= len(self.permutations))
        for group in np.lexsort((counts, common, is_orbit)):
            yield sets[order[starts[group] : starts[group] + counts[group]]]

    def _symmetries(self, generators: list[Images], punctured: list[int]) -> np.ndarray:
        """The symmetries of one puncturing, each with the punctured positions in place."""
        fixing = [tuple(j if j in punctured else image for j, image in enumerate(g)) for g in generators]
        # Exchanging positions that are equal in every word gives no new map of the code.
        columns = self._columns
        moving = [images for images in fixing if [columns[j] for j in images] != columns]
        elements = group_elements(moving, self._side.length, _MOST_SYMMETRIES)
        self.effort += len(elements) * len(moving) * self._side.length * 2e-8
        self.missed_some |= len(elements) > _MOST_SYMMETRIES
        return np.array(elements)

    def proposals(self, size: int) -> Iterator[Iterator[Proposal]]:
        """For each group of alike sets, the permutations between the words of any two, but the identity."""
        bits = self._words_for(size)
        for sets in self._alike_sets(sparse.csr_matrix(bits), size):
            yield self._between(bits, sets.tolist())

    def _graph(self, numbers: np.ndarray, marked: list[int]) -> WordGraph:
        """The graph of the light words with these numbers."""
        return graph_of_rows(self._light_words[numbers], marked)

    def _between(self, words: np.ndarray, sets: list[list[int]]) -> Iterator[Proposal]:
        orders: dict[int, np.ndarray] = {}

        def graph(number: int) -> WordGraph:
            avoiding = np.flatnonzero(~words[:, sets[number]].any(axis=1))
            self.effort += _SECONDS_A_GRAPH + np.count_nonzero(words[avoiding]) * _SECONDS_AN_EDGE_IN_BLISS
            return self._graph(avoiding, sets[number])

        def order(number: int) -> np.ndarray:
            if number not in orders:
                orders[number] = np.array(graph(number).canonical_order(self._tick))
            return orders[number]

        identity = np.arange(self._side.length)
        for source, heavy_rows in enumerate(sets):
            for symmetry in self._symmetries(graph(source).symmetries(self._tick), heavy_rows):
                for target in reversed(range(len(sets))):  # the sets that differ most come first
                    images = symmetry
                    if target != source:
                        images = order(target)[order(source).argsort()][symmetry]
                    if (images != identity).any():
                        yield Proposal(images, heavy_rows)
