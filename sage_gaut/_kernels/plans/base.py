"""What all plans share."""

from collections.abc import Callable, Hashable
from functools import cached_property
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels import native


class Compiled:
    """Compiles a plan once in each process that uses it."""

    def compile(self, kernels: ModuleType = native) -> Any:
        """Return a new object of the kernels that runs this plan. ``kernels`` is one of their builds."""
        raise NotImplementedError

    @cached_property
    def compiled(self) -> Any:
        return self.compile()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "compiled"}


class Cost(NamedTuple):
    r"""
    What a decoder needs at worst.

    - ``paths`` -- how many there are, with those of nested ensembles
    - ``edges`` -- of the largest graph
    - ``iterations`` -- of the longest path
    - ``work`` -- the operations on single values, summed over the paths; ``None`` if one of them is the near
      maximum-likelihood decoder or a user's function. For BP it is edges times iterations.

    For successive cancellation (SC), the edges are the `N \log_2 N` LLRs that it computes. An iteration is
    one walk through its tree, and the work counts each edge once for each entry of the list.

    For ordered statistics decoding (OSD), the work counts additions of two symbols. With `r` checks, it adds
    `rn` columns of `r` symbols in the elimination, and one column for each pattern.

    The iterations of different decoders take very different times, so compare those by ``latency()``.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: BPDecoder(catalog.load("ccsds-128-64")).cost()
        Cost(paths=1, edges=512, iterations=30, work=15360)
    """

    paths: int
    edges: int
    iterations: int
    work: int | None


class Compiler:
    """
    Compiles one tree of plans for one build of the kernels, and each of its parts only once.

    That saves memory, and it lets the kernels see that two paths have one graph and can share a vector.
    """

    def __init__(self, kernels: ModuleType) -> None:
        self.kernels = kernels
        self._parts: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], Any]) -> Any:
        if key not in self._parts:
            self._parts[key] = make()
        return self._parts[key]

    def engine(self, plan: "Plan") -> native.Engine:
        return self.once(plan, lambda: plan.build(self))


class Plan(Compiled):
    """
    The plan of a decoder, as a node of a tree. ``compiled`` is its engine, which threads may share.

    A subclass must implement ``build`` and ``fingerprint``, and ``children`` if it runs other plans. The
    other methods have defaults that suit a decoder with one path, whose work is not counted.
    """

    def build(self, compiler: Compiler) -> native.Engine:
        """Return a new engine for this node. The compiler gives the engines of its children."""
        raise NotImplementedError

    def compile(self, kernels: ModuleType = native) -> native.Engine:
        return self.build(Compiler(kernels))

    def children(self) -> list["Plan"]:
        return []

    def cost(self) -> Cost:
        return Cost(paths=1, edges=0, iterations=0, work=None)

    @cached_property
    def counts_work(self) -> bool:
        """Whether the kernels count all of its work in a simulation."""
        return self.cost().work is not None and all(child.counts_work for child in set(self.children()))

    def latency(self) -> int | None:
        """The steps that must follow each other on unlimited hardware, at worst; None if they are unknown."""
        return None

    @property
    def soft_outputs(self) -> int:
        """How many soft outputs it hands on for a frame on which it fails."""
        return 0

    def functions(self) -> list[object]:
        """The users' functions within it, which the fingerprint knows by name only."""
        return [function for child in self.children() for function in child.functions()]

    @property
    def has_fixed_point(self) -> bool:
        """Whether some part of it computes in int16, for which the scale of the LLRs matters."""
        return any(child.has_fixed_point for child in set(self.children()))

    def after_permutation(self, images: NDArray[np.int32]) -> "Plan | None":
        """
        Return a plan that gives this decoder the LLR of position ``images[j]`` as its LLR j, and puts the
        bits of its word back in their places. Return None if that would cost more than this plan does.
        """
        return None

    @cached_property
    def fingerprint(self) -> str:
        """A digest that changes whenever the decoded words may. ``fingerprints.py`` computes it."""
        raise NotImplementedError
