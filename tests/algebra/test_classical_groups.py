"""The permutation, monomial and semilinear groups, against brute force and known orders."""

from itertools import permutations, product

import numpy as np
import pytest
from helpers import interrupted
from sage.all import GF, ZZ, LinearCode, codes, factorial, matrix, random_matrix, set_random_seed

from sage_gaut import GAutCode, IncompleteGroupError, catalog
from sage_gaut.algebra.classical import search
from sage_gaut.algebra.linear.fields import from_integer, to_integer

EQUIVALENCES = ["permutational", "linear", "semilinear"]


def shuffled(C, seed):
    order = np.random.default_rng(seed).permutation(int(C.length())).tolist()
    return GAutCode(C.parity_check_matrix()[:, order])


def small_codes(q, n):
    """Random codes of every dimension, some with few non-zero checks, and some over the prime field."""
    set_random_seed(q)
    found = [random_matrix(GF(q), m, n) for m in range(1, n)]
    found += [random_matrix(GF(q), m, n, density=0.5) for m in (2, n - 2)]
    found += [random_matrix(GF(q).prime_subfield(), 2, n).change_ring(GF(q))]
    return [GAutCode(H) for H in [*found, matrix(GF(q), 1, n), matrix(GF(q), n, n, 1)]]


def count_by_brute_force(C, equivalence):
    """Try every permutation with every list of factors and every field automorphism."""
    field, n = C.base_ring(), int(C.length())
    q = int(field.order())
    elements = [from_integer(field, i) for i in range(q)]
    times = np.array([[to_integer(a * b) for b in elements] for a in elements])
    is_word = np.zeros((q,) * n, bool)
    for word in C:
        is_word[tuple(map(to_integer, word))] = True
    units = [1] if equivalence == "permutational" else range(1, q)
    factors = np.array(list(product(units, repeat=n)))[:, None, None]
    orders = np.array(list(permutations(range(n))))
    count = 0
    for twist in range(field.degree() if equivalence == "semilinear" else 1):
        exponent = field.characteristic() ** twist
        basis = np.array([[to_integer(x**exponent) for x in row] for row in C.gens()], int).reshape(-1, n)
        images = times[factors, basis[:, orders]]  # by factors, basis word, permutation and position
        count += is_word[tuple(np.moveaxis(images, 3, 0))].all(axis=1).sum()
    return count


def generated_order(generators, field, n):
    """The order of the group that the transformations make on the multiples of the unit vectors."""
    from sage.all import PermutationGroup

    points = [a * e for e in (field**n).basis() for a in field if a]
    number = {tuple(point): i + 1 for i, point in enumerate(points)}
    return PermutationGroup([[number[tuple(g * point)] for point in points] for g in generators]).order()


@pytest.fixture(params=["as shipped", "by the graph alone"])
def either_way(request, monkeypatch):
    """A small code's graph has few symmetries, which are tried one by one unless that is switched off."""
    if request.param == "by the graph alone":
        monkeypatch.setattr(search, "_FEW_SYMMETRIES", 0)
        monkeypatch.setattr(search, "_MOST_TRIED_SYMMETRIES", 0)


@pytest.mark.parametrize(("q", "n"), [(2, 7), (3, 5), (4, 5), (8, 3), (9, 3)])
def test_groups_are_those_of_brute_force(q, n, either_way):
    for C in small_codes(q, n):
        group = C.permutation_automorphism_group()
        assert group.order() == count_by_brute_force(C, "permutational") and group.degree() == n
        assert all(C.is_permutation_automorphism(g) for g in group.gens())
        for equivalence in EQUIVALENCES[: min(3, q - 1)]:
            generators, order = C.automorphism_group_gens(equivalence)
            assert order == count_by_brute_force(C, equivalence)
            assert order == generated_order(generators, C.base_ring(), n)
            assert all(g * word in C for g in generators for word in C.gens())


@pytest.mark.parametrize(("q", "n"), [(2, 9), (3, 7), (4, 6), (8, 5), (256, 5), (65537, 5), (2**13, 4)])
def test_equivalent_codes_share_their_representative(q, n):
    field, rng = GF(q), np.random.default_rng(q)
    for C, equivalence in product(small_codes(q, n)[1:-2:2], EQUIVALENCES):
        G = C.generator_matrix()[:, rng.permutation(n).tolist()]
        if equivalence != "permutational":
            G *= matrix.diagonal([from_integer(field, int(i)) for i in rng.integers(1, q, n)], sparse=False)
        if equivalence == "semilinear":
            G = G.apply_map(lambda x: x ** field.characteristic())
        representative, transporter = C.canonical_representative(equivalence)
        assert representative == LinearCode(transporter * C.generator_matrix())
        assert representative == GAutCode.from_generator_matrix(G).canonical_representative(equivalence)[0]


@pytest.mark.parametrize(
    ("name", "order"),
    [("bch-63-45", 10584), ("bch-63-30", 378), ("rm-64-22", 1290157424640), ("ccsds-128-64", 16),
     ("5g-132-66", 11)],
)  # fmt: skip
def test_known_groups_with_shuffled_columns(name, order):
    first, second = (shuffled(catalog.load(name), seed) for seed in (0, 1))
    assert first.permutation_automorphism_group().order() == order
    _, p = first.is_permutation_equivalent(second, "verbose")
    assert first.permuted_code(p) == second


