"""
From a code with a monomial automorphism to a shorter one with a generalized automorphism of a given Δ.

Shortening keeps the words that are 0 on some positions. T may move a symbol into such a position. Subtracting
that multiple of a light code word clears it again, and gives T one heavy column. Puncturing is the same on
the dual code, and gives T a heavy row. A conjugation then raises Δ, if that is wanted.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cache
from random import Random
from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Check
from sage_gaut._sage import Matrix, block_diagonal_matrix, identity_matrix
from sage_gaut.algebra.convert.arrays import frozen, support
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.linear.fields import random_unit
from sage_gaut.algebra.linear.subspaces import null_space, stack
from sage_gaut.algebra.matrices import weight_over_permutation as delta_of
from sage_gaut.design.codes.best.families import Family, Goal, promising_removals
from sage_gaut.design.codes.best.removals import Removal
from sage_gaut.design.codes.conjugation import Addition, additions_for_delta, conjugated

_MOST_REMOVALS = 4
_MOST_HEAVY_COLUMNS = 3
_INFORMATION_SETS = 24
_MOST_CARRIED = 8
_CONJUGATIONS = 40  # that are tried for one matrix


class Neighbour(NamedTuple):
    G: Matrix
    automorphisms: list[Matrix]  # the sparsest first
    distance: int  # a lower bound


class _Shortening:
    """The code with the rows ``G`` shortened at some positions. ``basis`` spans it."""

    def __init__(self, G: Matrix, positions: Sequence[int], rng: Random) -> None:
        self._positions = list(positions)
        self._rng = rng
        self.kept = [j for j in range(G.ncols()) if j not in positions]
        reduced = G.matrix_from_columns([*positions, *self.kept]).echelon_form()
        count = len(positions)
        self.is_regular = list(reduced.pivots()[:count]) == list(range(count))
        self._clearing = reduced[:count, count:]  # of the words that are 1 at just one of the positions
        self.basis = reduced[count:, count:]
        self._light_clearing = cache(self._find_light_clearing)

    def _find_light_clearing(self, index: int) -> tuple[Matrix, np.ndarray]:
        """Return light words of a coset of the shortened code, and their weights."""
        word = self._clearing[index : index + 1]
        k, n = self.basis.dimensions()
        found = [word]
        ones = word.new_matrix(k, 1, [1] * k)
        for _ in range(_INFORMATION_SETS if k else 0):
            order = self._rng.sample(range(n), n)
            shuffled = self.basis.matrix_from_columns(order).echelon_form()
            rows = shuffled.matrix_from_columns(np.argsort(order).tolist())
            leader = word - word.matrix_from_columns([order[j] for j in shuffled.pivots()]) * rows
            found += [leader, ones * leader + random_unit(word.base_ring(), self._rng) * rows]
        words = stack(found)
        return words, support(words).sum(axis=1)

    def carried(self, T: Matrix) -> Matrix | None:
        """Return a sparse automorphism of the shortened code that follows T, or None if none is found."""
        inflow = T.matrix_from_rows_and_columns(self._positions, self.kept)
        heavy = sorted({i for i, _ in inflow.nonzero_positions()})
        if len(heavy) > _MOST_HEAVY_COLUMNS:
            return None
        result = T.matrix_from_rows_and_columns(self.kept, self.kept)
        for index in heavy:
            words, weights = self._light_clearing(index)
            raises_rank = support(words * null_space(result.transpose()).transpose()).any(axis=1)
            lightest = int(np.lexsort((weights, ~raises_rank))[0])
            result = result - words[lightest : lightest + 1].transpose() * inflow[index : index + 1]
        return result if result.rank() == result.nrows() else None


def _after_removal(
    G: Matrix, P: Matrix, order: int, removal: Removal, rng: Random
) -> tuple[Matrix, list[Matrix]]:
    """Return the shorter code and what becomes of the powers of P. The list is empty if the removal fails."""
    shortening = _Shortening(G, removal.shortened, rng)
    lost = [shortening.kept.index(j) for j in removal.punctured]
    puncturing = _Shortening(null_space(shortening.basis), lost, rng)
    if not (shortening.is_regular and puncturing.is_regular):
        return G, []
    multiples = range(1, min(_MOST_CARRIED, order // removal.power // 2) + 1)
    carried = []
    for T in (P ** (removal.power * multiple) for multiple in multiples):
        on_shortened = shortening.carried(T)
        transposed = None if on_shortened is None else puncturing.carried(on_shortened.transpose())
        if transposed is not None:
            carried.append(transposed.transpose())
    return shortening.basis.matrix_from_columns(puncturing.kept), sorted(carried, key=delta_of)


def _additions_for_zeros(T: Matrix, zeros: list[int], goal: Goal, rng: Random) -> list[Addition]:
    """A position that is always 0 is wasted. Return additions that fill these, as far as Δ allows."""
    sources = [j for j in range(T.ncols()) if j not in zeros]
    additions = []
    for target in zeros:
        addition = Addition(target, rng.choice(sources), T.base_ring().one())
        filled = conjugated(T, [addition])
        if delta_of(T) <= delta_of(filled) <= goal.max_delta:
            T = filled
            additions.append(addition)
    return additions


def _with_delta(code: Neighbour, goal: Goal, rng: Random, check: Check) -> Neighbour | None:
    """Return a conjugate whose first automorphism has a Δ in the range, with the others that have one."""
    T = next((T for T in code.automorphisms if goal.min_delta <= delta_of(T) <= goal.max_delta), None)
    T = code.automorphisms[0] if T is None else T
    zeros = np.flatnonzero(~support(code.G).any(axis=0)).tolist()
    others = [j for j in range(goal.n) if j not in zeros]
    for _ in range(_CONJUGATIONS):
        if check is not None:
            check()
        additions = _additions_for_zeros(T, zeros, goal, rng)
        filled = conjugated(T, additions)
        if delta_of(filled) >= goal.min_delta:
            break
        targets = [*zeros, *rng.sample(others, len(others))][: goal.changed_positions]
        more = additions_for_delta(filled, targets, range(goal.min_delta, goal.max_delta + 1), rng)
        if more is not None:
            additions += more
            break
    else:
        return None
    G = copy(code.G)
    for addition in additions:
        G.add_multiple_of_column(*addition)
    conjugates = dict.fromkeys(frozen(conjugated(T, additions)) for T in code.automorphisms)
    fitting = [T for T in conjugates if goal.min_delta <= delta_of(T) <= goal.max_delta and not T.is_one()]
    if not fitting:
        return None
    changed = {addition.target for addition in additions}.difference(zeros)
    return Neighbour(G, sorted(fitting, key=delta_of), max(1, code.distance - len(changed)))


def neighbours(G: Matrix, family: Family, goal: Goal, rng: Random, check: Check) -> Iterator[Neighbour]:
    """Yield codes of the wanted size and Δ that come from a parent in this family."""
    P = family.P.matrix()
    for removal in promising_removals(family, goal)[:_MOST_REMOVALS]:
        shorter, automorphisms = _after_removal(G, P, family.P.lengths[0], removal, rng)
        if not automorphisms:
            continue
        spare = goal.n - shorter.ncols()
        if spare:
            fixed = identity_matrix(goal.field, spare)
            shorter = shorter.augment(shorter.new_matrix(goal.k, spare))
            automorphisms = [
                to_square(block_diagonal_matrix(T, fixed, subdivide=False)) for T in automorphisms
            ]
        code = _with_delta(
            Neighbour(shorter, automorphisms, family.distance - family.punctured), goal, rng, check
        )
        if code is not None:
            yield code
