"""
Bringing what users pass into the range and the precision of float32, in which the kernels work.

Two things would be lost by a plain conversion. The log-likelihoods of a symbol count up to a constant, and a
large constant would swallow their differences. So the largest is subtracted first, in the precision of the
input. And all numbers of a frame may be so small that they would become 0, or so large that they would all
count as certain. Such a frame is multiplied by a power of two, which changes no ratio. It stays tiny or huge,
so a decoder that depends on the scale still treats it as such.
"""

import numpy as np

# These three are exponents of 2.
_TINY = -100  # float32 has all its digits for 26 more halvings
_HUGE = 64
_CERTAIN = 100  # the kernels take all larger numbers for this one

SMALLEST_ORDINARY = 2.0**_TINY
LARGEST_ORDINARY = 2.0**_HUGE

_BLOCK_ENTRIES = 1 << 18


def _is_ordinary(values: np.ndarray) -> np.ndarray:
    sizes = np.abs(values)
    return (sizes >= SMALLEST_ORDINARY) & (sizes <= LARGEST_ORDINARY)


def _frames_to_inspect(frames: np.ndarray) -> np.ndarray:
    """One number of an ordinary size clears a frame, so a few columns nearly always clear them all."""
    suspects = np.flatnonzero(~_is_ordinary(frames[:, -1]))
    length = frames.shape[1]
    for column in (length // 2, length // 3, 0):
        if len(suspects):
            suspects = suspects[~_is_ordinary(frames[suspects, column])]
    return suspects


def _scale_exponents(frames: np.ndarray) -> np.ndarray:
    """For each frame, the exponent of the power of two that brings it into range. It is 0 for most."""
    sizes = np.abs(frames)
    counted = np.isfinite(sizes) & (sizes > 0)
    _, exponents = np.frexp(sizes)
    largest = exponents.max(axis=1, where=counted, initial=-(1 << 20))
    smallest = exponents.min(axis=1, where=counted, initial=1 << 20)
    upward = np.maximum(_TINY - largest, 0)
    downward = np.maximum(np.minimum(largest - _CERTAIN, smallest - _HUGE), 0)
    return np.where(counted.any(axis=1), upward - downward, 0)


def in_range(llr: np.ndarray) -> np.ndarray:
    """Return one frame or a batch of them, with those that are out of range scaled. The input is kept."""
    if llr.dtype.kind != "f" or llr.dtype.itemsize < 4 or llr.size == 0:
        return llr
    last_sizes = np.abs(llr[..., -1])
    if last_sizes.min() >= SMALLEST_ORDINARY and last_sizes.max() <= LARGEST_ORDINARY:
        return llr  # as nearly always
    frames = np.atleast_2d(llr)
    suspects = _frames_to_inspect(frames)
    block = max(1, _BLOCK_ENTRIES // frames.shape[1])
    scaled = None
    for start in range(0, len(suspects), block):
        chosen = suspects[start : start + block]
        exponents = _scale_exponents(frames[chosen])
        if exponents.any():
            if scaled is None:
                scaled = frames.copy()
            scaled[chosen] = np.ldexp(frames[chosen], exponents[:, None])
    if scaled is None:
        return llr
    return scaled.reshape(llr.shape)


def _minus_peaks(log_p: np.ndarray) -> np.ndarray:
    if log_p.dtype.kind != "f":
        # Differences of integers are exact modulo 2^64, and these are not negative.
        gaps = log_p.max(axis=-1, keepdims=True).astype(np.uint64) - log_p.astype(np.uint64)
        return -gaps.astype(float)
    wide = log_p.astype(np.promote_types(log_p.dtype, float), copy=False)
    peaks = wide.max(axis=-1, keepdims=True)
    with np.errstate(over="ignore"):
        differences = wide - np.where(np.isfinite(peaks), peaks, 0)
    # Beside an element that is certain, every finite log-likelihood stands for an impossible one.
    differences[(peaks == np.inf) & np.isfinite(wide)] = -np.inf
    return differences


def relative_to_likeliest(log_p: np.ndarray) -> np.ndarray:
    """Return log-likelihoods of shape ``(..., n, q)`` as float32, with their differences intact."""
    n, q = log_p.shape[-2:]
    frames = log_p.reshape(-1, n, q)
    if frames.dtype == np.float32 and _is_ordinary(frames[:, -1]).any(axis=1).all():
        return log_p  # the kernels subtract the largest themselves
    result = np.empty(frames.shape, np.float32)
    block = max(1, _BLOCK_ENTRIES // (n * q))
    for start in range(0, len(frames), block):
        differences = _minus_peaks(frames[start : start + block])
        scaled = in_range(differences.reshape(-1, n * q))
        with np.errstate(over="ignore"):  # what overflows is impossible either way
            result[start : start + block] = scaled.reshape(-1, n, q)
    return result.reshape(log_p.shape)
