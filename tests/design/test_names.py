"""The paths that an ensemble gets from its name."""

import pytest

from sage_gaut import AEDDecoder, GAutCode, catalog, is_monomial, named_decoder


def test_aed_on_a_bare_matrix_draws_from_the_group():
    C = GAutCode(catalog.load("bch-15-7").decoding_matrix())
    D = named_decoder(C, "AED-4-BP-5")
    assert AEDDecoder(C, paths=4, iterations=5, seed=0) == D
    assert D.label() == "AED-4-BP-5"
    assert len({str(T) for T in D.automorphisms()}) == 4
    for T in D.automorphisms():
        assert is_monomial(T)
        assert (C.decoding_matrix() * T * C.generator_matrix().transpose()).is_zero()


def test_aed_keeps_the_automorphisms_that_a_code_carries():
    C = catalog.load("bch-15-7")
    T = C.known_automorphisms()[0]
    assert named_decoder(C, "AED-4-BP-5").automorphisms() == [T**0, T, T**-1, T**2]


def test_a_code_without_paths_is_told_where_to_get_them():
    C = GAutCode(catalog.load("bch-31-21").shortened(range(26, 31)).decoding_matrix())
    with pytest.raises(ValueError, match="only 1 were found in its group; find_automorphisms"):
        named_decoder(C, "AED-4-BP-5")
    with pytest.raises(ValueError, match=r"4 paths needs 3 known automorphisms.*the code has 0"):
        named_decoder(C, "GAED-4-BP-5")
