"""Recognising the paths that add nothing."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from sage_gaut._kernels.plans.ensemble import BPPlan, Path


def _rows(M: Any) -> list[tuple[int, ...]]:
    indices, start = M.indices.tolist(), M.indptr.tolist()
    return [tuple(indices[start[i] : start[i + 1]]) for i in range(M.shape[0])]


def behaviour(plan: BPPlan, path: Path) -> Hashable:
    """
    A key on which two paths agree if they must give the same words.

    It names each variable by the channel positions that feed it, with its gain and its memory, and lists
    the checks by those names. Flooding does not see the order of the checks.
    """
    graph = plan.graphs[path.graph]
    names: list[Any] = [(j,) for j in range(graph.shape[1])]
    if path.preprocessing is not None:
        names = [row or (-1 - j,) for j, row in enumerate(_rows(path.preprocessing))]
    for kind, values in (("gain", path.gains), ("memory", path.memory)):
        if values is not None:
            names = [(name, kind, value) for name, value in zip(names, values.tolist(), strict=True)]
    if path.component:
        return tuple(names), path.component.fingerprint, *map(id, path.component.functions())
    rows, odd = _rows(graph), [] if path.syndrome is None else path.syndrome.tolist()
    sides = [0] * (len(rows) - len(odd)) + odd
    checks = [(frozenset(names[j] for j in row), side) for row, side in zip(rows, sides, strict=True)]
    options = path.options or plan.options
    ordered = options.schedule == "layered"
    return frozenset(names), tuple(checks) if ordered else frozenset(Counter(checks).items()), options


def redundant_paths(plan: BPPlan) -> dict[int, int]:
    """Map each path that repeats an earlier one to that one."""
    first: dict[Hashable, int] = {}
    twins = {i: first.setdefault(behaviour(plan, path), i) for i, path in enumerate(plan.paths)}
    return {i: twin for i, twin in twins.items() if twin != i}
