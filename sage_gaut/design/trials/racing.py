"""Comparing decoders by simulation on common noise."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import Generic, NamedTuple, TypeVar

from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.workers.jobs import Job
from sage_gaut.workers.pool import Pool

Item = TypeVar("Item")

_MOST_FRAMES = 1 << 22  # for one entrant in one heat, however rare its errors
_CHUNK_BITS = 1 << 21


class Entrant(NamedTuple, Generic[Item]):
    item: Item
    link: LinkPlan
    decoder: Plan


class Track:
    """
    Runs heats at one level of the channel. All entrants of a heat get the same noise, which no other heat and
    no simulation sees. ``tick`` is called while waiting, and may raise to stop.
    """

    def __init__(self, pool: Pool, level: float, rng: Random, tick: Callable[[], object]) -> None:
        self._pool = pool
        self._level = level
        self._rng = rng
        self._tick = tick
        self.fer = math.nan  # of the last winner; it sizes the next heat

    def start(self, entrants: Sequence[Entrant[Item]], frames: int) -> Callable[[], list[int]]:
        """Start a heat, and return a function that waits for the frame errors of each entrant."""
        seed = f"search {self._rng.getrandbits(64)}"
        futures = []
        for entrant in entrants:
            job = Job(entrant.link, entrant.decoder, entrant.link.noise(seed, self._level))
            step = max(256, _CHUNK_BITS // len(entrant.link.sent))
            futures.append([self._pool.submit(job, i, min(step, frames - i)) for i in range(0, frames, step)])

        return lambda: [
            sum(counts.frame_errors for counts in self._pool.results(chunks, self._tick))
            for chunks in futures
        ]

    def frames_for(self, errors: float, entrant: Entrant[Item]) -> int:
        """The frames in which a good entrant makes about so many errors. The first call measures this one."""
        frames = 1024
        while math.isnan(self.fer):
            (found,) = self.start([entrant], frames)()
            if found >= 20 or frames >= _MOST_FRAMES:
                self.fer = max(found, 1) / frames
            frames *= 4
        return min(math.ceil(errors / self.fer), _MOST_FRAMES)

    def race(
        self, entrants: Sequence[Entrant[Item]], errors: int, *, winners: int = 1, defend: bool = False
    ) -> list[Entrant[Item]]:
        """
        Return the best, by successive halving: a third goes on to a heat with three times the frames.

        The first heat is sized for ``errors``. With ``defend`` the first entrant reaches the final.
        """
        score = dict.fromkeys(range(len(entrants)), 0)
        frames, total = self.frames_for(errors, entrants[0]), 0
        while len(score) > winners:
            counts = self.start([entrants[i] for i in score], frames)()
            score = {i: score[i] + count for i, count in zip(score, counts, strict=True)}
            total += frames
            ranked = sorted(score, key=lambda i: (score[i], i))
            self.fer = max(score[ranked[0]], 1) / total
            places = max(winners, -(-len(ranked) // 3))
            if defend and len(ranked) > 2:
                ranked, places = [0, *(i for i in ranked if i)], max(places, 2)
            score = {i: score[i] for i in ranked[:places]}
            frames = min(3 * frames, _MOST_FRAMES)
        return [entrants[i] for i in score]
