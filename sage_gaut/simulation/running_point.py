"""
Running points to their ends, with all workers busy and little work wasted.

A task is a range of frames, sized by the time that earlier ones took: many chunks, or part of one. It
returns the counts at each cut. They are added up in order, and what lies past the end is thrown away.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable

from sage_gaut.results.counts import Counts
from sage_gaut.simulation.stopping_rule import StoppingRule, next_cut
from sage_gaut.workers.calls import new_group
from sage_gaut.workers.jobs import Job
from sage_gaut.workers.pool import Pool, Task
from sage_gaut.workers.task_sizes import Pace, task_seconds

_RAMP = 64  # the tasks under way have at most so many times the frames that have been timed
_CALL_BITS = 1 << 20  # the kernels, and users' functions, are most efficient on so many bits at once
_BURST = 64  # tasks that are started before answers are looked at again


class RunningPoint:
    """One point: its job, its rule, the counts of its frames from 0 on, and its tasks under way."""

    def __init__(self, job: Job, rule: StoppingRule, counts: Counts) -> None:
        self.job, self.rule, self.counts = job, rule, counts
        self.pending: deque[Task] = deque()
        self._n = len(job.link.sent)
        self.done = rule.ends(counts, self._n)
        self._pace = Pace()
        self._skip_cuts = True
        self._begin()

    def _begin(self) -> None:
        self._group, self._failing = new_group(), False
        self._frames, self._errors = self.counts[:2]  # these include tasks that have overtaken others
        self._look_ahead()

    def _look_ahead(self) -> None:
        end = max(math.ceil(self.rule.expected_end(self._frames, self._errors)), self.counts.frames + 1)
        ramp = self._frames + max(1, _RAMP * self._pace.timed)
        self._horizon = min(next_cut(end - 1, self._n), self.rule.max_frames, ramp)

    def fraction(self) -> float:
        if self.done:
            return 1
        frames, errors = self.counts[:2]
        below = not errors or errors < self.rule.until_fer * frames
        most = min(self.rule.max_frames, self.rule.earliest if below else math.inf)
        return min(1, max(errors / self.rule.min_errors, frames / most))

    def _requested(self) -> int:
        return self.pending[-1].bounds[-1] if self.pending else self.counts.frames

    def wants_more(self) -> bool:
        return not self._failing and self._requested() < self._horizon

    def seconds_ahead(self) -> float:
        """The work in sight, under way or not."""
        return self._pace.seconds_for(max(0, self._horizon - self._frames))

    def next_task(self, seconds: float) -> Task:
        first = self._requested()
        end = min(first + self._pace.frames_in(seconds), self._horizon)
        safe = self.rule.unlikely_before(self._frames, self._errors) if self._skip_cuts else 0
        bounds = [first]
        while (cut := min(next_cut(bounds[-1], self._n), self._horizon)) <= end and cut > bounds[-1]:
            if len(bounds) > 1 and cut <= safe and (cut - bounds[-2]) * self._n <= _CALL_BITS:
                bounds.pop()  # the point will hardly end there, so small chunks share a call
            bounds.append(cut)
        if len(bounds) == 1:
            bounds.append(end)
        self.pending.append(
            Task(self.job, bounds, self.rule.min_errors - self.counts.frame_errors, self._group)
        )
        return self.pending[-1]

    def _add(self, ranges: list[Counts]) -> bool:
        """Add ranges in order, and return whether those that follow them are still of use."""
        for counts in ranges:
            total = self.counts.plus(counts)
            skipped = next_cut(self.counts.frames, self._n) < total.frames
            if skipped and total.frame_errors >= self.rule.min_errors:  # the end may lie within
                self._skip_cuts = False
                return False
            self.counts, self.done = total, self.rule.ends(total, self._n)
            if self.done:
                return False
        return True

    def absorb(self, task: Task, pool: Pool) -> None:
        if task.group != self._group:
            return
        self._failing |= task.error is not None
        if task.outcome:
            self._pace.note(task.outcome)
            self._frames += sum(counts.frames for counts in task.outcome.counts)
            self._errors += sum(counts.frame_errors for counts in task.outcome.counts)
        while self.pending and (outcome := self.pending[0].outcome):
            self.pending.popleft()
            if not self._add(outcome.counts):
                if self.pending:
                    pool.abandon(self._group)
                self.pending.clear()
                self._begin()
        self._look_ahead()

    def failure(self) -> BaseException | None:
        """The error of a task, once all frames before it are counted. Frames past the end cannot fail."""
        return self.pending[0].error if self.pending else None


def collect(
    points: Iterable[RunningPoint],
    pool: Pool,
    report: Callable[[], object] = lambda: None,
    more: Callable[[], Iterable[RunningPoint]] = tuple,
) -> None:
    """Run every point to its end, and those that ``more`` adds whenever one ends. Each step is reported."""
    active = [point for point in (*points, *more()) if not point.done]
    running: dict[Task, RunningPoint] = {}
    while active:
        capacity = pool.capacity()
        seconds = task_seconds(sum(t.seconds_ahead() for t in active), pool.workers(), pool.task_cost)
        started = 0
        while len(running) < capacity and started < _BURST:
            wanting = [t for t in active if t.wants_more() and len(t.pending) < 4 * capacity]
            if not wanting:
                break
            point = min(wanting, key=lambda t: len(t.pending))
            running[task := point.next_task(seconds)] = point
            pool.start(task)
            started += 1
        for task in pool.finished(patient=started < _BURST):
            running.pop(task).absorb(task, pool)
        for point in active:
            if (error := point.failure()) is not None:
                raise error
        if any(point.done for point in active):
            active = [point for point in (*active, *more()) if not point.done]
        report()
