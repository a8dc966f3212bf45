"""
Running points to their ends, with all workers busy and little work wasted.

A point may end only at a cut between two chunks of frames (see ``stopping_rule``). A task is a range of
frames, sized by the time that earlier ones took: many chunks, or part of one. It returns the counts at each
cut. They are added up in the order of the frames, and what lies past the end of the point is thrown away.

Tasks are handed out only up to a horizon, which is the frame at which the point is expected to end. Far from
that end, several small chunks are counted as one range, which is faster. If such a range turns out to hold
the end after all, it is run again with all its cuts. So the counts never depend on the sizes of the tasks.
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

_MOST_AHEAD = 64  # the tasks under way have at most so many times the frames that have been timed
_CALL_BITS = 1 << 20  # the kernels, and users' functions, are most efficient on so many bits at once
_MOST_STARTED_AT_ONCE = 64  # tasks that are started before the finished ones are looked at again


class RunningPoint:
    """One point: its job, its rule, the counts of its frames from 0 on, and its tasks under way."""

    def __init__(self, job: Job, rule: StoppingRule, counts: Counts) -> None:
        self.job = job
        self.rule = rule
        self.counts = counts
        self.pending: deque[Task] = deque()  # in the order of their frames
        self._length = len(job.link.sent)
        self.done = rule.ends(counts, self._length)
        self._pace = Pace()
        self._may_skip_cuts = True
        self._start_from_counts()

    def _start_from_counts(self) -> None:
        """Forget all tasks so far. Later ones form a new group, and begin where the counts end."""
        self._group = new_group()
        self._has_failed_task = False
        # Unlike the counts, these two include the tasks that have finished before earlier ones.
        self._frames_seen = self.counts.frames
        self._errors_seen = self.counts.frame_errors
        self._update_horizon()

    def _update_horizon(self) -> None:
        expected_end = math.ceil(self.rule.expected_end(self._frames_seen, self._errors_seen))
        last_frame = max(expected_end - 1, self.counts.frames)
        furthest = self._frames_seen + max(1, _MOST_AHEAD * self._pace.timed_frames)
        self._horizon = min(next_cut(last_frame, self._length), self.rule.max_frames, furthest)

    def fraction(self) -> float:
        """How much of the point is done, for the progress bar."""
        if self.done:
            return 1
        frames = self.counts.frames
        errors = self.counts.frame_errors
        most_frames: float = self.rule.max_frames
        if self.rule.seems_below_target(frames, errors):
            most_frames = min(most_frames, self.rule.earliest_end)
        return min(1, max(errors / self.rule.min_errors, frames / most_frames))

    def _first_frame_without_task(self) -> int:
        if self.pending:
            return self.pending[-1].bounds[-1]
        return self.counts.frames

    def wants_more(self) -> bool:
        return not self._has_failed_task and self._first_frame_without_task() < self._horizon

    def seconds_ahead(self) -> float:
        """The work in sight, under way or not."""
        return self._pace.seconds_for(max(0, self._horizon - self._frames_seen))

    def _bounds(self, first: int, end: int) -> list[int]:
        """The first frame and the cuts up to ``end``. If there is no cut, the task is a part of one chunk."""
        no_end_before: float = 0
        if self._may_skip_cuts:
            no_end_before = self.rule.unlikely_before(self._frames_seen, self._errors_seen)
        bounds = [first]
        while True:
            cut = min(next_cut(bounds[-1], self._length), self._horizon)
            if not bounds[-1] < cut <= end:
                break
            if len(bounds) > 1 and cut <= no_end_before:
                bits_if_joined = (cut - bounds[-2]) * self._length
                if bits_if_joined <= _CALL_BITS:
                    bounds.pop()
            bounds.append(cut)
        if len(bounds) == 1:
            bounds.append(end)
        return bounds

    def next_task(self, seconds: float) -> Task:
        first = self._first_frame_without_task()
        end = min(first + self._pace.frames_in(seconds), self._horizon)
        errors_wanted = self.rule.min_errors - self.counts.frame_errors
        task = Task(self.job, self._bounds(first, end), errors_wanted, self._group)
        self.pending.append(task)
        return task

    def _add_ranges(self, ranges: list[Counts]) -> bool:
        """Add ranges in order, and return whether those that follow them are still of use."""
        for counts in ranges:
            total = self.counts.plus(counts)
            skips_a_cut = next_cut(self.counts.frames, self._length) < total.frames
            if skips_a_cut and total.frame_errors >= self.rule.min_errors:  # the end may be at that cut
                self._may_skip_cuts = False
                return False
            self.counts = total
            self.done = self.rule.ends(total, self._length)
            if self.done:
                return False
        return True

    def add_finished(self, task: Task, pool: Pool) -> None:
        """Take note of a finished task, and count it once all tasks before it are counted."""
        if task.group != self._group:
            return
        if task.error is not None:
            self._has_failed_task = True
        if task.outcome is not None:
            self._pace.note(task.outcome)
            self._frames_seen += sum(counts.frames for counts in task.outcome.counts)
            self._errors_seen += sum(counts.frame_errors for counts in task.outcome.counts)
        while self.pending:
            outcome = self.pending[0].outcome
            if outcome is None:
                break
            self.pending.popleft()
            later_tasks_are_of_use = self._add_ranges(outcome.counts)
            if not later_tasks_are_of_use:
                if self.pending:
                    pool.abandon(self._group)
                self.pending.clear()
                self._start_from_counts()
        self._update_horizon()

    def raise_if_failed(self) -> None:
        """
        Raise the error of a task, once all frames before it are counted.

        Those past the end cannot fail.
        """
        if self.pending and self.pending[0].error is not None:
            raise self.pending[0].error


def _start_tasks(points: list[RunningPoint], running: dict[Task, RunningPoint], pool: Pool) -> int:
    """Fill the pool with tasks of the points that have the fewest under way. Return how many were started."""
    capacity = pool.capacity()
    work = sum(point.seconds_ahead() for point in points)
    seconds = task_seconds(work, pool.workers(), pool.task_cost)
    started = 0
    while len(running) < capacity and started < _MOST_STARTED_AT_ONCE:
        wanting = [point for point in points if point.wants_more() and len(point.pending) < 4 * capacity]
        if not wanting:
            break
        chosen = min(wanting, key=lambda point: len(point.pending))
        task = chosen.next_task(seconds)
        running[task] = chosen
        pool.start(task)
        started += 1
    return started


def collect(
    points: Iterable[RunningPoint],
    pool: Pool,
    report: Callable[[], object] = lambda: None,
    further_points: Callable[[], Iterable[RunningPoint]] = lambda: (),
) -> None:
    """
    Run every point to its end.

    Whenever one ends, ``further_points`` may add some. Each step is reported.
    """
    active = [point for point in (*points, *further_points()) if not point.done]
    running: dict[Task, RunningPoint] = {}
    while active:
        started = _start_tasks(active, running, pool)
        for task in pool.finished(wait=started < _MOST_STARTED_AT_ONCE):
            running.pop(task).add_finished(task, pool)
        for point in active:
            point.raise_if_failed()
        if any(point.done for point in active):
            active = [point for point in (*active, *further_points()) if not point.done]
        report()
