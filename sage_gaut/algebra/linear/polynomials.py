"""
Factoring polynomials over finite fields.

Over GF(4), GF(8), ..., Sage leaves this to PARI, which can take many minutes on a polynomial as plain as
x^113 - a. So those fields get the method of Cantor and Zassenhaus here, with random elements of full degree.
"""

from collections.abc import Iterator
from random import Random

from sage_gaut._sage import Polynomial
from sage_gaut.algebra.linear.fields import random_matrix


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
