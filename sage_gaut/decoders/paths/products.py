"""
The sparsest automorphisms in the group that some generate, as the paths of an ensemble.

That group is mostly huge, and nearly all of it is dense. So it is explored from its sparsest elements on: the
next to be multiplied by the generators is always the sparsest that has not been yet.
"""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import replace
from random import Random

from sage_gaut._code import GAutCode
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.path import PathMaps
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import dense, frozen
from sage_gaut.algebra.convert.symbols import sparse_symbols
from sage_gaut.algebra.matrices import weight
from sage_gaut.decoders.paths.redundancy import behaviour

_PRODUCTS = 1000  # that are formed on a short code
_MOST_ENTRIES = 10_000_000  # of all products, unless the paths need more
_PRODUCTS_PER_PATH = 8
_FACTORS_AT_ONCE = 8


def _sparsest_first(
    generators: Sequence[Matrix], most: int, rng: Random, tick: Callable[[], object]
) -> list[Matrix]:
    """Return the generators, their inverses and about so many products. Chance orders the equally sparse."""
    factors = list(dict.fromkeys(frozen(T) for generator in generators for T in (generator, ~generator)))
    ranks = {T: (weight(T), rng.random()) for T in factors}
    waiting = sorted((rank, T) for T, rank in ranks.items())  # a heap
    multiplied: list[Matrix] = []
    while waiting and len(ranks) < len(factors) + most:
        _, T = heapq.heappop(waiting)
        multiplied.append(T)
        # An earlier product as a factor leads far from the generators in a few steps.
        for factor in [*rng.sample(factors, min(len(factors), _FACTORS_AT_ONCE)), rng.choice(multiplied)]:
            product = frozen(T * factor)
            if product not in ranks:
                ranks[product] = (weight(product), rng.random())
                heapq.heappush(waiting, (ranks[product], product))
            tick()
    return sorted(ranks, key=ranks.__getitem__)


def sparsest_paths(
    code: GAutCode,
    generators: Sequence[Matrix],
    count: int,
    plan: EnsemblePlan,
    rng: Random,
    tick: Callable[[], object],
) -> tuple[list[Matrix], list[Matrix]]:
    """
    Return up to ``count`` automorphisms that give different paths like the only one of ``plan``, and others.

    The identity comes first, then the sparsest that differ as maps of the code, then those that do not.
    """
    n = int(code.length())
    most = max(_PRODUCTS_PER_PATH * count, min(_PRODUCTS, _MOST_ENTRIES // n**2))
    identity = frozen(code.gaut().one().matrix())
    basis = dense(code.generator_matrix()).transpose()
    (path,) = plan.paths
    behaviours = set()
    maps_of_the_code = set()
    new_maps: list[Matrix] = []
    known_maps = []
    repeating = []
    for T in dict.fromkeys([identity, *_sparsest_first(generators, most, rng, tick)]):
        if len(new_maps) == count:
            break
        tick()
        maps = PathMaps.of(sparse_symbols(T), sparse_symbols(~T), n, plan.field)
        key = behaviour(plan, replace(path, maps=maps))
        on_the_code = frozen(T * basis)
        if key in behaviours:
            repeating.append(T)
        elif on_the_code in maps_of_the_code:
            known_maps.append(T)
        else:
            new_maps.append(T)
            maps_of_the_code.add(on_the_code)
        behaviours.add(key)
    return [*new_maps, *known_maps][:count], repeating
