"""The standards' base graphs, and their lifting to a matrix of circulants."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._files import read_record


@cache
def _graphs() -> dict[str, Any]:
    return read_record(Path(__file__).with_name("tables.json"), "base_graphs", 1)["graphs"]


def blocks(graph: str, shift_set: int = 0) -> np.ndarray:
    """Three rows: the block row, the block column and the shift of each circulant."""
    rows = enumerate(_graphs()[graph]["rows"])
    entries = ((i, entry.split(":")) for i, row in rows for entry in row.split())
    return np.array([(i, int(j), int(shifts.split(",")[shift_set])) for i, (j, shifts) in entries]).T


def lift(circulants: np.ndarray, z: int) -> Any:
    """A CSR matrix, in which row r of a block has its one in column r + shift, modulo ``z``."""
    (rows, columns, shifts), r = circulants, np.arange(z)
    i, j = rows[:, None] * z + r, columns[:, None] * z + (shifts[:, None] + r) % z
    return sparse.csr_matrix((np.ones(i.size, np.uint8), (i.ravel(), j.ravel())))


def block_shift(length: int, z: int) -> np.ndarray:
    """The permutation that turns each block of ``z`` positions by one."""
    return np.roll(np.arange(length).reshape(-1, z), -1, axis=1).ravel()
