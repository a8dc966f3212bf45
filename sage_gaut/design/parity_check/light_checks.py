"""Choosing the rows of a decoding matrix from a pool of light dual words."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from sage_gaut._feedback import progress_bar
from sage_gaut.algebra.words import WordList

Rows = list[int]  # indices into the pool


def four_cycles(overlap: NDArray[np.floating]) -> NDArray[np.floating]:
    """Two checks that share s variables close s (s - 1) / 2 cycles of length 4."""
    return overlap * (overlap - 1) / 2


class CheckPool:
    """Light dual words that span the dual code, of dimension ``rank``."""

    def __init__(self, words: WordList, rank: int) -> None:
        self.words, self.rank = words, rank
        self._supports = words.supports.astype(np.float32)

    def shuffled(self, cost: NDArray[np.number], rng: Random) -> NDArray[np.intp]:
        """All words by increasing cost, with ties in random order."""
        return np.lexsort((np.frombuffer(rng.randbytes(4 * len(cost)), "<u4"), cost))

    def lightest(self, rows: int, rng: Random) -> Rows:
        """A lightest basis, which the greedy choice finds, and then the lightest other words."""
        order = self.shuffled(self.words.weights, rng)
        basis = self.words.independent(order)
        return basis + order[~np.isin(order, basis)][: rows - self.rank].tolist()

    def cycles_with(self, rows: Rows) -> NDArray[np.floating]:
        """For each word, the 4-cycles that it would close with these rows."""
        # einsum, unlike a matrix product, starts no threads beside the simulation's.
        overlap = np.einsum("pj,rj->pr", self._supports, self._supports[rows])
        return four_cycles(overlap).sum(axis=1, dtype=float)

    def cycles(self, rows: Rows) -> int:
        chosen = self._supports[rows]
        return int(np.triu(four_cycles(np.einsum("pj,rj->pr", chosen, chosen)), 1).sum(dtype=float))

    def replacement(self, rows: Rows, place: int, candidates: NDArray[np.intp]) -> int | None:
        """The first of the candidates that can stand at ``place`` with the rank still full."""
        others = rows[:place] + rows[place + 1 :]
        candidates = candidates[~np.isin(candidates, rows)]
        if not len(candidates):
            return None
        basis = self.words.independent(np.concatenate([np.array(others, np.intp), candidates]))
        if len(basis) < self.rank:
            return None
        return int(candidates[0]) if basis[-1] in others else basis[-1]

    def fewer_cycles(self, rows: Rows, rng: Random) -> Rows:
        """Exchange one row at a time until no exchange removes a 4-cycle or, at equal cycles, a one."""
        rows, total, improved = list(rows), self.cycles_with(rows), True
        weight = self.words.weights / (self._supports.shape[1] + 1)
        with progress_bar("removing 4-cycles", unit=" rows") as bar:
            while improved:
                improved = False
                for place in rng.sample(range(len(rows)), len(rows)):
                    without = total - self.cycles_with([rows[place]])
                    cost = without + weight
                    better = (cost < cost[rows[place]]).nonzero()[0]
                    new = self.replacement(rows, place, better[self.shuffled(cost[better], rng)])
                    if new is not None:
                        rows[place], total, improved = new, without + self.cycles_with([new]), True
                    bar.update()
        return rows

    def neighbour(self, rows: Rows, rng: Random) -> Rows:
        """Exchange one row for another word; mostly one of the lightest that fit, now and then a heavier."""
        place = rng.randrange(len(rows))
        blur = rng.choice((2, 6, 6)) * np.frombuffer(rng.randbytes(2 * len(self.words)), "<u2") / 65536
        new = self.replacement(rows, place, np.argsort(self.words.weights + blur, kind="stable"))
        return rows if new is None else [*rows[:place], new, *rows[place + 1 :]]
