"""Light words of codes over fields of 3 to 256 elements, as NumPy arrays of integer representations."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._sage import FiniteField, Matrix
from sage_gaut.algebra.convert.symbols import sparse_symbols, to_symbols
from sage_gaut.algebra.linear.fields import from_integer
from sage_gaut.algebra.words.stages import stages

Symbols = NDArray[np.uint8]

LARGEST_FIELD = 256
_SYMBOLS_AT_ONCE = 1 << 21
_SECONDS_A_SYMBOL = 1e-8


class Arithmetic(NamedTuple):
    """The tables of a field."""

    sums: Symbols
    products: Symbols
    inverses: Symbols


@cache
def _arithmetic(field: FiniteField) -> Arithmetic:
    elements = [from_integer(field, number) for number in range(field.order())]
    sums = np.array([to_symbols([a + b for b in elements], field) for a in elements])
    products = np.array([to_symbols([a * b for b in elements], field) for a in elements])
    return Arithmetic(sums, products, (products == 1).argmax(axis=1).astype(np.uint8))


def _systematic_forms(G: Matrix) -> tuple[list[Symbols], list[int]]:
    """Systematic forms, and for each the number of its pivots that no earlier one has."""
    unused = np.ones(G.ncols(), bool)
    forms: list[Symbols] = []
    ranks: list[int] = []
    while True:
        order = np.argsort(~unused, kind="stable")
        reduced = G.matrix_from_columns(order.tolist()).echelon_form()
        pivots = order[list(reduced.pivots())]
        new_pivots = int(unused[pivots].sum())
        if not new_pivots:
            return forms, ranks
        forms.append(sparse_symbols(reduced).toarray()[:, order.argsort()])
        ranks.append(new_pivots)
        unused[pivots] = False


def _combinations(rows: Symbols, terms: int, arithmetic: Arithmetic) -> Iterator[tuple[Symbols, np.ndarray]]:
    """Yield in batches the combinations of ``terms`` rows whose first factor is 1, and their last rows."""
    k, n = rows.shape
    if terms == 1:
        yield rows, np.arange(k)
        return
    multiples = arithmetic.products[1:, rows].swapaxes(0, 1)  # by row, factor and position
    units = multiples.shape[1]
    pairs_at_once = max(1, _SYMBOLS_AT_ONCE // (n * units))
    for beginnings, last_rows in _combinations(rows[:-1], terms - 1, arithmetic):
        which, following = np.nonzero(last_rows[:, None] < np.arange(k))
        for start in range(0, len(which), pairs_at_once):
            batch = slice(start, start + pairs_at_once)
            words = arithmetic.sums[beginnings[which[batch], None], multiples[following[batch]]]
            yield words.reshape(-1, n), np.repeat(following[batch], units)


def listing_seconds(n: int, ranks: Sequence[int], q: int, max_weight: int) -> float:
    """About how long ``batches_up_to`` takes with forms of these ranks."""
    k = ranks[0]
    needed = takewhile(lambda stage: stage.bound <= max_weight, stages(k, ranks))
    words = sum(math.comb(k, stage.terms) * (q - 1) ** (stage.terms - 1) for stage in needed)
    return min(words, 10**200) * n * _SECONDS_A_SYMBOL


def batches_up_to(G: Matrix, max_weight: int) -> Iterator[Symbols]:
    """
    Yield, in batches, every non-zero word of at most ``max_weight`` that starts with 1.

    A word may come more than once. An empty batch comes often, so that the caller can show progress.
    """
    arithmetic = _arithmetic(G.base_ring())
    forms, ranks = _systematic_forms(G)
    for stage in stages(G.nrows(), ranks):
        if stage.bound > max_weight:
            return
        for words, _ in _combinations(forms[stage.form], stage.terms, arithmetic):
            light = words[np.count_nonzero(words, axis=1) <= max_weight]
            leading = light[np.arange(len(light)), (light != 0).argmax(axis=1)]
            yield arithmetic.products[arithmetic.inverses[leading][:, None], light]


def all_lines(G: Matrix) -> Iterator[Symbols]:
    """Yield, in batches, one multiple of every non-zero word. ``G`` has independent rows."""
    rows = sparse_symbols(G).toarray()
    for terms in range(1, len(rows) + 1):
        for words, _ in _combinations(rows, terms, _arithmetic(G.base_ring())):
            yield words
