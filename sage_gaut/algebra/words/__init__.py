"""Minimum distance and light words over any finite field, from a generator matrix with independent rows."""

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from random import Random
from typing import Any

import numpy as np

from sage_gaut._kernels.bits import Bits, Check, Packed, echelon, pack, unpack, weights
from sage_gaut._sage import AbstractLinearCode, Matrix, matrix
from sage_gaut.algebra.convert.arrays import from_bits, support
from sage_gaut.algebra.linear.subspaces import row_indices
from sage_gaut.algebra.words import binary_words, nonbinary_words

MOST_LISTED = 22  # up to this dimension, the lightest words of a binary code are found exactly


def is_binary(M: Matrix | AbstractLinearCode) -> bool:
    return bool(M.base_ring().order() == 2)


class WordList:
    """Code words, lightest first. Binary ones stay in NumPy until some are chosen."""

    def __init__(self, words: Bits | Matrix) -> None:
        self._matrix: Matrix | None = None
        self.supports: Bits = words
        if isinstance(words, Matrix):
            self._matrix = words
            self.supports = support(words)
        self.weights = self.supports.sum(axis=1, dtype=np.int64)

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def _columns(self) -> Packed:
        return pack(self.supports.T)

    def matrix(self, indices: Sequence[int] | np.ndarray) -> Matrix:
        if self._matrix is None:
            return from_bits(self.supports[np.asarray(indices, int)])
        return self._matrix.matrix_from_rows([int(i) for i in indices])

    def independent(self, indices: Sequence[int] | np.ndarray) -> list[int]:
        """Those of the words, in the given order, that are independent of the ones before them."""
        if self._matrix is None:
            _, pivots = echelon(self._columns, indices)
            return pivots.tolist()
        return [int(indices[i]) for i in row_indices(self.matrix(indices))]


def minimum_distance(G: Matrix) -> int:
    if not is_binary(G):
        return nonbinary_words.minimum_distance(G)
    n = G.ncols()
    lightest = binary_words.lightest(pack(support(G)), n, limit=1, max_weight=n)
    return int(weights(lightest)[0])


def has_word_within(G: Matrix, max_weight: int, check: Check = None) -> bool:
    """Whether a non-zero word weighs at most ``max_weight``."""
    if G.nrows() == 0 or max_weight < 1:
        return False
    if not is_binary(G):
        return nonbinary_words.has_word_within(G, max_weight, check)
    packed = pack(support(G))
    found = binary_words.lightest(
        packed, G.ncols(), limit=1, max_weight=max_weight, any_will_do=True, check=check
    )
    return len(found) > 0


def words_up_to(G: Matrix, max_weight: int, limit: int) -> Matrix:
    """All non-zero words of at most ``max_weight``, one for each line, lightest first."""
    n = G.ncols()
    found: Any
    if is_binary(G):
        found = binary_words.lightest(
            pack(support(G)), n, limit=limit + 1, max_weight=max_weight, any_will_do=True
        )
    else:
        found = list(islice(nonbinary_words.up_to(G, max_weight), limit + 1))
    if len(found) > limit:
        raise ValueError(
            f"more than {limit} words weigh at most {max_weight}; lower max_weight or raise limit"
        )
    if is_binary(G):
        return from_bits(unpack(found, n))
    return matrix(G.base_ring(), len(found), n, nonbinary_words.ordered(found))


def _light_binary_words(G: Matrix, given: Matrix, count: int, rng: Random, effort: float) -> Bits:
    k, n = G.dimensions()
    given_rows = pack(support(given))
    basis = given_rows[:k]
    if k > MOST_LISTED:
        light = binary_words.sampled(basis, n, limit=count, rng=rng, effort=int(3e8 * effort))
    else:
        light = binary_words.lightest(basis, n, limit=count, max_weight=n)
        _, pivots = echelon(light, np.arange(n))
        if len(pivots) < k:
            light = np.concatenate([light, binary_words.lightest_basis(basis)])
    non_zero_rows = given_rows[given_rows.any(axis=1)]
    return unpack(binary_words.merge(len(light) + len(given_rows), light, non_zero_rows), n)


def _light_nonbinary_words(G: Matrix, given: Matrix, count: int, rng: Random, effort: float) -> Matrix:
    field = G.base_ring()
    rounds = max(2, int(40 * effort))
    found = nonbinary_words.ordered(nonbinary_words.light(G, rng, rounds))
    basis = [found[i] for i in row_indices(matrix(field, len(found), G.ncols(), found))]
    non_zero_rows = [row for row in given.rows() if row]
    words = nonbinary_words.ordered([*found[:count], *basis, *non_zero_rows])
    return matrix(field, len(words), G.ncols(), words)


def light_words(
    G: Matrix, count: int, rng: Random, *, also: Matrix | None = None, effort: float = 1
) -> WordList:
    """
    At least ``count`` light words, or all, which span the code and include the rows of ``G`` and ``also``.

    They are the very lightest where the code is small enough to list, and otherwise what an
    information-set search finds in about ``effort`` times a third of a second.
    """
    given = G
    if also is not None:
        given = G.stack(also)
    if is_binary(G):
        return WordList(_light_binary_words(G, given, count, rng, effort))
    return WordList(_light_nonbinary_words(G, given, count, rng, effort))
