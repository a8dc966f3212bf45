r"""
The best code of a size that has a sparse automorphism

The search aims at one more than the greatest distance so far. It sends short walks into many families, and
more and longer walks into those whose codes came nearest. Each success raises the aim.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = best_code(23, 12, seed=0)
    sage: C.minimum_distance(), weight_over_permutation(C.known_automorphisms()[0]) <= 10
    (7, True)
"""

from __future__ import annotations

import heapq
import math
from collections import deque
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from sage_gaut._arguments import flag, random_source
from sage_gaut._feedback import warn
from sage_gaut._kernels.short_codes import STEPS_A_SECOND, WalkOutcome, run_walks
from sage_gaut._sage import ZZ, Matrix
from sage_gaut.algebra.convert.symbols import kernel_field, matrix_from_symbols
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.algebra.linear.subspaces import null_space
from sage_gaut.algebra.words.lightest import lightest_seen
from sage_gaut.code import GAutCode
from sage_gaut.design.codes.best.families import (
    Family,
    Goal,
    checked_goal,
    easy_distance,
    random_family,
    unsearched_code,
)
from sage_gaut.design.codes.best.neighbours import Neighbour, neighbours
from sage_gaut.design.codes.construction import ConstructionError, violated_bound
from sage_gaut.design.parity_check.optimization import with_checks_found_in
from sage_gaut.design.trials.budget import Budget
from sage_gaut.types import FieldLike
from sage_gaut.workers.pool import Pool

_FIRST_EFFORT = 1_000_000  # of a walk, in steps
_MOST_DOUBLINGS = 4
_CODES_IN_A_WALK = 10  # its effort pays for at least so many that succeed
_TASK_EFFORT = 12_000_000
_TASKS_UNDER_WAY = 4  # if the result must not depend on the number of workers
_SHARE_OF_NEW_FAMILIES = 0.5
_SHARE_OF_LEAPS = 0.9  # to the easy distance, until that is reached
_TESTS_OF_THE_FIRST_LEAPS = 2000  # before which every family aims at it
_RIVALS = 3  # of which the most promising becomes the new family
_SECONDS_FOR_A_GLANCE = 0.02  # at the true distance of a code
_SECONDS_FOR_THE_CHECKS = 0.4
# A budget too small for any code is overdrawn by so much.
_GRACE_FOR_THE_FIRST_CODE = 1  # second
_TESTS_FOR_THE_FIRST_CODE = 50_000
_LEAST_TESTS_OF_A_TASK = 500  # that it is charged, so that a search ends also where there is little to test
_LONGEST_PROOF = 60  # seconds, if there is no time limit


@dataclass
class _Record:
    """What the walks in one family have shown."""

    walks: int = 0
    effort: int = 0
    nearness: float = 0
    exhaustions: int = 0  # walks that ran out of new codes, or whose code had no fitting neighbour

    def promise(self) -> float:
        return self.nearness / self.effort / self.walks / 4**self.exhaustions


