"""The frames behind a curve: failed_frames and compare."""

import math

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sage.all import GF, codes
from scipy import stats

from sage_gaut import (
    BPDecoder,
    Comparison,
    CustomChannel,
    CustomDecoder,
    GAEDDecoder,
    GAutCode,
    catalog,
    compare,
    failed_frames,
    simulate,
)

C = catalog.load("c2-32-16")
BP = BPDecoder(C)
GAED = GAEDDecoder(C)
NOISY = CustomChannel(lambda words, level, rng: rng.normal(level * (1 - 2 * words), 2))


def counted(decoder, frames, **options):
    return simulate(decoder, min_errors=None, max_frames=frames, seed=5, progress=False, **options)[0]


@pytest.mark.parametrize(
    ("decoder", "options"),
    [
        (BP, {"ebn0_db": 5}),
        (GAED, {"esn0_db": 4, "channel": "rayleigh", "punctured": [3]}),
        (BP, {"crossover": 0.03}),
        (BP, {"erasure": 0.3}),
        (BP, {"ebn0_db": 3, "channel": NOISY}),
        (BPDecoder(GAutCode(codes.HammingCode(GF(4), 2))), {"ebn0_db": 3}),
    ],
)
def test_they_are_the_frames_that_simulate_counts(decoder, options):
    frames = failed_frames(decoder, count=150, seed=5, workers=3, **options)
    point = counted(decoder, frames.frames, **options)
    assert len(frames) == point.frame_errors == 150 and frames.indices[-1] == frames.frames - 1
    assert point.bit_errors == np.unpackbits(frames.sent ^ frames.words).sum()
    assert point.undetected_errors == frames.converged.sum()
    assert counted(decoder, frames.indices[70], **options).frame_errors == 70
    decode = decoder.decode_llr if frames.llr.ndim == 2 else decoder.decode_likelihoods
    assert_array_equal(decode(frames.llr).words, frames.words)
    assert_array_equal(failed_frames(decoder, count=40, seed=5, workers=1, **options).llr, frames.llr[:40])


def test_failures_of_the_information_bits_only():
    frames = failed_frames(BP, 3, count=200, seed=5, counted="information")
    assert counted(BP, frames.frames, ebn0_db=3, count="information").frame_errors == 200
    assert counted(BP, frames.frames, ebn0_db=3).frame_errors > 200


def test_too_few_failures():
    with pytest.warns(UserWarning, match="only 0 of 1,000 frames failed"):
        frames = failed_frames(BP, 20, max_frames=1000, seed=0)
    assert (frames.llr.shape, frames.sent.shape, frames.frames) == ((0, 32), (0, 32), 1000)


def test_an_error_keeps_the_frames_so_far():
    seen = []

    def tiring(llr):
        seen.extend(llr)
        if len(seen) > 2000:
            raise ArithmeticError("enough")
        return llr < 0

    with pytest.raises(RuntimeError, match="enough") as stop:
        failed_frames(CustomDecoder(C, tiring), 3, count=10**5, seed=0, workers=1)
    assert 0 < len(stop.value.results) <= stop.value.results.frames <= 2000


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: failed_frames(BP), "needs a level"),
        (lambda: failed_frames(BP, [3, 4]), "one value of ebn0_db, not 2"),
        (lambda: failed_frames(BP, 3, count=0), "count must be at least 1"),
        (lambda: failed_frames(BP, 3, count=10**9), "count is limited"),
        (lambda: failed_frames(BP, 3, count="information"), "counted='information'"),
        (lambda: simulate(BPDecoder, 3), r"not the class BPDecoder; .* BPDecoder\(C\)"),
        (lambda: compare(BP, GAEDDecoder, 3), "not the class GAEDDecoder"),
        (lambda: compare(BP, BPDecoder(catalog.load("ref-32-16")), 3), "their codes differ"),
        (lambda: compare(BP, BPDecoder(GAutCode(C, repeated=[0])), 3), "positions that those send"),
    ],
)
def test_bad_arguments(call, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        call()


def test_compare_counts_the_failed_frames_of_each():
    pair = compare(BP, GAED, 4, min_errors=400, seed=5, workers=3)
    assert pair == compare(BP, GAED, 4, min_errors=None, max_frames=pair.frames, seed=5, workers=1)
    failed = [failed_frames(decoder, 4, count=401, seed=5).indices for decoder in (BP, GAED)]
    first, second = (set(indices[indices < pair.frames]) for indices in failed)
    assert (pair.only_first, pair.only_second) == (len(first - second), len(second - first))
    assert pair.both == len(first & second) and len(first | second) == 400
    assert pair.ratio == len(first) / len(second) and 1 < pair.interval[0] < pair.ratio < pair.interval[1]


def test_a_decoder_is_no_better_than_itself():
    pair = compare(BP, BPDecoder(GAutCode(C)), 3, min_errors=100, seed=0)
    assert (pair.only_first, pair.only_second, pair.both, pair.p_value, pair.ratio) == (0, 0, 100, 1, 1)
    assert pair.second == "BP-30 #2" and 0.9 < pair.interval[0] < 1 < pair.interval[1] < 1.1


def comparison(only_first, only_second, both):
    return Comparison("a", "b", 10**6, int(only_first), int(only_second), int(both), 0)


@pytest.mark.parametrize(("first", "second"), [(0, 1), (0, 6), (3, 4), (30, 10), (5000, 5300)])
def test_the_p_value_is_that_of_a_fair_coin(first, second):
    assert comparison(first, second, 9).p_value == pytest.approx(
        stats.binomtest(first, first + second).pvalue
    )


@pytest.mark.parametrize("shares", [(0.1, 0.05, 0.85), (0.6, 0.3, 0.1), (0.3, 0.0, 0.7)])
@pytest.mark.parametrize("failures", [15, 400])
def test_the_interval_covers_the_true_ratio(shares, failures):
    truth = (shares[0] + shares[2]) / (shares[1] + shares[2])
    samples = np.random.default_rng(0).multinomial(failures, shares, 600)
    intervals = np.array([comparison(*sample).interval for sample in samples])
    missed = int(((truth < intervals[:, 0]) | (intervals[:, 1] < truth)).sum())
    assert stats.binomtest(missed, 600, 0.05, alternative="greater").pvalue > 0.01
    assert missed >= 10 or failures < 100  # with many failures it is not needlessly wide


def test_the_interval_without_failures():
    assert comparison(0, 0, 0).interval == (0, math.inf) and math.isnan(comparison(0, 0, 0).ratio)
    assert comparison(0, 20, 0).interval[0] == 0 < comparison(0, 20, 0).interval[1] < 0.3
    assert 3 < comparison(20, 0, 0).interval[0] < comparison(20, 0, 0).interval[1] == math.inf
