"""The steps from what a user passes to whole frames, in the order that the package's docstring lists."""

from typing import NamedTuple

import numpy as np

from sage_gaut._code import GAutCode
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.positions import SentPositions
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.decoders.frames.entries import (
    as_array,
    bit_entries,
    finite_rings,
    likelihood_entries,
    likelihoods_of_elements,
    llr_entries,
)
from sage_gaut.decoders.frames.mistakes import warn_of_bits, warn_of_probabilities
from sage_gaut.decoders.frames.posteriors import likelihoods_of_bits
from sage_gaut.decoders.frames.scale import (
    LARGEST_ORDINARY,
    SMALLEST_ORDINARY,
    in_range,
    relative_to_likeliest,
)


class Received(NamedTuple):
    """One frame or a batch of them, for a decoder past GF(2)."""

    values: np.ndarray
    are_llr: bool  # whether they are the LLRs of the bits, and not the log-likelihoods of the symbols

    @property
    def is_one_frame(self) -> bool:
        if self.are_llr:
            return self.values.ndim == 1
        return self.values.ndim == 2


def read_syndromes(syndromes: object, rows: int) -> Bits:
    """Return bits of shape ``(rows,)`` or ``(frames, rows)``."""
    bits = bit_entries(as_array(syndromes), "a syndrome")
    if bits.shape == (0,) and rows > 0:
        return bits.reshape(0, rows)
    if bits.shape != (rows,) and bits.shape[1:] != (rows,):
        raise ValueError(
            f"the syndromes must have shape ({rows},) or (frames, {rows}), with a bit for each row of the "
            f"decoding matrix, not {bits.shape}"
        )
    return bits


