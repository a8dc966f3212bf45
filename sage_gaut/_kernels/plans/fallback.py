"""The plan of two binary decoders in series. Where the first fails, the second gets its soft output."""

from dataclasses import dataclass
from functools import cached_property

from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiler, Cost, Plan

SOFT_OUTPUTS = ("sum", "last")


@dataclass(frozen=True, eq=False)
class FallbackPlan(Plan):
    checks: csr_matrix  # of the code
    first: Plan
    second: Plan
    soft: str = "sum"

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_fallback(self)

    def children(self) -> list[Plan]:
        return [self.first, self.second]

    def cost(self) -> Cost:
        """The second decoder runs once for each soft output of the first."""
        first = self.first.cost()
        second = self.second.cost()
        runs = self.first.soft_outputs
        work = None
        if first.work is not None and second.work is not None:
            work = first.work + runs * second.work
        return Cost(
            paths=first.paths + runs * second.paths,
            edges=max(first.edges, second.edges),
            iterations=first.iterations + second.iterations,
            work=work,
        )

    def latency(self) -> int | None:
        """The runs of the second decoder go side by side."""
        first = self.first.latency()
        second = self.second.latency()
        if first is None or second is None:
            return None
        return first + second

    @property
    def soft_outputs(self) -> int:
        return self.first.soft_outputs * self.second.soft_outputs

    def build(self, compiler: Compiler) -> native.Engine:
        return compiler.kernels.series_engine(
            compiler.kernels.binary_judge(self.checks),
            compiler.engine(self.first),
            compiler.engine(self.second),
            summed=self.soft == "sum",
            first_paths=self.first.cost().paths,
        )
