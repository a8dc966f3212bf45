"""Plans of ordered statistics decoding."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.plans.base import Plan, digest_of
from sage_gaut._kernels.plans.field import Field


@dataclass(frozen=True, eq=False)
class OSDPlan(Plan):
    columns: Packed  # of a parity-check matrix
    order: int
    prune: bool = True

    @cached_property
    def fingerprint(self) -> str:
        return digest_of("osd", self.order, self.columns)

    def compile(self, kernels: Any = native) -> native.Engine:
        return kernels.osd_engine(self.columns, order=self.order, prune=self.prune)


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


@dataclass(frozen=True, eq=False)
class NearMLPlan(Plan):
    columns: Packed  # of a parity-check matrix in reduced echelon form
    rank: int

    @cached_property
    def fingerprint(self) -> str:
        return digest_of("near-ml", self.columns)

    def compile(self, kernels: Any = native) -> native.Engine:
        return kernels.near_ml_engine(self.columns, rank=self.rank)
