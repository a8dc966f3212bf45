"""
Random automorphisms of a code, as the paths of an ensemble.

The permutations come from the group that the code's known automorphisms generate. If that does not give
enough different paths, they come from its whole permutation group, which takes longer to find. A permutation
is passed over if the decoder behaves on it as on an earlier one. Where the code carries other automorphisms
than permutations, ``products`` finds the sparsest of their group.

Around successive cancellation (SC), several times as many are drawn, and those that differ most are kept.
That lowers the error rate a little, and above all it avoids unlucky draws.
"""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from random import Random

import numpy as np
from scipy import sparse

from sage_gaut._arguments import random_source
from sage_gaut._code import GAutCode
from sage_gaut._code.polar import PolarCode
from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import pack, weights
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.path import PathMaps
from sage_gaut._kernels.plans.sc import SCPlan
from sage_gaut._kernels.polar import Indices
from sage_gaut._sage import Matrix
from sage_gaut.algebra.classical.search import IncompleteGroupError
from sage_gaut.algebra.convert.arrays import from_entries
from sage_gaut.algebra.convert.symbols import sparse_symbols
from sage_gaut.algebra.matrices import is_monomial
from sage_gaut.decoders.paths.products import sparsest_paths
from sage_gaut.decoders.paths.redundancy import behaviour, words_on_noise

_MIXING_STEPS = 30  # for each element of the pool, before the first draw
_STEPS_PER_DRAW = 10
_LEAST_POOL = 10
# A search ends after so many draws in a row without a new path, and so many more for each path that it has.
# It then misses a last class of paths with a probability of about e^-10.
_MOST_MISSES = 100
_MOST_MISSES_PER_PATH = 10
_CANDIDATES_PER_PATH = 8
_MOST_CANDIDATES = 512


def _random_elements(generators: list[Indices], rng: Random) -> Iterator[Indices]:
    """Yield nearly uniform elements of a group, by product replacement with an accumulator."""
    pool_size = max(_LEAST_POOL, 2 * len(generators))
    pool = [generators[i % len(generators)] for i in range(pool_size)]
    product = np.arange(len(generators[0]), dtype=np.int32)
    steps = _MIXING_STEPS * len(pool)
    while True:
        for _ in range(steps):
            changed, factor = rng.sample(range(len(pool)), 2)
            pool[changed] = pool[changed][pool[factor]]
            if rng.getrandbits(1):
                product = product[pool[changed]]
        yield product
        steps = _STEPS_PER_DRAW


def _known_generators(code: GAutCode) -> list[Indices]:
    monomials = [sparse_symbols(T) for T in code.known_automorphisms() if is_monomial(T)]
    return [T.indices.astype(np.int32) for T in monomials if (T.data == 1).all()]


def _carries_its_affine_group(code: GAutCode) -> bool:
    """The search for the whole group of such a code is long, and seldom finds more."""
    if not isinstance(code, PolarCode) or not code.known_automorphisms():
        return False
    return code.affine_blocks() is not None


def _all_generators(code: GAutCode) -> list[Indices]:
    points = range(1, int(code.length()) + 1)
    try:
        group = code.permutation_automorphism_group()
    except IncompleteGroupError as error:
        group = error.subgroup
    return [np.array([int(element(point)) - 1 for point in points], np.int32) for element in group.gens()]


def _behaviour_after(plan: EnsemblePlan, images: Indices) -> Hashable:
    n = len(images)
    permutation = sparse.csr_matrix((np.ones(n, np.uint8), images, np.arange(n + 1)), shape=(n, n))
    (path,) = plan.paths
    maps = PathMaps.of(permutation, permutation.T, n, plan.field)
    return behaviour(plan, replace(path, maps=maps))


