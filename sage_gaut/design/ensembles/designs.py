"""A path as the search holds it, and its way to the kernels and to the user."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan, Path
from sage_gaut.algebra.conversion import from_bits
from sage_gaut.code import GAutCode
from sage_gaut.decoders.paths import DecodingPath
from sage_gaut.decoders.paths.planning import there_and_back
from sage_gaut.decoders.paths.redundancy import behaviour
from sage_gaut.design.automorphisms.candidates import Candidate
from sage_gaut.design.parity_check.blocks import Block, BlockPool, graph_of
from sage_gaut.workers.failures import Batch

_MOST_KINDS = 5


class Setting(NamedTuple):
    """What all paths of a search have in common."""

    H: Any
    own: tuple[Block, ...]  # the rows of H
    kinds: np.ndarray  # for each position its kind, from 1; an auxiliary variable is of kind 0
    options: BPOptions


def setting_of(code: GAutCode, H: Any, options: BPOptions) -> Setting:
    """Positions of about one degree are of one kind, and the punctured ones of their own."""
    levels, kinds = np.unique(np.bincount(H.indices, minlength=H.shape[1]), return_inverse=True)
    kinds = kinds * min(len(levels), _MOST_KINDS) // len(levels) + 1
    kinds[code.punctured_positions()] = kinds.max() + 1
    own = tuple(Block((tuple(row.tolist()),)) for row in np.split(H.indices, H.indptr[1:-1]))
    return Setting(H, own, kinds, options)


@dataclass(frozen=True, eq=False)
class Layout:
    """A graph. With ``further`` rows it serves one path for each of their syndromes."""

    setting: Setting
    blocks: tuple[Block, ...]
    pool: BlockPool | None = None  # where the blocks are from, unless they are the rows of H and a few more
    further: Bits | None = None

    @property
    def paths(self) -> int:
        return 1 if self.further is None else 1 << len(self.further)

    @cached_property
    def graph(self) -> tuple[Any, list[int]]:
        H, own, _, options = self.setting
        if self.blocks == own:
            return H, []
        return graph_of(
            self.blocks, H.shape[1], options.schedule == "flooding" and self.blocks[: len(own)] != own
        )


class Spread(NamedTuple):
    """A value for each variable: the mean of its kind, and ``width`` times a normal draw of its own."""

    means: np.ndarray
    width: float
    draws: np.ndarray

    def values(self, kinds: np.ndarray) -> np.ndarray:
        return self.means[kinds] + self.width * np.resize(self.draws, len(kinds))


@dataclass(frozen=True, eq=False)
class Design:
    layout: Layout
    scale: float
    automorphism: Candidate | None = None
    gains: Spread | None = None  # of their logarithms
    memory: Spread | None = None
    offset: float = 0

    def _parts(self) -> list[dict[str, Any]]:
        """For each syndrome, the parts of its path that are arrays. They are rounded, for people to read."""
        graph, labels = self.layout.graph
        kinds = self.layout.setting.kinds
        kinds = np.pad(kinds, (0, graph.shape[1] - len(kinds)))
        gains = self.gains and np.where(kinds, np.exp(self.gains.values(kinds).clip(-4, 4)), 1)
        memory = self.memory and self.memory.values(kinds).clip(-0.9, 0.9)
        common = {
            name: x.round(2).astype(np.float32)
            for name, x in (("gains", gains), ("memory", memory))
            if x is not None
        }
        if not labels:
            return [common]
        syndromes = ([(label & s).bit_count() % 2 for label in labels] for s in range(self.layout.paths))
        return [common | {"syndrome": np.array(syndrome, np.uint8)} for syndrome in syndromes]

    def batch(self) -> Batch:
        (H, _, _, options), graph, rows = self.layout.setting, self.layout.graph[0], self.layout.further
        T, inverse = self.automorphism or (None, None)
        way = there_and_back(T, inverse, H.shape[1], graph.shape[1])
        graphs, options = (
            (H,) if graph is H else (H, graph),
            replace(options, scale=self.scale, offset=self.offset),
        )
        plans = [
            BPPlan(graphs, (Path(graph=len(graphs) - 1, **way, **own),), options) for own in self._parts()
        ]
        return Batch(plans, rows if rows is None or T is None else rows @ T % 2)

    @cached_property
    def behaviour(self) -> Hashable:
        """Equal for designs that must give the same words. Drawn gains and memory never repeat."""
        if self.gains or self.memory:
            return object()
        plan: Any = self.batch().decoders[0]
        return behaviour(plan, plan.paths[0])

    def paths(self) -> list[DecodingPath]:
        (graph, labels), H = self.layout.graph, self.layout.setting.H
        ordinary = graph[: graph.shape[0] - len(labels)]
        is_own = ordinary.shape == H.shape and not (ordinary != H).nnz
        common = {
            "automorphism": self.automorphism and from_bits(self.automorphism.matrix.toarray()),
            "matrix": None if is_own else from_bits(ordinary.toarray()),
            "checks": from_bits(graph[-len(labels) :].toarray()) if labels else None,
        }
        return [DecodingPath(**common, **own, scale=self.scale, offset=self.offset) for own in self._parts()]
