"""
The heuristic half of the search: permutations that nearly preserve which positions share light words.

A sparse automorphism maps every light word that avoids its few heavy rows as its permutation does. So that
permutation nearly preserves the affinity of two positions: the sum of decay^weight over the light words that
hold both. Simulated annealing looks for such permutations, with one matrix of affinities from the code and
one from its dual, and with a penalty on fixed points, since the identity would always win.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import product
from random import Random

import numpy as np
from scipy.special import ndtri

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._kernels.threads import map_on_all_cores
from sage_gaut.algebra.sparse.sides import Side

# Which of these is better depends on the code, so each run draws its own.
_DECAYS = (0.3, 0.5)
_KEPT_SPECTRA = (1.0, 0.7)
_UNIT = 16  # the integer that stands for one standard deviation of the affinities
_SWAPS = 10  # times n^2, at each temperature
_TEMPERATURES = np.array([*np.geomspace(1.6, 0.8, 18), 0.5, 0.2])  # in units of the freezing point
_LEAST_SECONDS = 5e-3  # of a run, with the work on its result
_PENALTY = 1.0  # times n, in squared standard deviations


def _affinities(words: Bits, decay: float, kept_spectrum: float) -> np.ndarray:
    """
    The matrix of affinities, with entries that are spread like a standard normal distribution.

    A few very light words would outweigh all others. So each position's own part is divided out, the largest
    eigenvalues are cut down to the quantile ``kept_spectrum``, and only the order of the entries is kept.
    """
    n = words.shape[1]
    others = ~np.eye(n, dtype=bool)
    weights = words.sum(axis=1, dtype=int)
    shared = (words.T * decay ** (weights - weights.min())) @ words
    own = np.sqrt(shared.diagonal()) + 1e-150
    affinities = np.sqrt(shared / np.outer(own, own)) * others
    means = affinities.sum(axis=1) / (n - 1)
    affinities = (affinities + means.mean() - means[:, None] - means) * others
    values, vectors = np.linalg.eigh(affinities)
    largest = np.quantile(abs(values), kept_spectrum)
    affinities = (vectors * values.clip(-largest, largest)) @ vectors.T
    affinities[others] = _normal_scores((affinities + affinities.T)[others])
    np.fill_diagonal(affinities, _normal_scores(own / own.max()))
    return affinities


def _normal_scores(values: np.ndarray) -> np.ndarray:
    """Values in the same order that follow a standard normal distribution. Equal values stay equal."""
    _, which, counts = np.unique(values.round(9), return_inverse=True, return_counts=True)
    return ndtri((counts.cumsum() - counts / 2) / len(values))[which]


class Annealing:
    def __init__(self, sides: Sequence[Side], rng: Random, tick: Callable[[], object]) -> None:
        self._sides = sides
        self._n = sides[0].length
        self._rng = rng
        self._tick = tick

    @cached_property
    def _variants(self) -> list[np.ndarray]:
        variants = []
        for kept in _KEPT_SPECTRA:
            layers = [
                [_affinities(side.light_checks, decay, kept) for decay in _DECAYS] for side in self._sides
            ]
            variants += [np.stack(pair, axis=1) for pair in product(*layers)]
        return [np.ascontiguousarray((_UNIT * matrices).round(), np.int16) for matrices in variants]

    def seconds_a_run(self) -> float:
        """About how long one core takes."""
        swaps = len(_TEMPERATURES) * _SWAPS * self._n**2
        return max(_LEAST_SECONDS, swaps * (50 + self._n / 2) * 1e-9)

    def permutations(self, runs: int) -> Iterator[np.ndarray]:
        """The result of each run."""
        n = self._n
        # Where the best of n! random permutations would stand out, for sums over n^2 / 2 pairs in two layers.
        freezing_point = _UNIT**2 * math.sqrt(n / (2 * max(0.5, math.log(n) - 1)))
        temperatures = (freezing_point * _TEMPERATURES).astype(np.int32)
        penalty = int(_PENALTY * n * _UNIT**2)

        def run(start: tuple[np.ndarray, list[int], int], check: Check) -> np.ndarray:
            affinities, images, seed = start
            return native.anneal(affinities, images, penalty, temperatures, _SWAPS * n * n, seed, check)

        rng = Random(self._rng.getrandbits(64))
        starts = (
            (rng.choice(self._variants), rng.sample(range(n), n), rng.getrandbits(64)) for _ in range(runs)
        )
        return map_on_all_cores(run, starts, self._tick)
