"""
Plans of belief propagation (BP) and of ensembles.

One class serves both, since plain BP is the ensemble whose only path has no parts of its own.
"""

from dataclasses import asdict, dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.base import Cost, Plan, digest_of
from sage_gaut._kernels.plans.field import Field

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
    """Box-plus over the rows of ``preprocessing``, gains, a decoder, and a linear map back to the code."""

    preprocessing: Any = None  # a CSR matrix; None is the identity, and an empty row an auxiliary variable
    graph: int = 0
    way_back: Any = None  # row j is the image of variable j; packed, or over GF(q) a CSR matrix
    gains: NDArray[np.float32] | None = None
    memory: NDArray[np.float32] | None = None
    syndrome: Bits | None = None  # of the graph's last checks
    options: BPOptions | None = None  # where they are not the plan's
    component: Plan | None = None  # in place of BP

    def fingerprint_parts(self) -> list[Any]:
        """Return what a fingerprint digests. Checkpoints rely on this order, and on these names."""
        parts = [self.preprocessing, self.graph, self.way_back]
        optional = {
            "gains": self.gains,
            "memory": self.memory,
            "syndrome": self.syndrome,
            "options": self.options and asdict(self.options),
            "component": self.component and self.component.fingerprint,
        }
        for name, part in optional.items():
            if part is not None:
                parts += [name, part]
        return parts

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


class _CompiledPath(NamedTuple):
    transform: "native.Transform | None"
    engine: native.Engine
    trusted: bool  # whether the engine converges on code words, and on nothing else


@dataclass(frozen=True, eq=False)
class BPPlan(Plan):
    graphs: tuple[Any, ...]  # CSR matrices; the first defines the code
    paths: tuple[Path, ...] = (Path(),)
    options: BPOptions = BPOptions()
    skip_paths: bool = True
    stop_after: int | None = None
    field: Field | None = None  # None is GF(2)
    stop_within: int | None = None

    def __post_init__(self) -> None:
        if self.field and (edges := self.cost().edges) * self.field.order > _MOST_PROBABILITIES:
            q = self.field.order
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
        parts = ["bp", asdict(self.options), *self.graphs]
        for path in self.paths:
            parts += path.fingerprint_parts()
        for name, value in self.stopping.items():
            parts += [name, value]
        if self.field:
            return self.field.digest_of(*parts)
        return digest_of(*parts)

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
        return Cost(
            paths=sum(cost.paths for cost in costs),
            edges=max(cost.edges for cost in costs),
            iterations=max(cost.iterations for cost in costs),
            work=sum(known_work) if len(known_work) == len(costs) else None,
        )

    def cost(self) -> Cost:
        return self._cost

    def _components(self) -> list[Plan]:
        return [path.component for path in self.paths if path.component]

    def functions(self) -> list[Any]:
        return [function for component in self._components() for function in component.functions()]

    @property
    def has_fixed_point(self) -> bool:
        precisions = {self.options_of(path).precision for path in self.paths if not path.component}
        return "int16" in precisions or any(plan.has_fixed_point for plan in set(self._components()))

    def _transform(self, path: Path, kernels: Any) -> "native.Transform | None":
        if path.preprocessing is None and path.gains is None and path.way_back is None:
            return None
        n = self.graphs[0].shape[1]
        if not self.field:
            return kernels.binary_transform(n, path.preprocessing, path.gains, path.way_back)
        if path.preprocessing is None:
            there = back = sparse.identity(n, np.uint8, format="csr")
        else:
            there = path.preprocessing
            back = path.way_back.T.tocsr()
        gains = path.gains
        if gains is None:
            gains = np.ones(there.shape[0], np.float32)
        return self.field.matrix(there, kernels).transform(gains, self.field.matrix(back, kernels))

    def compile(self, kernels: Any = native) -> native.Engine:
        # Paths share what they have in common. Those on one compiled graph can even share a vector.
        @cache
        def compiled_graph(number: int, affine_checks: int) -> Any:
            if not 0 <= number < len(self.graphs):
                raise ValueError("a path names a graph that is not there")
            if self.field:
                return self.field.matrix(self.graphs[number], kernels)
            return kernels.Graph(self.graphs[number], affine_checks)

        @cache
        def compiled_component(plan: Plan) -> native.Engine:
            return plan.compile(kernels)

        def compiled_path(path: Path) -> _CompiledPath:
            if whole := path.as_one_plan():
                return _CompiledPath(None, compiled_component(whole), trusted=True)
            transform = self._transform(path, kernels)
            if path.component:
                return _CompiledPath(transform, compiled_component(path.component), trusted=True)
            affine_checks = 0 if path.syndrome is None else len(path.syndrome)
            graph = compiled_graph(path.graph, affine_checks)
            bp_engine = kernels.FieldMatrix.bp_engine if self.field else kernels.bp_engine
            engine = bp_engine(graph, self.options_of(path), path.memory, path.syndrome)
            return _CompiledPath(transform, engine, trusted=path.graph == 0)

        paths = [compiled_path(path) for path in self.paths]
        first = paths[0]
        is_plain_bp = len(paths) == 1 and first.transform is None and first.trusted and not self._components()
        if is_plain_bp:
            return first.engine
        judge = compiled_graph(0, 0).judge() if self.field else kernels.binary_judge(self.graphs[0])
        return kernels.ensemble_engine(judge, paths, skip_paths=self.skip_paths, **self.stopping)
