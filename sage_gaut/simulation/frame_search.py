"""
Going through the frames of one point in order, on all workers, until enough of them have failed.

The workers search consecutive ranges of frames. Their results are taken in the order of the frames, and cut
off after the last failure that is wanted. So the result does not depend on the workers or on the ranges.
"""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

from sage_gaut._feedback import progress_bar
from sage_gaut.results.counts import Counts
from sage_gaut.workers.frames import Failures, Search, Searched, failures_among, search_range
from sage_gaut.workers.jobs import Outcome
from sage_gaut.workers.pool import Pool
from sage_gaut.workers.task_sizes import Pace

Result = TypeVar("Result")

_TASK_SECONDS = 0.1
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| [{elapsed}{postfix}]"


class FrameSearch:
    """Finds the first ``wanted`` failures among the first ``max_frames`` frames, whatever the workers are."""

    def __init__(self, search: Search, wanted: float, max_frames: int) -> None:
        self._search = search
        self._wanted = wanted
        self._max_frames = max_frames
        self._parts = [failures_among(search, 0, 0)]
        self._found = 0
        self._frames = 0  # that have been searched
        self._requested = 0  # frames that have been handed out
        self._pending: deque[Future[Searched]] = deque()
        self._pace = Pace()

    def _horizon(self) -> int:
        """Guess how many frames it takes, so that slow decoders are given little more than that."""
        if self._frames == 0:
            return 1
        missing = self._wanted - self._found
        expected = self._frames + 1.1 * missing * self._frames / (self._found + 1)
        return math.ceil(min(expected, self._max_frames))

    def _hand_out(self, pool: Pool) -> None:
        horizon = self._horizon()
        frames_per_worker = max(16, (horizon - self._frames) // max(1, pool.workers()))
        seconds = max(_TASK_SECONDS, 100 * pool.task_cost)
        while len(self._pending) < pool.capacity() and self._requested < horizon:
            first = self._requested
            size = min(self._pace.frames_in(seconds), frames_per_worker)
            end = min(first + size, self._max_frames)
            missing = self._wanted - self._found
            self._pending.append(pool.run(search_range, self._search, first, end, missing))
            self._requested = end

    def _add(self, searched: Searched) -> None:
        self._pace.note(Outcome([Counts(searched.frames)], [searched.seconds]))
        failures = searched.failures
        frames = self._frames + searched.frames
        if self._found + len(failures.indices) >= self._wanted:
            failures = failures.first(int(self._wanted) - self._found)
            frames = int(failures.indices[-1]) + 1
        self._parts.append(failures)
        self._found += len(failures.indices)
        self._frames = frames

    def _run(self, pool: Pool, what: str, progress: bool) -> None:
        with pool, progress_bar(what, total=1, show=progress, bar_format=_LAYOUT) as bar:
            while self._found < self._wanted and self._frames < self._max_frames:
                self._hand_out(pool)
                (searched,) = pool.results([self._pending.popleft()], lambda: bar.update(0))
                self._add(searched)
                bar.set_postfix_str(f"{self._frames:,} frames, {self._found:,} failed", refresh=False)
                fraction = max(self._found / self._wanted, self._frames / self._max_frames)
                bar.update(fraction - bar.n)

    def run(
        self, pool: Pool, what: str, progress: bool, summary: Callable[[Failures, int], Result]
    ) -> Result:
        """Return ``summary(failures, frames searched)``. An exception has that so far in its ``results``."""
        try:
            self._run(pool, what, progress)
        except BaseException as stop:
            with suppress(AttributeError):  # a user's exception may refuse attributes
                stop.results = summary(Failures.joined(self._parts), self._frames)  # type: ignore[attr-defined]
            raise
        return summary(Failures.joined(self._parts), self._frames)
