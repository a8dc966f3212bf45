"""Binary matrices packed 64 bits to a limb, as the kernels take them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sage_gaut._kernels import native

Bits = NDArray[np.uint8]  # one byte for each bit or symbol
Packed = NDArray[np.uint64]  # 64 bits to a limb, the lowest first
Check = Callable[[], object] | None  # long kernels call it now and then, and end if it raises

_ONES_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)
_BLOCK_ROWS = 1024  # that are unpacked at a time, since a long code would not fit whole


def limbs_for(bits: int) -> int:
    return (bits + 63) // 64


def pack(bits: np.ndarray | sparse.spmatrix) -> Packed:
    """Pack the rows of a 0/1 array or sparse matrix. A row has at least one limb."""
    rows, columns = bits.shape
    octets = np.zeros((rows, 8 * max(1, limbs_for(columns))), np.uint8)
    if sparse.issparse(bits):
        i, j = bits.nonzero()
        bit_in_octet = (1 << (j % 8)).astype(np.uint8)
        np.bitwise_or.at(octets, (i, j // 8), bit_in_octet)
    else:
        filled = np.packbits(bits, axis=1, bitorder="little")
        octets[:, : filled.shape[1]] = filled
    return octets.view(np.uint64)


def unpack(packed: Packed, columns: int) -> Bits:
    return np.unpackbits(packed.view(np.uint8), axis=1, count=columns, bitorder="little")


def weights(packed: Packed) -> NDArray[np.int64]:
    """Return the number of ones in each row."""
    if hasattr(np, "bitwise_count"):  # NumPy 1 lacks it
        ones = np.bitwise_count(packed)
    else:
        ones = _ONES_IN_BYTE[packed.view(np.uint8)]
    return ones.sum(axis=1, dtype=np.int64)


def echelon(packed: Packed, order: ArrayLike, check: Check = None) -> tuple[Packed, NDArray[np.int32]]:
    """Return the non-zero rows of the reduced echelon form on columns in this order, and its pivots."""
    rows = packed.copy()
    pivots = native.row_reduce(rows, np.ascontiguousarray(order, np.int32), check)
    return rows[: len(pivots)], pivots


def _columns_of(packed: Packed, columns: NDArray[np.integer]) -> Bits:
    octets = packed.view(np.uint8)[:, columns // 8]
    shifts = (columns % 8).astype(np.uint8)
    return (octets >> shifts) & np.uint8(1)


def null_space(checks: np.ndarray | sparse.spmatrix, check: Check = None) -> Packed:
    """Return a basis of the code with these checks. It depends on the code alone."""
    n = checks.shape[1]
    reduced, pivots = echelon(pack(checks), np.arange(n), check)
    free = np.setdiff1d(np.arange(n), pivots)
    parts = []
    for block in np.array_split(free, 1 + len(free) // _BLOCK_ROWS):
        rows = np.zeros((len(block), n), np.uint8)
        rows[np.arange(len(block)), block] = 1
        rows[:, pivots] = _columns_of(reduced, block).T
        parts.append(pack(rows))
    return np.concatenate(parts)
