"""
The compiled kernels, on plain buffers. Nothing here imports Sage.

``native`` is the widest build that the processor runs: AVX-512, AVX2 or portable. All give the same results,
and ``SAGE_GAUT_SIMD=portable`` in the environment selects another.
"""

import os
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from sage_gaut._arguments import choice
from sage_gaut._installation import install_command

if find_spec(f"{__name__}.processor") is None:
    raise ImportError(f"sage_gaut is not compiled: in its source folder, run `make` or `{install_command()}`")

from sage_gaut._kernels import processor

AVAILABLE = [name for name in processor.builds() if find_spec(f"{__name__}.{name}")]
if not AVAILABLE:
    raise ImportError("sage_gaut was compiled for another processor: in its source folder, run `make`")
SIMD = choice(os.environ.get("SAGE_GAUT_SIMD") or AVAILABLE[-1], "SAGE_GAUT_SIMD", AVAILABLE)

if TYPE_CHECKING:
    from sage_gaut._kernels import portable as native
else:
    native = import_module(f"{__name__}.{SIMD}")

narrowest = import_module(f"{__name__}.{AVAILABLE[0]}")

__all__ = ["AVAILABLE", "SIMD", "narrowest", "native"]
