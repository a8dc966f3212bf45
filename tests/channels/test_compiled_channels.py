"""Fading, erasures and repeated positions, against closed forms, a peeling decoder and AFF3CT."""

import pickle
import warnings

import numpy as np
import pytest
from helpers import FIXTURES, agrees, bits
from numpy.testing import assert_allclose, assert_array_equal
from sage.all import GF, codes, load, matrix, vector
from scipy import integrate, stats

from sage_gaut import (
    AWGNChannel,
    BinarySymmetricChannel,
    BPDecoder,
    CustomDecoder,
    ErasureChannel,
    GAutCode,
    OSDDecoder,
    RayleighChannel,
    catalog,
    failed_frames,
    simulate,
)
from sage_gaut._kernels.plans.channel import BEC, RAYLEIGH
from sage_gaut.channels.links import link_plan

CCSDS = catalog.load("ccsds-128-64")
PARITY = GAutCode([[1, 1, 1, 1]])


def run(decoders, level=None, frames=20_000, **options):
    usual = {"min_errors": None, "max_frames": frames, "seed": 0, "progress": False}
    return simulate(decoders, level, **usual | options)


def fits(errors, trials, rate):
    return stats.binomtest(int(errors), int(trials), rate).pvalue > 1e-4


def hard_decisions(code):
    if code.base_ring().order() == 2:
        return CustomDecoder(code, lambda llr: llr < 0)
    return CustomDecoder(code, lambda log_p: log_p.argmax(axis=2))


def peel(H, known):
    """Which bits of each frame peeling finds: a check with one unknown bit gives that bit."""
    known = known.copy()
    while True:
        solvable = (~known).astype(int) @ H.T == 1
        found = (solvable.astype(int) @ H > 0) & ~known
        if not found.any():
            return known
        known |= found


@pytest.mark.parametrize(
    "options",
    [{}, {"rule": "sum-product"}, {"schedule": "layered"}, {"precision": "int16"}, {"offset": 0.5}],
    ids=str,
)
@pytest.mark.parametrize(("name", "erasure"), [("ccsds-128-64", 0.38), ("5g-132-66", 0.42)])
def test_bp_under_erasures_is_peeling(name, erasure, options):
    code = catalog.load(name)
    link = link_plan(code, channel=BEC)
    sent, llr = link.compiled.transmit(link.noise(0, erasure), 0, 600)
    known = peel(bits(code.decoding_matrix()).astype(int), llr != 0)
    assert 100 < known.all(axis=1).sum() < 500
    decoder = BPDecoder(code, iterations=code.length(), **options)
    # A bit that stays unknown has the LLR 0, which is a decision for 0.
    assert_array_equal(decoder.decode_llr(llr).words, sent * known)
    (point,) = run(decoder, erasure=erasure, frames=600)
    assert point.frame_errors == (sent * known != sent).any(axis=1).sum()


def test_ml_under_erasures_is_elimination():
    code = GAutCode(codes.GolayCode(GF(2)))
    frames = failed_frames(OSDDecoder(code, order=0), erasure=0.4, count=40, seed=0)
    H = code.parity_check_matrix()
    for llr in frames.llr:
        erased = np.flatnonzero(llr == 0).tolist()
        assert H.matrix_from_columns(erased).rank() < len(erased)


@pytest.mark.parametrize(("ebn0_db", "fer"), [(5, 0.199), (6, 0.046), (7, 7.7e-3)])
def test_fading_meets_aff3ct(ebn0_db, fer):
    """AFF3CT's figures come from about 300 errors each."""
    decoder = BPDecoder(CCSDS, rule="sum-product", iterations=50)
    (p,) = run(decoder, ebn0_db, round(500 / fer), channel="rayleigh", count="information")
    assert agrees(p.frame_errors, p.frames, 300, round(300 / fer))


@pytest.mark.parametrize("q", [2, 8])
@pytest.mark.parametrize("ebn0_db", [0, 30])
def test_uncoded_bits_under_fading(q, ebn0_db):
    code = GAutCode([[1] * 40], field=GF(q))
    snr = 39 / 40 * 10 ** (ebn0_db / 10)
    (p,) = run(hard_decisions(code), ebn0_db, channel="rayleigh")
    assert fits(p.bit_errors, p.frames * p.counted_bits, (1 - np.sqrt(snr / (1 + snr))) / 2)


def test_uncoded_psk_under_fading():
    snr = 0.75 * np.log2(5) * 10

    def craig(angle):
        return 1 / (1 + snr * np.sin(np.pi / 5) ** 2 / np.sin(angle) ** 2) / np.pi

    (p,) = run(hard_decisions(GAutCode([[1] * 4], field=GF(5))), 10, channel="rayleigh")
    assert fits(p.bit_errors, 4 * p.frames, integrate.quad(craig, 0, 0.8 * np.pi)[0])


