"""From verified paths to the plan that the kernels run."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan, Path
from sage_gaut._kernels.plans.field import Field
from sage_gaut._sage import Matrix
from sage_gaut.algebra.symbols import sparse_symbols
from sage_gaut.decoders.paths.path import BP_OPTIONS, DecodingPath

_QUIET_PATHS = 16  # the searches plan small ensembles by the thousand, and must not pay for a progress bar


def _resized(M: Any, rows: int, columns: int) -> Any:
    M = M.copy()
    M.resize(rows, columns)
    return M


def _graph(H: Any, path: DecodingPath) -> Any:
    graph = H if path.matrix is None else sparse_symbols(path.matrix)
    if path.drop_rows:
        graph = graph[np.setdiff1d(np.arange(graph.shape[0]), path.drop_rows)]
    if path.checks is not None:
        checks = _resized(sparse_symbols(path.checks), path.checks.nrows(), graph.shape[1])
        graph = sparse.vstack([graph, checks], format="csr")
    return graph


def there_and_back(
    T: Any, inverse: Any, n: int, variables: int, field: Field | None = None
) -> dict[str, Any]:
    """The preprocessing and the way back of a path, from CSR matrices that may be None for the identity."""
    if T is None and variables == n:
        return {}
    if T is None:
        T = inverse = sparse.identity(n, np.uint8, format="csr")
    back = _resized(inverse.T, variables, n)
    return {"preprocessing": _resized(T, variables, n), "way_back": back.tocsr() if field else pack(back)}


def _bp_options_of(path: DecodingPath) -> BPOptions | None:
    if path.decoder:
        return None
    return BPOptions(**{name: value for name, value in path.parts().items() if name in BP_OPTIONS})


def _planned_path(path: DecodingPath, n: int, variables: int, field: Field | None) -> Path:
    """All of a path but the number of its graph and its options of BP, which depend on the other paths."""
    there = back = None
    if path.automorphism is not None and not path.automorphism.is_one():
        there = sparse_symbols(path.automorphism)
        back = sparse_symbols(~path.automorphism)
    return Path(
        gains=path.gains,
        memory=path.memory,
        syndrome=path.syndrome and np.array(path.syndrome, np.uint8),
        component=path.decoder and path.decoder.plan(),
        **there_and_back(there, back, n, variables, field),
    )


def ensemble_plan(
    H: Any,
    paths: Sequence[DecodingPath],
    *,
    skip_paths: bool = True,
    stop_after: int | None = None,
    stop_within: int | None = None,
    share_graphs: bool = True,
    field: Field | None = None,
) -> BPPlan:
    """``H`` is the code's decoding matrix in CSR form. Paths that share a graph can share a vector too."""
    options = [_bp_options_of(path) for path in paths]
    common = next(filter(None, options), BPOptions())
    graphs = [H]
    graph_numbers: dict[Hashable, int] = {(None, None, None): 0}
    planned = []
    with stopwatch("planning the paths") as tick:
        for i, (path, own_options) in enumerate(zip(paths, options, strict=True)):
            key = (path.matrix, path.drop_rows, path.checks) if share_graphs else i
            if key not in graph_numbers:
                graph_numbers[key] = len(graphs)
                graphs.append(_graph(H, path))
            number = graph_numbers[key]
            own_parts = _planned_path(path, H.shape[1], graphs[number].shape[1], field)
            planned.append(
                own_parts._replace(graph=number, options=None if own_options == common else own_options)
            )
            if i >= _QUIET_PATHS:
                tick()
    return BPPlan(
        tuple(graphs),
        tuple(planned),
        options=common,
        skip_paths=skip_paths,
        stop_after=stop_after,
        stop_within=stop_within,
        field=field,
    )


def gaed_plan(
    H: Any, automorphisms: Sequence[Matrix], options: BPOptions, drop_rows: Sequence[int] = ()
) -> BPPlan:
    """The plan of GAED for the searches, whose automorphisms need no verification."""
    dropped = tuple(drop_rows) or None
    return ensemble_plan(
        H, [DecodingPath(automorphism=T, drop_rows=dropped, **vars(options)) for T in automorphisms]
    )
