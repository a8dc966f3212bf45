"""What all plans share."""

import hashlib
import json
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sage_gaut._kernels import native


def digest_of(*parts: Any) -> str:
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(repr(part.shape).encode() + part.tobytes())
        elif hasattr(part, "indptr"):
            digest.update(
                digest_of(part.shape, part.indptr.astype("<i4"), part.indices.astype("<i4")).encode()
            )
        else:
            digest.update(json.dumps(part, sort_keys=True, default=int).encode())
    return digest.hexdigest()[:32]


class Compiled:
    """Compiles a plan once in each process that uses it."""

    def compile(self, kernels: Any = native) -> Any:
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
    - ``work`` -- edges times iterations, summed over the paths; ``None`` if one of them is not BP

    EXAMPLES::

        sage: from sage_gaut import *
        sage: BPDecoder(catalog.load("ccsds-128-64")).cost()
        Cost(paths=1, edges=512, iterations=30, work=15360)
    """

    paths: int
    edges: int
    iterations: int
    work: int | None


class Plan(Compiled):
    """A decoder. ``compiled`` is its engine, and ``fingerprint`` changes whenever its words may."""

    def cost(self) -> Cost:
        return Cost(1, 0, 0, None)

    @property
    def counts_work(self) -> bool:
        """Whether all of its work is BP's, which a simulation counts in edges times iterations."""
        return self.cost().work is not None

    def functions(self) -> list[Any]:
        """The users' functions within it, which the fingerprint knows by name only."""
        return []

    @property
    def has_fixed_point(self) -> bool:
        return False

    @cached_property
    def fingerprint(self) -> str:
        raise NotImplementedError
