"""
The normal approximation and the random-coding union (RCU) bound, at one amplitude of the signal.

The RCU bound is the probability that the word sent is beaten by one of the other words of a random code,
which are called its rivals here. It is evaluated by the saddlepoint approximation of Font-Segura et al.,
"Saddlepoint approximations of lower and upper bounds to the error probability in channel coding".
"""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfcx, gammaln, log_ndtr, logsumexp, ndtr

from sage_gaut.bounds.channel import MOST_AMPLITUDE, tilted

_LOG_2 = math.log(2)
# The saddlepoint is sought between these values of log(1 + rho). Outside them, the union bound is taken.
_FAR_ABOVE_CAPACITY = -0.2
_FAR_BELOW_CAPACITY = 7.0


def normal(n: int, k: int, amplitude: float) -> float:
    density = tilted(min(amplitude, MOST_AMPLITUDE), 0)
    capacity = density.mean
    dispersion = density.variance
    # With fewer bits than the term log(n) / 2, the error rate would fall to 0 with the signal.
    needed = max(k * _LOG_2 - math.log(n) / 2, 0)
    return float(ndtr((needed - n * capacity) / math.sqrt(n * dispersion)))


def _signed_tail(z: float) -> float:
    """Q(|z|) exp(z^2 / 2), with the sign of z."""
    return math.copysign(erfcx(abs(z) / math.sqrt(2)) / 2, z)


def _log_pairwise(n: int, amplitude: float) -> float:
    """The probability that a random word is likelier than the one sent."""
    distances = np.arange(1, n + 1)
    log_words = gammaln(n + 1) - gammaln(distances + 1) - gammaln(n - distances + 1)
    log_is_likelier = log_ndtr(-amplitude * np.sqrt(distances))
    return float(logsumexp(log_words + log_is_likelier)) - n * _LOG_2


def _saddlepoint(n: int, amplitude: float, log_rivals: float, log_pairwise: float, rho: float) -> float:
    at_rho = tilted(amplitude, rho)
    at_one = tilted(amplitude, 1)
    # By how much a rival's chance is below Chernoff's bound on it. At rho = 1 that is known exactly, which
    # keeps the approximation sound for strong signals.
    discount = log_pairwise + n * float(at_one.e0) + _LOG_2 / 2
    if rho < 1:
        discount += math.log((1 + rho) / 2) + math.log(at_one.curvature / at_rho.curvature) / 2
    spread = math.sqrt(n * at_rho.variance)
    tails = _signed_tail(rho * spread) + _signed_tail((1 - rho) * spread)
    correction = tails * math.exp(rho * (log_rivals + min(discount, 0)) - n * at_rho.e0) / math.sqrt(1 + rho)
    if rho < 0:
        return 1 + correction
    if rho > 1:
        return math.exp(log_rivals + log_pairwise) + correction
    return correction


def _probability_of_likelier_rival(n: int, k: int, amplitude: float) -> float:
    """A bound on the probability that some rival is likelier than the word sent."""
    log_rivals = k * _LOG_2 + math.log1p(-(0.5**k))
    log_pairwise = _log_pairwise(n, amplitude)
    union = math.exp(min(log_rivals + log_pairwise, 0))

    def excess(log_1_plus_rho: float) -> float:
        return float(n * tilted(amplitude, math.expm1(log_1_plus_rho)).mean - log_rivals)

    if excess(_FAR_ABOVE_CAPACITY) <= 0 or excess(_FAR_BELOW_CAPACITY) >= 0:
        return union
    rho = math.expm1(brentq(excess, _FAR_ABOVE_CAPACITY, _FAR_BELOW_CAPACITY))
    if n >= 16 and k >= 8 and n - k >= 6:  # below these, the saddlepoint is not even monotone
        return min(_saddlepoint(n, amplitude, log_rivals, log_pairwise, rho), union)
    rho = min(max(rho, 0), 1)
    gallager = math.exp(rho * log_rivals - n * tilted(amplitude, rho).e0)
    return min(gallager, union)


def random_coding_union(n: int, k: int, amplitude: float) -> float:
    repeated = math.ldexp(1 - 0.5**k, k - n)  # a rival may be the word sent, however strong the signal is
    return min(repeated + _probability_of_likelier_rival(n, k, min(amplitude, MOST_AMPLITUDE)), 1)
