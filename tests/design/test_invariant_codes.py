"""The sets of invariant codes, against brute force, Sage's generating function and GAP's MeatAxe."""

import pickle
from collections import Counter
from functools import cache
from itertools import islice
from random import Random

import pytest
from sage.all import (
    GF,
    PSL,
    AlternatingGroup,
    CyclicPermutationGroup,
    DihedralGroup,
    FiniteEnumeratedSets,
    LinearCode,
    MatrixGroup,
    Permutation,
    PermutationGroup,
    QuaternionGroup,
    SymmetricGroup,
    VectorSpace,
    block_diagonal_matrix,
    companion_matrix,
    gaussian_binomial,
    identity_matrix,
    libgap,
    matrix,
)
from sage.combinat.similarity_class_type import SimilarityClassType
from scipy.stats import chisquare

from sage_gaut import code_from_automorphism, invariant_codes, permutation_matrix
from sage_gaut.algebra.linear.fields import random_invertible


def cycles(*lengths, q=2):
    blocks = [permutation_matrix([*range(1, length), 0], field=q) for length in lengths]
    return block_diagonal_matrix(blocks, subdivide=False)


def in_another_basis(matrices):
    S = random_invertible(matrices[0].base_ring(), matrices[0].nrows(), Random(0))
    return [S * T * ~S for T in matrices]


def with_divisors(q, *polynomials):
    blocks = [companion_matrix(GF(q)["x"](text)) for text in polynomials]
    return in_another_basis([block_diagonal_matrix(blocks, subdivide=False)])[0]


def of_group(group, q, copies=1):
    matrices = [permutation_matrix(g, group.degree(), field=q) for g in group.gens()]
    return [block_diagonal_matrix([T] * copies, subdivide=False) for T in matrices]


def spaces(L):
    return [C.generator_matrix().row_space() for C in L]


@cache
def all_bases(V, k):
    return [U.basis_matrix() for U in V.subspaces(k)]


SMALL = {
    "two 3-cycles": [cycles(3, 3)],
    "unequal cycles of even length": [cycles(4, 2)],
    "order 3 in characteristic 3": [cycles(3, 1, q=3)],
    "a squared factor of degree 2": [with_divisors(2, "(x^2+x+1)^2", "x^2+x+1")],
    "GF(4)": [cycles(2, 2, q=4)],
    "dihedral": of_group(DihedralGroup(6), 2),
    "Klein's group": of_group(PermutationGroup(["(1,2)(3,4)", "(1,3)(2,4)(5,6)"]), 2),
    "symmetric": in_another_basis(of_group(SymmetricGroup(4), 3)),
    "a map and its square": [cycles(4, 2) ** 2, cycles(4, 2)],
}


@pytest.mark.parametrize("maps", SMALL.values(), ids=SMALL)
def test_the_list_is_that_of_brute_force(maps):
    V = VectorSpace(maps[0].base_ring(), maps[0].nrows())
    everything = []
    for k in range(V.dimension() + 1):
        kept = [G for G in all_bases(V, k) if all(G.stack(G * T.transpose()).rank() == k for T in maps)]
        expected = Counter(G.row_space() for G in kept)
        L = invariant_codes(maps, k)
        assert Counter(spaces(L)) == expected and L.cardinality() == len(expected)
        everything += expected
    assert Counter(spaces(invariant_codes(maps))) == Counter(everything)


def test_known_counts():
    assert invariant_codes(cycles(4, 4, q=3), 4).cardinality() == 182
    assert invariant_codes(cycles(15)).cardinality() == 32
    counts = [invariant_codes(cycles(m, m)).cardinality() for m in range(1, 9)]
    assert counts == [5, 15, 35, 83, 95, 495, 605, 1515]  # OEIS A143695
    assert invariant_codes(identity_matrix(GF(9), 30), 11).cardinality() == gaussian_binomial(30, 11, 9)


@pytest.mark.parametrize(
    "T",
    [cycles(12, 6, 4, 1), cycles(9, 6, 3, q=3), cycles(10, 4, 2, q=4), cycles(5, 5, 2, q=257)],
    ids=range(4),
)
@pytest.mark.skipif(
    not hasattr(SimilarityClassType, "invariant_subspace_generating_function"), reason="SageMath 9.5 lacks it"
)
def test_counts_are_those_of_sages_generating_function(T):
    expected = SimilarityClassType(T).invariant_subspace_generating_function(q=T.base_ring().order())
    assert [invariant_codes(T, k).cardinality() for k in range(T.nrows() + 1)] == expected.list()


WITH_MEATAXE = {
    "one matrix": [cycles(6, 2, q=3)],
    "2-group": of_group(QuaternionGroup(), 2),
    "several parts": of_group(DihedralGroup(12), 2),
    "semisimple, two copies": of_group(AlternatingGroup(4), 5, copies=2),
    "linked factors, endomorphisms GF(4)": in_another_basis(of_group(AlternatingGroup(4), 2, copies=2)),
    "a simple part beside a listed one": of_group(PermutationGroup(["(1,2,3)(4,5,6)", "(1,2)(4,5)(7,8)"]), 2),
    "semisimple, endomorphisms GF(4)": of_group(
        PermutationGroup(["(1,2,3)(4,5,6)", "(1,2,3)(4,5,6)(7,8,9)"]), 2
    ),
    "GF(4)": of_group(PSL(2, 5), 4),
}


