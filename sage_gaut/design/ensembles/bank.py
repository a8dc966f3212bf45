"""The frames on which the ensemble so far fails, and the trials of new paths on them."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.workers.failures import Batch, Frames, failures, rescued
from sage_gaut.workers.pool import Pool

_MOST_FRAMES, _MOST_LLRS = 20_000, 1 << 24
EASE = 4  # a failed frame takes about as long as so many others
_TASK = 1 << 20  # LLRs that one task sends, or decodes
_TASKS_A_ROUND = 4  # of gathering; it does not depend on the workers, so neither does the result


class Bank:
    """``tick`` is called while waiting, and may raise to stop. ``gathered`` and ``tried`` count decodings."""

    def __init__(self, link: LinkPlan, noise: Any, pool: Pool, tick: Callable[[], object]) -> None:
        self._link, self._noise, self._pool, self._tick = link, noise, pool, tick
        self._n, self._next = len(link.sent), 0
        self._most = max(64, min(_MOST_FRAMES, _MOST_LLRS // self._n))
        self._room = self._most
        self.gathered = self.tried = 0.0
        self.start_over([])

    def __len__(self) -> int:
        return len(self._frames.sent)

    def start_over(self, sieve: Sequence[Batch]) -> None:
        """Hold the failures of these batches from now on."""
        self._sieve, self._sent = list(sieve), 0
        self._frames = Frames(np.empty((0, self._n), np.uint8), np.empty((0, self._n), np.float32))

    def add(self, batch: Batch) -> None:
        """Let the ensemble grow."""
        (solved,) = self.trial([batch], 0, len(self))
        self._frames = self._frames.select(~solved)
        self._sieve.append(batch)

    def fer(self) -> float:
        """Of the ensemble, less the frames on which it finds a likelier word; the search flatters it."""
        return len(self) / self._sent if self._sent else math.nan

    def limit(self, frames: int) -> None:
        """Gather no further than so many."""
        self._room = min(frames, self._most)

    def is_full(self) -> bool:
        return len(self) >= 0.9 * self._room

    def gather(self, frames: float) -> None:
        """Send about so many more frames, or as many as one round takes and the bank has room for."""
        room = math.inf if self._sent else self._room
        if self.fer() > 0:
            room = (self._room - len(self)) / self.fer()
        largest = _TASK // self._n * (1 + min(len(self._sieve), 24) // 6)
        count = max(64, int(min(min(frames, room) / _TASKS_A_ROUND, largest)))
        starts = [self._next + i * count for i in range(_TASKS_A_ROUND)]
        futures = [self._pool.run(failures, self._link, self._noise, i, count, self._sieve) for i in starts]
        found = self._pool.results(futures, self._tick)
        self._next, self._sent = starts[-1] + count, self._sent + len(starts) * count
        # New frames go first, where the first heats are: the old ones have had a say in every choice.
        self._frames = Frames.joined([*(frames for frames, _ in found), self._frames])
        self.gathered += sum(tried[0] / EASE + sum(tried[1:]) for _, tried in found)

    def trial(self, batches: Sequence[Batch], first: int, end: int) -> list[np.ndarray]:
        """For each batch, which of these frames it rescues. The frames count round the bank."""
        if end <= first or not batches:
            return [np.zeros(0, bool) for _ in batches]
        step = max(64, _TASK // self._n // 2)
        parts = [
            self._frames.select(np.arange(i, min(i + step, end)) % len(self)) for i in range(first, end, step)
        ]
        size = max(1, step // (end - first) // 2)
        groups = [batches[i : i + size] for i in range(0, len(batches), size)]
        futures = [self._pool.run(rescued, group, part) for group in groups for part in parts]
        found = self._pool.results(futures, self._tick)
        self.tried += len(batches) * (end - first)
        return [
            np.concatenate(pieces)
            for i in range(0, len(found), len(parts))
            for pieces in zip(*found[i : i + len(parts)], strict=True)
        ]
