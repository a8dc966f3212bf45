"""
Recognising the paths that add nothing.

Each path gets a key, and two paths with one key must give the same words. For belief propagation (BP), the
key names each variable by the channel positions that feed it, with its gain and its memory. It then lists the
checks by those names. So two paths get one key if they differ only by a symmetry of the Tanner graph. BP does
not notice a constant factor in a variable or in a check, so each of these is divided by its first
coefficient. Under the flooding schedule, it does not notice the order of the checks either.

For successive cancellation (SC), the key is what the path decides on fixed frames of noise.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from functools import cache, lru_cache
from itertools import chain, pairwise
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.bp import BPPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.fingerprints import digest_of
from sage_gaut._kernels.plans.path import PathPlan
from sage_gaut._kernels.plans.sc import SCPlan

_PROBED_LLRS = 1 << 14
_LEAST_PROBES = 32  # frames

Term = tuple[Any, int]  # the name of a variable, and its coefficient


class _Variables(NamedTuple):
    """The variables of a path's decoder. Each is its factor times the sum that its name stands for."""

    names: list[Hashable]
    factors: list[int]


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


def _split_into_rows(terms: list[Term], M: csr_matrix) -> list[list[Term]]:
    """Cut a list with a term for each entry of a matrix into the rows of that matrix."""
    return [terms[start:end] for start, end in pairwise(M.indptr.tolist())]


@cache
def _quotients(field: Field) -> list[list[int]]:
    """A table whose row b has a / b for each element a."""
    inverses = (field.products == 1).argmax(axis=1)
    return field.products[inverses].tolist()


def _normalized(terms: list[Term], right_side: int, field: Field) -> Hashable:
    """Return an equation as one flat tuple, with its terms sorted and divided by the first coefficient."""
    terms = sorted(terms)
    if terms:
        _, first_coefficient = terms[0]
        if first_coefficient != 1:
            divided = _quotients(field)[first_coefficient]
            terms = sorted((name, divided[coefficient]) for name, coefficient in terms)
            right_side = divided[right_side]
    return *chain.from_iterable(terms), right_side


def _feeding_positions(path: PathPlan, n: int) -> list[list[Term]]:
    """For each variable, the channel positions whose sum it is. An auxiliary one gets a name of its own."""
    if path.maps is None:
        return [[(j, 1)] for j in range(n)]
    T = path.maps.preprocessing
    terms = list(zip(T.indices.tolist(), T.data.tolist(), strict=True))
    return [row or [(-1 - j, 1)] for j, row in enumerate(_split_into_rows(terms, T))]


def _variables(plan: EnsemblePlan, path: PathPlan) -> _Variables:
    names: list[Hashable] = []
    factors = []
    for terms in _feeding_positions(path, plan.checks.shape[1]):
        _, first_coefficient = min(terms)
        names.append(_normalized(terms, 0, plan.field))
        factors.append(first_coefficient)
    if path.preimages is not None:  # its rows may repeat, and must still name different variables
        names = list(enumerate(names))
    memory = path.own_bp.memory if path.own_bp else None
    for kind, values in (("gain", path.gains), ("memory", memory)):
        if values is not None:
            names = [(name, kind, value) for name, value in zip(names, values.tolist(), strict=True)]
    return _Variables(names, factors)


def _checks(plan: BPPlan, variables: _Variables) -> list[Hashable]:
    """The checks of a path's graph in order, as equations in the names of its variables."""
    graph = plan.graph
    syndrome = []
    if plan.syndrome is not None:
        syndrome = plan.syndrome.tolist()
    right_sides = [0] * (graph.shape[0] - len(syndrome)) + syndrome
    names = [variables.names[j] for j in graph.indices.tolist()]
    coefficients = plan.field.products[graph.data, np.take(variables.factors, graph.indices)]
    terms = list(zip(names, coefficients.tolist(), strict=True))
    rows = _split_into_rows(terms, graph)
    return [_normalized(row, side, plan.field) for row, side in zip(rows, right_sides, strict=True)]


def behaviour(plan: EnsemblePlan, path: PathPlan) -> Hashable:
    """Return a key on which two paths agree if they must give the same words."""
    whole_path = path.as_one_plan()
    if isinstance(whole_path, SCPlan):
        decisions = digest_of(words_on_noise(whole_path))
        return decisions, whole_path.list_size, whole_path.exact, whole_path.adaptive
    variables = _variables(plan, path)
    if path.own_bp is None:
        functions = tuple(id(function) for function in path.decoder.functions())
        return tuple(variables.names), tuple(variables.factors), path.decoder.fingerprint, functions
    checks = _checks(path.own_bp, variables)
    options = path.own_bp.options
    if options.schedule == "layered":
        return frozenset(variables.names), tuple(checks), options
    return frozenset(variables.names), frozenset(Counter(checks).items()), options


def redundant_paths(plan: EnsemblePlan) -> dict[int, int]:
    """Map the index of each path that repeats an earlier one to the index of that one."""
    first_with: dict[Hashable, int] = {}
    repeats = {}
    with stopwatch("comparing the paths") as tick:
        for index, path in enumerate(plan.paths):
            first = first_with.setdefault(behaviour(plan, path), index)
            if first != index:
                repeats[index] = first
            tick()
    return repeats
