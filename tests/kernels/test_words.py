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
