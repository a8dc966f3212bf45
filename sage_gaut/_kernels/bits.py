"""Binary matrices packed 64 bits to a limb, as the kernels take them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sage_gaut._kernels import native

Bits = NDArray[np.uint8]
Packed = NDArray[np.uint64]
Check = Callable[[], object] | None

_ONES = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).sum(axis=1, dtype=np.uint8)


def pack(bits: Any) -> Packed:
    """Pack the rows of a 0/1 array or sparse matrix. A row has at least one limb."""
    rows, columns = bits.shape
    octets = np.zeros((rows, 8 * max(1, -(-columns // 64))), np.uint8)
    if sparse.issparse(bits):
        i, j = bits.nonzero()
        np.bitwise_or.at(octets, (i, j // 8), (1 << j % 8).astype(np.uint8))
    else:
        octets[:, : -(-columns // 8)] = np.packbits(bits, axis=1, bitorder="little")
    return octets.view(np.uint64)


def unpack(packed: Packed, columns: int) -> Bits:
    return np.unpackbits(packed.view(np.uint8), axis=1, count=columns, bitorder="little")


def weights(packed: Packed) -> NDArray[np.int64]:
    # NumPy 1 has no bitwise_count.
    ones = np.bitwise_count(packed) if hasattr(np, "bitwise_count") else _ONES[packed.view(np.uint8)]
    return ones.sum(axis=1, dtype=np.int64)


def echelon(packed: Packed, order: ArrayLike, check: Check = None) -> tuple[Packed, NDArray[np.int32]]:
    """Return the non-zero rows of the reduced echelon form on columns in this order, and its pivots."""
    rows = packed.copy()
    pivots = native.row_reduce(rows, np.ascontiguousarray(order, np.int32), check)
    return rows[: len(pivots)], pivots


def null_space(checks: Any, check: Check = None) -> Packed:
    """Return a basis of the code with these checks. It depends on the code alone."""
    n = checks.shape[1]
    reduced, pivots = echelon(pack(checks), np.arange(n), check)
    free = np.setdiff1d(np.arange(n), pivots)
    parts = []
    for block in np.array_split(free, 1 + len(free) // 1024):  # unpacked, a long code would not fit
        rows = np.zeros((len(block), n), np.uint8)
        rows[np.arange(len(block)), block] = 1
        rows[:, pivots] = (reduced.view(np.uint8)[:, block // 8] >> (block % 8).astype(np.uint8) & 1).T
        parts.append(pack(rows))
    return np.concatenate(parts)
