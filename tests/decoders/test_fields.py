"""The decoders over GF(q), against plain NumPy and brute force."""

import pickle
from functools import cache

import field_reference as reference
import numpy as np
import pytest
from field_reference import arithmetic, noisy, score
from sage.all import GF, RDF, codes, identity_matrix, matrix, oo, vector
from sage.coding.decoder import DecodingError
from scipy.special import logsumexp

from sage_gaut import GAutCode, code_from_automorphism, named_decoder
from sage_gaut.decoders import (
    AEDDecoder,
    ASCEDDecoder,
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    IGAEDDecoder,
    MBBPDecoder,
    OSDDecoder,
    RedundantPathWarning,
)
from sage_gaut.formats.decoders import load_decoder, save_decoder

STRENGTH = {3: 1.8, 4: 2, 5: 2.1, 8: 2.4, 9: 2.4, 64: 3.2}


@cache
def code(q):
    """A (12, 6) code with an automorphism that has rows of one and of five entries."""
    K, rng = arithmetic(GF(q)), np.random.default_rng(q)
    H = np.zeros((6, 12), int)
    for i in range(6):
        H[i, [i, (i + 1) % 6, 6 + i, 6 + (i + 2) % 6]] = rng.integers(1, q, 4)
    H, T = K.matrix(H), K.elements[-1] * identity_matrix(GF(q), 12)
    T[3] += H[0]  # adding checks to a multiple of the identity keeps the code
    T[11] += H[1]
    T[1] += H[4]
    return GAutCode(H, automorphisms=[T])


def frames(C, count, seed=0):
    K, rng = arithmetic(C.base_ring()), np.random.default_rng(seed)
    words = K.random_words(C, count, rng)
    return K, words, noisy(words, K.q, STRENGTH[K.q], rng)


def mixing_code(q):
    """A code whose automorphism moves its words, and is not monomial."""
    K, rng = arithmetic(GF(q)), np.random.default_rng(q)
    T = K.matrix(np.kron(np.eye(2, dtype=int), np.roll(np.diag(rng.integers(1, q, 4)), 1, axis=1)))
    S = identity_matrix(GF(q), 8)
    S[0, 5] = K.elements[-1]
    return code_from_automorphism(S * T * ~S, 4, seed=0)


def fields_of(result, i):
    return result.words[i].tolist(), result.converged[i], result.iterations[i], result.path[i]


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("q", [3, 4, 5, 8, 9, 64])
def test_bp_agrees_with_numpy(q, schedule):
    K, _, log_p = frames(C := code(q), 24)
    result = BPDecoder(C, iterations=4, schedule=schedule).decode_likelihoods(log_p, posterior=True)
    for i, frame in enumerate(log_p):
        word, *counts, posterior = reference.bp(
            K, K.numbers(C.decoding_matrix()), frame, 4, schedule == "layered"
        )
        assert fields_of(result, i) == (word.tolist(), *counts, 0)
        assert np.allclose(np.maximum(result.posterior[i], -20), np.maximum(posterior, -20), atol=2e-3)
    assert result.converged.any() and result.iterations.max() > 1


@pytest.mark.parametrize("q", [3, 4, 9, 64])
def test_gaed_agrees_with_numpy(q):
    K, _, log_p = frames(C := mixing_code(q), 24)
    D = GAEDDecoder(C, iterations=2)
    result, H = D.decode_likelihoods(log_p), K.numbers(C.decoding_matrix())
    for i, frame in enumerate(log_p):
        word, *rest = reference.gaed(K, H, D.automorphisms(), frame, 2)
        assert fields_of(result, i) == (word.tolist(), *rest)
    assert result.path.any()


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("q", [4, 9])
def test_a_path_with_every_part_agrees_with_numpy(q, schedule):
    (K, _, log_p), rng = frames(C := code(q), 24), np.random.default_rng(1)
    row, gains, memory = [q - 1, 0, 0, 2] + [0] * 8, rng.uniform(0.6, 1.4, 12), rng.uniform(-0.4, 0.5, 12)
    path = DecodingPath(drop_rows=[2], checks=row, syndrome=[q - 2], gains=gains, memory=memory)
    with pytest.warns(UserWarning, match="cannot reach every code word"):
        result = EnsembleDecoder(C, [path], iterations=4, schedule=schedule).decode_likelihoods(log_p)
    H = K.numbers(C.decoding_matrix())
    graph, sides = np.vstack([np.delete(H, 2, axis=0), row]), [0] * 5 + [q - 2]
    for i, frame in enumerate(log_p):
        word, _, used, _ = reference.bp(
            K, graph, gains[:, None] * frame, 4, schedule == "layered", sides, memory
        )
        assert fields_of(result, i) == (word.tolist(), not K.apply(H, word).any(), used, 0)


