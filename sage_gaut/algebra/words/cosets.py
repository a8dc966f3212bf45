"""The lightest words of a code's cosets: the code word nearest to a given word, and the covering radius."""

from typing import Any

import numpy as np

from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.bits import pack, unpack
from sage_gaut._sage import Matrix, Vector, vector
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.linear.fields import from_integer, to_integer
from sage_gaut.algebra.words import binary_words, is_binary, nonbinary_words

_MOST_LIGHTER_WORDS = 10**6
_MOST_SYNDROMES = 1 << 28
_MOST_STEPS = 10**11  # in the search for the covering radius; some minutes


def _lightest_tagged(tagged: Matrix, weight: int) -> Vector | None:
    """A word of at most this weight whose last entry is 1."""
    if not is_binary(tagged):
        words = nonbinary_words.up_to(tagged, weight)
        return next((word / word[-1] for word in words if word[-1]), None)
    n = tagged.ncols()
    found = binary_words.lightest(pack(support(tagged)), n, limit=_MOST_LIGHTER_WORDS, max_weight=weight)
    with_tag = found[found[:, (n - 1) // 64] >> np.uint64((n - 1) % 64) == 1]
    if len(with_tag):
        return vector(tagged.base_ring(), unpack(with_tag[:1], n)[0].tolist())
    if len(found) == _MOST_LIGHTER_WORDS:
        raise ValueError("the word is too far from the code to find the nearest code word; try OSDDecoder")
    return None


def coset_leader(G: Matrix, word: Vector) -> Vector:
    """
    A lightest word that differs from ``word`` by a code word. ``G`` has independent rows.

    The word joins the code's basis, with a 1 in a further position. The light words of that larger code which
    have the 1 are the light words of the coset.
    """
    basis = G.stack(word)
    tags = basis.new_matrix(basis.nrows(), 1, [0] * G.nrows() + [1])
    tagged = basis.augment(tags)
    for weight in range(1, word.hamming_weight() + 1):
        if (leader := _lightest_tagged(tagged, weight)) is not None:
            return leader[:-1]
    return word


def _shifted_numbers(shift: list[int], p: int) -> np.ndarray:
    """For each number with these many digits in base p, the number whose digits are ``shift`` further on."""
    numbers = np.zeros(1, np.intp)
    for digit in shift:
        numbers = (numbers[:, None] * p + (np.arange(p) + digit) % p).ravel()
    return numbers


def _digits(syndrome: Any, p: int, degree: int) -> list[int]:
    return [to_integer(entry) // p**place % p for entry in syndrome for place in range(degree)]


def covering_radius(H: Matrix) -> int:
    """
    The largest weight of a coset leader. ``H`` has independent rows.

    A table holds the least weight that gives each syndrome, and takes one more column of ``H`` at a time.
    """
    field = H.base_ring()
    p, degree, q = int(field.characteristic()), int(field.degree()), int(field.order())
    checks, n = map(int, H.dimensions())
    if checks in (0, 1, n):
        return checks
    if q**checks > _MOST_SYNDROMES or n * (q - 1) * q**checks > _MOST_STEPS:
        raise ValueError(
            f"the code is too large for its covering radius, which needs a table of {q}^{checks} syndromes"
        )
    high_digits = checks * degree // 2
    # The table has two indices, so that no list of indices is as long as the table itself.
    least_weights = np.full((p**high_digits, p ** (checks * degree - high_digits)), checks, np.uint8)
    least_weights[0, 0] = 0
    with progress_bar("covering radius", iterable=H.columns(), unit=" columns") as columns:
        for column in columns:
            with_column = least_weights + 1
            for factor in range(1, q):
                shift = _digits(from_integer(field, factor) * column, p, degree)
                shifted = with_column.take(_shifted_numbers(shift[:high_digits], p), axis=0)
                shifted = shifted.take(_shifted_numbers(shift[high_digits:], p), axis=1)
                np.minimum(least_weights, shifted, out=least_weights)
    return int(least_weights.max())
