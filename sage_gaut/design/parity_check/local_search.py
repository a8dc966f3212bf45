"""Local search for the checks on which one decoder of one code fails least."""

from collections.abc import Callable
from random import Random

from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.design.parity_check.light_checks import CheckPool, Rows
from sage_gaut.design.trials.racing import Entrant, Track

_CHALLENGERS = 17
_FIRST_HEAT_ERRORS = 80


class Tuner:
    """Holds the best rows so far. ``plan_for`` gives the decoder on a matrix."""

    def __init__(
        self, checks: CheckPool, link: LinkPlan, plan_for: Callable[[Bits], Plan], rows: int, rng: Random
    ) -> None:
        self.checks, self._link, self._plan_for, self._rng = checks, link, plan_for, rng
        self.best = self._enter(checks.lightest(rows, rng))
        self._rounds = 0

    def _enter(self, rows: Rows) -> Entrant[Rows]:
        return Entrant(rows, self._link, self._plan_for(self.checks.words.supports[rows]))

    def improve(self, track: Track) -> None:
        """Race the best against other lightest matrices at first, and later against its neighbours."""
        checks, rng, rows = self.checks, self._rng, self.best.item
        others = [
            checks.neighbour(rows, rng) if self._rounds else checks.lightest(len(rows), rng)
            for _ in range(_CHALLENGERS)
        ]
        challengers = {frozenset(other): other for other in others if set(other) != set(rows)}
        # As the gains left get smaller, it takes more errors to see them.
        errors = min(_FIRST_HEAT_ERRORS + 10 * self._rounds, 8 * _FIRST_HEAT_ERRORS)
        entrants = [self.best, *map(self._enter, challengers.values())]
        (self.best,) = track.race(entrants, errors, defend=True)
        self._rounds += 1