def test_variables_in_many_checks_agree_with_numpy():
    K, _, log_p = frames(C := code(5), 6)
    H = C.decoding_matrix()
    C = C.with_decoding_matrix(H.stack(matrix([H[i] + H[j] for i in range(6) for j in range(i)])))
    result = BPDecoder(C, iterations=2, early_stop=False).decode_likelihoods(log_p / 2, posterior=True)
    for i, frame in enumerate(log_p / 2):
        *_, posterior = reference.bp(K, K.numbers(C.decoding_matrix()), frame, 2, early_stop=False)
        assert np.allclose(result.posterior[i], posterior, atol=1e-3)


@pytest.mark.parametrize("q", [3, 4, 7, 9, 16, 25, 27, 32, 128, 243, 251, 256])
def test_posteriors_on_a_tree_are_those_of_brute_force(q):
    K, rng = arithmetic(GF(q)), np.random.default_rng(q)
    tree = [[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]] if q < 30 else [[1, 1, 1, 0], [0, 0, 1, 1]]
    C = GAutCode(K.matrix(tree * rng.integers(1, q, np.shape(tree))))
    words, log_p = K.words(C), 2 * rng.standard_normal((C.length(), q))
    log_p[0, 1] = -np.inf
    scores = score(log_p, words)
    exact = np.exp(
        [[logsumexp(scores[column == a]) for a in range(q)] for column in words.T] - logsumexp(scores)
    )
    for schedule in ("flooding", "layered"):
        D = BPDecoder(C, iterations=3, early_stop=False, schedule=schedule)
        assert np.allclose(
            np.exp(D.decode_likelihoods(log_p, posterior=True).posterior), exact, rtol=1e-4, atol=1e-12
        )


@pytest.mark.parametrize("q", [3, 4, 9, 64])
def test_likelihoods_of_zero_and_one(q):
    _, words, _ = frames(C := code(q), 20)
    certain = np.where(np.eye(q, dtype=bool)[words], 0, -np.inf)
    erased, wrong = certain.copy(), certain.copy()
    erased[:, [0, 1, 2]] = 0
    wrong[:, 0] = np.roll(wrong[:, 0], 1, axis=1)
    for D in (BPDecoder(C, early_stop=False), GAEDDecoder(C), IGAEDDecoder(C), OSDDecoder(C)):
        for log_p in (certain, erased, np.where(certain == 0, np.inf, 0)):
            assert (D.decode_likelihoods(log_p).words == words).all()
    result = BPDecoder(C).decode_likelihoods(wrong, posterior=True)
    assert not result.converged.any() and (np.exp(result.posterior) == np.exp(wrong)).all()
    assert (BPDecoder(C).decode_likelihoods(np.maximum(wrong, -1000)).words == words).all()


@pytest.mark.parametrize("q", [3, 4, 5, 8, 9])
def test_osd_agrees_with_brute_force(q):
    K, rng = arithmetic(GF(q)), np.random.default_rng(q)
    C = GAutCode.from_generator_matrix(K.matrix(rng.integers(q, size=(3, 7))))
    words, log_p = K.words(C), rng.standard_normal((40, 7, q)).astype(np.float32)
    for prune in (True, False):
        found = OSDDecoder(C, order=99, prune=prune).decode_likelihoods(log_p).words
        assert found.tolist() == [words[score(frame, words).argmax()].tolist() for frame in log_p]
    for order in (0, 1, 2):
        found = OSDDecoder(C, order=order).decode_likelihoods(log_p).words
        assert found.tolist() == [reference.osd(K, C, frame, order).tolist() for frame in log_p]


