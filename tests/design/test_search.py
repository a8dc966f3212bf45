from concurrent.futures import ThreadPoolExecutor
from statistics import median

import numpy as np
import pytest
import reference
from helpers import bits, interrupted
from sage.all import GF, LinearCode, Permutation, codes

from sage_gaut import (
    BPDecoder,
    ConstructionError,
    GAEDDecoder,
    GAutCode,
    catalog,
    construct_code,
    design_code,
    design_ensemble,
    find_automorphisms,
    is_monomial,
    matrix_powers,
    named_decoder,
    optimize_parity_check,
    puncture,
    select_paths,
    simulate,
    weight_over_permutation,
)

QUIET = {"seed": 0, "progress": False}
pytestmark = pytest.mark.filterwarnings("error:a path that differs")


def fer(decoder, ebn0_db, errors=1000):
    return simulate(decoder, ebn0_db, min_errors=errors, **QUIET)[0].fer


def test_a_candidate_budget_is_reproducible_and_beats_the_median():
    options = {"delta": 4, "ebn0_db": 4, "candidates": 200, "min_distance": 3, **QUIET}
    C = design_code(24, 12, workers=1, **options)
    with ThreadPoolExecutor(3) as executor:
        again = design_code(24, 12, executor=executor, **options)
    assert (again.decoding_matrix(), again.known_automorphisms()) == (
        C.decoding_matrix(),
        C.known_automorphisms(),
    )
    assert C.decoding_matrix().dimensions() == (12, 24) and C.minimum_distance() >= 3
    assert weight_over_permutation(C.known_automorphisms()[0]) == 4
    usual = [construct_code(24, 12, delta=4, min_distance=4, seed=seed) for seed in range(9)]
    assert fer(GAEDDecoder(C), 4) < 0.8 * median(fer(GAEDDecoder(code), 4) for code in usual)


def test_ctrl_c_returns_the_best_so_far():
    output = interrupted(
        "from sage_gaut import *; print(); print(design_code(24, 12, time_limit=1000, seed=0))", after=3
    )
    assert "[24, 12] GAut code" in output


def test_a_design_out_of_reach():
    with pytest.raises(ConstructionError, match="Singleton"):
        design_code(10, 5, min_distance=7)
    with pytest.raises(ConstructionError, match="none of 20 matrices"):
        design_code(32, 16, min_distance=8, candidates=10, **QUIET)


@pytest.mark.parametrize(
    ("make", "ebn0_db"),
    [
        (lambda: GAutCode(reference.regular_checks(100, seed=0)), 4.5),
        (lambda: catalog.load("ccsds-128-64"), 4.5),
        (lambda: GAutCode(puncture(catalog.load("bch-63-45"), [17], seed=0).decoding_matrix()), 5.5),
    ],
)
def test_found_automorphisms_halve_the_fer(make, ebn0_db):
    C = make()
    H, found = bits(C.decoding_matrix()), find_automorphisms(C, failures=1000, **QUIET)
    assert len(found) == 15 and not any(T.is_one() for T in found)
    for T in map(bits, found):
        assert (
            len(reference.row_reduce(T)[1]) == len(T)
            and reference.is_code_word(reference.times(reference.generator(H), T.T), H).all()
        )
    assert fer(GAEDDecoder(C, [C.gaut().one(), *found]), ebn0_db, 300) < 0.5 * fer(
        BPDecoder(C, iterations=10), ebn0_db, 300
    )


def test_permutations_are_found_in_any_order_of_the_columns():
    H = bits(GAutCode(codes.BCHCode(GF(2), 31, 5)).decoding_matrix())[
        :, np.random.default_rng(0).permutation(31)
    ]
    found = find_automorphisms(GAutCode(H), count=10, max_delta=0, failures=200, **QUIET)
    assert len(found) == 10 and all(map(is_monomial, found))


def test_the_symmetries_of_a_cyclic_parent_are_recovered():
    C = GAutCode(puncture(codes.BCHCode(GF(2), 31, 5), [9], seed=0).decoding_matrix())
    found = find_automorphisms(C, count=8, failures=500, **QUIET)
    assert any(not is_monomial(T) and not C.gaut().restriction(T).is_one() for T in found)