def test_the_llrs_under_fading_are_those_of_the_definition():
    link = link_plan(PARITY, channel=RAYLEIGH)
    sent, llr = link.compiled.transmit(link.noise(0, 3), 0, 50_000)
    rng = np.random.default_rng(0)
    variance = 1 / (2 * 0.75 * 10**0.3)
    h = rng.rayleigh(0.5**0.5, llr.size)
    expected = 2 * h * rng.normal(h, variance**0.5) / variance
    assert stats.ks_2samp((llr * (1.0 - 2.0 * sent)).ravel(), expected).pvalue > 1e-3


@pytest.mark.parametrize("q", [2, 3, 4])
def test_a_symbol_is_erased_as_a_whole(q):
    code = GAutCode([[1, 1, 1]], field=GF(q))
    never, sometimes, always = run(OSDDecoder(code), erasure=[0, 0.3, 1])
    wrong_guess = stats.binom.pmf(2, 3, 0.3) * (1 - 1 / q) + 0.3**3 * (1 - 1 / q**2)
    assert never.frame_errors == 0 and fits(sometimes.frame_errors, sometimes.frames, wrong_guess)
    assert fits(always.frame_errors, always.frames, 1 - 1 / q**2)


@pytest.mark.parametrize("q", [2, 4])
def test_repeating_is_a_repetition_code(q):
    code = GAutCode([[1, 1]], field=GF(q), repeated=[0, 1, 0])
    decoder = OSDDecoder(code)
    (p,) = run(decoder, 2, count="information")
    assert fits(p.bit_errors, p.frames * p.counted_bits, stats.norm.sf((2 * 10**0.2) ** 0.5))
    assert p.esn0_db == pytest.approx(2 + 10 * np.log10(1 / 5))
    (p,) = run(decoder, erasure=0.6)
    assert fits(p.frame_errors, p.frames, 0.6**5 * (1 - 1 / q))
    assert p.code_fingerprint != run(OSDDecoder(GAutCode(code, repeated=[])), 2, 1)[0].code_fingerprint
    with pytest.raises(ValueError, match="repeats position 1"):
        run(decoder, 2, punctured=[1])


def test_esn0_is_ebn0_times_the_rate():
    decoder = BPDecoder(CCSDS)
    for channel in ("awgn", "rayleigh", "bsc"):
        (p,) = run(decoder, esn0_db=0, channel=channel, frames=500)
        assert p == run(decoder, 10 * np.log10(2), channel=channel, frames=500)[0]
        assert (p.level_name, p.level, p.esn0_db) == ("esn0_db", 0, 0)
    (p,) = run(BPDecoder(GAutCode([[1, 1]], field=GF(3))), esn0_db=5, frames=1)
    assert p.ebn0_db == pytest.approx(5 - 10 * np.log10(np.log2(3) / 2))


