"""Messages of few bits, as a precision of min-sum."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_gaut._arguments import check_version, integer, real

_PICKLE_VERSION = 1


def _unpickle(version: int, bits: int, step: float, total_bits: int) -> "FixedPoint":
    check_version(version, _PICKLE_VERSION, "the pickled fixed point")
    return FixedPoint(bits, step=step, total_bits=total_bits)


class FixedPoint:
    r"""
    A ``precision`` of min-sum in which all numbers are whole steps, as in hardware.

    INPUT:

    - ``bits`` -- from 2 to 12: the width `b` of the messages, which are at most `M = 2^{b-1} - 1` steps
    - ``step`` -- the log-likelihood ratio (LLR) of one step. By default the messages reach nearly 8, and
      from 6 bits on nearly 16.
    - ``total_bits`` -- (default: `b + 2`) from `b` to 16: the width `t` of a variable's total, which is at
      most `N = 2^{t-1} - 1` steps

    A channel value is the LLR divided by the step, rounded with ties to even, and limited to `\pm M`. A
    check's input is the total less its last message, limited to `\pm N`. Its size counts up to `M`, and 0 is
    positive. A message has the size `\lfloor \mathrm{scale} \cdot \mathrm{least} + 1/2 \rfloor`, less the
    offset rounded to whole steps, and at least 0. A layered total is the input plus the message, and a
    flooding total is the exact sum of the channel value and all messages. Both are limited to `\pm N`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: FixedPoint(5)
        FixedPoint(5, step=0.5, total_bits=7)
        sage: D = BPDecoder(GAutCode([[1, 1, 1]]), precision=FixedPoint(3, step=2)); D.label()
        'BP-30 (3 bits)'
        sage: D.decode_llr([5, -2, 100], posterior=True).posterior
        array([2., 2., 4.], dtype=float32)
    """

    __slots__ = ("_parts",)

    def __init__(self, bits: int, *, step: float | None = None, total_bits: int | None = None) -> None:
        bits = integer(bits, "bits", 2, 12)
        if step is None:
            step = 2.0 ** (4 - bits) if bits <= 5 else 2.0 ** (5 - bits)
        if total_bits is None:
            total_bits = bits + 2
        self._parts = (bits, real(step, "step", 1e-20, 1e20), integer(total_bits, "total_bits", bits, 16))

    @property
    def bits(self) -> int:
        """The width of a message."""
        return self._parts[0]

    @property
    def step(self) -> float:
        """The LLR of one step."""
        return self._parts[1]

    @property
    def total_bits(self) -> int:
        """The width of a variable's total."""
        return self._parts[2]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FixedPoint) and self._parts == other._parts

    def __hash__(self) -> int:
        return hash(self._parts)

    def __repr__(self) -> str:
        return f"FixedPoint({self.bits}, step={self.step!r}, total_bits={self.total_bits})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (_PICKLE_VERSION, *self._parts)

    def _label(self) -> str:
        """The width, and whatever differs from its defaults."""
        usual = FixedPoint(self.bits)
        notes = [f"{self.bits} bits"]
        if self.step != usual.step:
            notes.append(f"step {self.step:g}")
        if self.total_bits != usual.total_bits:
            notes.append(f"totals of {self.total_bits} bits")
        return ", ".join(notes)

    def _record(self) -> dict[str, Any]:
        """The keywords that make it again."""
        return {"bits": self.bits, "step": self.step, "total_bits": self.total_bits}

    def _whole_steps(self, offset: float) -> int:
        return round(min(offset / self.step, 2 ** (self.bits - 1)))

    def _message_sizes(self, scale: float, offset: float) -> NDArray[np.int16]:
        """The size of a check's message, for each least input."""
        least = np.arange(2 ** (self.bits - 1))
        sizes = np.floor(scale * least + 0.5) - self._whole_steps(offset)
        return np.maximum(sizes, 0).astype(np.int16)
