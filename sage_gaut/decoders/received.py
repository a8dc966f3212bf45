"""What users pass to a decoder, as an array of LLRs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from sage_gaut._feedback import warn
from sage_gaut._sage import Element, Matrix, Vector, sage
from sage_gaut.decoders.precision import (
    LARGEST_ORDINARY,
    SMALLEST_ORDINARY,
    floats_of_objects,
    in_range,
    may_have_lost_digits,
)

HARD_LLR = 4.0  # what a bit given without a reliability counts for: a crossover probability of 2%
_CONVENTION = (
    "an LLR is log P(0)/P(1), positive for a 0 and negative for a 1, "
    "so pass 1.0 - 2.0 * bits, or elements of GF(2)"
)
_FIXED_POINT_RANGE = (0.25, 48)  # of the median |LLR|; int16 has steps of 1/32 and saturates at 64


def _leaves(data: object) -> Iterator[object]:
    """The entries of nested lists, in order."""
    if isinstance(data, list | tuple):
        for item in data:
            yield from _leaves(item)
    else:
        yield data


def as_array(data: Any) -> np.ndarray:
    """Like ``np.asarray``, but Sage's vectors and matrices keep their elements."""
    if isinstance(data, np.ndarray):
        return data
    if isinstance(data, Vector):
        return np.fromiter(data.list(), object)
    if isinstance(data, Matrix):
        return np.fromiter(data.list(), object).reshape(data.dimensions())
    if isinstance(data, list | tuple) and any(isinstance(row, Vector) for row in data):
        data = [as_array(row) for row in data]
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError("the frames differ in length") from None
    if array.dtype == float and may_have_lost_digits(array):  # NumPy rounds Sage's rationals
        numbers = list(_leaves(data))
        if len(numbers) == array.size and any(isinstance(x, Element) for x in numbers):
            return np.fromiter(numbers, object).reshape(array.shape)
    return array


def finite_rings(array: np.ndarray) -> set[Any]:
    """The rings of positive characteristic that entries lie in. Sage's infinity has no characteristic."""
    if array.dtype != object:
        return set()
    rings = {x.parent() for x in array.flat if isinstance(x, Element)}
    return {ring for ring in rings if ring is not sage.all.InfinityRing and ring.characteristic() != 0}


def has_text_or_none(array: np.ndarray) -> bool:
    """NumPy would turn these into floats without complaint."""
    return any(isinstance(x, str | bytes | None) for x in array.flat)


def _from_objects(array: np.ndarray) -> np.ndarray:
    rings = finite_rings(array)
    for ring in rings:
        if ring.order() != 2:
            raise ValueError(f"the received word must be over GF(2) or real, not over {ring}")
    with suppress(TypeError, ValueError):
        if not rings and not has_text_or_none(array):
            return floats_of_objects(array)
        if rings and all(x == 0 or x == 1 for x in array.flat):
            ones = np.array([bool(x) for x in array.flat]).reshape(array.shape)
            return np.where(ones, -HARD_LLR, HARD_LLR)
    raise TypeError("a received word must be all real numbers, or all elements of GF(2)")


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


def as_llr(received: object, n: int) -> np.ndarray:
    """Return LLRs of shape ``(n,)`` or ``(frames, n)``. Elements of GF(2) are hard decisions."""
    # This is the fast way for one frame of floats. Its last entry shows that it needs none of the rest.
    if type(received) is np.ndarray and received.shape == (n,) and received.dtype.kind == "f":
        last = received.item(-1)
        if last != 1.0 and SMALLEST_ORDINARY <= abs(last) <= LARGEST_ORDINARY:
            return received
    array = as_array(received)
    if array.dtype == object:
        array = _from_objects(array)
    elif array.dtype.kind not in "fiub":
        raise TypeError(f"LLRs must be real numbers, not {array.dtype}")
    if array.shape == (0,):
        array = array.reshape(0, n)
    if array.shape != (n,) and array.shape[1:] != (n,):
        raise ValueError(
            f"the LLRs must have shape ({n},) or (frames, {n}) for length {n}, not {array.shape}"
        )
    if _look_like_bits(array):
        warn(f"these LLRs are all 0 or 1 and look like bits; {_CONVENTION}")
    return in_range(array)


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
