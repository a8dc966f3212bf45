from functools import partial
from importlib import import_module

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose, assert_array_equal

from sage_gaut._kernels import AVAILABLE, native
from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.osd import NearMLPlan, OSDPlan


def plan(H):
    reduced = reference.row_reduce(H)[0]
    return NearMLPlan(pack(reduced.T), len(reduced))


def decode(H, llr, kernels=native):
    words = plan(H).compile(kernels).decode(llr)[0]
    assert reference.is_code_word(words, H).all()
    return words


def cost(words, llr):
    return np.where(words != (llr < 0), np.abs(llr.astype(float)), 0).sum(axis=1)


def dense(rows, n):
    return np.random.default_rng(n).integers(0, 2, (rows, n), np.uint8)


def reed_muller(dual_order, m):
    masks = [mask for mask in range(2**m) if mask.bit_count() <= dual_order]
    return np.array([[j & mask == mask for j in range(2**m)] for mask in masks], np.uint8)


def variants(llr):
    erased = np.where(np.random.default_rng(0).random(llr.shape) < 0.2, 0, llr)
    return [llr, np.sign(llr), np.rint(llr), erased]


@pytest.mark.parametrize("shape", [(1, 2), (3, 7), (8, 16), (16, 28), (2, 12)])
def test_with_few_checks_it_is_maximum_likelihood(kernels, shape):
    H = dense(*shape)
    for llr in variants(reference.transmit(H, -1, 400, seed=1)[1]):
        assert_allclose(cost(decode(H, llr, kernels), llr), cost(reference.maximum_likelihood(H, llr), llr))


@pytest.mark.parametrize("shape", [(28, 40), (62, 70), (90, 100), (133, 140)])
def test_at_low_rates_it_is_within_a_hair_of_brute_force(shape):
    H = dense(*shape)
    for llr in variants(reference.transmit(H, 0, 500, seed=2)[1]):
        excess = cost(decode(H, llr), llr) - cost(reference.maximum_likelihood(H, llr), llr)
        assert (excess > 1e-4).mean() <= 0.01


@pytest.mark.parametrize(
    ("H", "ebn0_db"),
    [(reed_muller(2, 6), 1), (reference.regular_checks(48, seed=1), 1), (dense(12, 300), 4)],
    ids=["RM(3,6)", "LDPC", "high rate"],
)
def test_it_seldom_misses_the_word_of_exhaustive_osd(H, ebn0_db):
    llr = reference.transmit(H, ebn0_db, 1000, seed=3)[1]
    exact = OSDPlan(pack(H.T), 1000).compiled.decode(llr)[0]
    assert (decode(H, llr) != exact).any(axis=1).sum() <= 3


def test_at_length_128_nearly_all_errors_are_those_of_ml():
    H = reed_muller(3, 7)
    sent, llr = reference.transmit(H, 1.5, 3000, seed=4)
    words = decode(H, llr)
    errors = (words != sent).any(axis=1).sum()
    assert errors > 100
    assert (cost(words, llr) > cost(sent, llr)).sum() <= 0.03 * errors


@pytest.mark.parametrize("flips", range(1, 7))
def test_it_corrects_errors_in_the_most_reliable_positions(kernels, flips):
    H, rng = dense(64, 128), np.random.default_rng(flips)
    llr = rng.uniform(1, 1.1, (5, 128))
    llr[:, rng.choice(128, flips, replace=False)] = -1.2
    assert not decode(H, llr, kernels).any()


def test_hard_decisions_are_corrected_beyond_the_reach_of_one_information_set():
    H, rng = dense(64, 128), np.random.default_rng(13)
    llr = np.array([rng.permutation([-1.0] * 11 + [1.0] * 117) for _ in range(40)])
    assert not decode(H, llr).any()


@pytest.mark.parametrize("scale", [100, 0.01, 2.0**60, 2.0**-60])
def test_the_scale_of_the_llrs_does_not_matter(scale):
    H = reed_muller(3, 7)
    llr = reference.transmit(H, 2, 300, seed=5)[1]
    assert_array_equal(decode(H, scale * llr), decode(H, llr))


@pytest.mark.parametrize("shape", [(20, 45), (64, 128), (88, 154), (130, 200), (30, 600)])
def test_the_words_depend_on_neither_the_build_nor_the_batch(shape):
    H = reference.random_checks(*shape, seed=6, degrees=(8, 30))
    llr = np.vstack([x for level in (1, 4) for x in variants(reference.transmit(H, level, 2, seed=7)[1])])
    words = decode(H, llr)
    for build in AVAILABLE:
        assert_array_equal(decode(H, llr[::-1], import_module(f"sage_gaut._kernels.{build}"))[::-1], words)
    engine = plan(H).compiled
    assert_array_equal([engine.decode(frame[None])[0][0] for frame in llr], words)


def test_the_extreme_codes(kernels):
    llr = np.array([[-1.0, 2, -3], [np.inf, -np.inf, 1]])
    assert decode(np.zeros((0, 3), np.uint8), llr, kernels).tolist() == [[1, 0, 1], [0, 1, 0]]
    assert not decode(np.eye(3, dtype=np.uint8), llr, kernels).any()
    assert decode(np.ones((1, 3), np.uint8), llr, kernels).tolist() == [[1, 0, 1], [0, 1, 1]]


def test_certain_bits_do_not_drown_the_others(kernels):
    H = dense(14, 26)
    sent, llr = reference.transmit(H, 0, 300, seed=8)
    known = np.random.default_rng(9).random(llr.shape) < 0.2
    certain, strong = (np.where(known, size * (1 - 2.0 * sent), llr) for size in (np.inf, 1000))
    assert_array_equal(decode(H, certain, kernels), reference.maximum_likelihood(H, strong))


@pytest.mark.parametrize("shape", [(64, 128), (300, 600), (580, 600), (20, 600)])
def test_hopeless_frames_end_in_a_code_word_after_bounded_work(kernels, shape):
    rng, n = np.random.default_rng(10), shape[1]
    signs = rng.choice([-1.0, 1.0], n)
    sizes = [0, 1, np.inf, 1e-44, rng.random(n), rng.random(n) < 0.05, 2.0 ** rng.integers(-140, 120, n)]
    llr = np.array([signs * size for size in sizes])
    for H in (dense(*shape), reference.random_checks(*shape, seed=11)):
        polls = []  # each stands for some hundredths of a second
        words = plan(H).compile(kernels).decode(llr, check=partial(polls.append, None))[0]
        assert reference.is_code_word(words, H).all()
        assert len(polls) <= len(llr)


def test_the_search_can_be_stopped(kernels):
    def stop():
        raise KeyboardInterrupt

    llr = np.random.default_rng(12).choice([-1.0, 1.0], (200, 256))
    with pytest.raises(KeyboardInterrupt):
        plan(dense(128, 256)).compile(kernels).decode(llr, check=stop)


@pytest.mark.parametrize(
    ("H", "rank", "message"),
    [([[1, 1, 0], [1, 1, 1]], 2, "systematic"), ([[1, 0, 1], [0, 1, 1]], 1, "rank"), ([[1, 1]], 3, "rank")],
)
def test_checks_in_another_form_are_refused(kernels, H, rank, message):
    with pytest.raises(ValueError, match=message):
        NearMLPlan(pack(np.array(H, np.uint8).T), rank).compile(kernels)
