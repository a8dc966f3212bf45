"""Whether two codes differ only in the order of their coordinates."""

from collections import defaultdict
from typing import Any

from sage_gaut._feedback import stopwatch
from sage_gaut._sage import Graph, Matrix
from sage_gaut.algebra.conversion import to_rows
from sage_gaut.algebra.linear import stack
from sage_gaut.algebra.words import words_up_to

_MOST_WORDS = 10**6


def _words(G: Matrix, max_weight: int) -> Matrix:
    try:
        return words_up_to(G, max_weight, _MOST_WORDS)
    except ValueError:
        raise ValueError(
            f"the codes are too large to compare: it would take more than {_MOST_WORDS} of their light words"
        ) from None


def _canonical(words: Matrix) -> tuple[Any, list[int]]:
    """A key that is equal exactly for words that a permutation matches, and each position's label in it."""
    n = words.ncols()
    if words.base_ring().order() > 2:  # which entry is the first depends on the order, so each gets to be 1
        rows = [words[i : i + 1] for i in range(words.nrows())]
        words = stack([row / entry for row in rows for entry in set(row.dict().values())])
    # A vertex for each position and value lies between word and position.
    symbols: dict[tuple[int, int], int] = {}
    first = n + words.nrows()
    edges = [
        (n + i, symbols.setdefault(symbol, first + len(symbols)))
        for i, row in enumerate(to_rows(words))
        for symbol in row
    ]
    by_value = defaultdict(list)
    for (position, value), vertex in symbols.items():
        edges.append((position, vertex))
        by_value[value].append(vertex)
    cells = [list(range(n)), list(range(n, first)), *(by_value[value] for value in sorted(by_value))]
    graph = Graph([range(first + len(symbols)), edges], format="vertices_and_edges")
    _, label = graph.canonical_label(partition=cells, certificate=True)
    key = (
        {frozenset((label[a], label[b])) for a, b in edges},
        [{label[vertex] for vertex in cell} for cell in cells],
        sorted(by_value),
    )
    return key, [label[j] for j in range(n)]


def matching_columns(G: Matrix, other: Matrix) -> list[int] | None:
    """
    An order of the columns of ``G`` in which its rows span the code of ``other``, if there is one.

    Both have independent rows and one shape. A permutation keeps weights, so it is enough to match the
    words up to a weight at which they span.
    """
    if not G.nrows():
        return list(range(G.ncols()))
    with stopwatch("comparing light words") as tick:
        for max_weight in range(1, G.ncols() + 1):
            ours, theirs = _words(G, max_weight), _words(other, max_weight)
            if ours.nrows() != theirs.nrows():
                return None
            if ours.rank() == G.nrows():
                break
            tick()
    (key, labels), (other_key, other_labels) = _canonical(ours), _canonical(theirs)
    return [labels.index(label) for label in other_labels] if key == other_key else None
