from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import csr_matrix

from sage_gaut._kernels import AVAILABLE
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan

SCHEDULES = ["flooding", "layered"]
PRECISIONS = ["float32", "int16"]
RULES = ["min-sum", "sum-product"]


def engine(kernels, H, **options):
    return BPPlan(csr_matrix(H), BPOptions(**options)).compile(kernels)


@pytest.mark.parametrize("shape", [(2, 5), (16, 32), (18, 63), (70, 131)])
@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize(
    "variant", [{}, {"scale": 1, "offset": 0.5}, {"scale": 0.9, "offset": 0.1, "early_stop": False}]
)
def test_min_sum_equals_numpy_to_the_last_bit(kernels, shape, schedule, precision, variant):
    H = reference.random_checks(*shape, seed=1)
    _, llr = reference.transmit(H, 3, 150, seed=2)
    options = {"iterations": 7, "schedule": schedule, "precision": precision, **variant}
    words, converged, iterations, _, posterior = engine(kernels, H, **options).decode(llr, True)
    for ours, theirs in zip(
        (words, converged, iterations, posterior), reference.bp(H, llr, **options), strict=True
    ):
        assert_array_equal(ours, theirs)


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("precision", PRECISIONS)
def test_sum_product_equals_numpy(kernels, schedule, precision):
    H = reference.random_checks(20, 45, seed=3)
    _, llr = reference.transmit(H, 2, 200, seed=4)
    options = {"iterations": 5, "rule": "sum-product", "schedule": schedule, "precision": precision}
    words, converged, iterations, _, posterior = engine(kernels, H, **options).decode(llr, True)
    expected = reference.bp(H, llr, **options)
    assert 0 < converged.sum() < len(llr)
    assert_array_equal(words, expected[0])
    assert_array_equal(iterations, expected[2])
    # A message next to a rounding boundary may land on either side of it.
    assert_allclose(posterior, expected[3], atol=4 / 32 if precision == "int16" else 1e-3)


@pytest.mark.parametrize("degree", [2, 3, 7, 200])
def test_sum_product_is_accurate_at_every_size(kernels, degree):
    rng = np.random.default_rng(5)
    base = rng.choice([0, 0, 1, 9, 26, 80, 1e3, 1e20], (2000, 1))
    llr = base + 10 ** rng.uniform(-3, 2.5, (2000, degree)) * rng.choice([0, 1, 1, 1e20], (2000, degree))
    llr = (llr * rng.choice([-1, 1], llr.shape)).astype(np.float32)
    llr[:, 0] = np.where(rng.random(2000) < 0.5, 0, llr[:, 0])  # there the posterior is the bare message
    H, options = np.ones((1, degree), np.uint8), {"iterations": 1, "rule": "sum-product", "early_stop": False}
    posterior = engine(kernels, H, **options).decode(llr, True)[4]
    expected = reference.bp(H, llr, **options)[3]
    assert (np.abs(posterior - expected) <= 1e-5 * (np.abs(llr) + np.abs(expected - llr)) + 1e-12).all()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("precision", PRECISIONS)
class TestEveryKind:
    @pytest.fixture
    def options(self, rule, schedule, precision):
        return {"rule": rule, "schedule": schedule, "precision": precision}

    def test_the_builds_agree_exactly(self, options):
        if len(AVAILABLE) < 2:
            pytest.skip("this processor runs one build only")
        H = reference.random_checks(30, 70, seed=6)
        _, llr = reference.transmit(H, 2, 500, seed=7)
        builds = [import_module(f"sage_gaut._kernels.{name}") for name in AVAILABLE]
        for first, *others in zip(
            *(engine(build, H, **options).decode(llr, True) for build in builds), strict=True
        ):
            for other in others:
                assert_array_equal(first, other)

    @pytest.mark.parametrize("more", [{}, {"early_stop": False}, {"iterations": 0}], ids=str)
    def test_a_lone_frame_gets_the_bits_of_a_batch(self, kernels, options, more):
        """Long runs of one degree, some of them disjoint, and then rows of mixed degrees."""
        shifts = [[np.roll(np.eye(37, dtype=np.uint8), i * j, 1) for j in range(4)] for i in range(2)]
        H = np.vstack([np.block(shifts), reference.random_checks(9, 148, seed=13, degrees=(1, 20))])
        llr = reference.transmit(H, 3, 60, seed=14)[1]
        llr[::7] *= 30
        llr[1::7] = np.rint(llr[1::7])
        decoder = engine(kernels, H, **{"iterations": 6} | options | more)
        alone = zip(*(decoder.decode(frame[None], True) for frame in llr), strict=True)
        for ours, batch in zip(alone, decoder.decode(llr, True), strict=True):
            assert np.concatenate(ours).tobytes() == batch.tobytes()

    def test_checks_of_weight_0_and_1_and_a_bit_in_no_check(self, kernels, options):
        H = np.array([[0, 0, 0, 0], [1, 0, 0, 0], [1, 1, 1, 0]], np.uint8)
        words, converged, *_ = engine(kernels, H, **options).decode(np.array([[-5.0, -4, 1, -2]]))
        assert words.tolist() == [[0, 1, 1, 1]] and converged.all()

    def test_infinite_llrs(self, kernels, options):
        H = np.array([[1, 1, 0], [0, 1, 1]], np.uint8)
        llr = np.array([[-np.inf, 2, -np.inf], [np.inf, 0, -np.inf], [-1e300, 0, 0]])
        words, converged, _, _, posterior = engine(kernels, H, **options).decode(llr, True)
        assert words[[0, 2]].all() and np.isfinite(posterior).all()
        assert_array_equal(converged, reference.is_code_word(words, H))

    def test_zero_decides_zero(self, kernels, options):
        decoder = engine(kernels, np.ones((1, 3), np.uint8), early_stop=False, **options)
        assert not decoder.decode(np.array([[0.0, -0.0, 0.0], [-0.0, -0.0, -0.0]]))[0].any()

    def test_messages_never_overflow(self, kernels, options):
        H = reference.random_checks(60, 24, seed=8, degrees=(3, 5))
        H[:, 0] = 0
        H[:, 0] = H.sum(axis=1) % 2  # so that the all-one word is a code word
        llr = np.full((3, 24), -9.0)
        words = engine(kernels, H, iterations=400, early_stop=False, **options).decode(llr)[0]
        assert words.all()


