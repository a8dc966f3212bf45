"""
Decoding matrices for the dense families.

``optimize_parity_check`` is free to get better, and these matrices must not change. So they have a search
of their own: exact, with counted effort, and with no tie left to a library.
"""

from random import Random

import numpy as np

from sage_gaut._kernels.bits import Bits, Packed, echelon, pack, unpack, weights

_POOL = 4000
_MOST_ROUNDS = 300
_EFFORT = 2 * 10**7  # limbs to add up
_KEPT_A_ROUND = 20


def shuffled(count: int, rng: Random) -> np.ndarray:
    """A random order, from the one method whose stream Python promises to keep."""
    return np.argsort([rng.random() for _ in range(count)], kind="stable")


def _by_weight(words: Packed) -> Packed:
    distinct = np.unique(words, axis=0)
    return distinct[np.argsort(weights(distinct), kind="stable")]


def light_orbits(checks: Bits, rng: Random) -> Bits:
    """Light words that span a cyclic code: sums of up to two rows of systematic forms, with their shifts."""
    n = checks.shape[1]
    basis, _ = echelon(pack(checks), np.arange(n))
    first, second = np.triu_indices(len(basis), 1)
    found = [basis]
    for _ in range(min(_MOST_ROUNDS, max(2, _EFFORT // (len(first) * basis.shape[1])))):
        rows, _ = echelon(basis, shuffled(n, rng))
        sums = np.concatenate([rows, rows[first] ^ rows[second]])
        found.append(sums[np.argsort(weights(sums), kind="stable")[:_KEPT_A_ROUND]])
    shifts = (np.arange(n)[:, None] + np.arange(n)) % n
    pool, span, pivots = list[Bits](), basis[:0], np.zeros(0, np.int32)
    for word in _by_weight(np.concatenate(found)):
        bits = unpack(word[None], n)[0]
        is_new = (np.bitwise_xor.reduce(span[bits[pivots] == 1]) != word).any()
        if is_new or len(pool) * n < _POOL:
            pool.append(bits[shifts])
        if is_new:
            span, pivots = echelon(np.concatenate([span, pack(pool[-1])]), np.arange(n))
    return np.concatenate(pool)


def choose_checks(pool: Bits, rng: Random) -> Bits:
    """A lightest basis among these words. Ties fall at random, which decodes better than few 4-cycles do."""
    words = unpack(np.unique(pack(pool), axis=0), pool.shape[1])
    words = words[shuffled(len(words), rng)]
    _, basis = echelon(pack(words.T), np.argsort(words.sum(axis=1), kind="stable"))
    return words[basis]
