"""
Where the candidates of ``design_code`` come from.

There are three sources. One draws a sparse matrix and takes its codes, as the paper does. One takes codes of
a good distance from the families of ``best_code``. Both give dense checks on a long code, where only the
third is of use: it takes orbits of light checks, and conjugates their permutation to the wanted Δ. A source
is asked the more often, the more of the leaders it has given, and it often varies one of those.
"""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from sage_gaut._kernels import bits, short_codes
from sage_gaut._kernels.plans.field import GF2
from sage_gaut._sage import GF, Matrix
from sage_gaut.algebra.convert.arrays import from_bits, frozen
from sage_gaut.algebra.invariant import InvariantSubspaces
from sage_gaut.algebra.linear.subspaces import null_space
from sage_gaut.algebra.matrices import permutation_matrix, weight
from sage_gaut.design.codes.best import families
from sage_gaut.design.codes.best.neighbours import neighbours
from sage_gaut.design.codes.conjugation import additions_for_delta, conjugated
from sage_gaut.design.codes.orbits import OrbitMatrix, layouts, random_layout
from sage_gaut.design.codes.random_matrices import around_permutation, random_permutation, with_cycles
from sage_gaut.design.codes.screening import Candidate, Goal, Screen

LONGEST_FOR_ORBITS = 1024

_SHARE_OF_VARIATIONS = 0.6
_MATRICES_PER_DRAW = 6  # of which the one with the lightest inverse goes on
_CODES_PER_MATRIX = 4
_WALK_EFFORT = 2_000_000
_CONJUGATIONS = 5  # that are tried for one matrix of orbits
_LEADERS_THAT_COUNT = 12
_DRAWS_BEFORE_DENSE_CODES = 40  # on a long code, if the orbits have given nothing


class _Around(NamedTuple):
    """The origin of a code whose T has its entries on this permutation, and delta more."""

    permutation: list[int]
    has_many_codes: bool  # whether T has many other invariant subspaces of this dimension


class _Source:
    origin_type: type

    def __init__(self, goal: Goal, screen: Screen, rng: Random, check: bits.Check) -> None:
        self._goal = goal
        self._screen = screen
        self._rng = rng
        self._check = check

    def draw(self, model: Candidate | None, best_fer: float) -> list[Candidate]:
        """Return the candidates that pass the screen: new ones, or variations of an earlier one."""
        raise NotImplementedError


