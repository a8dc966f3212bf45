"""What users pass to a decoder over GF(q), as an array of log-likelihoods or of the LLRs of bits."""

from typing import Any

import numpy as np
from scipy.special import logsumexp

from sage_gaut._feedback import warn
from sage_gaut.algebra.fields import field_name
from sage_gaut.algebra.symbols import to_symbols
from sage_gaut.decoders.received import HARD_LLR, as_array, as_llr, finite_rings

_CERTAIN = 2.0**100


def _of_hard_decisions(array: np.ndarray, field: Any, n: int) -> np.ndarray:
    """Each symbol is taken to be wrong as often as a bit with ``HARD_LLR`` is."""
    rings = finite_rings(array)
    if other := next((ring for ring in rings if not field.has_coerce_map_from(ring)), None):
        raise ValueError(f"the received word must be over {field}, not over {other}")
    if array.shape[-1:] != (n,) or array.ndim > 2:
        raise ValueError(f"the received words must have shape ({n},) or (frames, {n}), not {array.shape}")
    if not all((hasattr(x, "parent") and x.parent() in rings) or x in (0, 1) for x in array.flat):
        raise TypeError(f"a received word must be all real numbers, or all elements of {field_name(field)}")
    q, symbols = int(field.order()), to_symbols(array.flat, field).reshape(array.shape)
    return np.where(symbols[..., None] == np.arange(q), 0, -HARD_LLR - np.log(q - 1))


def as_likelihoods(received: Any, field: Any, n: int) -> np.ndarray:
    """Return log-likelihoods of shape ``(n, q)`` or ``(frames, n, q)``. Elements are hard decisions."""
    array, q = as_array(received), int(field.order())
    if finite_rings(array):
        return _of_hard_decisions(array, field, n)
    if array.dtype == object and not any(isinstance(x, str | bytes | None) for x in array.flat):
        try:
            array = array.astype(float)
        except (TypeError, ValueError):
            raise TypeError("log-likelihoods must be real numbers") from None
    if array.dtype.kind not in "fiub":
        raise TypeError(f"log-likelihoods must be real numbers, not {array.dtype}")
    if array.shape == (0,):
        return array.reshape(0, n, q)
    if array.shape[-2:] != (n, q) or array.ndim > 3:
        raise ValueError(
            f"the log-likelihoods must have shape ({n}, {q}) or (frames, {n}, {q}) for length {n} over "
            f"{field_name(field)}, not {array.shape}"
        )
    first = array.reshape(-1, q)[:n] if array.flags.c_contiguous else array[(0,) * (array.ndim - 2)]
    if first.size and first.min() >= 0 and np.abs(first.sum(axis=1, dtype=float) - 1).max() < 1e-4:
        warn("these log-likelihoods sum to 1 and look like probabilities; pass their logarithms")
    return array


def as_received(received: Any, field: Any, n: int) -> tuple[np.ndarray, bool]:
    """What ``decode_llr`` takes, and whether it is the LLRs of bits."""
    array, q = as_array(received), int(field.order())
    bits = n * int(field.degree()) if field.characteristic() == 2 else None
    if array.shape[-1:] != (bits,) and finite_rings(array):
        return as_likelihoods(array, field, n), False
    if bits is None or (array.shape[-1:] != (bits,) and array.shape != (0,)):
        over = f"a symbol of {field_name(field)} has"
        raise ValueError(
            (
                f"{over} {bits // n} bits, so a frame has {bits} LLRs"
                if bits
                else f"{over} no bits, and no LLRs"
            )
            + f", and these numbers have shape {array.shape}; a hard decision is a vector over the field, "
            f"and decode_likelihoods takes log-likelihoods of shape ({n}, {q})"
        )
    if any(ring.order() != 2 for ring in finite_rings(array)):
        raise ValueError(f"the received word must have length {n}, not {bits}")
    return as_llr(array, bits), True


def llr_of_pairs(log_p: np.ndarray) -> np.ndarray:
    """The LLRs of log-likelihoods over GF(2)."""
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
    ones = [np.arange(q) >> bit & 1 == 1 for bit in range(q.bit_length() - 1)]
    llr = [logsumexp(log_p[..., ~one], axis=-1) - logsumexp(log_p[..., one], axis=-1) for one in ones]
    return np.stack(llr, axis=-1).reshape(*frames, n * len(ones))
