"""What a simulation counts, over any range of frames."""

from typing import Any, NamedTuple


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
        sums: list[Any] = [None if None in pair else sum(pair) for pair in zip(self, other, strict=True)]
        return Counts(*sums)


EFFORT = ("paths", "work")  # the counts that format version 1 lacks
