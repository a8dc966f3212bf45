r"""
The information density of BPSK over AWGN, under Gallager's tilting. All is in nats.

The output is y = a + z for a standard normal z, and its LLR is L = 2 a y. With s = 1 / (1 + rho), the density
is i = log 2 - log(1 + exp(-s L)), and the tilting weighs each output by exp(-rho i).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MOST_AMPLITUDE = 36.0  # a bit is then wrong with probability 1e-284, and soon after doubles end


class Tilted(NamedTuple):
    e0: float  # Gallager's function
    mean: float  # of i, which is the derivative of e0
    variance: float  # of i
    curvature: float  # of the cumulant function of a wrong word's metric, averaged over the outputs


def amplitude(n: int, k: int, ebn0_db: float) -> float:
    return math.sqrt(2 * k / n * 10 ** (ebn0_db / 10))


def tilted(a: float, rho: float) -> Tilted:
    """For an amplitude a and rho > -1. The integrands are analytic, so an even grid converges quickly."""
    y = np.linspace(-a - 10, a + 10, 400 + int(8 * a * a))
    log_density = -((y - a) ** 2) / 2
    llr = 2 * a * y
    loss = np.logaddexp(0, -llr / (1 + rho))  # log 2 - i, which keeps its digits where i is almost log 2

    log_weight = rho * loss + log_density
    peak = log_weight.max()
    weight = np.exp(log_weight - peak)
    total = weight.sum()
    weight /= total

    mean_loss = (weight * loss).sum()
    return Tilted(
        e0=rho * math.log(2) - peak - math.log(total / np.exp(log_density).sum()),
        mean=math.log(2) - mean_loss,
        variance=(weight * (loss - mean_loss) ** 2).sum(),
        curvature=(weight * llr**2 * np.exp(-2 * loss - llr / (1 + rho))).sum(),
    )
