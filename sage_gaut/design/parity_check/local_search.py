"""
Local search for the checks on which one decoder of one code fails least.

In each round, the best matrix so far is compared by simulation with several others, and the winner stays. In
the first round the others are lightest matrices. Later they differ from the best in one row.
"""

from collections.abc import Callable
from random import Random

from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.design.parity_check.light_checks import CheckPool, Rows
from sage_gaut.design.trials.comparison import Comparison, Contender

_ALTERNATIVES = 17
# As the gains that are left get smaller, it takes more errors to see them.
_FIRST_ERRORS = 80
_MORE_ERRORS_IN_EACH_ROUND = 10
_MOST_ERRORS = 640


class CheckSearch:
    """``best`` holds the best ``row_count`` rows so far. ``plan_for`` gives the decoder on a matrix."""

    def __init__(
        self, checks: CheckPool, link: LinkPlan, plan_for: Callable[[Bits], Plan], row_count: int, rng: Random
    ) -> None:
        self.checks = checks
        self._link = link
        self._plan_for = plan_for
        self._rng = rng
        self._rounds_done = 0
        self.best = self._contender(checks.lightest(row_count, rng))

    @property
    def best_rows(self) -> Rows:
        return self.best.item

    def _contender(self, rows: Rows) -> Contender[Rows]:
        return Contender(rows, self._link, self._plan_for(self.checks.words.supports[rows]))

    def _alternatives(self) -> list[Rows]:
        distinct = {}
        for _ in range(_ALTERNATIVES):
            if self._rounds_done == 0:
                rows = self.checks.lightest(len(self.best_rows), self._rng)
            else:
                rows = self.checks.neighbour(self.best_rows, self._rng)
            distinct[frozenset(rows)] = rows
        distinct.pop(frozenset(self.best_rows), None)
        return list(distinct.values())

    def improve(self, comparison: Comparison) -> None:
        """Run one round."""
        contenders = [self.best, *map(self._contender, self._alternatives())]
        errors = min(_FIRST_ERRORS + _MORE_ERRORS_IN_EACH_ROUND * self._rounds_done, _MOST_ERRORS)
        (self.best,) = comparison.best(contenders, errors, protect_first=True)
        self._rounds_done += 1
