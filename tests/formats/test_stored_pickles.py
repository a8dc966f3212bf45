"""Pickles of subgroups, of lists of sparse automorphisms and of polar codes. They must open for ever."""

from helpers import FIXTURES
from sage.all import load

from sage_gaut import GAutCode, catalog, invariant_codes, polar_code


def stored(name, folder="v3"):
    return load(str(FIXTURES / folder / f"{name}.sobj"))


def test_a_subgroup_and_its_element():
    subgroup, element = stored("subgroup")
    code = catalog.load("bch-7-4")
    generators = code.known_automorphisms()
    assert [generator.matrix() for generator in subgroup.gens()] == list(generators)
    assert subgroup.ambient() == code.gaut()
    assert element.matrix() == generators[0] and element in subgroup


def test_a_list_of_sparse_automorphisms():
    found = stored("sparse-elements")
    group = catalog.load("tuned-32-16").gaut()
    assert [len(T.nonzero_positions()) for T in found] == [35, 35]
    assert all(T in group for T in found)
    assert (found.method, found.exhaustive_rows) == ("exhaustive", 3)


def test_a_list_of_sparse_automorphisms_over_a_larger_field():
    found = stored("sparse-elements", "v4")
    group = GAutCode([[1, 0, 1, 1], [0, 1, 2, 3]], field=4, values="integer").gaut()
    assert [len(T.nonzero_positions()) for T in found] == [5, 5]
    assert all(T in group for T in found) and found.exhaustive


def test_a_set_of_invariant_codes():
    assert stored("invariant-codes", "v4") == invariant_codes([[1, 2, 0, 3], [1, 0, 2, 3]], 2, field=4)


def test_a_polar_code():
    code = stored("polar-code")
    expected = polar_code(8, information_set=[3, 5, 6, 7])
    assert code == expected and type(code).__name__ == type(expected).__name__
