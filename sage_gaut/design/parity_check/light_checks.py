"""
Choosing the rows of a decoding matrix from a pool of light dual words.

A choice is a list of numbers of words in the pool, and it always spans the dual code. The lightest choice is
found greedily, as in any matroid. The other objectives improve a choice by exchanging one row at a time.
"""

from random import Random

import numpy as np
from numpy.typing import NDArray

from sage_gaut._feedback import progress_bar
from sage_gaut.algebra.words import WordList

Rows = list[int]  # numbers of words in the pool


def four_cycles(overlap: NDArray[np.floating]) -> NDArray[np.floating]:
    """Two checks that share s variables close s (s - 1) / 2 cycles of length 4."""
    return overlap * (overlap - 1) / 2


def _overlaps(first: NDArray[np.float32], second: NDArray[np.float32]) -> NDArray[np.float32]:
    """Entry (i, j) is the number of positions that row i of the first and row j of the second share."""
    # einsum, unlike a matrix product, starts no threads beside the simulation's.
    return np.einsum("pj,rj->pr", first, second)


def _cheapest_first(costs: NDArray[np.number], rng: Random) -> NDArray[np.intp]:
    """Return the order that sorts the costs, with ties in random order."""
    tie_breakers = np.frombuffer(rng.randbytes(4 * len(costs)), "<u4")
    return np.lexsort((tie_breakers, costs))


class CheckPool:
    """Light dual words that span the dual code, which has the dimension ``rank``."""

    def __init__(self, words: WordList, rank: int) -> None:
        self.words = words
        self.rank = rank
        self._supports = words.supports.astype(np.float32)

    def lightest(self, count: int, rng: Random) -> Rows:
        """Return ``count`` rows: a lightest basis, and then the lightest other words."""
        order = _cheapest_first(self.words.weights, rng)
        basis = self.words.independent(order)
        others = order[~np.isin(order, basis)]
        return basis + others[: count - self.rank].tolist()

    def ones(self, rows: Rows) -> int:
        return int(self.words.weights[rows].sum())

    def cycles(self, rows: Rows) -> int:
        """Return the number of 4-cycles among these rows."""
        chosen = self._supports[rows]
        between_pairs = four_cycles(_overlaps(chosen, chosen))
        return int(np.triu(between_pairs, 1).sum(dtype=float))

    def _cycles_with(self, rows: Rows) -> NDArray[np.floating]:
        """Return for each word of the pool the 4-cycles that it would close with these rows."""
        return four_cycles(_overlaps(self._supports, self._supports[rows])).sum(axis=1, dtype=float)

    def _replacement(self, rows: Rows, place: int, candidates: NDArray[np.intp]) -> int | None:
        """Return the first of the candidates that can stand at ``place`` with the rank still full."""
        others = rows[:place] + rows[place + 1 :]
        candidates = candidates[~np.isin(candidates, rows)]
        if len(candidates) == 0:
            return None
        basis = self.words.independent(np.concatenate([np.array(others, np.intp), candidates]))
        if len(basis) < self.rank:
            return None
        if basis[-1] in others:  # the other rows span the dual code already, so any candidate will do
            return int(candidates[0])
        return basis[-1]

    def fewer_cycles(self, rows: Rows, rng: Random) -> Rows:
        """Exchange one row at a time until no exchange removes a 4-cycle or, at equal cycles, a one."""
        rows = list(rows)
        with_all_rows = self._cycles_with(rows)
        weight_costs = self.words.weights / (self._supports.shape[1] + 1)  # below 1, so they only break ties
        has_improved = True
        with progress_bar("removing 4-cycles", unit=" rows") as bar:
            while has_improved:
                has_improved = False
                for place in rng.sample(range(len(rows)), len(rows)):
                    with_other_rows = with_all_rows - self._cycles_with([rows[place]])
                    costs = with_other_rows + weight_costs
                    better = np.flatnonzero(costs < costs[rows[place]])
                    better = better[_cheapest_first(costs[better], rng)]
                    new_row = self._replacement(rows, place, better)
                    if new_row is not None:
                        rows[place] = new_row
                        with_all_rows = with_other_rows + self._cycles_with([new_row])
                        has_improved = True
                    bar.update()
        return rows

    def neighbour(self, rows: Rows, rng: Random) -> Rows:
        """Exchange one row for another word: mostly one of the lightest that fit, now and then a heavier."""
        place = rng.randrange(len(rows))
        most_noise = rng.choice((2, 6, 6))
        random_numbers = np.frombuffer(rng.randbytes(2 * len(self.words)), "<u2")
        noisy_weights = self.words.weights + most_noise * random_numbers / 65536
        new_row = self._replacement(rows, place, np.argsort(noisy_weights, kind="stable"))
        if new_row is None:
            return rows
        return [*rows[:place], new_row, *rows[place + 1 :]]
