"""The plan of ordered statistics decoding over GF(q)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage_gaut._kernels import native
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.field import Field


@dataclass(frozen=True, eq=False)
class FieldOSDPlan(Plan):
    field: Field
    checks: Any  # a CSR matrix with independent rows
    order: int
    prune: bool = True
    of_bits: Plan | None = None  # decodes the binary image, and takes the frames whose bits are independent

    @cached_property
    def fingerprint(self) -> str:
        return self.field.digest_of("osd", self.order, self.checks, self.of_bits and self.of_bits.fingerprint)

    def compile(self, kernels: Any = native) -> native.Engine:
        of_bits = self.of_bits.compile(kernels) if self.of_bits else None
        checks = self.field.matrix(self.checks, kernels)
        return checks.osd_engine(order=self.order, prune=self.prune, of_bits=of_bits)
