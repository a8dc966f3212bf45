"""The least weight of a code and the number of such words, as far as a limited effort can tell."""

from random import Random

from sage_gaut._kernels import short_codes
from sage_gaut._kernels.bits import Check, pack, weights
from sage_gaut._kernels.plans.field import MAX_ORDER
from sage_gaut._kernels.short_codes import Lightest
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.convert.symbols import dense_symbols, kernel_field
from sage_gaut.algebra.words import binary_words, is_binary, nonbinary_words

_MOST_WORDS = 100_000


def _lightest_of(word_weights: list[int], *, complete: bool) -> Lightest:
    least = min(word_weights)
    return Lightest(least, word_weights.count(least), complete)


def _of_long_binary_code(G: Matrix, floor: int, seconds: float, check: Check) -> Lightest:
    n = G.ncols()
    rows = pack(support(G))
    effort = int(min(seconds, 0.1) * short_codes.STEPS_A_SECOND)
    sample = binary_words.sampled(rows, n, limit=1000, rng=Random(0), effort=effort)
    seen = _lightest_of(weights(sample).tolist(), complete=False)
    ranks = binary_words.form_ranks(rows, n)
    if seen.weight < floor or binary_words.listing_seconds(n, ranks, 1, seen.weight) > seconds:
        return seen
    words = binary_words.lightest(rows, n, limit=_MOST_WORDS, max_weight=seen.weight, check=check)
    return _lightest_of(weights(words).tolist(), complete=len(words) < _MOST_WORDS)


def lightest_seen(G: Matrix, *, floor: int, seconds: float, check: Check) -> Lightest:
    """
    Search a code with these independent rows for about so long, or until a word is lighter than ``floor``.

    The time is estimated and not measured, so the result is the same on every machine.
    """
    field = G.base_ring()
    if G.ncols() <= short_codes.LONGEST and field.order() <= MAX_ORDER:
        rows = dense_symbols(G)
        seen = short_codes.lightest_words(
            kernel_field(field), rows, floor=floor, seconds=seconds, check=check
        )
    elif is_binary(G):
        return _of_long_binary_code(G, floor, seconds, check)
    else:
        seen = _lightest_of([int(row.hamming_weight()) for row in G.echelon_form().rows()], complete=False)
    if seen.complete or seen.weight < floor or is_binary(G):
        return seen
    # Over a large field it can be far quicker to go through the sets of positions.
    if nonbinary_words.listing_seconds(G, seen.weight) > seconds:
        return seen
    words = nonbinary_words.up_to(G, seen.weight, check, minimal_will_do=True)
    return _lightest_of([int(word.hamming_weight()) for word in words], complete=True)
