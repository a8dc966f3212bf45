r"""
Designing a code for its decoder

The search has two halves. The first draws many codes with a sparse automorphism, simulates the promising
ones briefly, and keeps a shortlist. The second compares the shortlist on more and more frames, and meanwhile
improves the codes that are still in it, and their checks.

EXAMPLES::

    sage: from sage_gaut import *
    sage: design_code(16, 8, delta=2, ebn0_db=3, candidates=50, seed=0)
    [16, 8] GAut code over GF(2)
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from concurrent.futures import Executor
from random import Random
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._arguments import flag, integer, random_source
from sage_gaut._kernels.bits import null_space, pack
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._sage import GF
from sage_gaut.algebra.convert.arrays import check_dense_length
from sage_gaut.channels.choice import ChannelChoice
from sage_gaut.channels.levels import level_kind
from sage_gaut.code import GAutCode
from sage_gaut.decoders.bp import bp_options
from sage_gaut.decoders.paths.limits import check_count
from sage_gaut.design.codes.construction import ConstructionError, violated_bound
from sage_gaut.design.codes.orbits import OrbitMatrix, layouts, random_layout
from sage_gaut.design.codes.random_matrices import checked_delta
from sage_gaut.design.codes.screening import Candidate, Goal, equivalent_sigma
from sage_gaut.design.codes.sources import CodeSampler, has_orbits
from sage_gaut.design.trials.budget import Budget
from sage_gaut.design.trials.comparison import Comparison
from sage_gaut.design.trials.working_point import given_or_usual_level, search_channel, working_point
from sage_gaut.types import ChannelArgument
from sage_gaut.workers.pool import Pool

_BATCH_SIZE = 6  # codes that are simulated while the next are drawn
_SHORTLIST_SIZE = 36
_STAGE_SIZES = (18, 9, 4, 2)  # the codes left in each stage of the second half
_STEPS_OF_A_ROUND = 40  # one round of local search takes about as long as drawing so many matrices
_VARIATIONS_IN_A_ROUND = 8
_LONGEST_AT_THE_USUAL_LEVEL = 64
_FER_OF_A_FAIR_CODE = 4e-3  # at the level that a longer code is designed for

# The errors that a good code makes in the first round of a comparison.
_ERRORS_FOR_THE_SHORTLIST = 150
_MORE_ERRORS_IN_EACH_STAGE = 400
_ERRORS_IN_THE_FINAL = 4000


class _Measured(NamedTuple):
    candidate: Candidate
    fer: float


class _CodeSearch:
    """``leaders`` holds the best candidates so far at every moment, the very best first."""

    def __init__(
        self, sampler: CodeSampler, comparison: Comparison, budget: Budget, tick: Callable[[], None]
    ) -> None:
        self._sampler = sampler
        self._comparison = comparison
        self._budget = budget
        self._tick = tick
        self.leaders: list[Candidate] = []

    def _may_draw_more(self) -> bool:
        """Drawing has half of the budget, or all of it as long as no code has passed."""
        share = 0.5 if self.leaders else 1
        return self._budget.spent() < share

    def _draw_batch(self) -> list[Candidate]:
        batch: list[Candidate] = []
        while len(batch) < _BATCH_SIZE and self._may_draw_more():
            self._tick()
            batch += self._sampler.draw(self.leaders, self._comparison.best_fer)
            self._budget.used += 1
            if not self.leaders:
                self.leaders = batch[:1]
        return batch

    def make_shortlist(self) -> None:
        shortlist: list[_Measured] = []
        batch = self._draw_batch()
        while batch:
            contenders = [candidate.contender() for candidate in batch]
            frames = self._comparison.frames_for(_ERRORS_FOR_THE_SHORTLIST, contenders[0])
            running = self._comparison.start_round(contenders, frames)
            next_batch = self._draw_batch()
            for candidate, errors in zip(batch, self._comparison.frame_errors(running), strict=True):
                shortlist.append(_Measured(candidate, fer=max(errors, 1) / frames))
            shortlist = sorted(shortlist, key=lambda entry: entry.fer)[:_SHORTLIST_SIZE]
            self._comparison.best_fer = shortlist[0].fer
            self.leaders = [entry.candidate for entry in shortlist]
            batch = next_batch

    def _keep_best(self, count: int, errors: int) -> None:
        contenders = [candidate.contender() for candidate in self.leaders]
        self.leaders = [winner.item for winner in self._comparison.best(contenders, errors, count=count)]

    def _improve(self, until_spent: float) -> None:
        """A code that can be varied a little has three rounds of that for each round on its checks."""
        for step in itertools.count():
            if self._budget.spent() >= until_spent:
                return
            turn, place = divmod(step, len(self.leaders))
            leader = self.leaders[place]
            rivals = self._sampler.close_variations(leader, _VARIATIONS_IN_A_ROUND) if turn % 4 < 3 else []
            if rivals:
                contenders = [candidate.contender() for candidate in [leader, *rivals]]
                [winner] = self._comparison.best(contenders, _ERRORS_FOR_THE_SHORTLIST, protect_first=True)
                self.leaders[place] = winner.item
            else:
                leader.check_search.improve(self._comparison)
            self._budget.used += _STEPS_OF_A_ROUND

    def choose_winner(self) -> None:
        """Each stage drops some codes, and spends an eighth of the budget on improving the others."""
        for stage, size in enumerate(_STAGE_SIZES, 1):
            self._keep_best(size, _MORE_ERRORS_IN_EACH_STAGE * stage)
            self._improve(until_spent=0.5 + 0.48 * stage / len(_STAGE_SIZES))
        self._keep_best(1, _ERRORS_IN_THE_FINAL)


def _design_level(chosen: ChannelChoice, n: int, k: int, options: BPOptions, rng: Random) -> float:
    """A long code fails too seldom at the usual level to compare many, so it gets a noisier one."""

    def link_of(G: np.ndarray) -> LinkPlan:
        return LinkPlan(G, np.ones(n, np.uint8), channel=chosen.plan)

    levels = [given_or_usual_level(chosen, link_of(pack(np.eye(k, n, dtype=np.uint8))))]
    if not chosen.values and n > _LONGEST_AT_THE_USUAL_LEVEL and has_orbits(n, k):
        for _ in range(3):
            H = OrbitMatrix.random(random_layout(layouts(n, n - k), rng), rng, None).H
            decoder = BPPlan(sparse.csr_matrix(H), options)
            levels.append(working_point(link_of(null_space(H)[:k]), decoder, _FER_OF_A_FAIR_CODE, "level"))
    return min(levels) if level_kind(chosen.plan.level_name).is_in_db else max(levels)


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
    **options: object,
) -> GAutCode:
    r"""
    Return a binary `(n, k)` code, with `n - k` checks and an automorphism, on which GAED fails rarely.

    It draws the codes of sparse matrices `T`, codes of a good distance, and, up to length 1,024, orbits of
    light checks. It drops those that cheap tests show to be poor, simulates the others on the same noise, and
    improves the best. Ctrl-C returns the best so far.
    The search has noise of its own, so any :func:`simulate` measures the result without bias.

    INPUT:

    - ``delta`` -- `\Delta(T)`, exactly
    - ``ebn0_db`` -- (default: 5, or 10 under fading; past length 64, less if the FER would be far below 1e-3)
      where to compare; the search is quickest where the FER is 1e-3 or more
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
    budget = Budget(time_limit, candidates, default_seconds=60, steps_per_candidate=2)
    # The meaning of a level, and the limit on the paths, are the same for every code of this size.
    any_link = LinkPlan(pack(np.eye(k, n, dtype=np.uint8)), np.ones(n, np.uint8), channel=chosen.plan)
    any_code = GAutCode([[1] * n])
    decoder_options = bp_options(iterations=iterations, **options)
    level = _design_level(chosen, n, k, decoder_options, rng)
    goal = Goal(
        n=n,
        k=k,
        delta=checked_delta(delta, n, GF(2)),
        min_distance=integer(min_distance, "min_distance", 1, n),
        channel=chosen.plan,
        sigma=equivalent_sigma(any_link, level),
        powers=integer(powers, "powers"),
        options=decoder_options,
    )
    check_count(any_code, 2 * goal.powers + 1)
    bound = violated_bound(n, k, goal.min_distance, 2)
    if bound is not None:
        raise ConstructionError(
            f"the {bound} bound rules out a binary ({n},{k}) code of distance {min_distance}"
        )

    def tick() -> None:
        if math.isnan(comparison.best_fer):
            budget.tick()
        else:
            budget.tick(f"best FER about {comparison.best_fer:.1e}")

    comparison = Comparison(pool, level, rng, tick)
    search = _CodeSearch(CodeSampler(goal, rng, tick), comparison, budget, tick)
    with pool, budget.bar(progress):
        try:
            search.make_shortlist()
            if search.leaders:
                search.choose_winner()
        except TimeoutError:
            pass
        except KeyboardInterrupt:
            if not search.leaders:
                raise
    if not search.leaders:
        raise ConstructionError(
            f"none of {budget.used} matrices with delta {goal.delta} gave an ({n},{k}) code of distance "
            f"{goal.min_distance}; allow a larger budget, or ask best_code what comes closest"
        )
    return search.leaders[0].code()
