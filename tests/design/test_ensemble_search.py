"""The parts of design_ensemble that hard inputs need: factoring, tuning, rare failures and the time limit."""

import time
from dataclasses import replace

import numpy as np
import pytest
import reference

from sage_gaut import EnsembleDecoder, GAutCode, catalog, design_ensemble, simulate
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut.algebra.convert.arrays import sparse_support
from sage_gaut.channels.links import link_plan
from sage_gaut.design.automorphisms import permutations
from sage_gaut.design.ensembles import graph_sampler
from sage_gaut.design.ensembles.candidate import Candidate, RandomValues
from sage_gaut.design.ensembles.graph import Graph, setting_of
from sage_gaut.design.ensembles.tuning import Tuner
from sage_gaut.design.ensembles.uncorrected import UncorrectedFrames
from sage_gaut.design.parity_check.factoring import factored
from sage_gaut.workers.failures import failures, rescued
from sage_gaut.workers.pool import Pool


def bare(name):
    """The code as a file would give it, without the automorphisms that the catalog knows."""
    return GAutCode(catalog.load(name).decoding_matrix())


def plain_candidate(code, iterations):
    setting = setting_of(code, sparse_support(code.decoding_matrix()), BPOptions(iterations=iterations))
    return Candidate(graph=Graph(setting, setting.own_rows), scale=0.75, offset=0)


@pytest.mark.parametrize("least_overlap", [2, 3, 6])
@pytest.mark.parametrize("seed", range(4))
def test_a_factored_matrix_has_the_words_of_the_code(least_overlap, seed):
    rng = np.random.default_rng(seed)
    H = rng.integers(2, size=(10, 18), dtype=np.uint8)
    H = np.vstack([H, H[0], H[1] ^ H[2]])
    factoring = factored(H, least_overlap, rng)
    M = np.zeros((len(factoring.rows), len(factoring.sums)), np.uint8)
    for row, block in zip(M, factoring.rows, strict=True):
        row[list(block.sets[0])] = 1
    extended = reference.all_words(reference.generator(H)).astype(int) @ factoring.sums.T % 2
    assert sorted(extended.tolist()) == sorted(reference.all_words(reference.generator(M)).tolist())
    assert np.triu(M.astype(int) @ M.T, 1).max() < least_overlap


def test_a_tuned_path_corrects_more_frames_that_it_has_not_seen():
    code = catalog.load("5g-132-66")
    link = link_plan(code)
    plain = plain_candidate(code, 10)
    frames, _ = failures(link, link.noise(0, 2), 0, 30_000, [plain.batch])
    seen, unseen = frames.select(slice(1000)), frames.select(slice(1000, None))
    rng = np.random.default_rng(0)
    means = np.zeros(plain.graph.kinds_of_variable.max() + 1)
    drawn = replace(
        plain,
        log_gains=RandomValues(means, 0.2, rng.normal(size=154)),
        memory=RandomValues(means, 0.05, rng.normal(size=154)),
    )

    def run(trials):
        return [rescued(*trial) for trial in trials]

    tuner = Tuner(drawn, seen, rescued([drawn.batch], seen)[0], rng, trial=lambda c: c.batch, run=run)
    for size in np.linspace(0.2, 0.05, 60):
        tuner.step(size)
    tuned = EnsembleDecoder(code, tuner.candidate.paths(), iterations=10)
    before = rescued([drawn.batch], unseen)[0].sum()
    after = (tuned.decode_llr(unseen.llr).words == unseen.sent).all(axis=1).sum()
    assert after > before + 4 * np.sqrt(after + before)
    assert tuner.candidate.scale == 0.75


@pytest.mark.parametrize(("level", "moves"), [(3, False), (7.5, True)])
def test_rare_failures_are_collected_with_more_noise_and_llrs_of_the_same_size(level, moves):
    code = catalog.load("ccsds-128-64")
    with Pool(1) as pool:
        frames = UncorrectedFrames(link_plan(code), level, "seed", pool, lambda: None)
        frames.start_over([plain_candidate(code, 10).batch])
        for _ in range(12):
            frames.collect(20_000 if moves else 2000)
    assert (frames.level < level) == moves and len(frames) > 50
    mean_llr = (frames.kept.llr * (1.0 - 2 * frames.kept.sent)).mean()
    assert mean_llr == pytest.approx(2 * 10 ** (level / 10), rel=0.15)  # 4 R Eb/N0


@pytest.mark.parametrize("endless", ["group", "blocks"])
def test_a_preparation_that_never_ends_leaves_the_search_its_time(monkeypatch, endless):
    """The clock counts its own readings, so that the speed of the machine does not matter."""
    now = [0.0]

    def clock():
        now[0] += 0.01
        return now[0]

    def endless_group(G, effort, show):
        try:
            while now[0] < 1000:
                show("listing")
        except permutations.OutOfReach:
            pass
        return permutations.Permutations([], are_all=False)

    def endless_blocks(light, rng, check):
        while now[0] < 1000:
            check()

    monkeypatch.setattr(time, "monotonic", clock)
    if endless == "group":
        monkeypatch.setattr(permutations, "permutations_in_reach", endless_group)
    else:
        monkeypatch.setattr(graph_sampler, "code_pool", endless_blocks)
    steps = []
    step = Tuner.step
    monkeypatch.setattr(Tuner, "step", lambda *args: steps.append(step(*args)))
    E = design_ensemble(
        bare("polar-32-16"),
        paths=2,
        iterations=5,
        ebn0_db=3,
        time_limit=60,
        seed=0,
        workers=1,
        progress=False,
    )
    assert len(E.paths()) == 2 and len(steps) > 2 and now[0] < 63


@pytest.mark.filterwarnings("error")
def test_the_time_limit_holds_on_a_dense_polar_code():
    """The light words of its dual are slow to list, and the search for its group wants them."""
    code = bare("polar-128-86")
    start = time.process_time()
    E = design_ensemble(
        code, paths=4, iterations=10, ebn0_db=4, time_limit=2, seed=0, workers=1, progress=False
    )
    assert time.process_time() - start < 6 and len(E.paths()) == 4


def test_factored_matrices_decode_a_dense_polar_code():
    code = bare("polar-128-86")
    options = {"paths": 2, "iterations": 20, "ebn0_db": 4, "candidates": 144, "seed": 0, "progress": False}
    designs = [
        design_ensemble(code, families=[family, "scales"], **options) for family in ("matrices", "gains")
    ]
    designs = [EnsembleDecoder(code, E.paths(), label=str(i)) for i, E in enumerate(designs)]
    new, own = simulate(designs, 4, min_errors=None, max_frames=3000, seed=0, progress=False)
    assert 4 * new.frame_errors < own.frame_errors
    assert any(path.matrix.ncols() > 150 for path in designs[0].paths())
