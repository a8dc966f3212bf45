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
    size = min(max(first // 4, (1 << 15) // n, 32), (1 << 24) // n)
    return 1 << size.bit_length() - 1


def next_cut(frame: int, n: int) -> int:
    """The end of the chunk that holds this frame."""
    size = chunk_size(frame, n)
    return (frame // size + 1) * size


class StoppingRule(NamedTuple):
    min_errors: float
    max_frames: int
    until_fer: float = 0  # a point that is surely below it ends early

    @property
    def earliest(self) -> float:
        """The frames before which no point ends early."""
        if not self.until_fer:
            return math.inf
        return min(min(self.min_errors, _ERRORS_AT_TARGET) / self.until_fer, self.max_frames / 4)

    def surely_below(self, counts: Counts) -> bool:
        return confidence_interval(counts.frame_errors, counts.frames)[1] < self.until_fer

    def ends(self, counts: Counts, n: int) -> bool:
        frames = counts.frames
        enough = counts.frame_errors >= self.min_errors or (
            frames >= self.earliest and self.surely_below(counts)
        )
        return frames >= self.max_frames or (enough and next_cut(frames - 1, n) == frames)

    def expected_end(self, frames: int, errors: int) -> float:
        """Guess at which frame a point with these counts ends."""
        missing = max(0, self.min_errors - errors)
        end = frames + (missing + math.sqrt(missing) / 2) * max(frames, 1) / (errors + 1)
        if errors < self.until_fer * frames or not errors:
            end = min(end, self.earliest if frames < self.earliest else 1.25 * frames)
        return min(end, self.max_frames)

    def unlikely_before(self, frames: int, errors: int) -> float:
        """Return a frame before which a point with these counts will hardly end."""
        missing = self.min_errors - errors
        return min(frames + missing / 2 * max(frames, 1) / (errors + 3), self.earliest)
