"""
Linear algebra on long sparse binary matrices.

Most rows and columns of such a matrix can be ordered as a triangle, in which each row determines one further
variable from the earlier ones. The columns that are left over are called the gap. Once the variables of the
gap are chosen, substitution gives all others, and leaves a syndrome on the rows that are left over. Only the
small map from the gap to that syndrome is eliminated as a dense matrix. This is the method of Richardson and
Urbanke. The results are those of dense elimination.

Many cases are solved at once. An array of values has a row for each variable, with a bit for each case.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Check, Packed, echelon, limbs_for, null_space, pack

Indices = NDArray[np.integer]

_SHORT = 2048  # up to this size, dense elimination takes hundredths of a second
_BLOCK_ROWS = 512  # of a generator matrix, that are made at a time


def _is_long_and_sparse(M: csr_matrix) -> bool:
    rows, columns = M.shape
    return bool(max(rows, columns) > _SHORT and 32 * M.nnz < rows * columns)


def others(indices: Indices, size: int) -> Indices:
    """The numbers below ``size`` that are not among these."""
    return np.flatnonzero(np.bincount(indices, minlength=size) == 0)


def _unit_vectors(count: int, size: int, first: int = 0) -> Packed:
    return pack(sparse.eye(count, size, first, np.uint8))


def _columns_in_order(count: int) -> NDArray[np.int32]:
    return np.arange(count, dtype=np.int32)


def _substitute(steps: csr_matrix, targets: Indices, given: Indices, values: Packed, check: Check) -> Packed:
    """
    Return the values of all variables, followed by the sums of the rows of ``steps`` that have no target.

    The variables ``given`` have these ``values``. The first rows of ``steps`` determine one target each.
    """
    variables = steps.shape[1]
    rows_without_target = steps.shape[0] - len(targets)
    result = np.zeros((variables + rows_without_target, values.shape[1]), np.uint64)
    result[given] = values
    all_targets = np.concatenate([targets, variables + np.arange(rows_without_target)])
    native.substitute(steps, all_targets, result, check)
    return result


class _Elimination:
    """
    A matrix as a triangle and a gap, with the gap eliminated.

    ``rows`` and ``columns`` are those of the triangle, in its order. ``gap_rows`` and ``gap`` are the others.
    Row i of ``gap_values`` is a choice of the gap's variables. The syndromes that these choices leave are in
    reduced echelon form, with the ``pivots``. So the choices past the last pivot leave no syndrome.
    """

    def __init__(self, M: csr_matrix, check: Check) -> None:
        self._check = check
        self._n = M.shape[1]
        self.rows, self.columns = native.triangulate(M, check)
        self.gap_rows = others(self.rows, M.shape[0])
        self.gap = others(self.columns, self._n)
        self._steps = M[np.concatenate([self.rows, self.gap_rows])]

        choices = _unit_vectors(len(self.gap), len(self.gap))
        sums_of_gap_rows = self._solve(choices)[self._n :]
        syndromes = native.transpose(sums_of_gap_rows, len(self.gap))
        side_by_side = np.hstack([syndromes, choices])
        self.pivots = native.row_reduce(side_by_side, _columns_in_order(len(self.gap_rows)), check)
        self._syndromes, self.gap_values = np.hsplit(side_by_side, [syndromes.shape[1]])

    def _solve(self, gap_values: Packed) -> Packed:
        return _substitute(self._steps, self.columns, self.gap, gap_values, self._check)

    def dependent_columns(self) -> Indices:
        """The columns that depend on earlier ones. They are the places where a null vector can end."""
        without_syndrome = self.gap_values[len(self.pivots) :].copy()
        solved = self._solve(native.transpose(without_syndrome, len(self.gap)))
        null_vectors = native.transpose(solved[: self._n], len(without_syndrome))
        last_first = _columns_in_order(self._n)[::-1].copy()
        return native.row_reduce(null_vectors, last_first, self._check)

    def further_pivots(self, M: csr_matrix) -> Indices:
        """
        The pivots among the further columns of ``M``, which begins with this matrix.

        Some sums of rows vanish on this matrix. What they give on a further column is what that column adds
        to its span. They are found by substitution in the transpose, which is a triangle in reverse order.
        """
        rank = len(self.pivots)
        free = others(self.pivots, len(self.gap_rows))
        syndromes = native.transpose(self._syndromes[:rank].copy(), len(self.gap_rows))
        pivot_factors = native.transpose(syndromes[free], rank)
        factors = np.vstack([pivot_factors, _unit_vectors(len(free), len(free))])
        given = self.gap_rows[np.concatenate([self.pivots, free])]

        further_columns = np.arange(self._n, M.shape[1])
        steps = M.T.tocsr()[np.concatenate([self.columns[::-1], further_columns])]
        solved = _substitute(steps, self.rows[::-1], given, factors, self._check)
        on_further_columns = native.transpose(solved[M.shape[0] :], len(free))
        order = _columns_in_order(len(further_columns))
        return self._n + native.row_reduce(on_further_columns, order, self._check)


def pivot_columns(M: csr_matrix, check: Check = None) -> Indices:
    """The columns that are independent of those before them."""
    if not _is_long_and_sparse(M):
        _, dense_pivots = echelon(pack(M), np.arange(M.shape[1]), check)
        return dense_pivots
    leading = min(M.shape)
    elimination = _Elimination(M[:, :leading], check)
    pivots = others(elimination.dependent_columns(), leading)
    if leading == M.shape[1]:
        return pivots
    return np.concatenate([pivots, elimination.further_pivots(M)])


def first_information_set(checks: csr_matrix, check: Check = None) -> Indices:
    """The lexicographically first positions that determine a word of the code with these checks."""
    n = checks.shape[1]
    last_pivots = n - 1 - pivot_columns(checks[:, ::-1], check)
    return others(last_pivots, n)


@dataclass(frozen=True, eq=False)
class SparseGenerator:
    """The generator matrix that is the identity on ``information``, as a way to solve the checks."""

    information: Indices
    steps: csr_matrix  # checks, each of which determines its target
    targets: Indices  # a position, or past the length an entry of the syndrome
    gap: Indices
    inverse: Packed  # gives the positions in the gap from the syndrome

    @classmethod
    def on(cls, information: Indices, checks: csr_matrix, check: Check = None) -> "SparseGenerator":
        n = checks.shape[1]
        parity = others(information, n)
        elimination = _Elimination(checks[:, parity], check)
        gap_size = len(elimination.gap)
        independent_gap_rows = elimination.gap_rows[elimination.pivots]
        return cls(
            information=information,
            steps=checks[np.concatenate([elimination.rows, independent_gap_rows])],
            targets=np.concatenate([parity[elimination.columns], n + np.arange(gap_size)]),
            gap=parity[elimination.gap],
            inverse=native.transpose(elimination.gap_values.copy(), gap_size),
        )

    def __len__(self) -> int:
        return len(self.information)

    @property
    def shape(self) -> tuple[int, int]:
        """That of the packed matrix."""
        return len(self), limbs_for(int(self.steps.shape[1]))

    def blocks(self) -> Iterator[Packed]:
        """The packed matrix, a few rows at a time."""
        encoder = native.Encoder(self, self.steps.shape[1])
        k = len(self)
        for first in range(0, k, _BLOCK_ROWS):
            count = min(_BLOCK_ROWS, k - first)
            yield encoder.encode(_unit_vectors(count, k, first))


def generator_for(checks: csr_matrix, check: Check = None) -> Packed | SparseGenerator:
    """The matrix of ``null_space``, in the form that encodes faster."""
    if not _is_long_and_sparse(checks):
        return null_space(checks, check)
    information = others(pivot_columns(checks, check), checks.shape[1])
    return SparseGenerator.on(information, checks, check)
