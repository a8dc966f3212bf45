"""Series, lists, posteriors and syndromes against plain NumPy, frame by frame and in every build."""

import numpy as np
import pytest
import reference
import series_reference as plain
from numpy.testing import assert_allclose, assert_array_equal
from sc_reference import sc_lists
from scipy.sparse import csr_matrix

from sage_gaut._kernels import narrowest
from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.fallback import FallbackPlan
from sage_gaut._kernels.plans.field import GF2
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._kernels.plans.function import FunctionPlan
from sage_gaut._kernels.plans.osd import NearMLPlan, OSDPlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan, Preimages
from sage_gaut._kernels.plans.sc import SCPlan
from sage_gaut._kernels.polar import FrozenBits
from sage_gaut._kernels.syndromes import SyndromeSolver

H = reference.regular_checks(24, seed=0)
CHECKS = csr_matrix(H)
WORDS = reference.all_words(reference.generator(H))
LLR = reference.transmit(H, 0.5, 90, seed=1)[1]


def bp(checks=CHECKS, **options):
    return BPPlan(checks, BPOptions(**options))


def osd(order, H=H, prune=True):
    return OSDPlan(pack(H.T), order, prune)


def near_ml(H):
    reduced, _ = reference.row_reduce(H)
    return NearMLPlan(pack(reduced.T), len(reduced))


