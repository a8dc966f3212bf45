"""Elements of finite fields as integers, and seeded random elements, alike in every Sage."""

import math
from collections.abc import Callable
from functools import cache
from random import Random
from typing import Any

from sage_gaut._arguments import choice, integer
from sage_gaut._sage import GF, ZZ, Element, FiniteField, Matrix, matrix, sage

_MOST_FACTORED_BITS = 128

VALUES_HINT = (
    "pass values='integer' if a number's digits are the coefficients of a polynomial, "
    "or values='exponent' if it is a power of the primitive element"
)


def has_default_modulus(p: int, degree: int) -> bool:
    """Whether ``GF(p^degree)`` comes at once. Past its table of moduli, Sage factors ``p^degree - 1``."""
    if degree == 1 or degree * math.log2(p) <= _MOST_FACTORED_BITS:
        return True
    return bool(sage.all.exists_conway_polynomial(p, degree))


def finite_field(field: Any) -> FiniteField:
    """Return the finite field that is meant: ``None`` is GF(2), and a number is an order."""
    if field is None:
        return GF(2)
    if not hasattr(field, "is_field"):
        order = integer(field, "the order of the field", 2)
        if not ZZ(order).is_prime_power():
            raise ValueError(f"no field has {order} elements")
        p, degree = ZZ(order).perfect_power()
        if not has_default_modulus(p, degree):
            raise ValueError(
                f"Sage knows no modulus for GF({p}^{degree}), and would search for very long; "
                "give the field with its modulus"
            )
        return GF(order)
    if not (field.is_field() and field.is_finite()):
        raise ValueError(f"{field} is not a finite field")
    if field.order() == field.characteristic():
        return GF(field.order())  # also for Integers(p)
    return field


def field_name(field: FiniteField) -> str:
    if field.degree() > 1 and field.order() > 1 << 32:
        return f"GF({field.characteristic()}^{field.degree()})"
    return f"GF({field.order()})"


def from_integer(field: FiniteField, number: int) -> Element:
    """The element whose coefficients in the field's generator are the base-p digits of ``number``."""
    if field.degree() == 1:
        return field(number)
    element = field.zero()
    for digit in reversed(ZZ(number).digits(field.characteristic())):
        element = element * field.gen() + digit
    return element


def to_integer(element: Element) -> int:
    """The inverse of ``from_integer``."""
    field = element.parent()
    if field.degree() == 1:
        return int(element)
    if hasattr(element, "to_integer"):  # which is far quicker, but SageMath 9.5 lacks it
        return int(element.to_integer())
    p = int(field.characteristic())
    return sum(int(digit) * p**i for i, digit in enumerate(element.polynomial().list()))


def element_reader(field: FiniteField, values: str | None) -> Callable[[int], Element]:
    """Return the map from a written integer to its element. It neither reduces nor guesses."""
    if values is not None:
        choice(values, "values", ("integer", "exponent"))
    p = int(field.characteristic())
    q = int(field.order())

    @cache
    def read(number: int) -> Element:
        if values == "exponent":
            if not -1 <= number <= q - 1:
                raise ValueError(f"the exponent {number} is out of range for GF({q})")
            if number == -1:
                return field.zero()
            return field.multiplicative_generator() ** number
        if 0 <= number < p or (p > 2 and -p < number < 0):
            return field(number)
        if not 0 <= number < q:
            hint = "; pass field= if the matrix is not binary" if q == 2 else ""
            raise ValueError(f"the entry {number} is not in GF({q}), and is not reduced in silence{hint}")
        if values is None:
            raise ValueError(f"the entry {number} is ambiguous in GF({q}): {VALUES_HINT}")
        return from_integer(field, number)

    return read


def random_unit(field: FiniteField, rng: Random) -> Element:
    if field.order() == 2:
        return field.one()  # without a draw
    return from_integer(field, rng.randrange(1, int(field.order())))


def random_matrix(field: FiniteField, rows: int, columns: int, rng: Random) -> Matrix:
    q = int(field.order())
    read = element_reader(field, "integer")
    return matrix(field, rows, columns, [read(rng.randrange(q)) for _ in range(rows * columns)])


def random_invertible(field: FiniteField, size: int, rng: Random) -> Matrix:
    """A uniform element of GL(size). Over any field, more than a quarter of the draws succeed."""
    while True:
        candidate = random_matrix(field, size, size, rng)
        if candidate.rank() == size:
            return candidate
