r"""
Decoders from outside: a user's function, an object with ``decode_llr``, or one of Sage's

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = GAutCode(codes.HammingCode(GF(2), 3))
    sage: hard = CustomDecoder(C, lambda llr: llr < 0, label="hard")
    sage: [p.decoder for p in simulate([hard, C.decoder("Syndrome")], ebn0_db=4)]
    ['hard', 'Syndrome']
"""

from __future__ import annotations

import re
from typing import Any, TypeGuard
from zlib import crc32

import numpy as np

from sage_gaut._arguments import flag
from sage_gaut._code import as_code
from sage_gaut._kernels.plans.function import DecoderFunction, FunctionPlan
from sage_gaut._sage import Decoder, DecodingError, sage
from sage_gaut.algebra.convert.symbols import from_symbols, kernel_field, sparse_symbols, to_symbols
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.types import CodeLike


def function_name(function: object) -> str:
    """The label of a user's function that was given none."""
    named = getattr(function, "func", function)  # a partial has no name of its own
    name = getattr(named, "__name__", type(named).__name__)
    return name.replace("<lambda>", "custom")


class CustomDecoder(KernelDecoder):
    r"""
    Your own decoder, for :func:`simulate`, for :class:`GAEDDecoder` and as a path of any ensemble.

    INPUT:

    - ``code`` -- a code over a field of up to 256 elements
    - ``function`` -- takes ``float32`` LLRs of shape ``(frames, n)``, and returns bits of that shape or a
      :class:`DecodingResult`. A word that is no code word, or for which ``converged`` is false, counts as a
      detected failure. Past `GF(2)` it takes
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

    _has_posterior = False
    _plan: FunctionPlan

    def __init__(
        self,
        code: CodeLike,
        function: DecoderFunction,
        *,
        label: str | None = None,
        version: int | float | str | None = None,
        parallel: bool = False,
    ) -> None:
        code = as_code(code)
        field = kernel_field(code.base_ring())
        if not callable(function):
            raise TypeError(
                f"function must take a batch of LLRs, and a {type(function).__name__} is no function"
            )
        name = label or function_name(function)
        if version is not None:
            version = str(version)
        parallel = flag(parallel, "parallel")
        checks = sparse_symbols(code.decoding_matrix())
        plan = FunctionPlan(checks, function, name, version, parallel, field)
        super().__init__(code, plan, {"function": function, "version": version, "parallel": parallel}, label)

    def _default_label(self) -> str:
        return self._plan.name


class _HardDecisions:
    """One of Sage's decoders as a function on batches. Where it fails, the received word stands."""

    def __init__(self, decoder: Decoder) -> None:
        self.decoder = decoder

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _HardDecisions):
            return False
        return bool(self.decoder is other.decoder or self.decoder == other.decoder)

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        if frames.ndim == 2:
            decided = frames < 0
        else:
            decided = frames.argmax(axis=2)
        # Sage's decoders are slow, so each distinct word is decoded once.
        distinct, place_of_frame = np.unique(decided.astype(np.uint8), axis=0, return_inverse=True)
        decoded = np.array([self._decode(word) for word in distinct])
        return decoded[place_of_frame.ravel()]

    def _decode(self, received: np.ndarray) -> np.ndarray:
        field = self.decoder.code().base_ring()
        try:
            with sage.all.seed(crc32(received.tobytes())):  # so that a random decoder repeats its counts
                found = self.decoder.decode_to_code(from_symbols(received, field))
        except DecodingError:
            return received
        if not isinstance(found, list):  # a list decoder gives several words, and the nearest counts
            found = [found]
        words = [to_symbols(word, field) for word in found]
        return min(words, key=lambda word: (word != received).sum(), default=received)


def _is_decoder_object(value: object) -> bool:
    return hasattr(value, "code") and (hasattr(value, "decode_llr") or hasattr(value, "decode_likelihoods"))


def _wrap_object(decoder: Any) -> CustomDecoder:
    class_name = type(decoder).__name__
    code = as_code(decoder.code())
    field = code.base_ring()
    method = "decode_llr" if field.order() == 2 else "decode_likelihoods"
    if not hasattr(decoder, method):
        raise TypeError(f"a decoder over {field_name(field)} needs {method}, which {class_name} lacks")
    label = class_name
    if hasattr(decoder, "label"):
        label = decoder.label()
    version = getattr(decoder, "version", None)
    return CustomDecoder(code, getattr(decoder, method), label=label, version=version)


def _wrap_sage_decoder(decoder: Decoder) -> CustomDecoder:
    class_name = type(decoder).__name__
    label = re.sub("^LinearCode|Decoder$", "", class_name) or class_name
    # Its description names its settings. Without addresses and the code, that serves as its version.
    description = re.sub(r" at 0x\w+", "", repr(decoder))
    settings = description.replace(repr(decoder.code()), "")
    return CustomDecoder(decoder.code(), _HardDecisions(decoder), label=label, version=settings)


def is_plain_function(value: object) -> TypeGuard[DecoderFunction]:
    """Classes, codes and decoders can be called too, and are none."""
    is_code = hasattr(value, "length")
    return callable(value) and not (isinstance(value, type | Decoder) or is_code or _is_decoder_object(value))


def as_decoder(decoder: object) -> KernelDecoder:
    """Return any decoder as one that has ``code()``, ``label()``, ``decode_llr()`` and ``plan()``."""
    if isinstance(decoder, KernelDecoder):
        return decoder
    if isinstance(decoder, type):
        name = decoder.__name__
        raise TypeError(f"expected a decoder, not the class {name}; build one for your code, as in {name}(C)")
    if _is_decoder_object(decoder):
        return _wrap_object(decoder)
    if isinstance(decoder, Decoder):
        return _wrap_sage_decoder(decoder)
    name = type(decoder).__name__.removesuffix("_with_category")  # which Sage appends
    message = f"expected one of sage_gaut's decoders, such as BPDecoder(C), or one of Sage's, not {name}"
    if is_plain_function(decoder):
        message += "; CustomDecoder(C, function) makes one of a function"
    raise TypeError(message)