@pytest.mark.parametrize("q", [4, 8, 64])
def test_the_llrs_of_bits(q):
    (_, words, _), m, rng = frames(C := code(q), 40), q.bit_length() - 1, np.random.default_rng(0)
    bits = np.arange(q)[:, None] >> np.arange(m) & 1
    llr = (3 * (1 - 2 * bits[words]) + 2.4 * rng.standard_normal((40, 12, m))).astype(np.float32)
    log_p, llr = -llr.astype(float) @ bits.T, llr.reshape(40, -1)
    ours, direct = (
        BPDecoder(C).decode_llr(llr, posterior=True),
        BPDecoder(C).decode_likelihoods(log_p, posterior=True),
    )
    assert (ours.words == direct.words)[ours.converged].all() and ours.converged.sum() > 20
    ones = (np.exp(direct.posterior) @ bits).reshape(40, -1)
    assert np.allclose(
        (0.5 - np.tanh(ours.posterior / 2) / 2)[ours.converged], ones[ours.converged], atol=1e-3
    )
    image = OSDDecoder(C.binary_image(), order=1).decode_llr(llr).words
    assert (bits[OSDDecoder(C, order=1).decode_llr(llr).words].reshape(40, -1) == image).all()
    assert (bits[OSDDecoder(C, order=1).decode_likelihoods(log_p).words].reshape(40, -1) == image).all()


def test_binary_decoders_take_likelihoods_too():
    D, log_p = BPDecoder(codes.HammingCode(GF(2), 3)), np.random.default_rng(0).standard_normal((9, 7, 2))
    ours, llr = D.decode_likelihoods(log_p, posterior=True), D.decode_llr(log_p @ [1, -1], posterior=True)
    assert (ours.words == llr.words).all()
    assert np.allclose(ours.posterior @ [1, -1], llr.posterior, atol=1e-5)
    assert np.allclose(np.exp(ours.posterior).sum(axis=2), 1)


@pytest.mark.parametrize("q", [3, 4, 9])
def test_skipping_paths_and_batching_change_nothing(q):
    _, _, log_p = frames(C := mixing_code(q), 3000)
    skipping, all_paths = (
        GAEDDecoder(C, skip_paths=skip).decode_likelihoods(log_p) for skip in (True, False)
    )
    assert (skipping.words == all_paths.words).all() and (skipping.path == all_paths.path).all()
    D = GAEDDecoder(C)
    assert all((D.decode_likelihoods(log_p[i]).words == skipping.words[i]).all() for i in range(40))


def hard_decision(log_p):
    return log_p.argmax(axis=2)


def family(C):
    H, q = C.decoding_matrix(), C.base_ring().order()
    row = [1, 0, 0, q - 1] + [0] * 8
    return [
        BPDecoder(C, schedule="layered"),
        GAEDDecoder(C, drop_rows=[0]),
        GAEDDecoder(C, decoder=OSDDecoder(C, order=0)),
        IGAEDDecoder(C),
        MBBPDecoder(C, [H, H.echelon_form()]),
        ASCEDDecoder(C, [[], row]),
        EnsembleDecoder(C, [DecodingPath(), DecodingPath(memory=0.2, gains=0.8, iterations=5)], stop_after=1),
        OSDDecoder(C, order=1),
    ]


