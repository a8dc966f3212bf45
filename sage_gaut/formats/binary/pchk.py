"""
The parity-check files of Radford Neal's LDPC software.

They are little-endian 32-bit integers: a signature, the rows and the columns, then -i to open row i and j
for a one in column j, both from 1, and 0 at the end.
"""

import numpy as np
from scipy import sparse

from sage_gaut.algebra.conversion import check_shape
from sage_gaut.formats.parsed import Parsed

SIGNATURE = b"\x80P\0\0"


def read(data: bytes) -> Parsed:
    numbers = np.frombuffer(data, "<i4", len(data) // 4).astype(np.int64)
    if len(data) % 4 or len(numbers) < 4 or numbers[-1] != 0:
        raise ValueError("this .pchk file of Radford Neal's LDPC software is cut short")
    m, n, body = int(numbers[1]), int(numbers[2]), numbers[3:-1]
    check_shape(m, n)
    opened = np.maximum.accumulate(np.where(body < 0, np.arange(len(body)), 0))
    i, j = -body[opened][body > 0] - 1, body[body > 0] - 1
    fits = min(m, n) > 0 and body.all() and ((i >= 0) & (i < m) & (j < n)).all()
    if not fits or len(np.unique(i * n + j)) < len(i):
        raise ValueError("this .pchk file of Radford Neal's LDPC software is damaged")
    array = sparse.coo_matrix((np.ones(len(i), np.uint8), (i, j)), shape=(m, n))
    return Parsed(m, n, 0, "Neal's .pchk", pattern=True, array=array)
