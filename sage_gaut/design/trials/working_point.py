"""Where a search looks for failures, if the user does not say."""

from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan

_TRIED_BITS = 1 << 23  # at each Eb/N0


def working_point(link: LinkPlan, decoder: Plan, fer: float, seed: str) -> float:
    """The Eb/N0, in quarters of a dB, at which the decoder comes down to this error rate."""
    frames = min(round(60 / fer), max(300, _TRIED_BITS // len(link.sent)))
    low, high = -8, 56
    while high - low > 1:
        middle = (low + high) // 2
        errors = link.compiled.simulate(decoder.compiled, link.noise(seed, middle / 4), 0, frames)[0]
        low, high = (middle, high) if errors > max(fer * frames, 5) else (low, middle)
    return low / 4
