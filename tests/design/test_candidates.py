from random import Random

import numpy as np
import pytest
import reference
from helpers import bits
from sage.all import GF, codes

from sage_gaut import GAutCode, catalog
from sage_gaut.design.automorphisms.candidates import sparse_candidates


@pytest.mark.parametrize(
    ("make", "monomial"),
    [
        (lambda: GAutCode(codes.BCHCode(GF(2), 31, 5)), True),
        (lambda: GAutCode(codes.BCHCode(GF(2), 31, 5).punctured([9])), False),
        (lambda: catalog.load("c2-32-16"), False),
    ],
)
def test_candidates_are_distinct_automorphisms_with_their_inverses(make, monomial):
    C = make()
    H, one = bits(C.decoding_matrix()), np.eye(C.length(), dtype=np.uint8)
    found = sparse_candidates(C, 40, Random(0))
    assert len({T.toarray().tobytes() for T, _ in found} - {one.tobytes()}) == len(found) == 40
    G, moves_words = reference.generator(H), set()
    for T, inverse in found:
        assert T.has_sorted_indices and inverse.has_sorted_indices
        assert (reference.times(T.toarray(), inverse.toarray()) == one).all()
        images = reference.times(G, T.toarray().T)
        assert reference.is_code_word(images, H).all()
        moves_words.add(bool((images != G).any()))
    assert moves_words == {False, True}
    assert not monomial or any(T.delta == 0 for T in found[:3])
