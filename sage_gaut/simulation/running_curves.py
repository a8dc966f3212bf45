"""The points of one call of ``simulate``, with their progress and their checkpoint."""

import time
from dataclasses import dataclass
from typing import Any

from sage_gaut._feedback import progress_bar
from sage_gaut.results.collection import Results
from sage_gaut.results.counts import Counts
from sage_gaut.results.point import Point
from sage_gaut.simulation.checkpoint import Checkpoint, Place
from sage_gaut.simulation.running_point import RunningPoint, collect
from sage_gaut.simulation.simulated_decoders import SimulatedDecoder, level
from sage_gaut.simulation.stopping_rule import StoppingRule
from sage_gaut.simulation.sweep import Sweep
from sage_gaut.workers.jobs import Job
from sage_gaut.workers.pool import Pool

_SAVE_EVERY, _SHOW_EVERY = 1.0, 0.1  # seconds
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {n:.1f}/{total} points [{elapsed}{postfix}]"

Levels = dict[float, float | None]  # each Eb/N0, with the crossover probability if one was given


@dataclass(frozen=True)
class Setting:
    seed: int
    channel: str
    count: str
    rule: StoppingRule
    sweep: Sweep | None


class RunningCurves:
    def __init__(
        self, curves: list[tuple[SimulatedDecoder, Levels]], setting: Setting, store: Checkpoint | None
    ) -> None:
        self._curves, self._setting, self._store = curves, setting, store
        self._last_given = [max(levels) for _, levels in curves]
        self._tallies: dict[Place, RunningPoint] = {}  # curves of the same decoder share them
        for subject, levels in curves:
            for ebn0_db in sorted(levels):
                self._add(subject, ebn0_db)
        self._saved = self._shown = time.monotonic()

    def _add(self, subject: SimulatedDecoder, ebn0_db: float) -> None:
        if (place := subject.place(ebn0_db)) not in self._tallies:
            noise = subject.link.noise(self._setting.seed, ebn0_db, hard=self._setting.channel == "bsc")
            counts = self._store.start(place) if self._store else Counts()
            self._tallies[place] = RunningPoint(
                Job(subject.link, subject.plan, noise), self._setting.rule, counts
            )

    def _points(self, subject: SimulatedDecoder, levels: Levels) -> list[Point]:
        seed, channel, count = self._setting.seed, self._setting.channel, self._setting.count
        link = subject.link
        return [
            Point(
                subject.code,
                subject.label,
                ebn0_db,
                length=subject.length,
                seed=seed,
                channel=channel,
                crossover=given or (link.crossover_at(ebn0_db) if channel == "bsc" else None),
                count=count,
                counted_bits=link.counted_bits,
                punctured=int((link.sent == 0).sum()),
                code_fingerprint=link.fingerprint,
                decoder_fingerprint=subject.plan.fingerprint,
                **self._tallies[subject.place(ebn0_db)].counts._asdict(),
            )
            for ebn0_db, given in sorted(levels.items())
        ]

    def results(self) -> Results:
        """The points so far."""
        return Results(p for curve in self._curves for p in self._points(*curve) if p.frames)

    def _go_on(self) -> list[RunningPoint]:
        """Give each curve of a sweep that has finished its points a further one, and return those."""
        sweep, known = self._setting.sweep, len(self._tallies)
        for (subject, levels), start in zip(self._curves, self._last_given, strict=True):
            while sweep and all(self._tallies[subject.place(ebn0_db)].done for ebn0_db in levels):
                points = self._points(subject, levels)
                if sweep.reached(points[-1]) or sweep.obstacle(points, subject.link.rate):
                    break
                further = level(start + sum(ebn0_db >= start for ebn0_db in levels) * sweep.step)
                self._add(subject, further)
                levels[further] = None
        return list(self._tallies.values())[known:]

    def _save(self) -> None:
        if self._store is not None:
            self._store.counts |= {place: tally.counts for place, tally in self._tallies.items()}
            self._store.save()
        self._saved = time.monotonic()

    def _report(self, bar: Any, pool: Pool) -> None:
        if time.monotonic() - self._shown > _SHOW_EVERY:
            tallies = self._tallies.values()
            frames = sum(tally.counts.frames for tally in tallies)
            errors = sum(tally.counts.frame_errors for tally in tallies)
            state = f"{frames:,} frames, {errors:,} errors" if pool.workers() else "waiting for workers"
            bar.total = len(tallies)
            bar.set_postfix_str(state, refresh=False)
            bar.n = min(sum(tally.fraction() for tally in tallies), len(tallies))  # in a sweep it may fall
            bar.last_print_n = 0
            bar.update(0)
            self._shown = time.monotonic()
        if time.monotonic() - self._saved > _SAVE_EVERY:
            self._save()

    def run(self, pool: Pool, progress: bool) -> None:
        self._save()  # a path that cannot be written fails now, not after an hour
        total = len(self._tallies)
        with (
            pool,
            progress_bar("simulating", total=total, show=progress, delay=0, bar_format=_LAYOUT) as bar,
        ):
            try:
                collect(list(self._tallies.values()), pool, lambda: self._report(bar, pool), self._go_on)
            finally:
                self._save()
        for subject, levels in self._curves:
            if self._setting.sweep:
                self._setting.sweep.warn_of(self._points(subject, levels), subject.link.rate)
