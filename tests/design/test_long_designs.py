"""Codes from orbits of light checks, and the shifts of a shortened cyclic code."""

from random import Random

import numpy as np
import pytest

from sage_gaut import BPDecoder, GAutCode, catalog, design_code, simulate, weight, weight_over_permutation
from sage_gaut.design.codes.orbits import OrbitMatrix, layouts
from sage_gaut.design.codes.random_matrices import with_cycles

QUIET = {"seed": 0, "progress": False}


def test_the_permutation_of_a_layout_maps_its_checks_to_checks():
    rng = Random(0)
    for layout in layouts(53, 23):
        H = OrbitMatrix.random(layout, rng, None).mutated(rng, None).H
        assert (H[np.ix_(with_cycles(layout.checks), with_cycles(layout.positions))] == H).all()
        assert H.sum(axis=0).min() >= 2


@pytest.mark.parametrize(("n", "k", "delta"), [(101, 37, 1), (128, 64, 4), (300, 200, 7)])
def test_a_long_design_has_its_delta_and_light_checks(n, k, delta):
    C = design_code(n, k, delta=delta, ebn0_db=0, candidates=3, **QUIET)
    [T] = C.known_automorphisms()
    assert (C.length(), C.dimension(), C.decoding_matrix().nrows()) == (n, k, n - k)
    assert T in C.gaut() and weight_over_permutation(T) == delta and not (T * T).is_one()
    assert weight(C.decoding_matrix()) < 5 * n


def test_a_short_search_beats_the_code_of_the_space_standard():
    designed = design_code(128, 64, delta=4, ebn0_db=2.5, candidates=10, **QUIET)
    ours, theirs = (
        simulate(BPDecoder(C), 3, min_errors=400, **QUIET)[0].fer
        for C in (designed, catalog.load("ccsds-128-64"))
    )
    assert ours < 0.7 * theirs  # each is good to 10%


@pytest.mark.parametrize("shuffled", [False, True])
def test_the_shifts_of_a_shortened_bch_code_are_found(shuffled):
    H = catalog.load("bch-63-45").shortened(range(60, 63)).parity_check_matrix()
    if shuffled:
        H = H.matrix_from_columns(Random(1).sample(range(60), 60))
    found = GAutCode(H).gaut().sparse_elements(min_delta=1, max_delta=5, **QUIET)
    assert any(weight_over_permutation(T) == 5 and T.diagonal().count(0) > 50 for T in found)
