"""
Plans of belief propagation (BP) and of ensembles.

One class serves both, since plain BP is the ensemble whose only path has no parts of its own.
``decoders/paths/planning.py`` builds the plans of ensembles.
"""

from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Packed
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Cost, Plan
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import kernels_over

_MOST_PROBABILITIES = 1 << 25  # in the messages of one graph over GF(q), which then take up to 2 GB a thread


@dataclass(frozen=True)
class BPOptions:
    iterations: int = 30
    rule: str = "min-sum"
    scale: float = 0.75
    offset: float = 0.0
    schedule: str = "flooding"
    early_stop: bool = True
    precision: str = "float32"


class Path(NamedTuple):
    """
    One path of an ensemble.

    It takes the box-plus of the LLRs over each row of ``preprocessing``, multiplies the results by the gains,
    and decodes them with BP or with its component. The way back maps the decided word to the code.
    """

    preprocessing: csr_matrix | None = None  # None is the identity, and an empty row an auxiliary variable
    graph: int = 0  # an index into the graphs of the plan
    way_back: Packed | csr_matrix | None = None  # row j is the image of variable j; packed over GF(2)
    gains: NDArray[np.float32] | None = None
    memory: NDArray[np.float32] | None = None
    syndrome: Bits | None = None  # of the graph's last checks
    options: BPOptions | None = None  # where they are not the plan's
    component: Plan | None = None  # in place of BP

    @property
    def has_transform(self) -> bool:
        """Whether it changes the frame before decoding, or the word after it."""
        return self.preprocessing is not None or self.gains is not None or self.way_back is not None

    def as_one_plan(self) -> Plan | None:
        """Return a plan that does all that this path does, if its component can take over the permutation."""
        if self.component is None or self.gains is not None:
            return None
        if self.preprocessing is None:
            return self.component
        rows, columns = self.preprocessing.shape
        is_permutation = rows == columns and (np.diff(self.preprocessing.indptr) == 1).all()
        if not is_permutation:
            return None
        return self.component.after_permutation(self.preprocessing.indices)


class CompiledPath(NamedTuple):
    """A path as ``ensemble_engine`` takes it, which reads the fields in this order."""

    transform: "native.Transform | None"
    engine: native.Engine
    trusted: bool  # whether the engine converges on code words, and on nothing else


@dataclass(frozen=True, eq=False)
class BPPlan(Plan):
    graphs: tuple[csr_matrix, ...]  # the first defines the code
    paths: tuple[Path, ...] = (Path(),)
    options: BPOptions = BPOptions()
    skip_paths: bool = True
    stop_after: int | None = None
    field: Field = GF2
    stop_within: int | None = None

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

    @property
    def stopping(self) -> dict[str, int]:
        """The options of stopping early that are set."""
        options = {"stop_after": self.stop_after, "stop_within": self.stop_within}
        return {name: value for name, value in options.items() if value is not None}

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_bp(self)

    def options_of(self, path: Path) -> BPOptions:
        return path.options or self.options

    def _cost_of(self, path: Path) -> Cost:
        if path.component:
            return path.component.cost()
        edges = int(self.graphs[path.graph].nnz)
        iterations = self.options_of(path).iterations
        return Cost(paths=1, edges=edges, iterations=iterations, work=edges * iterations)

    @cached_property
    def _cost(self) -> Cost:
        costs = [self._cost_of(path) for path in self.paths]
        known_work = [cost.work for cost in costs if cost.work is not None]
        work = None
        if len(known_work) == len(costs):
            work = sum(known_work)
        return Cost(
            paths=sum(cost.paths for cost in costs),
            edges=max(cost.edges for cost in costs),
            iterations=max(cost.iterations for cost in costs),
            work=work,
        )

    def cost(self) -> Cost:
        return self._cost

    def _components(self) -> list[Plan]:
        return [path.component for path in self.paths if path.component]

    def functions(self) -> list[object]:
        return [function for component in self._components() for function in component.functions()]

    @property
    def has_fixed_point(self) -> bool:
        precisions = {self.options_of(path).precision for path in self.paths if not path.component}
        return "int16" in precisions or any(plan.has_fixed_point for plan in set(self._components()))

    @property
    def _is_plain_bp(self) -> bool:
        """Whether it is BP on the code's own graph, whose words need neither a way back nor a judge."""
        if len(self.paths) != 1:
            return False
        (path,) = self.paths
        return path.graph == 0 and path.component is None and not path.has_transform

    def compile(self, kernels: ModuleType = native) -> native.Engine:
        compiler = _PathCompiler(self, kernels)
        paths = [compiler.compile(path) for path in self.paths]
        if self._is_plain_bp:
            return paths[0].engine
        judge = kernels_over(self.field, kernels).judge(self.graphs[0])
        return kernels.ensemble_engine(judge, paths, skip_paths=self.skip_paths, **self.stopping)


class _PathCompiler:
    """
    Compiles the paths of one plan, and each graph and each component only once.

    That saves memory, and it lets the kernels see that two paths have one graph and can share a vector.
    """

    def __init__(self, plan: BPPlan, build: ModuleType) -> None:
        self._plan = plan
        self._kernels = kernels_over(plan.field, build)
        self._graphs: dict[tuple[int, int], object] = {}
        self._components: dict[Plan, native.Engine] = {}

    def _graph(self, path: Path) -> object:
        if not 0 <= path.graph < len(self._plan.graphs):
            raise ValueError("a path names a graph that is not there")
        affine_checks = 0
        if path.syndrome is not None:
            affine_checks = len(path.syndrome)
        key = (path.graph, affine_checks)
        if key not in self._graphs:
            self._graphs[key] = self._kernels.graph(self._plan.graphs[path.graph], affine_checks)
        return self._graphs[key]

    def _component(self, plan: Plan) -> native.Engine:
        if plan not in self._components:
            self._components[plan] = plan.compile(self._kernels.build)
        return self._components[plan]

    def compile(self, path: Path) -> CompiledPath:
        whole_path = path.as_one_plan()
        if whole_path is not None:
            return CompiledPath(transform=None, engine=self._component(whole_path), trusted=True)
        transform = None
        if path.has_transform:
            n = self._plan.graphs[0].shape[1]
            transform = self._kernels.transform(n, path)
        if path.component is not None:
            return CompiledPath(transform, self._component(path.component), trusted=True)
        engine = self._kernels.bp_engine(self._graph(path), self._plan.options_of(path), path)
        return CompiledPath(transform, engine, trusted=path.graph == 0)
