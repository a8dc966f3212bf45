"""A constant in log-likelihoods, and the scale of LLRs, are not lost on the way to float32."""

from fractions import Fraction

import numpy as np
import pytest
import reference
from helpers import bits
from numpy.testing import assert_allclose, assert_array_equal
from sage.all import GF, QQ, ZZ, Infinity, RealField, codes, matrix

from sage_gaut import (
    AEDDecoder,
    BPDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAutCode,
    NearMLDecoder,
    OSDDecoder,
    SCDecoder,
    catalog,
)

pytestmark = pytest.mark.filterwarnings("error")

C = catalog.load("ccsds-128-64")
SENT, LLR = reference.transmit(bits(C.decoding_matrix()), 2, 30, seed=0)
LLR = LLR.astype(np.float32).astype(float)
TERNARY = OSDDecoder(GAutCode([[1, 1, 1]], field=GF(3)))
LOG_P = np.array([[-4, 0, -4], [-3, -3, 0], [-1, 0, -2]])  # the likeliest word is 1, 2, 0


@pytest.mark.parametrize("D", [NearMLDecoder(C), OSDDecoder(C, order=1), BPDecoder(C)], ids=str)
def test_each_frame_may_have_any_scale(D):
    expected = D.decode_llr(LLR).words
    assert (expected != (LLR < 0)).any(axis=1).sum() > 25
    exponents = np.resize([-1000, -166, -130, 0, 110, 166, 1000], len(LLR))
    scaled = np.ldexp(LLR, exponents[:, None])
    kept = scaled.copy()
    assert_array_equal(D.decode_llr(scaled).words, expected)
    assert_array_equal([D.decode_llr(frame).words for frame in scaled], expected)
    assert_array_equal(D.decode_llr(np.ldexp(LLR, 115).astype(np.float32)).words, expected)
    tiniest = np.finfo(np.longdouble).minexp + 20  # on a Mac with an ARM processor, that of float64
    assert_array_equal(D.decode_llr(np.ldexp(LLR.astype(np.longdouble), tiniest)).words, expected)
    assert_array_equal(D.decode_likelihoods(np.stack([scaled, 0 * scaled], axis=-1)).words, expected)
    assert_array_equal(scaled, kept)


@pytest.mark.parametrize("factor", [1e-50, 1e50])
def test_successive_cancellation_and_ensembles_take_any_scale(factor):
    code = catalog.load("rm-32-16")
    _, llr = reference.transmit(bits(code.decoding_matrix()), 2, 30, seed=0)
    paths = [DecodingPath(), DecodingPath(memory=0.25), DecodingPath(decoder=OSDDecoder(code, order=1))]
    for D in (
        NearMLDecoder(code),
        SCDecoder(code),
        SCDecoder(code, list_size=4),
        AEDDecoder(code, paths=3, decoder=SCDecoder(code), seed=0),
        EnsembleDecoder(code, paths),
    ):
        expected = D.decode_llr(llr).words
        assert (expected != (llr < 0)).any(axis=1).sum() > 25
        assert_array_equal(D.decode_llr(llr.astype(float) * factor).words, expected)


def test_an_ensemble_over_a_field_ignores_a_large_constant():
    code = TERNARY.code()
    E = EnsembleDecoder(code, [DecodingPath(), DecodingPath(gains=0.5), DecodingPath(decoder=TERNARY)])
    result = E.decode_likelihoods(LOG_P - 1e8)
    assert result.words.tolist() == [1, 2, 0] and result.path == 0


def test_erased_and_certain_bits_hide_no_scale():
    D = NearMLDecoder(C)
    llr = LLR.copy()
    llr[:, -1] = 0
    llr[:, 64] = np.where(SENT[:, 64], -np.inf, np.inf)
    assert_array_equal(D.decode_llr(llr * 2.0**-166).words, D.decode_llr(llr).words)


def test_single_extreme_llrs_leave_the_others_their_scale():
    D = BPDecoder(C, rule="sum-product")
    plain = LLR.copy()
    plain[:, 40:] = np.where(SENT[:, 40:], -np.inf, np.inf)
    plain[:, 0] = 0
    extreme = plain.clip(-1e300, 1e300)
    extreme[:, 0] = 1e-300
    assert_array_equal(*(D.decode_llr(llr, posterior=True).posterior for llr in (plain, extreme)))


@pytest.mark.parametrize(
    "log_p",
    [
        LOG_P - 1e8,
        LOG_P + np.array([[1e15], [0], [-1e12]]),
        LOG_P * 1e-50,
        LOG_P * 1e50,
        LOG_P * 1e-10 + 1,
        (LOG_P * 1e33 - 1e35).astype(np.float32),
        LOG_P - 2**62,
        (LOG_P + 4).astype(np.uint64) + np.uint64(2**63),
        LOG_P.astype(object) - 10**400,
        LOG_P.astype(object) + Fraction(10**30, 3),
        [[int(x) + QQ(10**30) / 3 for x in row] for row in LOG_P],
        matrix(QQ, LOG_P.astype(object) - 10**30),
        matrix(RealField(200), LOG_P.astype(object) - 10**30),
        [[-Infinity, ZZ(10) ** 30, -Infinity], [-3, -3, 0], [-1, 0, -2]],
        [[1e300, np.inf, 1e300], [-3, -3, 0], [-1, 0, -2]],
    ],
)
def test_log_likelihoods_count_up_to_a_constant(log_p):
    assert TERNARY.decode_likelihoods(log_p).words.tolist() == [1, 2, 0]


@pytest.mark.parametrize("q", [2, 4, 5])
def test_a_constant_leaves_the_posterior_as_it_is(q):
    D = BPDecoder(GAutCode(codes.HammingCode(GF(q), 2)), rule="sum-product")
    log_p = np.random.default_rng(0).normal(size=(20, q + 1, q))
    plain = D.decode_likelihoods(log_p, posterior=True)
    shifted = D.decode_likelihoods(log_p - 1e9, posterior=True)
    assert_array_equal(shifted.words, plain.words)
    assert_allclose(shifted.posterior, plain.posterior, atol=1e-4)


def test_binary_log_likelihoods_below_float32():
    D = OSDDecoder(GAutCode([[1, 1, 1]]))
    log_p = np.array([[-2.5, 0], [3, 0], [0.5, 0]]) * 1e30 - 1e40
    assert D.decode_likelihoods(log_p).words.tolist() == [1, 0, 1]


@pytest.mark.parametrize("scale", [QQ(10) ** -400, 10**400])
def test_exact_numbers_beyond_float64_draw_a_warning(scale):
    with pytest.warns(UserWarning, match="beyond the range of float64"):
        OSDDecoder(GAutCode([[1, 1, 1]])).decode_llr([-5 * scale, 6 * scale, scale])
