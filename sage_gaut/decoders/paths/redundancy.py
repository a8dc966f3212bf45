"""Recognising the paths that add nothing."""

from collections import Counter
from collections.abc import Hashable
from typing import Any

from sage_gaut._kernels.plans.ensemble import BPPlan, Path
from sage_gaut._kernels.plans.field import Field


def _entries(M: Any) -> list[list[tuple[int, int]]]:
    entries, start = list(zip(M.indices.tolist(), M.data.tolist(), strict=True)), M.indptr.tolist()
    return [entries[start[i] : start[i + 1]] for i in range(M.shape[0])]


def behaviour(plan: BPPlan, path: Path) -> Hashable:
    """
    A key on which two paths agree if they must give the same words.

    It names each variable by the channel positions that feed it, with its gain and its memory, and lists
    the checks by those names. BP sees no factor in a variable or in a check, and flooding does not see the
    order of the checks.
    """
    times, graph = (plan.field or Field(2)).products, plan.graphs[path.graph]
    inverse = (times == 1).argmax(axis=1)

    def scaled(terms: list[tuple[Any, Any]], side: int = 0) -> Hashable:
        divided = times[inverse[min(terms)[1]] if terms else 1].item
        return tuple(sorted((name, divided(value)) for name, value in terms)), divided(side)

    rows = [[(j, 1)] for j in range(graph.shape[1])]
    if path.preprocessing is not None:
        rows = [row or [(-1 - j, 1)] for j, row in enumerate(_entries(path.preprocessing))]
    names, factors = [scaled(row) for row in rows], [min(row)[1] for row in rows]
    for kind, values in (("gain", path.gains), ("memory", path.memory)):
        if values is not None:
            names = [(name, kind, value) for name, value in zip(names, values.tolist(), strict=True)]
    if path.component:
        return tuple(names), tuple(factors), path.component.fingerprint, *map(id, path.component.functions())
    syndrome = [] if path.syndrome is None else path.syndrome.tolist()
    checks = [
        scaled([(names[j], times.item(value, factors[j])) for j, value in row], side)
        for row, side in zip(_entries(graph), [0] * (graph.shape[0] - len(syndrome)) + syndrome, strict=True)
    ]
    options = path.options or plan.options
    ordered = options.schedule == "layered"
    return frozenset(names), tuple(checks) if ordered else frozenset(Counter(checks).items()), options


def redundant_paths(plan: BPPlan) -> dict[int, int]:
    """Map each path that repeats an earlier one to that one."""
    first: dict[Hashable, int] = {}
    twins = {i: first.setdefault(behaviour(plan, path), i) for i, path in enumerate(plan.paths)}
    return {i: twin for i, twin in twins.items() if twin != i}
