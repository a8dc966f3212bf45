"""Recognising the paths that add nothing."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from functools import lru_cache
from itertools import chain, pairwise
from random import Random
from typing import Any

import numpy as np

from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.ensemble import BPPlan, Path
from sage_gaut._kernels.plans.fingerprints import digest_of
from sage_gaut._kernels.plans.sc import SCPlan

_PROBED_LLRS = 1 << 14
_LEAST_PROBES = 32  # frames


def _rows(terms: list[Any], M: Any) -> list[list[Any]]:
    """Cut a list with an item for each entry of a CSR matrix into its rows."""
    return [terms[start:end] for start, end in pairwise(M.indptr.tolist())]


@lru_cache(maxsize=1)
def _noise(length: int) -> np.ndarray:
    """Frames of pure noise. On these, two decoders that differ at all will almost surely differ."""
    frames = max(_LEAST_PROBES, _PROBED_LLRS // length)
    numbers = np.frombuffer(Random(0).randbytes(4 * frames * length), "<i4")
    return (numbers / 2**29).astype(np.float32).reshape(frames, length)


def words_on_noise(plan: SCPlan) -> Bits:
    """
    Return what an SC decoder makes of fixed frames of noise.

    SC absorbs the lower triangular affine maps, and others that depend on its frozen bits. A list absorbs
    fewer. A short list in min-sum stands for every list here, since it is quick and has the same symmetries.
    """
    probe = replace(plan, list_size=min(plan.list_size, 2), exact=False, adaptive=False)
    words, *_ = probe.compile().decode(_noise(len(plan.order)))
    return words


def behaviour(plan: BPPlan, path: Path) -> Hashable:
    """
    A key on which two paths agree if they must give the same words.

    It names each variable by the channel positions that feed it, with its gain and its memory, and lists
    the checks by those names. BP sees no factor in a variable or in a check, and flooding does not see the
    order of the checks. For successive cancellation (SC), the key is what the path decides on noise.
    """
    if isinstance(whole := path.as_one_plan(), SCPlan):
        return digest_of(words_on_noise(whole)), whole.list_size, whole.exact, whole.adaptive
    graph = plan.graphs[path.graph]
    n = graph.shape[1]
    times = plan.field.products
    inverse = (times == 1).argmax(axis=1)

    def scaled(terms: list[tuple[Any, int]], side: int = 0) -> Hashable:
        """
        Divide an equation, given as (name, coefficient) pairs and its right side, by its first coefficient.
        """
        terms.sort()
        if terms and terms[0][1] != 1:
            divided = times[inverse[terms[0][1]]].item
            terms = sorted((name, divided(value)) for name, value in terms)
            side = divided(side)
        return *chain.from_iterable(terms), side

    names: list[Any] = [scaled([(j, 1)]) for j in range(n)]
    factors = [1] * n
    if (T := path.preprocessing) is not None:
        rows = _rows(list(zip(T.indices.tolist(), T.data.tolist(), strict=True)), T)
        rows = [row or [(-1 - j, 1)] for j, row in enumerate(rows)]
        names = [scaled(row) for row in rows]
        factors = [first_coefficient for _, first_coefficient in map(min, rows)]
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
    options = plan.options_of(path)
    if options.schedule == "layered":
        return frozenset(names), tuple(checks), options
    return frozenset(names), frozenset(Counter(checks).items()), options


def redundant_paths(plan: BPPlan) -> dict[int, int]:
    """Map each path that repeats an earlier one to that one."""
    first: dict[Hashable, int] = {}
    twins = {}
    with stopwatch("comparing the paths") as tick:
        for i, path in enumerate(plan.paths):
            twin = first.setdefault(behaviour(plan, path), i)
            if twin != i:
                twins[i] = twin
            tick()
    return twins