@pytest.mark.parametrize("q", [4, 9])
def test_every_decoder_corrects_errors_and_is_stored(q, tmp_path):
    K, words, log_p = frames(C := code(q), 200)
    uncoded = (hard_decision(log_p) != words).any(axis=1).sum()
    for D in family(C):
        result = D.decode_likelihoods(log_p)
        assert (result.words != words).any(axis=1).sum() < uncoded * 0.6, D
        assert (result.converged == ~K.apply(K.numbers(C.decoding_matrix()), result.words).any(axis=1)).all()
        save_decoder(D, tmp_path / "decoder.json")
        assert load_decoder(tmp_path / "decoder.json") == D == pickle.loads(pickle.dumps(D))
        copies = [pickle.loads(pickle.dumps(D.plan()))]
        if hasattr(D, "paths"):
            copies.append(EnsembleDecoder(C, D.paths(), stop_after=D.arguments()["stop_after"]).plan())
        for plan in copies:
            assert (plan.field.compile().decode(plan.compiled, log_p)[0] == result.words).all()
    assert family(C)[5].label() == f"aSCED-{q + 1}-BP-10"


def test_a_users_function():
    K, _, log_p = frames(C := code(9), 200)
    result = CustomDecoder(C, hard_decision).decode_likelihoods(log_p)
    assert (result.words == hard_decision(log_p)).all()
    assert (result.converged == ~K.apply(K.numbers(C.decoding_matrix()), result.words).any(axis=1)).all()
    wrapped = GAEDDecoder(C, decoder=CustomDecoder(C, BPDecoder(C, iterations=10).decode_likelihoods))
    assert (wrapped.decode_likelihoods(log_p).words == GAEDDecoder(C).decode_likelihoods(log_p).words).all()
    for function, reason in [(lambda x: x, "shape"), (lambda x: hard_decision(x) + 1, "returned 9.*0 to 8")]:
        with pytest.raises(ValueError, match=reason):
            CustomDecoder(C, function).decode_likelihoods(log_p)


@pytest.mark.parametrize("q", [3, 4, 9])
def test_sage_vectors(q):
    C, K = code(q), arithmetic(GF(q))
    word = K.elements[-1] * C.generator_matrix()[0] + C.generator_matrix()[3]
    received = word + vector(GF(q), {5: K.elements[-1], 11: 0})
    log_p = matrix(RDF, [[-3.0 * (x != a) for a in K.elements] for x in received])
    for D in (BPDecoder(C), GAEDDecoder(C), OSDDecoder(C)):
        assert (
            D.decode_to_code(received) == D.decode_to_code(list(received)) == D.decode_to_code(log_p) == word
        )
        assert C.encode(D.decode_to_message(received)) == word
    with pytest.raises(DecodingError):
        BPDecoder(C, iterations=0).decode_to_code(received)


def test_monomial_paths():
    F = GF(4)
    C = code_from_automorphism(matrix(F, 5, {(i, (i + 1) % 5): F.gen() ** i for i in range(5)}), 2, seed=0)
    assert AEDDecoder(C).label() == "AED-3-BP-10"
    with pytest.raises(ValueError, match="not monomial"):
        AEDDecoder(code(4))
    with pytest.warns(RedundantPathWarning, match="1 repeats 0"):
        AEDDecoder(code(4), [identity_matrix(F, 12), F.gen() * identity_matrix(F, 12)])
    with pytest.warns(RedundantPathWarning):
        MBBPDecoder(C, [C.decoding_matrix(), F.gen() * C.decoding_matrix()])


