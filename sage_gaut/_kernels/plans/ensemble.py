"""Plans of BP and of ensembles."""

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

    def extras(self) -> list[Any]:
        """For a fingerprint, the parts past the first three that it has."""
        parts = self._asdict() | {
            "options": self.options and asdict(self.options),
            "component": self.component and self.component.fingerprint,
        }
        return [item for name in self._fields[3:] if parts[name] is not None for item in (name, parts[name])]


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
        parts = (part for path in self.paths for part in (*path[:3], *path.extras()))
        stop = (item for pair in self.stopping.items() for item in pair)
        digest = self.field.digest_of if self.field else digest_of
        return digest("bp", asdict(self.options), *self.graphs, *parts, *stop)

    def cost(self) -> Cost:
        def of(path: Path) -> Cost:
            edges, iterations = int(self.graphs[path.graph].nnz), (path.options or self.options).iterations
            return path.component.cost() if path.component else Cost(1, edges, iterations, edges * iterations)

        paths, edges, iterations, work = zip(*map(of, self.paths), strict=True)
        return Cost(sum(paths), max(edges), max(iterations), None if None in work else sum(work))

    def _components(self) -> list[Plan]:
        return [path.component for path in self.paths if path.component]

    def functions(self) -> list[Any]:
        return [function for component in self._components() for function in component.functions()]

    @property
    def has_fixed_point(self) -> bool:
        return any(
            path.component.has_fixed_point
            if path.component
            else (path.options or self.options).precision == "int16"
            for path in self.paths
        )

    def _transform(self, path: Path, kernels: Any) -> Any:
        n, way = self.graphs[0].shape[1], (path.preprocessing, path.gains, path.way_back)
        if all(part is None for part in way):
            return None
        if not self.field:
            return kernels.binary_transform(n, *way)
        one = sparse.identity(n, np.uint8, format="csr")
        there, back = (
            (one, one) if path.preprocessing is None else (path.preprocessing, path.way_back.T.tocsr())
        )
        gains = np.ones(there.shape[0], np.float32) if path.gains is None else path.gains
        return self.field.matrix(there, kernels).transform(gains, self.field.matrix(back, kernels))

    def compile(self, kernels: Any = native) -> native.Engine:
        @cache
        def graph(number: int, affine: int) -> Any:
            if not 0 <= number < len(self.graphs):
                raise ValueError("a path names a graph that is not there")
            if self.field:
                return self.field.matrix(self.graphs[number], kernels)
            return kernels.Graph(self.graphs[number], affine)

        def parts(path: Path) -> tuple[Any, Any, bool]:
            transform = self._transform(path, kernels)
            if path.component:
                return transform, path.component.compile(kernels), True
            affine = 0 if path.syndrome is None else len(path.syndrome)
            options = path.options or self.options
            bp_engine = kernels.FieldMatrix.bp_engine if self.field else kernels.bp_engine
            engine = bp_engine(graph(path.graph, affine), options, path.memory, path.syndrome)
            return transform, engine, path.graph == 0

        paths = [parts(path) for path in self.paths]
        if len(paths) == 1 and paths[0][0] is None and paths[0][2] and not self.paths[0].component:
            return paths[0][1]
        judge = graph(0, 0).judge() if self.field else kernels.binary_judge(self.graphs[0])
        return kernels.ensemble_engine(judge, paths, skip_paths=self.skip_paths, **self.stopping)