class FrameReader:
    """
    Reads one frame or a batch of them for one code.

    A frame has all positions, or only those that were sent. If their numbers are equal, it has all.
    """

    def __init__(self, code: GAutCode) -> None:
        self._ring = code.base_ring()
        self._n = int(code.length())
        self._q = int(self._ring.order())
        self._degree = int(self._ring.degree())
        self._sent: SentPositions | None = None
        mask = np.ones(self._n, np.uint8)
        mask[code.punctured_positions()] = 0
        if mask.any() and len(code.punctured_positions()) != len(code.repeated_positions()):
            self._sent = SentPositions(mask, code.repeated_positions())

    def lengths(self) -> tuple[int, ...]:
        """The numbers of symbols that a frame may have."""
        if self._sent is None:
            return (self._n,)
        return self._n, len(self._sent)

    def llr(self, received: object, *, is_prior: bool = False) -> np.ndarray:
        """Return the LLRs of the bits, of shape ``(n m,)`` or ``(frames, n m)`` over GF(2^m)."""
        bits = self._n * self._degree
        # This is the fast way for one frame of floats. Its last entry shows that it needs no step.
        if type(received) is np.ndarray and received.shape == (bits,) and received.dtype.kind == "f":
            last = received.item(-1)
            if last != 1.0 and SMALLEST_ORDINARY <= abs(last) <= LARGEST_ORDINARY:
                return received
        llr = llr_entries(as_array(received))
        if llr.shape == (0,):
            llr = llr.reshape(0, bits)
        self._check_shape_of_llr(llr.shape)
        if not is_prior:  # a prior may well be all 1
            warn_of_bits(llr)
        llr = in_range(llr)
        if llr.shape[-1] == bits:
            return llr
        whole = self._whole(llr, self._degree).reshape(*llr.shape[:-1], bits)
        return in_range(whole)  # a sum of repeated LLRs may have left the range

    def likelihoods(self, received: object) -> np.ndarray:
        """Return log-likelihoods of shape ``(n, q)`` or ``(frames, n, q)``. Elements are hard decisions."""
        array = as_array(received)
        if finite_rings(array):
            log_p = likelihoods_of_elements(array, self._ring)
            self._check_shape_of_words(array.shape)
        else:
            log_p = likelihood_entries(array)
            if log_p.shape != (0,):
                self._check_shape_of_likelihoods(log_p.shape)
            if log_p.size == 0:
                return log_p.reshape(0, self._n, self._q)
            warn_of_probabilities(log_p)
            log_p = relative_to_likeliest(log_p)
        if log_p.shape[-2] == self._n:
            return log_p
        return self._whole(log_p, self._q).reshape(*log_p.shape[:-2], self._n, self._q)

    def nonbinary(self, received: object) -> Received:
        """Read what ``decode_llr`` takes past GF(2): the LLRs of the bits, or hard decisions."""
        array = as_array(received)
        rings = finite_rings(array)
        has_bits = self._ring.characteristic() == 2
        bits = self._n * self._degree
        are_symbols = any(ring.order() != 2 for ring in rings)
        if has_bits and not are_symbols and (self._has_length_of_llr(array.shape) or array.shape == (0,)):
            return Received(self.llr(array), are_llr=True)
        if has_bits and array.shape[-1:] == (bits,) and bits not in self.lengths():
            raise ValueError(f"the received word must have length {self._n}, not {bits}")
        if rings:
            return Received(self.likelihoods(array), are_llr=False)
        expected = "no bits, and no LLRs"
        if has_bits:
            expected = f"{self._degree} bits, so a frame has {bits} LLRs"
        raise ValueError(
            f"a symbol of {field_name(self._ring)} has {expected}, "
            f"and these numbers have shape {array.shape}; a hard decision is a vector over the field, "
            f"and decode_likelihoods takes log-likelihoods of shape ({self._n}, {self._q})"
        )

    def has_shape_of_likelihoods(self, array: np.ndarray) -> bool:
        return array.ndim > 1 and array.shape[-1] == self._q and array.shape[-2] in self.lengths()

    def any_as_likelihoods(self, received: object) -> np.ndarray:
        """Read log-likelihoods, or what ``nonbinary`` does, which their shape tells apart."""
        array = as_array(received)
        if self.has_shape_of_likelihoods(array):
            return self.likelihoods(array)
        values, are_llr = self.nonbinary(array)
        if are_llr:
            return likelihoods_of_bits(values, self._degree)
        return values

    def _has_length_of_llr(self, shape: tuple[int, ...]) -> bool:
        return any(shape[-1:] == (length * self._degree,) for length in self.lengths())

    def _check_shape_of_llr(self, shape: tuple[int, ...]) -> None:
        if len(shape) <= 2 and self._has_length_of_llr(shape):
            return
        n = self._n * self._degree
        wanted = f"shape ({n},) or (frames, {n}) for length {n}"
        if self._sent is not None:
            wanted += f", or {len(self._sent) * self._degree} a frame for only the bits sent"
        raise ValueError(f"the LLRs must have {wanted}, not {shape}")

    def _check_shape_of_words(self, shape: tuple[int, ...]) -> None:
        if len(shape) not in (1, 2) or shape[-1] not in self.lengths():
            n = self._n
            raise ValueError(f"the received words must have shape ({n},) or (frames, {n}), not {shape}")

    def _check_shape_of_likelihoods(self, shape: tuple[int, ...]) -> None:
        n = self._n
        q = self._q
        if len(shape) not in (2, 3) or shape[-2] not in self.lengths() or shape[-1] != q:
            raise ValueError(
                f"the log-likelihoods must have shape ({n}, {q}) or (frames, {n}, {q}) for length {n} over "
                f"{field_name(self._ring)}, not {shape}"
            )

    def _whole(self, values: np.ndarray, per_symbol: int) -> np.ndarray:
        """Return frames of shape ``(n, per_symbol)`` for those of the positions sent."""
        assert self._sent is not None
        if values.dtype.kind != "f":
            values = values.astype(float)
        return self._sent.combine(values.reshape(-1, len(self._sent), per_symbol))
