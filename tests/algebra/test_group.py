import pickle
from collections import Counter
from itertools import product

import pytest
from helpers import FIELDS, all_matrices, random_invertible
from sage.all import (
    GF,
    GL,
    Permutation,
    SymmetricGroup,
    TestSuite,
    codes,
    gap,
    gaussian_binomial,
    identity_matrix,
    libgap,
    matrix,
    prod,
    set_random_seed,
    vector,
)
from scipy import stats

from sage_gaut import GAutCode, is_monomial, is_scaled_permutation, permutation_matrix, weight

TINY = [
    (2, 1, 0), (2, 1, 1), (2, 3, 0), (2, 3, 1), (2, 3, 2), (2, 3, 3), (2, 4, 2),
    (3, 1, 1), (3, 2, 1), (3, 3, 1), (3, 3, 2), (4, 2, 0), (4, 2, 1), (4, 2, 2),
]  # fmt: skip


def random_code(field, n, k):
    set_random_seed(n + k)
    return GAutCode(random_invertible(field, n)[: n - k])


@pytest.mark.parametrize(("q", "n", "k"), TINY)
def test_the_group_equals_an_enumeration_of_all_matrices(q, n, k):
    C = random_code(GF(q), n, k)
    G, H = C.gaut(), C.decoding_matrix()
    words = matrix(GF(q), [x for x in GF(q) ** n if H * x == 0]).transpose()
    members = set()
    for T in all_matrices(GF(q), n, n):
        preserves = (H * T * words).is_zero() and T.det() != 0
        assert (T in G) == preserves
        if preserves:
            members.add(tuple(T.list()))
    listed = [tuple(g.matrix().list()) for g in G]
    assert G.order() == len(members) == len(listed) and set(listed) == members


@pytest.mark.parametrize(("q", "n", "k"), [*TINY, (2, 7, 4), (3, 5, 2), (4, 4, 2), (9, 3, 1)])
def test_the_generators_give_the_order_in_gap(q, n, k):
    G = random_code(GF(q), n, k).gaut()
    assert libgap(G).Size() == G.order() and G.ngens() <= 7


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize(("n", "k"), [(1, 0), (1, 1), (4, 0), (4, 4), (7, 3)])
def test_it_is_a_sage_group_with_theorem_1(field, n, k):
    C = random_code(field, n, k)
    G = C.gaut()
    TestSuite(G).run()
    g, h = G.random_element(), G.random_element(seed=1)
    assert h == G.random_element(seed=1) and (g * ~h).matrix() == g.matrix() * ~h.matrix()
    assert all(g * word in C and g * word == g.matrix() * word for word in C.generator_matrix())
    assert G(g.matrix().sparse_matrix()) == g == pickle.loads(pickle.dumps(g))
    Z = G.normal_form(g)
    assert ~C.ccm() * g.matrix() * C.ccm() == Z and Z[: n - k, n - k :].is_zero()
    assert G.from_normal_form(Z) == g.matrix()
    E = G.restriction(g)
    assert G.restriction(g * h) == E * G.restriction(h) and G.restriction(G.lift(E)) == E
    assert g.matrix() * C.generator_matrix().T == C.generator_matrix().T * E
    light = G.sparsify(g, seed=0)
    assert light in G and G.restriction(light) == E and weight(light) <= weight(g)


def test_conversions():
    G = random_code(GF(4), 3, 1).gaut()
    g, general = G.random_element(seed=0), GL(3, GF(4))
    assert general(g).matrix() == g.matrix() and G(general(g)) == g and matrix(g) == g.matrix()
    assert (
        general.subgroup([general(x) for x in G.gens()]).order() == G.as_matrix_group().order() == G.order()
    )
    assert gap(G).Size() == G.order() and libgap(g) in libgap(G)
    assert (g ** g.order()).is_one()


def test_random_elements_are_uniform():
    G = random_code(GF(2), 3, 1).gaut()
    counts = Counter(G.random_element(seed=seed) for seed in range(2400))
    assert len(counts) == 24 and stats.chisquare(list(counts.values())).pvalue > 1e-3


