from itertools import combinations

import numpy as np
import pytest
import reference
from numpy.testing import assert_array_equal
from scipy.sparse import csr_matrix

from sage_gaut._kernels.bits import null_space, pack, unpack, weights


@pytest.mark.parametrize("n", [5, 64, 100, 200])
def test_row_reduction_equals_numpy(kernels, n):
    rng = np.random.default_rng(n)
    M, order = rng.integers(0, 2, (12, n), np.uint8), rng.permutation(n).astype(np.int32)
    M[5] = M[0] ^ M[1]
    rows = pack(M)
    pivots = kernels.row_reduce(rows, order)
    expected, expected_pivots = reference.row_reduce(M, order)
    assert pivots.tolist() == expected_pivots
    assert_array_equal(unpack(rows, n)[: len(pivots)], expected)
    assert_array_equal(*(reference.row_reduce(G)[0] for G in (unpack(null_space(csr_matrix(M)), n),
                                                              reference.generator(M))))  # fmt: skip


@pytest.mark.parametrize("n", [20, 100, 200])
@pytest.mark.parametrize("terms", [1, 3, 12])
@pytest.mark.parametrize("limit", [1, 7, 1000])
def test_light_sums_are_the_lightest(kernels, n, terms, limit):
    M = np.random.default_rng(n).integers(0, 2, (12, n), np.uint8)
    sums = [tuple(M[list(rows)].sum(axis=0) % 2) for rows in combinations(range(12), terms)]
    found = kernels.light_sums(pack(M), terms, n // 2, limit)
    assert sorted(weights(found)) == sorted(sum(word) for word in sums if sum(word) <= n // 2)[:limit]
    assert set(map(tuple, unpack(found, n))) <= set(sums)


@pytest.mark.parametrize("n", [20, 200])
@pytest.mark.parametrize(("terms", "tabulated"), [(1, 1), (3, 1), (5, 4), (6, 2), (4, 4)])
@pytest.mark.parametrize("shares", [1, 3])
def test_matched_sums_are_those_with_cancelling_keys_and_light_sketches(kernels, n, terms, tabulated, shares):
    rng = np.random.default_rng(n + terms)
    M = rng.integers(0, 2, (14, n), np.uint8)
    keys = rng.integers(0, 2, 14, np.uint32)
    sketches = rng.integers(0, 2**32, (14, 3), np.uint32)
    expected = []
    for rows in map(list, combinations(range(14), terms)):
        word = M[rows].sum(axis=0) % 2
        sketch_weight = np.unpackbits(np.bitwise_xor.reduce(sketches[rows]).view(np.uint8)).sum()
        if keys[rows].sum() % 2 == 0 and sketch_weight <= 50 and word.sum() <= n // 2 + 2:
            expected.append(tuple(word))
    found = [
        kernels.matched_sums(pack(M), keys, sketches, 50, terms, tabulated, share, shares, n // 2 + 2, 10**4)
        for share in range(shares)
    ]
    assert expected and sorted(map(tuple, unpack(np.concatenate(found), n))) == sorted(expected)


@pytest.mark.parametrize(("k", "n"), [(0, 5), (1, 64), (12, 40), (12, 128), (9, 200)])
def test_counted_weights_equal_numpy(kernels, k, n):
    rng = np.random.default_rng(k)
    M, offset = rng.integers(0, 2, (k, n), np.uint8), rng.integers(0, 2, (1, n), np.uint8)
    messages = np.arange(2**k)[:, None] >> np.arange(k) & 1
    expected = np.bincount(((messages @ M + offset) % 2).sum(axis=1), minlength=n + 1)
    assert_array_equal(kernels.count_weights(pack(M), pack(offset)[0])[: n + 1], expected)


def test_digests_are_equal_for_sets_that_a_symmetry_exchanges(kernels):
    """The words are the shifts of two patterns, so only sets at the same distance are alike."""
    patterns = np.zeros((2, 13), np.uint8)
    patterns[0, [0, 1, 3]] = patterns[1, [0, 2, 7, 8]] = 1
    words = csr_matrix(np.concatenate([np.roll(patterns, shift, axis=1) for shift in range(13)]))
    sets = np.array(list(combinations(range(13), 2)), np.int32)
    digests, rigid = kernels.digest_avoiding_words(words, sets)
    distances = np.minimum(sets[:, 1] - sets[:, 0], 13 - sets[:, 1] + sets[:, 0])
    assert_array_equal(digests[:, None] == digests, distances[:, None] == distances)
    assert rigid.any()
    assert not kernels.digest_avoiding_words(words[:2], sets)[1].any()  # most positions are in neither word


def test_annealing_ends_where_no_swap_gains(kernels):
    rng = np.random.default_rng(0)
    layers = rng.integers(-20, 20, (2, 9, 9))
    layers += layers.swapaxes(1, 2)

    def objective(images):
        products = layers * layers[:, images][:, :, images]
        return np.triu(products).sum() - 300 * (images == np.arange(9)).sum()

    affinities = np.ascontiguousarray(layers.swapaxes(0, 1), np.int16)
    images = kernels.anneal(affinities, np.arange(9), 300, np.array([3000, 500, 0], np.int32), 2000, 1)
    assert sorted(images) == list(range(9))
    for pair in map(list, combinations(range(9), 2)):
        swapped = images.copy()
        swapped[pair] = images[pair[::-1]]
        assert objective(swapped) <= objective(images)
