"""Plans of BP and of ensembles."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Packed
from sage_gaut._kernels.plans.base import Plan, digest_of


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
    """Box-plus over the rows of ``preprocessing``, BP on a graph, and a linear map back to the code."""

    preprocessing: Any = None  # a CSR matrix; None is the identity
    graph: int = 0
    way_back: Packed | None = None  # row j is the image of variable j


@dataclass(frozen=True, eq=False)
class BPPlan(Plan):
    counts_work = True  # whether all of its work is BP's, which a simulation counts

    graphs: tuple[Any, ...]  # CSR matrices; the first defines the code
    paths: tuple[Path, ...] = (Path(),)
    options: BPOptions = BPOptions()
    skip_paths: bool = True

    @cached_property
    def fingerprint(self) -> str:
        return digest_of(
            "bp", asdict(self.options), *self.graphs, *(part for path in self.paths for part in path)
        )

    def compile(self, kernels: Any = native) -> native.Engine:
        options = self.options
        return kernels.bp_engine(
            self.graphs,
            self.paths,
            iterations=options.iterations,
            sum_product=options.rule == "sum-product",
            scale=options.scale,
            offset=options.offset,
            layered=options.schedule == "layered",
            early_stop=options.early_stop,
            int16=options.precision == "int16",
            skip_paths=self.skip_paths,
        )
