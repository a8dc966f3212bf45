"""
Changing a matrix by dual code words, which leaves its action on the code as it is.

Each row of an automorphism may be replaced by any word of its coset of the dual code, as long as the matrix
stays invertible. To make it sparse, every row gets a list of light words of its coset. Choosing one word from
each list, all independent and with the least total weight, is a weighted matroid intersection. It starts from
the lightest words that are independent, and gives one more row a word at a time. A singular
endomorphism need not become invertible, so each of its rows simply takes its lightest word.
"""

from random import Random

import numpy as np

from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.linear.subspaces import null_space, row_indices, rows_outside, stack, unit_rows
from sage_gaut.algebra.words import light_words

_MOST_CHOICES = 48  # for one row


def make_invertible(T: Matrix, H: Matrix) -> Matrix:
    """
    Add rows of ``H`` to rows of ``T``, a bijection of the code, until it is invertible.

    If ``T x = 0``, then x is no code word and some check h has ``h x != 0``. Adding h to a row that
    depends on the others raises the rank.
    """
    checks = sorted(H.rows(), key=lambda h: h.hamming_weight())
    T = T.__copy__()
    while True:
        kernel = null_space(T)
        if kernel.nrows() == 0:
            return T
        relation = null_space(T.transpose())[0]
        dependent_row = relation.nonzero_positions()[0]
        T[dependent_row] += next(h for h in checks if h * kernel[0])


def _coset_basis(row: Matrix, H: Matrix, rng: Random) -> Matrix:
    """
    Light words of the coset of ``row``, lightest first, and ``row`` itself.

    The determinant is linear in each row, so if any word of the coset keeps a matrix invertible, then so
    does one, no heavier, from a lightest basis of its span.
    """
    m, n = H.dimensions()
    # A further column, the tag, says which multiple of the row a word holds.
    tags = row.new_matrix(m + 1, 1)
    tags[0, 0] = 1
    words = light_words(row.stack(H).augment(tags), max(512, 16 * m), rng, effort=0.1)
    tagged = np.flatnonzero(words.supports[:, n])
    basis = words.matrix(words.independent(tagged)[:_MOST_CHOICES])
    coset_words = [basis[i : i + 1, :n] / basis[i, n] for i in range(basis.nrows())]
    return stack([*coset_words, row])


def _serve_one_more_row(words: Matrix, row_of_word: np.ndarray, cost: np.ndarray, chosen: np.ndarray) -> None:
    """
    Give one more row a word, by the cheapest chain of exchanges, which is found as by Bellman and Ford.

    ``chosen[i]`` is the word of row i, or -1. The chain starts with a word outside the span of the chosen
    ones. That word replaces the chosen word of its row. This lets in any word that depended on the replaced
    one, and so on, until a word belongs to a row that had none.
    """
    served_rows = np.flatnonzero(chosen >= 0)
    basis = words.matrix_from_rows(chosen[served_rows].tolist())
    full_basis = basis.stack(rows_outside(basis, unit_rows(words)))
    depends_on = support(words * ~full_basis).astype(bool)
    is_outside_span = depends_on[:, len(served_rows) :].any(axis=1)

    # Costs are scaled, and each word adds 1, so that of two equally cheap chains the shorter wins.
    scaled_cost = cost * (len(chosen) + 1)
    cost_to_enter = scaled_cost + 1.0
    cost_to_enter[chosen[served_rows]] = np.inf
    distance = np.where(is_outside_span, cost_to_enter, np.inf)
    previous_word = np.full(len(cost), -1)
    words_of_rows = [np.flatnonzero(row_of_word == row) for row in served_rows]
    improved = True
    while improved:
        improved = False
        for i, words_of_row in enumerate(words_of_rows):
            replacement = words_of_row[distance[words_of_row].argmin()]
            replaced = chosen[served_rows[i]]
            new_distance = distance[replacement] - scaled_cost[replaced] + cost_to_enter
            better = depends_on[:, i] & (new_distance < distance)
            distance[better] = new_distance[better]
            previous_word[better] = replacement
            improved |= bool(better.any())

    word = np.where(chosen[row_of_word] < 0, distance, np.inf).argmin()
    while word >= 0:
        chosen[row_of_word[word]] = word
        word = previous_word[word]


def sparsify(T: Matrix, H: Matrix, rng: Random) -> Matrix:
    """The lightest matrix found that acts on the code as ``T`` does, and is invertible if ``T`` is."""
    n = T.nrows()
    with progress_bar("sparsify", iterable=range(n), unit=" rows") as rows:
        cosets = [_coset_basis(T[i : i + 1], H, rng) for i in rows]
    words = stack(cosets)
    row_of_word = np.repeat(np.arange(n), [coset.nrows() for coset in cosets])
    word_weights = support(words).sum(axis=1, dtype=np.int64)
    lightest_of_row = np.searchsorted(row_of_word, np.arange(n))
    if T.rank() < n:
        return words.matrix_from_rows(lightest_of_row.tolist())
    cost = word_weights - word_weights[lightest_of_row][row_of_word]
    chosen = np.full(n, -1)
    independent = row_indices(words.matrix_from_rows(lightest_of_row.tolist()))
    chosen[independent] = lightest_of_row[independent]
    for _ in range(n - len(independent)):
        _serve_one_more_row(words, row_of_word, cost, chosen)
    return words.matrix_from_rows(chosen.tolist())
