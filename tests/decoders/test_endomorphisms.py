"""Singular maps: in the group's methods, and as paths, against brute force."""

from importlib import import_module

import numpy as np
import pytest
import reference
import series_reference as plain
from helpers import bits
from numpy.testing import assert_array_equal
from sage.all import GF, codes, matrix

from sage_gaut import DecodingPath, EnsembleDecoder, GAutCode, OSDDecoder, catalog, weight
from sage_gaut._kernels import AVAILABLE
from sage_gaut.algebra.convert.symbols import to_symbols
from sage_gaut.decoders.paths import verification

C = catalog.load("bch-15-7")
H = bits(C.decoding_matrix())
LLR = reference.transmit(H, 3, 80, seed=0)[1]
ONE = np.eye(15, dtype=np.uint8)
SHIFT = np.roll(ONE, 1, axis=0)
# They have ranks 6, 4 and 7 on the code, and the last is singular only outside it.
SUMS = [ONE ^ SHIFT, ONE ^ np.roll(ONE, 3, axis=0), ONE ^ np.outer(ONE[H[0].argmax()], H[0])]
DOUBLING = ONE[2 * np.arange(15) % 15]
WITH_A_ZERO_ROW = ONE ^ DOUBLING


@pytest.mark.parametrize("T", [*SUMS, WITH_A_ZERO_ROW, SHIFT, 0 * ONE])
@pytest.mark.parametrize("build", AVAILABLE)
def test_a_path_has_all_preimages_as_candidates(T, build):
    decided = reference.bp(H, plain.mapped(T, LLR), 5)[0]
    lists = [plain.ranked(words, x) for words, x in zip(plain.preimages(H, T, decided), LLR, strict=True)]
    E = EnsembleDecoder(C, [DecodingPath(endomorphism=T)], iterations=5)
    words, converged, *_ = E.plan().compile(import_module(f"sage_gaut._kernels.{build}")).decode(LLR)
    assert converged.tolist() == [len(expected) > 0 for expected in lists]
    assert_array_equal(words[converged], [expected[0] for expected in lists if len(expected)])
    found = E.decode_list(LLR, size=128)
    for ours, count, expected in zip(found.words, found.counts, lists, strict=True):
        assert_array_equal(ours[:count], expected)


def test_a_code_word_outside_the_image_is_a_failure():
    T = SUMS[1]
    decided = reference.maximum_likelihood(H, plain.mapped(T, LLR))
    expected = [len(words) > 0 for words in plain.preimages(H, T, decided)]
    E = EnsembleDecoder(C, [DecodingPath(endomorphism=T, decoder=OSDDecoder(C, order=7))])
    assert E.decode_llr(LLR).converged.tolist() == expected and not all(expected)


def test_auxiliary_variables_after_an_endomorphism():
    wide = reference.with_auxiliary_variables(H, 2)
    decided = reference.bp(wide, np.pad(plain.mapped(WITH_A_ZERO_ROW, LLR), ((0, 0), (0, 2))), 10)[0]
    expected = [len(words) for words in plain.preimages(H, WITH_A_ZERO_ROW, decided[:, :15])]
    E = EnsembleDecoder(C, [DecodingPath(endomorphism=WITH_A_ZERO_ROW, matrix=wide)])
    assert E.decode_list(LLR, size=128).counts.tolist() == expected


@pytest.mark.parametrize("q", [3, 4])
def test_over_a_larger_field(q):
    """The map keeps one symbol and erases all else, so the likeliest word with that symbol wins."""
    field = GF(q)
    code = GAutCode(codes.HammingCode(field, 2))
    n = code.length()
    word = next(word for word in code if word[0] == 1 and word.hamming_weight() < n)
    T = matrix(word).transpose() * matrix(field, [[1] + [0] * (n - 1)])
    log_p = np.random.default_rng(1).normal(size=(30, n, q))
    words = np.array([to_symbols(word, field) for word in code])
    scores = log_p[:, np.arange(n), words].sum(axis=2)
    scores[words[:, 0] != log_p[:, 0].argmax(axis=1)[:, None]] = -np.inf
    E = EnsembleDecoder(code, [DecodingPath(endomorphism=T, decoder=OSDDecoder(code, order=9))])
    assert_array_equal(E.decode_likelihoods(log_p).words, words[scores.argmax(axis=1)])


@pytest.mark.parametrize("T", [*SUMS, WITH_A_ZERO_ROW])
def test_the_group_takes_singular_maps(T):
    G = C.gaut()
    assert C.is_endomorphism(T) and not C.is_generalized_automorphism(T)
    assert G.normal_form(T)[:8, 8:].is_zero()
    M = matrix(GF(2), T.tolist())
    assert all(M * C.encode(u) == C.encode(G.restriction(T) * u) for u in (GF(2) ** 7).basis())
    light = G.sparsify(M, seed=0)
    dual = reference.all_words(reference.row_reduce(H)[0])
    assert G.restriction(light) == G.restriction(T)
    assert weight(light) == (T[:, None] ^ dual).sum(axis=2).min(axis=1).sum()


def test_the_preimages_of_all_paths_are_limited(monkeypatch):
    monkeypatch.setattr(verification, "_MOST_KERNEL_SYMBOLS", 15 * 9)
    with pytest.raises(ValueError, match=r"paths\[1\]: .*limited to 9 preimages"):
        EnsembleDecoder(C, [DecodingPath(endomorphism=T) for T in SUMS])


def test_wrong_maps_are_refused():
    outside = np.diag([0] + [1] * 14)
    assert not C.is_endomorphism(outside) and not C.is_endomorphism(ONE[1:, 1:])
    with pytest.raises(ValueError, match="not an endomorphism: it maps the code word"):
        C.gaut().restriction(outside)
    with pytest.raises(ValueError, match="not both"):
        EnsembleDecoder(C, [DecodingPath(automorphism=SHIFT, endomorphism=SHIFT)])
    with pytest.raises(ValueError, match=r"paths\[0\]: .*rank 0 .* 2\^16 preimages"):
        EnsembleDecoder(catalog.load("c2-32-16"), [DecodingPath(endomorphism=np.zeros((32, 32), int))])
