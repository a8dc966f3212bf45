"""Recognising the paths that add nothing."""

from collections import Counter
from collections.abc import Hashable
from itertools import chain, pairwise
from typing import Any

import numpy as np

from sage_gaut._kernels.plans.ensemble import BPPlan, Path
from sage_gaut._kernels.plans.field import Field


def _rows(terms: list[Any], M: Any) -> list[list[Any]]:
    """Cut a list with an item for each entry of a CSR matrix into its rows."""
    return [terms[start:end] for start, end in pairwise(M.indptr.tolist())]


def behaviour(plan: BPPlan, path: Path) -> Hashable:
    """
    A key on which two paths agree if they must give the same words.

    It names each variable by the channel positions that feed it, with its gain and its memory, and lists
    the checks by those names. BP sees no factor in a variable or in a check, and flooding does not see the
    order of the checks.
    """
    times, graph = (plan.field or Field(2)).products, plan.graphs[path.graph]
    inverse, n = (times == 1).argmax(axis=1), graph.shape[1]

    def scaled(terms: list[tuple[Any, int]], side: int = 0) -> Hashable:
        terms.sort()
        if terms and terms[0][1] != 1:
            divided = times[inverse[terms[0][1]]].item
            terms, side = sorted((name, divided(value)) for name, value in terms), divided(side)
        return *chain.from_iterable(terms), side

    names: list[Any] = [scaled([(j, 1)]) for j in range(n)]
    factors = [1] * n
    if (T := path.preprocessing) is not None:
        rows = _rows(list(zip(T.indices.tolist(), T.data.tolist(), strict=True)), T)
        rows = [row or [(-1 - j, 1)] for j, row in enumerate(rows)]
        names, factors = [scaled(row) for row in rows], [min(row)[1] for row in rows]
    for kind, values in (("gain", path.gains), ("memory", path.memory)):
        if values is not None:
            names = [(name, kind, value) for name, value in zip(names, values.tolist(), strict=True)]
    if path.component:
        return tuple(names), tuple(factors), path.component.fingerprint, *map(id, path.component.functions())
    syndrome = [] if path.syndrome is None else path.syndrome.tolist()
    sides = [0] * (graph.shape[0] - len(syndrome)) + syndrome
    entries = times[graph.data, np.take(factors, graph.indices)].tolist()
    terms = list(zip([names[j] for j in graph.indices.tolist()], entries, strict=True))
    checks = [scaled(row, side) for row, side in zip(_rows(terms, graph), sides, strict=True)]
    options = path.options or plan.options
    ordered = options.schedule == "layered"
    return frozenset(names), tuple(checks) if ordered else frozenset(Counter(checks).items()), options


def redundant_paths(plan: BPPlan) -> dict[int, int]:
    """Map each path that repeats an earlier one to that one."""
    first: dict[Hashable, int] = {}
    twins = {i: first.setdefault(behaviour(plan, path), i) for i, path in enumerate(plan.paths)}
    return {i: twin for i, twin in twins.items() if twin != i}
