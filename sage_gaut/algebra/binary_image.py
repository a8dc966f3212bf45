"""Linear maps over GF(2^m) as maps of bits. Symbol j is on bits jm, ..., jm + m - 1, its lowest bit first."""

from functools import cache
from typing import Any

from sage_gaut._sage import GF, Matrix
from sage_gaut.algebra.conversion import check_shape, from_entries
from sage_gaut.algebra.fields import to_integer


def binary_image(M: Matrix) -> Matrix:
    """The matrix that maps the bits of x to those of ``M x``. Each entry becomes an m x m block."""
    field, one = M.base_ring(), GF(2).one()
    m = int(field.degree())
    check_shape(m * M.nrows(), m * M.ncols())

    @cache
    def block(entry: Any) -> list[tuple[int, int]]:
        columns = [to_integer(entry * field.gen() ** c) for c in range(m)]
        return [(r, c) for c, column in enumerate(columns) for r in range(m) if column >> r & 1]

    ones = {(m * i + r, m * j + c): one for (i, j), entry in M.dict().items() for r, c in block(entry)}
    return from_entries(GF(2), m * M.nrows(), m * M.ncols(), ones)
