"""The plan of successive cancellation (SC), with or without a list."""

from dataclasses import dataclass, replace
from functools import cached_property
from types import ModuleType
from weakref import WeakKeyDictionary

import numpy as np

from sage_gaut._kernels import native
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiler, Cost, Plan
from sage_gaut._kernels.polar import FREE, FrozenBits, Indices

MAX_LIST_SIZE = 1024

# The paths of an ensemble differ in their orders only, so they share one compiled tree in each build.
_TREES: "WeakKeyDictionary[FrozenBits, dict[tuple[ModuleType, bool], native.PolarTree]]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class SCPlan(Plan):
    frozen: FrozenBits
    order: Indices  # for each position, its index in the polar transform
    list_size: int = 1
    exact: bool = False  # whether the box-plus is exact, in place of min-sum
    adaptive: bool = False
    detect: bool = False  # whether the closing checks are tested at the end, and not enforced on the way

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_sc(self)

    def cost(self) -> Cost:
        """An iteration is one walk through the tree, in which each path of the list updates each edge."""
        edges = self.frozen.size * self.frozen.levels
        if self.adaptive:
            return Cost(paths=1, edges=edges, iterations=2, work=edges * (1 + self.list_size))
        return Cost(paths=1, edges=edges, iterations=1, work=edges * self.list_size)

    def latency(self) -> int:
        """Each node but the root takes a step, and a list one more to sort at each bit that it decides."""
        walk = 2 * self.frozen.size - 2
        if self.list_size == 1:
            return walk
        sortings = len(self.frozen.indices(FREE))
        if self.detect:
            sortings += self.frozen.closing_checks
        walks = 2 if self.adaptive else 1
        return walks * walk + sortings

    def _tree(self, kernels: ModuleType) -> native.PolarTree:
        if not self.detect:
            return kernels.PolarTree(self.frozen.kinds, self.frozen.terms)
        return kernels.PolarTree(*self.frozen.with_final_checks(), self.frozen.closing_checks)

    def after_permutation(self, images: Indices) -> "SCPlan":
        order = np.empty_like(self.order)
        order[images] = self.order
        return replace(self, order=order)

    def build(self, compiler: Compiler) -> native.Engine:
        kernels = compiler.kernels
        trees = _TREES.setdefault(self.frozen, {})
        key = (kernels, self.detect)
        if key not in trees:
            trees[key] = self._tree(kernels)
        return kernels.sc_engine(
            trees[key],
            self.order,
            erased=self.frozen.erased,
            list_size=self.list_size,
            exact=self.exact,
            adaptive=self.adaptive,
        )