def test_known_groups_over_larger_fields():
    assert GAutCode(codes.GolayCode(GF(2))).permutation_automorphism_group().order() == 244823040
    assert GAutCode(codes.GolayCode(GF(3))).automorphism_group_gens()[1] == 2 * 95040
    # A Reed-Solomon code on all points of a field has the affine maps, with every factor and conjugation.
    reed_solomon = GAutCode(codes.GeneralizedReedSolomonCode(GF(16).list(), 3))
    assert reed_solomon.automorphism_group_gens()[1] == 16 * 15 * 15 * 4
    assert reed_solomon.permutation_automorphism_group().order() == 16 * 15
    # On the 8th roots of unity it has their rotations and their inversion.
    large = GAutCode(codes.ReedSolomonCode(GF(65537), ZZ(8), ZZ(3)))
    assert large.automorphism_group_gens()[1] == 16 * 65536
    assert GAutCode([[1] * 40]).permutation_automorphism_group().order() == factorial(40)


def test_a_group_out_of_reach_carries_what_was_verified():
    C = GAutCode(codes.BCHCode(GF(2), 255, 31))
    with pytest.raises(IncompleteGroupError, match="time_limit") as refusal:
        C.permutation_automorphism_group(time_limit=0.3)
    assert refusal.value.subgroup.order() == 255 * 8
    assert all(C.is_permutation_automorphism(g) for g in refusal.value.subgroup.gens())
    with pytest.raises(IncompleteGroupError, match="too large to compare"):
        C.is_permutation_equivalent(shuffled(C, 0), time_limit=0.3)
    with pytest.raises(ValueError, match="equivalence must be one of"):
        C.automorphism_group_gens("monomial")


def test_listing_counting_annealing_and_bliss_stop_on_ctrl_c():
    output = interrupted(
        """
import os, signal, threading, time, numpy as np
from sage_gaut import *
from sage_gaut.algebra.classical.graphs import WordClass, graph_of_supports
rng = np.random.default_rng(0)
large, C = (GAutCode(rng.integers(0, 2, shape)) for shape in [(150, 300), (44, 88)])
graph = graph_of_supports(3000, [WordClass(False, 2, np.arange(3000).reshape(-1, 2))] * 4)
print("ready")
try:
    graph.canonical_order(lambda: None), graph.symmetries(lambda: None)
except KeyboardInterrupt:
    print("stopped")
for work in (
    lambda: large.permutation_automorphism_group(time_limit=None),
    C.weight_distribution,
    lambda: C.gaut().sparse_elements(time_limit=1000),
):
    threading.Timer(0.7, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        work()
    except KeyboardInterrupt:
        print("stopped")
""",
        after=0.5,
    )
    assert output.split() == ["stopped"] * 4


def with_twins(q, seed):
    """A code of length 6 or less, whose columns were repeated in its generator matrix or in its checks."""
    field, rng = GF(q), np.random.default_rng(seed)
    set_random_seed(seed)
    C = GAutCode(random_matrix(field, 1, 2))
    for length in (3, 4, 6 if q < 4 else 5):
        columns = [*range(C.length()), *rng.integers(0, C.length(), length - C.length()).tolist()]
        factors = [from_integer(field, int(i)) for i in rng.integers(1, q if seed % 2 else 2, length)]
        C = GAutCode(C.parity_check_matrix()[:, columns] * matrix.diagonal(factors, sparse=False))
        if rng.random() < 0.7:
            C = C.dual_code()
    return shuffled(C, seed)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_equal_columns_are_factored_out_rightly(q):
    for seed in range(8):
        C = with_twins(q, seed)
        other = shuffled(C, 1)
        assert C.permuted_code(C.is_permutation_equivalent(other, "verbose")[1]) == other
        for equivalence in EQUIVALENCES[: q - 1]:
            generators, order = C.automorphism_group_gens(equivalence)
            assert order == count_by_brute_force(C, equivalence)
            assert order == generated_order(generators, C.base_ring(), int(C.length()))
            assert (
                C.canonical_representative(equivalence)[0] == other.canonical_representative(equivalence)[0]
            )


def test_huge_groups_of_equal_columns():
    assert GAutCode([[1] * 128]).automorphism_group_gens()[1] == factorial(128)
    assert GAutCode([[1] * 128]).permutation_automorphism_group().order() == factorial(128)
    ccsds = catalog.load("ccsds-128-64")
    assert shuffled(ccsds.juxtapose(ccsds), 0).automorphism_group_gens()[1] == 16 * 2**128
    pairs = GAutCode(np.repeat(np.eye(1000, dtype=np.uint8), 2, axis=1))
    assert pairs.permutation_automorphism_group().order() == factorial(1000) * 2**1000
    assert not GAutCode([[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]]).is_permutation_equivalent(
        GAutCode([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 1, 1]])
    )