def test_the_modulus_and_the_entries_are_in_the_fingerprint():
    x = GF(2)["x"].gen()
    one, other = (GF(8, "a", modulus=modulus) for modulus in (x**3 + x + 1, x**3 + x**2 + 1))
    given = [(one, [1, 2, 3]), (other, [1, 2, 3]), (one, [1, 2, 4])]
    for kind in (BPDecoder, OSDDecoder):
        assert (
            len({kind(GAutCode([row], field=F, values="integer")).plan().fingerprint for F, row in given})
            == 3
        )
    K, log_p = arithmetic(other), np.random.default_rng(0).standard_normal((20, 3, 8))
    words = OSDDecoder(GAutCode(K.matrix([[1, 2, 7]]))).decode_likelihoods(log_p).words
    assert not K.apply(np.array([[1, 2, 7]]), words).any()


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: BPDecoder(code(4), rule="min-sum"), "min-sum is a rule for bits"),
        (lambda: BPDecoder(code(4), scale=0.75), "scale and offset"),
        (lambda: GAEDDecoder(code(3), offset=0.5), "scale and offset"),
        (lambda: EnsembleDecoder(code(3), [DecodingPath(precision="int16")]), r"paths\[0\].*int16"),
        (lambda: EnsembleDecoder(code(4), [DecodingPath(checks=[1] + [0] * 11, syndrome=4)]), "syndrome"),
        (lambda: ASCEDDecoder(code(64), [identity_matrix(GF(64), 12)[:3]]), "more than 4096 paths"),
        (lambda: BPDecoder(GAutCode([[1, 1]], field=GF(257))), "up to 256 elements"),
        (lambda: OSDDecoder(GAutCode([[1, 1]], field=GF(512))), "binary_image"),
        (lambda: BPDecoder(code(3)).decode_llr(np.ones(12)), "no bits"),
        (lambda: BPDecoder(code(4)).decode_to_code(vector([1] * 12)), "24 LLRs"),
        (
            lambda: BPDecoder(code(4)).decode_to_code(vector(GF(3), [1] * 12)),
            "not over Finite Field of size 3",
        ),
        (lambda: BPDecoder(code(4)).decode_to_code(vector(GF(4), [1] * 24)), "length 12"),
        (lambda: BPDecoder(code(4)).decode_likelihoods(np.zeros((4, 12))), r"shape \(12, 4\)"),
        (lambda: BPDecoder(code(4)).decode_llr(np.full(24, np.nan)), "NaN"),
        (lambda: OSDDecoder(code(64)).decode_likelihoods(np.full((12, 64), np.nan)), "NaN"),
        (lambda: GAEDDecoder(code(3)).decode_likelihoods(np.full((12, 3), -np.inf)), "every element"),
    ],
)
def test_refusals(make, reason):
    with pytest.raises(ValueError, match=reason):
        make()


def test_probabilities_draw_a_warning_and_an_empty_batch_none():
    with pytest.warns(UserWarning, match="look like probabilities"):
        BPDecoder(code(3)).decode_likelihoods(np.tile([0.8, 0.1, 0.1], (12, 1)))
    assert BPDecoder(code(3)).decode_likelihoods(np.zeros((0, 12, 3))).words.shape == (0, 12)
    assert BPDecoder(code(4)).decode_llr(np.zeros((0, 24)), posterior=True).posterior.shape == (0, 24)


@pytest.mark.parametrize("q", [3, 4])
def test_graphs_with_no_checks_and_with_trivial_ones(q):
    log_p = np.random.default_rng(0).standard_normal((9, 3, q))
    for H, known in [(matrix(GF(q), 0, 3), 1), (matrix(GF(q), [[0, 0, 0], [1, 0, 0]]), [0, 1, 1])]:
        for D in (BPDecoder(GAutCode(H)), OSDDecoder(GAutCode(H))):
            assert (D.decode_likelihoods(log_p).words == hard_decision(log_p) * known).all()


def test_the_names_of_the_paper():
    _, words, log_p = frames(C := code(4), 200)
    for name in ("BP-5", "R-2-BP-5", "GAED-3-BP-5", "iGAED-3-BP-5", "MBBP-2-BP-5", "OSD-1"):
        D = named_decoder(C, name, seed=0)
        assert D.label() == name
        assert (D.decode_likelihoods(log_p).words != words).sum() < (hard_decision(log_p) != words).sum()
    with pytest.raises(ValueError, match="binary code"):
        named_decoder(C, "NearML")


def test_sages_infinity():
    assert BPDecoder(GAutCode([[1, 1, 1]])).decode_llr([-oo, oo, 1]).words.tolist() == [1, 0, 1]
    D = BPDecoder(GAutCode([[1, 1]], field=GF(3)))
    assert D.decode_likelihoods([[-oo, 0, -oo], [0, -1, -2]]).words.tolist() == [1, 2]
