r"""
The meta-converse of Polyanskiy, Poor and Verdú for BPSK over AWGN.

Let W be the distribution of the channel's n outputs when the zero word is sent, and Q any distribution that
does not change when an output changes its sign. The decision region of some word of a code with M words has
probability at most 1/M under Q. So no code has a lower error rate than the best test between W and Q that
mistakes Q for W with probability 1/M.

For each output we take Q proportional to (W(y)^s + W(-y)^s)^(1/s), and search for the s > 0 that gives the
highest bound. Then Q / W is proportional to exp(loss), where loss = log(1 + exp(-s LLR)) / s. By the lemma of
Neyman and Pearson, the best test compares the sum of the n losses with a threshold.

Both error probabilities of the test lie far out in the tails of that sum. To keep their digits, each output
is weighted by exp(tilt * loss), which moves the bulk of the sum to the threshold. The tilted distribution of
the sum is computed on a grid, and the weights are then taken out again in logarithms.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.linalg import solve_banded
from scipy.optimize import brentq, minimize_scalar
from scipy.special import expit, log1p, log_ndtr, ndtr

from sage_gaut.bounds.channel import MOST_AMPLITUDE, Floats

_SEARCH_REACH = 2.0  # of log s, to either side of the first guess
_GRID_REACH = 16  # standard deviations of the sum, to either side of its mean
_MOST_CELLS_PER_DEVIATION = 5000
# The test may err a little more often under Q. Then rounding cannot raise the bound of a perfect code's size,
# where a wide range of thresholds has almost the same error under Q.
_SAFETY_MARGIN = 1e-5
_TINY = 1e-300
_UNDERFLOW_EXPONENT = 900


class _Output(NamedTuple):
    """One output of the channel, on a fine grid of its values."""

    loss: Floats
    log_probability: Floats  # under W


class _Tilted(NamedTuple):
    """The distribution of one loss after tilting."""

    probability: Floats
    mean: float
    log_scale: float  # log E[exp(tilt * loss)]


class _Histogram(NamedTuple):
    centres: Floats
    masses: Floats
    width: float


def _output(amplitude: float, s: float) -> _Output:
    step = min(0.01, 0.1 / amplitude)
    count = math.ceil((amplitude + 9) / step)
    y = (np.arange(-count, count) + 0.5) * step
    loss = np.logaddexp(0, -s * 2 * amplitude * y) / s
    log_probability = -((y - amplitude) ** 2) / 2 + math.log(step / math.sqrt(2 * math.pi))
    return _Output(loss, log_probability)


def _tilted(output: _Output, tilt: float) -> _Tilted:
    log_weight = output.log_probability + tilt * output.loss
    peak = log_weight.max()
    weight = np.exp(log_weight - peak)
    total = weight.sum()
    probability = weight / total
    return _Tilted(probability, float(probability @ output.loss), peak + math.log(total))


def _divergence(output: _Output, tilt: float, log_scale_of_q: float) -> float:
    """The divergence of the tilted distribution from Q, in nats. Q itself has the tilt 1."""
    tilted = _tilted(output, tilt)
    return (tilt - 1) * tilted.mean - tilted.log_scale + log_scale_of_q


def _tilt_at_threshold(output: _Output, rate: float, first_step: float) -> float:
    """The tilt below 1 whose divergence from Q is the rate. Its mean lies near the test's threshold."""
    log_scale_of_q = _tilted(output, 1).log_scale

    def excess(tilt: float) -> float:
        return _divergence(output, tilt, log_scale_of_q) - rate

    step = first_step
    while excess(1 - step) < 0:
        step *= 4
    return float(brentq(excess, 1 - step, 1, rtol=1e-7, xtol=1e-7 * first_step))


def _log_s_of_long_codes(rate: float, amplitude: float) -> float:
    """As n grows, the best s tends to that of the sphere-packing exponent, whose tilt is 1 - s."""

    def excess(log_s: float) -> float:
        s = math.exp(log_s)
        output = _output(amplitude, s)
        return _divergence(output, 1 - s, _tilted(output, 1).log_scale) - rate

    lowest = math.log(1e-4 / amplitude)
    highest = math.log(30 / amplitude)
    if excess(highest) <= 0:
        return highest
    return float(brentq(excess, lowest, highest, xtol=0.01))


