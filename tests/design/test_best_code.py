"""The search for the best code, and its kernels against brute force."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from random import Random

import pytest
from sage.all import GF

from sage_gaut import ConstructionError, GAutCode, best_code, weight, weight_over_permutation
from sage_gaut._kernels.short_codes import run_walks
from sage_gaut.algebra.convert.symbols import kernel_field, matrix_from_symbols
from sage_gaut.algebra.linear.fields import random_matrix
from sage_gaut.algebra.linear.subspaces import independent_rows
from sage_gaut.algebra.words.lightest import lightest_seen
from sage_gaut.design.codes.best import search
from sage_gaut.design.codes.best.families import Family, MonomialMap


def word_weights(G):
    return Counter(word.hamming_weight() for word in G.row_space() if word)


@pytest.mark.parametrize(
    ("q", "n", "k"),
    [
        (2, 13, 9),
        (2, 40, 9),
        (2, 100, 8),
        (2, 200, 7),
        (2, 300, 6),
        (3, 11, 6),
        (3, 70, 4),
        (4, 12, 5),
        (9, 8, 3),
    ],
)
def test_lightest_words_are_those_of_brute_force(q, n, k):
    for seed in range(3):
        G = independent_rows(random_matrix(GF(q), k, n, Random(seed)))
        counts = word_weights(G)
        expected = (min(counts), counts[min(counts)] // (q - 1), True)
        assert lightest_seen(G, floor=0, seconds=1, check=None) == expected


@pytest.mark.parametrize(
    ("q", "lengths", "constant", "k", "distance", "divisor"),
    [
        (2, (8, 8, 4, 1), 1, 9, 6, 1),
        (2, (12, 12), 1, 12, 8, 4),
        (2, (21, 21, 21, 7), 1, 9, 28, 2),
        (2, (15,) * 9, 1, 8, 60, 2),
        (3, (6, 6), 2, 6, 6, 3),
        (3, (13,) * 5, 1, 6, 36, 3),
        (4, (7, 7), 1, 6, 6, 2),
        (4, (17,) * 4, 1, 4, 48, 2),
        (5, (6, 6), 2, 4, 7, 1),
    ],
)
def test_a_walk_ends_at_an_invariant_code_of_its_distance(q, lengths, constant, k, distance, divisor):
    P = MonomialMap(GF(q), lengths, (constant,) * len(lengths))
    family = Family(P, k, distance, divisor, 0, 0, distance)
    outcomes = run_walks(kernel_field(GF(q)), [family.walk(10**7, seed) for seed in range(4)], 100)
    G = matrix_from_symbols(next(found.basis for found in outcomes if found.basis is not None), GF(q))
    assert G.rank() == k == G.stack(G * P.matrix().transpose()).rank()
    assert all(w >= distance and w % divisor == 0 for w in word_weights(G))


def test_no_walk_finds_a_code_that_does_not_exist():
    for q, lengths, k, distance in [(2, (6, 6, 3, 1), 8, 6), (3, (6, 6, 1), 7, 6), (4, (4, 4), 4, 5)]:
        family = Family(MonomialMap(GF(q), lengths, (1,) * len(lengths)), k, distance, 1, 0, 0, distance)
        [outcome] = run_walks(kernel_field(GF(q)), [family.walk(10**7, 0)], 100)
        assert outcome.basis is None and outcome.tested > 20


@pytest.mark.parametrize(
    ("q", "n", "k", "deltas", "distance"),
    [
        (2, 21, 10, (0, 10), 7),  # the distances with the usual range are the best known ones
        (2, 29, 19, (0, 10), 5),
        (2, 22, 11, (0, 0), 7),
        (2, 32, 16, (1, 10), 7),
        (2, 24, 12, (5, 5), 7),
        (2, 24, 12, (20, 22), 7),
        (2, 6, 6, (0, 10), 1),
        (2, 7, 1, (0, 10), 7),
        (3, 14, 7, (0, 10), 6),
        (3, 12, 6, (3, 3), 5),
        (4, 14, 4, (0, 10), 9),
        (7, 7, 3, (0, 10), 5),
    ],
)
def test_best_code(q, n, k, deltas, distance):
    least, most = deltas
    C = best_code(n, k, field=q, min_delta=least, max_delta=most, candidates=40_000, seed=0)
    assert (C.base_ring(), C.length(), C.dimension()) == (GF(q), n, k)
    assert C.minimum_distance() == GAutCode(C.decoding_matrix()).minimum_distance() >= distance
    carried = [weight_over_permutation(T) for T in C.known_automorphisms()]
    assert carried == sorted(carried) and least <= carried[0] and carried[-1] <= most
    assert all(T in C.gaut() and not T.is_one() for T in C.known_automorphisms())
    assert weight(C.decoding_matrix()) <= weight(C.decoding_matrix().echelon_form())


def test_the_result_depends_on_the_seed_alone():
    options = {"candidates": 20_000, "seed": 1}
    alone = best_code(30, 12, workers=1, **options)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert best_code(30, 12, workers=3, executor=executor, **options) == alone


def test_a_distance_out_of_reach_is_not_passed_off_as_exact(monkeypatch):
    monkeypatch.setattr(search, "_LONGEST_PROOF", 0.1)
    with pytest.warns(UserWarning, match="proved to be"):
        assert best_code(256, 128, candidates=3000, seed=0).dimension() == 128


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"n": 300}, ValueError, "limited to length 256"),
        ({"field": 257}, ValueError, "fields of 256 elements"),
        ({"k": 0}, ValueError, "k must be between"),
        ({"min_delta": 5, "max_delta": 4}, ValueError, "max_delta must be at least 5"),
        ({"n": 3, "k": 1, "min_delta": 40}, ValueError, "delta"),
        (
            {"n": 8, "min_delta": 49, "max_delta": 49, "time_limit": 0.001},
            ConstructionError,
            "construct_code",
        ),
    ],
)
def test_bad_input(options, error, message):
    with pytest.raises(error, match=message):
        best_code(**{"n": 10, "k": 4, "seed": 0} | options)
