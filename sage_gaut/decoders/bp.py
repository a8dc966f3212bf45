"""Belief propagation, and the options that the ensembles share with it."""

from dataclasses import asdict, fields
from typing import Any

from sage_gaut._arguments import choice, flag, integer, real
from sage_gaut._code import as_binary_code
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan
from sage_gaut.algebra.conversion import sparse_support
from sage_gaut.decoders.base import DecodingResult, KernelDecoder


def bp_options(**given: Any) -> BPOptions:
    """Check the options of BP, and fill in the defaults."""
    known = [field.name for field in fields(BPOptions)]
    if unknown := sorted(given.keys() - set(known)):
        raise TypeError(f"unknown option {unknown[0]!r}; BP takes {', '.join(known)}")
    options = BPOptions(**given)
    checked = BPOptions(
        iterations=integer(options.iterations, "iterations", 0, 2**31 - 1),
        rule=choice(options.rule, "rule", ("min-sum", "sum-product")),
        scale=real(options.scale, "scale", 0.001, 1),
        offset=real(options.offset, "offset", 0),
        schedule=choice(options.schedule, "schedule", ("flooding", "layered")),
        early_stop=flag(options.early_stop, "early_stop"),
        precision=choice(options.precision, "precision", ("float32", "int16")),
    )
    if checked.rule == "sum-product" and (checked.offset or checked.scale not in (BPOptions.scale, 1)):
        raise ValueError("scale and offset correct min-sum; the sum-product rule takes neither")
    return checked


def bp_label(options: BPOptions) -> str:
    """``BP-30``, followed by whatever differs from the paper's decoder."""
    notes = {
        options.rule: options.rule != BPOptions.rule,
        f"scale {options.scale:g}": options.scale != BPOptions.scale and options.rule == "min-sum",
        f"offset {options.offset:g}": options.offset != 0,
        options.schedule: options.schedule != BPOptions.schedule,
        options.precision: options.precision != BPOptions.precision,
        "no early stop": not options.early_stop,
    }
    shown = ", ".join(note for note, differs in notes.items() if differs)
    return f"BP-{options.iterations}" + (f" ({shown})" if shown else "")


class BPDecoder(KernelDecoder):
    r"""
    Belief propagation on the code's ``decoding_matrix()``.

    On an overcomplete matrix from :func:`optimize_parity_check` this is the paper's R-`l`-BP-`p`.

    INPUT:

    - ``code`` -- a binary code
    - ``iterations`` -- the most iterations to run
    - ``rule`` -- ``"min-sum"`` or ``"sum-product"``
    - ``scale``, ``offset`` -- min-sum sends ``max(scale * minimum - offset, 0)``; for plain offset
      min-sum, pass ``scale=1``
    - ``schedule`` -- ``"flooding"``, or ``"layered"`` for one check after the other
    - ``early_stop`` -- stop once every check holds, which is also tested before the first iteration
    - ``precision`` -- ``"float32"``, or ``"int16"`` in steps of 1/32 that saturate at 64
    - ``label`` -- the name in tables and plots

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = BPDecoder(GAutCode(codes.HammingCode(GF(2), 3)), iterations=10); D
        BP-10 decoder for [7, 4] GAut code over GF(2)
        sage: D.decode_llr([3, 4, -1, 2, 5, 3, 4]).words
        array([0, 0, 0, 0, 0, 0, 0], dtype=uint8)
    """

    def __init__(
        self,
        code: Any,
        *,
        iterations: int = 30,
        rule: str = "min-sum",
        scale: float = 0.75,
        offset: float = 0.0,
        schedule: str = "flooding",
        early_stop: bool = True,
        precision: str = "float32",
        label: str | None = None,
    ) -> None:
        code = as_binary_code(code, "BP")
        self._bp = bp_options(
            iterations=iterations,
            rule=rule,
            scale=scale,
            offset=offset,
            schedule=schedule,
            early_stop=early_stop,
            precision=precision,
        )
        plan = BPPlan((sparse_support(code.decoding_matrix()),), options=self._bp)
        super().__init__(code, plan, asdict(self._bp), label)

    def _default_label(self) -> str:
        code = self.code()
        rows, checks = code.decoding_matrix().nrows(), code.length() - code.dimension()
        overcomplete = 0 < checks < rows and rows % checks == 0
        return (f"R-{rows // checks}-" if overcomplete else "") + bp_label(self._bp)

    def decode_llr(self, llr: Any, *, posterior: bool = False) -> DecodingResult:
        r"""
        Decode one frame of shape ``(n,)`` or a batch of shape ``(frames, n)``, with the GIL released.

        LLRs of any real type are taken as ``float32``. They may be infinite, but not NaN. With
        ``posterior=True`` the result also has the LLRs after the last iteration.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BPDecoder(GAutCode([[1, 1, 1]])).decode_llr([2, 4, -1], posterior=True).posterior.tolist()
            [1.25, 3.25, 0.5]
        """
        return self._decode(llr, flag(posterior, "posterior"))
