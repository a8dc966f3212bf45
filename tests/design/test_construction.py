import time
from itertools import combinations

import numpy as np
import pytest
import reference
from helpers import FIELDS, bits
from sage.all import GF, LinearCode, codes, random_matrix, set_random_seed

from sage_gaut import (
    BPDecoder,
    ConstructionError,
    GAEDDecoder,
    GAutCode,
    catalog,
    construct_code,
    count_four_cycles,
    optimize_parity_check,
    simulate,
    weight,
)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("method", ["subspace", "paper"])
@pytest.mark.parametrize("delta", [0, 4])
def test_the_request_is_honoured(field, method, delta):
    C = construct_code(9, 4, delta=delta, field=field, min_distance=3, method=method, seed=0)
    T, H, G = C.known_automorphisms()[0], C.decoding_matrix(), C.generator_matrix()
    assert H.dimensions() == (5, 9) and H.rank() == 5 and C.base_ring() is field
    assert len(T.nonzero_positions()) == 9 + delta and T.is_invertible() and (H * T * G.T).is_zero()
    assert all(H.matrix_from_columns(pair).rank() == 2 for pair in combinations(range(9), 2))


@pytest.mark.parametrize(("n", "k", "delta"), [(1, 0, 0), (1, 1, 0), (4, 0, 2), (4, 4, 9), (6, 1, 12)])
def test_the_edges(n, k, delta):
    C = construct_code(n, k, delta=delta, seed=0)
    assert (C.length(), C.dimension(), weight(C.known_automorphisms()[0])) == (n, k, n + delta)


def test_the_seed_decides():
    def make(seed):
        C = construct_code(20, 10, delta=5, seed=seed)
        return C.decoding_matrix(), C.known_automorphisms()

    assert make(1) == make(1) != make(2)
    set_random_seed(3)
    first = make(None)
    set_random_seed(3)
    assert make(None) == first


def test_a_request_out_of_reach_says_what_came_closest():
    with pytest.raises(
        ConstructionError, match=r"closest had minimum distance \d; the Hamming bound"
    ) as refusal:
        construct_code(40, 31, delta=3, min_distance=5, seed=0)
    assert f"distance {refusal.value.closest.minimum_distance()};" in str(refusal.value)
    with pytest.raises(ConstructionError, match=r"in 40 attempts.*closest"):
        construct_code(32, 16, min_distance=8, max_attempts=40, seed=0)


def test_the_time_limit_ends_even_a_proof_of_distance(monkeypatch):
    clock = iter(range(10**9))
    monkeypatch.setattr(time, "monotonic", lambda: next(clock))
    with pytest.raises(ConstructionError, match="closest"):
        construct_code(200, 100, delta=50, min_distance=22, time_limit=40, seed=0, progress=False)


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"k": 9}, "k must"), ({"delta": 50}, "delta"), ({"field": 6}, "no field"), ({"method": "x"}, "method")],
)
def test_bad_requests(options, reason):
    with pytest.raises(ValueError, match=reason):
        construct_code(**{"n": 8, "k": 4} | options)


@pytest.mark.parametrize(("q", "n", "m"), [(2, 9, 3), (2, 12, 4), (3, 7, 3), (4, 6, 2)])
def test_the_fewest_ones_equal_a_search_of_all_bases(q, n, m):
    set_random_seed(n)
    C = GAutCode(random_matrix(GF(q), m, n))
    H = C.parity_check_matrix()
    words = [word for word in H.row_space() if word]
    bases = (rows for rows in combinations(words, H.nrows()) if H.parent()(list(rows)).rank() == H.nrows())
    better = optimize_parity_check(C, seed=0)
    assert better == C and weight(better.decoding_matrix()) == min(
        sum(r.hamming_weight() for r in rows) for rows in bases
    )


def test_a_heavy_check_among_many_light_ones_is_still_the_lightest():
    H = np.zeros((13, 80), np.uint8)
    H[np.arange(12), np.arange(12)], H[12] = 1, 1
    assert weight(optimize_parity_check(GAutCode(H), seed=0).decoding_matrix()) == 80


def test_an_overcomplete_matrix():
    C = catalog.load("bch-63-45")
    better = optimize_parity_check(C, rows=54, seed=0)
    H = bits(better.decoding_matrix())
    assert better == C and len(np.unique(H, axis=0)) == 54 and set(H.sum(axis=1)) == {16}
    assert better.known_automorphisms() == C.known_automorphisms()
    for rows, reason in ((17, "at least 18"), (2**18, "only 262143")):
        with pytest.raises(ValueError, match=reason):
            optimize_parity_check(C, rows=rows)


def test_a_dual_too_large_to_list():
    C = catalog.load("ccsds-128-64")
    hidden = GAutCode(LinearCode(C.generator_matrix()).parity_check_matrix())
    assert (
        weight(hidden.decoding_matrix()) > 1500
        and weight(optimize_parity_check(hidden, seed=0).decoding_matrix()) == 512
    )
    set_random_seed(0)
    ternary = GAutCode(random_matrix(GF(3), 12, 24))
    better = optimize_parity_check(ternary, rows=20, seed=0)
    assert better == ternary and weight(better.parity_check_matrix()) < weight(ternary.decoding_matrix()) / 2


def test_four_cycles():
    H = reference.random_checks(6, 12, seed=0)
    assert count_four_cycles(H) == sum(
        H[np.ix_(r, c)].all() for r in combinations(range(6), 2) for c in combinations(range(12), 2)
    )
    C = catalog.load("bch-63-45")
    better = optimize_parity_check(C, objective="cycles", seed=0)
    assert better == C and better.decoding_matrix().nrows() == 18
    assert count_four_cycles(better) < min(
        map(count_four_cycles, optimize_parity_check(C, count=100, seed=0))
    )


def test_different_matrices():
    C = catalog.load("c2-32-16")
    found = optimize_parity_check(C, count=12, seed=0)
    assert (
        all(code == C for code in found)
        and len({frozenset(map(tuple, code.decoding_matrix())) for code in found}) == 12
    )
    with pytest.raises(ValueError, match="only 3 different matrices"):
        optimize_parity_check(codes.ParityCheckCode(GF(2), 2).dual_code(), count=4, seed=0)


@pytest.mark.parametrize("kind", [BPDecoder, GAEDDecoder])
def test_the_fer_objective_wins_on_fresh_noise(kind):
    C = catalog.load("c1-39-24")
    better = optimize_parity_check(
        C, objective="fer", decoder=kind(C), ebn0_db=4, rounds=12, seed=0, progress=False
    )
    before, after = simulate(
        [kind(C), kind(better)], 4, min_errors=None, max_frames=10**6, seed=0, progress=False
    )
    assert better == C and before.frame_errors - after.frame_errors > 3 * (2 * before.frame_errors) ** 0.5


def test_heavy_checks_bring_a_warning():
    with pytest.warns(UserWarning, match=r"too heavy for BP.*design_code\(128, 64, delta=4\)"):
        construct_code(128, 64, delta=4, seed=0)


def test_a_failure_names_the_stronger_search():
    with pytest.raises(ConstructionError, match="best_code"):
        construct_code(32, 16, min_distance=8, max_attempts=5, seed=0)