def assert_finds(kernels, plan, llr, lists, size=5):
    """Compare the words, the lists and the posteriors with the ranked words of each frame."""
    engine = plan.compile(kernels)
    found, counts = kernels_over(GF2, kernels).decode_list(engine, llr, size)
    words, converged, *_ = engine.decode(llr)
    same_words, _, _, _, posterior = engine.decode(llr, True)
    assert_array_equal(same_words, words)
    assert counts.tolist() == [min(size, len(expected)) for expected in lists]
    assert_array_equal(converged, counts > 0)
    for i, expected in enumerate(lists):
        assert_array_equal(found[i, : counts[i]], expected[:size])
        assert not found[i, counts[i] :].any()
        assert not converged[i] or (words[i] == expected[0]).all()
        assert_allclose(posterior[i], plain.max_log(expected, llr[i]), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("soft", ["sum", "last"])
@pytest.mark.parametrize(
    ("n", "order", "options"),
    [
        (24, 3, {}),
        (24, 0, {"schedule": "layered"}),
        (40, 2, {"schedule": "layered", "scale": 0.5}),
        (40, 1, {"precision": "int16", "early_stop": False}),
        (140, 1, {}),
        (270, 0, {}),
    ],
)
def test_bp_then_osd(kernels, n, order, options, soft):
    H = reference.regular_checks(n, seed=2)
    llr = reference.transmit(H, 1, 40 if n < 100 else 12, seed=3)[1]
    words, converged, iterations, _ = reference.bp(H, llr, 4, **options)
    lists = plain.then_osd(H, llr, [words], [plain.soft_output(H, llr, soft, 4, **options)], order)
    assert converged.sum() < 0.8 * len(llr)
    for prune in (True, False):
        plan = FallbackPlan(
            csr_matrix(H), bp(csr_matrix(H), iterations=4, **options), osd(order, H, prune), soft
        )
        assert_finds(kernels, plan, llr, lists)
    engine = plan.compile(kernels)
    assert_array_equal(engine.decode(llr)[2:4], [iterations, ~converged])
    lone = converged.argmin()
    assert_array_equal(engine.decode_frame(llr[lone])[0], lists[lone][0])


def test_after_an_ensemble_osd_runs_on_each_path(kernels):
    (T,) = reference.transvections(H, 1, seed=4)
    inverse = reference.inverse(T)
    gains = np.linspace(0.5, 1.5, 24, dtype=np.float32)
    wide = reference.with_auxiliary_variables(H, 2)[1:]
    paths = (
        PathPlan(bp(iterations=3), gains=gains),
        PathPlan(bp(iterations=3), PathMaps.of(csr_matrix(T), csr_matrix(inverse), 24)),
        PathPlan(bp(csr_matrix(wide), iterations=3), PathMaps.of_identity(24, 26)),
    )
    inputs = [(H, LLR * gains), (H, plain.mapped(T, LLR)), (wide, np.pad(LLR, ((0, 0), (0, 2))))]
    words = [reference.bp(graph, llr, 3)[0][:, :24] for graph, llr in inputs]
    soft = [plain.soft_output(graph, llr, "sum", 3)[:, :24] for graph, llr in inputs]
    words[1] = reference.times(words[1], inverse.T)
    soft[1] = plain.mapped(inverse, soft[1])
    plan = FallbackPlan(CHECKS, EnsemblePlan(CHECKS, paths), osd(1))
    assert_finds(kernels, plan, LLR, plain.then_osd(H, LLR, words, soft, 1))
    assert set(plan.compile(kernels).decode(LLR)[3]) >= {0, 3, 4}


def test_bp_after_bp_and_a_chain_of_three(kernels):
    first, second = bp(iterations=2), bp(iterations=3, schedule="layered")
    words, converged, iterations, _ = reference.bp(H, LLR, 2)
    soft = plain.soft_output(H, LLR, "sum", 2)
    later = reference.bp(H, soft, 3, schedule="layered")
    words = np.where(converged[:, None], words, later[0])
    pair = FallbackPlan(CHECKS, first, second)
    ours = pair.compile(kernels).decode(LLR)
    assert_array_equal(ours[0], words)
    assert_array_equal(ours[1:3], [converged | later[1], iterations + later[2] * ~converged])
    lists = plain.then_osd(H, LLR, [words], [plain.soft_output(H, soft, "sum", 3, schedule="layered")], 1)
    assert_finds(kernels, FallbackPlan(CHECKS, pair, osd(1)), LLR, lists)
    assert_finds(kernels, FallbackPlan(CHECKS, first, FallbackPlan(CHECKS, second, osd(1))), LLR, lists)


def test_an_ensemble_in_second_place_judges_by_the_channel(kernels):
    gains = np.linspace(0.3, 2, 24, dtype=np.float32)
    second = EnsemblePlan(
        CHECKS, (PathPlan(bp(iterations=4)), PathPlan(osd(0), gains=gains), PathPlan(osd(1)))
    )
    soft = plain.soft_output(H, LLR, "sum", 2)
    of_osd = [plain.ranked(plain.osd_words(H, s, 1), frame)[0] for s, frame in zip(soft, LLR, strict=True)]
    candidates = [reference.bp(H, soft, 4)[0], reference.osd(H, soft * gains, 0), of_osd]
    words, converged, *_ = reference.bp(H, LLR, 2)
    expected = np.where(converged[:, None], words, reference.best_in_list(H, LLR, candidates)[0])
    assert_array_equal(
        FallbackPlan(CHECKS, bp(iterations=2), second).compile(kernels).decode(LLR)[0], expected
    )


def test_a_function_gets_the_soft_output_of_the_failed_frames(kernels):
    seen = []

    def signs(soft):
        seen.append(soft)
        return soft < 0

    function = FunctionPlan(CHECKS, signs, "signs", None, parallel=True)
    words = FallbackPlan(CHECKS, bp(iterations=5), function).compile(kernels).decode(LLR)[0]
    failed = ~reference.bp(H, LLR, 5)[1]
    assert_array_equal(np.concatenate(seen), plain.soft_output(H, LLR, "sum", 5)[failed])
    assert_array_equal(words[failed], np.concatenate(seen) < 0)


def test_near_ml_after_bp_is_ml_on_a_small_code(kernels):
    words, converged, *_ = reference.bp(H, LLR, 3)
    expected = np.where(converged[:, None], words, reference.maximum_likelihood(H, LLR))
    assert_array_equal(
        FallbackPlan(CHECKS, bp(iterations=3), near_ml(H)).compile(kernels).decode(LLR)[0], expected
    )


def test_near_ml_after_bp_finds_likelier_words_on_a_long_code(kernels):
    H = reference.regular_checks(400, seed=5)
    llr = reference.transmit(H, 1.2, 12, seed=6)[1]
    llr[0, :3] = [0, np.inf, -np.inf]
    series = FallbackPlan(csr_matrix(H), bp(csr_matrix(H), iterations=6), near_ml(H))
    words = series.compile(kernels).decode(llr)[0]
    assert reference.is_code_word(words, H).all()
    assert_array_equal(words[3:], series.compile(narrowest).decode(4 * llr[3:])[0])
    lead = ((near_ml(H).compile(kernels).decode(llr)[0] - 1.0 * words)[1:] * llr[1:]).sum(axis=1)
    assert (lead >= 0).all() and (lead > 0).any()


@pytest.mark.parametrize("order", [0, 1, 2])
def test_osd_lists_the_word_of_each_pattern(kernels, order):
    llr = np.vstack([LLR[:30], np.abs(LLR[:2])])  # the last are code words already
    assert_finds(
        kernels, osd(order), llr, [plain.ranked(plain.osd_words(H, x, order), x) for x in llr], size=20
    )


def test_a_full_list_gives_the_max_log_llrs_of_brute_force(kernels):
    assert_finds(kernels, osd(24), LLR[:8], [plain.ranked(WORDS, x) for x in LLR[:8]], size=len(WORDS) + 1)


def scl(H, list_size, **options):
    order = np.arange(H.shape[1], dtype=np.int32)
    return SCPlan(FrozenBits.of_code(csr_matrix(H), order), order, list_size, **options)


@pytest.mark.parametrize(("n", "list_size"), [(24, 1), (24, 3), (24, 8), (24, 40), (70, 5)])
def test_scl_lists_its_survivors(kernels, n, list_size):
    H = reference.regular_checks(n, seed=9)
    llr = reference.transmit(H, 2, 19, seed=10)[1]
    survivors = sc_lists(reference.generator(H), np.arange(n), llr, list_size)
    lists = [plain.ranked(words, frame) for words, frame in zip(survivors, llr, strict=True)]
    assert_finds(kernels, scl(H, list_size), llr, lists, size=50)


@pytest.mark.parametrize("exact", [False, True])
def test_a_full_list_of_scl_gives_the_max_log_llrs_of_brute_force(kernels, exact):
    H = reference.regular_checks(12, seed=11)
    words = reference.all_words(reference.generator(H))
    llr = LLR[:20, :12]
    assert_finds(kernels, scl(H, 300, exact=exact), llr, [plain.ranked(words, x) for x in llr], size=300)


def test_after_bp_the_channel_chooses_among_the_survivors_of_scl(kernels):
    llr = LLR[:30]
    words, converged, *_ = reference.bp(H, llr, 2)
    survivors = sc_lists(reference.generator(H), np.arange(24), plain.soft_output(H, llr, "sum", 2), 4)
    lists = [plain.ranked(words[i] if converged[i] else survivors[i], llr[i]) for i in range(30)]
    assert_finds(kernels, FallbackPlan(CHECKS, bp(iterations=2), scl(H, 4)), llr, lists)


@pytest.mark.parametrize("stop_after", [None, 2])
def test_an_ensemble_lists_the_code_words_of_the_paths_that_run(kernels, stop_after):
    all_gains = np.random.default_rng(7).uniform(0.1, 2, (6, 24)).astype(np.float32)
    paths = tuple(PathPlan(bp(iterations=6), gains=gains) for gains in all_gains)
    lists = []
    for words, frame in zip(
        np.stack([reference.bp(H, LLR * g, 6)[0] for g in all_gains], 1), LLR, strict=True
    ):
        lists.append(plain.ranked(words[reference.is_code_word(words, H)][:stop_after], frame))
    assert {0, 1, 2} <= {len(words) for words in lists}
    assert_finds(kernels, EnsemblePlan(CHECKS, paths, stop_after=stop_after), LLR, lists)


def test_preimages_that_do_not_fit_are_refused(kernels):
    one = csr_matrix(np.eye(24, dtype=np.uint8))
    for image, kernel in ((CHECKS[:, 1:], WORDS), (CHECKS, WORDS[:0]), (CHECKS, np.ones((1, 25), np.uint8))):
        maps = PathMaps.of(one, one, 24)._replace(preimages=Preimages(image, kernel))
        with pytest.raises(ValueError, match="do not fit"):
            EnsemblePlan(CHECKS, (PathPlan(bp(), maps),)).compile(kernels)


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_bp_on_syndromes_is_bp_with_odd_checks(kernels, schedule):
    rows = np.vstack([H[:3], H[0] ^ H[1], H[3:], 0 * H[0]])
    rng = np.random.default_rng(8)
    syndromes = reference.times(rng.random((12, 24)) < 0.1, rows.T)
    prior = rng.uniform(0.5, 3, (12, 24)).astype(np.float32)
    rows = rows[:-1]
    engine = bp(csr_matrix(rows), iterations=5, schedule=schedule).compile(kernels)
    ours = SyndromeSolver(csr_matrix(np.vstack([rows, 0 * H[0]]))).decode(engine, syndromes, prior, True)
    for i, syndrome in enumerate(syndromes):
        expected = reference.bp(rows, prior[i : i + 1], 5, schedule=schedule, syndrome=syndrome[:-1])
        for field, values in zip((*ours[:3], ours.posterior), expected, strict=True):
            assert_array_equal(field[i], values[0])
