"""A sample of the permutations that preserve a code. Each one returned has been verified."""

from random import Random

from sage_gaut._feedback import stopwatch
from sage_gaut.algebra.classical.guesses import composed, usual_permutations
from sage_gaut.algebra.classical.search import permutations_in_reach
from sage_gaut.algebra.classical.transformations import Images, with_columns
from sage_gaut.algebra.convert.arrays import dense
from sage_gaut.code import GAutCode

_EFFORT = 1.0  # estimated seconds for the whole group
_LONGEST_SEARCHED = 1500  # a longer code gets only the usual permutations


def _generators(C: GAutCode) -> list[Images]:
    """The usual permutations come first, since a shift and its powers are the classical paths."""
    H = dense(C.parity_check_matrix())
    G = dense(C.generator_matrix())
    guesses = usual_permutations(int(C.length()), int(C.base_ring().characteristic()))
    found = [images for images in guesses if (H * with_columns(G, images).transpose()).is_zero()]
    if C.length() <= _LONGEST_SEARCHED:
        with stopwatch("finding permutations") as tick:
            found += permutations_in_reach(G, _EFFORT, lambda _task: tick()).generators
    identity = tuple(range(C.length()))
    return [images for images in dict.fromkeys(found) if images != identity]


def permutation_automorphisms(C: GAutCode, most: int, rng: Random) -> list[Images]:
    """Up to ``most`` permutation automorphisms besides the identity; all, if the group found is small."""
    generators = _generators(C)
    if not generators:
        return []
    found = {tuple(range(C.length())): None}
    element = generators[0]
    while element not in found and len(found) <= most // 2:
        found[element] = None
        element = composed(element, generators[0])
    for _ in range(20 * most):  # a random walk, whose steps lengthen as elements turn up
        if len(found) > most:
            break
        element = composed(composed(element, rng.choice(generators)), rng.choice(list(found)))
        found[element] = None
    return list(found)[1:]
