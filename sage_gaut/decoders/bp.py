"""Belief propagation, and the options that the ensembles share with it."""

from dataclasses import asdict, fields, replace
from typing import Any

from sage_gaut._arguments import choice, flag, integer, real
from sage_gaut._code import as_code
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan
from sage_gaut.algebra.fields import field_name
from sage_gaut.algebra.symbols import kernel_field, sparse_symbols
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


def options_over(field: Any, given: dict[str, Any]) -> BPOptions:
    """The same for a code over this field. None stands for the default."""
    given = {
        name: value for name, value in given.items() if value is not None or name not in ("rule", "scale")
    }
    if field.order() == 2:
        return bp_options(**given)
    options, name = bp_options(**given | {"rule": "min-sum"}), field_name(field)
    if choice(given.get("rule", "sum-product"), "rule", ("min-sum", "sum-product")) == "min-sum":
        raise ValueError(
            f"min-sum is a rule for bits; over {name} a message is a distribution, and BP is sum-product"
        )
    if options.offset or ("scale" in given and options.scale != 1):
        raise ValueError(
            f"scale and offset correct min-sum; over {name} BP is sum-product, which takes neither"
        )
    if options.precision == "int16":
        raise ValueError(f"precision='int16' is for LLRs; over {name} the transforms need floating point")
    return replace(options, rule="sum-product", scale=BPOptions.scale)


def as_keywords(options: BPOptions, field: Any) -> dict[str, Any]:
    """The options that have a meaning over this field."""
    keywords = asdict(options)
    return (
        keywords
        if field.order() == 2
        else {k: v for k, v in keywords.items() if k not in ("scale", "offset")}
    )


def bp_label(options: BPOptions, field: Any) -> str:
    """``BP-30``, followed by whatever differs from the default over this field."""
    notes = {
        options.rule: options.rule != BPOptions.rule and field.order() == 2,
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

    - ``code`` -- a code over a field of up to 256 elements
    - ``iterations`` -- the most iterations to run
    - ``rule`` -- ``"min-sum"``, the default over `GF(2)`, or ``"sum-product"``, the only rule past it
    - ``scale``, ``offset`` -- (default: 0.75 and 0) min-sum sends ``max(scale * minimum - offset, 0)``; for
      plain offset min-sum, pass ``scale=1``
    - ``schedule`` -- ``"flooding"``, or ``"layered"`` for one check after the other
    - ``early_stop`` -- stop once every check holds, which is also tested before the first iteration
    - ``precision`` -- ``"float32"``, or for a binary code ``"int16"`` in steps of 1/32 that saturate at 64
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
        rule: str | None = None,
        scale: float | None = None,
        offset: float = 0.0,
        schedule: str = "flooding",
        early_stop: bool = True,
        precision: str = "float32",
        label: str | None = None,
    ) -> None:
        code = as_code(code)
        field = kernel_field(code.base_ring())
        given = {
            "iterations": iterations,
            "rule": rule,
            "scale": scale,
            "offset": offset,
            "schedule": schedule,
            "early_stop": early_stop,
            "precision": precision,
        }
        self._bp = options_over(code.base_ring(), given)
        plan = BPPlan((sparse_symbols(code.decoding_matrix()),), options=self._bp, field=field)
        super().__init__(code, plan, as_keywords(self._bp, code.base_ring()), label)

    def _default_label(self) -> str:
        code = self.code()
        rows, checks = code.decoding_matrix().nrows(), code.length() - code.dimension()
        overcomplete = 0 < checks < rows and rows % checks == 0
        return (f"R-{rows // checks}-" if overcomplete else "") + bp_label(self._bp, code.base_ring())

    def decode_llr(self, llr: Any, *, posterior: bool = False) -> DecodingResult:
        r"""
        Decode one frame of shape ``(n,)`` or a batch of shape ``(frames, n)``, with the GIL released.

        LLRs of any real type are taken as ``float32``. They may be infinite, but not NaN. With
        ``posterior=True`` the result also has the LLRs after the last iteration. Over `GF(2^m)` a frame has
        the `nm` LLRs of the bits, with the lowest bit of a symbol first.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BPDecoder(GAutCode([[1, 1, 1]])).decode_llr([2, 4, -1], posterior=True).posterior.tolist()
            [1.25, 3.25, 0.5]
        """
        return self._decode(llr, flag(posterior, "posterior"))

    def decode_likelihoods(self, log_p: Any, *, posterior: bool = False) -> DecodingResult:
        r"""
        Decode one frame of shape ``(n, q)`` or a batch of shape ``(frames, n, q)``, with the GIL released.

        ``log_p[j, a]`` is the log-likelihood, up to a constant for each `j`, that symbol `j` is the element
        with the integer representation `a`. It may be infinite, but not NaN. With ``posterior=True`` the
        result also has the logarithms of the probabilities after the last iteration.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: import numpy as np
            sage: D = BPDecoder(GAutCode([[1, 1]], field=GF(3)))
            sage: r = D.decode_likelihoods(np.log([[0.5, 0.4, 0.1], [0.1, 0.3, 0.6]]), posterior=True)
            sage: r.words.tolist(), np.exp(r.posterior[0]).tolist()  # abs tol 1e-5
            ([1, 2], [0.15625, 0.75, 0.09375])
        """
        return self._decode_likelihoods(log_p, flag(posterior, "posterior"))
