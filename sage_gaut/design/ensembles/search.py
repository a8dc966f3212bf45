r"""
Designing an ensemble for a code

An ensemble decodes each frame on several paths, which are variants of belief propagation (BP), and keeps the
likeliest code word that they find. :func:`design_ensemble` chooses the paths by simulation.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("ccsds-128-64")
    sage: E = design_ensemble(C, paths=4, iterations=10, ebn0_db=3, candidates=100, seed=0)
    sage: one, four = simulate([BPDecoder(C, iterations=10), E], ebn0_db=3, seed=0)
    sage: four.fer < one.fer
    True
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import suppress
from random import Random
from typing import Any

from sage_gaut._arguments import flag, integer, seed_value
from sage_gaut._feedback import warn
from sage_gaut._kernels.plans.function import DecoderFunction
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.algebra.convert.arrays import sparse_support
from sage_gaut.channels.choice import ChannelChoice
from sage_gaut.channels.levels import level_kind
from sage_gaut.code import GAutCode, as_binary_code
from sage_gaut.decoders import DecodingPath, EnsembleDecoder, FallbackDecoder
from sage_gaut.decoders.bp import bp_options
from sage_gaut.decoders.paths.limits import check_count, check_paths, check_total_paths
from sage_gaut.design.ensembles.candidate import Candidate
from sage_gaut.design.ensembles.candidate_sampler import CandidateSampler
from sage_gaut.design.ensembles.families import usable_families
from sage_gaut.design.ensembles.goal import Goal, SeriesGoal
from sage_gaut.design.ensembles.graph import setting_of
from sage_gaut.design.ensembles.greedy import GreedySearch
from sage_gaut.design.ensembles.uncorrected import UncorrectedFrames
from sage_gaut.design.parity_check.auxiliary import default_edges
from sage_gaut.design.trials.budget import Budget
from sage_gaut.design.trials.working_point import given_level, search_channel, working_point
from sage_gaut.types import ChannelArgument, CodeLike, DecoderLike
from sage_gaut.workers.pool import Pool

_MOST_PATHS = 4096
_ATTEMPTS = 20
_NO_TIME = 1e-9
_PATHS_TO_TIME = 8
_SECONDS_TO_TIME = 0.2
_BEARABLE_OVERRUN = 3  # seconds
_QUICK_FAMILIES = {"gains", "memory", "scales", "offsets"}  # their paths need no algebra to be verified
_SHARE_OF_WORKING_POINT = 0.1  # of the time limit
_DEFAULT_FER = 2e-2  # of the baseline, at the level where the search runs unless the user names one


def _check_size(code: GAutCode, paths: int, families: set[str]) -> None:
    """Refuse before the search an ensemble that ``EnsembleDecoder`` would refuse after it."""
    check_paths(code, [DecodingPath()] * paths)
    if "orders" in families:  # then nearly every path has a matrix of its own
        check_count(code, paths)


def _baseline(sampler: CandidateSampler) -> Candidate | None:
    """Return plain BP, or any one path if the code's own matrix has too many edges."""
    plain_bp = sampler.plain_bp()
    if plain_bp is not None:
        return plain_bp
    for _ in range(_ATTEMPTS):
        candidate = sampler.sample(None, max_paths=1)
        if candidate is not None:
            return candidate
    return None