def test_absorbed_shifts_need_a_dropped_row():
    C = catalog.load("ccsds-128-64")
    assert find_automorphisms(C, max_delta=0, **QUIET) == []
    shifts = find_automorphisms(C, max_delta=0, drop_rows=[0], failures=100, **QUIET)
    assert len(shifts) == 15
    assert fer(GAEDDecoder(C, [C.gaut().one(), *shifts], drop_rows=[0]), 3.5) < 0.8 * fer(
        BPDecoder(C, iterations=10), 3.5
    )


def test_max_delta_and_tiny_codes():
    found = find_automorphisms(
        GAutCode(reference.regular_checks(40, seed=1)), max_delta=12, failures=100, **QUIET
    )
    assert len(found) == 15 and max(map(weight_over_permutation, found)) <= 12
    for H in ([[1, 1]], [[0, 0, 0]], [[1, 0, 0], [0, 1, 1]]):
        assert all(T in GAutCode(H).gaut() for T in find_automorphisms(GAutCode(H), failures=10, **QUIET))


def test_selection_beats_the_first_paths_on_fresh_noise():
    C = catalog.load("c2-32-16")
    candidates = matrix_powers(C.known_automorphisms()[0], 6)[::-1]
    chosen = select_paths(C, candidates, 2, ebn0_db=4, **QUIET)
    one = C.gaut().one()
    assert fer(GAEDDecoder(C, [one, *chosen]), 4, 4000) < 0.92 * fer(
        GAEDDecoder(C, [one, *candidates[:2]]), 4, 4000
    )


@pytest.mark.parametrize(("q", "lost"), [(2, [0]), (2, [3, 8, 14]), (4, [1, 2])])
def test_puncturing_carries_the_action_on_the_words(q, lost):
    C = GAutCode(codes.BCHCode(GF(q), 15, 5), automorphisms=[Permutation([*range(2, 16), 1])])
    P, kept = puncture(C, lost, seed=0), [j for j in range(15) if j not in lost]
    G, T = C.generator_matrix(), C.known_automorphisms()[0]
    assert LinearCode(G.matrix_from_columns(kept)) == P and len(P.known_automorphisms()) >= 14
    assert P.known_automorphisms()[0] * G.matrix_from_columns(kept).T == (T * G.T).matrix_from_rows(kept)


def test_puncturing_bch_gives_delta_14():
    P = puncture(GAutCode(catalog.load("bch-63-45").decoding_matrix()), [62], seed=0)
    assert (
        set(map(weight_over_permutation, P.known_automorphisms())) <= {0, 14}
        and len(P.known_automorphisms()) >= 15
    )
    with pytest.raises(ValueError, match="lower the dimension"):
        puncture(GAutCode([[1, 1, 1]]), [0, 1])


@pytest.mark.parametrize(
    ("long_work", "call", "reason"),
    [
        (
            "codes.search.CodeSampler",
            lambda C: design_code(16, 8, powers=10**7),
            "limited to 65536 paths",
        ),
        (
            "ensembles.search.CandidateSampler",
            lambda C: design_ensemble(catalog.load("wimax-2304-1152"), paths=4096),
            "edges and variables in all",
        ),
        (
            "ensembles.search.CandidateSampler",
            lambda C: design_ensemble(catalog.load("5g-6000-3000"), paths=1000, schedule="layered"),
            "paths with an automorphism, a matrix or checks",
        ),
        (
            "parity_check.optimization.light_words",
            lambda C: optimize_parity_check(catalog.load("ccsds-128-64"), rows=10**9),
            "rows must be",
        ),
        (
            "parity_check.optimization.light_words",
            lambda C: named_decoder(C, "R-3-BP-10", schedul="layered"),
            "schedul",
        ),
        (
            "parity_check.optimization.light_words",
            lambda C: named_decoder(C, "MBBP-4-BP-10", stop_after=0),
            "stop_after",
        ),
    ],
)
def test_a_wrong_argument_is_refused_before_the_search(monkeypatch, long_work, call, reason):
    monkeypatch.setattr(f"sage_gaut.design.{long_work}", lambda *_, **__: pytest.fail("the search began"))
    with pytest.raises((TypeError, ValueError), match=reason):
        call(catalog.load("c2-32-16"))
