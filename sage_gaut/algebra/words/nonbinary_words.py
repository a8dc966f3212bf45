"""
Light words of codes over larger fields. A word stands for all its multiples.

There are three ways to list them, and the one that is estimated to be quickest is taken. One tries all words.
One goes through the small sets of positions, and asks whether the checks allow a word on each. The third
sums rows of systematic forms with the tables of a small field, in ``symbol_words``.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, islice, product
from math import comb
from random import Random

from sage_gaut._feedback import stopwatch, warn_if_days
from sage_gaut._kernels.bits import Check
from sage_gaut._sage import Matrix, Vector
from sage_gaut.algebra.convert.symbols import from_symbols
from sage_gaut.algebra.linear.fields import from_integer, to_integer
from sage_gaut.algebra.linear.subspaces import null_space, unit_rows
from sage_gaut.algebra.words import symbol_words
from sage_gaut.algebra.words.stages import usual_ranks

Tick = Callable[[], object]

# Rough seconds for one word and for one rank in Sage, to choose among methods.
_WORD = 1e-5
_RANK = 1e-4


def _count(G: Matrix) -> int:
    q = int(G.base_ring().order())
    return min((q ** G.nrows() - 1) // (q - 1), 10**200)


def _supports(n: int, max_weight: int) -> int:
    return min(sum(comb(n, w) for w in range(1, max_weight + 1)), 10**200)


def _all_words(G: Matrix) -> Iterator[Vector]:
    field = G.base_ring()
    rows = G.rows()
    for i, leading_row in enumerate(rows):
        later_rows = rows[i + 1 :]
        for digits in product(*(range(field.order()) for _ in later_rows)):
            word = leading_row
            for digit, row in zip(digits, later_rows, strict=True):
                if digit:
                    word = word + from_integer(field, digit) * row
            yield word


def _by_support(G: Matrix, max_weight: int, tick: Tick, minimal: bool) -> Iterator[Vector]:
    """The words in order of weight, from the dependent sets of columns of H. The field's size is no cost."""
    H = null_space(G)
    units = unit_rows(G)
    for weight in range(1, max_weight + 1):
        for places in combinations(range(G.ncols()), weight):
            tick()
            columns = H.matrix_from_columns(places)
            dimension = weight - columns.rank()
            if dimension == 0 or (minimal and dimension > 1):
                continue
            for word in _all_words(null_space(columns) * units.matrix_from_rows(places)):
                tick()
                if word.hamming_weight() == weight:
                    yield word


def _by_tables(G: Matrix, max_weight: int, tick: Tick) -> Iterator[Vector]:
    seen = set()
    for batch in symbol_words.batches_up_to(G, max_weight):
        tick()
        for symbols in batch:
            if symbols.tobytes() not in seen:
                seen.add(symbols.tobytes())
                yield from_symbols(symbols, G.base_ring())


def _by_trying_all(G: Matrix, max_weight: int, tick: Tick) -> Iterator[Vector]:
    for word in _all_words(G):
        tick()
        if word.hamming_weight() <= max_weight:
            yield word


def _seconds_by_method(G: Matrix, max_weight: int) -> dict[str, float]:
    """They depend on the sizes alone, so equivalent codes are listed by the same method."""
    k, n = map(int, G.dimensions())
    q = int(G.base_ring().order())
    seconds = {"support": _supports(n, max_weight) * _RANK, "all": _count(G) * _WORD}
    if q <= symbol_words.LARGEST_FIELD:
        seconds["tables"] = symbol_words.listing_seconds(n, usual_ranks(n, k), q, max_weight)
    return seconds


def listing_seconds(G: Matrix, max_weight: int) -> float:
    """About how long ``up_to`` takes."""
    return min(_seconds_by_method(G, max_weight).values())


def up_to(
    G: Matrix, max_weight: int, check: Check = None, *, minimal_will_do: bool = False
) -> Iterator[Vector]:
    """
    The non-zero words of at most ``max_weight``. ``G`` has independent rows.

    With ``minimal_will_do``, a word whose support holds that of another may be left out. Over a large field
    those are very many. A caller who gives a ``check`` shows its own progress.
    """
    seconds = _seconds_by_method(G, max_weight)
    method = min(seconds, key=seconds.__getitem__)
    if check is None:
        warn_if_days(seconds[method], "the search for light words", "the code is too large")
    with stopwatch(f"words up to weight {max_weight}") as tick:
        if method == "support":
            yield from _by_support(G, max_weight, check or tick, minimal_will_do)
        elif method == "tables":
            yield from _by_tables(G, max_weight, check or tick)
        else:
            yield from _by_trying_all(G, max_weight, check or tick)


def _lightest_row(G: Matrix) -> int:
    return min(int(row.hamming_weight()) for row in G.echelon_form().rows())


def has_word_within(G: Matrix, max_weight: int, check: Check = None) -> bool:
    return _lightest_row(G) <= max_weight or next(up_to(G, max_weight, check), None) is not None


def minimum_distance(G: Matrix) -> int:
    bound = _lightest_row(G)
    for weight in range(1, bound):
        if next(up_to(G, weight), None) is not None:
            return weight
    return bound


def ordered(words: Iterable[Vector], limit: int | None = None) -> list[Vector]:
    """The lightest of the words, each once and with a leading 1."""
    scaled = (word / word[word.nonzero_positions()[0]] for word in words)
    distinct = {(word.hamming_weight(), *map(to_integer, word)): word for word in scaled}
    return [distinct[key] for key in sorted(distinct)[:limit]]


def light(G: Matrix, rng: Random, rounds: int) -> list[Vector]:
    """Every word if there are few; otherwise the rows of random systematic forms, and some sums of two."""
    if _count(G) <= 5000:
        return list(_all_words(G))
    words = []
    order = list(range(G.ncols()))
    for _ in range(rounds):
        rng.shuffle(order)
        back = sorted(range(len(order)), key=order.__getitem__)
        rows = G.matrix_from_columns(order).echelon_form().matrix_from_columns(back).rows()
        words += rows
        for a, b in islice(combinations(rows, 2), 2 * len(rows)):
            shared = [j for j in a.nonzero_positions() if b[j]]
            if shared:
                j = rng.choice(shared)
                words.append(b[j] * a - a[j] * b)
    return words
