"""
Decoding matrices for the dense families.

``optimize_parity_check`` may get better in a later release, but these matrices must never change. So they
have a search of their own. It uses integers only, counts its effort in steps and not in time, and leaves no
tie for a library to break.
"""

from random import Random

import numpy as np

from sage_gaut._kernels.bits import Bits, Packed, echelon, pack, unpack, weights

_POOL_SIZE = 4000
_MOST_ROUNDS = 300
_EFFORT = 2 * 10**7  # 64-bit words to add up
_KEPT_IN_A_ROUND = 20


def shuffled(count: int, rng: Random) -> np.ndarray:
    """Return a random order. It uses the one method whose stream Python promises to keep."""
    return np.argsort([rng.random() for _ in range(count)], kind="stable")


def _lightest_first(words: Packed) -> Packed:
    return words[np.argsort(weights(words), kind="stable")]


def _light_words(basis: Packed, n: int, rng: Random) -> Packed:
    """Bring the basis into systematic form on random positions, and look at its rows and sums of two rows."""
    first, second = np.triu_indices(len(basis), 1)
    effort_of_a_round = len(first) * basis.shape[1]
    rounds = min(_MOST_ROUNDS, max(2, _EFFORT // effort_of_a_round))
    found = [basis]
    for _ in range(rounds):
        rows, _ = echelon(basis, shuffled(n, rng))
        words = np.concatenate([rows, rows[first] ^ rows[second]])
        found.append(_lightest_first(words)[:_KEPT_IN_A_ROUND].copy())  # a view would keep all in memory
    return _lightest_first(np.unique(np.concatenate(found), axis=0))


def light_orbits(checks: Bits, rng: Random) -> Bits:
    """Return light words that span the cyclic code which these rows span, each with all its cyclic shifts."""
    n = checks.shape[1]
    basis, _ = echelon(pack(checks), np.arange(n))
    all_shifts = (np.arange(n)[:, None] + np.arange(n)) % n
    orbits: list[Bits] = []
    span = basis[:0]  # of the orbits so far, in reduced echelon form
    pivots = np.zeros(0, np.int32)
    for word in _light_words(basis, n, rng):
        (bits,) = unpack(word[None], n)
        with_same_pivot_bits = np.bitwise_xor.reduce(span[bits[pivots] == 1])
        is_outside_span = (with_same_pivot_bits != word).any()
        if is_outside_span or len(orbits) * n < _POOL_SIZE:
            orbits.append(bits[all_shifts])
        if is_outside_span:
            span, pivots = echelon(np.concatenate([span, pack(orbits[-1])]), np.arange(n))
    return np.concatenate(orbits)


def choose_checks(pool: Bits, rng: Random) -> Bits:
    """Return a lightest basis among these words. Random ties decode better than few 4-cycles do."""
    words = unpack(np.unique(pack(pool), axis=0), pool.shape[1])
    words = words[shuffled(len(words), rng)]
    lightest_first = np.argsort(words.sum(axis=1), kind="stable")
    # With the words as columns, the pivots are the first words that are independent.
    _, basis = echelon(pack(words.T), lightest_first)
    return words[basis]
