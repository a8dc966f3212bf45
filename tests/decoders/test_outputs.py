"""What a decoder hands on besides its word: lists, posteriors, and the error patterns of syndromes."""

import numpy as np
import pytest
import reference
import series_reference as plain
from helpers import bits
from numpy.testing import assert_allclose, assert_array_equal
from sage.all import GF, codes, matrix, vector
from scipy.special import logsumexp

from sage_gaut import (
    AEDDecoder,
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAutCode,
    NearMLDecoder,
    OSDDecoder,
    SCDecoder,
    catalog,
    named_decoder,
)
from sage_gaut.algebra.convert.symbols import sparse_symbols, to_symbols

H = bits(catalog.load("bch-15-7").decoding_matrix())
H = np.vstack([H[0] ^ H[3], H])  # so that some syndromes have no word
C = GAutCode(H)
WORDS = reference.all_words(reference.generator(H))
RNG = np.random.default_rng(0)
ERRORS = (RNG.random((50, 15)) < 0.15).astype(np.uint8)
SYNDROMES = reference.times(ERRORS, H.T)
PRIOR = RNG.uniform(0.5, 3, (50, 15))
EXACT = OSDDecoder(C, order=7)


def test_the_shapes_of_a_list():
    batch, one = EXACT.decode_list(PRIOR, size=3), EXACT.decode_list(PRIOR[4], size=3)
    assert batch.words.shape == (50, 3, 15) and one.counts == 3
    assert_array_equal(one.words, batch.words[4])
    assert EXACT.decode_list(np.zeros((0, 15))).words.shape == (0, 8, 15)
    assert NearMLDecoder(C).decode_list(PRIOR).counts.tolist() == [1] * 50
    with pytest.raises(ValueError, match="size"):
        EXACT.decode_list(PRIOR, size=0)


def test_ties_erasures_and_certain_bits_in_a_list():
    llr = np.array([np.inf, 0, 0, -1, -1, *[1] * 10])
    found = EXACT.decode_list(llr, size=200)
    assert len(np.unique(found.words[: found.counts], axis=0)) == found.counts == 128
    finite = llr.clip(-1000, 1000)
    assert_array_equal(
        plain.correlations(found.words[:64], finite), np.sort(plain.correlations(WORDS, finite))[:63:-1]
    )
    assert_allclose(EXACT.decode_llr(llr, posterior=True).posterior[1:], plain.max_log(WORDS, finite)[1:])


@pytest.mark.parametrize("D", [NearMLDecoder(C), CustomDecoder(C, np.signbit)], ids=str)
def test_a_decoder_without_a_posterior_says_so(D):
    with pytest.raises(ValueError, match="gives one word and no posterior"):
        D.decode_llr(PRIOR, posterior=True)


@pytest.mark.parametrize(("q", "of_bits"), [(3, False), (4, False), (4, True)])
def test_a_full_list_over_a_larger_field(q, of_bits):
    code = GAutCode(codes.HammingCode(GF(q), 2))
    n = code.length()
    words = np.array([to_symbols(word, GF(q)) for word in code])
    log_p = np.random.default_rng(1).normal(size=(10, n, q))
    given = log_p
    if of_bits:
        given = log_p[:, :, :2].reshape(10, 2 * n)
        log_p = -log_p[:, :, :2] @ [[0, 1, 0, 1], [0, 0, 1, 1]]
    scores = log_p[:, np.arange(n), words].sum(axis=2)
    D = OSDDecoder(code, order=99)
    assert_array_equal(D.decode_list(given, size=6).words, words[np.argsort(-scores)[:, :6]])
    has_element = words[:, :, None] == np.arange(q)
    best = np.where(has_element, scores[:, :, None, None], -np.inf).max(axis=1)
    expected = best - logsumexp(best, axis=2, keepdims=True)
    assert_allclose(D.decode_likelihoods(log_p, posterior=True).posterior, expected, atol=1e-4)
    E = EnsembleDecoder(code, [DecodingPath(decoder=D), DecodingPath(decoder=OSDDecoder(code, order=0))])
    assert_array_equal(E.decode_list(log_p).words[:, 0], words[scores.argmax(axis=1)])
    assert_array_equal(
        E.decode_likelihoods(log_p, posterior=True).posterior.argmax(axis=2), words[scores.argmax(axis=1)]
    )


