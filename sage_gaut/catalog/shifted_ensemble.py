"""
How ``5g-132-66-48b`` is made. ``python -m sage_gaut.catalog.shifted_ensemble`` writes its file again.

Four paths decode the whole code. The others are the 11 quasi-cyclic shifts of one candidate, which fixes two
punctured bits and so has four paths. They are tuned as in ``design_ensemble``, but all at once: a frame that
the other shifts get wrong teaches the one candidate, whichever shift is to correct it. So each frame counts
11 times, and there is an eleventh as much to learn.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sage_gaut import catalog
from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut.algebra.convert.arrays import sparse_support
from sage_gaut.catalog.comparison import CODE
from sage_gaut.channels.links import link_plan
from sage_gaut.code import GAutCode
from sage_gaut.decoders import EnsembleDecoder
from sage_gaut.design.ensembles.candidate import Candidate, RandomValues
from sage_gaut.design.ensembles.graph import Graph, Setting, setting_of
from sage_gaut.design.ensembles.tuning import Tuner
from sage_gaut.design.parity_check.blocks import Block
from sage_gaut.formats.decoders import save_decoder
from sage_gaut.workers.failures import Batch, Frames, failures, rescued

_Z = 11  # the lifting size
_OPTIONS = BPOptions(iterations=32, scale=1.0, offset=0.7)
_WHOLE_CODE_PATHS = 4
_EBN0_DB = 2.75
_FRAMES_AT_ONCE = 20_000
_MOST_RESCUES = 2  # a frame that more shifts correct is easy, and is set aside for some rounds
_STEPS_IN_A_ROUND = 25
# All shifts take each step together, so with steps as large as those for one path they overshoot.
_STEP_SIZES = (0.055, 0.018)
_ROUNDS_SET_ASIDE = 12


def _shift(n: int, steps: int) -> NDArray[np.intp]:
    positions = np.arange(n)
    return positions - positions % _Z + (positions + steps) % _Z


def _shifted_frames(frames: Frames, steps: int) -> Frames:
    images = _shift(frames.sent.shape[1], steps)
    return Frames(frames.sent.take(images, axis=1), frames.llr.take(images, axis=1))


def _fixing(setting: Setting, positions: Sequence[int]) -> Graph:
    if not positions:
        return Graph(setting, setting.own_rows)
    further = [Block.of_check([j], label=1 << i) for i, j in enumerate(positions)]
    rows = np.identity(setting.H.shape[1], np.uint8)[list(positions)]
    return Graph(setting, (*setting.own_rows, *further), further_rows=rows)


def _untuned(graph: Graph, rng: np.random.Generator) -> Candidate:
    """Earlier searches gave more memory and less gain to the bits that are in many checks."""
    degrees = np.append(0, graph.setting.H.getnnz(axis=0)[::_Z])  # of each kind
    draws = rng.normal(size=(2, len(graph.kinds_of_variable)))
    return Candidate(
        graph=graph,
        scale=_OPTIONS.scale,
        offset=_OPTIONS.offset,
        log_gains=RandomValues(0.55 - 0.06 * degrees, 0.2, draws[0]),
        memory=RandomValues(0.035 * degrees, 0.04, draws[1]),
    )


def _shifted(candidate: Candidate, steps: int) -> Candidate:
    """Return the candidate that does to a frame what this one does to the shifted frame."""
    graph = candidate.graph
    assert graph.further_rows is not None and candidate.log_gains and candidate.memory
    images = _shift(len(graph.kinds_of_variable), steps)
    sources = images.argsort()
    return replace(
        candidate,
        graph=_fixing(graph.setting, images[graph.further_rows.argmax(axis=1)].tolist()),
        log_gains=candidate.log_gains._replace(draws=candidate.log_gains.draws[sources]),
        memory=candidate.memory._replace(draws=candidate.memory.draws[sources]),
    )


def _rescues(batches: Sequence[Batch], frames: Frames, most: int) -> NDArray[np.bool_]:
    """Entry (i, j) says whether batch i corrects frame j. A frame is left once more than ``most`` do."""
    table = np.zeros((len(batches), len(frames.sent)), bool)
    for row, batch in zip(table, batches, strict=True):
        still_open = np.flatnonzero(table.sum(axis=0) <= most)
        (row[still_open],) = rescued([batch], frames.select(still_open))
    return table


def _orbit(candidate: Candidate) -> list[Batch]:
    return [_shifted(candidate, steps).batch for steps in range(_Z)]


def _run_here(trials: Iterable[tuple[Sequence[Batch], Frames]]) -> list[list[NDArray[np.bool_]]]:
    return [rescued(batches, frames) for batches, frames in trials]


def _tuned(
    candidate: Candidate, frames: Frames, corrected: NDArray[np.bool_], size: float, rng: np.random.Generator
) -> Candidate:
    tuner = Tuner(candidate, frames, corrected, rng, trial=lambda moved: moved.batch, run=_run_here)
    for _ in range(_STEPS_IN_A_ROUND):
        tuner.step(size)
    return tuner.candidate


def _tuned_orbit(candidate: Candidate, frames: Frames, size: float, rng: np.random.Generator) -> Candidate:
    table = _rescues(_orbit(candidate), frames, most=1)
    parts = []
    corrected = []
    for steps, row in enumerate(table):
        others_fail = table.sum(axis=0) == row
        parts.append(_shifted_frames(frames.select(others_fail), steps))
        corrected.append(row[others_fail])
    return _tuned(candidate, Frames.joined(parts), np.concatenate(corrected), size, rng)


def _failing(batches: Sequence[Batch], frames: Frames) -> Frames:
    return frames.select(_rescues(batches, frames, most=0).sum(axis=0) == 0)


def shifted_ensemble(code: GAutCode, *, frames: int, rounds: int, seed: int) -> EnsembleDecoder:
    """Return 48 paths for the 5G (132,66) code, tuned on those of so many frames that are hard."""
    rng = np.random.default_rng(seed)
    H = sparse_support(code.decoding_matrix())
    setting = setting_of(code, H, _OPTIONS)._replace(kinds=1 + np.arange(H.shape[1]) // _Z)
    whole = [_untuned(_fixing(setting, []), rng) for _ in range(_WHOLE_CODE_PATHS)]
    link = link_plan(code)
    noise = link.noise(f"shifted ensemble {seed}", _EBN0_DB)
    sieve = [path.batch for path in whole[:2]]
    starts = range(0, frames, _FRAMES_AT_ONCE)
    hard = Frames.joined([failures(link, noise, first, _FRAMES_AT_ONCE, sieve)[0] for first in starts])

    # The first 2 Z bits are the punctured ones. These are all their pairs, up to a shift.
    pairs = [(0, j) for j in (*range(1, 6), *range(_Z, 2 * _Z))] + [(_Z, _Z + j) for j in range(1, 6)]
    model = _untuned(_fixing(setting, pairs[0]), rng)
    candidates = [replace(model, graph=_fixing(setting, pair)) for pair in pairs]
    some_frames = hard.select(slice(len(hard.sent) // 3))
    candidate = min(candidates, key=lambda tried: len(_failing(_orbit(tried), some_frames).sent))

    with progress_bar("tuning", iterable=np.geomspace(*_STEP_SIZES, rounds)) as step_sizes:
        for round_number, size in enumerate(step_sizes):
            if round_number % _ROUNDS_SET_ASIDE == 0:
                rescue_counts = _rescues(_orbit(candidate), hard, _MOST_RESCUES).sum(axis=0)
                hardest = hard.select(rescue_counts <= _MOST_RESCUES)
                left = _failing([path.batch for path in whole[2:]], hardest)
            candidate = _tuned_orbit(candidate, left, size, rng)

    # The two paths outside the sieve can now specialise in what is left.
    left = _failing(_orbit(candidate), hard)
    for place in (2, 3):
        for size in np.geomspace(0.2, 0.06, 8):
            (corrected,) = rescued([whole[place].batch], left)
            whole[place] = _tuned(whole[place], left, corrected, size, rng)
        left = _failing([whole[place].batch], left)

    chosen = whole + [_shifted(candidate, steps) for steps in range(_Z)]
    paths = [path for member in chosen for path in member.paths()]
    return EnsembleDecoder(code, paths, iterations=_OPTIONS.iterations)


if __name__ in ("__main__", "sage.all"):  # the second is a script's name in SageMath 10.9
    ensemble = shifted_ensemble(catalog.load(CODE), frames=3_000_000, rounds=72, seed=0)
    save_decoder(ensemble, catalog.DATA / "ensembles" / f"{CODE}-48b.json")
