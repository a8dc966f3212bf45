"""Belief propagation (BP), and the options that the ensembles share with it."""

from __future__ import annotations

from dataclasses import asdict, fields, replace
from typing import Any

from sage_gaut._arguments import choice, describe, flag, integer, real
from sage_gaut._code import as_code
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.fixed_point import FixedPoint
from sage_gaut._sage import FiniteField
from sage_gaut.algebra.convert.symbols import kernel_field, sparse_symbols
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.types import CodeLike

_RULES = ("min-sum", "sum-product")


def _checked_precision(precision: Any) -> str | FixedPoint:
    if isinstance(precision, FixedPoint):
        return precision
    if isinstance(precision, str) and precision in ("float32", "int16"):
        return precision
    raise ValueError(f"precision must be 'float32', 'int16' or a FixedPoint, not {describe(precision)}")


def bp_options(**given: Any) -> BPOptions:
    """Check the options of binary BP, and fill in the defaults."""
    known = [option.name for option in fields(BPOptions)]
    unknown = given.keys() - set(known)
    if unknown:
        raise TypeError(f"unknown option {min(unknown)!r}; BP takes {', '.join(known)}")
    options = BPOptions(**given)
    checked = BPOptions(
        iterations=integer(options.iterations, "iterations", 0, 2**31 - 1),
        rule=choice(options.rule, "rule", _RULES),
        scale=real(options.scale, "scale", 0.001, 1),
        offset=real(options.offset, "offset", 0),
        schedule=choice(options.schedule, "schedule", ("flooding", "layered")),
        early_stop=flag(options.early_stop, "early_stop"),
        precision=_checked_precision(options.precision),
    )
    has_correction = checked.offset != 0 or checked.scale not in (BPOptions.scale, 1)
    if checked.rule == "sum-product" and has_correction:
        raise ValueError("scale and offset correct min-sum; the sum-product rule takes neither")
    if checked.rule == "sum-product" and isinstance(checked.precision, FixedPoint):
        raise ValueError("a FixedPoint is a precision of min-sum; sum-product takes 'float32' or 'int16'")
    return checked


def _nonbinary_options(field: FiniteField, given: dict[str, Any]) -> BPOptions:
    # Checked as min-sum, a scale or an offset passes here, and gets the message about the field below.
    options = bp_options(**given | {"rule": "min-sum"})
    name = field_name(field)
    if choice(given.get("rule", "sum-product"), "rule", _RULES) == "min-sum":
        raise ValueError(
            f"min-sum is a rule for bits; over {name} a message is a distribution, and BP is sum-product"
        )
    if options.offset != 0 or ("scale" in given and options.scale != 1):
        raise ValueError(
            f"scale and offset correct min-sum; over {name} BP is sum-product, which takes neither"
        )
    if options.precision != "float32":
        raise ValueError(
            f"precision={options.precision!r} is for LLRs; over {name} the transforms need floating point"
        )
    return replace(options, rule="sum-product", scale=BPOptions.scale)


def options_over(field: FiniteField, given: dict[str, Any]) -> BPOptions:
    """Check the options of BP over this field. A rule or a scale of None stands for the field's default."""
    given = dict(given)
    for name in ("rule", "scale"):
        if given.get(name) is None:
            given.pop(name, None)
    if field.order() == 2:
        return bp_options(**given)
    return _nonbinary_options(field, given)


def as_keywords(options: BPOptions, field: FiniteField) -> dict[str, Any]:
    """The options that have a meaning over this field."""
    keywords = asdict(options)
    if field.order() > 2:
        del keywords["scale"]
        del keywords["offset"]
    return keywords


def bp_label(options: BPOptions, field: FiniteField) -> str:
    """``BP-30``, followed by whatever differs from the default over this field."""
    defaults = BPOptions()
    notes = []
    if options.rule != defaults.rule and field.order() == 2:
        notes.append(options.rule)
    if options.scale != defaults.scale and options.rule == "min-sum":
        notes.append(f"scale {options.scale:g}")
    if options.offset != defaults.offset:
        notes.append(f"offset {options.offset:g}")
    if options.schedule != defaults.schedule:
        notes.append(options.schedule)
    if isinstance(options.precision, FixedPoint):
        notes.append(options.precision._label())
    elif options.precision != defaults.precision:
        notes.append(options.precision)
    if not options.early_stop:
        notes.append("no early stop")
    name = f"BP-{options.iterations}"
    if notes:
        return f"{name} ({', '.join(notes)})"
    return name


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
    - ``precision`` -- ``"float32"``, or for a binary code ``"int16"`` in steps of 1/32 that saturate at 64,
      or a :class:`FixedPoint` with messages of 2 to 12 bits
    - ``label`` -- the name in tables and plots

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = BPDecoder(GAutCode(codes.HammingCode(GF(2), 3)), iterations=10); D
        BP-10 decoder for [7, 4] GAut code over GF(2)
        sage: D.decode_llr([3, 4, -1, 2, 5, 3, 4]).words
        array([0, 0, 0, 0, 0, 0, 0], dtype=uint8)
    """

    _plan: BPPlan

    def __init__(
        self,
        code: CodeLike,
        *,
        iterations: int = 30,
        rule: str | None = None,
        scale: float | None = None,
        offset: float = 0.0,
        schedule: str = "flooding",
        early_stop: bool = True,
        precision: str | FixedPoint = "float32",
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
        options = options_over(code.base_ring(), given)
        graph = sparse_symbols(code.decoding_matrix())
        plan = BPPlan(graph, options, field)
        super().__init__(code, plan, as_keywords(options, code.base_ring()), label)

    def _default_label(self) -> str:
        code = self.code()
        name = bp_label(self._plan.options, code.base_ring())
        rows = code.decoding_matrix().nrows()
        rank = code.length() - code.dimension()
        if 0 < rank < rows and rows % rank == 0:  # the paper's name for an overcomplete matrix
            return f"R-{rows // rank}-{name}"
        return name
