import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
import reference
from helpers import bits, interrupted
from numpy.testing import assert_array_equal
from sage.all import GF, codes

from sage_gaut import (
    BPDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAutCode,
    MBBPDecoder,
    auxiliary_matrix,
    catalog,
    design_ensemble,
    optimize_parity_check,
    simulate,
    weight,
)
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut.algebra.convert.arrays import sparse_support
from sage_gaut.design.ensembles.candidate_sampler import CandidateSampler
from sage_gaut.design.ensembles.families import FAMILIES
from sage_gaut.design.ensembles.graph import setting_of
from sage_gaut.workers.failures import Frames, rescued

C = catalog.load("c2-32-16")
H = bits(C.decoding_matrix())
QUICK = {"paths": 4, "iterations": 8, "ebn0_db": 3, "candidates": 72, "seed": 0, "progress": False}


def errors(decoders, ebn0_db, frames):
    return [
        p.frame_errors
        for p in simulate(decoders, ebn0_db, min_errors=None, max_frames=frames, seed=0, progress=False)
    ]


def clearly_fewer(a, b):
    return a < b - 3 * np.sqrt(a + b)


def test_it_beats_unchosen_paths_and_its_beginnings_are_good():
    code, rng = catalog.load("5g-132-66"), np.random.default_rng(0)
    E = design_ensemble(
        code,
        **QUICK | {"paths": 5, "iterations": 10, "ebn0_db": 2.5, "candidates": 400, "schedule": "layered"},
    )
    order = bits(code.decoding_matrix())
    unchosen = [
        DecodingPath(matrix=rng.permutation(order), iterations=10, schedule="layered") for _ in range(5)
    ]
    plain, three, five, drawn = errors(
        [
            BPDecoder(code, iterations=10, schedule="layered"),
            EnsembleDecoder(code, E.paths()[:3]),
            E,
            EnsembleDecoder(code, unchosen),
        ],
        2.5,
        30_000,
    )
    assert clearly_fewer(five, three) and clearly_fewer(three, plain) and clearly_fewer(five, drawn)
    assert E.cost()[::2] == (5, 10) and E.cost().edges <= 473 * 1.1
    assert {path.schedule for path in E.paths()} == {"layered"}


def test_a_search_with_a_stopping_rule_begins_with_enough_paths_on_the_whole_code():
    budget = QUICK | {"paths": 7, "families": ["subcodes", "scales"]}
    free, stopping = design_ensemble(C, **budget), design_ensemble(C, **budget, stop_after=3)
    assert any(path.checks for path in free.paths()[:3])
    assert not any(path.checks for path in stopping.paths()[:3]) and any(p.checks for p in stopping.paths())
    assert len(design_ensemble(C, **budget | {"families": ["subcodes"]}, stop_after=3).paths()) == 7


def test_a_budget_of_candidates_gives_one_result_wherever_it_runs():
    first = design_ensemble(C, **QUICK, workers=1)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert first == design_ensemble(C, **QUICK, workers=3) == design_ensemble(C, **QUICK, executor=pool)
    assert first != design_ensemble(C, **QUICK | {"seed": 1})


@pytest.mark.parametrize(
    ("family", "parts"),
    [
        ("automorphisms", {"automorphism"}),
        ("matrices", {"matrix"}),
        ("subcode", {"checks", "syndrome"}),
        ("row orders", {"matrix"}),
        ("gains", {"gains"}),
        ("memory", {"memory"}),
        ("scales", set()),
        ("offsets", set()),
    ],
)
def test_families_restrict_the_kinds_of_path(family, parts):
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # so no path repeats another, and together they reach every word
        E = design_ensemble(
            C, **QUICK | {"paths": 6}, families=[family], schedule="layered", precision="int16"
        )
    assert len(E.paths()) == 6 and E.cost().edges <= H.sum() * 1.1
    assert {name for path in E.paths() for name in path.parts()} - vars(BPOptions()).keys() == parts
    assert (len({path.scale for path in E.paths()}) > 1) == (family == "scales")
    assert (len({path.offset for path in E.paths()}) > 1) == (family == "offsets")
    if family == "row orders":
        assert all(sorted(map(tuple, bits(p.matrix))) == sorted(map(tuple, H)) for p in E.paths() if p.matrix)


