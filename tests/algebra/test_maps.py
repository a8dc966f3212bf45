from itertools import permutations

import numpy as np
import pytest
from sage.all import (
    GF,
    GL,
    SL,
    ZZ,
    Permutation,
    SemimonomialTransformationGroup,
    SymmetricGroup,
    codes,
    identity_matrix,
    libgap,
    matrix,
    random_matrix,
    set_random_seed,
    vector,
)

from sage_gaut import (
    GAutCode,
    code_from_automorphism,
    is_monomial,
    permutation_matrix,
    weight_over_permutation,
)


def forms_of(images):
    from_1, n = [i + 1 for i in images], len(images)
    T = matrix(GF(2), n, n, dict.fromkeys(enumerate(images), 1), sparse=False)
    plain = [form(p) for p in (images, from_1) for form in (list, tuple, np.array, lambda p: vector(ZZ, p))]
    morphism = (GF(2) ** n).hom(T.columns())
    return T, [*plain, Permutation(from_1), SymmetricGroup(n)(from_1), GL(n, GF(2))(T), T.rows(), morphism]


def test_every_form_of_a_permutation_means_the_same():
    C, answers = GAutCode([[1, 1, 1, 0]]), set()
    for images in list(permutations(range(4)))[::4]:
        T, forms = forms_of(images)
        expected = all(T * word in C for word in C)
        answers.add(expected)
        for form in forms:
            assert C.is_generalized_automorphism(form) == (form in C.gaut()) == expected
            assert C.is_permutation_automorphism(form) == expected
            assert is_monomial(form) and weight_over_permutation(form) == 0
            if expected:
                assert C.gaut()(form).matrix() == T
                assert GAutCode(C, automorphisms=form).known_automorphisms() == [T]
                for count in (1, 4):
                    assert GAutCode(C, automorphisms=[form] * count).known_automorphisms() == [T] * count
        assert permutation_matrix(images) == T
    assert answers == {True, False}
    assert C.gaut()(libgap.eval("(1,2,3)")) == C.gaut()([2, 3, 1, 4])
    assert code_from_automorphism([1, 2, 3, 0], 2) == code_from_automorphism(Permutation([2, 3, 4, 1]), 2)


def test_the_rows_of_an_array_are_permutations_unless_it_is_a_matrix():
    C, shifts = GAutCode([[1, 1, 1]]), np.array([[0, 1, 2], [1, 2, 0], [2, 0, 1]])
    for rows in (shifts, shifts[:2], shifts + 1):
        assert GAutCode(C, automorphisms=rows).known_automorphisms()[1] == permutation_matrix([1, 2, 0])
    assert len(GAutCode([[1, 1]], automorphisms=np.array([[0, 1], [1, 0]])).known_automorphisms()) == 1


@pytest.mark.parametrize("q", [2, 5, 4, 9])
def test_a_semimonomial_transformation_acts_as_in_sage(q):
    set_random_seed(q)
    field = GF(q)
    group, units = SemimonomialTransformationGroup(field, 4), [x for x in field if x]
    everything = GAutCode(matrix(field, 1, 4))
    for twist in field.Hom(field):
        s = group(v=(units * 4)[-4:], perm=Permutation([2, 3, 1, 4]), autom=twist)
        words = random_matrix(field, 5, 4).rows()
        if twist(field.gen()) == field.gen():
            assert is_monomial(s) and all(everything.gaut()(s) * x == s * x for x in words)
        else:
            assert s not in everything.gaut()
            for ask in (everything.is_generalized_automorphism, everything.gaut(), is_monomial):
                with pytest.raises(ValueError, match="field automorphism"):
                    ask(s)
        if q == 4:
            T = everything.binary_image().gaut()(s)
            for x in words:
                before, after = ([b for e in y for b in e.polynomial().padded_list(2)] for y in (x, s * x))
                assert list(T * vector(before)) == after


@pytest.mark.parametrize(("q", "equivalence"), [(2, "semilinear"), (3, "semilinear"), (4, "linear")])
def test_sages_automorphisms_of_a_code_are_ours(q, equivalence):
    C = GAutCode(codes.HammingCode(GF(q), 3 if q == 2 else 2))
    gens, order = found = C.automorphism_group_gens(equivalence)
    assert all(map(C.is_generalized_automorphism, gens))
    assert C.gaut().subgroup(GAutCode(C, automorphisms=found).known_automorphisms()).order() == order


@pytest.mark.parametrize(
    ("T", "reason"),
    [
        ([0, 0, 1], "must be a permutation"),
        ([1, 0], "has 2 images"),
        ([[2, 0, 0], [0, 1, 0], [0, 0, 1]], "ambiguous"),
        (identity_matrix(GF(4, "b"), 3), "wrong field"),
        (None, "expected a matrix"),
        ("(1,2)", "expected a matrix"),
    ],
)
def test_what_is_not_understood_is_no_no(T, reason):
    C = GAutCode([[1, 1, 0]], field=4)
    for ask in (C.is_generalized_automorphism, C.is_ccm, C.is_permutation_automorphism):
        with pytest.raises((TypeError, ValueError), match=reason):
            ask(T)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_elements_live_in_the_general_linear_group(q):
    G, general = GAutCode([[1, 1, 0]], field=q).gaut(), GL(3, GF(q))
    g, stranger = G.random_element(seed=1), GAutCode([[0, 1, 1]], field=q).gaut().random_element(seed=2)
    assert g in general and g not in GL(2, GF(q)) and (g in SL(3, GF(q))) == (g.matrix().det() == 1)
    assert g == general(g) == g and not g != general(g) and hash(g) == hash(general(g))  # noqa: SIM202
    for h in (*general.gens(), stranger):
        assert g != h != g
        for product, expected in ((g * h, g.matrix() * h.matrix()), (h * g, h.matrix() * g.matrix())):
            assert product.parent() is general and product.matrix() == expected
        assert (g / h) * h == g and (h / g) * g == h
    assert (g * GAutCode([[1, 1, 0]], field=q).gaut().one()).parent() == G
    assert G.is_subgroup(general) and general.subgroup([g]).order() == g.order()


def test_the_group_answers_as_sages_matrix_groups_do():
    G = GAutCode([[1, 1, 0]]).gaut()  # the affine group of the plane, which is S4
    assert len(G) == len(set(G.list())) == 24 and not G.is_abelian() and not G.is_commutative()
    assert (G.center().order(), len(G.conjugacy_classes())) == (1, 5)
    assert G.is_solvable() and G.is_isomorphic(SymmetricGroup(4)) and G.as_permutation_group().order() == 24
    assert all(g in G for g in G.conjugacy_classes_representatives())
    g = G.gen(0)
    commuting = sum(g * h == h * g for h in G)
    assert commuting == 24 // len(G.conjugacy_class(g))
    if hasattr(GL(2, GF(2)), "centralizer"):  # the matrix groups of Sage 9.5 have none
        assert G.centralizer(g).order() == commuting
    trivial = GAutCode([[1]]).gaut()
    assert len(trivial) == trivial.as_matrix_group().order() == 1 and trivial.is_abelian()
    for rows in (3, 4):
        huge = GAutCode(codes.HammingCode(GF(2), rows)).gaut()
        assert huge
        for listing in (list, tuple, type(huge).list):
            with pytest.raises(ValueError, match="too many"):
                listing(huge)
