"""
Choosing the paths of an ensemble, one place after another.

Each place gets a share of the budget, which the search spends in rounds. A round has three steps.

1. Collect more frames that the paths chosen so far decode wrongly.
2. Draw a few candidates. Early in the share most are new draws, and later most are neighbours of the leaders,
   which are the best candidates so far for this place.
3. Try them on a few of the frames. The best third goes on to three times as many frames, and so on. Those
   that have seen all frames compete with the leaders.

The rest of the share goes into tuning the best leader (see ``tuning``), which then takes the place. All
leaders serve as models for the next.
"""

import itertools
import math
from dataclasses import dataclass, field
from functools import partial
from random import Random

import numpy as np
from numpy.typing import NDArray

from sage_gaut.design.ensembles.candidate import Candidate
from sage_gaut.design.ensembles.candidate_sampler import CandidateSampler
from sage_gaut.design.ensembles.goal import Goal
from sage_gaut.design.ensembles.tuning import Tuner
from sage_gaut.design.ensembles.uncorrected import FRAMES_PER_UNIT_OF_WORK, UncorrectedFrames
from sage_gaut.design.trials.budget import Budget
from sage_gaut.workers.failures import Batch

_CANDIDATES_IN_A_ROUND = 18
_LEADER_COUNT = 4
_ATTEMPTS = 20
_MOST_NEIGHBOUR_SHARE = 0.7

# The longer the search for one place, the finer the differences, and the more frames it takes to see them.
_FRAMES_IN_FIRST_ROUND = 2000
_MORE_FRAMES_IN_EACH_ROUND = 250
_LEAST_FRAMES = 300
_LEAST_SENT_AT_ONCE = 4096
_COLLECTING_PER_TRIAL = 0.25  # the work for new frames, over the work for trials of candidates

# The first trial has so many frames that a good candidate corrects, or that it misses if those are fewer.
_TELLING_FRAMES = 60
# With n of N paths chosen, (n / N) to this power of the budget is spent. So early places get more.
_BUDGET_EXPONENT = 0.85
_TUNING_SHARE = 0.65  # of the budget for a place
_ROUNDS_BEFORE_TUNING = 2  # on a small budget, drawing gains more than a few steps of tuning
_STEP_SIZES = (0.22, 0.06)  # the first and the last; small steps at the end leave little noise
_CANDIDATES_IN_A_STEP = 4  # a step of tuning takes about as long as trying so many


@dataclass(eq=False)
class _Trial:
    """A candidate, and for each frame that it has seen, whether it corrects that frame."""

    candidate: Candidate
    batch: Batch
    corrected: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))


