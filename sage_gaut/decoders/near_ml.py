"""
Decoding near maximum likelihood.

The search is in cython_ext/osd/, and docs/maximum-likelihood.md explains it. This module reduces the checks
to echelon form once, since the search of every frame starts from that form.
"""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from sage_gaut._code import as_binary_code
from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import echelon, pack, unpack
from sage_gaut._kernels.plans.osd import NearMLPlan
from sage_gaut.algebra.convert.arrays import check_dense_length, sparse_support
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.types import CodeLike


class NearMLDecoder(KernelDecoder):
    r"""
    A fast stand-in for maximum likelihood on short codes, with nothing to tune.

    It searches like ordered statistics decoding, as deep as each frame needs and within a fixed bound on
    work. It always returns a code word, and the scale of the LLRs does not matter. A simulated point's
    ``ml_lower_bound`` shows how near to ML it came; beyond a length of about 200 that may be far. On a
    longer sparse code, put BP before it, as in ``named_decoder(C, "BP-10+NearML")``.

    INPUT:

    - ``code`` -- a binary code
    - ``label`` -- the name in tables and plots

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = NearMLDecoder(GAutCode(codes.HammingCode(GF(2), 3))); D
        NearML decoder for [7, 4] GAut code over GF(2)
        sage: D.decode_llr([-2, -3, 1, 4, 2, 5, 3]).words
        array([1, 1, 1, 0, 0, 0, 0], dtype=uint8)
    """

    _decoder_type: ClassVar[set[str]] = {"soft-decision", "always-succeed", "might-error"}
    _has_posterior = False

    def __init__(self, code: CodeLike, *, label: str | None = None) -> None:
        code = as_binary_code(code, "near-ML decoding")
        n = int(code.length())
        check_dense_length(n, code.base_ring())
        checks = pack(sparse_support(code.parity_check_matrix()))
        with stopwatch("reducing the checks", delay=5) as tick:
            reduced, _ = echelon(checks, np.arange(n), tick)
        columns = pack(unpack(reduced, n).T)
        super().__init__(code, NearMLPlan(columns, rank=len(reduced)), {}, label)

    def _default_label(self) -> str:
        return "NearML"
