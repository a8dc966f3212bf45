"""What runs on a worker: a range of frames in, counts out. It imports no Sage."""

from typing import NamedTuple

from sage_gaut._kernels.bits import Check
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan, Noise


class Counts(NamedTuple):
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    undetected_errors: int = 0
    ml_errors: int = 0
    iterations: int = 0

    def plus(self, other: "Counts") -> "Counts":
        return Counts(*(a + b for a, b in zip(self, other, strict=True)))


class Job(NamedTuple):
    """One decoder at one point."""

    link: LinkPlan
    decoder: Plan
    noise: Noise


def run_chunk(job: Job, first: int, count: int, check: Check = None) -> Counts:
    return Counts(
        count, *job.link.compiled.simulate(job.decoder.compiled, job.noise, first, count, check)[:5]
    )
