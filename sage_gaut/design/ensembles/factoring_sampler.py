"""
Factored matrices for candidates (see ``design.parity_check.factoring``).

A recipe says which checks are factored, and how far. Factoring takes as long as trying several candidates,
so most draws use a matrix again, and differ in their other parts.
"""

from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Bits, pack
from sage_gaut.design.ensembles.allowance import Allowance
from sage_gaut.design.parity_check.blocks import Span, as_masks
from sage_gaut.design.parity_check.factoring import Factoring, factored

_MOST_ONES = 12_000  # of the checks; factoring so many takes about a second
_ONES_FOR_A_DRAW = 600  # a matrix from w ones is followed by (w / this)^2 draws without a new one
_LEAST_OVERLAPS = (2, 3, 4, 6)


class Recipe(NamedTuple):
    redundancy: float  # the light checks beyond a lightest basis, over the size of that basis
    least_overlap: int


class Factored(NamedTuple):
    recipe: Recipe
    factoring: Factoring


class FactoringSampler:
    """``words`` are light dual words that span the dual code, which has the dimension ``rank``."""

    def __init__(
        self, words: Bits, rank: int, max_edges: int, rng: np.random.Generator, allowance: Allowance
    ) -> None:
        self._words = words
        self._masks = as_masks(pack(words))
        self._weights = words.sum(axis=1, dtype=int)
        self._rank = rank
        self._max_edges = max_edges
        self._rng = rng
        self._allowance = allowance
        self._made: list[Factored] = []
        self._draws_to_wait = 0.0

    def _light_checks(self, redundancy: float) -> Bits:
        """Return a lightest basis and the lightest other words, with ties in random order."""
        order = np.lexsort((self._rng.random(len(self._weights)), self._weights))
        span = Span()
        basis = []
        for number in order.tolist():
            if span.extend([self._masks[number]]):
                basis.append(number)
            if span.dimension == self._rank:
                break
        others = order[~np.isin(order, basis)]
        return self._words[[*basis, *others[: round(redundancy * self._rank)]]]

    def _recipe(self, model: Factored | None) -> Recipe:
        least_overlap = int(self._rng.choice(_LEAST_OVERLAPS))
        if model is None:
            return Recipe(self._rng.choice([0, 0.5, 1, 2]), least_overlap)
        if self._rng.random() < 0.7:
            least_overlap = model.recipe.least_overlap
        return Recipe(max(0, model.recipe.redundancy + self._rng.normal(0, 0.4)), least_overlap)

    def _new(self, model: Factored | None) -> Factored | None:
        recipe = self._recipe(model)
        checks = self._light_checks(recipe.redundancy)
        ones = int(checks.sum())
        self._draws_to_wait += (ones / _ONES_FOR_A_DRAW) ** 2
        if ones > _MOST_ONES:
            return None
        factoring = self._allowance.attempt(
            lambda check: factored(checks, recipe.least_overlap, self._rng, check)
        )
        if factoring is None or factoring.edges > self._max_edges:
            return None
        self._made.append(Factored(recipe, factoring))
        return self._made[-1]

    def draw(self, model: Factored | None) -> Factored | None:
        """Return a new matrix whose recipe is like the model's, or the model, or one of the newest."""
        self._draws_to_wait = max(0, self._draws_to_wait - 1)
        if self._draws_to_wait == 0 and self._allowance.seconds_left > 0:
            return self._new(model)
        if not self._made or (model is not None and self._rng.random() < 0.5):
            return model
        steps_back = self._rng.geometric(0.3)
        return self._made[-steps_back % len(self._made)]
