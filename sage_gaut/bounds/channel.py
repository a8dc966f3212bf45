r"""
The information density of BPSK over AWGN, under Gallager's tilting. All is in nats.

The output is y = a + z for a standard normal z, and its LLR is L = 2 a y. With s = 1 / (1 + rho), the density
is i = log 2 - log(1 + exp(-s L)), and the tilting weighs each output by exp(-rho i).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

MOST_AMPLITUDE = 36.0  # a bit is then wrong with probability 1e-284, and soon after doubles end


class Tilted(NamedTuple):
    e0: Floats  # Gallager's function
    mean: Floats  # of i, which is the derivative of e0
    variance: Floats  # of i
    curvature: Floats  # of the cumulant function of a wrong word's metric, averaged over the outputs


def amplitude(n: int, k: int, ebn0_db: float) -> float:
    return math.sqrt(2 * k / n * 10 ** (ebn0_db / 10))


def tilted(a: float, rho: ArrayLike) -> Tilted:
    """For each rho > -1. The integrands are analytic, so an even grid converges geometrically."""
    y = np.linspace(-a - 10, a + 10, 400 + int(8 * a * a))
    rho, llr = np.asarray(rho, float)[..., None], 2 * a * y
    loss = np.logaddexp(0, -llr / (1 + rho))  # log 2 - i, which keeps its digits where i is almost log 2
    log_weight = rho * loss - (y - a) ** 2 / 2
    peak = log_weight.max(axis=-1)
    weight = np.exp(log_weight - peak[..., None])
    total = weight.sum(axis=-1)
    weight /= total[..., None]
    mean_loss = (weight * loss).sum(axis=-1)
    return Tilted(
        rho[..., 0] * math.log(2) - peak - np.log(total / np.exp(-((y - a) ** 2) / 2).sum()),
        math.log(2) - mean_loss,
        (weight * (loss - mean_loss[..., None]) ** 2).sum(axis=-1),
        (weight * llr**2 * np.exp(-2 * loss - llr / (1 + rho))).sum(axis=-1),
    )