class GreedySearch:
    """
    ``chosen`` and ``leaders`` are the best so far at every moment, so the search may be stopped at any time.

    The first ``whole_code_paths`` paths decode the whole code, and no coset of a subcode. With one such path,
    every beginning of the ensemble can reach every word. A stopping rule needs as many as it waits for,
    since only one of the paths for the cosets of a subcode can find the word that was sent.
    """

    def __init__(
        self,
        sampler: CandidateSampler,
        goal: Goal,
        frames: UncorrectedFrames,
        budget: Budget,
        rng: Random,
        *,
        paths: int,
        whole_code_paths: int,
    ) -> None:
        self._sampler = sampler
        self._goal = goal
        self._frames = frames
        self._budget = budget
        self._rng = rng
        self._wanted_paths = paths
        self._whole_code_paths = whole_code_paths
        self.chosen: list[Candidate] = []
        self.leaders: list[_Trial] = []  # the best first
        self._spent_before_place = 0.0
        self._earlier_leaders: list[Candidate] = []  # those for the place before this one

    @property
    def path_count(self) -> int:
        return sum(candidate.path_count for candidate in self.chosen)

    def _leading_candidates(self) -> list[Candidate]:
        return [leader.candidate for leader in self.leaders]

    # Drawing candidates

    def _most_paths_of_a_candidate(self) -> int:
        if self.path_count < self._whole_code_paths:
            return 1
        return self._wanted_paths - self.path_count

    def _sample(self, neighbour_share: float, *, has_repeated: bool) -> Candidate | None:
        max_paths = self._most_paths_of_a_candidate()
        leaders = self._leading_candidates()
        if leaders and self._rng.random() < neighbour_share:
            rank = int(len(leaders) * self._rng.random() ** 2)  # the square favours the best
            return self._sampler.sample(leaders[rank], max_paths, nearby=True)
        models = leaders + self._earlier_leaders
        model = None
        chance_of_a_model = 0.95 if self.chosen else 0.6  # the first place sets the course for all others
        if models and self._rng.random() < chance_of_a_model:
            model = self._rng.choice(models)
        # Where new draws keep repeating a chosen candidate, its neighbours do not.
        return self._sampler.sample(model, max_paths, nearby=has_repeated)

    def _new_candidate(self, neighbour_share: float = 0) -> Candidate | None:
        """Return a candidate that repeats none of those chosen, or None if there seems to be none."""
        for attempt in range(_ATTEMPTS):
            candidate = self._sample(neighbour_share, has_repeated=attempt >= _ATTEMPTS // 2)
            if candidate is None:
                break
            if all(candidate.behaviour != other.behaviour for other in self.chosen):
                return candidate
        if 0 < self.path_count < self._whole_code_paths and not self.leaders:
            self._whole_code_paths = 1  # the families offer nothing but subcodes
            return self._new_candidate(neighbour_share)
        return None

    # Collecting frames

    def _collect_in_proportion(self) -> None:
        """Collect frames until that has had its share of the work."""
        frames = self._frames
        while not frames.is_full():
            work_due = _COLLECTING_PER_TRIAL * frames.trial_work - frames.collecting_work
            if work_due <= 0:
                return
            frames.collect(max(FRAMES_PER_UNIT_OF_WORK * work_due, _LEAST_SENT_AT_ONCE))

    def _collect_the_least(self) -> None:
        """Collect the frames that a round needs. Where failures are very rare, one is enough."""
        frames = self._frames
        attempt = 0
        while len(frames) < _LEAST_FRAMES and not frames.is_full():
            if attempt > 3:  # from here on, looking for failures uses up the budget
                self._budget.used += _CANDIDATES_IN_A_ROUND
                if len(frames) > 0:
                    return
                if self._budget.spent() >= 1:
                    raise TimeoutError
            frames.collect(_LEAST_SENT_AT_ONCE * 2 ** min(attempt, 20))
            attempt += 1

    def _collect_frames(self, round_number: int) -> None:
        """Collect new frames, and run the leaders on them."""
        self._frames.set_wanted(_FRAMES_IN_FIRST_ROUND + _MORE_FRAMES_IN_EACH_ROUND * round_number)
        old_count = len(self._frames)
        self._collect_in_proportion()
        self._collect_the_least()
        batches = [leader.batch for leader in self.leaders]
        on_new_frames = self._frames.corrected_by(batches, 0, len(self._frames) - old_count)
        for leader, corrected in zip(self.leaders, on_new_frames, strict=True):
            leader.corrected = np.concatenate([corrected, leader.corrected])

    # Comparing candidates

    def _merit(self, candidate: Candidate, corrected: NDArray[np.bool_]) -> float:
        """
        Return a score by which candidates with different numbers of paths can be compared.

        The error rate falls about like a power of the number of paths. The score is the exponent that this
        candidate achieves.
        """
        share_left = 1 - (corrected.sum() + 0.5) / (len(corrected) + 1)
        growth = 1 + candidate.path_count / max(self.path_count, 1)
        return -math.log(share_left) / math.log(growth)

    def _best_first(self, trials: list[_Trial]) -> list[_Trial]:
        return sorted(trials, key=lambda trial: -self._merit(trial.candidate, trial.corrected))

    def _first_trial_size(self) -> int:
        corrected_share = self.leaders[0].corrected.mean() if self.leaders else 0.2
        telling_share = min(corrected_share, 1 - corrected_share)
        return int(_TELLING_FRAMES / max(telling_share, 0.02))

    def _not_behind_the_leaders(self, trials: list[_Trial], start: int, count: int) -> list[_Trial]:
        """Return those that do as well as the last leader on the ``count`` frames from ``start`` on."""
        last = self.leaders[-1]
        on_same_frames = np.roll(last.corrected, -start)[:count]
        to_beat = self._merit(last.candidate, on_same_frames)
        return [trial for trial in trials if self._merit(trial.candidate, trial.corrected) >= to_beat]

    def _compare(self, candidates: list[Candidate]) -> None:
        """Try the candidates on more and more frames, from a random frame on, and update the leaders."""
        total = len(self._frames)
        trials = [_Trial(candidate, self._goal.trial(self.chosen, candidate)) for candidate in candidates]
        start = self._rng.randrange(total)
        seen = 0
        goal = self._first_trial_size()
        while trials and seen < total:
            if 2 * goal > total:  # the rest is too small for a step of its own
                goal = total
            batches = [trial.batch for trial in trials]
            on_next_frames = self._frames.corrected_by(batches, start + seen, start + goal)
            for trial, corrected in zip(trials, on_next_frames, strict=True):
                trial.corrected = np.concatenate([trial.corrected, corrected])
            seen = goal
            goal = 3 * seen
            trials = self._best_first(trials)[: math.ceil(len(trials) / 3)]
            if self.leaders and seen < total:
                trials = self._not_behind_the_leaders(trials, start, seen)
        for trial in trials:
            trial.corrected = np.roll(trial.corrected, start)  # back into the order of the frames
        self.leaders = self._best_first(self.leaders + trials)[:_LEADER_COUNT]

    # Filling the places

    def _progress_of_place(self) -> float:
        """Return how much is spent of the share for the next place, which is a part of what was left."""
        new_paths = self.leaders[0].candidate.path_count if self.leaders else 1
        due_before = (self.path_count / self._wanted_paths) ** _BUDGET_EXPONENT
        due_after = ((self.path_count + new_paths) / self._wanted_paths) ** _BUDGET_EXPONENT
        share = (0.98 - self._spent_before_place) * (due_after - due_before) / (1 - due_before)
        if share <= 0:
            return 1
        return (self._budget.spent() - self._spent_before_place) / share

    def _share_of_drawing(self) -> float:
        if "gains" in self._sampler.families or "memory" in self._sampler.families:
            return 1 - _TUNING_SHARE
        return 1

    def _find_leaders(self) -> None:
        """Draw and compare candidates for the next place. There are no leaders if no path is new."""
        self._spent_before_place = self._budget.spent()
        self._frames.work_of_a_trial = self._goal.trial_work(self.chosen)
        for round_number in itertools.count():
            self._collect_frames(round_number)
            progress = self._progress_of_place() / self._share_of_drawing()
            has_drawn_enough = round_number >= _ROUNDS_BEFORE_TUNING or self._progress_of_place() >= 1
            if self.leaders and progress >= 1 and has_drawn_enough:
                return
            neighbour_share = _MOST_NEIGHBOUR_SHARE * min(1, 0.3 + 2 * progress)
            drawn = [self._new_candidate(neighbour_share) for _ in range(_CANDIDATES_IN_A_ROUND)]
            if round_number == 0 and not self.chosen:
                drawn.insert(0, self._sampler.plain_bp())
            candidates = [candidate for candidate in drawn if candidate is not None]
            if not candidates:
                return
            self._budget.used += _CANDIDATES_IN_A_ROUND
            self._compare(candidates)

    def _tune_best_leader(self) -> None:
        """Spend the rest of the share for this place. The tuned candidate competes with the leaders."""
        start = self._progress_of_place()
        tunable = [leader for leader in self.leaders if leader.candidate.is_tunable]
        if start >= 1 or not tunable:
            return
        trial_of = partial(self._goal.trial, self.chosen)
        rng = np.random.default_rng(self._rng.getrandbits(64))
        best = tunable[0]
        tuner = Tuner(
            best.candidate,
            self._frames.kept,
            best.corrected,
            rng,
            trial=trial_of,
            run=self._frames.corrected_among,
            may_scale="scales" in self._sampler.families,
        )
        while (progress := self._progress_of_place()) < 1:
            tuner.step(np.interp(progress, (start, 1), _STEP_SIZES))
            self._budget.used += _CANDIDATES_IN_A_STEP
        batch = trial_of(tuner.candidate)
        (corrected,) = self._frames.corrected_by([batch], 0, len(self._frames))
        self.leaders = self._best_first([*self.leaders, _Trial(tuner.candidate, batch, corrected)])

    def _take_best_leader(self) -> None:
        best = self.leaders[0]
        self._earlier_leaders = self._leading_candidates()
        self.leaders = []
        self.chosen.append(best.candidate)
        if len(self.chosen) == 1:
            self._frames.start_over(self._goal.sieve(self.chosen))
        elif self.path_count < self._wanted_paths:
            self._frames.extend_ensemble(best.batch, self._goal.sieve(self.chosen))

    def run(self, baseline: Candidate) -> None:
        """Fill the places. ``baseline`` is any candidate of one path, such as plain BP."""
        # There is no ensemble yet whose failures could decide the first place. So that is decided on the
        # hard frames, which the baseline does not decode in a quarter of its iterations.
        quick = baseline.with_iterations(baseline.graph.setting.options.iterations // 4)
        self._frames.start_over(self._goal.sieve([quick]))
        while self.path_count < self._wanted_paths:
            self._find_leaders()
            if not self.leaders:
                return
            self._tune_best_leader()
            self._take_best_leader()

    def fill_up(self, baseline: Candidate) -> None:
        """After an early stop, take the best leader, and draw the missing paths without trying them."""
        self._sampler.hurry()
        if self.leaders:
            self._earlier_leaders = self._leading_candidates()
            self.chosen.append(self.leaders[0].candidate)
            self.leaders = []
        elif not self.chosen:
            self.chosen.append(baseline)
        while self.path_count < self._wanted_paths:
            candidate = self._new_candidate()
            if candidate is None:
                break
            self.chosen.append(candidate)
        if self.path_count == self._wanted_paths - 1:
            # Cosets come in pairs. One path of a pair is better than none, and the caller drops the other.
            self._wanted_paths += 1
            candidate = self._new_candidate()
            if candidate is not None:
                self.chosen.append(candidate)
