"""
Finding the best of several decoders by simulation.

All contenders decode the same noise, so that chance favours none of them. The comparison goes in rounds.
After each round only the best third goes on, and the next round has three times as many frames. So most of
the work goes to the contenders that are hard to tell apart. This method is known as successive halving.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from random import Random
from typing import Generic, NamedTuple, TypeVar

from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.results.counts import Counts
from sage_gaut.workers.jobs import Job
from sage_gaut.workers.pool import Pool

Item = TypeVar("Item")

# For each contender, the tasks of one round that are under way.
RunningRound = list[list[Future[Counts]]]

_MOST_FRAMES = 1 << 22  # for one contender in one round, however rare its errors
_BITS_IN_A_TASK = 1 << 21
_ERRORS_FOR_AN_ESTIMATE = 20


class Contender(NamedTuple, Generic[Item]):
    item: Item  # what the search is choosing, such as a code or the rows of a matrix
    link: LinkPlan
    decoder: Plan


class Comparison:
    """
    Compares decoders at one level of the channel. Each round has new noise.

    ``tick`` is called while waiting for the workers, and may raise to stop.
    """

    def __init__(self, pool: Pool, level: float, rng: Random, tick: Callable[[], object]) -> None:
        self._pool = pool
        self._level = level
        self._rng = rng
        self._tick = tick
        self.best_fer = math.nan  # that of the last winner; it says how many frames the next round needs

    def start_round(self, contenders: Sequence[Contender[Item]], frames: int) -> RunningRound:
        """Start to simulate each contender on so many frames, and return without waiting."""
        seed = f"search {self._rng.getrandbits(64)}"
        running = []
        for contender in contenders:
            job = Job(contender.link, contender.decoder, contender.link.noise(seed, self._level))
            task_size = max(256, _BITS_IN_A_TASK // len(contender.link.sent))
            starts = range(0, frames, task_size)
            running.append(
                [self._pool.submit(job, first, min(task_size, frames - first)) for first in starts]
            )
        return running

    def frame_errors(self, running: RunningRound) -> list[int]:
        """Wait for the end of a round, and return the frame errors of each contender."""
        errors = []
        for futures in running:
            results = self._pool.results(futures, self._tick)
            errors.append(sum(counts.frame_errors for counts in results))
        return errors

    def _estimated_fer(self, contender: Contender[Item]) -> float:
        frames = 1024
        while True:
            (errors,) = self.frame_errors(self.start_round([contender], frames))
            if errors >= _ERRORS_FOR_AN_ESTIMATE or frames >= _MOST_FRAMES:
                return max(errors, 1) / frames
            frames *= 4

    def frames_for(self, errors: float, example: Contender[Item]) -> int:
        """
        Return the number of frames in which a good contender makes about so many errors.

        Until there has been a winner, the example stands for a good contender, and is measured.
        """
        if math.isnan(self.best_fer):
            self.best_fer = self._estimated_fer(example)
        return min(math.ceil(errors / self.best_fer), _MOST_FRAMES)

    def best(
        self,
        contenders: Sequence[Contender[Item]],
        first_errors: int,
        *,
        count: int = 1,
        protect_first: bool = False,
    ) -> list[Contender[Item]]:
        """
        Return the ``count`` contenders with the fewest errors.

        A good contender makes about ``first_errors`` errors in the first round. With ``protect_first``, the
        first contender stays until the last round, so that bad luck on a few frames cannot remove it.
        """
        remaining = list(range(len(contenders)))
        total_errors = [0] * len(contenders)
        total_frames = 0
        frames = self.frames_for(first_errors, contenders[0])
        while len(remaining) > count:
            running = self.start_round([contenders[i] for i in remaining], frames)
            for i, errors in zip(remaining, self.frame_errors(running), strict=True):
                total_errors[i] += errors
            total_frames += frames
            ranking = sorted(remaining, key=lambda i: (total_errors[i], i))
            self.best_fer = max(total_errors[ranking[0]], 1) / total_frames

            survivor_count = max(count, math.ceil(len(ranking) / 3))
            if protect_first and len(ranking) > 2:
                ranking.remove(0)
                ranking.insert(0, 0)
                survivor_count = max(survivor_count, 2)
            remaining = ranking[:survivor_count]
            frames = min(3 * frames, _MOST_FRAMES)
        return [contenders[i] for i in remaining]
