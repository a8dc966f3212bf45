"""
Random permutations of a code, as the paths of an ensemble.

The permutations come from the group that the code's known automorphisms generate. If that does not give
enough different paths, they come from its whole permutation group, which takes longer to find. A permutation
is passed over if the decoder behaves on it as on an earlier one.
"""

from collections.abc import Hashable, Iterator
from random import Random

import numpy as np
from scipy import sparse

from sage_gaut._arguments import random_source
from sage_gaut._code import GAutCode
from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.plans.ensemble import BPPlan
from sage_gaut._kernels.polar import Indices
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import from_entries
from sage_gaut.algebra.matrices import is_monomial
from sage_gaut.algebra.symbols import sparse_symbols
from sage_gaut.decoders.paths.redundancy import behaviour

_MIXING_STEPS = 30  # for each element of the pool, before the first draw
_STEPS_A_DRAW = 10
_LEAST_POOL = 10
# A search ends after so many draws in a row without a new path, and so many more for each path that it has.
# It then misses a last class of paths with a probability of about e^-10.
_PATIENCE = 100
_PATIENCE_A_PATH = 10


def _random_elements(generators: list[Indices], rng: Random) -> Iterator[Indices]:
    """Yield nearly uniform elements of a group, by product replacement with an accumulator."""
    pool = [generators[i % len(generators)] for i in range(max(_LEAST_POOL, 2 * len(generators)))]
    product = np.arange(len(generators[0]), dtype=np.int32)
    steps = _MIXING_STEPS * len(pool)
    while True:
        for _ in range(steps):
            changed, factor = rng.sample(range(len(pool)), 2)
            pool[changed] = pool[changed][pool[factor]]
            if rng.getrandbits(1):
                product = product[pool[changed]]
        yield product
        steps = _STEPS_A_DRAW


def _known_generators(code: GAutCode) -> list[Indices]:
    monomials = [sparse_symbols(T) for T in code.known_automorphisms() if is_monomial(T)]
    return [T.indices.astype(np.int32) for T in monomials if (T.data == 1).all()]


def _all_generators(code: GAutCode) -> list[Indices]:
    points = range(1, int(code.length()) + 1)
    group = code.permutation_automorphism_group()
    return [np.array([int(element(point)) - 1 for point in points], np.int32) for element in group.gens()]


def _behaviour_after(plan: BPPlan, images: Indices) -> Hashable:
    n = len(images)
    permutation = sparse.csr_matrix((np.ones(n, np.uint8), images, np.arange(n + 1)), shape=(n, n))
    return behaviour(plan, plan.paths[0]._replace(preprocessing=permutation))


def drawn_permutations(code: GAutCode, count: int, plan: BPPlan, seed: int | None) -> list[Matrix]:
    """
    Return the identity and ``count - 1`` further permutations, for paths like the only one of ``plan``.

    If the group has too few that the decoder can tell apart, others fill the list. The ensemble warns of
    those.
    """
    n = int(code.length())
    rng = random_source(seed)
    identity = np.arange(n, dtype=np.int32)
    distinct = {_behaviour_after(plan, identity): identity}
    repeating: list[Indices] = []
    seen = {identity.tobytes()}
    for find_generators in (_known_generators, _all_generators):
        if len(distinct) == count:
            break
        elements = _random_elements(find_generators(code) or [identity], rng)
        misses = 0
        with stopwatch("drawing permutations") as tick:
            while len(distinct) < count and misses < _PATIENCE + _PATIENCE_A_PATH * len(distinct):
                tick()
                images = next(elements)
                misses += 1
                if images.tobytes() in seen:
                    continue
                seen.add(images.tobytes())
                key = _behaviour_after(plan, images)
                if key in distinct:
                    repeating.append(images)
                else:
                    distinct[key] = images
                    misses = 0
    chosen = [*distinct.values(), *repeating][:count]
    if len(chosen) < count:
        raise ValueError(
            f"paths={count} needs as many permutations of the code, and only {len(chosen)} were found in its "
            "group; find_automorphisms gives generalized automorphisms for GAEDDecoder"
        )
    field = code.base_ring()
    return [from_entries(field, n, n, dict.fromkeys(enumerate(p.tolist()), 1), dense=True) for p in chosen]
