"""Finding the permutations that preserve a code. Each one returned has been verified."""

from collections.abc import Iterator
from math import gcd
from operator import itemgetter
from random import Random

import numpy as np

from sage_gaut._sage import Graph
from sage_gaut.algebra.conversion import dense
from sage_gaut.algebra.words import WordList
from sage_gaut.code import GAutCode

Images = tuple[int, ...]  # the permutation with (T x)_i = x_images[i]

_MOST_VERTICES = 1500


def _guesses(n: int, p: int) -> Iterator[Images]:
    """The symmetries that cyclic, extended cyclic and quasi-cyclic codes have in their usual orders."""
    for size in (size for size in range(n, 1, -1) if n % size == 0):
        yield tuple(i - i % size + (i + 1) % size for i in range(n))  # within consecutive blocks
        yield tuple((i + n // size) % n for i in range(n))  # within interleaved blocks
        if gcd(size, p) == 1:
            yield tuple(i - i % size + i * p % size for i in range(n))
    if n > 2:
        for step in [lambda i: i + 1, *([lambda i: i * p] if gcd(n - 1, p) == 1 else [])]:
            yield (*(step(i) % (n - 1) for i in range(n - 1)), n - 1)
            yield (0, *(1 + step(i) % (n - 1) for i in range(n - 1)))


def _graph_symmetries(words: WordList, rank: int) -> list[Images]:
    """Generators of the symmetries of the lightest dual words: whole weight classes, until they span."""
    n = words.supports.shape[1]
    spanning = words.weights[words.independent(np.arange(len(words)))[rank - 1]]
    ends = [(words.weights <= w).sum() for w in np.unique(words.weights) if w <= spanning]
    ends = [end for end in ends if n + end <= _MOST_VERTICES]
    if not ends:
        return []
    supports = words.supports[: ends[-1]]
    graph = Graph(n + len(supports))
    graph.add_edges((int(j), n + int(i)) for i, j in zip(*supports.nonzero(), strict=True))
    covered = supports.any(axis=0)
    cells = [
        np.flatnonzero(covered).tolist(),
        list(range(n, graph.order())),
        *([int(j)] for j in np.flatnonzero(~covered)),
    ]
    group = graph.automorphism_group(partition=cells)
    return [tuple(int(g(j)) for j in range(n)) for g in group.gens()]


def permutation_automorphisms(C: GAutCode, dual_words: WordList, most: int, rng: Random) -> list[Images]:
    """Up to ``most`` permutation automorphisms besides the identity; all, if the group found is small."""
    H, G, n = dense(C.parity_check_matrix()), dense(C.generator_matrix()), int(C.length())

    def preserves(images: Images) -> bool:
        return bool((H * G.matrix_from_columns(list(images)).transpose()).is_zero())

    def after(a: Images, b: Images) -> Images:
        return itemgetter(*b)(a)

    identity = tuple(range(n))
    guesses = [*_guesses(n, int(C.base_ring().characteristic()))]
    guesses += _graph_symmetries(dual_words, H.nrows()) if H.nrows() else []
    generators = [images for images in dict.fromkeys(guesses) if images != identity and preserves(images)]
    if not generators:
        return []
    found, power = {identity: None}, generators[0]
    while power not in found and len(found) <= most // 2:
        found[power], power = None, after(power, generators[0])
    for _ in range(20 * most):  # a random walk, whose steps lengthen as elements turn up
        if len(found) > most:
            break
        power = after(after(power, rng.choice(generators)), rng.choice(list(found)))
        found[power] = None
    return list(found)[1:]