@pytest.mark.parametrize("maps", WITH_MEATAXE.values(), ids=WITH_MEATAXE)
def test_the_list_is_that_of_gaps_meataxe(maps):
    field = maps[0].base_ring()
    V = VectorSpace(field, maps[0].nrows())
    module = libgap.GModuleByMats([T.transpose() for T in maps], field)
    bases = libgap.eval("MTX.BasesSubmodules")(module)
    expected = [V.span([[x.sage(ring=field) for x in row] for row in basis]) for basis in bases]
    assert Counter(spaces(invariant_codes(maps))) == Counter(expected)


@pytest.mark.parametrize(
    ("maps", "k"), [(cycles(4, 4, q=3), 4), (cycles(4, 4, 2), 3), (DihedralGroup(8), None)], ids=range(3)
)
def test_draws_are_uniform(maps, k):
    L = invariant_codes(maps, k)
    draws = Counter(L.random_element(seed=seed).parity_check_matrix() for seed in range(5 * len(L)))
    assert chisquare([*draws.values(), *[0] * (len(L) - len(draws))]).pvalue > 0.001


def test_a_huge_set_is_counted_drawn_from_and_listed_lazily():
    T = cycles(*[16] * 8)
    L = invariant_codes(T, 64)
    assert L in FiniteEnumeratedSets() and L.cardinality() > 2**256
    drawn = [L.random_element(seed=0), L.random_element(seed=1), L[-1], *islice(L, 3)]
    assert len(set(drawn)) == 6 and drawn[0] == L.random_element(seed=0)
    assert all(C.dimension() == 64 and T in C.gaut() and C.known_automorphisms() == [T] for C in drawn)
    with pytest.raises(OverflowError, match="too many"):
        list(L)


def test_a_large_field():
    field = GF(2**20)
    maps = of_group(SymmetricGroup(3), field, copies=2)
    L = invariant_codes(maps, 3)
    assert L.cardinality() == (2**20 + 1) ** 2
    assert all(T in L.random_element(seed=0).gaut() for T in maps)


def test_the_forms_of_maps_agree():
    group = DihedralGroup(6)
    expected = set(spaces(invariant_codes(of_group(group, 3), 3)))
    forms = [group, list(group), MatrixGroup(of_group(group, 3)), [[1, 2, 3, 4, 5, 0], [5, 4, 3, 2, 1, 0]]]
    assert all(set(spaces(invariant_codes(maps, 3, field=3))) == expected for maps in forms)
    assert invariant_codes([Permutation([2, 1]), Permutation([2, 3, 1])]).dimensions() == [0, 1, 2, 3]


def test_membership_and_pickles():
    L = invariant_codes(CyclicPermutationGroup(7), 4)
    hamming = LinearCode(L[0].generator_matrix())
    assert hamming in L and L(hamming).known_automorphisms() == [cycles(7)]
    assert not any(C in L for C in (hamming.dual_code(), L[0].permuted_code([1, 0, 2, 3, 4, 5, 6]), 3, None))
    assert pickle.loads(pickle.dumps(L)) == L


def test_best_is_the_best_of_the_list():
    L = invariant_codes(cycles(4, 4, q=3), 3)

    def merit(C):
        counts = Counter(word.hamming_weight() for word in C.generator_matrix().row_space() if word)
        return min(counts), -counts[min(counts)]

    best = L.best(seed=0)
    assert (best.exhaustive, best.examined) == (True, len(L)) and "the best of all" in repr(best)
    assert merit(best) == max(map(merit, L)) and best.minimum_distance() == merit(best)[0]
    assert best in L and best == L.best(seed=1) == pickle.loads(pickle.dumps(best))


@pytest.mark.parametrize(
    ("T", "is_exact"), [(cycles(*[8] * 5), True), (cycles(*[16] * 17), False)], ids=range(2)
)
def test_best_says_that_it_sampled(T, is_exact):
    best = invariant_codes(T, T.nrows() // 2).best(time_limit=0.1, seed=0)
    assert (best.exhaustive, best.method) == (False, "sampled") and "a sample" in repr(best)
    assert ("estimated" not in repr(best)) == is_exact


def test_too_many_subspaces_are_refused_but_one_can_be_drawn():
    maps = [permutation_matrix([i ^ bit for i in range(32)]) for bit in (1, 2, 4, 8, 16)]
    with pytest.raises(ValueError, match="would have to be listed"):
        invariant_codes(maps, 16)
    assert invariant_codes(maps, 2).cardinality() == invariant_codes(maps, 30).cardinality() == 31
    C = code_from_automorphism(maps, 16, seed=0)
    assert C.dimension() == 16 and C.known_automorphisms() == maps


def test_code_from_several_maps():
    assert code_from_automorphism(PSL(2, 7), 4, seed=0).minimum_distance() == 4
    assert code_from_automorphism([cycles(4, 4)], 4, seed=3) == code_from_automorphism(
        cycles(4, 4), 4, seed=3
    )
    with pytest.raises(ValueError, match=r"dimensions are \[0, 1, 4, 7, 8\]"):
        code_from_automorphism(PSL(2, 7), 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: invariant_codes([]), "from 1 to"),
        (lambda: invariant_codes(3), "expected a matrix"),
        (lambda: invariant_codes([cycles(2), matrix(GF(2), 2, 2)]), "map 1 is singular"),
        (lambda: invariant_codes([cycles(2), cycles(3)]), "wrong shape"),
        (lambda: invariant_codes([cycles(2), cycles(2, q=3)]), "wrong field"),
        (lambda: invariant_codes(cycles(7), 8), "k must be between"),
        (lambda: invariant_codes(cycles(7), 2).random_element(), "no code of dimension 2"),
        (lambda: invariant_codes(cycles(7), 0).best(), "zero code"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
