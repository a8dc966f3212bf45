"""Recognising the paths that add nothing."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan, Path
from sage_gaut._kernels.plans.field import Field


def _rows(M: Any) -> list[tuple[int, ...]]:
    indices, start = M.indices.tolist(), M.indptr.tolist()
    return [tuple(indices[start[i] : start[i + 1]]) for i in range(M.shape[0])]


def _entries(M: Any) -> list[list[tuple[int, int]]]:
    entries, start = list(zip(M.indices.tolist(), M.data.tolist(), strict=True)), M.indptr.tolist()
    return [entries[start[i] : start[i + 1]] for i in range(M.shape[0])]


def _behaviour_over(field: Field, plan: BPPlan, path: Path) -> Hashable:
    """The same key over GF(q), where BP does not see a factor in a variable or in a check either."""
    times, graph = field.products, plan.graphs[path.graph]
    inverse = (times == 1).argmax(axis=1)

    def scaled(terms: list[tuple[Any, Any]], side: int = 0) -> Hashable:
        divided = times[inverse[min(terms)[1]] if terms else 1].item
        return tuple(sorted((name, divided(value)) for name, value in terms)), divided(side)

    rows = [[(j, 1)] for j in range(graph.shape[1])]
    if path.preprocessing is not None:
        rows = [row or [(-1 - j, 1)] for j, row in enumerate(_entries(path.preprocessing))]
    names = _with_weights([scaled(row) for row in rows], path)
    factors = [min(row)[1] for row in rows]
    if path.component:
        return tuple(names), tuple(factors), path.component.fingerprint, *map(id, path.component.functions())
    checks = [
        scaled([(names[j], times.item(value, factors[j])) for j, value in row], side)
        for row, side in zip(_entries(graph), _sides(graph, path), strict=True)
    ]
    return _key(names, checks, path.options or plan.options)


def _with_weights(names: list[Any], path: Path) -> list[Any]:
    for kind, values in (("gain", path.gains), ("memory", path.memory)):
        if values is not None:
            names = [(name, kind, value) for name, value in zip(names, values.tolist(), strict=True)]
    return names


def _sides(graph: Any, path: Path) -> list[int]:
    syndrome = [] if path.syndrome is None else path.syndrome.tolist()
    return [0] * (graph.shape[0] - len(syndrome)) + syndrome


def _key(names: list[Any], checks: list[Any], options: BPOptions) -> Hashable:
    ordered = options.schedule == "layered"
    return frozenset(names), tuple(checks) if ordered else frozenset(Counter(checks).items()), options


def behaviour(plan: BPPlan, path: Path) -> Hashable:
    """
    A key on which two paths agree if they must give the same words.

    It names each variable by the channel positions that feed it, with its gain and its memory, and lists
    the checks by those names. Flooding does not see the order of the checks.
    """
    if plan.field:
        return _behaviour_over(plan.field, plan, path)
    graph = plan.graphs[path.graph]
    names: list[Any] = [(j,) for j in range(graph.shape[1])]
    if path.preprocessing is not None:
        names = [row or (-1 - j,) for j, row in enumerate(_rows(path.preprocessing))]
    names = _with_weights(names, path)
    if path.component:
        return tuple(names), path.component.fingerprint, *map(id, path.component.functions())
    rows, sides = _rows(graph), _sides(graph, path)
    checks = [(frozenset(names[j] for j in row), side) for row, side in zip(rows, sides, strict=True)]
    return _key(names, checks, path.options or plan.options)


def redundant_paths(plan: BPPlan) -> dict[int, int]:
    """Map each path that repeats an earlier one to that one."""
    first: dict[Hashable, int] = {}
    twins = {i: first.setdefault(behaviour(plan, path), i) for i, path in enumerate(plan.paths)}
    return {i: twin for i, twin in twins.items() if twin != i}
