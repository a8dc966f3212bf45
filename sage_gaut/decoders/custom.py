r"""
Decoders from outside: a user's function, an object with ``decode_llr``, or one of Sage's

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = GAutCode(codes.HammingCode(GF(2), 3))
    sage: hard = CustomDecoder(C, lambda llr: llr < 0, label="hard")
    sage: [p.decoder for p in simulate([hard, C.decoder("Syndrome")], ebn0_db=4)]
    ['hard', 'Syndrome']
"""

import re
from collections.abc import Callable
from typing import Any
from zlib import crc32

import numpy as np

from sage_gaut._arguments import flag
from sage_gaut._code import as_binary_code
from sage_gaut._kernels.plans.function import FunctionPlan
from sage_gaut._sage import GF, Decoder, DecodingError, sage, vector
from sage_gaut.algebra.conversion import sparse_support
from sage_gaut.decoders.base import KernelDecoder


class CustomDecoder(KernelDecoder):
    r"""
    Your own decoder, for :func:`simulate`, for :class:`GAEDDecoder` and as a path of any ensemble.

    INPUT:

    - ``code`` -- a binary code
    - ``function`` -- takes ``float32`` LLRs of shape ``(frames, n)``, and returns bits of that shape or a
      :class:`DecodingResult`. A word that is no code word counts as a detected failure.
    - ``label`` -- (default: the function's name) the name in tables and plots
    - ``version`` -- a number or a text. A checkpoint knows the decoder by its label and version, and cannot
      see the function, so change the version when you change what it does.
    - ``parallel`` -- whether several threads may call the function at once. It must then keep no state, and
      not call Sage, which is not made for threads.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: def majority(llr):
        ....:     return (llr.sum(axis=1) < 0)[:, None].repeat(3, axis=1)
        sage: D = CustomDecoder(GAutCode([[1, 1, 0], [0, 1, 1]]), majority); D
        majority decoder for [3, 1] GAut code over GF(2)
        sage: D.decode_to_code(vector([2, -3, -0.5]))
        (1, 1, 1)
    """

    _plan: FunctionPlan

    def __init__(
        self,
        code: Any,
        function: Callable[[np.ndarray], Any],
        *,
        label: str | None = None,
        version: Any = None,
        parallel: bool = False,
    ) -> None:
        code = as_binary_code(code, "CustomDecoder")
        if not callable(function):
            raise TypeError(
                f"function must take a batch of LLRs, and a {type(function).__name__} is no function"
            )
        named = getattr(function, "func", function)  # a partial has no name of its own
        name = label or getattr(named, "__name__", type(named).__name__).replace("<lambda>", "custom")
        version, parallel = None if version is None else str(version), flag(parallel, "parallel")
        plan = FunctionPlan(sparse_support(code.decoding_matrix()), function, name, version, parallel)
        super().__init__(code, plan, {"function": function, "version": version, "parallel": parallel}, label)

    def _default_label(self) -> str:
        return self._plan.name


class _HardDecisions:
    """One of Sage's decoders as a function on batches. Where it fails, the received word stands."""

    def __init__(self, decoder: Any) -> None:
        self.decoder = decoder

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _HardDecisions) and bool(
            self.decoder is other.decoder or self.decoder == other.decoder
        )

    def __call__(self, llr: np.ndarray) -> np.ndarray:
        hard, place = np.unique((llr < 0).astype(np.uint8), axis=0, return_inverse=True)
        return np.array([self._decode(word) for word in hard])[place.ravel()]

    def _decode(self, received: np.ndarray) -> Any:
        try:
            with sage.all.seed(crc32(received.tobytes())):  # so that a random decoder repeats its counts
                word = self.decoder.decode_to_code(vector(GF(2), received.tolist()))
        except DecodingError:
            return received
        if isinstance(word, list):  # a list decoder
            word = min(word, key=lambda w: (np.array(w, int) != received).sum(), default=received)
        return [int(x) for x in word]


def as_decoder(decoder: Any) -> KernelDecoder:
    """Return any decoder as one that has ``code()``, ``label()``, ``decode_llr()`` and ``plan()``."""
    if isinstance(decoder, KernelDecoder):
        return decoder
    kind = type(decoder).__name__
    if hasattr(decoder, "decode_llr") and hasattr(decoder, "code"):
        label = decoder.label() if hasattr(decoder, "label") else kind
        return CustomDecoder(
            decoder.code(), decoder.decode_llr, label=label, version=getattr(decoder, "version", None)
        )
    if isinstance(decoder, Decoder):
        label = re.sub("^LinearCode|Decoder$", "", kind) or kind
        settings = re.sub(r" at 0x\w+", "", repr(decoder)).replace(repr(decoder.code()), "")
        return CustomDecoder(decoder.code(), _HardDecisions(decoder), label=label, version=settings)
    hint = (
        "; CustomDecoder(C, function) makes one of a function"
        if callable(decoder) and not hasattr(decoder, "length")
        else ""
    )
    raise TypeError(
        f"expected one of sage_gaut's decoders, such as BPDecoder(C), or one of Sage's, not {kind}{hint}"
    )
