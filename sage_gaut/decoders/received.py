"""What users pass to a decoder, as an array of LLRs."""

from typing import Any

import numpy as np

from sage_gaut._feedback import warn
from sage_gaut._sage import Element, Matrix, Vector, sage

HARD_LLR = 4.0  # what a bit given without a reliability counts for: a crossover probability of 2%
_CONVENTION = (
    "an LLR is log P(0)/P(1), positive for a 0 and negative for a 1, "
    "so pass 1.0 - 2.0 * bits, or elements of GF(2)"
)
_FIXED_POINT_RANGE = (0.25, 48)  # of the median |LLR|; int16 has steps of 1/32 and saturates at 64


def as_array(data: Any) -> np.ndarray:
    """Like ``np.asarray``, but Sage's vectors and matrices keep their elements."""
    if isinstance(data, np.ndarray):
        return data
    if isinstance(data, Vector | Matrix):
        shape = data.dimensions() if isinstance(data, Matrix) else -1
        return np.fromiter(data.list(), object).reshape(shape)
    if isinstance(data, list | tuple) and any(isinstance(row, Vector) for row in data):
        data = [as_array(row) for row in data]
    try:
        return np.asarray(data)
    except ValueError:
        raise ValueError("the frames differ in length") from None


def finite_rings(array: np.ndarray) -> set[Any]:
    """The rings of positive characteristic that entries lie in. That of Sage's infinity knows of none."""
    rings = {x.parent() for x in array.flat if isinstance(x, Element)} if array.dtype == object else ()
    return {ring for ring in rings if ring is not sage.all.InfinityRing and ring.characteristic() != 0}


def _from_objects(array: np.ndarray) -> np.ndarray:
    finite = finite_rings(array)
    if other := next((ring for ring in finite if ring.order() != 2), None):
        raise ValueError(f"the received word must be over GF(2) or real, not over {other}")
    try:
        if not finite and not any(isinstance(x, str | bytes | None) for x in array.flat):
            return array.astype(float)
        if finite and all(x == 0 or x == 1 for x in array.flat):
            return np.array([-HARD_LLR if x else HARD_LLR for x in array.flat]).reshape(array.shape)
    except (TypeError, ValueError):
        pass
    raise TypeError("a received word must be all real numbers, or all elements of GF(2)")


def _only_bits(array: np.ndarray) -> bool:
    blocks = (array[i : i + 1024] for i in range(0, len(array), 1024))  # so that it takes little memory
    return all(((block == 0) | (block == 1)).all() for block in blocks)


def as_llr(received: Any, n: int) -> np.ndarray:
    """Return LLRs of shape ``(n,)`` or ``(frames, n)``. Elements of GF(2) are hard decisions."""
    if type(received) is np.ndarray and received.shape == (n,):
        last = received.item(-1)
        if type(last) is float and last not in (0.0, 1.0) and received.dtype.kind == "f":
            return received
    array = as_array(received)
    kind = array.dtype.kind
    if kind == "O":
        array = _from_objects(array)
    elif kind not in "fiub":
        raise TypeError(f"LLRs must be real numbers, not {array.dtype}")
    if array.shape != (n,) and array.shape[1:] != (n,):
        if array.shape != (0,):
            raise ValueError(
                f"the LLRs must have shape ({n},) or (frames, {n}) for length {n}, not {array.shape}"
            )
        array = array.reshape(0, n)
    # Two entries rule out nearly all LLRs at once. Real zeros alone are erasures.
    maybe_bits = array.size and array.item(-1) in (0, 1) and array.item(0) in (0, 1)
    if maybe_bits and _only_bits(array) and (kind in "iub" or array.any()):
        warn(f"these LLRs are all 0 or 1 and look like bits; {_CONVENTION}")
    return array


def check_fixed_point_scale(llr: np.ndarray) -> None:
    """Warn if LLRs are so large or so small that int16 decodes them worse than float32 does."""
    frames = np.atleast_2d(llr)
    sizes = np.abs(frames[:: max(1, frames.size // 4096)].astype(float))
    sizes = sizes[(sizes > 0) & (sizes < 1e30)]
    low, high = _FIXED_POINT_RANGE
    if len(sizes) and not low <= (median := np.median(sizes)) <= high:
        warn(
            f"these LLRs are too {'small' if median < low else 'large'} for precision='int16', which has "
            "steps of 1/32 and saturates at 64; scale them to 2 y / sigma^2, or use float32"
        )