@pytest.mark.parametrize(("name", "edges"), [("c2-32-16", 130), ("ref-32-16", 400)])
@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_what_the_search_tries_is_what_the_user_gets(name, edges, schedule):
    code = catalog.load(name)
    setting = setting_of(
        code, sparse_support(code.decoding_matrix()), BPOptions(iterations=5, schedule=schedule)
    )
    sampler = CandidateSampler(code, setting, FAMILIES, edges, 0, None)
    sampler.prepare()
    design = None
    kinds = set()
    frames = Frames(*reference.transmit(bits(code.decoding_matrix()), 2, 200, seed=0))
    for step in range(600):
        if step >= 60 and (True, True) in kinds:  # the draws differ between installations
            break
        design = sampler.sample(design if step % 20 else None, 4, nearby=step % 3 == 0)
        E = EnsembleDecoder(code, design.paths(), iterations=5, schedule=schedule)
        alone = [D.compiled.decode(frames.llr)[0] for D in design.batch.decoders]
        assert_array_equal(
            E.decode_llr(frames.llr).words,
            reference.best_in_list(bits(code.decoding_matrix()), frames.llr, alone)[0],
        )
        found, claimed = (
            (np.array(alone) == frames.sent).all(axis=2).any(axis=0),
            rescued([design.batch], frames)[0],
        )
        assert not (claimed & ~found).any() and claimed.sum() > 0.9 * found.sum() and E.cost().edges <= edges
        kinds |= {(design.graph.pool is not None, design.path_count > 1)}
    assert (True, True) in kinds and len(kinds) > 2


@pytest.mark.parametrize(
    "code", [codes.BCHCode(GF(2), 15, 5), codes.ReedMullerCode(GF(2), 1, 4), GAutCode([[1, 1, 1]])], ids=str
)
def test_an_auxiliary_matrix_has_the_words_of_the_code(code):
    n, words = code.length(), {tuple(map(int, word)) for word in code}
    for M in auxiliary_matrix(code, max_edges=150, count=3, seed=0):
        solutions = reference.all_words(reference.generator(bits(M)))
        assert {tuple(row) for row in solutions[:, :n].tolist()} == words and len(solutions) == len(words)
        assert weight(M) <= 150


def test_auxiliary_variables_beat_light_checks_with_as_many_edges():
    bch = catalog.load("bch-63-30")
    blocks, checks = (
        auxiliary_matrix(bch, max_edges=1200, count=2, seed=0),
        optimize_parity_check(bch, rows=100, count=2, seed=0),
    )
    assert clearly_fewer(
        *errors([MBBPDecoder(bch, M, iterations=20, scale=0.5) for M in (blocks, checks)], 3, 6000)
    )


@pytest.mark.filterwarnings("ignore:found only")
@pytest.mark.parametrize(
    "code",
    [GAutCode([[1, 1]]), GAutCode([[1, 1, 0, 0], [0, 0, 0, 0], [0, 0, 1, 0]]), codes.HammingCode(GF(2), 3)],
    ids=str,
)
@pytest.mark.parametrize(
    "options", [{}, {"rule": "sum-product", "schedule": "layered", "ebn0_db": None}, {"paths": 1}]
)
def test_tiny_codes(code, options):
    E = design_ensemble(code, **QUICK | options)
    assert 1 <= len(E.paths()) <= 4 and not E.decode_llr([3.0] * code.length()).words.any()


def test_without_time_or_failures_the_paths_are_drawn():
    assert len(design_ensemble(C, paths=7, time_limit=0.001, seed=0, progress=False).paths()) == 7
    with pytest.warns(UserWarning, match="no frame failed at 30 dB"):
        assert len(design_ensemble(C, **QUICK | {"ebn0_db": 30}).paths()) == 4


def test_ctrl_c_returns_the_best_so_far():
    script = (
        "from sage_gaut import *; C = catalog.load('c2-32-16'); print()\n"
        "print(design_ensemble(C, paths=6, time_limit=10**6, ebn0_db=3, seed=0).cost().paths)"
    )
    assert interrupted(script, after=3) == "6\n"


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"families": ["gainz"]}, "among 'automorphisms'"),
        ({"families": []}, "empty"),
        ({"families": "orders"}, "flooding does not see"),
        ({"paths": 0}, "paths"),
        ({"max_edges": 20}, "at most 20 edges"),
        ({"stop_after": 0}, "stop_after"),
        ({"schedul": "layered"}, "unknown option"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_refusals(options, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        design_ensemble(C, **QUICK | options)
