"""
When a point ends, so that its counts depend on the seed alone.

The frames of a point are cut into chunks at places that depend on the code's length only, and the point
ends at the first cut at which its counts are enough. Checkpoints rely on these places, so they must not
change.
"""

import math
from typing import NamedTuple

from sage_gaut._arguments import limit
from sage_gaut.results.counts import Counts
from sage_gaut.results.point import confidence_interval

_MOST_FRAMES = 2**47  # times n, an index into the noise fits 64 bits
_ERRORS_AT_TARGET = 40  # what a point that ends early would have had at the target, to interpolate with


def frame_limit(max_frames: int | None) -> int:
    """Check the argument of that name."""
    return int(min(limit(max_frames, "max_frames", _MOST_FRAMES), _MOST_FRAMES))


def chunk_size(first: int, n: int) -> int:
    """A power of two: an eighth to a quarter of the frames so far, within 2^15 to 2^24 bits."""
    smallest = max((1 << 15) // n, 32)
    largest = (1 << 24) // n
    size = min(max(first // 4, smallest), largest)
    return 1 << (size.bit_length() - 1)


def next_cut(frame: int, n: int) -> int:
    """The end of the chunk that holds this frame."""
    size = chunk_size(frame, n)
    return (frame // size + 1) * size


class StoppingRule(NamedTuple):
    min_errors: float
    max_frames: int
    until_fer: float = 0  # a point that is surely below it ends early

    @property
    def earliest_end(self) -> float:
        """The frames before which no point ends early."""
        if not self.until_fer:
            return math.inf
        errors = min(self.min_errors, _ERRORS_AT_TARGET)
        return min(errors / self.until_fer, self.max_frames / 4)

    def seems_below_target(self, frames: int, errors: int) -> bool:
        return errors == 0 or errors < self.until_fer * frames

    def _has_enough(self, counts: Counts) -> bool:
        if counts.frame_errors >= self.min_errors:
            return True
        if counts.frames < self.earliest_end:
            return False
        return confidence_interval(counts.frame_errors, counts.frames).high < self.until_fer

    def ends(self, counts: Counts, n: int) -> bool:
        if counts.frames >= self.max_frames:
            return True
        return self._has_enough(counts) and next_cut(counts.frames - 1, n) == counts.frames

    def expected_end(self, frames: int, errors: int) -> float:
        """Guess at which frame a point with these counts ends."""
        missing_errors = max(0, self.min_errors - errors)
        margin = math.sqrt(missing_errors) / 2  # half a standard deviation
        end = frames + (missing_errors + margin) * max(frames, 1) / (errors + 1)
        if self.seems_below_target(frames, errors):
            if frames < self.earliest_end:
                end = min(end, self.earliest_end)
            else:
                end = min(end, 1.25 * frames)
        return min(end, self.max_frames)

    def unlikely_before(self, frames: int, errors: int) -> float:
        """Return a frame before which a point with these counts will hardly end."""
        missing_errors = self.min_errors - errors
        # This is where half of them would be found, at an error rate somewhat above the one seen.
        halfway = frames + missing_errors / 2 * max(frames, 1) / (errors + 3)
        return min(halfway, self.earliest_end)