class _Drawn:
    """The permutations drawn so far, for paths like the only one of ``plan``."""

    def __init__(self, plan: EnsemblePlan, length: int) -> None:
        self._plan = plan
        self.identity = np.arange(length, dtype=np.int32)
        self._seen = {self.identity.tobytes()}
        self._behaviours = {_behaviour_after(plan, self.identity)}
        self.distinct = [self.identity]
        self.repeating: list[Indices] = []  # those on which the decoder behaves as on an earlier one

    def _add(self, images: Indices) -> bool:
        """Return whether the permutation gives a new path."""
        if images.tobytes() in self._seen:
            return False
        self._seen.add(images.tobytes())
        key = _behaviour_after(self._plan, images)
        if key in self._behaviours:
            self.repeating.append(images)
            return False
        self._behaviours.add(key)
        self.distinct.append(images)
        return True

    def _most_misses(self) -> int:
        return _MOST_MISSES + _MOST_MISSES_PER_PATH * len(self.distinct)

    def draw(self, generators: list[Indices], wanted: int, rng: Random) -> None:
        """Draw from a group until there are ``wanted`` distinct paths, or until it seems to have no more."""
        elements = _random_elements(generators or [self.identity], rng)
        misses = 0
        with stopwatch("drawing permutations") as tick:
            while len(self.distinct) < wanted and misses < self._most_misses():
                misses += 1
                if self._add(next(elements)):
                    misses = 0
                tick()


def _most_different(candidates: list[Indices], count: int, plan: SCPlan) -> list[Indices]:
    """Keep the first, and then always take the one whose decisions on noise differ most from those taken."""
    words = [words_on_noise(plan.after_permutation(images)).ravel() for images in candidates]
    decisions = pack(np.array(words))
    taken = [0]
    distances = np.zeros(len(candidates), np.int64)
    while len(taken) < count:
        distances += weights(decisions ^ decisions[taken[-1]])
        distances[taken] = -1
        taken.append(int(distances.argmax()))
    return [candidates[i] for i in taken]


def _as_matrix(images: Indices, code: GAutCode) -> Matrix:
    n = len(images)
    entries = dict.fromkeys(enumerate(images.tolist()), 1)
    return from_entries(code.base_ring(), n, n, entries, dense=True)


def drawn_permutations(code: GAutCode, count: int, plan: EnsemblePlan, seed: int | None) -> list[Matrix]:
    """
    Return the identity and ``count - 1`` further permutations, for paths like the only one of ``plan``.

    If the group has too few that the decoder can tell apart, others fill the list. The ensemble warns of
    those.
    """
    n = int(code.length())
    rng = random_source(seed)
    (path,) = plan.paths
    component = path.decoder
    wanted = count
    if isinstance(component, SCPlan):
        wanted = max(count, min(_CANDIDATES_PER_PATH * count, _MOST_CANDIDATES))
    drawn = _Drawn(plan, n)
    drawn.draw(_known_generators(code), wanted, rng)
    if len(drawn.distinct) < count and not _carries_its_affine_group(code):
        drawn.draw(_all_generators(code), wanted, rng)

    if isinstance(component, SCPlan) and len(drawn.distinct) > count:
        chosen = _most_different(drawn.distinct, count, component)
    else:
        chosen = [*drawn.distinct, *drawn.repeating][:count]
    if len(chosen) < count:
        raise ValueError(
            f"paths={count} needs as many permutations of the code, and only {len(chosen)} were found in its "
            "group; find_automorphisms gives generalized automorphisms for GAEDDecoder"
        )
    return [_as_matrix(images, code) for images in chosen]


def drawn_automorphisms(code: GAutCode, count: int, plan: EnsemblePlan, seed: int | None) -> list[Matrix]:
    """Like ``drawn_permutations``, for the sparsest automorphisms of any kind."""
    known = code.known_automorphisms()
    if len(_known_generators(code)) == len(known):
        return drawn_permutations(code, count, plan, seed)
    rng = random_source(seed)
    with stopwatch("drawing automorphisms") as tick:
        distinct, repeating = sparsest_paths(code, known, count, plan, rng, tick)
        if len(distinct) < count:
            permutations = [_as_matrix(images, code) for images in _all_generators(code)]
            distinct, repeating = sparsest_paths(code, [*known, *permutations], count, plan, rng, tick)
    chosen = [*distinct, *repeating][:count]
    if len(chosen) < count:
        raise ValueError(
            f"paths={count} needs as many automorphisms, and those that the code carries generate only "
            f"{len(chosen)} with its permutations; find_automorphisms gives more"
        )
    return chosen
