"""
The curves of one call of ``simulate``, with their progress and their checkpoint.

All points of all curves run at the same time, so that the workers stay busy. Between tasks, the bar is
updated and the checkpoint is saved. In a sweep, a curve whose points are all done gets one further point.
"""

import time
from dataclasses import dataclass
from typing import Any

from sage_gaut._feedback import ProgressBar, progress_bar
from sage_gaut.channels.choice import ChannelChoice
from sage_gaut.channels.levels import LEVEL_KINDS
from sage_gaut.results.collection import Results
from sage_gaut.results.counts import Counts
from sage_gaut.results.point import Point
from sage_gaut.simulation.checkpoint import Checkpoint, PointKey
from sage_gaut.simulation.running_point import RunningPoint, collect
from sage_gaut.simulation.simulated_decoders import SimulatedDecoder
from sage_gaut.simulation.stopping_rule import StoppingRule
from sage_gaut.simulation.sweep import Sweep
from sage_gaut.workers.jobs import Job
from sage_gaut.workers.pool import Pool

_SAVE_EVERY = 1.0  # seconds
_SHOW_EVERY = 0.1
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {n:.1f}/{total} points [{elapsed}{postfix}]"


@dataclass(frozen=True)
class Setting:
    seed: int
    channel: ChannelChoice
    count: str
    rule: StoppingRule
    sweep: Sweep | None


class _Curve:
    """A decoder and the levels of its points, which are the channel's own."""

    def __init__(self, decoder: SimulatedDecoder, channel: ChannelChoice) -> None:
        self.decoder = decoder
        self.given = channel.own_levels(decoder.link)  # each with the value in the user's terms
        self.added: list[float] = []  # by a sweep
        self.binary_rate = decoder.link.modulation.binary_rate

    @property
    def levels(self) -> list[float]:
        return sorted([*self.given, *self.added])


class RunningCurves:
    def __init__(
        self, decoders: list[SimulatedDecoder], setting: Setting, checkpoint: Checkpoint | None
    ) -> None:
        self._curves = [_Curve(decoder, setting.channel) for decoder in decoders]
        self._setting = setting
        self._checkpoint = checkpoint
        self._running: dict[PointKey, RunningPoint] = {}  # curves of the same decoder share them
        for curve in self._curves:
            for level in curve.levels:
                self._add_point(curve.decoder, level)
        self._last_saved = time.monotonic()
        self._last_shown = time.monotonic()

    def _add_point(self, decoder: SimulatedDecoder, level: float) -> None:
        key = decoder.point_key(level)
        if key not in self._running:
            job = Job(decoder.link, decoder.plan, decoder.link.noise(self._setting.seed, level))
            counts = Counts()
            if self._checkpoint is not None:
                counts = self._checkpoint.counts_so_far(key)
            self._running[key] = RunningPoint(job, self._setting.rule, counts)

    def _level_fields(self, curve: _Curve, level: float) -> dict[str, Any]:
        """The level of a point in all terms that the channel knows."""
        channel = self._setting.channel
        known = channel.plan.levels(level, curve.decoder.link.modulation)
        if level in curve.given and channel.kind.name != channel.plan.level_name:
            known[channel.kind.name] = curve.given[level]
        fields: dict[str, Any] = {name: known.get(name) for name in LEVEL_KINDS}
        if channel.plan.fingerprint:
            fields["custom_level"] = level
        return fields | {"level_name": channel.kind.name}

    def _points(self, curve: _Curve) -> list[Point]:
        decoder = curve.decoder
        link = decoder.link
        return [
            Point(
                decoder.code,
                decoder.label,
                length=decoder.length,
                seed=self._setting.seed,
                channel=link.channel.name,
                count=self._setting.count,
                counted_bits=link.counted_bits,
                punctured=int((link.sent == 0).sum()),
                code_fingerprint=link.fingerprint,
                decoder_fingerprint=decoder.plan.fingerprint,
                channel_fingerprint=link.channel.fingerprint,
                **self._level_fields(curve, level),
                **self._running[decoder.point_key(level)].counts._asdict(),
            )
            for level in curve.levels
        ]

    def results(self) -> Results:
        """The points so far."""
        points = []
        for curve in self._curves:
            points += self._points(curve)
        return Results(point for point in points if point.frames)

    def _is_done(self, curve: _Curve) -> bool:
        return all(self._running[curve.decoder.point_key(level)].done for level in curve.levels)

    def _further_points(self) -> list[RunningPoint]:
        """Give each curve of a sweep that has finished its points a further one, and return those."""
        sweep = self._setting.sweep
        if sweep is None:
            return []
        count_before = len(self._running)
        for curve in self._curves:
            while self._is_done(curve):
                points = self._points(curve)
                if sweep.reached(points) or sweep.obstacle(points, curve.binary_rate):
                    break
                further = sweep.level_after(sweep.start(curve.given), len(curve.added) + 1)
                self._add_point(curve.decoder, further)
                curve.added.append(further)
        return list(self._running.values())[count_before:]

    def _save(self, last: bool = False) -> None:
        if self._checkpoint is not None and (last or not self._checkpoint.is_stream):
            self._checkpoint.counts |= {key: point.counts for key, point in self._running.items()}
            self._checkpoint.save()
        self._last_saved = time.monotonic()

    def _show_progress(self, bar: ProgressBar, pool: Pool) -> None:
        points = self._running.values()
        if pool.workers():
            frames = sum(point.counts.frames for point in points)
            errors = sum(point.counts.frame_errors for point in points)
            state = f"{frames:,} frames, {errors:,} errors"
        else:
            state = "waiting for workers"
        bar.total = len(points)
        bar.set_postfix_str(state, refresh=False)
        bar.n = min(sum(point.fraction() for point in points), len(points))
        bar.last_print_n = 0  # in a sweep the progress may fall, and tqdm would then not redraw the bar
        bar.update(0)
        self._last_shown = time.monotonic()

    def _report(self, bar: ProgressBar, pool: Pool) -> None:
        if time.monotonic() - self._last_shown > _SHOW_EVERY:
            self._show_progress(bar, pool)
        if time.monotonic() - self._last_saved > _SAVE_EVERY:
            self._save()

    def run(self, pool: Pool, progress: bool) -> None:
        self._save()  # a path that cannot be written fails now, not after an hour
        total = len(self._running)
        with (
            pool,
            progress_bar("simulating", total=total, show=progress, delay=0, bar_format=_LAYOUT) as bar,
        ):
            try:
                collect(
                    list(self._running.values()), pool, lambda: self._report(bar, pool), self._further_points
                )
            finally:
                self._save(last=True)
        sweep = self._setting.sweep
        if sweep is not None:
            for curve in self._curves:
                sweep.warn_unless_reached(self._points(curve), curve.binary_rate)
