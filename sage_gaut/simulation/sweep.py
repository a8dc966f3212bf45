"""
A curve that finds its own range: where it goes next, and when it has gone far enough.

A sweep starts at the best level that was given, and goes on in equal steps until a point is below the target.
It ends early, with a warning, where more points would not help: if the curve has a floor, if the channel
makes no more errors, or if ``max_frames`` is too small to tell.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sage_gaut._arguments import real
from sage_gaut._feedback import warn
from sage_gaut._kernels.plans.channel import AWGN, ChannelPlan
from sage_gaut.channels.levels import LevelKind, level_kind
from sage_gaut.results.point import Point, own_level

_CLEAN_DB = 20  # at this Es/N0, Gaussian noise gets fewer than 1e-44 of the bits wrong
_MOST_POINTS = 200  # of a level whose range is not known
# Below a FER of 0.05, even uncoded bits fall to a fifth within 3 dB, and under fading within 10 dB.
# A curve that has surely not fallen to a third has a floor.
_FLOOR_FER = 0.05
_FLOOR_FALL = 3
_FLOOR_DB = 3
_FADING_FLOOR_DB = 10


class Sweep(NamedTuple):
    until_fer: float
    step: float  # in the channel's own level, and negative if a lower one is better
    channel: ChannelPlan = AWGN

    @property
    def kind(self) -> LevelKind:
        return level_kind(self.channel.level_name)

    def start(self, levels: Iterable[float]) -> float:
        """The best of the levels given, from which a curve goes on."""
        if self.step > 0:
            return max(levels)
        return min(levels)

    def level_after(self, start: float, steps: int) -> float:
        level = start + steps * self.step
        if abs(level) < 1e-9 * abs(self.step):  # what is left of a 0 after rounding errors
            return 0.0
        return self.kind.rounded(level)

    def _ordered(self, points: Sequence[Point]) -> list[Point]:
        """From the noisiest to the quietest."""
        return sorted(points, key=own_level, reverse=self.step < 0)

    def reached(self, points: Sequence[Point]) -> bool:
        last = self._ordered(points)[-1]
        if last.frame_errors:
            return last.fer < self.until_fer
        return last.fer_high < self.until_fer

    def _floor(self, points: Sequence[Point]) -> Point | None:
        """An earlier point that shows that the curve no longer falls."""
        if not self.kind.is_in_db:
            return None
        last = points[-1]
        span = _FLOOR_DB if self.channel.has_gaussian_tail else _FADING_FLOOR_DB
        far_enough = [point for point in points if abs(own_level(last) - own_level(point)) >= span - 1e-6]
        if not far_enough:
            return None
        earlier = far_enough[-1]
        if earlier.fer < _FLOOR_FER and _FLOOR_FALL * last.fer_low > earlier.fer_high:
            return earlier
        return None

    def obstacle(self, points: Sequence[Point], rate: float) -> str | None:
        """Why further points would not bring a curve below the target, if they would not."""
        points = self._ordered(points)
        last = points[-1]
        if not last.frame_errors:
            return f"{last.frames:,} frames without an error are too few to tell, so raise max_frames"
        floor = self._floor(points)
        if floor is not None:
            return f"it has a floor, with FER {floor.fer:.2g} at {self.kind.phrase(own_level(floor))} already"
        further = self.level_after(own_level(last), 1)
        is_clean = self.channel.has_gaussian_tail and own_level(last) + 10 * math.log10(rate) >= _CLEAN_DB
        if is_clean or further > self.kind.most or own_level(last) == self.kind.least:
            return "the channel makes no errors there, so check the decoder and the puncturing"
        if further < self.kind.least:
            return f"the next {self.kind.name} would be below {self.kind.least:g}, so take a smaller step"
        if not self.kind.step and len(points) >= _MOST_POINTS:
            return f"such a sweep ends after {_MOST_POINTS} points, so check the step and its sign"
        return None

    def warn_unless_reached(self, points: Sequence[Point], rate: float) -> None:
        if self.reached(points):
            return
        last = self._ordered(points)[-1]
        warn(
            f"{last.decoder} on {last.code} ends at {self.kind.phrase(own_level(last))} with FER "
            f"{last.fer:.2g}, not surely below {self.until_fer:g}: {self.obstacle(points, rate)}"
        )


def _checked_step(step: float | None, kind: LevelKind) -> float:
    if not kind.step:
        if step is None or real(step, "step") == 0:
            raise ValueError(
                f"a sweep of {kind.name} needs a step, which is negative if a lower level is better"
            )
        return float(step)
    if step is None:
        return kind.step
    if kind.is_in_db:
        return real(step, "step", 0.01, 20)
    size = abs(real(step, "step"))  # a probability always goes down, whatever sign was given
    return -real(size, "step", 1e-6, 1)


def sweep_of(until_fer: float | None, step: float | None, channel: ChannelPlan) -> Sweep | None:
    if until_fer is None:
        if step is not None:
            warn("step has no effect without until_fer")
        return None
    target = real(until_fer, "until_fer")
    if not 0 < target < 1:
        raise ValueError(f"until_fer must be above 0 and below 1, not {target:g}")
    return Sweep(target, _checked_step(step, level_kind(channel.level_name)), channel)