def test_set_random_seed_governs():
    G, drawn = random_code(GF(3), 6, 3).gaut(), []
    for seed in (5, 5, 6):
        set_random_seed(seed)
        drawn.append(G.random_element())
    assert drawn[0] == drawn[1] != drawn[2]


@pytest.mark.parametrize(
    ("T", "reason"),
    [
        (identity_matrix(GF(2), 4), "shape.*4 x 4, not 3 x 3"),
        (identity_matrix(GF(3), 3), "field"),
        (matrix(GF(2), 3, 3), "singular"),
        (Permutation([3, 2, 1]), r"code word \(1, 1, 0\) to \(0, 1, 1\)"),
        ("T", "expected a matrix"),
    ],
)
def test_a_refusal_says_why(T, reason):
    C = GAutCode([[1, 1, 0]])
    assert T not in C.gaut()
    if reason in ("field", "expected a matrix"):
        with pytest.raises((TypeError, ValueError), match=reason):
            C.is_generalized_automorphism(T)
    else:
        assert not C.is_generalized_automorphism(T)
    with pytest.raises((TypeError, ValueError), match=reason):
        C.gaut()(T)


def test_a_huge_group_refuses_to_be_listed():
    with pytest.raises(ValueError, match="too many"):
        list(GAutCode(codes.HammingCode(GF(2), 4)).gaut())


@pytest.mark.parametrize(("q", "n", "k"), [(2, 4, 1), (2, 5, 3), (2, 4, 2), (3, 3, 1), (4, 3, 2)])
def test_sparsify_finds_the_lightest_matrix(q, n, k):
    C = random_code(GF(q), n, k)
    G, dual = C.gaut(), list(C.decoding_matrix().row_space())
    for seed in range(6):
        T = G.random_element(seed=seed).matrix()
        choices = sorted(
            product(*([row + h for h in dual] for row in T)),
            key=lambda rows: sum(r.hamming_weight() for r in rows),
        )
        assert weight(G.sparsify(T)) == weight(next(M for M in map(matrix, choices) if M.is_invertible()))


def test_sparsify_recovers_a_hidden_permutation():
    G = GAutCode(codes.BCHCode(GF(2), 31, 5)).gaut()
    hidden = G.lift(G.restriction(Permutation([*range(2, 32), 1])))
    assert weight(hidden) > 31 == weight(G.sparsify(hidden, seed=0))


def test_the_direction_of_a_permutation():
    S, x = SymmetricGroup(4), vector(GF(7), [3, 4, 5, 6])
    for p in S:
        T = permutation_matrix(p, field=GF(7))
        assert list(T * x) == [x[p(i) - 1] for i in range(1, 5)]
        assert T == p.matrix() == permutation_matrix(Permutation(p), field=GF(7))
    C = GAutCode([[1, 1, 1, 1]])
    p, q = S((1, 2, 3)), S((3, 4))
    assert C.gaut()(p * q) == C.gaut()(p) * C.gaut()(q) and Permutation([2, 1]) in C.gaut()


def test_permutations_agree_with_sages_automorphism_group():
    hamming = codes.HammingCode(GF(2), 3)
    G = GAutCode(hamming).gaut()
    assert {p for p in SymmetricGroup(7) if p in G} == set(
        map(SymmetricGroup(7), hamming.permutation_automorphism_group())
    )


def test_monomial_is_more_than_a_scaled_permutation():
    matrices = list(all_matrices(GF(4), 2, 2))
    assert sum(map(is_monomial, matrices)) == 2 * 3**2 and sum(map(is_scaled_permutation, matrices)) == 2 * 3
    assert all(is_monomial(T) == (weight(T) == 2) for T in matrices if T.is_invertible())


def test_membership_and_order_far_beyond_gap():
    field = GF(2**127 - 1)
    G = random_code(field, 20, 8).gaut()
    q = field.order()
    subspaces = gaussian_binomial(20, 8, q)  # the orbit of the code under GL(20)
    assert G.order() * subspaces == prod(q**20 - q**i for i in range(20))
    assert G.random_element().matrix() in G and random_invertible(field, 20) not in G
