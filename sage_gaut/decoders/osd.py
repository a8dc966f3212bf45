"""Ordered statistics decoding."""

from math import comb
from typing import Any, ClassVar

from sage_gaut._arguments import flag, integer
from sage_gaut._code import as_binary_code
from sage_gaut._feedback import warn_if_days
from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.osd import OSDPlan
from sage_gaut.algebra.conversion import check_dense_length, sparse_support
from sage_gaut.decoders.base import KernelDecoder

_PATTERNS_PER_SECOND = 2e8


class OSDDecoder(KernelDecoder):
    r"""
    Ordered statistics decoding, which stands in for maximum likelihood.

    It takes the `k` most reliable independent positions, re-encodes every pattern of at most ``order``
    flips among them, and returns the code word that correlates best.

    INPUT:

    - ``code`` -- a binary code
    - ``order`` -- an order above `k` means `k`, which is exact ML
    - ``prune`` -- skip the patterns that cannot win; the result is the same
    - ``label`` -- the name in tables and plots

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = OSDDecoder(GAutCode(codes.HammingCode(GF(2), 3)), order=9); D
        OSD-4 decoder for [7, 4] GAut code over GF(2)
        sage: D.decode_to_code(vector(GF(2), [1, 1, 0, 0, 0, 0, 0]))
        (1, 1, 1, 0, 0, 0, 0)
    """

    _decoder_type: ClassVar[set[str]] = {"soft-decision", "always-succeed", "might-error"}

    def __init__(self, code: Any, *, order: int = 2, prune: bool = True, label: str | None = None) -> None:
        code = as_binary_code(code, "OSD")
        check_dense_length(code.length(), code.base_ring())
        k, prune = int(code.dimension()), flag(prune, "prune")
        order = min(integer(order, "order"), k)
        # With pruning, a pattern that beats order 0 has fewer flips than there are checks.
        flips = min(order, code.length() - k if prune else k, 200)
        patterns = min(sum(comb(k, t) for t in range(flips + 1)), 10**200)
        warn_if_days(
            patterns / _PATTERNS_PER_SECOND, f"OSD-{order} on one very noisy frame", "use a lower order"
        )
        plan = OSDPlan(pack(sparse_support(code.parity_check_matrix()).T), order, prune)
        super().__init__(code, plan, {"order": order, "prune": prune}, label)

    def _default_label(self) -> str:
        return f"OSD-{self._options['order']}"
