from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.sparse import csr_matrix

from sage_gaut._kernels import AVAILABLE, native
from sage_gaut._kernels.bits import null_space, pack
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.channel import AWGN, BSC, COMPILED_CHANNELS, Noise
from sage_gaut._kernels.plans.link import LinkPlan


def link_for(H):
    return LinkPlan(null_space(csr_matrix(H)), np.ones(H.shape[1], np.uint8))


def normals(kernels, key, first, frames, n=64):
    """The noise alone: the zero word is sent, and the +1 taken off again."""
    link = kernels.binary_link(pack(np.zeros((1, n), np.uint8)), np.ones(n, np.uint8))
    return (link.transmit(Noise(key, "awgn", (2.0**30, 2.0**-30)), first, frames)[1]).ravel()


def threefry(counter, key):
    """Threefry-4x32-13 on Python integers."""
    rotations = [(10, 26), (11, 21), (13, 27), (23, 5), (6, 20), (17, 11), (25, 10), (18, 20)]
    keys = [*key, 0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3]]
    x = [(c + k) % 2**32 for c, k in zip(counter, key, strict=True)]
    for r in range(13):
        for a, bits in zip((0, 2), rotations[r % 8], strict=True):
            x[a] = (x[a] + x[a + 1]) % 2**32
            x[a + 1] = (x[a + 1] << bits | x[a + 1] >> 32 - bits) % 2**32 ^ x[a]
        x[1], x[3] = x[3], x[1]
        if r % 4 == 3:
            s = r // 4 + 1
            x = [(x[i] + keys[(s + i) % 5] + s * (i == 3)) % 2**32 for i in range(4)]
    return [x[0], x[3], x[2], x[1]]  # an odd number of rounds leaves the last swap to undo


def test_the_noise_comes_from_threefry(kernels):
    assert threefry([0] * 4, [0] * 4) == [
        0x531C7E4F,
        0x39491EE5,
        0x2C855A92,
        0x3D6ABF9A,
    ]  # Random123's answer
    key, frame = (1, 2, 3, 2**32 - 1), 2**40 + 5
    counters = [8 * frame + c for c in range(8)]
    words = np.array([threefry([c % 2**32, c >> 32, 0, 0], key) for c in counters]).T
    assert_allclose(normals(kernels, key, frame, 1, n=32), kernels.gaussians_from_words(words), atol=1e-6)


def pairs_from(kernels, radius_bits, angle_bits):
    a, b = radius_bits >> 9 << 1, radius_bits & 511 | angle_bits << 9
    z = kernels.gaussians_from_words(np.stack([a.reshape(-1, 8), b.reshape(-1, 8)], axis=1)).reshape(-1, 2, 8)
    return z[:, 0].ravel().astype(float), z[:, 1].ravel().astype(float)


def test_the_transform_is_box_muller(kernels):
    rng = np.random.default_rng(1)
    radius_bits, angle_bits = (
        (2 ** rng.uniform(0, 40, 80_000)).astype(np.int64),
        rng.integers(0, 2**23, 80_000),
    )
    x, y = pairs_from(kernels, radius_bits, angle_bits)
    assert_allclose(x * x + y * y, -2 * np.log((radius_bits + 0.5) / 2**40), rtol=2e-6, atol=5e-7)
    assert stats.kstest(np.arctan2(y, x), stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 1e-3


@pytest.mark.parametrize("sigmas", [4, 5, 6, 6.5, 6.8])
def test_the_far_tail_has_the_exact_mass(kernels, sigmas):
    """Only the smallest radius words can pass the threshold, so sampling among those alone reaches it."""
    rng, count = np.random.default_rng(2), 400_000
    reach = int(2 * 2**40 * np.exp(-(sigmas**2) / 2))
    x, y = pairs_from(kernels, rng.integers(0, reach, count), rng.integers(0, 2**23, count))
    expected = count * stats.norm.sf(sigmas) / (reach / 2**40)
    for side in (x, -x, y, -y):
        assert abs((side > sigmas).sum() - expected) < 4 * expected**0.5


def test_the_stream_is_normal_as_far_as_sampling_sees():
    edges = np.array([-np.inf, *np.arange(-5, 5.1, 0.25), np.inf])
    blocks = (normals(native, (4, 5, 6, 7), i * 2**16, 2**16) for i in range(16))
    seen = sum(np.bincount(np.clip(np.floor(4 * z).astype(int) + 21, 0, 41), minlength=42) for z in blocks)
    assert stats.chisquare(seen, np.diff(stats.norm.cdf(edges)) * seen.sum()).pvalue > 1e-3


def test_neighbours_and_other_keys_are_uncorrelated(kernels):
    z, other = (normals(kernels, (key, 0, 0, 0), 0, 8192).astype(float) for key in (0, 1))
    for a, b in [(z, other), *((z[lag:], z[:-lag]) for lag in (1, 8, 16, 32, 64))]:
        for power in (1, 2):
            assert abs(np.corrcoef(a**power, b**power)[0, 1]) < 4 / len(a) ** 0.5


@pytest.mark.parametrize("shape", [(1, 3), (18, 63), (40, 131), (30, 2200)])
@pytest.mark.parametrize("channel", COMPILED_CHANNELS)
def test_a_frame_depends_on_its_number_alone(kernels, shape, channel):
    H = reference.random_checks(*shape, seed=3)
    plan = replace(link_for(H), channel=COMPILED_CHANNELS[channel], repeated=(2, 0, 2))
    noise = plan.noise(0, 0.4)
    words, llr = plan.compile(import_module(f"sage_gaut._kernels.{AVAILABLE[0]}")).transmit(noise, 0, 400)
    assert reference.is_code_word(words, H).all()
    assert abs(words.mean() - 0.5) < 4 * 0.5 / (400 * len(plan.generator) / 2) ** 0.5
    for first, count in ((0, 400), (1, 1), (37, 200), (5, 0)):
        part = plan.compile(kernels).transmit(noise, first, count)
        assert_array_equal(part[0], words[first : first + count])
        assert_array_equal(part[1], llr[first : first + count])


@pytest.mark.parametrize(("hard", "counted"), [(False, 21), (True, 21), (False, 7)])
def test_the_counts_are_those_of_the_frames(kernels, hard, counted):
    H = reference.random_checks(9, 21, seed=4, degrees=(4, 8))
    mask = np.arange(21) < counted
    plan = LinkPlan(
        link_for(H).generator,
        np.array([0] + [1] * 20, np.uint8),
        mask.astype(np.uint8),
        channel=BSC if hard else AWGN,
    )
    link, noise = plan.compile(kernels), plan.noise(1, 2)
    sent, llr = link.transmit(noise, 11, 10_000)
    assert not llr[:, 0].any() and (len(np.unique(np.abs(llr[:, 1:]))) == 1) == hard
    words, converged, iterations, _ = reference.bp(H, llr, iterations=5)
    errors = (words != sent) & mask
    wrong = errors.any(axis=1)
    likelier = ((sent - words.astype(float)) * llr).sum(axis=1) > 0
    expected = (wrong, errors, wrong & converged, wrong & converged & likelier, iterations)
    engine = BPPlan(csr_matrix(H), BPOptions(iterations=5)).compile(kernels)
    assert link.simulate(engine, noise, 11, 10_000)[:5] == tuple(part.sum() for part in expected)
