"""Codes that are made from others: the words are Sage's, and they carry what still applies."""

import numpy as np
import pytest
from sage.all import GF, LinearCode, Permutation, SymmetricGroup, codes

from sage_gaut import BPDecoder, GAutCode, catalog, construct_code, is_monomial, simulate, weight

RECIPES = {
    "permuted": lambda A, B: A.permuted_code(Permutation([3, 1, 2, 6, 4, 5])),
    "by a group element": lambda A, B: A.permuted_code(SymmetricGroup(6)("(1,2,5)")),
    "standard form": lambda A, B: A.standard_form()[0],
    "shortened": lambda A, B: A.shortened([1]),
    "punctured": lambda A, B: A.punctured([0, 4, 0]),
    "punctured to a lower dimension": lambda A, B: A.punctured([0, 1, 2, 4]),
    "extended": lambda A, B: A.extended_code(),
    "direct sum": lambda A, B: A.direct_sum(B),
    "juxtaposed": lambda A, B: A.juxtapose(B),
    "u, u + v": lambda A, B: A.u_u_plus_v_code(B),
    "product": lambda A, B: A.product_code(B),
    "construction X": lambda A, B: A.construction_x(LinearCode(A.generator_matrix()[:1]), B.shortened([0])),
}
CARRY_ALL = ["permuted", "standard form", "extended", "direct sum", "u, u + v", "product"]


@pytest.mark.parametrize("q", [2, 3, 4])
@pytest.mark.parametrize("recipe", RECIPES)
def test_the_words_are_sages(q, recipe):
    A, B = (construct_code(6, 3, delta=2, field=q, min_distance=2, seed=seed) for seed in (0, 1))
    ours = RECIPES[recipe](A, B)
    sages = RECIPES[recipe](LinearCode(A.generator_matrix()), LinearCode(B.generator_matrix()))
    assert (
        isinstance(ours, GAutCode)
        and ours.generator_matrix().row_space() == sages.generator_matrix().row_space()
    )
    assert GAutCode(ours.decoding_matrix()) == sages
    for T in ours.known_automorphisms():
        assert T.is_invertible() and all(T * word in sages for word in sages.gens())
    assert ours.known_automorphisms() or recipe not in CARRY_ALL
    assert RECIPES[recipe](A, LinearCode(B.generator_matrix())) == sages


def test_a_permuted_code_decodes_as_well():
    C = catalog.load("5g-132-66")
    same = C.permuted_code(Permutation(range(1, 155)))
    assert same.decoding_matrix() == C.decoding_matrix() and same.name() == C.name()
    before, after = (
        simulate(BPDecoder(code), 3, min_errors=30, seed=0, progress=False) for code in (C, same)
    )
    assert before == after
    order = np.random.default_rng(0).permutation(154).tolist()
    shuffled = C.permuted_code(order)
    assert sorted(order[j] for j in shuffled.punctured_positions()) == C.punctured_positions()
    assert weight(shuffled.decoding_matrix()) == 473
    assert list(shuffled.encode([1] * 66)) == [C.encode([1] * 66)[j] for j in order]
    assert len(shuffled.known_automorphisms()) == len(C.known_automorphisms()) > 0


def test_labels_follow_their_positions():
    C = GAutCode([[1, 1, 1, 1, 1]], punctured=[1, 3], repeated=[4, 0, 4], sc_order=[7, 6, 5, 4, 3])
    short = C.shortened([0, 1])
    assert (short.punctured_positions(), short.repeated_positions()) == ([1], [2, 2])
    assert short.sc_order() == [5, 4, 3]
    assert C.punctured([1]).sent_positions() == [0, 1, 3, 3, 0, 3]
    assert (C.punctured([1]).sc_order(), C.punctured([1]).sc_erased()) == ([7, 5, 4, 3], [6])
    assert C.extended_code().sent_positions() == [0, 2, 4, 5, 4, 0, 4]
    assert C.direct_sum(short).punctured_positions() == [1, 3, 6]
    assert len(C.product_code(short).sent_positions()) == len(C.sent_positions()) * len(
        short.sent_positions()
    )
    representative, transporter = C.canonical_representative()
    assert sorted(transporter.get_perm()[j] - 1 for j in representative.punctured_positions()) == [1, 3]


def test_only_automorphisms_that_still_apply_are_carried():
    shift, doubling = [(i + 1) % 15 for i in range(15)], [2 * i % 15 for i in range(15)]
    C = GAutCode(codes.BCHCode(GF(2), 15, 5), automorphisms=[shift, doubling])
    assert [T.multiplicative_order() for T in C.shortened([0]).known_automorphisms()] == [4]
    assert [is_monomial(T) for T in C.punctured([0]).known_automorphisms()] == [False, True]
    assert len(C.intersection(GAutCode([[1, 1] + [0] * 13])).known_automorphisms()) == 0
    assert len(C.intersection(GAutCode([[1] * 15])).known_automorphisms()) == 2


def test_long_codes_keep_their_sparse_checks():
    C = catalog.load("5g-4000-2000")
    H = C.decoding_matrix()
    assert weight(C.permuted_code(range(C.length())[::-1]).decoding_matrix()) == weight(H)
    assert C.shortened(range(100, 110)).dimension() == C.dimension() - 10
    assert weight(C.punctured([C.length() - 1]).decoding_matrix()) < weight(H)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda C: C.shortened([3]), "between 0 and 2"),
        (lambda C: C.punctured([0, 1, 2]), "leaves no code"),
        (lambda C: C.permuted_code(Permutation([4, 3, 2, 1])), "3 positions"),
        (lambda C: C.direct_sum(GAutCode([[1]], field=3)), "differ in their field"),
        (lambda C: C.u_u_plus_v_code(GAutCode([[1]])), "differ in their length"),
        (lambda C: C.juxtapose(C.dual_code()), "differ in their dimension"),
        (lambda C: C.construction_x(C.dual_code(), C), "not a subcode"),
        (lambda C: GAutCode(C, punctured=[0], repeated=[0]), "cannot be repeated"),
        (lambda C: GAutCode(C, sc_order=[0]), "each of the 3 positions"),
    ],
)
def test_wrong_arguments_are_named(call, reason):
    with pytest.raises(ValueError, match=reason):
        call(GAutCode([[1, 1, 1]]))


def test_the_original_code_is_sages():
    C = GAutCode(codes.HammingCode(GF(3), 2))
    sages = LinearCode(C.generator_matrix())
    assert C.extended_code().original_code() == GAutCode(sages.extended_code().original_code())
    assert C.punctured([1]).original_code() == GAutCode(sages.punctured([1]).original_code())
    assert GAutCode(sages.extended_code()).original_code() == C
    with pytest.raises(ValueError, match="no original"):
        C.original_code()
