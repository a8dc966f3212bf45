r"""
A linear code with its generalized automorphisms and the matrix it is decoded on

EXAMPLES::

    sage: from sage_gaut import *
    sage: H = [[1, 0, 1, 1, 1, 0, 0], [0, 1, 0, 1, 1, 1, 0], [0, 0, 1, 0, 1, 1, 1]]
    sage: C = GAutCode(H, automorphisms=[Permutation([2, 3, 4, 5, 6, 7, 1])]); C
    [7, 4] GAut code over GF(2)
    sage: C.minimum_distance()
    3
    sage: C.decoder("GAED").decode_llr([3, 2, -1, 4, 2, 3, 5]).words
    array([0, 0, 0, 0, 0, 0, 0], dtype=uint8)
"""

from sage_gaut import decoders  # noqa: F401  (they register themselves on the code, as Sage's own do)
from sage_gaut._code import (
    GAutCode,
    as_binary_code,
    as_code,
    checked_automorphisms,
    code_from_record,
    with_proven_automorphisms,
)

__all__ = [
    "GAutCode",
    "as_binary_code",
    "as_code",
    "checked_automorphisms",
    "code_from_record",
    "with_proven_automorphisms",
]
