from itertools import combinations, permutations

import numpy as np
import pytest
from sage.all import GF, LinearCode, codes, matrix, random_matrix, set_random_seed, vector

from sage_gaut import GAutCode, catalog, construct_code, design_code, find_automorphisms, matrix_powers


def small_codes(q, n, count):
    set_random_seed(q)
    return [GAutCode(random_matrix(GF(q), 1 + i % (n - 1), n)) for i in range(count)]


def words_of(C):
    return {tuple(word) for word in C}


@pytest.mark.parametrize("q", [2, 3, 4])
def test_permutation_equivalence_is_that_of_brute_force(q):
    found = small_codes(q, 4, 9)
    found += [GAutCode(C.decoding_matrix()[:, [2, 0, 3, 1]]) for C in found[:3]]
    found += [
        GAutCode(matrix(C.decoding_matrix().rows()).with_rescaled_col(0, GF(q).primitive_element()))
        for C in found[:3]
    ]
    orbits = [
        {frozenset(tuple(word[j] for j in p) for word in words) for p in permutations(range(4))}
        for words in map(words_of, found)
    ]
    for (A, orbit), (B, other) in combinations(zip(found, orbits, strict=True), 2):
        assert A.is_permutation_equivalent(B) is (orbit == other)
        if orbit == other:
            assert A.permuted_code(A.is_permutation_equivalent(B, "verbose")[1]) == B


def test_permutation_equivalence_of_larger_codes_and_of_sages():
    H = catalog.load("c2-32-16").decoding_matrix()
    shuffled = H[:, np.random.default_rng(0).permutation(32).tolist()]
    assert GAutCode(H).is_permutation_equivalent(GAutCode(shuffled))
    assert not GAutCode(H).is_permutation_equivalent(catalog.load("ref-32-16"))
    span = GAutCode.from_generator_matrix([[1, 2, 0]], field=3)
    assert not span.is_permutation_equivalent(LinearCode(matrix(GF(3), [[1, 1, 0]])))
    with pytest.raises(TypeError, match="expected a linear code"):
        span.is_permutation_equivalent(H)


@pytest.mark.parametrize("q", [2, 3, 8])
def test_weights_closures_and_information_sets_are_those_of_brute_force(q):
    field, n = GF(q), 4
    found = [*small_codes(q, n, 6), GAutCode(matrix(field, n, n, 1)), GAutCode(matrix(field, [[0, 0, 0, 1]]))]
    for C in found:
        words, k = words_of(C), C.dimension()
        weights = [sum(map(bool, word)) for word in words]
        assert len(words) == q**k and C.is_finite() and C.an_element() in C and C[0] == 0
        assert C.weight_distribution() == C.spectrum() == [weights.count(w) for w in range(n + 1)]
        assert C.support() == sorted(set(weights))
        projects = {S: len({tuple(word[j] for j in S) for word in words}) for S in combinations(range(n), k)}
        assert all(C.is_information_set(S) == (size == q**k) for S, size in projects.items())
        pairs = (len({(word[i], word[j]) for word in words}) for i, j in combinations(range(n), 2))
        assert C.is_projective() == all(size == q * q for size in pairs)
        assert words_of(C.intersection(found[0])) == words & words_of(found[0])
        p = field.characteristic()
        conjugates = [[x ** (p**i) for x in row] for row in C.gens() for i in range(field.degree())]
        assert C.galois_closure(GF(p)).dimension() == matrix(field, conjugates).rank()


def test_a_word_may_be_a_list_or_an_array():
    C = GAutCode([[1, 1, 0]])
    for form in (list, tuple, np.array, lambda x: np.array(x, np.uint8), lambda x: vector(GF(2), x)):
        assert form([1, 1, 0]) in C and form([1, 0, 0]) not in C and form([1, 1]) not in C
        assert list(C.syndrome(form([1, 0, 0]))) == [1]
    assert np.array([2, 1]) in GAutCode([[1, GF(4).gen()]])
    with pytest.raises(ValueError, match="not in GF"):
        assert [2, 0, 0] in C
    with pytest.raises(ValueError, match="between 0 and 2"):
        C.is_information_set([1, 3])


def test_text_is_no_flag():
    C = GAutCode(codes.HammingCode(GF(2), 3))
    for call in (
        lambda: C.low_weight_words(dual="False"),
        lambda: find_automorphisms(C, progress="False"),
        lambda: construct_code(8, 4, delta=2, progress="no"),
        lambda: design_code(8, 4, delta=2, candidates=1, workers=1, progress="no"),
    ):
        with pytest.raises(TypeError, match="must be True or False"):
            call()


def test_endless_work_and_unknown_options_are_refused_at_once():
    with pytest.raises(ValueError, match=r"no modulus for GF\(2\^1023\)"):
        GAutCode([[1]], field=2**1023)
    with pytest.raises(ValueError, match="at most 100000 automorphisms"):
        matrix_powers([[1, 1], [0, 1]], 10**7)
    with pytest.raises(TypeError, match=r"find_automorphisms\(\) got an unexpected keyword argument 'paths'"):
        find_automorphisms(catalog.load("ccsds-128-64"), workers=1, paths=1)