class _SparseMatrices(_Source):
    origin_type = _Around

    def _new_permutation(self) -> list[int]:
        """Most have equal cycles. These repeat the factors of T, which gives many invariant subspaces."""
        n = self._goal.n
        if self._rng.random() < 0.2:
            return random_permutation(n, self._rng)
        shortest = min(3, n)
        longest = max(shortest, n // self._rng.choice((1, 2, 3)))
        length = self._rng.randint(shortest, longest)
        return with_cycles([length] * (n // length) + [n % length])

    def _matrix_around(self, permutation: list[int]) -> Matrix | None:
        """Draw a few matrices on this permutation, and return the one with the lightest inverse."""
        delta = self._goal.delta
        attempts = _MATRICES_PER_DRAW if delta > 0 else 1
        drawn = [around_permutation(permutation, delta, GF(2), self._rng) for _ in range(attempts)]
        invertible = [T for T in drawn if T is not None]
        return min(invertible, key=lambda T: weight(~T), default=None)

    def draw(self, model: Candidate | None, best_fer: float) -> list[Candidate]:
        """A variation has the model's permutation, or is another code of its T."""
        permutation = self._new_permutation() if model is None else model.origin.permutation
        if model is not None and model.origin.has_many_codes and self._rng.random() < 0.5:
            T = model.T
        else:
            T = self._matrix_around(permutation)
        if T is None or not self._screen.has_sparse_inverse(T):
            return []
        subspaces = InvariantSubspaces(T)
        if self._goal.k not in subspaces.dimensions():
            return []
        drawn: list[Matrix] = []
        for _ in range(_CODES_PER_MATRIX):
            H = frozen(subspaces.random_checks(self._goal.k, self._rng).echelon_form())
            if H in drawn:  # so there are few subspaces
                break
            drawn.append(H)
        origin = _Around(permutation, has_many_codes=len(drawn) == _CODES_PER_MATRIX)
        return [candidate for H in drawn for candidate in self._screen.of_code(origin, T, H, best_fer)]


class _DistantCodes(_Source):
    origin_type = families.Family

    def draw(self, model: Candidate | None, best_fer: float) -> list[Candidate]:
        """A variation is another code of the model's family."""
        n, k, delta = self._goal.n, self._goal.k, self._goal.delta
        goal = families.Goal(n, k, GF(2), delta, delta)
        if model is None:
            distance = families.easy_distance(goal, _WALK_EFFORT / 10) + self._rng.randint(-1, 2)
            family = families.random_family(goal, max(distance, self._goal.min_distance), self._rng)
        else:
            family = model.origin
        if family is None:
            return []
        walk = family.walk(max(_WALK_EFFORT, 3 * family.steps_of_a_code()), self._rng.getrandbits(64))
        [outcome] = short_codes.run_walks(GF2, [walk], np.inf, self._check)
        if outcome.basis is None:
            return []
        code = next(neighbours(from_bits(outcome.basis), family, goal, self._rng, self._check), None)
        if code is None or not self._screen.has_sparse_inverse(code.automorphisms[0]):
            return []
        return self._screen.of_code(family, code.automorphisms[0], null_space(code.G), best_fer)


class _Orbits(_Source):
    origin_type = OrbitMatrix

    def _conjugate(self, orbits: OrbitMatrix) -> tuple[Matrix, bits.Bits] | None:
        """
        Return an automorphism with the wanted Δ, and the checks of its code.

        An addition adds the target's column of H to the source's. So the targets have few checks, and often
        share one with their source, which then cancels.
        """
        delta = self._goal.delta
        lengths = orbits.layout.positions
        H = orbits.H.copy()
        P = permutation_matrix(with_cycles(lengths))
        degrees = H.sum(axis=0)
        targets = np.flatnonzero(degrees == degrees.min()).tolist()
        if delta == 1:  # which only an addition within a cycle of length 2 gives
            P = P if 2 in lengths else P ** (lengths[0] // 2)
            targets = [j for j, entry in enumerate((P * P - P.parent().one()).rows()) if not entry] or targets

        def sources_of(target: int) -> list[int]:
            sharing = H[H[:, target] == 1].any(axis=0)
            return np.flatnonzero(sharing).tolist() if self._rng.random() < 0.7 else []

        for _ in range(_CONJUGATIONS):
            additions = additions_for_delta(P, targets, range(delta, delta + 1), self._rng, sources_of)
            if additions is not None:
                for target, source, _factor in additions:
                    H[:, source] ^= H[:, target]
                return conjugated(P, additions), H
        return None

    def draw(self, model: Candidate | None, best_fer: float) -> list[Candidate]:
        """A variation has some other orbits than the model, or only another conjugation."""
        if model is None:
            chances = layouts(self._goal.n, self._goal.n - self._goal.k)
            if self._goal.delta == 1:
                chances = {layout: chances[layout] for layout in chances if 2 in layout.positions} or chances
            orbits = OrbitMatrix.random(random_layout(chances, self._rng), self._rng, self._check)
        elif self._goal.delta and self._rng.random() < 0.3:
            orbits = model.origin
        else:
            orbits = model.origin.mutated(self._rng, self._check)
        conjugate = self._conjugate(orbits)
        return [] if conjugate is None else self._screen.of_checks(orbits, *conjugate)


def has_orbits(n: int, k: int) -> bool:
    return n <= LONGEST_FOR_ORBITS and bool(layouts(n, n - k))


class CodeSampler:
    """Draws candidates from all sources. ``check`` is called during long work, and may raise to stop it."""

    def __init__(self, goal: Goal, rng: Random, check: bits.Check) -> None:
        self._rng = rng
        parts = (goal, Screen(goal, rng, check), rng, check)
        self._orbits = [_Orbits(*parts)] if has_orbits(goal.n, goal.k) else []
        self._all_sources: list[_Source] = [*self._orbits, _SparseMatrices(*parts)]
        if goal.n <= short_codes.LONGEST:
            self._all_sources.append(_DistantCodes(*parts))
        # A random code has light checks only if it is short, or has few checks at all.
        self._is_long = goal.n > 96 and (goal.n - goal.k > 24 or goal.n > 256)
        self._draws = 0

    def _sources(self, leaders: Sequence[Candidate]) -> Sequence[_Source]:
        if not (self._is_long and self._orbits):
            return self._all_sources
        if leaders:
            orbits_lead = isinstance(leaders[0].origin, OrbitMatrix)
        else:
            orbits_lead = self._draws < _DRAWS_BEFORE_DENSE_CODES
        return self._orbits if orbits_lead else self._all_sources

    def draw(self, leaders: Sequence[Candidate], best_fer: float) -> list[Candidate]:
        """Ask one source once."""
        self._draws += 1
        sources = self._sources(leaders)
        first = leaders[:_LEADERS_THAT_COUNT]
        chances = [2 + sum(isinstance(one.origin, source.origin_type) for one in first) for source in sources]
        [source] = self._rng.choices(sources, chances)
        models = [leader for leader in leaders if isinstance(leader.origin, source.origin_type)]
        model = None
        if models and self._rng.random() < _SHARE_OF_VARIATIONS:
            model = models[min(self._rng.randrange(len(models)) for _ in range(2))]
        return source.draw(model, best_fer)

    def close_variations(self, model: Candidate, attempts: int) -> list[Candidate]:
        """Return codes that differ little from the model. Only orbits of checks can be changed so."""
        if not isinstance(model.origin, OrbitMatrix):
            return []
        return [candidate for _ in range(attempts) for candidate in self._orbits[0].draw(model, np.nan)]
