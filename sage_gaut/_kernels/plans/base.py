"""What all plans share."""

import hashlib
import json
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels import native


def digest_of(*parts: Any) -> str:
    """
    Return a digest of arrays, of the places of the entries of CSR matrices, and of data that JSON takes.
    """
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(repr(part.shape).encode() + part.tobytes())
        elif hasattr(part, "indptr"):
            of_matrix = digest_of(part.shape, part.indptr.astype("<i4"), part.indices.astype("<i4"))
            digest.update(of_matrix.encode())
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
    - ``work`` -- edges times iterations, summed over the paths; ``None`` if one of them is neither BP nor SC

    For successive cancellation (SC), the edges are the `N \log_2 N` LLRs that it computes. An iteration is
    one walk through its tree, and the work counts each edge once for each entry of the list.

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
        """Whether all of its work is that of BP or SC, which a simulation can count."""
        return self.cost().work is not None

    def functions(self) -> list[Any]:
        """The users' functions within it, which the fingerprint knows by name only."""
        return []

    @property
    def has_fixed_point(self) -> bool:
        return False

    def after_permutation(self, images: NDArray[np.int32]) -> "Plan | None":
        """
        Return a plan that gives this decoder the LLR of position ``images[j]`` as its LLR j, and puts the
        bits of its word back in their places. Return None if that would cost more than this plan does.
        """
        return None

    @cached_property
    def fingerprint(self) -> str:
        raise NotImplementedError