@pytest.mark.parametrize(
    "D",
    [
        EXACT,
        NearMLDecoder(C),
        SCDecoder(C, list_size=128),
        CustomDecoder(C, EXACT.decode_llr),
        AEDDecoder(C, paths=2, decoder=EXACT, seed=0),
    ],
    ids=str,
)
def test_an_exact_decoder_finds_the_likeliest_pattern_of_each_coset(D):
    cosets = ERRORS[:, None] ^ WORDS
    for prior in (PRIOR, PRIOR[0]):
        costs = (cosets * np.broadcast_to(prior, PRIOR.shape)[:, None]).sum(axis=2)
        assert_array_equal(D.decode_syndrome(SYNDROMES, prior).words, cosets[range(50), costs.argmin(axis=1)])


def test_a_series_decodes_a_syndrome_as_it_does_any_word_with_that_syndrome():
    D = named_decoder(C, "BP-3+OSD-1")
    expected = D.decode_llr(PRIOR * (1 - 2.0 * ERRORS))
    result = D.decode_syndrome(SYNDROMES, PRIOR)
    assert_array_equal(result.words, expected.words ^ ERRORS)
    assert_array_equal(result.path, expected.path)
    assert result.path.any()


@pytest.mark.filterwarnings("error")
def test_the_forms_of_syndromes():
    expected = EXACT.decode_syndrome(SYNDROMES, PRIOR[0]).words
    for given in (SYNDROMES == 1, SYNDROMES.tolist(), 1.0 * SYNDROMES, matrix(GF(2), SYNDROMES.tolist())):
        assert_array_equal(EXACT.decode_syndrome(given, PRIOR[0]).words, expected)
    assert_array_equal(
        EXACT.decode_syndrome(vector(GF(2), SYNDROMES[3].tolist()), PRIOR[0]).words, expected[3]
    )
    assert EXACT.decode_syndrome(SYNDROMES[3], PRIOR).words.shape == (50, 15)
    assert EXACT.decode_syndrome([], np.ones(15)).words.shape == (0, 15)
    assert OSDDecoder(GAutCode([[0, 0]])).decode_syndrome([0], [2, -2]).words.tolist() == [0, 1]
    assert OSDDecoder(GAutCode([[1, 0], [1, 1]])).decode_syndrome([1, 0], [2, 2]).words.tolist() == [1, 1]


def test_syndromes_of_a_long_code():
    code = catalog.load("wimax-2304-1152")
    checks = sparse_symbols(code.decoding_matrix()).toarray()
    errors = (np.random.default_rng(2).random((300, 2304)) < 0.02).astype(np.uint8)
    assert_array_equal(
        BPDecoder(code).decode_syndrome(reference.times(errors, checks.T), [4] * 2304).words, errors
    )


@pytest.mark.parametrize(
    ("syndromes", "prior", "reason"),
    [
        (SYNDROMES ^ (np.arange(50) == 7)[:, None], PRIOR, "no word has syndrome 7: row 4 "),
        (SYNDROMES[:, 1:], PRIOR, "a bit for each row of the decoding matrix"),
        (2 * SYNDROMES, PRIOR, "not 2; reduce it modulo 2"),
        (vector(GF(3), [1] * 9), PRIOR, "over GF.2."),
        (SYNDROMES, PRIOR[:3], "50 syndromes and 3 rows"),
        (SYNDROMES, PRIOR[:, 1:], "LLRs must have shape"),
        (SYNDROMES, np.nan * PRIOR, "NaN"),
    ],
)
def test_wrong_syndromes_are_refused(syndromes, prior, reason):
    with pytest.raises(ValueError, match=reason):
        BPDecoder(C).decode_syndrome(syndromes, prior)
