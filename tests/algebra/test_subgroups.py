import gc
import weakref

import pytest
from sage.all import GF, MatrixGroup, codes, dumps, loads, vector

from sage_gaut import GAutCode, catalog, construct_code


@pytest.mark.parametrize(("q", "n", "k"), [(2, 7, 3), (3, 4, 2), (4, 3, 1)])
def test_subgroups_are_those_of_gap(q, n, k):
    C = construct_code(n, k, delta=1, field=q, seed=0)
    G = C.gaut()
    T = C.known_automorphisms()[0]
    others = [G.random_element(seed=seed).matrix() for seed in range(3)]
    for generators in ([T], [T, T**2], [T, others[0]], [others[0] ** 2, others[1] ** 3]):
        ours, theirs = G.subgroup(generators), MatrixGroup(generators)
        assert ours.order() == theirs.order()
        assert [M in ours for M in [T, *others]] == [M in theirs for M in [T, *others]]
        assert ours.random_element(seed=0).matrix() in theirs
    assert G.subgroup([*G.gens()[1:], G.gen(0) * G.gen(1)]).order() == G.order()


def test_a_subgroup_is_a_matrix_group():
    G = GAutCode([[1, 1, 1, 1]]).gaut()
    shift, swap = G([1, 2, 3, 0]), G([1, 0, 2, 3])
    S = G.subgroup([shift, swap])
    assert len(S) == len({g.matrix() for g in S}) == 24 and not S.is_abelian()
    assert S.center().order() == 1 and S.is_subgroup(G) and S.ambient() is G
    assert S.gen(0) * swap == shift * swap and S.gen(0) in G and S(shift * swap) in S
    assert S.subgroup([shift]).order() == 4 and G.subgroup([]).order() == 1
    assert loads(dumps(S)) == S and loads(dumps(S.gen(0))).matrix() == shift.matrix()
    with pytest.raises(ValueError, match="not in the subgroup"):
        G.subgroup([shift])(swap)
    with pytest.raises(ValueError, match="not an automorphism"):
        GAutCode([[1, 1, 0]]).gaut().subgroup([[0, 2, 1]])


def test_subgroups_of_larger_codes():
    C = catalog.load("c2-32-16")
    T = C.known_automorphisms()[0]
    assert C.gaut().subgroup([T]).order() == T.multiplicative_order()
    assert C.gaut().subgroup([T**2, T**3]).order() == T.multiplicative_order()
    assert T**1000 in C.gaut().subgroup([T]) and T not in C.gaut().subgroup([T**3])
    golay = GAutCode(codes.GolayCode(GF(2)))
    M24 = golay.gaut().subgroup(golay.permutation_automorphism_group().gens())
    assert M24.order() == 244823040
    assert sorted(M24.orbit(golay.low_weight_words()[0])) == sorted(golay.low_weight_words())


def test_a_subgroup_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr("sage_gaut.algebra.subgroup._MOST_BINARY_POINTS", 1000)
    G = catalog.load("c2-32-16").gaut()
    with pytest.raises(ValueError, match="more than 1000 vectors"):
        G.subgroup([G.random_element(seed=seed) for seed in (0, 1)]).order()


@pytest.mark.parametrize("q", [2, 4])
def test_orbits_are_the_images_under_all_elements(q):
    C = construct_code(5, 2, delta=2, field=q, seed=1)
    S = C.gaut().subgroup(C.known_automorphisms())
    for word in (C.gens()[0], vector(GF(q), [1, 0, 0, 0, 0])):
        assert S.orbit(word)[0] == word
        assert sorted(S.orbit(list(word))) == sorted(map(vector, {tuple(g.matrix() * word) for g in S}))
    assert len(C.gaut().orbit(C.gens()[0])) == q**2 - 1
    with pytest.raises(ValueError, match="more than 2 vectors"):
        C.gaut().orbit(C.gens()[0], limit=2)
    with pytest.raises(ValueError, match="length 2"):
        S.orbit([1, 0])


def test_a_product_lies_in_the_nearest_group_and_keeps_no_code_alive():
    C = GAutCode([[1, 1, 1, 0, 1]])
    G = C.gaut()
    g = G.gen(0)
    h = G.subgroup([g]).gen(0)
    assert (h * h).parent() is h.parent() and (h * g).matrix() == g.matrix() ** 2
    assert all(x.parent() is G for x in (h * g, g * h, h / g, h * G.subgroup([]).one()))
    assert g * C.gens()[0] in C and h * g.matrix() == g.matrix() ** 2
    reference = weakref.ref(C)
    del C, G, g, h
    gc.collect()
    assert reference() is None
