"""Decoders from outside."""

from typing import Any

from sage_gaut.decoders.base import KernelDecoder


def as_decoder(decoder: Any) -> KernelDecoder:
    """Return a decoder as one that has ``code()``, ``label()`` and ``plan()``."""
    if not isinstance(decoder, KernelDecoder):
        raise TypeError(
            f"expected one of sage_gaut's decoders, such as BPDecoder(C), not {type(decoder).__name__}"
        )
    return decoder
