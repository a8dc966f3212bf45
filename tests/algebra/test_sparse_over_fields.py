"""Sparse generalized automorphisms over GF(q), against brute force and planted ones."""

from itertools import combinations, permutations, product
from random import Random

import numpy as np
import pytest
from sage.all import GF, codes, dumps, loads, matrix

from sage_gaut import GAutCode, construct_code, is_monomial, weight_over_permutation

QUIET = {"seed": 0, "progress": False}


def deltas_by_map(C, found):
    assert all(T in C.gaut() for T in found)
    G = C.generator_matrix()
    maps = {str(G * T.transpose()): weight_over_permutation(T) for T in found}
    assert len(maps) == len(found) and str(G) not in maps
    return maps


def by_brute_force(C, max_delta):
    """The least Δ of each map over a prime field, from all values on every permutation and further places."""
    p, n = int(C.base_ring().order()), int(C.length())
    G = C.generator_matrix()
    syndromes = np.einsum("ai,bj->ijab", *(np.array(M.rows(), int) for M in (C.parity_check_matrix(), G)))
    least = {}
    for delta in range(max_delta + 1):
        values = np.array(list(product(range(1, p), repeat=n + delta)))
        for order in permutations(range(n)):
            free = [(i, j) for i in range(n) for j in range(n) if order[i] != j]
            for extra in combinations(free, delta):
                places = [*enumerate(order), *extra]
                terms = syndromes[tuple(zip(*places, strict=True))].reshape(n + delta, -1)
                for entries in values[~(values @ terms % p).any(axis=1)].tolist():
                    T = matrix(GF(p), n, n, dict(zip(places, entries, strict=True)), sparse=False)
                    if T.is_invertible():
                        least.setdefault(str(G * T.transpose()), delta)
    del least[str(G)]
    return least


@pytest.mark.parametrize(
    ("q", "G", "max_delta"),
    [
        (3, [[1, 0, 1, 1, 1], [0, 1, 1, 2, 0]], 1),
        (3, [[1, 1, 1, 0, 0], [0, 0, 0, 1, 2]], 1),
        (3, [[1, 0, 1, 1], [0, 1, 1, 2]], 2),
        (5, [[1, 0, 1, 1], [0, 1, 2, 3]], 1),
    ],
)
def test_the_list_is_that_of_brute_force(q, G, max_delta):
    C = GAutCode.from_generator_matrix(G, field=q)
    found = C.gaut().sparse_elements(max_delta=max_delta, count=10_000, **QUIET)
    assert found.exhaustive and deltas_by_map(C, found) == by_brute_force(C, max_delta)


@pytest.mark.parametrize(("q", "n", "k"), [(3, 14, 7), (4, 12, 5)])
def test_a_planted_automorphism_is_found_in_any_order_of_the_columns(q, n, k):
    C = construct_code(n, k, delta=2, field=q, min_distance=4, seed=0)
    C = C.permuted_code(Random(0).sample(range(n), n))
    found = GAutCode(C.parity_check_matrix()).gaut().sparse_elements(max_delta=2, count=1000, **QUIET)
    [planted] = deltas_by_map(C, C.known_automorphisms())
    assert planted in deltas_by_map(C, found) and found.exhaustive_rows >= 2
    assert loads(dumps(found)) == found


def test_a_large_monomial_group_fills_the_list():
    C = GAutCode(codes.GolayCode(GF(3)))
    found = C.gaut().sparse_elements(**QUIET)
    assert len(deltas_by_map(C, found)) == 20 and all(map(is_monomial, found))
