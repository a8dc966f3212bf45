"""A curve that finds its own range: where it goes next, and when it has gone far enough."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage_gaut._arguments import real
from sage_gaut._feedback import warn
from sage_gaut.results.point import Point

_CLEAN_DB = 20  # at this Es/N0 the channel gets fewer than 1e-44 of the bits wrong
# Below FER 0.05, even uncoded bits fall to a fifth within 3 dB.
_FLOOR_FER, _FLOOR_DB, _FLOOR_FALL = 0.05, 3, 3


class Sweep(NamedTuple):
    until_fer: float
    step: float

    def reached(self, p: Point) -> bool:
        return (p.fer if p.frame_errors else p.interval[1]) < self.until_fer

    def obstacle(self, points: Sequence[Point], rate: float) -> str | None:
        """Why further points would not bring a curve below the target, if they would not."""
        last = points[-1]
        if not last.frame_errors:
            return f"{last.frames:,} frames without an error are too few to tell, so raise max_frames"
        earlier = [p for p in points if p.ebn0_db <= last.ebn0_db - _FLOOR_DB + 1e-6]
        if (
            earlier
            and earlier[-1].fer < _FLOOR_FER
            and _FLOOR_FALL * last.interval[0] > earlier[-1].interval[1]
        ):
            return f"it has a floor, with FER {earlier[-1].fer:.2g} at {earlier[-1].ebn0_db:g} dB already"
        if last.ebn0_db + 10 * math.log10(rate) >= _CLEAN_DB or last.ebn0_db + self.step > 100:
            return "the channel makes no errors there, so check the decoder and the puncturing"
        return None

    def warn_of(self, points: Sequence[Point], rate: float) -> None:
        if not self.reached(last := points[-1]):
            warn(
                f"{last.decoder} on {last.code} ends at {last.ebn0_db:g} dB with FER {last.fer:.2g}, "
                f"not surely below {self.until_fer:g}: {self.obstacle(points, rate)}"
            )


def sweep_of(until_fer: Any, step: Any) -> Sweep | None:
    if until_fer is None:
        if step is not None:
            warn("step has no effect without until_fer")
        return None
    target = real(until_fer, "until_fer")
    if not 0 < target < 1:
        raise ValueError(f"until_fer must be above 0 and below 1, not {target:g}")
    return Sweep(target, 0.5 if step is None else real(step, "step", 0.01, 20))
