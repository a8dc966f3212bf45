"""
The parity-check files of Radford Neal's LDPC software.

They are little-endian 32-bit integers: a signature, the rows and the columns, then -i to open row i and j
for a one in column j, both from 1, and 0 at the end.
"""

import numpy as np
from scipy import sparse

from sage_gaut.algebra.convert.arrays import check_shape
from sage_gaut.formats.parsed import Parsed

SIGNATURE = b"\x80P\0\0"


def read(data: bytes) -> Parsed:
    numbers = np.frombuffer(data, "<i4", len(data) // 4).astype(np.int64)
    if len(data) % 4 or len(numbers) < 4 or numbers[-1] != 0:
        raise ValueError("this .pchk file of Radford Neal's LDPC software is cut short")
    m, n = numbers[1:3].tolist()
    check_shape(m, n)
    body = numbers[3:-1]
    is_one = body > 0
    last_row_mark = np.maximum.accumulate(np.where(body < 0, np.arange(len(body)), 0))
    rows = -body[last_row_mark][is_one] - 1
    columns = body[is_one] - 1
    in_range = ((rows >= 0) & (rows < m) & (columns < n)).all()
    has_repeats = len(np.unique(rows * n + columns)) < len(rows)
    if min(m, n) <= 0 or 0 in body or has_repeats or not in_range:
        raise ValueError("this .pchk file of Radford Neal's LDPC software is damaged")
    array = sparse.coo_matrix((np.ones(len(rows), np.uint8), (rows, columns)), shape=(m, n))
    return Parsed(m, n, line=0, format="Neal's .pchk", only_places=True, array=array)
