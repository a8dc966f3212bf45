"""Sparse generalized automorphisms, found from a bare matrix with shuffled columns."""

from itertools import combinations, permutations
from types import SimpleNamespace

import numpy as np
import pytest
import reference
from helpers import bits
from sage.all import GF, codes, dumps, loads

from sage_gaut import GAutCode, catalog, construct_code, is_monomial, weight_over_permutation
from sage_gaut.algebra.sparse import search

QUIET = {"seed": 0, "progress": False}


def shuffled(C):
    """The code from its checks alone, and its first automorphism, both in a new order."""
    order = np.random.default_rng(0).permutation(int(C.length())).tolist()
    planted = [bits(T)[order][:, order] for T in C.known_automorphisms()]
    return GAutCode(C.parity_check_matrix()[:, order]), planted


def checked_maps(C, found):
    """What each matrix does to the basis, after checking all that is promised of the list."""
    H = bits(C.parity_check_matrix())
    G = reference.generator(H)
    maps = []
    for T in map(bits, found):
        images = reference.times(G, T.T)
        assert reference.is_code_word(images, H).all() and len(reference.row_reduce(T)[1]) == len(T)
        maps.append(images.tobytes())
    deltas = [weight_over_permutation(T) for T in found]
    assert len(set(maps) - {G.tobytes()}) == len(maps) and deltas == sorted(deltas)
    return maps


def maps_by_brute_force(C, max_delta):
    """The least Δ of each map, from every permutation with every set of further ones."""
    H = bits(C.parity_check_matrix())
    G = reference.generator(H)
    n = G.shape[1]
    places = [(i, j) for i in range(n) for j in range(n)]
    # What a one at each place adds to the syndromes of all basis words, as one number.
    syndromes = np.einsum("ai,bj->ijab", H, G).reshape(n, n, -1) @ (1 << np.arange(len(H) * len(G)))
    extras = {}
    for delta in range(max_delta + 1):
        for ones in combinations(places, delta):
            extras.setdefault(np.bitwise_xor.reduce([0, *(syndromes[one] for one in ones)]), []).append(ones)
    orders = np.array(list(permutations(range(n))))
    least = {}
    for order, syndrome in zip(
        orders, np.bitwise_xor.reduce(syndromes[np.arange(n), orders], axis=1), strict=True
    ):
        for ones in extras.get(syndrome, []):
            if any(order[i] == j for i, j in ones):
                continue
            T = np.eye(n, dtype=np.uint8)[order]
            for one in ones:
                T[one] = 1
            key = reference.times(G, T.T).tobytes()
            if least.get(key, n) > len(ones) and round(np.linalg.det(T)) % 2:
                least[key] = len(ones)
    del least[G.tobytes()]
    return least


@pytest.mark.parametrize(("n", "k", "seed"), [(7, 3, 0), (8, 4, 1), (8, 3, 2), (8, 4, 3)])
def test_an_exhaustive_search_finds_what_brute_force_does(n, k, seed):
    C, _ = shuffled(construct_code(n, k, delta=2, min_distance=3, seed=seed))
    found = C.gaut().sparse_elements(max_delta=2, count=10_000, **QUIET)
    deltas = map(weight_over_permutation, found)
    assert found.exhaustive and found.exhaustive_rows == 2 and found.method == "exhaustive"
    assert dict(zip(checked_maps(C, found), deltas, strict=True)) == maps_by_brute_force(C, 2)


@pytest.mark.parametrize(
    ("name", "delta", "method"), [("tuned-32-16", 3, "exhaustive"), ("tuned-63-45", 5, "heuristic")]
)
def test_the_planted_automorphism_is_recovered(name, delta, method):
    C, (planted,) = shuffled(catalog.load(name))
    found = C.gaut().sparse_elements(max_delta=delta, count=4, time_limit=600, **QUIET)
    G = reference.generator(bits(C.parity_check_matrix()))
    assert reference.times(G, planted.T).tobytes() in checked_maps(C, found)
    assert found.method == method and method in repr(found)
    again = loads(dumps(found))
    assert again == found and again.exhaustive_rows == found.exhaustive_rows


def test_a_shortened_cyclic_code_has_a_shift_for_each_light_multiple():
    cyclic = codes.BCHCode(GF(2), 31, 5)
    C = GAutCode(cyclic).shortened(range(26, 31))
    longer = GAutCode(cyclic).shortened(range(27, 31))
    multiples = [f for f in longer.low_weight_words(5) if f[0] and f[26]]
    found = C.gaut().sparse_elements(max_delta=3, count=200, time_limit=600, **QUIET)
    maps = checked_maps(C, found)
    G = reference.generator(bits(C.parity_check_matrix()))
    assert multiples
    for f in multiples:
        shift = np.eye(26, k=-1, dtype=np.uint8)
        shift[:, -1] = [int(x) for x in f[:26]]
        assert reference.times(G, shift.T).tobytes() in maps


def test_a_large_permutation_group_fills_the_list_at_once():
    C, _ = shuffled(GAutCode(catalog.load("bch-63-45").decoding_matrix()))
    found = C.gaut().sparse_elements(**QUIET)
    assert len(checked_maps(C, found)) == 20 and all(map(is_monomial, found))


def test_the_family_of_every_code_fills_up_and_min_delta_applies():
    C = GAutCode(codes.HammingCode(GF(2), 3))
    found = C.gaut().sparse_elements(min_delta=2, max_delta=3, count=5, time_limit=600, **QUIET)
    assert len(checked_maps(C, found)) == 5 and {weight_over_permutation(T) for T in found} <= {2, 3}
    for H in ([[1]], [[0, 0]], [[1, 1]], [[1, 0, 0], [0, 1, 1]]):
        checked_maps(GAutCode(H), GAutCode(H).gaut().sparse_elements(time_limit=0.2, **QUIET))


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"min_delta": 6}, "min_delta must be between 0 and 5"),
        ({"count": 0}, "count"),
        ({"time_limit": 0}, "time_limit"),
    ],
)
def test_wrong_arguments_are_named(options, reason):
    with pytest.raises(ValueError, match=reason):
        GAutCode([[1, 1]]).gaut().sparse_elements(**options)
    with pytest.raises(ValueError, match="limited to fields of 256"):
        GAutCode([[1, 1]], field=257).gaut().sparse_elements()


@pytest.mark.parametrize("q", [2, 3])
def test_a_search_that_is_cut_short_at_any_moment_claims_no_more_than_it_has(q, monkeypatch):
    G = GAutCode(codes.HammingCode(GF(q), 5 - q)).gaut()
    options = {"max_delta": 0, "count": 10_000, "seed": 0, "progress": False}
    whole = G.sparse_elements(**options)
    assert whole.exhaustive and len(whole) == {2: 167, 3: 47}[q]
    for readings in (3, 20, 40, 100, 150, 1000):
        clock = iter(range(10**9))
        monkeypatch.setattr(search, "time", SimpleNamespace(monotonic=clock.__next__))
        found = G.sparse_elements(time_limit=readings, **options)
        assert found.exhaustive == (found.exhaustive_rows == 0)
        assert len(found) == len(whole) or not found.exhaustive
