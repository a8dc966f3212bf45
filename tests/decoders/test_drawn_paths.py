"""The paths that GAED draws from the products of a code's automorphisms."""

import pickle

import pytest

from sage_gaut import (
    AEDDecoder,
    GAEDDecoder,
    GAutCode,
    IGAEDDecoder,
    catalog,
    construct_code,
    weight_over_permutation,
)

pytestmark = pytest.mark.filterwarnings("error:a path that differs")


@pytest.mark.parametrize(("decoder", "q"), [(GAEDDecoder, 2), (IGAEDDecoder, 3)])
def test_the_paths_are_the_sparsest_powers(decoder, q):
    C = construct_code(14, 7, delta=2, field=q, min_distance=3, seed=1)
    [T] = C.known_automorphisms()
    group = C.gaut()
    least = {}  # for each map of the code, up to a factor
    for power in sorted((T**i for i in range(T.multiplicative_order())), key=weight_over_permutation):
        E = group.restriction(power)
        least.setdefault(min(str(E), str(-E)), weight_over_permutation(power))
    D = decoder(C, paths=5, seed=0)
    paths = D.automorphisms()
    assert paths[0].is_one() and len({str(group.restriction(path)) for path in paths}) == 5
    assert [weight_over_permutation(path) for path in paths] == sorted(least.values())[:5]
    assert (
        pickle.loads(pickle.dumps(D)).automorphisms() == paths == decoder(C, paths=5, seed=0).automorphisms()
    )


def test_products_of_several_are_sparser_than_their_factors():
    C = catalog.load("tuned-32-16")
    [T] = C.known_automorphisms()
    carrier = GAutCode(C, automorphisms=[T**3, T**4])
    assert set(GAEDDecoder(carrier, paths=3, seed=0).automorphisms()[1:]) == set(
        GAEDDecoder(C).automorphisms()[1:]
    )


def test_permutations_are_drawn_as_for_aed():
    C = GAutCode(catalog.load("bch-63-45").decoding_matrix())
    assert GAEDDecoder(C, paths=4, seed=0).automorphisms() == AEDDecoder(C, paths=4, seed=0).automorphisms()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"paths": 3, "powers": 1}, "neither those nor powers"),
        ({"seed": 0}, "give paths too"),
        ({"paths": 0}, "paths must be at least 1"),
        ({"paths": 50}, "generate only 8"),
    ],
)
def test_bad_input(options, message):
    C = GAutCode([[1, 1, 0], [0, 0, 1]], automorphisms=[[[1, 0, 1], [0, 1, 0], [0, 0, 1]]])
    with pytest.raises(ValueError, match=message):
        GAEDDecoder(C, **options)