def _seconds_to_finish(
    sampler: CandidateSampler,
    baseline: Candidate,
    paths: int,
    decoder_of: Callable[[list[DecodingPath]], object],
) -> float:
    """Estimate from a few paths how long it takes to draw so many and to verify them in Sage."""
    for count in (1, min(paths, _PATHS_TO_TIME)):
        start = time.monotonic()
        candidates = [sampler.sample(None, max_paths=1) or baseline for _ in range(count)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # these paths may repeat each other
            decoder_of([path for candidate in candidates for path in candidate.paths()])
        seconds = time.monotonic() - start
        if seconds > _SECONDS_TO_TIME:
            break
    return seconds * paths / count


def _warn_of_no_failures(channel: ChannelChoice, link: LinkPlan, level: float) -> None:
    where = level_kind(link.channel.level_name).phrase(level)
    remedy = "choose a noisier channel"
    if channel.kind.is_in_db:
        remedy = f"lower {channel.kind.name}"
    warn(f"no frame failed at {where}, so the paths are untried; {remedy}")


def design_ensemble(
    C: CodeLike,
    *,
    paths: int = 11,
    iterations: int = 32,
    schedule: str = "flooding",
    ebn0_db: float | None = None,
    channel: ChannelArgument = None,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
    max_edges: int | None = None,
    families: Iterable[str] | None = None,
    time_limit: float | None = None,
    candidates: int | None = None,
    fallback: DecoderLike | DecoderFunction | None = None,
    soft: str | None = None,
    stop_after: int | None = None,
    stop_within: int | None = None,
    label: str | None = None,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    **options: object,
) -> EnsembleDecoder | FallbackDecoder:
    r"""
    Return the :class:`EnsembleDecoder` of a binary code that failed least in a search, within a budget.

    It adds one path at a time. To choose the next path, it collects frames that the ensemble still decodes
    wrongly, takes the candidate that corrects most of them, and tunes its gains and memory on them. So the
    first paths of the result are a good smaller ensemble. Ctrl-C returns the best so far, filled up with
    untried paths. The search has noise of its own, so any :func:`simulate` measures the result without bias.

    INPUT:

    - ``C`` -- a binary code
    - ``paths`` -- the number of paths
    - ``iterations``, ``schedule`` and the other options of :class:`BPDecoder` -- those of each path
    - ``max_edges`` -- (default: a tenth more than the decoding matrix has) the most edges of a path. A dense
      code gains much from several times as many.
    - ``ebn0_db`` -- (default: where BP, with any fallback, has a FER near 2e-2) where to collect failures.
      Where they become too rare, the search goes on with more noise.
    - ``channel``, and ``esn0_db``, ``crossover`` or ``erasure`` in place of ``ebn0_db`` -- the channel to
      design for, as for :func:`simulate`
    - ``families`` -- (default: all) the kinds of path: ``"automorphisms"``, ``"matrices"``, ``"subcodes"``,
      ``"orders"`` of the rows, ``"gains"``, ``"memory"``, and the ``"scales"`` and ``"offsets"`` of min-sum
    - ``time_limit`` -- (default: 120, unless ``candidates`` is given) seconds
    - ``candidates`` -- how many paths to try; at least 18 are tried for each place. Without a time limit, the
      result then depends on the seed only.
    - ``fallback``, ``soft`` -- a decoder to follow the ensemble. The paths are then chosen for that series,
      and the result is the :class:`FallbackDecoder`, whose ``first()`` is the ensemble.
    - ``stop_after``, ``stop_within``, ``label`` -- those of the decoder that is returned.
      Its first ``stop_after`` paths decode the whole code and no subcode, so that easy frames end there.
    - ``workers``, ``executor``, ``progress`` -- as for :func:`simulate`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: E = design_ensemble(C, paths=3, iterations=10, schedule="layered", time_limit=2, seed=0)
        sage: E.cost().paths, E.cost().edges <= 1.1 * weight(C.decoding_matrix())
        (3, True)
    """
    budget = Budget(time_limit, candidates, default_seconds=120)
    chosen_channel = search_channel(
        "design_ensemble", channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure
    )
    pool = Pool(workers, executor)
    progress = flag(progress, "progress")
    rng = Random(seed_value(seed))
    code = as_binary_code(C, "design_ensemble")
    paths = integer(paths, "paths", 1, _MOST_PATHS)
    iterations = integer(iterations, "iterations", 1)
    bp = bp_options(iterations=iterations, schedule=schedule, **options)
    allowed_families = usable_families(families, bp, fixed_options=options)
    H = sparse_support(code.decoding_matrix())
    if max_edges is None:
        max_edges = default_edges(H)
    else:
        max_edges = integer(max_edges, "max_edges", 1)
    if H.nnz == 0:
        raise ValueError("the code has no checks, so there is nothing to decode")

    if fallback is None and soft is not None:
        raise ValueError("soft says what the paths hand on to a fallback, so give that too")

    given_options: dict[str, Any] = {"iterations": iterations, "schedule": schedule, **options}

    def decoder_of(given_paths: list[DecodingPath]) -> EnsembleDecoder | FallbackDecoder:
        keywords = {"stop_after": stop_after, "stop_within": stop_within, **given_options}
        if fallback is None:
            return EnsembleDecoder(code, given_paths, label=label, **keywords)
        ensemble = EnsembleDecoder(code, given_paths, **keywords)
        return FallbackDecoder(ensemble, fallback, soft="sum" if soft is None else soft, label=label)

    with_one_path = decoder_of([DecodingPath()])  # wrong options are refused now, and not after the search
    goal = Goal()
    if isinstance(with_one_path, FallbackDecoder):
        check_total_paths(paths * with_one_path.cost().paths)
        goal = SeriesGoal(with_one_path.second().plan(), with_one_path.arguments()["soft"])
    _check_size(code, paths, allowed_families)
    whole_code_paths = 1
    if stop_after and stop_after < paths:
        whole_code_paths = int(stop_after)
    link = chosen_channel.link(code)
    level = given_level(chosen_channel, link)
    noise_seed = f"ensemble {rng.getrandbits(64)}"

    # What comes before and after the search is needed for any result, so it is shortened but never stopped.
    is_searching = False

    def tick() -> None:
        if not is_searching:
            return
        note = f"{search.path_count} of {paths} paths"
        if search.chosen and not math.isnan(frames.fer()):
            note += f", FER about {frames.fer():.1e}"
            if frames.level != level:
                note += f" at {level_kind(link.channel.level_name).phrase(frames.level)}"
        budget.tick(note)

    setting = setting_of(code, H, bp)
    sampler = CandidateSampler(
        code, setting, allowed_families, max_edges, rng.getrandbits(64), tick, budget.seconds
    )
    try:
        sampler.prepare()
    except KeyboardInterrupt:
        if sampler.plain_bp() is None:
            raise
        budget.seconds = _NO_TIME
    baseline = _baseline(sampler)
    if baseline is None:
        raise ValueError(f"found no matrix of the code with at most {max_edges} edges; its own has {H.nnz}")
    if level is None:
        (baseline_plan,) = goal.trial([], baseline).decoders
        deadline = time.monotonic() + _SHARE_OF_WORKING_POINT * budget.seconds
        level = working_point(link, baseline_plan, _DEFAULT_FER, noise_seed, deadline)

    if budget.seconds < math.inf:
        reserve = _seconds_to_finish(sampler, baseline, paths, decoder_of)
        quick_families = allowed_families & _QUICK_FAMILIES
        has_quick_paths = sampler.plain_bp() is not None and quick_families & {"gains", "memory"}
        if (
            reserve > max(budget.seconds, _BEARABLE_OVERRUN)
            and has_quick_paths
            and quick_families != allowed_families
        ):
            warn(
                f"verifying {paths} paths with matrices of their own would take about {reserve:.0f} s, so to "
                "keep the time_limit all paths use the code's matrix"
            )
            sampler = CandidateSampler(code, setting, quick_families, max_edges, rng.getrandbits(64), tick)
            reserve = _seconds_to_finish(sampler, baseline, paths, decoder_of)
        budget.seconds -= min(reserve, 0.75 * max(0, budget.seconds_left()))

    with pool, budget.bar(progress):
        frames = UncorrectedFrames(link, level, noise_seed, pool, tick)
        search = GreedySearch(
            sampler, goal, frames, budget, rng, paths=paths, whole_code_paths=whole_code_paths
        )
        is_searching = True
        with suppress(TimeoutError, KeyboardInterrupt):
            search.run(baseline)
    is_searching = False

    if not search.chosen and not search.leaders and frames.fer() == 0 and len(frames) == 0:
        _warn_of_no_failures(chosen_channel, link, level)
    search.fill_up(baseline)
    if search.path_count < paths:
        warn(f"found only {search.path_count} different paths, not {paths}; allow more families or time")
    chosen_paths = []
    for candidate in search.chosen:
        chosen_paths += candidate.paths()
    return decoder_of(chosen_paths[:paths])
