"""
Factoring a dense matrix: a sum that several checks contain becomes an auxiliary variable.

Each step takes the two rows that share most variables. A new variable stands for the sum over these, and
replaces them in every row that has them all. One more row defines it. Later steps treat it like any other
variable, so sums of sums arise, as in the graph of a polar code. This is what ``blocks`` cannot give: there
the checks must be light already, and each variable is a sum of positions.
"""

from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Bits, Check
from sage_gaut.design.parity_check.blocks import Block

_PAIRS_COMPARED = 4  # of those that share equally many variables


class Factoring(NamedTuple):
    rows: tuple[Block, ...]  # plain checks, on the positions and the auxiliary variables after them
    sums: Bits  # row j has the positions whose sum is variable j

    @property
    def edges(self) -> int:
        return sum(row.edges for row in self.rows)


class _Matrix:
    """A matrix that grows, and for each two of its rows the number of variables that they share."""

    def __init__(self, checks: Bits) -> None:
        self._row_count, self._variable_count = checks.shape
        self._bits = checks.astype(np.int16)
        self._overlaps = np.zeros((len(checks), len(checks)), np.int16)
        self._count_overlaps(np.arange(len(checks)))
        self.sums = list(np.identity(checks.shape[1], np.uint8))

    @property
    def bits(self) -> np.ndarray:
        return self._bits[: self._row_count, : self._variable_count]

    @property
    def overlaps(self) -> np.ndarray:
        return self._overlaps[: self._row_count, : self._row_count]

    def _count_overlaps(self, rows: np.ndarray) -> None:
        involved = self.bits[:, self.bits[rows].any(axis=0)]
        counts = np.einsum("rj,sj->rs", involved[rows], involved)
        self.overlaps[rows] = counts
        self.overlaps[:, rows] = counts.T
        self.overlaps[rows, rows] = 0

    def _add_row_and_variable(self) -> None:
        if self._row_count == len(self._bits):
            room = (0, self._row_count)
            self._bits = np.pad(self._bits, room)
            self._overlaps = np.pad(self._overlaps, room)
        self._row_count += 1
        self._variable_count += 1

    def shared_by(self, first: int, second: int) -> np.ndarray:
        return np.flatnonzero(self.bits[first] & self.bits[second])

    def rows_with(self, variables: np.ndarray) -> np.ndarray:
        return np.flatnonzero(self.bits[:, variables].all(axis=1))

    def factor_out(self, variables: np.ndarray) -> None:
        """Replace these variables by their sum in all rows that have them all."""
        rows = self.rows_with(variables)
        row_weights = self.bits[rows].sum(axis=1)
        if row_weights.min() <= len(variables) + 1:  # this row says already what the sum is
            definition = rows[row_weights.argmin()]
            rows = rows[rows != definition]
            self.bits[rows] ^= self.bits[definition]
        else:
            self._add_row_and_variable()
            self.sums.append(np.bitwise_xor.reduce([self.sums[j] for j in variables]))
            self.bits[-1, [*variables, -1]] = 1
            self.bits[rows] ^= self.bits[-1]
            rows = np.append(rows, self._row_count - 1)
        self._count_overlaps(rows)


def factored(checks: Bits, least_overlap: int, rng: np.random.Generator, check: Check = None) -> Factoring:
    """Factor until no two rows share so many variables. With 2, the least, no cycle of length 4 is left."""
    matrix = _Matrix(checks)
    while True:
        if check:
            check()
        most_of_each_row = matrix.overlaps.max(axis=1)
        most = most_of_each_row.max()
        if most < least_overlap:
            break
        tied_rows = np.flatnonzero(most_of_each_row == most)
        choices = []
        for first in rng.permutation(tied_rows)[:_PAIRS_COMPARED]:
            partners = np.flatnonzero(matrix.overlaps[first] == most)
            choices.append(matrix.shared_by(first, partners[rng.integers(len(partners))]))
        matrix.factor_out(max(choices, key=lambda variables: len(matrix.rows_with(variables))))
    rows = [Block.of_check(np.flatnonzero(row).tolist()) for row in matrix.bits if row.any()]
    return Factoring(tuple(rows), np.array(matrix.sums))
