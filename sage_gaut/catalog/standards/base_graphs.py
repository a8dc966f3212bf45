"""
The base graphs of the standards, and their lifting to a parity-check matrix.

The matrix of a quasi-cyclic code consists of blocks of size Z x Z. Each block is zero or a circulant: the
identity matrix with its columns shifted cyclically. A base graph lists the circulants and their shifts.

In ``tables.json``, a block row is one string with an entry ``column:shift`` for each circulant. The graphs of
5G have eight shifts in each entry, separated by commas, one for each set of lifting sizes.
"""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._files import read_record


class Circulants(NamedTuple):
    """Each array has one entry for each circulant."""

    block_rows: np.ndarray
    block_columns: np.ndarray
    shifts: np.ndarray


@cache
def _graphs() -> dict[str, Any]:
    return read_record(Path(__file__).with_name("tables.json"), "base_graphs", 1)["graphs"]


def circulants_of(graph: str, shift_set: int = 0) -> Circulants:
    block_rows = []
    block_columns = []
    shifts = []
    for block_row, line in enumerate(_graphs()[graph]["rows"]):
        for entry in line.split():
            block_column, shift_of_each_set = entry.split(":")
            block_rows.append(block_row)
            block_columns.append(int(block_column))
            shifts.append(int(shift_of_each_set.split(",")[shift_set]))
    return Circulants(np.array(block_rows), np.array(block_columns), np.array(shifts))


def lift(circulants: Circulants, z: int) -> sparse.csr_matrix:
    """Return the matrix in which row r of a circulant has its one in column r + shift, modulo ``z``."""
    r = np.arange(z)
    rows = circulants.block_rows[:, None] * z + r
    columns = circulants.block_columns[:, None] * z + (circulants.shifts[:, None] + r) % z
    ones = np.ones(rows.size, np.uint8)
    return sparse.csr_matrix((ones, (rows.ravel(), columns.ravel())))


def block_shift(length: int, z: int) -> np.ndarray:
    """Return the permutation that shifts each block of ``z`` positions cyclically by one."""
    blocks = np.arange(length).reshape(-1, z)
    return np.roll(blocks, -1, axis=1).ravel()