def _sum_of_losses(loss: Floats, tilted: _Tilted, tilt: float, n: int) -> _Histogram:
    """The tilted distribution of the sum, by a cyclic convolution on a grid around its mean."""
    deviation = math.sqrt(n * (tilted.probability @ (loss - tilted.mean) ** 2))
    # A cell must be narrow against the sum, against one of its terms, and against the weights' decay.
    cells_per_deviation = min(max(60, math.sqrt(n), 10 * abs(tilt) * deviation), _MOST_CELLS_PER_DEVIATION)
    width = deviation / cells_per_deviation
    cells = fft.next_fast_len(int(2 * _GRID_REACH * cells_per_deviation), real=True)

    # Each loss is shared among three cells so that its mean and its variance stay. One share is negative.
    nearest = np.rint(loss / width).astype(np.int64)
    offset = loss / width - nearest
    shares = {-1: offset * (offset - 1) / 2, 0: 1 - offset**2, 1: offset * (offset + 1) / 2}
    one_term = np.zeros(cells)
    for neighbour, share in shares.items():
        one_term += np.bincount((nearest + neighbour) % cells, tilted.probability * share, cells)

    # Where nearly every loss is 0 the transform is close to 1, so its difference from 1 is transformed.
    one_term[0] = -one_term[1:].sum()
    log_transform = n * log1p(fft.rfft(one_term))
    # The grid of the outputs leaves ripples of a few cells. This filter damps them, and keeps the variance.
    log_transform -= (2 * math.pi * fft.rfftfreq(cells)) ** 4
    masses = fft.irfft(np.exp(log_transform), cells)
    multiples = round(n * tilted.mean / width) - cells // 2 + np.arange(cells)
    return _Histogram(multiples * width, masses[multiples % cells], width)


def _decaying_sums(masses: Floats, decay: float) -> Floats:
    """Solve sums[i] = masses[i] + exp(-decay) * sums[i - 1]."""
    bands = np.outer([0.0, 1.0, -math.exp(-decay)], np.ones(len(masses)))
    return solve_banded((1, 1), bands, masses, check_finite=False)


def _log_tails(histogram: _Histogram, exponent: float) -> Floats:
    """
    For each border between two cells, the logarithm of the integral of exp(exponent * sum) beyond it.

    "Beyond" is the side on which that function decays: below the border if the exponent is positive.
    """
    decay = max(abs(exponent) * histogram.width, _TINY)  # over one cell
    if exponent > 0:
        sums = _decaying_sums(histogram.masses, decay)[:-1]
    else:
        from_the_top = _decaying_sums(histogram.masses[::-1], decay)
        sums = np.flip(from_the_top)[1:]
    average_in_cell = -math.expm1(-decay) / decay
    borders = histogram.centres[:-1] + histogram.width / 2
    return np.log(np.maximum(sums * average_in_cell, _TINY)) + exponent * borders


def _log_odds(n: int, k: int, amplitude: float, s: float) -> float:
    """log(p / (1 - p)) of the bound p that this s gives. It keeps its digits where p is near 0 or 1."""
    output = _output(amplitude, s)
    tilt = _tilt_at_threshold(output, k / n * math.log(2), first_step=s)
    tilted = _tilted(output, tilt)
    chernoff_exponent = n * (tilt * tilted.mean - tilted.log_scale)
    if chernoff_exponent > _UNDERFLOW_EXPONENT:  # p is 0 or 1 in floating point
        return -math.copysign(chernoff_exponent, tilt)
    histogram = _sum_of_losses(output.loss, tilted, tilt, n)

    # Each border is a threshold. Under W this gives the tail above it, or for a negative tilt that below.
    tails_under_w = _log_tails(histogram, -tilt) + n * tilted.log_scale
    log_scale_of_q = _tilted(output, 1).log_scale
    tails_under_q = _log_tails(histogram, 1 - tilt) + n * (tilted.log_scale - log_scale_of_q)
    rising_tails = np.maximum.accumulate(tails_under_q)
    log_tail = float(np.interp(_SAFETY_MARGIN - k * math.log(2), rising_tails, tails_under_w))
    log_tail = min(log_tail, -_TINY)
    log_odds_of_tail = log_tail - math.log(-math.expm1(log_tail))
    if tilt >= 0:
        return log_odds_of_tail
    return -log_odds_of_tail


def meta_converse(n: int, k: int, amplitude: float) -> float:
    if k == n:  # there is only one such code
        return -math.expm1(n * log_ndtr(amplitude))
    if k == 1:  # the bound is attained, by a word and its complement
        return float(ndtr(-amplitude * math.sqrt(n)))
    if amplitude > MOST_AMPLITUDE:
        return 0.0

    def objective(log_s: float) -> float:
        return -_log_odds(n, k, amplitude, math.exp(log_s))

    without_signal = 1 - 0.5**k  # the error rate of a decoder that ignores what it receives
    guess = _log_s_of_long_codes(k / n * math.log(2), amplitude)
    at_guess = -objective(guess)
    if abs(at_guess) > _UNDERFLOW_EXPONENT:  # no other s can change that
        return min(float(expit(at_guess)), without_signal)
    bounds = (guess - _SEARCH_REACH, guess + _SEARCH_REACH)
    tolerance = 0.1 / math.sqrt(n * (1 + amplitude**2))  # the peak narrows as these grow
    best = minimize_scalar(objective, bounds=bounds, method="bounded", options={"xatol": tolerance})
    return min(float(expit(-best.fun)), without_signal)
