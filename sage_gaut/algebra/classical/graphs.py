"""The graph of a code's light words. Its first n vertices are the positions."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from copy import copy
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from sage_gaut._feedback import checking
from sage_gaut._installation import install_command
from sage_gaut._sage import FiniteField
from sage_gaut.algebra.classical.transformations import Images
from sage_gaut.algebra.linear.fields import from_integer, to_integer

# bliss branches on the least colour that still has several vertices. That is the colour of the positions or
# of their entries: there are far fewer of those than of words, and fixing a few tells all others apart.
_BRANCHING = "f"
_LARGEST_EXACT_MODULUS = 255
_LARGEST_MODULUS = 64  # in larger fields
_MOST_EDGES_FOR_FACTORS = 10**6


def _igraph() -> Any:
    import igraph  # only now, since it loads all of Matplotlib

    # Earlier versions give the inverse of the canonical permutation, and Ctrl-C crashes them.
    if igraph.__version_info__ < (1, 0):
        raise ImportError(
            f"groups and equivalences of codes need python-igraph 1.0 or later, and this Sage has "
            f"{igraph.__version__}. Run `{install_command('igraph>=1.0')}`"
        )
    return igraph


class WordClass(NamedTuple):
    """All words of one weight, in the code or in its dual. A word stands for its multiples."""

    dual: bool
    weight: int
    positions: np.ndarray  # a row for each word
    entries: list[list[Any]] | None = None  # the field elements there, unless the code is binary


class WordGraph:
    """A graph with coloured vertices. A colour is any key that can be sorted."""

    def __init__(self, length: int, *, directed: bool = False) -> None:
        self.length = length
        self._directed = directed
        self._colours: list[tuple[Hashable, ...]] = [("position",)] * length
        self._edges = [np.empty((0, 2), np.int64)]

    def add_vertices(self, count: int, *colour: Hashable) -> np.ndarray:
        first = len(self._colours)
        self._colours += [colour] * count
        return np.arange(first, first + count)

    def add_edges(self, sources: Any, targets: Any) -> None:
        """The two arrays are broadcast against each other."""
        self._edges.append(np.stack(np.broadcast_arrays(sources, targets), axis=-1).reshape(-1, 2))

    def colour_positions(self, colours: Sequence[Hashable]) -> None:
        self._colours[: self.length] = [("position", colour) for colour in colours]

    def _ask_bliss(self, question: str, check: Callable[[], object]) -> Any:
        """Return what the method of igraph with this name says about the graph."""
        numbers = {colour: number for number, colour in enumerate(sorted(set(self._colours)))}
        sources, targets = np.concatenate(self._edges).T.tolist()
        edges = zip(sources, targets, strict=True)  # igraph reads this twice as fast as an array
        graph = _igraph().Graph(len(self._colours), edges, directed=self._directed)
        colours = [numbers[colour] for colour in self._colours]
        try:
            with checking(check):
                return getattr(graph, question)(sh=_BRANCHING, color=colours)
        except SystemError as error:  # igraph stops on a signal, but reports it as a fault of its own
            if error.__cause__ is None:
                raise
            raise error.__cause__ from None

    def symmetries(self, check: Callable[[], object]) -> list[Images]:
        """Generators of the permutations that the graph's automorphisms make of the positions."""
        generators = self._ask_bliss("automorphism_group", check)
        distinct = dict.fromkeys(tuple(images[: self.length]) for images in generators)
        distinct.pop(tuple(range(self.length)), None)
        return list(distinct)

    def count_symmetries(self, check: Callable[[], object]) -> int:
        """The order of the group that the ``symmetries`` generate."""
        fixed = copy(self)
        fixed._colours = list(self._colours)
        fixed.colour_positions(range(self.length))
        count = "count_automorphisms"
        return self._ask_bliss(count, check) // fixed._ask_bliss(count, check)

    def canonical_order(self, check: Callable[[], object]) -> Images:
        """The positions, in an order that isomorphic graphs share up to their symmetries."""
        vertices = self._ask_bliss("canonical_permutation", check)
        return tuple(vertex for vertex in vertices if vertex < self.length)