def test_simulate_takes_sages_channels():
    decoder = BPDecoder(CCSDS)
    for channel, options in [
        (AWGNChannel(CCSDS, 2, punctured=[5]), {"level": 2, "punctured": [5]}),
        (RayleighChannel(CCSDS, esn0_db=2), {"esn0_db": 2, "channel": "rayleigh"}),
        (BinarySymmetricChannel(CCSDS, 0.05), {"crossover": 0.05}),
        (ErasureChannel(CCSDS, 0.4), {"erasure": 0.4}),
    ]:
        expected = run(decoder, frames=300, **options)
        assert run(decoder, channel=channel, frames=300) == expected == run(decoder, channel, frames=300)
    assert run(decoder, 6, 300, channel=RayleighChannel(CCSDS, 0)) == run(decoder, 6, 300, channel="rayleigh")


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"level": 3, "channel": "bec"}, "takes erasure, not ebn0_db"),
        ({"erasure": 0.3, "channel": "rayleigh"}, "takes ebn0_db or esn0_db, not erasure"),
        ({"erasure": 1.5}, "erasure must be between 0 and 1"),
        ({"level": 3, "esn0_db": 3}, "ebn0_db and esn0_db exclude each other"),
        ({"channel": "bec"}, "needs a level, such as erasure"),
        ({"level": 3, "channel": "fading"}, "one of 'awgn', 'bsc', 'rayleigh', 'bec'"),
        ({"level": 3, "channel": lambda words, level, rng: words}, r"CustomChannel\(function\)"),
        ({"channel": AWGNChannel(PARITY, 3)}, "words of length 4"),
    ],
)
def test_a_channel_and_its_level_must_fit(options, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        run(BPDecoder(CCSDS), **options)


@pytest.mark.parametrize("q", [2, 4, 5])
def test_a_batch_through_sages_channels_fails_as_often_as_in_simulate(q):
    code = GAutCode(codes.HammingCode(GF(q), 3 if q == 2 else 2), punctured=[0], repeated=[1, 2, 1])
    decoder = OSDDecoder(code)
    messages = np.random.default_rng(0).integers(0, q, (3000, code.dimension()))
    words = code.encode(messages)
    for kind, level in [(AWGNChannel, 1), (RayleighChannel, 3), (ErasureChannel, 0.4)]:
        channel = kind(code, level, seed=0)
        errors = (decoder.decode_to_message(channel(words)) != messages).any(axis=1).sum()
        (p,) = run(decoder, channel, frames=3000)
        assert errors > 50 and agrees(errors, 3000, p.frame_errors, 3000)
        assert channel(words[0]) in channel.output_space()
    symmetric = BinarySymmetricChannel(code, 0.15, seed=0)
    received = symmetric(words)
    assert fits((received != words[:, code.sent_positions()]).sum(), received.size, 0.15)
    errors = (decoder.decode_to_message(symmetric.llr(received)) != messages).any(axis=1).sum()
    assert agrees(errors, 3000, run(decoder, symmetric, frames=3000)[0].frame_errors, 3000)


@pytest.mark.parametrize("q", [2, 3])
def test_a_symmetric_channel_that_tells_nothing(q):
    channel = BinarySymmetricChannel(GAutCode([[1, 1]], field=GF(q)), 1 - 1 / q, seed=0)
    assert stats.chisquare(np.bincount(channel(np.zeros((3000, 2), int)).ravel(), minlength=q)).pvalue > 1e-3


@pytest.mark.parametrize("q", [2, 3])
def test_a_puncturing_that_loses_rank_is_warned_of(q):
    code = GAutCode(codes.HammingCode(GF(q), 3))
    lightest = code.low_weight_words()[0].support()
    with pytest.warns(UserWarning, match=f"have rank {code.dimension() - 1}, and its dimension is"):
        run(BPDecoder(code), 3, 1, punctured=lightest)
    with pytest.warns(UserWarning, match="no decoder can work"):
        ErasureChannel(code, 0.1, punctured=lightest)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        run(BPDecoder(code), 3, 1, punctured=lightest[1:])


def test_the_5g_code_that_sends_too_little():
    code = catalog.load("5g-25-24")
    assert code.generator_matrix().matrix_from_columns(code.sent_positions()).rank() == 22
    with pytest.warns(UserWarning, match="5g-25-24 sends have rank 22, and its dimension is 24"):
        run(BPDecoder(code), 3, 1)


@pytest.mark.parametrize("q", [2, 4, 3])
def test_a_decoder_takes_just_the_positions_sent(q):
    code = GAutCode(codes.HammingCode(GF(q), 3), punctured=[0, 4], repeated=[1, 6, 1])
    decoder = BPDecoder(code)
    order = code.sent_positions()
    spread = np.eye(code.length())[order]
    rng = np.random.default_rng(0)
    log_p = rng.normal(0, 3, (50, len(order), q))
    expected = decoder.decode_likelihoods(np.einsum("fsa,sj->fja", log_p, spread)).words
    assert_array_equal(decoder.decode_likelihoods(log_p).words, expected)
    assert_array_equal(decoder.decode_likelihoods(log_p[7]).words, expected[7])
    word = code.generator_matrix()[0]
    assert decoder.decode_to_code(vector([word[j] for j in order])) == word
    if q == 3:
        return
    llr = rng.normal(0, 3, (50, len(order), q // 2))
    expected = decoder.decode_llr(np.einsum("fsb,sj->fjb", llr, spread).reshape(50, -1)).words
    assert_array_equal(decoder.decode_llr(llr.reshape(50, -1)).words, expected)
    assert_array_equal(decoder.decode_llr(llr[7].ravel().tolist()).words, expected[7])


def test_pickled_channels_of_both_versions():
    """Version 1 is the state of the released classes, which had no number. SageMath 9.5 wrote it."""
    old = load(str(FIXTURES / "v2/channels.sobj"))
    binary = GAutCode([[1, 1, 0, 1]], punctured=[3])
    ternary = GAutCode([[1, 1, 2]], field=GF(3))
    same = [AWGNChannel(binary, 2, seed=1), BinarySymmetricChannel(binary, 0.3, seed=1)]
    same.append(AWGNChannel(ternary, 2, seed=1))
    for stored in (old, pickle.loads(pickle.dumps(same)), load(str(FIXTURES / "v3/channels.sobj"))):
        assert list(map(repr, stored)) == list(map(repr, same))
        for channel, fresh in zip(stored, pickle.loads(pickle.dumps(same)), strict=True):
            words = matrix(channel.input_space().basis())
            assert_allclose(channel(words), fresh(words), rtol=1e-5)
        assert stored[0]([0, 1, 1, 1]) in same[0].output_space()
        assert stored[1].llr([0, 1, 0, 1])[3] == 0
