"""
What the search minimises: the failures of an ensemble, or those of the series that begins with it.

In an ensemble alone, a candidate corrects a frame if it finds the word that was sent. In a series the paths
also depend on each other, since a wrong code word of one keeps the fallback from running on any. So there a
trial runs the whole series, with the candidate as its last path.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.fallback import FallbackPlan
from sage_gaut.design.ensembles.candidate import Candidate
from sage_gaut.workers.failures import Batch

_WORK_OF_A_FALLBACK = 4  # about, in decodings by one path


class Goal:
    """The fewest failures of the ensemble alone."""

    def trial(self, chosen: Sequence[Candidate], candidate: Candidate) -> Batch:
        """Return what tells whether a candidate corrects a frame on which the chosen ones fail."""
        return candidate.batch

    def trial_work(self, chosen: Sequence[Candidate]) -> int:
        """Return about what such a trial takes on one frame, in decodings by one path."""
        return 1

    def sieve(self, chosen: Sequence[Candidate]) -> list[Batch]:
        """Return batches that all get a frame wrong just if these candidates together do."""
        return [candidate.batch for candidate in chosen]


@dataclass(frozen=True)
class SeriesGoal(Goal):
    fallback: Plan
    soft: str

    def _series(self, candidates: Sequence[Candidate]) -> Batch:
        alone = [plan for candidate in candidates for plan in candidate.plans]
        ensemble = alone[0].with_paths(*(plan.paths[0] for plan in alone))
        return Batch([FallbackPlan(ensemble.checks, ensemble, self.fallback, self.soft)])

    def trial(self, chosen: Sequence[Candidate], candidate: Candidate) -> Batch:
        return self._series([*chosen, candidate])

    def trial_work(self, chosen: Sequence[Candidate]) -> int:
        paths = 1 + sum(candidate.path_count for candidate in chosen)
        return paths * (1 + _WORK_OF_A_FALLBACK)

    def sieve(self, chosen: Sequence[Candidate]) -> list[Batch]:
        """The paths alone are quick, and leave few frames for the whole series."""
        return [*super().sieve(chosen), self._series(chosen)]