def graph_of_supports(length: int, classes: Sequence[WordClass]) -> WordGraph:
    """Each word is joined to the positions where it is not zero."""
    graph = WordGraph(length)
    for words in classes:
        vertices = graph.add_vertices(len(words.positions), "word", words.dual, words.weight)
        graph.add_edges(vertices[:, None], words.positions)
    return graph


def graph_of_rows(rows: np.ndarray, marked: Sequence[int] = ()) -> WordGraph:
    """The same for the rows of a binary matrix. The marked positions can only be mapped among themselves."""
    graph = WordGraph(rows.shape[1])
    vertices = graph.add_vertices(rows.shape[0], "word")
    words, positions = rows.nonzero()
    graph.add_edges(vertices[words], positions)
    graph.add_edges(graph.add_vertices(1, "word of marks"), np.array(marked, int))
    return graph


def _least_multiples(entries: list[Any], number_of: Callable[[Any], int]) -> list[list[int]]:
    """Of the multiples of a word that have an entry 1, those whose sorted entries are least."""
    multiples = [[number_of(entry / unit) for entry in entries] for unit in set(entries)]
    least = min(map(sorted, multiples))
    return [multiple for multiple in multiples if sorted(multiple) == least]


def graph_of_entries(length: int, classes: Sequence[WordClass]) -> WordGraph:
    """For permutations. Between a word and a position lies a vertex whose colour is the entry there."""
    graph = WordGraph(length)
    number_of = cache(to_integer)
    words_with = defaultdict(list)
    for words in classes:
        assert words.entries is not None
        for positions, entries in zip(words.positions.tolist(), words.entries, strict=True):
            for multiple in _least_multiples(entries, number_of):
                (vertex,) = graph.add_vertices(1, "word", words.dual)
                for symbol in zip(positions, multiple, strict=True):
                    words_with[symbol].append(vertex)
    for (position, value), vertices in words_with.items():
        between = graph.add_vertices(1, "value", value)
        graph.add_edges(between, [position, *vertices])
    return graph


def _logarithm(field: FiniteField, modulus: int) -> Callable[[Any], int]:
    """A homomorphism from the non-zero elements onto the integers modulo a divisor of their number."""
    exponent = (field.order() - 1) // modulus
    number = 0
    powers: dict[Any, int] = {}
    while len(powers) < modulus:
        number += 1
        root = from_integer(field, number) ** exponent
        powers = {root**i: i for i in range(modulus)}
    return cache(lambda element: powers[element**exponent])


def graph_of_ratios(
    field: FiniteField, length: int, classes: Sequence[WordClass], twist: int = 0
) -> WordGraph:
    """
    For monomial maps, of the code whose entries are raised to the power p^twist.

    Each position has a directed cycle with a vertex for each logarithm, so that a factor turns that cycle.
    Each multiple of a word is joined to the logarithms of its entries. In a large field the logarithms are
    taken modulo a divisor of q - 1, which can only add symmetries.
    """
    units = int(field.order()) - 1
    edges = max(1, sum(words.positions.size for words in classes))
    largest = _LARGEST_EXACT_MODULUS if units <= _LARGEST_EXACT_MODULUS else _LARGEST_MODULUS
    largest = min(largest, max(8, _MOST_EDGES_FOR_FACTORS // edges))
    modulus = max(divisor for divisor in range(1, largest + 1) if units % divisor == 0)
    if modulus == 1:
        return graph_of_supports(length, classes)
    logarithm = _logarithm(field, modulus)
    graph = WordGraph(length, directed=True)
    cycles = graph.add_vertices(length * modulus, "entry").reshape(length, modulus)
    graph.add_edges(np.arange(length)[:, None], cycles)
    graph.add_edges(cycles, np.roll(cycles, 1, axis=1))
    for words in classes:
        assert words.entries is not None
        logarithms = np.array([[logarithm(entry) for entry in entries] for entries in words.entries])
        logarithms *= pow(int(field.characteristic()), twist, modulus)
        if words.dual:  # a factor on the code divides the dual
            logarithms = -logarithms
        for factor in range(modulus):
            vertices = graph.add_vertices(len(logarithms), "word", words.dual, words.weight)
            graph.add_edges(vertices[:, None], cycles[words.positions, (logarithms + factor) % modulus])
    return graph
