"""
Linear algebra on long sparse binary matrices.

Most of such a matrix can be ordered as a triangle, which substitution solves. Only the rest, the gap, is
eliminated densely. The results are those of dense elimination.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Check, Packed, echelon, null_space, pack

Indices = NDArray[np.integer]

_SHORT = 2048  # up to this size, dense elimination takes hundredths of a second


def _is_long_and_sparse(M: Any) -> bool:
    return bool(max(M.shape) > _SHORT and 32 * M.nnz < M.shape[0] * M.shape[1])


def others(indices: Indices, size: int) -> Indices:
    """The numbers below ``size`` that are not among these."""
    return np.flatnonzero(np.bincount(indices, minlength=size) == 0)


def _units(count: int, size: int, first: int = 0) -> Packed:
    return pack(sparse.eye(count, size, first, np.uint8))


def _sums(steps: Any, targets: Indices, given: Indices, values: Packed, check: Check) -> Packed:
    """
    All variables and then the sums of the remaining steps, for each of the bits of the values given.

    The first steps have the ``targets``.
    """
    n, remaining = steps.shape[1], steps.shape[0] - len(targets)
    sums = np.zeros((n + remaining, values.shape[1]), np.uint64)
    sums[given] = values
    native.substitute(steps, np.concatenate([targets, n + np.arange(remaining)]), sums, check)
    return sums


class _Elimination:
    """A matrix as a triangle and a gap, with the gap eliminated."""

    def __init__(self, M: Any, check: Check) -> None:
        self._check, self._n = check, M.shape[1]
        self.rows, self.columns = native.triangulate(M, check)
        self.gap_rows, self.gap = others(self.rows, M.shape[0]), others(self.columns, self._n)
        self._steps = M[np.concatenate([self.rows, self.gap_rows])]
        units = _units(len(self.gap), len(self.gap))
        syndromes = native.transpose(self._solved(units)[self._n :], len(self.gap))
        both = np.hstack([syndromes, units])
        self.pivots = native.row_reduce(both, np.arange(len(self.gap_rows), dtype=np.int32), check)
        # Row i has values for the gap, and the syndromes that they leave on its rows, in echelon form.
        self._syndromes, self.values = np.hsplit(both, [syndromes.shape[1]])

    def _solved(self, gap_values: Packed) -> Packed:
        return _sums(self._steps, self.columns, self.gap, gap_values, self._check)

    def dependent_columns(self) -> Indices:
        """Those that depend on earlier ones: where the words of the null space can end."""
        values = self.values[len(self.pivots) :].copy()
        solved = self._solved(native.transpose(values, len(self.gap)))
        words = native.transpose(solved[: self._n], len(values))
        return native.row_reduce(words, np.arange(self._n, dtype=np.int32)[::-1].copy(), self._check)

    def further_pivots(self, M: Any) -> Indices:
        """The pivots among the further columns of ``M``, which begins with this matrix."""
        free, rank = others(self.pivots, len(self.gap_rows)), len(self.pivots)
        # The combinations of rows that vanish on this matrix show what a column adds to its span.
        syndromes = native.transpose(self._syndromes[:rank].copy(), len(self.gap_rows))
        factors = np.vstack([native.transpose(syndromes[free], rank), _units(len(free), len(free))])
        steps = M.T.tocsr()[np.concatenate([self.columns[::-1], np.arange(self._n, M.shape[1])])]
        given = self.gap_rows[np.concatenate([self.pivots, free])]
        added = _sums(steps, self.rows[::-1], given, factors, self._check)[M.shape[0] :]
        order = np.arange(len(added), dtype=np.int32)
        return self._n + native.row_reduce(native.transpose(added, len(free)), order, self._check)


def pivot_columns(M: Any, check: Check = None) -> Indices:
    """The columns of a CSR matrix that are independent of those before them."""
    if not _is_long_and_sparse(M):
        return echelon(pack(M), np.arange(M.shape[1]), check)[1]
    leading = min(M.shape)
    part = _Elimination(M[:, :leading], check)
    pivots = others(part.dependent_columns(), leading)
    return pivots if leading == M.shape[1] else np.concatenate([pivots, part.further_pivots(M)])


def first_information_set(checks: Any, check: Check = None) -> Indices:
    """The lexicographically first positions that determine a word of the code with these checks."""
    n = checks.shape[1]
    return others(n - 1 - pivot_columns(checks[:, ::-1], check), n)


@dataclass(frozen=True, eq=False)
class SparseGenerator:
    """The generator matrix that is the identity on ``information``, as a way to solve the checks."""

    information: Indices
    steps: Any  # a CSR matrix of checks; each gives its target, which past the length is a syndrome
    targets: Indices
    gap: Indices
    inverse: Packed  # gives the positions in the gap from the syndromes

    @classmethod
    def on(cls, information: Indices, checks: Any, check: Check = None) -> "SparseGenerator":
        n = checks.shape[1]
        parity = others(information, n)
        part = _Elimination(checks[:, parity], check)
        size = len(part.gap)
        steps = checks[np.concatenate([part.rows, part.gap_rows[part.pivots]])]
        targets = np.concatenate([parity[part.columns], n + np.arange(size)])
        return cls(information, steps, targets, parity[part.gap], native.transpose(part.values.copy(), size))

    def __len__(self) -> int:
        return len(self.information)

    @property
    def shape(self) -> tuple[int, int]:
        """That of the packed matrix."""
        return len(self), -(-int(self.steps.shape[1]) // 64)

    def blocks(self) -> Iterator[Packed]:
        """The packed matrix, a few rows at a time."""
        encoder, k = native.Encoder(self, self.steps.shape[1]), len(self)
        return (encoder.encode(_units(min(512, k - first), k, first)) for first in range(0, k, 512))


def generator_for(checks: Any, check: Check = None) -> Packed | SparseGenerator:
    """The matrix of ``null_space``, in the form that encodes faster."""
    if not _is_long_and_sparse(checks):
        return null_space(checks, check)
    return SparseGenerator.on(others(pivot_columns(checks, check), checks.shape[1]), checks, check)
