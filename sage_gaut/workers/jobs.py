"""What runs on a worker: a range of frames in, counts out. It imports no Sage."""

import time
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from sage_gaut._kernels.bits import Check
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.channel import Noise
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.results.counts import Counts


class Job(NamedTuple):
    """One decoder at one point."""

    link: LinkPlan
    decoder: Plan
    noise: Noise


def run_chunk(job: Job, first: int, count: int, check: Check = None) -> Counts:
    counts = Counts(count, *job.link.compiled.simulate(job.decoder.compiled, job.noise, first, count, check))
    return counts if job.decoder.counts_work else counts._replace(work=None)


class Outcome(NamedTuple):
    """The counts of consecutive ranges of frames, and the seconds that each took."""

    counts: list[Counts]
    seconds: list[float]


def run_ranges(job: Job, bounds: Sequence[int], enough: float, check: Callable[[], None]) -> Outcome:
    """Run the frames from each bound to the next, until there are ``enough`` errors."""
    outcome = Outcome([], [])
    for first, end in pairwise(bounds):
        check()
        start = time.perf_counter()
        outcome.counts.append(run_chunk(job, first, end - first, check))
        outcome.seconds.append(time.perf_counter() - start)
        enough -= outcome.counts[-1].frame_errors
        if enough <= 0:
            break
    return outcome
