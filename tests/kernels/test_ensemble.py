import numpy as np
import pytest
import reference
from numpy.testing import assert_array_equal
from scipy.sparse import csr_matrix

from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan


def gaed(H, automorphisms, skip_paths=True, **options):
    bp = BPPlan(csr_matrix(H), BPOptions(**options))
    paths = [PathPlan(bp, PathMaps(csr_matrix(T), pack(reference.inverse(T).T))) for T in automorphisms]
    return EnsemblePlan(bp.graph, (PathPlan(bp), *paths), skip_paths=skip_paths)


@pytest.mark.parametrize("shape", [(3, 7), (16, 33), (70, 150), (130, 200)])
@pytest.mark.parametrize("options", [{}, {"schedule": "layered", "precision": "int16"}])
def test_gaed_equals_numpy(kernels, shape, options):
    H = reference.random_checks(*shape, seed=1, degrees=(3, 6))
    automorphisms = reference.transvections(H, 3, seed=2)
    _, llr = reference.transmit(H, 3, 300, seed=3)
    words, converged, _, path, _ = (
        gaed(H, automorphisms, iterations=4, **options).compile(kernels).decode(llr)
    )
    expected = reference.gaed(
        H, [np.eye(shape[1], dtype=np.uint8), *automorphisms], llr, iterations=4, **options
    )
    assert path.any()
    for ours, theirs in zip((words, converged, path), expected, strict=True):
        assert_array_equal(ours, theirs)


@pytest.mark.parametrize("shape", [(8, 16), (18, 63), (80, 100)])
@pytest.mark.parametrize("rounded", [False, True])
def test_skipping_paths_changes_nothing(kernels, shape, rounded):
    H = reference.random_checks(*shape, seed=4, degrees=(4, 8))
    automorphisms = reference.transvections(H, 4, seed=5)
    _, llr = reference.transmit(H, 4, 20_000, seed=6)
    llr = np.rint(llr) if rounded else llr  # rounding makes ties and zeros
    short, full = (
        gaed(H, automorphisms, skip, iterations=5).compile(kernels).decode(llr) for skip in (True, False)
    )
    for a, b in zip(short, full, strict=True):
        assert_array_equal(a, b)


def test_preprocessing_survives_huge_and_infinite_llrs(kernels):
    H = reference.random_checks(8, 16, seed=7, degrees=(3, 6))
    automorphisms = reference.transvections(H, 2, seed=8)
    sent, llr = reference.transmit(H, 2, 300, seed=9)
    decoder = gaed(H, automorphisms).compile(kernels)
    expected = reference.gaed(H, [np.eye(16, dtype=np.uint8), *automorphisms], 300 * llr)
    assert_array_equal(decoder.decode(300 * llr)[0], expected[0])
    assert_array_equal(decoder.decode(np.where(sent, -np.inf, np.inf))[0], sent)


def test_a_malformed_plan_is_refused(kernels):
    H = csr_matrix(np.ones((1, 3), np.uint8))
    eye = np.eye(3, dtype=np.uint8)
    for maps in (
        PathMaps(H, pack(eye)),
        PathMaps(csr_matrix(eye), None),
        PathMaps(csr_matrix(eye[:2]), pack(eye[:2])),
    ):
        with pytest.raises(ValueError):
            EnsemblePlan(H, (PathPlan(BPPlan(H), maps),)).compile(kernels)
