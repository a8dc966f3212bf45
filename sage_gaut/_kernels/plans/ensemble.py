"""The plan of an ensemble, which decodes a frame on several paths and takes the likeliest code word."""

from dataclasses import dataclass, replace
from functools import cached_property

from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiler, Cost, Plan
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._kernels.plans.path import PathPlan


@dataclass(frozen=True, eq=False)
class EnsemblePlan(Plan):
    checks: csr_matrix  # of the code; they tell whether a word is a code word
    paths: tuple[PathPlan, ...]
    field: Field = GF2
    skip_paths: bool = True
    stop_after: int | None = None
    stop_within: int | None = None

    @property
    def stopping(self) -> dict[str, int]:
        """The options of stopping early that are set."""
        options = {"stop_after": self.stop_after, "stop_within": self.stop_within}
        return {name: value for name, value in options.items() if value is not None}

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_ensemble(self)

    def children(self) -> list[Plan]:
        return [path.decoder for path in self.paths]

    def with_paths(self, *paths: PathPlan) -> "EnsemblePlan":
        return replace(self, paths=paths)

    @cached_property
    def _cost(self) -> Cost:
        costs = [child.cost() for child in self.children()]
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

    @property
    def soft_outputs(self) -> int:
        return sum(path.decoder.soft_outputs for path in self.paths if path.preimages is None)

    def latency(self) -> int | None:
        """The paths run side by side. Their maps and the choice of a word are not counted."""
        latencies = [child.latency() for child in set(self.children())]
        known = [latency for latency in latencies if latency is not None]
        return max(known) if len(known) == len(latencies) else None

    def _is_trusted(self, path: PathPlan) -> bool:
        """Whether its decoder converges on code words, and on nothing else."""
        return path.own_bp is None or path.own_bp.graph is self.checks

    def build(self, compiler: Compiler) -> native.Engine:
        kernels = kernels_over(self.field, compiler.kernels)
        paths = []
        for path in self.paths:
            transform = None
            decoder = path.as_one_plan()
            if decoder is None:
                transform = path.transform(kernels, self.checks.shape[1])
                decoder = path.decoder
            paths.append((transform, compiler.engine(decoder), self._is_trusted(path)))
        transform, engine, is_trusted = paths[0]
        if len(paths) == 1 and self.paths[0].own_bp and transform is None and is_trusted:
            return engine  # plain BP, whose words need neither a way back nor a judge
        judge = kernels.judge(self.checks)
        return compiler.kernels.ensemble_engine(judge, paths, skip_paths=self.skip_paths, **self.stopping)
