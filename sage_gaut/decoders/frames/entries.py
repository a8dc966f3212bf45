"""What users pass to a decoder, as an array of real numbers."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from sage_gaut._feedback import warn
from sage_gaut._kernels.bits import Bits
from sage_gaut._sage import Element, FiniteField, Matrix, Vector, sage
from sage_gaut.algebra.convert.symbols import to_symbols
from sage_gaut.algebra.linear.fields import field_name

HARD_LLR = 4.0  # what a bit given without a reliability counts for: a crossover probability of 2%
_LARGE_CONSTANT = 2.0**20  # up to here, float64 has more digits to spare than float32 takes


def _leaves(data: object) -> Iterator[object]:
    """The entries of nested lists, in order."""
    if isinstance(data, list | tuple):
        for item in data:
            yield from _leaves(item)
    else:
        yield data


def _may_have_lost_digits(floats: np.ndarray) -> bool:
    """Whether exact numbers that gave these floats may have had a large constant, or a scale too small."""
    return not floats.any() or bool((np.abs(floats) > _LARGE_CONSTANT).any())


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
    if array.dtype == float and _may_have_lost_digits(array):  # NumPy rounds Sage's rationals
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


def _has_text_or_none(array: np.ndarray) -> bool:
    """NumPy would turn these into floats without complaint."""
    return any(isinstance(x, str | bytes | None) for x in array.flat)


def _to_float(number: Any) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _floats_of_objects(numbers: np.ndarray) -> np.ndarray:
    """Convert the numbers of Python or Sage to float64, and warn if none of a row is within its range."""
    try:
        floats = numbers.astype(float)
    except OverflowError:
        floats = np.array([_to_float(number) for number in numbers.flat]).reshape(numbers.shape)
    if numbers.ndim == 0:
        return floats
    rows_without_size = ((floats == 0) | np.isinf(floats)).all(axis=-1)
    if any(map(_is_finite_and_not_zero, numbers[rows_without_size].flat)):
        warn("these numbers are beyond the range of float64, and count as 0 or as infinite; scale them")
    return floats


def _is_finite_and_not_zero(number: Any) -> bool:
    """Only zero and the infinities stay the same when they are doubled, in any type of number."""
    return bool(number + number != number)


def _without_large_constants(log_p: np.ndarray) -> np.ndarray:
    """Subtract a large constant of a symbol in the arithmetic of its own numbers, which may be exact."""
    result = log_p.copy()
    for symbol in result.reshape(-1, log_p.shape[-1]):
        if abs(max(map(_to_float, symbol))) > _LARGE_CONSTANT:
            peak = max(symbol)
            if _is_finite_and_not_zero(peak):
                symbol[:] = [number - peak for number in symbol]
    return result


def _llr_of_objects(array: np.ndarray) -> np.ndarray:
    rings = finite_rings(array)
    for ring in rings:
        if ring.order() != 2:
            raise ValueError(f"the received word must be over GF(2) or real, not over {ring}")
    with suppress(TypeError, ValueError):
        if not rings and not _has_text_or_none(array):
            return _floats_of_objects(array)
        if rings and all(x == 0 or x == 1 for x in array.flat):
            ones = np.array([bool(x) for x in array.flat]).reshape(array.shape)
            return np.where(ones, -HARD_LLR, HARD_LLR)
    raise TypeError("a received word must be all real numbers, or all elements of GF(2)")


def llr_entries(array: np.ndarray) -> np.ndarray:
    """Return real numbers of the same shape. Elements of GF(2) are hard decisions."""
    if array.dtype == object:
        return _llr_of_objects(array)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"LLRs must be real numbers, not {array.dtype}")
    return array


def bit_entries(array: np.ndarray, what: str) -> Bits:
    """Return zeros and ones, which may be given as elements of GF(2), as bytes."""
    for ring in finite_rings(array):
        if ring.order() != 2:
            raise ValueError(f"{what} must be over GF(2), not over {ring}")
    if array.dtype == bool or (array.dtype == np.uint8 and array.max(initial=0) <= 1):
        return array.view(np.uint8)
    if array.dtype.kind not in "fiuO":
        raise TypeError(f"{what} must consist of bits, not of {array.dtype}")
    is_one = np.asarray(array == 1)
    is_bit = is_one | (array == 0)
    if not is_bit.all():
        (first_other,) = array[~is_bit][:1].tolist()
        raise ValueError(f"{what} must consist of the bits 0 and 1, not {first_other!r}; reduce it modulo 2")
    return is_one.view(np.uint8)


def likelihoods_of_elements(array: np.ndarray, field: FiniteField) -> np.ndarray:
    """Each symbol is taken to be wrong as often as a bit with ``HARD_LLR`` is."""
    rings = finite_rings(array)
    for ring in rings:
        if not field.has_coerce_map_from(ring):
            raise ValueError(f"the received word must be over {field}, not over {ring}")
    for entry in array.flat:
        is_element = hasattr(entry, "parent") and entry.parent() in rings
        if not is_element and entry not in (0, 1):
            name = field_name(field)
            raise TypeError(f"a received word must be all real numbers, or all elements of {name}")
    q = int(field.order())
    symbols = to_symbols(array.flat, field).reshape(array.shape)
    is_received = symbols[..., None] == np.arange(q)
    return np.where(is_received, 0, -HARD_LLR - np.log(q - 1))


def likelihood_entries(array: np.ndarray) -> np.ndarray:
    if array.dtype == object and array.ndim > 0 and array.size > 0 and not _has_text_or_none(array):
        try:
            return _floats_of_objects(_without_large_constants(array))
        except (TypeError, ValueError):
            raise TypeError("log-likelihoods must be real numbers") from None
    if array.size == 0:
        return array.astype(float)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"log-likelihoods must be real numbers, not {array.dtype}")
    return array
