"""Turning automorphisms into paths for the kernel, and recognising the paths that add nothing."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan, Path
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import sparse_support


def _graphs(H: Any, drop_rows: Sequence[int]) -> list[Any]:
    """The code's graph, and last the one that the paths run on."""
    return [H, H[np.setdiff1d(np.arange(H.shape[0]), drop_rows)]] if drop_rows else [H]


def gaed_plan(
    H: Any,
    automorphisms: Sequence[Matrix],
    options: BPOptions,
    drop_rows: Sequence[int] = (),
    skip_paths: bool = True,
) -> BPPlan:
    graphs = _graphs(H, drop_rows)
    graph = len(graphs) - 1
    paths = (
        Path(graph=graph) if T.is_one() else Path(sparse_support(T), graph, pack(sparse_support(~T).T))
        for T in automorphisms
    )
    return BPPlan(tuple(graphs), tuple(paths), options, skip_paths)


def _extended_graph(T: Any, H: Any) -> Any:
    """``[[T, I], [0, H]]``, in which a row of T with one entry merges two variables and goes."""
    n = T.shape[0]
    heavy = np.diff(T.indptr) > 1
    extra = int(heavy.sum())
    variable = np.where(heavy, n + np.cumsum(heavy) - 1, T.indices[T.indptr[:-1]])
    top = sparse.hstack([T[heavy.nonzero()[0]], sparse.identity(extra, np.uint8)]) if extra else T[:0]
    bottom = sparse.csr_matrix((H.data, variable[H.indices], H.indptr), shape=(H.shape[0], n + extra))
    return sparse.vstack([top, bottom], format="csr").sorted_indices()


def igaed_plan(
    H: Any,
    automorphisms: Sequence[Matrix],
    options: BPOptions,
    drop_rows: Sequence[int] = (),
    skip_paths: bool = True,
) -> BPPlan:
    checks, n = _graphs(H, drop_rows)[-1], H.shape[1]
    graphs = [_extended_graph(sparse_support(T), checks) for T in automorphisms]
    paths = []
    for number, graph in enumerate(graphs, 1):
        first_n = sparse.eye(graph.shape[1], n, dtype=np.uint8, format="csr")
        paths.append(Path(graph=number) if graph.shape[1] == n else Path(first_n, number, pack(first_n)))
    return BPPlan((H, *graphs), tuple(paths), options, skip_paths)


def _rows(M: Any) -> list[tuple[int, ...]]:
    indices, start = M.indices.tolist(), M.indptr.tolist()
    return [tuple(indices[start[i] : start[i + 1]]) for i in range(M.shape[0])]


def behaviour(plan: BPPlan, path: Path) -> Hashable:
    """
    A key on which two paths agree if BP must give the same words on both.

    It names each variable by the channel positions that feed it, and lists the checks by those names.
    Flooding does not see the order of the checks.
    """
    graph = plan.graphs[path.graph]
    names: list[Any] = [(j,) for j in range(graph.shape[1])]
    if path.preprocessing is not None:
        names = [row or (-1 - j,) for j, row in enumerate(_rows(path.preprocessing))]
    checks = [frozenset(names[j] for j in row) for row in _rows(graph)]
    ordered = plan.options.schedule == "layered"
    return frozenset(names), tuple(checks) if ordered else frozenset(Counter(checks).items())


def redundant_paths(plan: BPPlan) -> dict[int, int]:
    """Map each path that repeats an earlier one to that one."""
    first: dict[Hashable, int] = {}
    twins = {i: first.setdefault(behaviour(plan, path), i) for i, path in enumerate(plan.paths)}
    return {i: twin for i, twin in twins.items() if twin != i}
