"""What users pass to a decoder over GF(q), as an array of log-likelihoods or of the LLRs of bits."""

from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from sage_gaut._feedback import warn
from sage_gaut._sage import FiniteField
from sage_gaut.algebra.convert.symbols import to_symbols
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.decoders.precision import floats_of_objects, relative_to_likeliest, without_large_constants
from sage_gaut.decoders.received import HARD_LLR, as_array, as_llr, finite_rings, has_text_or_none

_CERTAIN = 2.0**100


class Received(NamedTuple):
    """One frame or a batch of them, for a decoder past GF(2)."""

    values: np.ndarray
    are_llr: bool  # whether they are the LLRs of the bits, and not the log-likelihoods of the symbols

    @property
    def is_one_frame(self) -> bool:
        if self.are_llr:
            return self.values.ndim == 1
        return self.values.ndim == 2


def _of_hard_decisions(array: np.ndarray, field: FiniteField, n: int) -> np.ndarray:
    """Each symbol is taken to be wrong as often as a bit with ``HARD_LLR`` is."""
    rings = finite_rings(array)
    for ring in rings:
        if not field.has_coerce_map_from(ring):
            raise ValueError(f"the received word must be over {field}, not over {ring}")
    if array.shape[-1:] != (n,) or array.ndim > 2:
        raise ValueError(f"the received words must have shape ({n},) or (frames, {n}), not {array.shape}")
    for entry in array.flat:
        is_element = hasattr(entry, "parent") and entry.parent() in rings
        if not is_element and entry not in (0, 1):
            name = field_name(field)
            raise TypeError(f"a received word must be all real numbers, or all elements of {name}")
    q = int(field.order())
    symbols = to_symbols(array.flat, field).reshape(array.shape)
    is_received = symbols[..., None] == np.arange(q)
    return np.where(is_received, 0, -HARD_LLR - np.log(q - 1))


def _real_numbers(array: np.ndarray) -> np.ndarray:
    if array.dtype == object and array.ndim > 0 and array.size > 0 and not has_text_or_none(array):
        try:
            return floats_of_objects(without_large_constants(array))
        except (TypeError, ValueError):
            raise TypeError("log-likelihoods must be real numbers") from None
    if array.size == 0:
        return array.astype(float)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"log-likelihoods must be real numbers, not {array.dtype}")
    return array


def _look_like_probabilities(frame: np.ndarray) -> bool:
    if not 0 <= frame.min() <= frame.max() <= 2:
        return False
    sums = frame.sum(axis=1, dtype=float)
    return bool(np.abs(sums - 1).max() < 1e-4)


def as_likelihoods(received: object, field: FiniteField, n: int) -> np.ndarray:
    """Return log-likelihoods of shape ``(n, q)`` or ``(frames, n, q)``. Elements are hard decisions."""
    array = as_array(received)
    q = int(field.order())
    if finite_rings(array):
        return _of_hard_decisions(array, field, n)
    array = _real_numbers(array)
    if array.shape in ((0,), (0, n, q)):
        return array.reshape(0, n, q)
    if array.shape[-2:] != (n, q) or array.ndim > 3:
        raise ValueError(
            f"the log-likelihoods must have shape ({n}, {q}) or (frames, {n}, {q}) for length {n} over "
            f"{field_name(field)}, not {array.shape}"
        )
    first_frame = array if array.ndim == 2 else array[0]
    if _look_like_probabilities(first_frame):
        warn("these log-likelihoods sum to 1 and look like probabilities; pass their logarithms")
    return relative_to_likeliest(array)


def as_received(received: object, field: FiniteField, n: int) -> Received:
    """Convert what ``decode_llr`` takes past GF(2): the LLRs of the bits, or hard decisions."""
    array = as_array(received)
    rings = finite_rings(array)
    has_bits = field.characteristic() == 2
    bits = n * int(field.degree())
    if has_bits and (array.shape[-1:] == (bits,) or array.shape == (0,)):
        if any(ring.order() != 2 for ring in rings):
            raise ValueError(f"the received word must have length {n}, not {bits}")
        return Received(as_llr(array, bits), are_llr=True)
    if rings:
        return Received(as_likelihoods(array, field, n), are_llr=False)
    expected = "no bits, and no LLRs"
    if has_bits:
        expected = f"{field.degree()} bits, so a frame has {bits} LLRs"
    raise ValueError(
        f"a symbol of {field_name(field)} has {expected}, and these numbers have shape {array.shape}; "
        "a hard decision is a vector over the field, "
        f"and decode_likelihoods takes log-likelihoods of shape ({n}, {field.order()})"
    )


def llr_of_pairs(log_p: np.ndarray) -> np.ndarray:
    """The LLRs of log-likelihoods over GF(2), as ``as_likelihoods`` returns them."""
    if (log_p == -np.inf).all(axis=-1).any():
        raise ValueError("every element of a symbol has the log-likelihood -inf")
    bounded = np.clip(log_p.astype(float), -_CERTAIN, _CERTAIN)
    return bounded[..., 0] - bounded[..., 1]


def pairs_of_llr(llr: np.ndarray) -> np.ndarray:
    """The logarithms of the probabilities of 0 and of 1."""
    return -np.logaddexp(0, np.stack([-llr, llr], axis=-1))


def llr_of_bits(log_p: np.ndarray) -> np.ndarray:
    """The LLR of each bit of each symbol, the lowest first, for q = 2^m."""
    *frames, n, q = log_p.shape
    degree = q.bit_length() - 1
    llr = []
    for bit in range(degree):
        is_one = (np.arange(q) >> bit) % 2 == 1
        log_p_zero = logsumexp(log_p[..., ~is_one], axis=-1)
        log_p_one = logsumexp(log_p[..., is_one], axis=-1)
        llr.append(log_p_zero - log_p_one)
    return np.stack(llr, axis=-1).reshape(*frames, n * degree)
