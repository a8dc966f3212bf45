"""Plans of ordered statistics decoding (OSD), and of the near-ML decoder that builds on it."""

from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Packed, weights
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiler, Cost, Plan
from sage_gaut._kernels.plans.field import Field

# Besides one for each pivot: sorting, adding up all patterns side by side, and choosing among them.
_OTHER_STEPS = 3


def count_patterns(k: int, most_flips: int, changes_per_position: int = 1) -> int:
    """How many patterns one frame may need. The count is cut off where only its being huge matters."""
    counts = (comb(k, flips) * changes_per_position**flips for flips in range(min(most_flips, 200) + 1))
    return min(sum(counts), 10**200)


def _cost(n: int, checks: int, order: int, changes_per_position: int = 1) -> Cost:
    columns_added = checks * n + count_patterns(n - checks, order, changes_per_position)
    return Cost(paths=1, edges=0, iterations=0, work=columns_added * checks)


@dataclass(frozen=True, eq=False)
class OSDPlan(Plan):
    columns: Packed  # of a parity-check matrix
    order: int
    prune: bool = True

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_osd(self)

    @cached_property
    def _checks(self) -> int:
        return int(weights(np.bitwise_or.reduce(self.columns, keepdims=True))[0])

    def cost(self) -> Cost:
        return _cost(len(self.columns), self._checks, self.order)

    def latency(self) -> int:
        return self._checks + _OTHER_STEPS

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

    def cost(self) -> Cost:
        if self.of_bits is not None:
            return self.of_bits.cost()
        checks, n = self.checks.shape
        return _cost(n, checks, self.order, self.field.order - 1)

    @cached_property
    def counts_work(self) -> bool:
        return False

    def latency(self) -> int | None:
        if self.of_bits is not None:
            return self.of_bits.latency()
        return int(self.checks.shape[0]) + _OTHER_STEPS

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

    def latency(self) -> int:
        """As for OSD: unlimited hardware would try all patterns and all information sets side by side."""
        return self.rank + _OTHER_STEPS

    def build(self, compiler: Compiler) -> native.Engine:
        return compiler.kernels.near_ml_engine(self.columns, rank=self.rank)
