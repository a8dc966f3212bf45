"""
Characteristic polynomials and their factors, over finite fields.

Over GF(4), GF(8), ..., Sage leaves factoring to PARI, which can take many minutes on a polynomial as plain as
x^113 - a. So those fields get the method of Cantor and Zassenhaus here, with random elements of full degree.
"""

from collections.abc import Iterator
from functools import reduce
from operator import xor
from random import Random

from sage_gaut._sage import Matrix, Polynomial
from sage_gaut.algebra.linear.fields import random_matrix


def characteristic_polynomial(T: Matrix) -> Polynomial:
    """
    Sage's own method takes many seconds for a binary matrix of size 1,000, and no time limit can stop it.

    Here v, vT, vT^2, ... are reduced by all earlier vectors, until one vanishes. The powers that it was made
    of give a factor, and the next unit vector goes on. A vector or a polynomial is the bits of an integer.
    """
    if T.base_ring().order() != 2:
        return T.charpoly()
    ring = T.base_ring()["x"]
    rows = [0] * T.nrows()
    for i, j in T.nonzero_positions():
        rows[i] |= 1 << j
    result = ring.one()
    earlier: dict[int, int] = {}  # by their leading bits
    for start in range(len(rows)):
        powers_in: dict[int, int] = {}  # for the vectors of this round
        vector, powers = 1 << start, 1
        while vector:
            lead = vector.bit_length()
            if lead in earlier:
                vector ^= earlier[lead]
                powers ^= powers_in.get(lead, 0)
                continue
            earlier[lead] = vector
            powers_in[lead] = powers
            vector = reduce(xor, (row for j, row in enumerate(rows) if vector >> j & 1))
            powers <<= 1
        result *= ring([powers >> i & 1 for i in range(powers.bit_length())])
    return result


def _by_degree(f: Polynomial) -> Iterator[tuple[int, Polynomial]]:
    """Yield each degree with the product of the irreducible factors that have it. ``f`` is square-free."""
    x = f.parent().gen()
    power = x
    degree = 0
    while f.degree() >= 2 * (degree + 1):
        degree += 1
        for _ in range(f.base_ring().degree()):
            power = power * power % f
        product = f.gcd(power - x)
        if product.degree() > 0:
            yield degree, product
            f //= product
    if f.degree() > 0:
        yield f.degree(), f


def _split(f: Polynomial, degree: int, rng: Random) -> Iterator[Polynomial]:
    """The trace of a random element is 0 modulo about half of the factors, which all have this degree."""
    field = f.base_ring()
    pending = [f]
    while pending:
        f = pending.pop()
        if f.degree() == degree:
            yield f.monic()
            continue
        trace = element = f.parent()(random_matrix(field, 1, f.degree(), rng).list())
        for _ in range(degree * field.degree() - 1):
            trace = trace * trace % f + element
        part = f.gcd(trace)
        pending += [factor for factor in (part, f // part) if factor.degree() > 0]


def factorization(f: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the irreducible factors of a monic polynomial with their exponents, in any order."""
    field = f.base_ring()
    if field.characteristic() > 2 or field.degree() == 1:
        return [(factor, int(exponent)) for factor, exponent in f.factor()]
    rng = Random(0)
    return [
        (factor, int(exponent))
        for square_free, exponent in f.squarefree_decomposition()
        for degree, product in _by_degree(square_free)
        for factor in _split(product, degree, rng)
    ]