class BestCodeSearch:
    """``best`` is the best code so far, and ``tested`` counts the codes that the walks have tested."""

    def __init__(self, goal: Goal, pool: Pool, budget: Budget, rng: Random) -> None:
        self._goal = goal
        self._pool = pool
        self._budget = budget
        self._rng = rng
        self._records: dict[Family, _Record] = {}
        self._by_promise: list[tuple[float, int, Family]] = []  # a heap
        self._easy_distance = easy_distance(goal, min(budget.seconds, 10) * STEPS_A_SECOND / 1000)
        self.best: Neighbour | None = None
        self.is_exact = False
        self.tested = 0

    @property
    def distance(self) -> int:
        return 0 if self.best is None else self.best.distance

    def _tick(self) -> None:
        try:
            self._budget.tick(f"distance {self.distance}, {self.tested:,} codes")
        except TimeoutError:
            if self._seconds_to_search() <= 0:
                raise

    def _seconds_to_search(self) -> float:
        """Some time is kept back for the exact distance and the checks."""
        if math.isinf(self._budget.seconds):
            return math.inf
        if self.best is None:
            return self._budget.seconds_left() + _GRACE_FOR_THE_FIRST_CODE
        kept_back = min(_SECONDS_FOR_THE_CHECKS, 0.2 * self._budget.seconds)
        if not self.is_exact:
            kept_back = max(kept_back, 0.1 * self._budget.seconds)
        return self._budget.seconds_left() - kept_back

    def _is_ruled_out(self, distance: int) -> bool:
        n, k, q = self._goal.n, self._goal.k, self._goal.q
        if q == 2 and distance % 2 == 0:  # such a code exists exactly if the punctured one does
            return violated_bound(n - 1, k, distance - 1, q) is not None
        return violated_bound(n, k, distance, q) is not None

    def _new_family(self) -> Family | None:
        """Draw a few, and prefer one that has few light words to expect, is cheap, and has had few turns."""
        most_steps = min(self._seconds_to_search(), _LONGEST_PROOF) * STEPS_A_SECOND / 3
        aim = self.distance + 1
        if self._budget.used < _TESTS_OF_THE_FIRST_LEAPS or self._rng.random() < _SHARE_OF_LEAPS:
            aim = max(aim, self._easy_distance)
        rivals = (random_family(self._goal, aim, self._rng) for _ in range(_RIVALS))
        feasible = [family for family in rivals if family and family.steps_of_a_code() < most_steps]

        def hardness(family: Family) -> float:
            record = self._records.get(family, _Record())
            cost = math.log(self._effort_for(family) * (1 + record.walks)) / 2
            return max(0, family.light_orbits()) + cost + record.exhaustions

        return min(feasible, key=hardness, default=None)

    def _next_family(self) -> Family | None:
        if self._by_promise and self._rng.random() > _SHARE_OF_NEW_FAMILIES:
            return heapq.heappop(self._by_promise)[-1]
        return self._new_family()

    def _effort_for(self, family: Family) -> int:
        doublings = min(self._records.get(family, _Record()).walks, _MOST_DOUBLINGS)
        return max(_FIRST_EFFORT, _CODES_IN_A_WALK * family.steps_of_a_code()) << doublings

    def _start_task(self) -> tuple[list[Family], Future[list[WalkOutcome]]]:
        families = []
        walks = []
        effort = 0
        while effort < (_FIRST_EFFORT if self.best is None else _TASK_EFFORT):
            self._tick()
            family = self._next_family()
            effort += _FIRST_EFFORT if family is None else self._effort_for(family)
            if family is not None:
                families.append(family)
                walks.append(family.walk(self._effort_for(family), self._rng.getrandbits(64)))
        field = kernel_field(self._goal.field)
        return families, self._pool.run(run_walks, field, walks, self._seconds_to_search())

    def _measured(self, code: Neighbour, seconds: float) -> tuple[Neighbour, bool]:
        """Return the code with its exact distance and True, if so much time can find that."""
        lightest = lightest_seen(code.G, floor=code.distance + 1, seconds=seconds, check=self._tick)
        if lightest.complete or lightest.weight == code.distance:
            return code._replace(distance=lightest.weight), True
        return code, False

    def _offer(self, G: Matrix, family: Family) -> None:
        self._budget.used += _LEAST_TESTS_OF_A_TASK
        for code in neighbours(G, family, self._goal, self._rng, self._tick):
            code, is_exact = self._measured(code, _SECONDS_FOR_A_GLANCE)
            if code.distance > self.distance:
                self.best = code
                self.is_exact = is_exact
                self._records.clear()
                self._by_promise.clear()
            if code.distance >= family.distance - family.punctured:  # it has lost nothing
                return

    def _learn(self, family: Family, outcome: WalkOutcome) -> None:
        self.tested += outcome.tested
        if outcome.basis is not None and family.reached_distance > self.distance:
            self._offer(matrix_from_symbols(outcome.basis, self._goal.field), family)
        if family.reached_distance <= self.distance:
            return
        was_exhausted = outcome.effort < _FIRST_EFFORT or outcome.basis is not None
        record = self._records.setdefault(family, _Record())
        record.walks += 1
        record.effort += outcome.effort
        record.nearness += outcome.nearness
        record.exhaustions += was_exhausted
        if record.nearness:
            heapq.heappush(self._by_promise, (-record.promise(), self._rng.getrandbits(64), family))

    def _is_outdated(self, families: list[Family]) -> bool:
        return all(family.reached_distance <= self.distance for family in families)

    def _may_go_on(self, enough: float) -> bool:
        if self.distance >= enough or self._is_ruled_out(self.distance + 1):
            return False
        if self.best is None and self._budget.used < _TESTS_FOR_THE_FIRST_CODE:
            return self._seconds_to_search() > 0
        return self._budget.has_steps_left() and self._seconds_to_search() > 0

    def _run(self, enough: float) -> None:
        """Search until the budget is spent, a bound allows no more, or the distance is ``enough``."""
        running: deque[tuple[list[Family], Future[list[WalkOutcome]]]] = deque()
        while self._may_go_on(enough):
            under_way = _TASKS_UNDER_WAY if math.isinf(self._budget.seconds) else self._pool.capacity()
            while len(running) < under_way:
                running.append(self._start_task())
            families, future = running.popleft()
            [outcomes] = self._pool.results([future], self._tick)
            for family, outcome in zip(families, outcomes, strict=False):
                self._learn(family, outcome)
            self._budget.used += max(_LEAST_TESTS_OF_A_TASK, sum(outcome.tested for outcome in outcomes))
            while running and self._is_outdated(running[0][0]):
                running.popleft()[1].cancel()

    def _take_any_code(self) -> None:
        """If the time sufficed for no walk to the end, a random code is better than none."""
        if self.best is None and (unsearched := unsearched_code(self._goal, self._rng)):
            G, family = unsearched
            self.best = next(neighbours(G, family, self._goal, self._rng, None), None)

    def _find_exact_distance(self) -> None:
        if self.best is not None and not self.is_exact:
            seconds = min(self._budget.seconds_left(), _LONGEST_PROOF)
            self.best, self.is_exact = self._measured(self.best, max(seconds, _SECONDS_FOR_A_GLANCE))

    def finish(self, show_progress: bool, enough: float = math.inf) -> GAutCode:
        """Run the search, and return its best code with light checks. Ctrl-C ends it early."""
        with self._budget.bar(show_progress), suppress(TimeoutError):
            try:
                with self._pool, suppress(TimeoutError):
                    self._run(enough)
                self._take_any_code()
                self._find_exact_distance()
            except KeyboardInterrupt:
                if self.best is None:
                    raise
        if self.best is None:
            n, k, field, least, most = self._goal
            raise ConstructionError(
                f"found no ({n},{k}) code over {field_name(field)} with an automorphism of delta {least} to "
                f"{most}; allow more time or a wider range, or use construct_code, which takes any delta"
            )
        code = GAutCode(null_space(self.best.G), automorphisms=self.best.automorphisms)
        code = with_checks_found_in(_SECONDS_FOR_THE_CHECKS, code)
        if self.is_exact:
            code.minimum_distance.set_cache(ZZ(self.distance))
        else:
            warn(
                f"the distance is proved to be {self.distance} or more, but the time did not suffice to find "
                "it exactly; minimum_distance() does that, and may take long"
            )
        return code


