import pytest
from sage.all import GF, codes, random_matrix, set_random_seed, vector

from sage_gaut import GAutCode

X = GF(2)["x"].gen()


def bits_of(word):
    m = word.base_ring().degree()
    return vector(GF(2), [bit for symbol in word for bit in symbol.polynomial().padded_list(m)])


@pytest.mark.parametrize(
    "field",
    [GF(4), GF(8, "b", modulus=X**3 + X**2 + 1), GF(16, "c", modulus=X**4 + X**3 + X**2 + X + 1)],
)
def test_the_image_has_the_bits_of_the_words_and_what_the_code_carries(field):
    set_random_seed(0)
    H, m = random_matrix(field, 3, 5), field.degree()
    T = GAutCode(H).gaut().random_element(seed=0).matrix()
    C = GAutCode(H.stack(H[0] + H[1]), automorphisms=[T], punctured=[1], name="mine")
    B = C.binary_image()
    assert {tuple(word) for word in B} == {tuple(bits_of(word)) for word in C}
    for x in random_matrix(field, 10, 5):
        assert B.decoding_matrix() * bits_of(x) == bits_of(C.decoding_matrix() * x)
        assert B.known_automorphisms()[0] * bits_of(x) == bits_of(T * x)
    assert (B.punctured_positions(), B.name()) == (list(range(m, 2 * m)), "binary image of mine")


def test_the_image_encodes_the_bits_of_a_message():
    C = GAutCode(codes.GeneralizedReedSolomonCode(GF(8).list(), 3))
    for message in random_matrix(GF(8), 5, 3):
        assert C.binary_image().encode(bits_of(message)) == bits_of(C.encode(message))


def test_other_fields():
    C = GAutCode([[1, 1]])
    assert C.binary_image() is C
    with pytest.raises(ValueError, match=r"2\^m elements, and this code is over GF\(9\)"):
        GAutCode([[1, 1]], field=9).binary_image()
