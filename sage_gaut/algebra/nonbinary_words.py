"""Light words of codes over larger fields, through Sage. A word stands for all its multiples."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice, product
from math import comb
from random import Random
from typing import Any

from sage_gaut._feedback import progress_bar, warn_if_days
from sage_gaut._kernels.bits import Check
from sage_gaut._sage import LinearCode, Matrix
from sage_gaut.algebra.fields import from_integer, to_integer
from sage_gaut.algebra.linear import null_space, unit_rows

# Rough seconds for one word in GAP, one word in Python and one rank, to choose among methods.
_GAP_WORD, _WORD, _RANK = 1e-7, 1e-5, 1e-4


def _count(G: Matrix) -> int:
    q = int(G.base_ring().order())
    return min((q ** G.nrows() - 1) // (q - 1), 10**200)


def _supports(n: int, max_weight: int) -> int:
    return min(sum(comb(n, w) for w in range(1, max_weight + 1)), 10**200)


def _all_words(G: Matrix) -> Iterator[Any]:
    field, rows = G.base_ring(), G.rows()
    for i, leading in enumerate(rows):
        rest = rows[i + 1 :]
        for digits in product(*(range(field.order()) for _ in rest)):
            yield sum(
                (from_integer(field, d) * row for d, row in zip(digits, rest, strict=True) if d), leading
            )


def _watched(items: Iterable[Any], total: int, seconds_each: float, check: Check) -> Iterator[Any]:
    if check is None:
        warn_if_days(total * seconds_each, "the search for light words", "the code is too large")
    with progress_bar("light words", iterable=items, total=total, show=total > 1000) as bar:
        for item in bar:
            if check:
                check()
            yield item


def _by_support(G: Matrix, max_weight: int, check: Check) -> Iterator[Any]:
    """The words in order of weight, from the dependent sets of columns of H. The field's size is no cost."""
    H, units, n = null_space(G), unit_rows(G), G.ncols()
    for weight in range(1, max_weight + 1):
        for places in _watched(combinations(range(n), weight), comb(n, weight), _RANK, check):
            columns = H.matrix_from_columns(places)
            if columns.rank() < weight:
                inside = null_space(columns) * units.matrix_from_rows(places)
                yield from (word for word in _all_words(inside) if word.hamming_weight() == weight)


def up_to(G: Matrix, max_weight: int, check: Check = None) -> Iterator[Any]:
    """The non-zero words of at most ``max_weight``. ``G`` has independent rows."""
    if _supports(G.ncols(), max_weight) * _RANK < _count(G) * _WORD:
        return _by_support(G, max_weight, check)
    words = _watched(_all_words(G), _count(G), _WORD, check)
    return (word for word in words if word.hamming_weight() <= max_weight)


def _lightest_row(G: Matrix) -> int:
    return min(int(row.hamming_weight()) for row in G.echelon_form().rows())


def has_word_within(G: Matrix, max_weight: int, check: Check = None) -> bool:
    return _lightest_row(G) <= max_weight or next(up_to(G, max_weight, check), None) is not None


def minimum_distance(G: Matrix) -> int:
    bound = _lightest_row(G)
    by_support = _supports(G.ncols(), bound - 1) * _RANK
    if by_support < max(_count(G) * _GAP_WORD, 0.1):
        return next((word.hamming_weight() for word in _by_support(G, bound - 1, None)), bound)
    if G.base_ring().order() > 256 or (G.base_ring().degree() > 1 and not G.base_ring().is_conway()):
        return min((word.hamming_weight() for word in up_to(G, bound - 1)), default=bound)
    warn_if_days(_count(G) * _GAP_WORD, "the minimum distance", "the code is too large")
    return int(LinearCode(G).minimum_distance())


def ordered(words: Iterable[Any], limit: int | None = None) -> list[Any]:
    """The lightest of the words, each once and with a leading 1."""
    scaled = (word / word[word.nonzero_positions()[0]] for word in words)
    distinct = {(word.hamming_weight(), *map(to_integer, word)): word for word in scaled}
    return [distinct[key] for key in sorted(distinct)[:limit]]


def light(G: Matrix, rng: Random, rounds: int) -> list[Any]:
    """Every word if there are few; otherwise the rows of random systematic forms, and some sums of two."""
    if _count(G) <= 5000:
        return list(_all_words(G))
    words, order = [], list(range(G.ncols()))
    for _ in range(rounds):
        rng.shuffle(order)
        back = sorted(range(len(order)), key=order.__getitem__)
        rows = G.matrix_from_columns(order).echelon_form().matrix_from_columns(back).rows()
        words += rows
        for a, b in islice(combinations(rows, 2), 2 * len(rows)):
            if shared := [j for j in a.nonzero_positions() if b[j]]:
                j = rng.choice(shared)
                words.append(b[j] * a - a[j] * b)
    return words
