from itertools import combinations

import numpy as np
import pytest
from sage.all import GF, random_matrix, set_random_seed

from sage_gaut import GAutCode
from sage_gaut.channels.links import link_plan


@pytest.mark.parametrize("seed", range(8))
def test_information_is_counted_on_the_first_information_set(seed):
    set_random_seed(seed)
    C = GAutCode(random_matrix(GF(2), 5, 9, density=0.4))
    G, k = C.generator_matrix(), C.dimension()
    first = next(S for S in combinations(range(9), k) if G.matrix_from_columns(S).rank() == k)
    whole, part = link_plan(C), link_plan(C, count="information")
    assert tuple(np.flatnonzero(part.counted)) == first
    assert (whole.counted_bits, part.counted_bits) == (9, k)
    assert whole.fingerprint == part.fingerprint


def test_an_unknown_count_is_refused():
    with pytest.raises(ValueError, match="count must be one of 'code', 'information'"):
        link_plan(GAutCode([[1, 1]]), count="info")
