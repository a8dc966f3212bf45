"""
The search over GF(q). It has the exhaustive half of the binary search, and no annealing.

Outside its heavy rows an automorphism is monomial. The supports of the light words still show which
puncturings may be equivalent, and a graph with their entries gives the permutations. A puncturing that falls
into components also has automorphisms that only scale these, which no permutation shows.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations, groupby, islice

import numpy as np

from sage_gaut._kernels.bits import Bits
from sage_gaut._sage import FiniteField, Matrix, Vector, matrix
from sage_gaut.algebra.classical.graphs import WordClass, WordGraph, graph_of_ratios
from sage_gaut.algebra.classical.search import Permutations, permutations_in_reach
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.convert.symbols import dense_symbols, kernel_field, matrix_from_symbols
from sage_gaut.algebra.sparse.field_completion import FieldCompletion
from sage_gaut.algebra.sparse.findings import Findings
from sage_gaut.algebra.sparse.punctures import Proposal, Puncturings
from sage_gaut.algebra.sparse.search import SideSearch, SparseSearch
from sage_gaut.algebra.sparse.sides import Side
from sage_gaut.algebra.words import nonbinary_words

LONGEST = 256

_MOST_WORDS = 2048
_SECONDS_FOR_WORDS = 0.5
_SECONDS_A_SET = 4e-5
_SECONDS_AN_ENTRY = 3e-6


def _lightest_words(G: Matrix, tick: Callable[[], object]) -> list[Vector]:
    """All words up to the greatest weight that is in reach, lightest first."""
    words: list[Vector] = []
    for weight in range(1, G.ncols() + 1):
        if nonbinary_words.listing_seconds(G, weight) > _SECONDS_FOR_WORDS:
            break
        more = list(islice(nonbinary_words.up_to(G, weight, tick), _MOST_WORDS + 1))
        if len(more) > _MOST_WORDS:
            break
        words = more
    return nonbinary_words.ordered(words)


class _FieldFindings(Findings):
    def __init__(self, field: FiniteField, count: int, basis: Bits, min_delta: int, max_delta: int) -> None:
        self._field = field
        self._multiples = kernel_field(field).products[1 : count + 2]  # more would not fit into the list
        super().__init__(basis, min_delta, max_delta)

    def _times(self, first: Bits, second: Bits) -> Bits:
        return dense_symbols(
            matrix_from_symbols(first, self._field) * matrix_from_symbols(second, self._field)
        )

    def _inverse(self, T: Bits) -> Bits:
        return dense_symbols(~matrix_from_symbols(T, self._field))

    def _key(self, images: Bits) -> bytes:
        return images.tobytes()

    def _add_map(self, T: Bits, images: Bits, delta: int) -> bool:
        """The multiples of an automorphism are automorphisms too."""
        add = super()._add_map
        return sum(add(times[T], times[images], delta) for times in self._multiples) > 0


class _FieldPuncturings(Puncturings):
    def __init__(self, side: Side, H: Matrix, tick: Callable[[], object]) -> None:
        super().__init__(side, tick)
        self._H = H
        self._columns = [column.tobytes() for column in side.basis.T]

    @cached_property
    def words(self) -> list[Vector]:
        return _lightest_words(self._H, self._tick)

    @cached_property
    def _light_words(self) -> np.ndarray:
        return support(matrix(self._H.base_ring(), len(self.words), self._side.length, self.words))

    def _graph(self, numbers: np.ndarray, marked: list[int]) -> WordGraph:
        classes = []
        for weight, group in groupby(
            (self.words[i] for i in numbers), key=lambda word: word.hamming_weight()
        ):
            words = [word.dict() for word in group]
            positions = np.array([list(word) for word in words])
            classes.append(WordClass(True, weight, positions, [list(word.values()) for word in words]))
            self.effort += positions.size * self._H.base_ring().order() * _SECONDS_AN_ENTRY
        graph = graph_of_ratios(self._H.base_ring(), self._side.length, classes)
        graph.add_edges(graph.add_vertices(1, "word of marks"), np.array(marked, int))
        return graph

    def seconds(self, size: int) -> float:
        return super().seconds(size) + min(math.comb(self._side.length, size), 10**20) * _SECONDS_A_SET

    def _scalings(self, size: int) -> Iterator[Proposal]:
        """The identity, for each set without which the light words do not link all positions."""
        words = self._words_for(size).astype(bool)
        n = self._side.length
        for marked in map(list, combinations(range(n), size)):
            self._tick()
            avoiding = words[~words[:, marked].any(axis=1)]
            linked = avoiding[:1].any(axis=0)
            count = 0
            while count < (count := int(linked.sum())) < n - size:
                linked = avoiding[avoiding[:, linked].any(axis=1)].any(axis=0)
            if count < n - size:
                yield Proposal(np.arange(n), marked)

    def proposals(self, size: int) -> Iterator[Iterator[Proposal]]:
        yield from super().proposals(size)
        yield self._scalings(size)


class FieldSearch(SparseSearch):
    """The search in a code over a field of 3 to 256 elements."""

    def _new_findings(self) -> Findings:
        return _FieldFindings(self._G.base_ring(), self._count, self._basis, self._min_delta, self._max_delta)

    @cached_property
    def _monomial_completion(self) -> FieldCompletion:
        return FieldCompletion(self._H, self._G, 0, self._tick)

    def _group_generators(self, effort: float) -> Permutations:
        return permutations_in_reach(self._G, effort, self._show, equivalence="linear")

    def _add_permutation(self, images: tuple[int, ...]) -> bool:
        for T in self._monomial_completion.with_heavy_rows(np.array(images), [], 1):
            self.findings.add(T)
        return not self._monomial_completion.missed_some

    def _side_search(self, side: Side) -> SideSearch:
        H, G = (self._G, self._H) if side.dual else (self._H, self._G)
        completion = FieldCompletion(H, G, self._max_delta, self._tick)
        return SideSearch(side, _FieldPuncturings(side, H, self._tick), completion)

    def _light_code_words(self, dual: SideSearch) -> Bits:
        assert isinstance(dual.puncturings, _FieldPuncturings)
        words = dual.puncturings.words
        return dense_symbols(matrix(self._G.base_ring(), len(words), self._n, words))

    def _anneal(self, searches: list[SideSearch], effort: float) -> None:
        """The factors of the rows are unknown, so the syndromes of a permutation show no heavy rows."""
