"""
Ordered statistics decoding (OSD).

The kernels in cython_ext/osd/ and cython_ext/fields/osd.cpp do the decoding. This module chooses between them
by the field, and warns if the order is so high that a frame may take days.
"""

from __future__ import annotations

from typing import ClassVar

from sage_gaut._arguments import flag, integer
from sage_gaut._code import as_code
from sage_gaut._feedback import warn_if_days
from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.osd import FieldOSDPlan, OSDPlan, count_patterns
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import check_dense_length, sparse_support
from sage_gaut.algebra.convert.binary_image import binary_image
from sage_gaut.algebra.convert.symbols import kernel_field, sparse_symbols
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.types import CodeLike

_PATTERNS_PER_SECOND = 2e8


def _binary_plan(H: Matrix, order: int, prune: bool) -> OSDPlan:
    return OSDPlan(pack(sparse_support(H).T), order, prune)


def _plan(H: Matrix, field: Field, order: int, prune: bool) -> Plan:
    if field.is_binary:
        return _binary_plan(H, order, prune)
    of_bits = None
    if field.has_bits:
        of_bits = _binary_plan(binary_image(H), order, prune)
    return FieldOSDPlan(field, sparse_symbols(H), order, prune, of_bits)


class OSDDecoder(KernelDecoder):
    r"""
    Ordered statistics decoding, which stands in for maximum likelihood.

    It takes the `k` most reliable independent positions, re-encodes every pattern of at most ``order``
    flips among them, and returns the code word that correlates best.

    Over `GF(2^m)` it runs on the binary image, and ``order`` counts bits. In odd characteristic it changes up
    to ``order`` symbols, each in every way. So it does in characteristic 2 on a frame whose log-likelihoods
    are not those of independent bits, which the binary image cannot express.

    INPUT:

    - ``code`` -- a code over a field of up to 256 elements
    - ``order`` -- an order above `k`, or `km` over `GF(2^m)`, means that, which is exact ML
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

    def __init__(
        self, code: CodeLike, *, order: int = 2, prune: bool = True, label: str | None = None
    ) -> None:
        code = as_code(code)
        field = kernel_field(code.base_ring())
        check_dense_length(code.length(), code.base_ring())
        prune = flag(prune, "prune")
        n = int(code.length())
        k = int(code.dimension())
        changes_per_position = 1
        if field.has_bits:  # it runs on the bits
            n *= field.degree
            k *= field.degree
        else:
            changes_per_position = field.order - 1
        order = min(integer(order, "order"), k)
        # With pruning, a pattern that beats order 0 has fewer flips than there are checks.
        most_flips = min(order, n - k) if prune else order
        patterns = count_patterns(k, most_flips, changes_per_position)
        warn_if_days(
            patterns / _PATTERNS_PER_SECOND, f"OSD-{order} on one very noisy frame", "use a lower order"
        )
        plan = _plan(code.parity_check_matrix(), field, order, prune)
        super().__init__(code, plan, {"order": order, "prune": prune}, label)

    def _default_label(self) -> str:
        return f"OSD-{self._options['order']}"
