import warnings

import numpy as np
import pytest
import reference
from helpers import bits
from numpy.testing import assert_array_equal
from sage.all import GF, QQ, RDF, RR, ZZ, Zmod, matrix, sqrt, vector

from sage_gaut import BPDecoder, GAEDDecoder, OSDDecoder, catalog

C = catalog.load("c2-32-16")
SENT, LLR = reference.transmit(bits(C.decoding_matrix()), 3, 50, seed=0)
WORDS = [vector(GF(2), row) for row in SENT[:3].tolist()]


@pytest.fixture(autouse=True)
def no_other_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


@pytest.mark.parametrize("D", [BPDecoder(C), GAEDDecoder(C, precision="int16"), OSDDecoder(C)], ids=str)
def test_elements_of_gf2_are_bits(D):
    received = WORDS[0] + vector(GF(2), [1] + [0] * 31)
    for one in (received, list(received), tuple(received), vector(Zmod(2), list(received)),
                received.sparse_vector(), np.fromiter(received, object)):  # fmt: skip
        assert_array_equal(D.decode_llr(one).words, SENT[0])
        assert D.decode_to_code(one) == WORDS[0]
    assert C.encode(D.decode_to_message(list(received))) == WORDS[0]
    for many in (WORDS, matrix(WORDS), matrix(WORDS, sparse=True), [list(word) for word in WORDS]):
        assert_array_equal(D.decode_llr(many).words, SENT[:3])


@pytest.mark.parametrize(
    "received",
    [SENT, SENT[0], SENT.astype(float), SENT.astype(bool), SENT[0].tolist(), [ZZ(x) for x in WORDS[0]],
     *(vector(ring, SENT[0].tolist()) for ring in (ZZ, QQ, RDF, RR)), matrix(ZZ, SENT.tolist())],
)  # fmt: skip
def test_other_zeros_and_ones_draw_the_warning(received):
    with pytest.warns(UserWarning, match="look like bits"):
        BPDecoder(C).decode_llr(received)


def test_real_numbers_of_any_kind_are_llrs():
    D = BPDecoder(C)
    for llr in (matrix(RDF, LLR.tolist()), [vector(RR, row) for row in LLR.tolist()], LLR.astype(object)):
        assert_array_equal(D.decode_llr(llr).words, D.decode_llr(LLR).words)
    assert not D.decode_llr([sqrt(ZZ(2))] * 32).words.any() and not D.decode_llr(np.zeros(32)).words.any()


@pytest.mark.parametrize(
    ("received", "reason"),
    [
        (vector(GF(3), [1] * 32), "not over Finite Field of size 3"),
        ([GF(4).gen()] * 32, "not over"),
        ([GF(2)(1)] * 31 + [-2.5], "all real numbers, or all elements"),
        ([None] * 32, "all real numbers"),
        (["1.5"] * 32, "real numbers"),
        ([[1.5] * 32, [1.5] * 31], "differ in length"),
    ],
)
def test_what_is_neither_is_refused(received, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        BPDecoder(C).decode_llr(received)


@pytest.mark.parametrize(
    "D", [BPDecoder(C, precision="int16"), GAEDDecoder(C, decoder=BPDecoder(C, precision="int16"))]
)
def test_int16_says_when_the_llrs_do_not_fit_it(D):
    for factor, fault in ((100, "large"), (0.01, "small")):
        with pytest.warns(UserWarning, match=f"too {fault} for precision='int16'"):
            D.decode_llr(factor * LLR)
        BPDecoder(C).decode_llr(factor * LLR)
    known = np.where(np.arange(32) < 20, np.where(SENT, -np.inf, np.inf), LLR)
    for llr in (LLR, 3 * LLR, LLR / 3, known, LLR * (np.arange(32) > 20)):
        D.decode_llr(llr)


@pytest.mark.parametrize(
    "make",
    [lambda: BPDecoder(C, early_stop="False"), lambda: GAEDDecoder(C, skip_paths="no"),
     lambda: OSDDecoder(C, prune=2), lambda: BPDecoder(C).decode_llr(LLR, posterior="False")],
)  # fmt: skip
def test_a_flag_is_true_or_false(make):
    with pytest.raises(TypeError, match="must be True or False"):
        make()
