import hashlib
import pickle

import numpy as np
import pytest
import reference
from numpy.testing import assert_array_equal
from scipy import sparse

from sage_gaut._kernels import triangular
from sage_gaut._kernels.bits import null_space, pack, unpack
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._kernels.triangular import SparseGenerator, first_information_set, generator_for, pivot_columns


def random_sparse(seed):
    """Wide or tall, from nearly empty to nearly full, and now and then with repeated rows."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 140, 2)
    M = (rng.random((m, n)) < rng.choice([0.003, 0.02, 0.05, 0.5])).astype(np.uint8)
    return M[rng.integers(0, m, m)] if seed % 3 == 0 else M


def staircase(n):
    """Checks like those of DVB-S2, made by arithmetic so that they are the same under every NumPy."""
    m = n // 2
    i = [(j * j * (2 * t + 1) + 977 * j * t + 31 * t + j // 7) % 7919 % m for j in range(m) for t in range(3)]
    left = sparse.csr_matrix((np.ones(3 * m), (i, np.arange(3 * m) // 3)), (m, m)) > 0
    return sparse.hstack([left, sparse.eye(m) + sparse.eye(m, k=-1)], "csr").astype(np.uint8)


@pytest.fixture
def always_sparse(monkeypatch):
    monkeypatch.setattr(triangular, "_is_long_and_sparse", lambda M: True)


@pytest.mark.usefixtures("always_sparse")
def test_the_results_are_those_of_dense_elimination():
    for seed in range(60):
        M = random_sparse(seed)
        H, pivots = sparse.csr_matrix(M), list(reference.row_reduce(M)[1])
        assert pivot_columns(H).tolist() == pivots
        if len(pivots) < M.shape[1]:
            assert first_information_set(H).tolist() == list(reference.row_reduce(reference.generator(M))[1])
            assert_array_equal(np.concatenate(list(generator_for(H).blocks())), null_space(H))


@pytest.mark.parametrize("shape", [(520, 70), (530, 600)])
def test_large_matrices_are_reduced_like_small_ones(kernels, shape):
    rng = np.random.default_rng(0)
    M = (rng.random(shape) < 0.01).astype(np.uint8)
    M[:, 5::9] = M[:, 4::9][:, : M[:, 5::9].shape[1]]
    order, rows = rng.permutation(shape[1]).astype(np.int32), pack(M)
    expected, places = reference.row_reduce(M[:, order])
    assert_array_equal(kernels.row_reduce(rows, order), order[places])
    assert_array_equal(unpack(rows, shape[1])[: len(places), order], expected[: len(places)])
    assert not rows[len(places) :].any()


def test_a_long_code_sends_the_frames_of_its_dense_generator(kernels):
    H, sent = staircase(3000), np.ones(3000, np.uint8)
    plan, dense = pickle.loads(pickle.dumps(LinkPlan(generator_for(H), sent))), LinkPlan(null_space(H), sent)
    assert isinstance(plan.generator, SparseGenerator) and len(plan.generator.gap)
    assert (
        plan.fingerprint == dense.fingerprint == "b7f852a52b4ddd114cc07aa0b34b628a"
    )  # in checkpoints of the first release
    for first, count in ((0, 300), (77, 3)):
        frames = [link.compile(kernels).transmit(plan.noise(0, 2), first, count) for link in (plan, dense)]
        assert_array_equal(frames[0][0], frames[1][0])
        assert_array_equal(frames[0][1], frames[1][1])
        assert not (H @ frames[0][0].T % 2).any()
    assert (
        hashlib.sha256(frames[0][0].tobytes()).hexdigest()[:16] == "4c01397b6d972a5e"
    )  # as that release sent


def test_parts_that_do_not_fit_are_refused(kernels):
    good = generator_for(staircase(3000))
    for name, bad in (
        ("targets", good.targets + 3000),
        ("gap", good.gap[1:]),
        ("information", -good.information),
    ):
        with pytest.raises(ValueError, match=r"out of range|do not fit"):
            kernels.Encoder(SparseGenerator(**{**vars(good), name: bad}), 3000)
    with pytest.raises(ValueError, match="wrong length"):
        kernels.Encoder(good, 3000).encode(~np.zeros((1, 24), np.uint64))
