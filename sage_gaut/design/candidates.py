"""Drawing codes with a sparse automorphism, and screening them before any simulation."""

from bisect import bisect_left, insort
from collections import defaultdict
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from sage_gaut._kernels import bits
from sage_gaut._kernels.plans import BPOptions, BPPlan, LinkPlan, noise_sigma
from sage_gaut._sage import GF, Matrix
from sage_gaut.algebra import binary_words
from sage_gaut.algebra.conversion import support
from sage_gaut.algebra.invariant import InvariantSubspaces
from sage_gaut.algebra.matrices import matrix_powers, weight
from sage_gaut.algebra.words import light_words
from sage_gaut.code import GAutCode
from sage_gaut.decoders.paths import gaed_plan
from sage_gaut.design.checks import CheckPool
from sage_gaut.design.sampling import around_permutation, random_permutation, with_cycles
from sage_gaut.design.tuning import Tuner

_POOL_SIZE = 1000
_LIGHT_WORDS = 300  # of the code, for the union bound
_MATRICES_PER_DRAW = 6  # of which the one with the lightest inverse goes on
_CODES_PER_MATRIX = 4
_WARM_UP = 8  # values of a feature that pass unjudged


class Candidate(NamedTuple):
    T: Matrix
    tuner: Tuner

    def code(self) -> GAutCode:
        return GAutCode(self.tuner.checks.words.matrix(self.tuner.best.item), automorphisms=[self.T])


class Goal(NamedTuple):
    n: int
    k: int
    delta: int
    min_distance: int
    ebn0_db: float
    powers: int
    options: BPOptions


class Sampler:
    """Draws candidates. A feature is judged against the values seen so far, so no threshold needs tuning."""

    def __init__(self, goal: Goal, rng: Random, check: bits.Check) -> None:
        self._goal, self._rng, self._check = goal, rng, check
        self._seen: dict[str, list[float]] = defaultdict(list)

    def _among_best(self, feature: str, value: float, share: float) -> bool:
        seen = self._seen[feature]
        insort(seen, value)
        return len(seen) <= _WARM_UP or bisect_left(seen, value) <= share * len(seen)

    def _automorphism(self) -> Matrix | None:
        """Equal cycles repeat the factors of T, which gives it many invariant subspaces to choose from."""
        n, rng = self._goal.n, self._rng
        length = rng.randint(min(3, n), max(min(3, n), n // rng.choice((1, 2, 3))))
        images = random_permutation(n, rng) if rng.random() < 0.2 else with_cycles([length] * (n // length) + [n % length])
        drawn = [around_permutation(images, self._goal.delta, GF(2), rng) for _ in range(_MATRICES_PER_DRAW)]
        return min((T for T in drawn if T is not None), key=lambda T: weight(~T), default=None)

    def draw(self) -> list[Candidate]:
        """Draw one matrix T, and return those of its codes that pass."""
        T = self._automorphism()
        if T is None or not self._among_best("inverse", weight(~T), 0.7):
            return []
        subspaces = InvariantSubspaces(T)
        if self._goal.k not in subspaces.dimensions():
            return []
        codes = {}
        for _ in range(_CODES_PER_MATRIX):
            H = subspaces.random_checks(self._goal.k, self._rng).echelon_form()
            if H in codes:  # there are few subspaces
                break
            codes[H] = self._screened(T, H)
        return [candidate for candidate in codes.values() if candidate is not None]

    def _union_bound(self, G: bits.Packed) -> float:
        goal = self._goal
        light = binary_words.sampled(G, goal.n, limit=_LIGHT_WORDS, rng=self._rng, effort=10**6)
        return float(ndtr(-np.sqrt(bits.weights(light)) / noise_sigma(goal.ebn0_db, goal.k / goal.n)).sum())

    def _screened(self, T: Matrix, H: Matrix) -> Candidate | None:
        goal = self._goal
        G = bits.null_space(support(H))
        too_light = binary_words.lightest(
            G, goal.n, limit=1, max_weight=goal.min_distance - 1, any_will_do=True, check=self._check
        )
        if len(too_light) or not self._among_best("light words", self._union_bound(G), 0.35):
            return None
        checks = CheckPool(light_words(H, _POOL_SIZE, self._rng, effort=0.03), H.nrows())
        rows = checks.lightest(H.nrows(), self._rng)
        sparse_enough = self._among_best("ones", checks.words.weights[rows].sum(), 0.7)
        if not (self._among_best("4-cycles", checks.cycles(rows), 0.8) and sparse_enough):
            return None
        paths = gaed_plan(None, matrix_powers(T, goal.powers), goal.options)

        def plan_for(matrix: bits.Bits) -> BPPlan:
            return replace(paths, graphs=(sparse.csr_matrix(matrix),))

        return Candidate(T, Tuner(checks, LinkPlan(G, np.ones(goal.n, np.uint8)), plan_for, H.nrows(), self._rng))
