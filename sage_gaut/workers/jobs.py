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
    counted = job.link.compiled.simulate(job.decoder.compiled, job.noise, first, count, check)
    counts = Counts(count, *counted)  # the kernel gives the other counts in the order of the fields
    if not job.decoder.counts_work:
        return counts._replace(work=None)
    return counts


class Outcome(NamedTuple):
    """The counts of consecutive ranges of frames, and the seconds that each took."""

    counts: list[Counts]
    seconds: list[float]


def run_ranges(job: Job, bounds: Sequence[int], errors_wanted: float, check: Callable[[], None]) -> Outcome:
    """Run the frames from each bound to the next, until there are so many errors."""
    outcome = Outcome([], [])
    for first, end in pairwise(bounds):
        check()
        start = time.perf_counter()
        counts = run_chunk(job, first, end - first, check)
        outcome.counts.append(counts)
        outcome.seconds.append(time.perf_counter() - start)
        errors_wanted -= counts.frame_errors
        if errors_wanted <= 0:
            break
    return outcome