def best_code(
    n: int,
    k: int,
    *,
    field: FieldLike | None = None,
    min_delta: int = 0,
    max_delta: int | None = None,
    time_limit: float | None = None,
    candidates: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> GAutCode:
    r"""
    Return an `(n, k)` code with a sparse automorphism, of the greatest minimum distance that is found.

    It searches the codes of many monomial maps, also at greater lengths, which it then shortens and
    punctures. The code carries its sparsest automorphisms, has light checks, and knows its exact distance.
    The search ends early if a classical bound allows no better code, and Ctrl-C returns the best so far.

    A great distance does not make a good code for belief propagation. :func:`design_code` searches for that.

    INPUT:

    - ``n`` -- up to 256; past about 128 bits, a distance takes too long to prove for a good search
    - ``field`` -- (default: ``GF(2)``) a field of up to 256 elements
    - ``min_delta``, ``max_delta`` -- (default: 0, and 10 or ``min_delta + 2``) the range of `\Delta(T)`
    - ``time_limit`` -- (default: 30, unless ``candidates`` is given) seconds
    - ``candidates`` -- about how many codes to test; alone, it makes the result depend on the seed only
    - ``workers``, ``executor``, ``progress`` -- as for :func:`simulate`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: best_code(12, 6, field=GF(3), seed=0).minimum_distance()
        6
        sage: C = best_code(24, 12, min_delta=2, max_delta=2, candidates=10^5, seed=0)
        sage: C.minimum_distance(), weight_over_permutation(C.known_automorphisms()[0])
        (7, 2)
    """
    goal = checked_goal(n, k, field, min_delta, max_delta)
    pool = Pool(workers, executor)
    progress = flag(progress, "progress")
    budget = Budget(time_limit, candidates, default_seconds=30)
    return BestCodeSearch(goal, pool, budget, random_source(seed)).finish(progress)
