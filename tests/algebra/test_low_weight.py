import numpy as np
import pytest
import reference
from helpers import bits, interrupted
from sage.all import GF, ZZ, LinearCode, codes, random_matrix, set_random_seed

from sage_gaut import GAutCode, catalog


@pytest.mark.parametrize("seed", range(40))
def test_binary_words_equal_an_enumeration(seed):
    rng = np.random.default_rng(seed)
    k = rng.integers(1, 12)
    G = (rng.random((k, k + rng.choice([0, 1, 4, 15, 70]))) < rng.choice([0.2, 0.5])).astype(np.uint8)
    G[0, 0] = 1
    if seed % 3 == 0:  # even codes round their lower bound up
        G = np.hstack([G, G.sum(axis=1, keepdims=True, dtype=np.uint8) % 2])
    words = {tuple(word) for word in reference.all_words(G).tolist() if any(word)}
    C, d = GAutCode.from_generator_matrix(G), min(map(sum, words))
    assert C.minimum_distance() == d
    listed = [tuple(map(int, word)) for word in C.low_weight_words(d + 3)]
    assert sorted(listed) == sorted(word for word in words if sum(word) <= d + 3)
    assert list(map(sum, listed)) == sorted(map(sum, listed))


def weights_of_all_words(G):
    """The sorted weights of the non-zero words, from every sum of multiples of a basis."""
    elements = list(G.base_ring())
    number = {element: i for i, element in enumerate(elements)}
    plus = np.array([[number[a + b] for b in elements] for a in elements])
    words = np.full((1, G.ncols()), number[G.base_ring().zero()])
    for row in G.row_space().basis():
        multiples = np.array([[number[factor * entry] for entry in row] for factor in elements])
        words = plus[words[:, None], multiples].reshape(-1, G.ncols())
    weights = (words != number[G.base_ring().zero()]).sum(axis=1)
    return sorted(weights[weights > 0].tolist())


@pytest.mark.parametrize(("q", "n", "k"), [(3, 12, 5), (3, 9, 7), (4, 10, 4), (9, 6, 3), (256, 5, 2)])
def test_other_fields_equal_an_enumeration(q, n, k):
    set_random_seed(0)
    G = random_matrix(GF(q), k, n)
    weights = weights_of_all_words(G)
    C, d = GAutCode.from_generator_matrix(G), weights[0]
    assert C.minimum_distance() == d
    listed = C.low_weight_words(d + 1)
    assert [word.hamming_weight() for word in listed] == [w for w in weights if w <= d + 1][:: q - 1]
    assert all(word in C for word in listed) and len(set(map(tuple, listed))) == len(listed)


def test_known_codes():
    assert GAutCode(codes.ReedSolomonCode(GF(65537), ZZ(8), ZZ(5))).minimum_distance() == 4
    assert GAutCode(codes.ReedMullerCode(GF(2), 2, 7)).minimum_distance() == 32
    bch = catalog.load("bch-63-45")
    assert bch.minimum_distance() == 7
    weights = reference.all_words(bits(bch.decoding_matrix())).sum(axis=1)
    assert len(bch.low_weight_words(dual=True)) == (weights == 16).sum()


def test_a_ternary_code_too_long_for_supports_goes_through_sage():
    set_random_seed(1)
    G = random_matrix(GF(3), 6, 40)
    assert GAutCode(LinearCode(G)).minimum_distance() == min(
        word.hamming_weight() for word in G.row_space() if word
    )


def test_limits():
    with pytest.raises(ValueError, match="more than 10 words"):
        catalog.load("bch-63-45").low_weight_words(20, limit=10)
    with pytest.raises(ValueError, match="zero code"):
        GAutCode([[1]]).minimum_distance()


@pytest.mark.parametrize(
    "work", ["C.minimum_distance()", "OSDDecoder(C, order=40).decode_llr(rng.choice([-1.0, 1.0], 400))"]
)
def test_work_for_years_says_so_and_stops_on_ctrl_c(work):
    output = interrupted(
        f"""
import warnings, numpy as np
from sage_gaut import *
rng = np.random.default_rng(0)
C = GAutCode(rng.integers(0, 2, (200, 400)))
said = []
warnings.showwarning = lambda message, *rest: said.append(message) or print("warned")
try:
    {work}
except KeyboardInterrupt:
    print("stopped after", *said)
""",
        after=0.5,
    )
    assert "stopped after" in output and "years" in output


@pytest.mark.parametrize(("n", "k", "max_weight"), [(56, 28, 13), (44, 30, 8), (150, 26, 50)])
def test_words_found_by_meeting_in_the_middle_are_as_many_as_counted(n, k, max_weight):
    """These sizes are too large to try every sum, and the count goes through every word."""
    C = GAutCode.from_generator_matrix(np.random.default_rng(n).integers(0, 2, (k, n)))
    listed = C.low_weight_words(max_weight)
    found = np.bincount([word.hamming_weight() for word in listed], minlength=max_weight + 1)
    assert len(listed) > 100 and found[1:].tolist() == C.weight_distribution()[1 : max_weight + 1]
