"""
From the verified paths of an ensemble to the plan that the kernels run.

The searches try thousands of paths that are right by construction, and make their ``PathPlan`` themselves.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csr_matrix

from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.path import PathMaps, PathPlan, resized
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.symbols import sparse_symbols
from sage_gaut.decoders.paths.endomorphisms import endomorphism_maps
from sage_gaut.decoders.paths.path import DecodingPath, bp_keywords_of

_QUIET_PATHS = 16  # the searches plan small ensembles by the thousand, and must not pay for a progress bar


def _own_graph(H: csr_matrix, path: DecodingPath) -> csr_matrix:
    """Return the graph of a path as a new object: its matrix, less the dropped rows, and its checks."""
    if path.matrix is None:
        graph = H.copy()
    else:
        graph = sparse_symbols(path.matrix)
    if path.drop_rows:
        kept_rows = np.setdiff1d(np.arange(graph.shape[0]), np.asarray(path.drop_rows))
        graph = graph[kept_rows]
    if path.checks is not None:
        checks = sparse_symbols(path.checks)
        checks = resized(checks, checks.shape[0], graph.shape[1])
        graph = sparse.vstack([graph, checks], format="csr")
    return graph


class _Planner:
    """Plans the paths of one ensemble, whose parts are in the form that verification gives them."""

    def __init__(
        self, H: csr_matrix, field: Field, share_graphs: bool, generator: Callable[[], Matrix] | None
    ) -> None:
        self._generator = generator
        self._H = H
        self._field = field
        self._share_graphs = share_graphs
        self._graphs: dict[object, csr_matrix] = {(None, None, None): H}
        self._identity_maps = cache(PathMaps.of_identity)

    def _graph(self, path: DecodingPath) -> csr_matrix:
        if not self._share_graphs:
            return _own_graph(self._H, path)
        key = (path.matrix, path.drop_rows, path.checks)
        if key not in self._graphs:
            self._graphs[key] = _own_graph(self._H, path)
        return self._graphs[key]

    def _maps(self, path: Any, variables: int) -> PathMaps | None:
        T = path.automorphism
        if path.endomorphism is not None:
            T = path.endomorphism
            if T.rank() < T.nrows():
                assert self._generator is not None
                return endomorphism_maps(self._generator(), T, variables)
        if T is None or T.is_one():
            return self._identity_maps(self._H.shape[1], variables, self._field)
        return PathMaps.of(sparse_symbols(T), sparse_symbols(~T), variables, self._field)

    def plan(self, path: Any) -> PathPlan:
        if path.decoder is not None:
            maps = self._maps(path, self._H.shape[1])
            return PathPlan(path.decoder.plan(), maps, path.gains, is_component=True)
        syndrome = None
        if path.syndrome:
            syndrome = np.array(path.syndrome, np.uint8)
        options = BPOptions(**bp_keywords_of(path))
        bp = BPPlan(self._graph(path), options, self._field, path.memory, syndrome)
        return PathPlan(bp, self._maps(path, bp.graph.shape[1]), path.gains)


def ensemble_plan(
    H: csr_matrix,
    paths: Sequence[DecodingPath],
    *,
    share_graphs: bool = True,
    field: Field = GF2,
    generator: Callable[[], Matrix] | None = None,
    **stopping: Any,
) -> EnsemblePlan:
    """
    Return the plan of verified paths. ``H`` is the code's decoding matrix, and ``generator`` gives its
    generator matrix, which only an endomorphism needs.

    With ``share_graphs``, paths with equal graphs get one graph, so that the kernels can run them in one
    vector. The fingerprint depends on this.
    """
    planner = _Planner(H, field, share_graphs, generator)
    planned = []
    with stopwatch("planning the paths") as tick:
        for index, path in enumerate(paths):
            planned.append(planner.plan(path))
            if index >= _QUIET_PATHS:
                tick()
    return EnsemblePlan(H, tuple(planned), field, **stopping)


def gaed_plan(
    H: csr_matrix, automorphisms: Sequence[Matrix], options: BPOptions, drop_rows: Sequence[int] = ()
) -> EnsemblePlan:
    """The plan of GAED for the searches, whose automorphisms need no verification."""
    dropped = tuple(drop_rows) or None
    keywords = asdict(options)
    paths = [DecodingPath(automorphism=T, drop_rows=dropped, **keywords) for T in automorphisms]
    return ensemble_plan(H, paths)
