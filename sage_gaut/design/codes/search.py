r"""
Designing a code for its decoder

EXAMPLES::

    sage: from sage_gaut import *
    sage: design_code(16, 8, delta=2, ebn0_db=3, candidates=50, seed=0)
    [16, 8] GAut code over GF(2)
"""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import numpy as np

from sage_gaut._arguments import flag, integer, random_source
from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._sage import GF
from sage_gaut.algebra.conversion import check_dense_length
from sage_gaut.code import GAutCode
from sage_gaut.decoders.bp import bp_options
from sage_gaut.design.codes.construction import ConstructionError, violated_bound
from sage_gaut.design.codes.random_matrices import checked_delta
from sage_gaut.design.codes.screening import Candidate, Goal, Sampler, equivalent_sigma
from sage_gaut.design.trials.budget import Budget
from sage_gaut.design.trials.racing import Entrant, Track
from sage_gaut.design.trials.working_point import given_or_usual_level, search_channel
from sage_gaut.types import ChannelArgument
from sage_gaut.workers.pool import Pool

_BATCH = 6  # codes that are simulated while the next are drawn
_SHORTLIST = 36
_FINALISTS = (18, 9, 4, 2)  # each stage of local search gets about an eighth of the budget
_ROUND_COST = 40  # one round of local search takes about as long as drawing so many matrices


def _entrant(candidate: Candidate) -> Entrant[Candidate]:
    return Entrant(candidate, candidate.tuner.best.link, candidate.tuner.best.decoder)


class _Search:
    """``leaders`` holds the best candidates so far at every moment, the very best first."""

    def __init__(self, budget: Budget) -> None:
        self.leaders: list[Candidate] = []
        self._budget = budget

    def explore(self, sampler: Sampler, track: Track, tick: Callable[[], None]) -> None:
        scored: list[tuple[float, Candidate]] = []
        batch = self._draw(sampler, track, tick)
        while batch:
            frames = track.frames_for(150, _entrant(batch[0]))
            finish = track.start([_entrant(candidate) for candidate in batch], frames)
            following = self._draw(sampler, track, tick)
            scored += zip((max(errors, 1) / frames for errors in finish()), batch, strict=True)
            scored = sorted(scored, key=lambda pair: pair[0])[:_SHORTLIST]
            track.fer, self.leaders, batch = scored[0][0], [candidate for _, candidate in scored], following

    def _draw(self, sampler: Sampler, track: Track, tick: Callable[[], None]) -> list[Candidate]:
        batch: list[Candidate] = []
        while len(batch) < _BATCH and self._budget.spent() < (0.5 if self.leaders else 1):
            tick()
            batch += sampler.draw(self.leaders, track.fer)
            self._budget.used += 1
            self.leaders = self.leaders or batch[:1]
        return batch

    def refine(self, track: Track) -> None:
        for stage, places in enumerate(_FINALISTS, 1):
            winners = track.race([_entrant(c) for c in self.leaders], 400 * stage, winners=places)
            self.leaders = [entrant.item for entrant in winners]
            turn = 0
            while self._budget.spent() < 0.5 + 0.48 * stage / len(_FINALISTS):
                self.leaders[turn % len(self.leaders)].tuner.improve(track)
                self._budget.used += _ROUND_COST
                turn += 1
        self.leaders = [track.race([_entrant(c) for c in self.leaders], 4000)[0].item]


def design_code(
    n: int,
    k: int,
    *,
    delta: int = 10,
    ebn0_db: float | None = None,
    channel: ChannelArgument = None,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
    time_limit: float | None = None,
    candidates: int | None = None,
    min_distance: int = 1,
    powers: int = 1,
    iterations: int = 10,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    **options: Any,
) -> GAutCode:
    r"""
    Return a binary `(n, k)` code, with `n - k` checks and an automorphism, on which GAED fails rarely.

    It draws matrices `T` and their invariant subspaces, screens them, races the survivors on common
    noise, and improves the checks of the best. Ctrl-C returns the best so far. The search has noise of
    its own, so any :func:`simulate` measures the result without bias.

    INPUT:

    - ``delta`` -- `\Delta(T)`, exactly
    - ``ebn0_db`` -- (default: 5, or 10 under fading) where to compare; the search is quickest where the FER
      is 1e-3 or more
    - ``channel``, and ``esn0_db``, ``crossover`` or ``erasure`` in place of ``ebn0_db`` -- the channel to
      design for, as for :func:`simulate`
    - ``time_limit`` -- (default: 60, unless ``candidates`` is given) seconds
    - ``candidates`` -- matrices `T` to draw, followed by as much local search; alone, it makes the
      result depend on the seed only
    - ``min_distance`` -- the least acceptable minimum distance
    - ``powers``, ``iterations`` and the options of BP -- the decoder, GAED-3-BP-10 by default
    - ``workers``, ``executor``, ``progress`` -- as for :func:`simulate`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = design_code(20, 10, delta=3, ebn0_db=3, time_limit=1, seed=0)
        sage: weight_over_permutation(C.known_automorphisms()[0]), C.decoding_matrix().nrows()
        (3, 10)
    """
    n = integer(n, "n", 2)
    check_dense_length(n, GF(2))
    k = integer(k, "k", 1, n - 1)
    chosen = search_channel(
        "design_code", channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure
    )
    chosen.check_code(n, GF(2))
    pool = Pool(workers, executor)
    progress = flag(progress, "progress")
    rng = random_source(seed)
    # Half of the budget goes to drawing codes, and half to improving the best.
    budget = Budget(time_limit, candidates, seconds=60, steps=2)
    # Any code of this size shows what the level means.
    any_link = LinkPlan(pack(np.eye(k, n, dtype=np.uint8)), np.ones(n, np.uint8), channel=chosen.plan)
    level = given_or_usual_level(chosen, any_link)
    goal = Goal(
        n,
        k,
        checked_delta(delta, n, GF(2)),
        integer(min_distance, "min_distance", 1, n),
        chosen.plan,
        equivalent_sigma(any_link, level),
        integer(powers, "powers"),
        bp_options(iterations=iterations, **options),
    )
    if bound := violated_bound(n, goal.k, goal.min_distance, 2):
        raise ConstructionError(
            f"the {bound} bound rules out a binary ({n},{k}) code of distance {min_distance}"
        )
    search = _Search(budget)

    def tick() -> None:
        budget.tick("" if math.isnan(track.fer) else f"best FER about {track.fer:.1e}")

    with pool, budget.bar(progress):
        track = Track(pool, level, rng, tick)
        try:
            search.explore(Sampler(goal, rng, tick), track, tick)
            if search.leaders:
                search.refine(track)
        except TimeoutError:
            pass
        except KeyboardInterrupt:
            if not search.leaders:
                raise
    if not search.leaders:
        raise ConstructionError(
            f"none of {budget.used} matrices with delta {goal.delta} gave an ({n},{k}) code of distance "
            f"{goal.min_distance}; allow a larger budget, or ask construct_code what comes closest"
        )
    return search.leaders[0].code()
