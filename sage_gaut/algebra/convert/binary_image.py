"""Linear maps over GF(2^m) as maps of bits. Symbol j is on bits jm, ..., jm + m - 1, its lowest bit first."""

from functools import cache

from sage_gaut._sage import GF, Element, Matrix
from sage_gaut.algebra.convert.arrays import check_shape, from_entries
from sage_gaut.algebra.linear.fields import to_integer


def binary_image(M: Matrix) -> Matrix:
    """The matrix that maps the bits of x to those of ``M x``. Each entry becomes an m x m block."""
    field = M.base_ring()
    m = int(field.degree())
    check_shape(m * M.nrows(), m * M.ncols())

    @cache
    def ones_of_block(entry: Element) -> list[tuple[int, int]]:
        """Column c of the block holds the bits of the entry times the c-th power of the generator."""
        places = []
        for column in range(m):
            product = to_integer(entry * field.gen() ** column)
            places += [(row, column) for row in range(m) if product >> row & 1]
        return places

    one = GF(2).one()
    ones = {}
    for (i, j), entry in M.dict().items():
        for row, column in ones_of_block(entry):
            ones[m * i + row, m * j + column] = one
    return from_entries(GF(2), m * M.nrows(), m * M.ncols(), ones)
