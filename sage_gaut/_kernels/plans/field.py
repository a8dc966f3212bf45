"""A field of up to 256 elements, as plans know it. Its elements are their integer representations."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels import native
from sage_gaut._kernels.plans.base import digest_of

MAX_ORDER = 256


@dataclass(frozen=True)
class Field:
    p: int
    modulus: tuple[int, ...] = (0, 1)  # monic, with its constant term first

    @property
    def degree(self) -> int:
        return len(self.modulus) - 1

    @property
    def order(self) -> int:
        return int(self.p**self.degree)

    @property
    def products(self) -> NDArray[np.uint8]:
        """The multiplication table."""
        return _products(self)

    def compile(self, kernels: Any = native) -> native.Field:
        return _compiled(self, kernels)

    def matrix(self, M: Any, kernels: Any = native) -> native.FieldMatrix:
        return kernels.FieldMatrix(self.compile(kernels), M)

    def digest_of(self, *parts: Any) -> str:
        """A fingerprint that has the modulus, and the entries of CSR matrices besides their places."""
        entries = (part.data.astype(np.uint8) for part in parts if hasattr(part, "indptr"))
        return digest_of("field", self.p, self.modulus, *parts, *entries)


@cache
def _products(field: Field) -> NDArray[np.uint8]:
    """Multiply all pairs of elements as polynomials, with one digit of the left factor at a time."""
    place_values = field.p ** np.arange(field.degree)
    digits = np.arange(field.order)[:, None] // place_values % field.p
    product_digits = np.zeros((field.order, *digits.shape), int)
    multiples = digits  # each element times the next power of the generator
    for left_digits in digits.T:
        product_digits += left_digits[:, None, None] * multiples
        shifted = np.pad(multiples, ((0, 0), (1, 0)))
        reduced = shifted - shifted[:, -1:] * field.modulus
        multiples = reduced[:, :-1] % field.p
    return (product_digits % field.p @ place_values).astype(np.uint8)


@cache
def _compiled(field: Field, kernels: Any) -> native.Field:
    return kernels.Field(field.p, field.degree, field.products)
