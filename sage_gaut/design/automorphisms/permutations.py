"""A sample of the permutations that preserve a code. Each one returned has been verified."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import takewhile
from random import Random

from sage_gaut._feedback import stopwatch
from sage_gaut._sage import Matrix
from sage_gaut.algebra.classical.guesses import composed, usual_permutations
from sage_gaut.algebra.classical.search import OutOfReach, Permutations, permutations_in_reach
from sage_gaut.algebra.classical.transformations import Images, with_columns
from sage_gaut.algebra.convert.arrays import dense
from sage_gaut.code import GAutCode

_EFFORT = 1.0  # estimated seconds for the whole group
_LONGEST_SEARCHED = 1500  # a longer code gets only the usual permutations


def _index_maps(n: int) -> Iterator[Images]:
    """The maps that add 1 or another bit to one bit of each index. A polar code has many of them."""
    if n & (n - 1):
        return
    bits = [1 << place for place in range(n.bit_length() - 1)]
    for target in bits:
        yield tuple(i ^ target for i in range(n))
        for source in bits:
            if source != target:
                yield tuple(i ^ target if i & source else i for i in range(n))


def _searched(G: Matrix, deadline: float) -> Permutations:
    is_stopped = False

    def watch(_task: str) -> None:
        nonlocal is_stopped
        tick()
        if not is_stopped and time.monotonic() > deadline:
            is_stopped = True  # only once, so that the search can still hand over what it has
            raise OutOfReach("the time is up")

    with stopwatch("finding permutations") as tick, suppress(OutOfReach):
        return permutations_in_reach(G, _EFFORT, watch)
    return Permutations([], are_all=False)


def _generators(C: GAutCode, deadline: float) -> list[Images]:
    """The usual permutations come first, since a shift and its powers are the classical paths."""
    H = dense(C.parity_check_matrix())
    G = dense(C.generator_matrix())

    def verified(guesses: Iterable[Images]) -> list[Images]:
        in_time = takewhile(lambda _: time.monotonic() < deadline, guesses)
        return [images for images in in_time if (H * with_columns(G, images).transpose()).is_zero()]

    found = verified(usual_permutations(int(C.length()), int(C.base_ring().characteristic())))
    if C.length() <= _LONGEST_SEARCHED:
        of_polar_codes = verified(_index_maps(int(C.length())))
        searched = _searched(G, deadline)
        found += searched.generators
        if not searched.are_all:
            found += of_polar_codes
    identity = tuple(range(C.length()))
    return [images for images in dict.fromkeys(found) if images != identity]


def permutation_automorphisms(
    C: GAutCode, most: int, rng: Random, deadline: float = math.inf
) -> list[Images]:
    """
    Up to ``most`` permutation automorphisms besides the identity; all, if the group found is small.

    The search for the group ends when ``time.monotonic()`` passes the deadline.
    """
    generators = _generators(C, deadline)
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
