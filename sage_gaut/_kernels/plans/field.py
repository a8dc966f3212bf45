"""A field of up to 256 elements, as plans know it. Its elements are their integer representations."""

from dataclasses import dataclass
from functools import cache
from types import ModuleType

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native

MAX_ORDER = 256


@dataclass(frozen=True)
class Field:
    """GF(p^degree). Pickled channels name this class and its two attributes."""

    p: int
    modulus: tuple[int, ...] = (0, 1)  # monic, with its constant term first

    @property
    def degree(self) -> int:
        return len(self.modulus) - 1

    @property
    def order(self) -> int:
        return int(self.p**self.degree)

    @property
    def is_binary(self) -> bool:
        """Whether it is GF(2), where a frame has LLRs and a word is packed into bits."""
        return self.order == 2

    @property
    def has_bits(self) -> bool:
        """Whether it is GF(2^m), so that a symbol consists of m bits."""
        return self.p == 2

    @property
    def values_per_symbol(self) -> int:
        """How many floats a frame has for each symbol: one LLR, or a log-likelihood for each element."""
        if self.is_binary:
            return 1
        return self.order

    @property
    def products(self) -> NDArray[np.uint8]:
        """The multiplication table."""
        return _products(self)

    def compile(self, kernels: ModuleType = native) -> native.Field:
        """Return the field for the kernels over GF(q), which do not take GF(2)."""
        return _compiled(self, kernels)

    def matrix(self, M: csr_matrix, kernels: ModuleType = native) -> native.FieldMatrix:
        """Return a matrix over this field for the same kernels."""
        return kernels.FieldMatrix(self.compile(kernels), M)


GF2 = Field(2)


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
def _compiled(field: Field, kernels: ModuleType) -> native.Field:
    return kernels.Field(field.p, field.degree, field.products)
