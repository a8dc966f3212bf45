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
from sage_gaut._code import as_code
from sage_gaut._kernels.plans.function import FunctionPlan
from sage_gaut._sage import Decoder, DecodingError, sage
from sage_gaut.algebra.fields import field_name
from sage_gaut.algebra.symbols import from_symbols, kernel_field, sparse_symbols, to_symbols
from sage_gaut.decoders.base import KernelDecoder


class CustomDecoder(KernelDecoder):
    r"""
    Your own decoder, for :func:`simulate`, for :class:`GAEDDecoder` and as a path of any ensemble.

    INPUT:

    - ``code`` -- a code over a field of up to 256 elements
    - ``function`` -- takes ``float32`` LLRs of shape ``(frames, n)``, and returns bits of that shape or a
      :class:`DecodingResult`. A word that is no code word counts as a detected failure. Past `GF(2)` it takes
      log-likelihoods of shape ``(frames, n, q)``, and returns `n` integer representations a frame.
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
        code = as_code(code)
        field = kernel_field(code.base_ring())
        if not callable(function):
            raise TypeError(
                f"function must take a batch of LLRs, and a {type(function).__name__} is no function"
            )
        named = getattr(function, "func", function)  # a partial has no name of its own
        name = label or getattr(named, "__name__", type(named).__name__).replace("<lambda>", "custom")
        version, parallel = None if version is None else str(version), flag(parallel, "parallel")
        plan = FunctionPlan(sparse_symbols(code.decoding_matrix()), function, name, version, parallel, field)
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
        decided = llr < 0 if llr.ndim == 2 else llr.argmax(axis=2)
        hard, place = np.unique(decided.astype(np.uint8), axis=0, return_inverse=True)
        return np.array([self._decode(word) for word in hard])[place.ravel()]

    def _decode(self, received: np.ndarray) -> Any:
        field = self.decoder.code().base_ring()
        try:
            with sage.all.seed(crc32(received.tobytes())):  # so that a random decoder repeats its counts
                word = self.decoder.decode_to_code(from_symbols(received, field))
        except DecodingError:
            return received
        offered = word if isinstance(word, list) else [word]  # a list decoder gives several
        words = [to_symbols(w, field) for w in offered]
        return min(words, key=lambda w: (w != received).sum(), default=received)


def as_decoder(decoder: Any) -> KernelDecoder:
    """Return any decoder as one that has ``code()``, ``label()``, ``decode_llr()`` and ``plan()``."""
    if isinstance(decoder, KernelDecoder):
        return decoder
    if isinstance(decoder, type):
        name = decoder.__name__
        raise TypeError(f"expected a decoder, not the class {name}; build one for your code, as in {name}(C)")
    kind = type(decoder).__name__
    if hasattr(decoder, "code") and (
        hasattr(decoder, "decode_llr") or hasattr(decoder, "decode_likelihoods")
    ):
        code = as_code(decoder.code())
        method = "decode_llr" if code.base_ring().order() == 2 else "decode_likelihoods"
        if not hasattr(decoder, method):
            raise TypeError(
                f"a decoder over {field_name(code.base_ring())} needs {method}, which {kind} lacks"
            )
        label = decoder.label() if hasattr(decoder, "label") else kind
        return CustomDecoder(
            code, getattr(decoder, method), label=label, version=getattr(decoder, "version", None)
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
