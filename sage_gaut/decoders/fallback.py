"""Two decoders in series. The kernel is cython_ext/ensemble/series.cpp."""

from __future__ import annotations

from typing import Any

from sage_gaut._arguments import choice
from sage_gaut._code import GAutCode, as_binary_code
from sage_gaut._kernels.plans.fallback import SOFT_OUTPUTS, FallbackPlan
from sage_gaut._kernels.plans.function import DecoderFunction
from sage_gaut.algebra.convert.symbols import sparse_symbols
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.custom import CustomDecoder, as_decoder, is_plain_function
from sage_gaut.decoders.paths.limits import check_total_paths
from sage_gaut.types import DecoderLike


def _why_no_soft_output(decoder: KernelDecoder) -> str:
    if "always-succeed" in decoder.decoder_type():
        return "it always reaches a code word, so nothing would be left for a fallback"
    if isinstance(decoder, CustomDecoder):
        return "it returns only words"
    return "that comes from BP, and none of its paths ends in BP without an endomorphism"


class FallbackDecoder(KernelDecoder):
    r"""
    Two binary decoders in series: where the first reaches no code word, the second gets its soft output.

    The second takes the order of reliability and the hard decisions from that soft output, and judges its
    candidates by the channel's LLRs. After an ensemble it runs on the soft output of each path, and the
    likeliest of its words wins.

    INPUT:

    - ``first`` -- BP, or an ensemble or a series with BP
    - ``second`` -- any decoder of the same code, or a function as :class:`CustomDecoder` takes it
    - ``soft`` -- ``"sum"`` adds the LLRs and BP's totals after each iteration, which evens out their
      oscillation on a short code. ``"last"`` is the totals after the last iteration.
    - ``label`` -- the name in tables and plots

    Where the second decoder ran, a result's ``iterations`` are those of both, and its ``path`` is
    ``first.cost().paths`` plus the number of the soft output that gave the word.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("ccsds-128-64")
        sage: D = FallbackDecoder(BPDecoder(C, iterations=10), OSDDecoder(C, order=2)); D
        BP-10+OSD-2 decoder for [128, 64] GAut code over GF(2)
        sage: bp, series = simulate([D.first(), D], ebn0_db=2, seed=0)
        sage: series.fer < bp.fer / 5
        True
    """

    _plan: FallbackPlan

    def __init__(
        self,
        first: DecoderLike,
        second: DecoderLike | DecoderFunction,
        *,
        soft: str = "sum",
        label: str | None = None,
    ) -> None:
        soft = choice(soft, "soft", SOFT_OUTPUTS)
        first = as_decoder(first)
        code = as_binary_code(first.code(), "a series of decoders")
        if is_plain_function(second):
            second = CustomDecoder(code, second)
        second = as_decoder(second)
        if second.code() != code:
            raise ValueError(f"the decoders {first.label()} and {second.label()} are for different codes")
        if first.plan().soft_outputs == 0:
            raise ValueError(
                f"the first decoder must hand on a soft output, and {first.label()} has none: "
                f"{_why_no_soft_output(first)}"
            )
        plan = FallbackPlan(sparse_symbols(code.decoding_matrix()), first.plan(), second.plan(), soft)
        check_total_paths(plan.cost().paths)
        super().__init__(code, plan, {"first": first, "second": second, "soft": soft}, label)

    @classmethod
    def _rebuilt(cls, code: GAutCode, options: dict[str, Any]) -> FallbackDecoder:
        decoder = cls(**options)
        if decoder.code() != code:
            raise ValueError(f"the decoder {decoder.label()} is for another code")
        return decoder

    def _default_label(self) -> str:
        name = f"{self.first().label()}+{self.second().label()}"
        if self._plan.soft == "last":
            return f"{name} (last)"
        return name

    def for_code(self, code: GAutCode) -> FallbackDecoder:
        r"""
        Return the same series for this code with another decoding matrix.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1]])
            sage: named_decoder(C, "BP-5+OSD-0").for_code(C.with_decoding_matrix([[1, 1], [1, 1]])).label()
            'R-2-BP-5+OSD-0'
        """
        parts = {"first": self.first().for_code(code), "second": self.second().for_code(code)}
        return self._rebuilt(code, self.arguments() | parts)

    def first(self) -> KernelDecoder:
        r"""
        Return the decoder that runs on every frame.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: named_decoder(catalog.load("c2-32-16"), "BP-10+OSD-2").first().label()
            'BP-10'
        """
        return self._options["first"]

    def second(self) -> KernelDecoder:
        r"""
        Return the decoder that runs where the first fails.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: named_decoder(catalog.load("c2-32-16"), "BP-10+OSD-2").second().label()
            'OSD-2'
        """
        return self._options["second"]
