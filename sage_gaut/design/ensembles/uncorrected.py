"""
The frames that the ensemble so far decodes wrongly, and the trials of candidates on them.

Most frames are easy, and say nothing about a candidate. So the search sends many frames through the paths
that it has chosen, keeps the few on which all of them fail, and runs the candidates on these only. A frame is
not kept if a path finds a likelier code word than the one that was sent, because no further path can help.

Where failures are so rare that finding them would take all the time, the search goes on at a noisier level.
The frames that fail there are much like those that fail at the level wanted.

The work is cut into tasks whose sizes do not depend on the workers, so neither does the result.
"""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.channels.levels import level_kind
from sage_gaut.design.trials.working_point import noisier_levels
from sage_gaut.workers.failures import Batch, Frames, failures, rescued
from sage_gaut.workers.pool import Pool

# Work is counted in decodings of a failed frame. One of these takes about as long as so many usual frames.
FRAMES_PER_UNIT_OF_WORK = 4

_MOST_FRAMES = 20_000
_MOST_LLRS = 1 << 24
_LEAST_FRAMES = 64
_LLRS_IN_A_TASK = 1 << 20
_TASKS_IN_A_ROUND = 4
_LEAST_FER = 5e-4  # below which the next level is taken
_TELLING_FAILURES = 10


class UncorrectedFrames:
    """``tick`` is called while waiting for the workers, and may raise to stop."""

    def __init__(
        self, link: LinkPlan, level: float, seed: str, pool: Pool, tick: Callable[[], object]
    ) -> None:
        self._link = link
        self._wanted_level = level
        self.level = level  # at which frames are sent now
        self._noisier_levels = noisier_levels(link, level)
        self._seed = seed
        self._pool = pool
        self._tick = tick
        self._n = len(link.sent)
        self._next_frame = 0  # no frame of the noise is used twice
        self._most_wanted = max(_LEAST_FRAMES, min(_MOST_FRAMES, _MOST_LLRS // self._n))
        self._wanted = self._most_wanted
        self.collecting_work = 0.0
        self.trial_work = 0.0
        self.work_of_a_trial = 1  # on one frame
        self.start_over([])

    def __len__(self) -> int:
        return len(self.kept.sent)

    def start_over(self, ensemble: Sequence[Batch]) -> None:
        """Drop all frames, and from now on collect those on which this ensemble fails."""
        self._ensemble = list(ensemble)
        self._sent_count = 0  # at the present level
        self._kept_count = 0  # of these; they are the first frames
        self.kept = Frames(np.empty((0, self._n), np.uint8), np.empty((0, self._n), np.float32))

    def extend_ensemble(self, trial: Batch, ensemble: Sequence[Batch]) -> None:
        """Drop the frames that the trial of a chosen candidate corrects. The ensemble now has that too."""
        (corrected,) = self.corrected_by([trial], 0, len(self))
        self.kept = self.kept.select(~corrected)
        self._kept_count -= int(corrected[: self._kept_count].sum())
        self._ensemble = list(ensemble)

    def fer(self) -> float:
        """Return the share of the frames sent that are kept. It is below the ensemble's true error rate."""
        if self._sent_count == 0:
            return math.nan
        return self._kept_count / self._sent_count

    def set_wanted(self, count: int) -> None:
        """Collect up to about so many frames."""
        self._wanted = min(count, self._most_wanted)

    def is_full(self) -> bool:
        return len(self) >= 0.9 * self._wanted

    def _frames_to_fill(self) -> float:
        """Estimate how many frames must still be sent."""
        if self._sent_count == 0:
            return self._wanted
        if self._kept_count == 0:
            return math.inf
        return (self._wanted - len(self)) / self.fer()

    def _follow_the_failures(self) -> None:
        """Go to the next level if this one has shown that its failures are too rare."""
        expected = _LEAST_FER * self._sent_count
        if self._noisier_levels and expected >= _TELLING_FAILURES and self._kept_count < expected:
            self.level = self._noisier_levels.pop(0)
            self._sent_count = 0
            self._kept_count = 0

    def _llr_factor(self) -> float:
        """Offsets and fixed point depend on the size of the LLRs, so these keep that of the level wanted."""
        if not level_kind(self._link.channel.level_name).is_in_db:
            return 1.0
        return 10 ** ((self._wanted_level - self.level) / 10)

    def collect(self, frames: float) -> None:
        """Send about so many frames, or fewer if fewer are enough or if one round cannot take them."""
        self._follow_the_failures()
        noise = self._link.noise(self._seed, self.level)
        factor = self._llr_factor()
        # Behind many paths few frames are left, so only a larger task keeps the later decoders busy.
        largest_task = _LLRS_IN_A_TASK // self._n * (1 + min(len(self._ensemble), 24) // 6)
        task_size = min(frames, self._frames_to_fill()) / _TASKS_IN_A_ROUND
        task_size = max(_LEAST_FRAMES, int(min(task_size, largest_task)))
        futures = []
        for task in range(_TASKS_IN_A_ROUND):
            first = self._next_frame + task * task_size
            futures.append(
                self._pool.run(failures, self._link, noise, first, task_size, self._ensemble, factor)
            )
        results = self._pool.results(futures, self._tick)

        self._next_frame += _TASKS_IN_A_ROUND * task_size
        self._sent_count += _TASKS_IN_A_ROUND * task_size
        new_frames = []
        for failed, decodings in results:
            new_frames.append(failed)
            self._kept_count += len(failed.sent)
            # The first path decodes all frames, and the later ones only frames that have failed.
            self.collecting_work += decodings[0] / FRAMES_PER_UNIT_OF_WORK + sum(decodings[1:])
        self.kept = Frames.joined([*new_frames, self.kept])  # callers rely on the new ones being first

    def corrected_by(self, batches: Sequence[Batch], first: int, end: int) -> list[NDArray[np.bool_]]:
        """
        Return for each batch which of the frames from ``first`` to before ``end`` it corrects.

        The numbers wrap around: after the last frame comes the first again.
        """
        if end <= first or not batches:
            return [np.zeros(0, bool) for _ in batches]
        part_size = max(_LEAST_FRAMES, _LLRS_IN_A_TASK // self._n // 2)
        parts = []
        for start in range(first, end, part_size):
            numbers = np.arange(start, min(start + part_size, end))
            parts.append(self.kept.select(numbers % len(self)))

        # A task runs a group of batches on one part of the frames. The fewer frames, the larger the group.
        group_size = max(1, part_size // (end - first) // 2)
        futures_of_groups = []
        for start in range(0, len(batches), group_size):
            group = batches[start : start + group_size]
            futures_of_groups.append([self._pool.run(rescued, group, part) for part in parts])

        corrected = []
        for futures in futures_of_groups:
            by_part = self._pool.results(futures, self._tick)
            corrected += [np.concatenate(of_one_batch) for of_one_batch in zip(*by_part, strict=True)]
        self.trial_work += self.work_of_a_trial * len(batches) * (end - first)
        return corrected

    def corrected_among(
        self, trials: Iterable[tuple[Sequence[Batch], Frames]]
    ) -> list[list[NDArray[np.bool_]]]:
        """Do as ``corrected_by`` for several groups of batches, each with frames of its own."""
        futures = []
        for batches, frames in trials:
            futures.append(self._pool.run(rescued, batches, frames))
            self.trial_work += self.work_of_a_trial * len(batches) * len(frames.sent)
        return self._pool.results(futures, self._tick)
