"""What a simulation counts, over any range of frames."""

from typing import NamedTuple

EFFORT = ("paths", "work")  # the counts that format version 1 lacks


def _sum_if_known(first: int | None, second: int | None) -> int | None:
    if first is None or second is None:
        return None
    return first + second


class Counts(NamedTuple):
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    undetected_errors: int = 0
    ml_errors: int = 0
    iterations: int = 0
    paths: int | None = 0  # None if not known for all the frames
    work: int | None = 0

    def plus(self, other: "Counts") -> "Counts":
        return Counts._make(map(_sum_if_known, self, other))
