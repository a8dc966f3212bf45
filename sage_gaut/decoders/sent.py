"""
What a decoder is given, as whole frames: a user may also give only what was received of the positions sent.
"""

import numpy as np

from sage_gaut._code import GAutCode
from sage_gaut._kernels.plans.positions import SentPositions
from sage_gaut.decoders.likelihoods import Received, as_likelihoods, as_received
from sage_gaut.decoders.precision import in_range
from sage_gaut.decoders.received import as_array, as_llr, finite_rings


class FrameReader:
    """Tells the two kinds of frame apart by their lengths. If those are equal, a frame is a whole word."""

    def __init__(self, code: GAutCode) -> None:
        self._ring = code.base_ring()
        self._n = int(code.length())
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

    def _whole(self, array: np.ndarray, per_symbol: int, is_batch: bool) -> np.ndarray:
        """Return frames of shape (n, per_symbol) for those of the positions sent."""
        assert self._sent is not None
        if array.dtype.kind != "f":
            array = array.astype(float)
        whole = self._sent.combine(array.reshape(-1, len(self._sent), per_symbol))
        if is_batch:
            return whole
        return whole[0]

    def _whole_llr(self, llr: np.ndarray, degree: int) -> np.ndarray:
        whole = self._whole(llr, degree, is_batch=llr.ndim == 2)
        return in_range(whole.reshape(*llr.shape[:-1], self._n * degree))

    def llr(self, received: object) -> np.ndarray:
        """Return what ``as_llr`` does, for a binary code."""
        if self._sent is None:
            return as_llr(received, self._n)
        array = as_array(received)
        if array.shape[-1:] == (len(self._sent),):
            return self._whole_llr(as_llr(array, len(self._sent)), 1)
        if array.ndim in (1, 2) and array.shape[-1] not in (0, self._n):
            raise ValueError(
                f"the LLRs must have shape ({self._n},) or (frames, {self._n}) for length {self._n}, or "
                f"{len(self._sent)} a frame for only the bits sent, not {array.shape}"
            )
        return as_llr(array, self._n)

    def likelihoods(self, received: object) -> np.ndarray:
        """Return what ``as_likelihoods`` does."""
        array = as_array(received)
        symbol_axis = -2
        if finite_rings(array):  # hard decisions have no axis for the elements
            symbol_axis = -1
        has_that_axis = array.ndim >= -symbol_axis
        if self._sent is None or not has_that_axis or array.shape[symbol_axis] != len(self._sent):
            return as_likelihoods(array, self._ring, self._n)
        log_p = as_likelihoods(array, self._ring, len(self._sent))
        return self._whole(log_p, log_p.shape[-1], is_batch=log_p.ndim == 3)

    def nonbinary(self, received: object) -> Received:
        """Return what ``as_received`` does, for a code over a larger field."""
        array = as_array(received)
        if self._sent is None or array.ndim == 0:
            return as_received(array, self._ring, self._n)
        degree = int(self._ring.degree())
        rings = finite_rings(array)
        length = array.shape[-1]
        are_elements = any(ring.order() > 2 for ring in rings)
        if are_elements and length == len(self._sent):
            return Received(self.likelihoods(array), are_llr=False)
        if not are_elements and self._ring.characteristic() == 2 and length == len(self._sent) * degree:
            return Received(self._whole_llr(as_llr(array, length), degree), are_llr=True)
        return as_received(array, self._ring, self._n)
