"""What a worker runs for ``failed_frames`` and ``compare``: a range of frames in, the failed ones out."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.channel import Noise
from sage_gaut._kernels.plans.link import LinkPlan

_STEP_FLOATS = 1 << 19  # received values that are held at a time
_LEAST_STEP = 64  # frames


class Search(NamedTuple):
    """A search for the frames on which at least one of some decoders fails."""

    link: LinkPlan
    noise: Noise
    decoders: Sequence[Plan]
    keeps_frames: bool


class Failures(NamedTuple):
    """Each array has an entry for every frame found. The last four are empty unless frames are kept."""

    indices: NDArray[np.int64]
    failed: NDArray[np.bool_]  # with a column for each decoder
    sent: Bits
    received: NDArray[np.float32]
    words: Bits  # of the last decoder
    converged: NDArray[np.bool_]

    def first(self, count: int) -> "Failures":
        return Failures._make(array[:count] for array in self)

    @classmethod
    def joined(cls, parts: Sequence["Failures"]) -> "Failures":
        arrays_of_each_field = zip(*parts, strict=True)
        return cls._make(np.concatenate(arrays) for arrays in arrays_of_each_field)


class Searched(NamedTuple):
    failures: Failures
    frames: int
    seconds: float


def failures_among(search: Search, first: int, count: int, check: Check = None) -> Failures:
    link = search.link
    sent, received = link.compiled.transmit(search.noise, first, count)
    failed = np.zeros((count, len(search.decoders)), bool)
    for column, decoder in enumerate(search.decoders):
        words, converged = link.decode(decoder.compiled, received, check)
        wrong = words != sent
        if link.counted is not None:
            wrong &= link.counted.view(bool)
        failed[:, column] = wrong.any(axis=1)
    found = np.flatnonzero(failed.any(axis=1))
    kept = found
    if not search.keeps_frames:
        kept = np.empty(0, int)
    return Failures(first + found, failed[found], sent[kept], received[kept], words[kept], converged[kept])


def search_range(search: Search, first: int, end: int, wanted: float, check: Check = None) -> Searched:
    """Search the frames from ``first`` up to ``end``, but stop early once ``wanted`` have failed."""
    start_time = time.perf_counter()
    floats_per_frame = len(search.link.sent) * (search.link.field.order - 1)
    step = max(_LEAST_STEP, _STEP_FLOATS // floats_per_frame)
    parts = []
    next_frame = first
    while next_frame < end and wanted > 0:
        if check:
            check()
        count = min(step, end - next_frame)
        failures = failures_among(search, next_frame, count, check)
        parts.append(failures)
        wanted -= len(failures.indices)
        next_frame += count
    return Searched(Failures.joined(parts), next_frame - first, time.perf_counter() - start_time)
