"""
Running points to their stopping rule, so that the counts depend on the seed alone.

The frames of a point are cut into chunks at places that depend on the code's length only. Chunks are
added up in order, and the point stops at the first cut with enough errors; what was computed past it
is thrown away. Checkpoints rely on these places, so they must not change.
"""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field

from sage_gaut.simulation.pool import Pool, some_done
from sage_gaut.simulation.worker import Counts, Job


def chunk_size(first: int, n: int) -> int:
    """A power of two: an eighth to a quarter of the frames so far, within 2^15 to 2^24 bits."""
    size = min(max(first // 4, (1 << 15) // n, 32), (1 << 24) // n)
    return 1 << size.bit_length() - 1


@dataclass(eq=False)
class Tally:
    """One point: its job, its stopping rule, and the counts of its frames from 0 on."""

    job: Job
    min_errors: float
    max_frames: int
    counts: Counts = field(default_factory=Counts)
    pending: deque[tuple[Future[Counts], int]] = field(default_factory=deque)  # each with its end

    def _next_cut(self, first: int) -> int:
        size = chunk_size(first, len(self.job.link.sent))
        return (first // size + 1) * size

    def done(self) -> bool:
        frames = self.counts.frames
        enough = self.counts.frame_errors >= self.min_errors and self._next_cut(frames - 1) == frames
        return enough or frames >= self.max_frames

    def fraction(self) -> float:
        if self.done():
            return 1
        return min(1, max(self.counts.frame_errors / self.min_errors, self.counts.frames / self.max_frames))

    def requested(self) -> int:
        return self.pending[-1][1] if self.pending else self.counts.frames

    def urgency(self) -> float:
        """Lower for a point whose next chunk is surer to be needed."""
        frames, errors = self.counts.frames, self.counts.frame_errors
        expected = errors * self.requested() / frames if frames else math.inf
        return len(self.pending) * (1 if expected < self.min_errors else 100)

    def request(self, pool: Pool) -> None:
        first = self.requested()
        end = min(self._next_cut(first), self.max_frames)
        self.pending.append((pool.submit(self.job, first, end - first), end))

    def absorb(self) -> None:
        while self.pending and self.pending[0][0].done() and not self.done():
            self.counts = self.counts.plus(self.pending.popleft()[0].result())
        while self.pending and self.done():
            self.pending.pop()[0].cancel()


def collect(tallies: Sequence[Tally], pool: Pool, report: Callable[[], object] = lambda: None) -> None:
    """Run every point to its end, calling ``report`` after each step."""
    active = [tally for tally in tallies if not tally.done()]
    running: dict[Future[Counts], Tally] = {}
    capacity, asked = 0, -math.inf
    while active:
        if time.monotonic() - asked > 2:
            capacity, asked = pool.capacity(), time.monotonic()
        while len(running) < capacity:
            wanting = [t for t in active if t.requested() < t.max_frames and len(t.pending) < 4 * capacity]
            if not wanting:
                break
            tally = min(wanting, key=Tally.urgency)
            tally.request(pool)
            running[tally.pending[-1][0]] = tally
        for future in some_done(running):
            tally = running.pop(future)
            tally.absorb()
            if tally.done() and tally in active:
                active.remove(tally)
        report()
