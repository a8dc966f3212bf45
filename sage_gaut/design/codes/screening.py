"""
Screening codes with a sparse automorphism before any simulation.

A simulation is dear, so a candidate must first pass cheap tests, in this order:

1. The inverse of its automorphism T is sparse, since GAED runs on both.
2. The code has the minimum distance that is wanted.
3. It has few light words, as the union bound measures it.
4. Its lightest checks have few ones or few 4-cycles.

A value passes if it is among the best of those seen so far, so no threshold needs tuning for each size.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtr as normal_cdf

from sage_gaut._kernels import bits
from sage_gaut._kernels.plans.bp import BPOptions, BPPlan
from sage_gaut._kernels.plans.channel import AWGN, ChannelPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.matrices import matrix_powers, weight
from sage_gaut.algebra.words import WordList, binary_words, light_words
from sage_gaut.code import GAutCode
from sage_gaut.decoders.paths import gaed_plan
from sage_gaut.design.parity_check.light_checks import CheckPool
from sage_gaut.design.parity_check.local_search import CheckSearch
from sage_gaut.design.trials.comparison import Contender

_POOL_SIZE = 1000
_SAMPLED_BITS = 1 << 17
_LIGHT_WORDS = 100  # of the code, for the union bound
_UNJUDGED = 8  # the first values of a feature pass, since there is little to compare them with


class Candidate(NamedTuple):
    origin: Any  # what its source needs to vary it
    T: Matrix
    check_search: CheckSearch

    def contender(self) -> "Contender[Candidate]":
        """Return GAED on the best checks so far, for a comparison."""
        best = self.check_search.best
        return Contender(self, best.link, best.decoder)

    def code(self) -> GAutCode:
        H = self.check_search.checks.words.matrix(self.check_search.best_rows)
        return GAutCode(H, automorphisms=[self.T])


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
    Return the sigma of Gaussian noise with the same Bhattacharyya parameter as the link's channel.

    That parameter is the mean of 1 / cosh(LLR / 2), and for Gaussian noise it is exp(-1 / (2 sigma^2)).
    """
    if link.channel is AWGN:
        return link.modulation.sigma(level)
    frames = 1 + _SAMPLED_BITS // len(link.sent)
    _, llr = link.compiled.transmit(link.noise("screening", level), 0, frames)
    parameter = np.mean(1 / np.cosh(np.clip(llr, -100, 100) / 2))
    return float((-2 * np.log(np.clip(parameter, 1e-9, 0.999))) ** -0.5)


class Screen:
    """Makes candidates of the codes that pass. ``check`` is called during long work, and may raise."""

    def __init__(self, goal: Goal, rng: Random, check: bits.Check) -> None:
        self._goal = goal
        self._rng = rng
        self._check = check
        self._seen: dict[str, list[float]] = defaultdict(list)

    def _is_among_best(self, feature: str, value: float, share: float) -> bool:
        """Record a value, and return whether it is in the lowest ``share`` of this feature's values."""
        seen = self._seen[feature]
        insort(seen, value)
        return len(seen) <= _UNJUDGED or bisect_left(seen, value) <= share * len(seen)

    def has_sparse_inverse(self, T: Matrix) -> bool:
        return self._is_among_best("inverse", weight(~T), 0.7)

    def _has_the_distance(self, G: bits.Packed) -> bool:
        goal = self._goal
        too_light = binary_words.lightest(
            G, goal.n, limit=1, max_weight=goal.min_distance - 1, any_will_do=True, check=self._check
        )
        return len(too_light) == 0

    def _union_bound(self, G: bits.Packed) -> float:
        """Estimate the error rate of maximum-likelihood decoding from the lightest words."""
        light = binary_words.sampled(G, self._goal.n, limit=_LIGHT_WORDS, rng=self._rng, effort=4 * 10**5)
        distances = np.sqrt(bits.weights(light))
        return float(normal_cdf(-distances / self._goal.sigma).sum())

    def _has_good_checks(self, checks: CheckPool) -> bool:
        rows = checks.lightest(checks.rank, self._rng)
        has_few_ones = self._is_among_best("ones", checks.ones(rows), 0.8)
        has_few_cycles = self._is_among_best("4-cycles", checks.cycles(rows), 0.8)
        return has_few_ones or has_few_cycles

    def _check_search(self, T: Matrix, G: bits.Packed, checks: CheckPool) -> CheckSearch:
        goal = self._goal
        # The paths do not depend on the checks, so they are planned once, around a graph without rows.
        no_rows = sparse.csr_matrix((0, goal.n))
        gaed = gaed_plan(no_rows, matrix_powers(T, goal.powers), goal.options)

        def plan_for(matrix: bits.Bits) -> EnsemblePlan:
            bp = BPPlan(sparse.csr_matrix(matrix), goal.options)
            return EnsemblePlan(bp.graph, tuple(replace(path, decoder=bp) for path in gaed.paths))

        link = LinkPlan(G, np.ones(goal.n, np.uint8), channel=goal.channel)
        return CheckSearch(checks, link, plan_for, checks.rank, self._rng)

    def of_code(self, origin: object, T: Matrix, H: Matrix, best_fer: float) -> list[Candidate]:
        """Return the candidate for the code with any checks ``H``, or nothing if the code fails a test."""
        G = bits.null_space(support(H))
        if not self._has_the_distance(G):
            return []
        # BP stays well above maximum likelihood, so a code can only win if its bound is well below the best
        # error rate so far. Where the bound is too loose to show that, its rank among the others decides.
        bound = self._union_bound(G)
        has_few_light_words = self._is_among_best("light words", bound, 0.05)
        if not (has_few_light_words or bound < 0.5 * best_fer):
            return []
        checks = CheckPool(light_words(H, _POOL_SIZE, self._rng, effort=0.03), H.nrows())
        if not (self._has_good_checks(checks) or bound < 0.1 * best_fer):
            return []
        return [Candidate(origin, T, self._check_search(T, G, checks))]

    def of_checks(self, origin: object, T: Matrix, H: bits.Bits) -> list[Candidate]:
        """The same for checks that were made for BP. They need only be independent, and give the distance."""
        G = bits.null_space(H)
        if len(G) != self._goal.k or not self._has_the_distance(G):
            return []
        rows = bits.pack(H)
        graph = sparse.csr_matrix(H, dtype=np.int32)
        first, second = sparse.triu(graph @ graph.T, 1).nonzero()
        sums = binary_words.merge(_POOL_SIZE, rows[first] ^ rows[second])
        words = bits.unpack(binary_words.merge(len(rows) + _POOL_SIZE, rows, sums), self._goal.n)
        return [Candidate(origin, T, self._check_search(T, G, CheckPool(WordList(words), len(H))))]
