import numpy as np
import pytest
import reference
from numpy.testing import assert_array_equal

from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.osd import OSDPlan


def decode(kernels, H, llr, order, prune=True):
    return OSDPlan(pack(H.T), order, prune).compile(kernels).decode(llr)[0]


@pytest.mark.parametrize("shape", [(1, 2), (3, 7), (8, 16), (14, 24), (62, 70)])
def test_full_order_is_maximum_likelihood(kernels, shape):
    H = np.random.default_rng(1).integers(0, 2, shape, np.uint8)
    _, llr = reference.transmit(H, -1, 400, seed=2)
    assert_array_equal(decode(kernels, H, llr, order=1000), reference.maximum_likelihood(H, llr))


@pytest.mark.parametrize(("shape", "order"), [((18, 40), 0), ((18, 40), 1), ((18, 40), 3), ((70, 110), 2),
                                              ((480, 530), 1)])  # fmt: skip
@pytest.mark.parametrize("prune", [True, False])
def test_each_order_equals_numpy(kernels, shape, order, prune):
    H = reference.random_checks(*shape, seed=3, degrees=(5, 15))
    _, llr = reference.transmit(H, 0, 60, seed=4)
    assert_array_equal(decode(kernels, H, llr, order, prune), reference.osd(H, llr, order))


@pytest.mark.parametrize("ebn0_db", [0, 3, 6])
def test_pruning_changes_nothing_even_with_ties(kernels, ebn0_db):
    H = np.random.default_rng(5).integers(0, 2, (12, 30), np.uint8)
    _, llr = reference.transmit(H, ebn0_db, 3000, seed=6)
    for values in (llr, np.rint(llr), np.sign(llr)):
        assert_array_equal(decode(kernels, H, values, 2), decode(kernels, H, values, 2, prune=False))


def test_the_extreme_codes_and_infinite_llrs(kernels):
    llr = np.array([[-1.0, 2, -3], [np.inf, -np.inf, 1]])
    assert decode(kernels, np.zeros((0, 3), np.uint8), llr, 2).tolist() == [[1, 0, 1], [0, 1, 0]]
    assert not decode(kernels, np.eye(3, dtype=np.uint8), llr, 2).any()
    assert decode(kernels, np.ones((1, 3), np.uint8), llr, 2).tolist() == [[1, 0, 1], [0, 1, 1]]
