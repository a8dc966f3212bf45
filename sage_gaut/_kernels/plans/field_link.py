"""The plan of a link over GF(q)."""

from dataclasses import dataclass
from typing import Any

from sage_gaut._kernels import native
from sage_gaut._kernels.plans.link import LinkPlan


@dataclass(frozen=True, eq=False)
class FieldLinkPlan(LinkPlan):
    generator: Any  # a CSR matrix in reduced echelon form

    @property
    def counted_bits(self) -> int:
        """In odd characteristic a symbol has no bits, and counts as one."""
        if self.field.p == 2:
            return super().counted_bits * self.field.degree
        return super().counted_bits

    def _fingerprint_without_repeats(self) -> str:
        return self.field.digest_of("link", self.generator, self.sent)

    def decode(self, engine: native.Engine, received: Any, check: Any = None) -> tuple[Any, ...]:
        return self.field.compile().decode(engine, received, False, check)[:2]

    def _compile_code(self, kernels: Any) -> native.Link:
        encoder = self.field.matrix(self.generator.T.tocsr(), kernels)
        return kernels.field_link(encoder, self.sent, self.counted, self.repeated)
