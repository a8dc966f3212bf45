"""Plans of ordered statistics decoding (OSD), and of the near-ML decoder that builds on it."""

from dataclasses import dataclass
from functools import cached_property

from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiler, Plan
from sage_gaut._kernels.plans.field import Field


@dataclass(frozen=True, eq=False)
class OSDPlan(Plan):
    columns: Packed  # of a parity-check matrix
    order: int
    prune: bool = True

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_osd(self)

    def build(self, compiler: Compiler) -> native.Engine:
        return compiler.kernels.osd_engine(self.columns, order=self.order, prune=self.prune)


@dataclass(frozen=True, eq=False)
class FieldOSDPlan(Plan):
    field: Field
    checks: csr_matrix  # with independent rows
    order: int
    prune: bool = True
    of_bits: Plan | None = None  # decodes the binary image, and takes the frames whose bits are independent

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_field_osd(self)

    def build(self, compiler: Compiler) -> native.Engine:
        of_bits = None
        if self.of_bits is not None:
            of_bits = compiler.engine(self.of_bits)
        checks = self.field.matrix(self.checks, compiler.kernels)
        return checks.osd_engine(order=self.order, prune=self.prune, of_bits=of_bits)


@dataclass(frozen=True, eq=False)
class NearMLPlan(Plan):
    columns: Packed  # of a parity-check matrix in reduced echelon form
    rank: int

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_near_ml(self)

    def build(self, compiler: Compiler) -> native.Engine:
        return compiler.kernels.near_ml_engine(self.columns, rank=self.rank)
