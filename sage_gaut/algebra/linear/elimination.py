"""Removing positions from sparse checks, by adding the checks to each other."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import from_entries

_Row = dict[int, Any]  # the non-zero entries, by column


class Elimination(NamedTuple):
    """
    ``checks`` span the dual words that are zero at the lost positions.

    ``recovery`` maps each code word to itself. It reads a lost position only if no check determines it.
    """

    checks: Matrix
    recovery: Matrix


def _cancel(row: _Row, pivot: _Row, column: int) -> None:
    factor = row[column] / pivot[column]
    for j, entry in pivot.items():
        row[j] = row.get(j, 0) - factor * entry
        if not row[j]:
            del row[j]


def _as_matrix(rows: Sequence[_Row], like: Matrix) -> Matrix:
    entries = {(i, j): entry for i, row in enumerate(rows) for j, entry in row.items()}
    return from_entries(like.base_ring(), len(rows), like.ncols(), entries)


def eliminate(H: Matrix, lost: Sequence[int]) -> Elimination:
    """For each lost position in turn, its lightest check is subtracted from its other checks."""
    checks: list[_Row] = [{} for _ in range(H.nrows())]
    for (i, j), entry in sorted(H.dict().items()):
        checks[i][j] = entry
    recovery = [{j: H.base_ring().one()} for j in range(H.ncols())]
    with progress_bar("removing positions", iterable=lost) as positions:
        for position in positions:
            touching = [check for check in checks if position in check]
            if not touching:
                continue
            pivot = min(touching, key=len).copy()
            for row in touching + [recovery[j] for j in lost if position in recovery[j]]:
                _cancel(row, pivot, position)
    return Elimination(_as_matrix([check for check in checks if check], H), _as_matrix(recovery, H))
