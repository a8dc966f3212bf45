"""The plan of belief propagation (BP) on one graph."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiler, Cost, Plan
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._kernels.plans.fixed_point import FixedPoint

_MOST_PROBABILITIES = 1 << 25  # in the messages of one graph over GF(q), which then take up to 2 GB a thread


def _disjoint_runs(graph: csr_matrix) -> int:
    """Into how few runs the rows can be cut, such that the rows of a run share no variable."""
    runs = 1
    last_run = np.zeros(graph.shape[1], int)  # of each variable
    for variables in np.split(graph.indices, graph.indptr[1:-1]):
        if (last_run[variables] == runs).any():
            runs += 1
        last_run[variables] = runs
    return runs


@dataclass(frozen=True)
class BPOptions:
    iterations: int = 30
    rule: str = "min-sum"
    scale: float = 0.75
    offset: float = 0.0
    schedule: str = "flooding"
    early_stop: bool = True
    precision: str | FixedPoint = "float32"


@dataclass(frozen=True, eq=False)
class BPPlan(Plan):
    """Plans share their graph, and so the lanes of a vector, by holding the very same matrix."""

    graph: csr_matrix
    options: BPOptions = BPOptions()
    field: Field = GF2
    memory: NDArray[np.float32] | None = None  # for each variable
    syndrome: Bits | None = None  # of the graph's last checks

    def __post_init__(self) -> None:
        if self.field.is_binary:
            return
        q = self.field.order
        edges = self.cost().edges
        if edges * q > _MOST_PROBABILITIES:
            raise ValueError(
                f"BP over GF({q}) keeps {q} probabilities on each edge, so a graph is limited to "
                f"{_MOST_PROBABILITIES // q} edges, and this one has {edges}"
            )

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_bp(self)

    def cost(self) -> Cost:
        edges = int(self.graph.nnz)
        iterations = self.options.iterations
        return Cost(paths=1, edges=edges, iterations=iterations, work=edges * iterations)

    @property
    def soft_outputs(self) -> int:
        return 1

    def latency(self) -> int:
        """The checks take one step and the variables one, for all rows or for each run of disjoint ones."""
        runs = 1
        if self.options.schedule == "layered":
            runs = _disjoint_runs(self.graph)
        return 2 * runs * self.options.iterations

    @property
    def has_fixed_point(self) -> bool:
        return self.options.precision == "int16"

    def build(self, compiler: Compiler) -> native.Engine:
        kernels = kernels_over(self.field, compiler.kernels)
        affine_checks = 0
        if self.syndrome is not None:
            affine_checks = len(self.syndrome)
        graph = compiler.once(
            (id(self.graph), affine_checks), lambda: kernels.graph(self.graph, affine_checks)
        )
        return kernels.bp_engine(graph, self)
