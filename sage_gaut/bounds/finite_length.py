"""
What the best code of a length and a dimension can do, at one amplitude of the signal.

The saddlepoint approximations are those of Font-Segura et al., "Saddlepoint approximations of lower and
upper bounds to the error probability in channel coding".
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import erfcx, gammaln, log_ndtr, logsumexp, ndtr

from sage_gaut.bounds.channel import MOST_AMPLITUDE, Floats, tilted

_LOG_2 = math.log(2)
_REACH = 7.0  # of log(1 + rho), to either side
_HOPELESS = -0.2  # a log(1 + rho) so far above capacity that the upper bound is taken as 1
_GRID, _REFINEMENTS = 17, 9


def _tail(z: ArrayLike) -> Floats:
    """Q(|z|) exp(z^2 / 2)."""
    return erfcx(np.abs(z) / math.sqrt(2)) / 2


def normal(n: int, k: int, a: float) -> float:
    _, capacity, dispersion, _ = tilted(min(a, MOST_AMPLITUDE), 0)
    # With fewer bits than the term log(n) / 2, the error rate would fall to 0 with the signal.
    needed = max(k * _LOG_2 - math.log(n) / 2, 0)
    return float(ndtr((needed - n * capacity) / math.sqrt(n * dispersion)))


def _converse_logs(n: int, k: int, a: float, rho: Floats) -> Floats:
    """The logarithm of the lower bound from the output distribution and threshold of each rho."""
    e0, mean, variance, _ = tilted(a, rho)
    # Published curves widen the variance by 1 + rho, which lowers the bound. Past 2 it would spoil it.
    spread = np.sqrt(n * variance * (1 + rho.clip(0, 2)))
    tails = _tail(spread) + np.where(rho < 0, -1, 1) * _tail(rho * spread)
    exponent, excess = n * (rho * mean - e0), n * mean - k * _LOG_2
    with np.errstate(divide="ignore", over="ignore"):
        # For a negative rho the saddlepoint lies beyond the mean, and gives the complement.
        complement = np.exp(exponent + excess) - tails * np.exp(exponent)
        direct = exponent + np.log(np.maximum(tails - np.exp(excess), 0))
        return np.where(rho < 0, np.log1p(-complement.clip(0, 1)), direct)


def meta_converse(n: int, k: int, a: float) -> float:
    if k == n:  # there is only one such code
        return -math.expm1(n * log_ndtr(a))
    if a > MOST_AMPLITUDE:
        return 0.0
    low, high = -_REACH, _REACH
    for _ in range(_REFINEMENTS):  # the peak is narrow, with no bound at all on its left
        grid = np.linspace(low, high, _GRID)
        logs = _converse_logs(n, k, a, np.expm1(grid))
        best = int(logs.argmax())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, _GRID - 1)]
    return min(math.exp(logs[best]), 1 - 0.5**k)


def _log_pairwise(n: int, a: float) -> float:
    """The probability that a random word is likelier than the one sent."""
    d = np.arange(1, n + 1)
    beaten = log_ndtr(-a * np.sqrt(d))
    return float(logsumexp(gammaln(n + 1) - gammaln(d + 1) - gammaln(n - d + 1) + beaten)) - n * _LOG_2


def _saddlepoint(n: int, a: float, log_rivals: float, log_pairwise: float, rho: float) -> float:
    at, critical = tilted(a, rho), tilted(a, 1)
    # By how much a rival's chance is below Chernoff's bound on it. At rho = 1 that is known exactly, which
    # keeps the approximation sound for strong signals.
    discount = log_pairwise + n * float(critical.e0) + _LOG_2 / 2
    if rho < 1:
        discount += math.log((1 + rho) / 2) + math.log(critical.curvature / at.curvature) / 2
    spread = math.sqrt(n * at.variance)
    tails = math.copysign(_tail(rho * spread), rho) + math.copysign(_tail((1 - rho) * spread), 1 - rho)
    correction = tails * math.exp(rho * (log_rivals + min(discount, 0)) - n * at.e0) / math.sqrt(1 + rho)
    return correction + (1 if rho < 0 else math.exp(log_rivals + log_pairwise) if rho > 1 else 0)


def _beaten(n: int, k: int, a: float) -> float:
    log_rivals, log_pairwise = k * _LOG_2 + math.log1p(-(0.5**k)), _log_pairwise(n, a)
    union = math.exp(min(log_rivals + log_pairwise, 0))

    def excess(x: float) -> float:
        return float(n * tilted(a, math.expm1(x)).mean - log_rivals)

    if excess(_HOPELESS) <= 0 or excess(_REACH) >= 0:
        return union
    rho = math.expm1(brentq(excess, _HOPELESS, _REACH))
    if n >= 16 and k >= 8 and n - k >= 6:  # below these, the saddlepoint is not even monotone
        return min(_saddlepoint(n, a, log_rivals, log_pairwise, rho), union)
    rho = min(max(rho, 0), 1)
    return min(math.exp(rho * log_rivals - n * tilted(a, rho).e0), union)  # Gallager's bound


def random_coding_union(n: int, k: int, a: float) -> float:
    repeated = math.ldexp(1 - 0.5**k, k - n)  # a rival may be the word sent, however strong the signal is
    return min(repeated + _beaten(n, k, min(a, MOST_AMPLITUDE)), 1)
