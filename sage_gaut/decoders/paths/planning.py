"""
From the paths of an ensemble to the plan that the kernels run.

There is one route, in two steps. First each path becomes a ``PathArrays``, which holds its parts in NumPy
and SciPy. Then ``plan_from_arrays`` numbers the graphs, finds the options that the paths share, and builds
the way into each graph and back. ``ensemble_plan`` takes both steps for verified paths. The searches try
thousands of paths that are right by construction, so they make the arrays themselves and take the second.
"""

from collections.abc import Hashable, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csr_matrix

from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import Bits, Packed
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan, Path
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.symbols import sparse_symbols
from sage_gaut.decoders.paths.path import DecodingPath, bp_keywords_of

_QUIET_PATHS = 16  # the searches plan small ensembles by the thousand, and must not pay for a progress bar


class PathArrays(NamedTuple):
    """A path without Sage. Paths share a graph or an automorphism by holding the very same object."""

    graph: csr_matrix  # the checks that have a syndrome are its last rows
    automorphism: csr_matrix | None = None  # None is the identity
    inverse: csr_matrix | None = None  # of the automorphism
    gains: NDArray[np.float32] | None = None
    memory: NDArray[np.float32] | None = None
    syndrome: Bits | None = None
    options: BPOptions | None = None  # None takes those of the first path that has any
    component: Plan | None = None  # in place of BP


class _Maps(NamedTuple):
    """The maps from the positions of the code to the variables of a graph, and back."""

    preprocessing: csr_matrix | None
    way_back: Packed | csr_matrix | None


def _resized(M: csr_matrix, rows: int, columns: int) -> csr_matrix:
    M = M.copy()
    M.resize(rows, columns)
    return M


def _maps_of(path: PathArrays, n: int, field: Field) -> _Maps:
    """An auxiliary variable gets an empty row in both maps."""
    variables = path.graph.shape[1]
    if path.automorphism is None and variables == n:
        return _Maps(preprocessing=None, way_back=None)
    if path.automorphism is None:
        automorphism = sparse.identity(n, np.uint8, format="csr")
        inverse = automorphism
    else:
        automorphism = path.automorphism
        inverse = path.inverse
    way_back = kernels_over(field).stored_way_back(_resized(inverse.T, variables, n))
    return _Maps(_resized(automorphism, variables, n), way_back)


def _common_options(paths: Sequence[PathArrays]) -> BPOptions:
    for path in paths:
        if path.options is not None:
            return path.options
    return BPOptions()


def plan_from_arrays(
    H: csr_matrix,
    paths: Sequence[PathArrays],
    *,
    skip_paths: bool = True,
    stop_after: int | None = None,
    stop_within: int | None = None,
    field: Field = GF2,
) -> BPPlan:
    """Return the plan of these paths, which are not verified. ``H`` is the code's decoding matrix."""
    common_options = _common_options(paths)
    graphs = [H]
    graph_numbers = {id(H): 0}
    known_maps: dict[Hashable, _Maps] = {}
    planned = []
    with stopwatch("planning the paths") as tick:
        for index, path in enumerate(paths):
            if id(path.graph) not in graph_numbers:
                graph_numbers[id(path.graph)] = len(graphs)
                graphs.append(path.graph)
            maps_key = (id(path.automorphism), path.graph.shape[1])
            if maps_key not in known_maps:
                known_maps[maps_key] = _maps_of(path, H.shape[1], field)
            maps = known_maps[maps_key]
            own_options = None
            if path.options != common_options:
                own_options = path.options
            planned.append(
                Path(
                    preprocessing=maps.preprocessing,
                    graph=graph_numbers[id(path.graph)],
                    way_back=maps.way_back,
                    gains=path.gains,
                    memory=path.memory,
                    syndrome=path.syndrome,
                    options=own_options,
                    component=path.component,
                )
            )
            if index >= _QUIET_PATHS:
                tick()
    return BPPlan(
        tuple(graphs),
        tuple(planned),
        options=common_options,
        skip_paths=skip_paths,
        stop_after=stop_after,
        stop_within=stop_within,
        field=field,
    )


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
        checks = _resized(checks, checks.shape[0], graph.shape[1])
        graph = sparse.vstack([graph, checks], format="csr")
    return graph


def _arrays_of(path: Any, graph: csr_matrix) -> PathArrays:
    """Convert a ``DecodingPath`` whose parts are in the form that verification gives them."""
    arrays = PathArrays(graph, gains=path.gains, memory=path.memory)
    if path.automorphism is not None and not path.automorphism.is_one():
        arrays = arrays._replace(
            automorphism=sparse_symbols(path.automorphism), inverse=sparse_symbols(~path.automorphism)
        )
    if path.syndrome:
        arrays = arrays._replace(syndrome=np.array(path.syndrome, np.uint8))
    if path.decoder is not None:
        return arrays._replace(component=path.decoder.plan())
    return arrays._replace(options=BPOptions(**bp_keywords_of(path)))


def ensemble_plan(
    H: csr_matrix,
    paths: Sequence[DecodingPath],
    *,
    skip_paths: bool = True,
    stop_after: int | None = None,
    stop_within: int | None = None,
    share_graphs: bool = True,
    field: Field = GF2,
) -> BPPlan:
    """
    Return the plan of verified paths. ``H`` is the code's decoding matrix.

    With ``share_graphs``, paths with equal graphs get one graph, so that the kernels can run them in one
    vector. The fingerprint depends on this.
    """
    shared_graphs: dict[object, csr_matrix] = {(None, None, None): H}

    def graph_of(path: DecodingPath) -> csr_matrix:
        if not share_graphs:
            return _own_graph(H, path)
        key = (path.matrix, path.drop_rows, path.checks)
        if key not in shared_graphs:
            shared_graphs[key] = _own_graph(H, path)
        return shared_graphs[key]

    arrays = []
    with stopwatch("planning the paths") as tick:
        for index, path in enumerate(paths):
            arrays.append(_arrays_of(path, graph_of(path)))
            if index >= _QUIET_PATHS:
                tick()
    return plan_from_arrays(
        H, arrays, skip_paths=skip_paths, stop_after=stop_after, stop_within=stop_within, field=field
    )


def gaed_plan(
    H: csr_matrix, automorphisms: Sequence[Matrix], options: BPOptions, drop_rows: Sequence[int] = ()
) -> BPPlan:
    """The plan of GAED for the searches, whose automorphisms need no verification."""
    dropped = tuple(drop_rows) or None
    keywords = asdict(options)
    paths = [DecodingPath(automorphism=T, drop_rows=dropped, **keywords) for T in automorphisms]
    return ensemble_plan(H, paths)
