"""Drawing codes with a sparse automorphism, and screening them before any simulation."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr

from sage_gaut._kernels import bits
from sage_gaut._kernels.plans.channel import AWGN, ChannelPlan
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._sage import GF, Matrix
from sage_gaut.algebra import binary_words
from sage_gaut.algebra.conversion import frozen, support
from sage_gaut.algebra.invariant import InvariantSubspaces
from sage_gaut.algebra.matrices import matrix_powers, weight
from sage_gaut.algebra.words import light_words
from sage_gaut.code import GAutCode
from sage_gaut.decoders.paths import gaed_plan
from sage_gaut.design.codes.random_matrices import around_permutation, random_permutation, with_cycles
from sage_gaut.design.parity_check.light_checks import CheckPool
from sage_gaut.design.parity_check.local_search import Tuner

_POOL_SIZE = 1000
_SAMPLED_BITS = 1 << 17
_LIGHT_WORDS = 100  # of the code, for the union bound
_MATRICES_PER_DRAW = 6  # of which the one with the lightest inverse goes on
_CODES_PER_MATRIX = 4
_WARM_UP = 8  # values of a feature that pass unjudged


class Candidate(NamedTuple):
    images: list[int]  # the permutation within T
    T: Matrix
    has_siblings: bool  # whether T has many other codes
    tuner: Tuner

    def code(self) -> GAutCode:
        return GAutCode(self.tuner.checks.words.matrix(self.tuner.best.item), automorphisms=[self.T])


class Goal(NamedTuple):
    n: int
    k: int
    delta: int
    min_distance: int
    channel: ChannelPlan
    sigma: float  # of Gaussian noise that is about as bad
    powers: int
    options: BPOptions


def equivalent_sigma(link: LinkPlan, level: float) -> float:
    """
    The Gaussian noise with the same Bhattacharyya parameter as the link's channel, for the union bound.

    That parameter is the mean of 1 / cosh(LLR / 2), and for Gaussian noise it is exp(-1 / (2 sigma^2)).
    """
    if link.channel is AWGN:
        return link.modulation.sigma(level)
    frames = 1 + _SAMPLED_BITS // len(link.sent)
    _, llr = link.compiled.transmit(link.noise("screening", level), 0, frames)
    parameter = np.mean(1 / np.cosh(np.clip(llr, -100, 100) / 2))
    return float((-2 * np.log(np.clip(parameter, 1e-9, 0.999))) ** -0.5)


class Sampler:
    """Draws candidates. A feature is judged against the values seen so far, so no threshold needs tuning."""

    def __init__(self, goal: Goal, rng: Random, check: bits.Check) -> None:
        self._goal, self._rng, self._check = goal, rng, check
        self._seen: dict[str, list[float]] = defaultdict(list)

    def _among_best(self, feature: str, value: float, share: float) -> bool:
        seen = self._seen[feature]
        insort(seen, value)
        return len(seen) <= _WARM_UP or bisect_left(seen, value) <= share * len(seen)

    def _new_permutation(self) -> list[int]:
        """Equal cycles repeat the factors of T, which gives it many invariant subspaces to choose from."""
        n, rng = self._goal.n, self._rng
        if rng.random() < 0.2:
            return random_permutation(n, rng)
        length = rng.randint(min(3, n), max(min(3, n), n // rng.choice((1, 2, 3))))
        return with_cycles([length] * (n // length) + [n % length])

    def _automorphism(self, leaders: Sequence[Candidate]) -> tuple[list[int], Matrix | None]:
        """A new matrix, or a leader's cycles with other extra entries, or a leader's own for another code."""
        rng = self._rng
        parent = rng.choice(leaders) if leaders and rng.random() < 0.6 else None
        if parent and parent.has_siblings and rng.random() < 0.5:
            return parent.images, parent.T
        images = parent.images if parent else self._new_permutation()
        tries = range(_MATRICES_PER_DRAW if self._goal.delta else 1)
        drawn = (around_permutation(images, self._goal.delta, GF(2), rng) for _ in tries)
        return images, min((T for T in drawn if T is not None), key=lambda T: weight(~T), default=None)

    def draw(self, leaders: Sequence[Candidate], best_fer: float) -> list[Candidate]:
        """Draw one matrix T, and return those of its codes that pass."""
        images, T = self._automorphism(leaders)
        if T is None or not self._among_best("inverse", weight(~T), 0.7):
            return []
        subspaces = InvariantSubspaces(T)
        if self._goal.k not in subspaces.dimensions():
            return []
        codes = {}
        for _ in range(_CODES_PER_MATRIX):
            H = frozen(subspaces.random_checks(self._goal.k, self._rng).echelon_form())
            if H in codes:  # there are few subspaces
                break
            codes[H] = self._screened(T, H, best_fer)
        many = len(codes) == _CODES_PER_MATRIX
        return [Candidate(images, T, many, tuner) for tuner in codes.values() if tuner is not None]

    def _union_bound(self, G: bits.Packed) -> float:
        goal = self._goal
        light = binary_words.sampled(G, goal.n, limit=_LIGHT_WORDS, rng=self._rng, effort=4 * 10**5)
        return float(ndtr(-np.sqrt(bits.weights(light)) / goal.sigma).sum())

    def _screened(self, T: Matrix, H: Matrix, best_fer: float) -> Tuner | None:
        goal = self._goal
        G = bits.null_space(support(H))
        too_light = binary_words.lightest(
            G, goal.n, limit=1, max_weight=goal.min_distance - 1, any_will_do=True, check=self._check
        )
        if len(too_light):
            return None
        # BP stays well above ML. Where the union bound is too loose to say so, its rank decides.
        bound = self._union_bound(G)
        if not (self._among_best("light words", bound, 0.05) or bound < 0.5 * best_fer):
            return None
        checks = CheckPool(light_words(H, _POOL_SIZE, self._rng, effort=0.03), H.nrows())
        rows = checks.lightest(H.nrows(), self._rng)
        sparse_enough = self._among_best("ones", checks.words.weights[rows].sum(), 0.8)
        if not (
            self._among_best("4-cycles", checks.cycles(rows), 0.8) or sparse_enough or bound < 0.1 * best_fer
        ):
            return None
        paths = gaed_plan(sparse.csr_matrix((0, goal.n)), matrix_powers(T, goal.powers), goal.options)

        def plan_for(matrix: bits.Bits) -> BPPlan:
            return replace(paths, graphs=(sparse.csr_matrix(matrix),))

        return Tuner(
            checks,
            LinkPlan(G, np.ones(goal.n, np.uint8), channel=goal.channel),
            plan_for,
            H.nrows(),
            self._rng,
        )
