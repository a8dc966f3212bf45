from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from sc_reference import polar_matrix, sc_decode
from scipy import sparse

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import null_space, pack, unpack
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan
from sage_gaut._kernels.plans.sc import SCPlan
from sage_gaut._kernels.polar import FrozenBits


def checks_of(generator):
    return sparse.csr_matrix(unpack(null_space(generator), generator.shape[1]))


def plan_of(generator, order, **options):
    order = np.array(order, np.int32)
    return SCPlan(FrozenBits.of_code(checks_of(generator), order), order, **options)


def reed_muller(size, least_ones):
    return polar_matrix(size)[[i for i in range(size) if i.bit_count() >= least_ones]]


def precoded(size, least_ones, rng, share):
    """A Reed-Muller code in which a share of the frozen bits are sums of earlier bits."""
    free = np.array([i.bit_count() >= least_ones for i in range(size)])
    dynamic = ~free & (rng.random(size) < share)
    rows = np.eye(size, dtype=int) + np.triu(rng.integers(0, 2, (size, size)), 1) * dynamic
    return (rows[free] @ polar_matrix(size) % 2).astype(np.uint8)


def code_and_order(name):
    rng = np.random.default_rng(0)
    if name == "static":
        return reed_muller(64, 3), np.arange(64)
    if name == "dynamic":
        return precoded(128, 4, rng, 1), np.arange(128)
    if name == "high rate":
        return precoded(128, 2, rng, 0.5), np.arange(128)
    order = np.concatenate([rng.permutation(64)[:37], [5, 5, 9]])  # with known zeros and copies
    return rng.integers(0, 2, (12, 64), np.uint8)[:, order], order


def received(generator, kind, count, rng):
    sent = rng.integers(0, 2, (count, len(generator))) @ generator % 2
    signs = 1.0 - 2 * sent
    noisy = 2.5 * (signs + 0.9 * rng.standard_normal(sent.shape))
    if kind == "integers":  # full of zeros, of -0 and of ties
        return np.round(noisy / 1.5).astype(np.float32)
    if kind == "erasures":
        return np.where(rng.random(sent.shape) < 0.35, 0, signs * np.inf).astype(np.float32)
    if kind == "mixed":
        noisy = np.where(rng.random(sent.shape) < 0.05, signs * np.inf, noisy)
        noisy[rng.random(sent.shape) < 0.03] = 0
    return noisy.astype(np.float32)


_EXPECTED = {}


@pytest.mark.parametrize("list_size", [1, 2, 3, 6, 8, 13, 20, 32, 50])
@pytest.mark.parametrize("name", ["static", "dynamic", "high rate", "scattered"])
def test_min_sum_equals_the_plain_decoder(kernels, name, list_size):
    generator, order = code_and_order(name)
    rng = np.random.default_rng(list_size)
    # Beside the infinite LLRs of known zeros, float32 and float64 round ties in different ways.
    kinds = ["noise", "erasures"] if name == "scattered" else ["noise", "integers", "erasures", "mixed"]
    llr = np.concatenate([received(generator, kind, 3, rng) for kind in kinds])
    if (name, list_size) not in _EXPECTED:
        _EXPECTED[name, list_size] = sc_decode(generator, order, llr, list_size)
    words, converged, *_ = plan_of(generator, order, list_size=list_size).compile(kernels).decode(llr)
    assert (words == _EXPECTED[name, list_size]).all()
    assert converged.all()


@pytest.mark.parametrize("list_size", [1, 4, 20])
def test_the_exact_rule_equals_the_plain_decoder(kernels, list_size):
    rng = np.random.default_rng(1)
    generator = precoded(32, 3, rng, 0.5)
    llr = np.concatenate([received(generator, kind, 10, rng) for kind in ("noise", "mixed")])
    plan = plan_of(generator, range(32), list_size=list_size, exact=True)
    assert (
        plan.compile(kernels).decode(llr)[0] == sc_decode(generator, range(32), llr, list_size, True)
    ).all()


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(("n", "k"), [(1, 1), (2, 1), (3, 2), (7, 4), (13, 6), (33, 5), (70, 8), (20, 10)])
def test_a_full_list_is_maximum_likelihood(kernels, n, k, exact):
    rng = np.random.default_rng(n)
    generator = np.hstack([np.eye(k, dtype=np.uint8), rng.integers(0, 2, (k, n - k), np.uint8)])
    all_words = np.array(list(product([0, 1], repeat=k))) @ generator % 2
    llr = (2 * rng.standard_normal((19, n))).astype(np.float32)
    plan = plan_of(generator, rng.permutation(n + 3)[:n] if n > 2 else range(n), list_size=2**k, exact=exact)
    assert (plan.compile(kernels).decode(llr)[0] == all_words[(llr @ all_words.T).argmin(axis=1)]).all()


