"""Changing a matrix by dual code words, which leaves its action on the code as it is."""

from random import Random

import numpy as np

from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import support
from sage_gaut.algebra.linear import null_space, row_indices, rows_outside, stack, unit_rows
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
    while (kernel := null_space(T)).nrows():
        dependent = null_space(T.transpose())[0].nonzero_positions()[0]
        T[dependent] += next(h for h in checks if h * kernel[0])
    return T


def _coset_basis(row: Matrix, H: Matrix, rng: Random) -> Matrix:
    """
    Light words of the coset of ``row``, lightest first, and ``row`` itself.

    The determinant is linear in each row, so if any word of the coset keeps a matrix invertible, then so
    does one, no heavier, from a lightest basis of its span.
    """
    m, n = H.dimensions()
    tagged = row.stack(H).augment(unit_rows(row.new_matrix(1, m + 1)).matrix_from_columns([0]))
    words = light_words(tagged, max(512, 16 * m), rng, effort=0.1)
    basis = words.matrix(words.independent(words.supports[:, n].nonzero()[0])[:_MOST_CHOICES])
    return stack([*(basis[i : i + 1, :n] / basis[i, n] for i in range(basis.nrows())), row])


def _augment(words: Matrix, owner: np.ndarray, cost: np.ndarray, chosen: np.ndarray) -> None:
    """
    Give one more row a word, by the cheapest chain of exchanges (weighted matroid intersection).

    ``chosen[i]`` is the word of row i, or -1. The chain starts with a word outside the span of the
    chosen ones; each word pushes out that of its row, which lets in any word that depended on it.
    """
    rows = (chosen >= 0).nonzero()[0]
    basis = words.matrix_from_rows(chosen[rows].tolist())
    depends = support(words * ~basis.stack(rows_outside(basis, unit_rows(words)))).astype(bool)
    step = cost * (len(chosen) + 1) + 1.0  # of two equally cheap chains the shorter wins
    step[chosen[rows]] = np.inf
    distance = np.where(depends[:, len(rows) :].any(axis=1), step, np.inf)
    before = np.full(len(cost), -1)
    own_words = [(owner == row).nonzero()[0] for row in rows]
    improved = True
    while improved:
        improved = False
        for column, own in enumerate(own_words):
            pusher = own[distance[own].argmin()]
            offer = distance[pusher] - cost[chosen[rows[column]]] * (len(chosen) + 1) + step
            better = depends[:, column] & (offer < distance)
            distance[better], before[better] = offer[better], pusher
            improved |= bool(better.any())
    word = np.where(chosen[owner] < 0, distance, np.inf).argmin()
    while word >= 0:
        chosen[owner[word]], word = word, before[word]


def sparsify(T: Matrix, H: Matrix, rng: Random) -> Matrix:
    """The lightest invertible matrix, among the coset words found, that acts on the code as ``T`` does."""
    n = T.nrows()
    with progress_bar("sparsify", iterable=range(n), unit=" rows") as rows:
        cosets = [_coset_basis(T[i : i + 1], H, rng) for i in rows]
    words = stack(cosets)
    owner = np.repeat(np.arange(n), [coset.nrows() for coset in cosets])
    cost = support(words).sum(axis=1, dtype=np.int64)
    leaders = np.searchsorted(owner, np.arange(n))
    cost -= cost[leaders][owner]
    chosen = np.full(n, -1)
    free = row_indices(words.matrix_from_rows(leaders.tolist()))
    chosen[free] = leaders[free]
    for _ in range(n - len(free)):
        _augment(words, owner, cost, chosen)
    return words.matrix_from_rows(chosen.tolist())
