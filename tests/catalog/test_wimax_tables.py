"""The two tables of the WiMAX code of rate 5/6."""

import numpy as np
from scipy import sparse

from sage_gaut import catalog
from sage_gaut.catalog.lookup import find


def checks(name):
    return find(name).member.build().checks.astype(int)


def has_4_cycles(H):
    return sparse.triu(H @ H.T, 1).max() > 1


def test_the_tables_differ_in_one_block_and_in_their_4_cycles():
    for z in range(24, 97, 4):
        name = f"wimax-{24 * z}-{20 * z}"
        first = checks(name)
        second = checks(name + "b")
        difference = (second - first).toarray()
        identity = np.eye(z, dtype=int)
        expected = np.roll(identity, 68 * z // 96, axis=1) - np.roll(identity, 50 * z // 96, axis=1)
        assert (difference[3 * z :, :z] == expected).all()
        assert np.count_nonzero(difference) == 2 * z
        assert has_4_cycles(first) == (z <= 60)
        assert not has_4_cycles(second)


def test_each_description_names_the_other_table():
    assert catalog.load("wimax-576-480b").dimension() == 480
    assert "has 50" in catalog.describe("wimax-576-480")
    assert "letter b has 68" in catalog.describe("wimax-576-480")
    assert "This table has 68" in catalog.describe("wimax-576-480b")
