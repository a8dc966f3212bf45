"""Warnings of input that is valid, but most likely not what the user meant."""

import numpy as np

from sage_gaut._feedback import warn

_CONVENTION = (
    "an LLR is log P(0)/P(1), positive for a 0 and negative for a 1, "
    "so pass 1.0 - 2.0 * bits, or elements of GF(2)"
)
_FIXED_POINT_RANGE = (0.25, 48)  # of the median |LLR|; int16 has steps of 1/32 and saturates at 64


def _look_like_bits(array: np.ndarray) -> bool:
    # Two entries rule out nearly all LLRs at once.
    if array.size == 0 or array.item(-1) not in (0, 1) or array.item(0) not in (0, 1):
        return False
    for start in range(0, len(array), 1024):  # in blocks, so that it takes little memory
        block = array[start : start + 1024]
        if not ((block == 0) | (block == 1)).all():
            return False
    only_erasures = array.dtype.kind == "f" and not array.any()
    return not only_erasures


def warn_of_bits(llr: np.ndarray) -> None:
    if _look_like_bits(llr):
        warn(f"these LLRs are all 0 or 1 and look like bits; {_CONVENTION}")


def _look_like_probabilities(frame: np.ndarray) -> bool:
    if not 0 <= frame.min() <= frame.max() <= 2:
        return False
    sums = frame.sum(axis=1, dtype=float)
    return bool(np.abs(sums - 1).max() < 1e-4)


def warn_of_probabilities(log_p: np.ndarray) -> None:
    first_frame = log_p if log_p.ndim == 2 else log_p[0]
    if _look_like_probabilities(first_frame):
        warn("these log-likelihoods sum to 1 and look like probabilities; pass their logarithms")


def check_fixed_point_scale(llr: np.ndarray) -> None:
    """Warn if LLRs are so large or so small that int16 decodes them worse than float32 does."""
    frames = np.atleast_2d(llr)
    sample = frames[:: max(1, frames.size // 4096)]
    sizes = np.abs(sample.astype(float))
    sizes = sizes[(sizes > 0) & (sizes < 1e30)]  # erased and certain bits say nothing of the scale
    if len(sizes) == 0:
        return
    median = np.median(sizes)
    low, high = _FIXED_POINT_RANGE
    if not low <= median <= high:
        fault = "small" if median < low else "large"
        warn(
            f"these LLRs are too {fault} for precision='int16', which has steps of 1/32 and saturates at 64; "
            "scale them to 2 y / sigma^2, or use float32"
        )