def test_no_checks_and_no_iterations_give_the_hard_decision(kernels):
    llr = np.array([[1.0, -1, 3]])
    assert engine(kernels, np.zeros((0, 3), np.uint8), early_stop=False).decode(llr)[0].tolist() == [
        [0, 1, 0]
    ]
    words, converged, *_ = engine(kernels, np.ones((1, 3), np.uint8), iterations=0).decode(llr)
    assert words.tolist() == [[0, 1, 0]] and not converged[0]


def test_any_dtype_stride_and_batch_size(kernels):
    H = reference.random_checks(10, 21, seed=9)
    llr = np.rint(reference.transmit(H, 2, 20_000, seed=10)[1])
    decoder = engine(kernels, H)
    expected = decoder.decode(llr)[0]
    assert_array_equal(expected[-300:], reference.bp(H, llr[-300:])[0])
    for form in (llr.astype(float), llr.astype(np.int8), llr.astype(np.float16), llr.astype(">f4"),
                 np.asfortranarray(llr), np.repeat(llr, 2, axis=1)[:, ::2]):  # fmt: skip
        assert_array_equal(decoder.decode(form)[0], expected)
        assert_array_equal([decoder.decode_frame(frame)[0] for frame in form[:50]], expected[:50])
    assert_array_equal(decoder.decode(llr[::-1])[0], expected[::-1])
    for size in (0, 1, 7, 17):
        assert_array_equal(decoder.decode(llr[:size].copy())[0], expected[:size])


@pytest.mark.parametrize("n", [3, 8, 64, 70])
def test_nan_is_refused_wherever_it_is(kernels, n):
    decoder = engine(kernels, np.ones((1, n), np.uint8))
    for frame, j in ((0, 0), (1, n - 1), (2, n - 1)):
        llr = np.ones((3, n))
        llr[frame, j] = np.nan
        with pytest.raises(ValueError, match="NaN"):
            decoder.decode(llr)
        with pytest.raises(ValueError, match="NaN"):
            decoder.decode_frame(llr[frame])
    with pytest.raises(ValueError, match="shape"):
        decoder.decode(np.ones((2, n + 1)))
    for wrong in (np.ones(n + 1), np.ones((n, 1))):
        with pytest.raises(ValueError, match="wrong length"):
            decoder.decode_frame(wrong)


def test_threads_share_a_decoder(kernels):
    H = reference.random_checks(30, 60, seed=11)
    batches = [reference.transmit(H, 2, 2000, seed)[1] for seed in range(6)]
    decoder = engine(kernels, H)
    with ThreadPoolExecutor(3) as pool:
        for batch, result in zip(batches, pool.map(decoder.decode, batches), strict=True):
            assert_array_equal(result[0], decoder.decode(batch)[0])


def test_endless_work_stops_when_asked(kernels):
    def stop():
        raise TimeoutError

    decoder = engine(
        kernels, reference.random_checks(30, 60, seed=12), iterations=2**31 - 1, early_stop=False
    )
    with pytest.raises(TimeoutError):
        decoder.decode(np.ones((1, 60)), check=stop)