@pytest.mark.parametrize(("list_size", "exact"), [(1, False), (1, True), (4, False), (6, True), (24, False)])
def test_a_word_depends_on_neither_the_build_nor_the_other_frames(kernels, list_size, exact):
    rng = np.random.default_rng(2)
    generator = precoded(256, 4, rng, 0.3)
    kinds = ("noise", "integers", "erasures", "mixed")
    llr = rng.permutation(np.concatenate([received(generator, kind, 25, rng) for kind in kinds]))
    llr[::9] *= rng.choice([-1, 1], llr[::9].shape)  # infinite LLRs that contradict each other
    plan = plan_of(generator, range(256), list_size=list_size, exact=exact)
    words = plan.compile(kernels).decode(llr)[0]
    assert not (checks_of(generator) @ words.T % 2).any()
    alone = plan.compile(native)
    assert (words == [alone.decode_frame(frame)[0] for frame in llr]).all()


def test_an_adaptive_list_runs_where_the_closing_checks_fail(kernels):
    rng = np.random.default_rng(3)
    outer = reed_muller(64, 3)
    generator = (np.hstack([np.eye(37, dtype=int), rng.integers(0, 2, (37, 5))]) @ outer % 2).astype(np.uint8)
    llr = received(generator, "noise", 300, rng)
    plain = plan_of(outer, range(64)).compile(kernels).decode(llr)[0]
    passes = ~(checks_of(generator) @ plain.T % 2).any(axis=0)
    listed = plan_of(generator, range(64), list_size=4)
    words, _, iterations, *_ = replace(listed, adaptive=True).compile(kernels).decode(llr)
    assert 10 < passes.sum() < 290
    assert (iterations == np.where(passes, 1, 2)).all()
    assert (words == np.where(passes[:, None], plain, listed.compile(kernels).decode(llr)[0])).all()


@pytest.mark.parametrize("list_size", [1, 4])
@pytest.mark.parametrize("skip_paths", [False, True])
def test_an_ensemble_takes_the_best_word_of_its_permuted_paths(kernels, list_size, skip_paths):
    rng = np.random.default_rng(4)
    generator = reed_muller(64, 3)
    component = plan_of(generator, range(64), list_size=list_size)
    bits = np.arange(64)[:, None] >> np.arange(6) & 1
    permutations = [bits[:, rng.permutation(6)] @ (1 << np.arange(6)) ^ shift for shift in range(5)]
    llr = received(generator, "noise", 1200, rng)
    llr[::3] += 3 * (1 - 2.0 * component.compile(kernels).decode(llr[::3])[0])  # so that proofs succeed
    candidates = np.zeros((5, *llr.shape), np.uint8)
    for words, images in zip(candidates, permutations, strict=True):
        words[:, images] = component.compile(kernels).decode(llr[:, images])[0]
    winners = (candidates * llr.astype(float)).sum(axis=2).argmin(axis=0)

    matrices = [sparse.identity(64, np.uint8, format="csr")[images] for images in permutations]
    paths = tuple(PathPlan(component, PathMaps(T, pack(T))) for T in matrices)
    plan = EnsemblePlan(checks_of(generator), paths, skip_paths=skip_paths)
    words, _, _, path, _ = plan.compile(kernels).decode(llr)
    assert (path == winners).all() and len(set(winners)) == 5
    assert (words == candidates[winners, np.arange(len(llr))]).all()


def test_bad_input_is_refused(kernels):
    plan = plan_of(reed_muller(32, 3), range(32))
    for place in (0, 31):
        llr = np.ones((20, 32), np.float32)
        llr[17, place] = np.nan
        with pytest.raises(ValueError, match="NaN"):
            plan.compile(kernels).decode(llr)
    for wrong in (
        {"order": np.array([32])},
        {"order": np.array([-1])},
        {"list_size": 0},
        {"list_size": 1025},
    ):
        with pytest.raises(ValueError, match="out of range"):
            replace(plan, **wrong).compile(kernels)
    with pytest.raises(ValueError, match="power of two"):
        kernels.PolarTree(np.zeros(3, np.uint8), np.zeros((3, 1), np.uint64))
    with pytest.raises(ValueError, match="wrong shape"):
        kernels.PolarTree(np.full(128, 2, np.uint8), np.zeros((128, 1), np.uint64))
