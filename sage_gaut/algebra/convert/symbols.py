"""Fields of up to 256 elements and their matrices, in the integer representations that the kernels take."""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._kernels.plans.field import MAX_ORDER, Field
from sage_gaut._sage import Element, FiniteField, Matrix, Vector, VectorSpace, matrix
from sage_gaut.algebra.convert.arrays import from_bits, sparse_support, support
from sage_gaut.algebra.linear.fields import field_name, from_integer


def kernel_field(field: FiniteField) -> Field:
    """Return a field of Sage as plans know it. Its ``is_binary`` tells GF(2) from the others."""
    if field.order() > MAX_ORDER:
        advice = ""
        if field.characteristic() == 2:
            advice = "; its binary_image() can be decoded"
        raise ValueError(
            f"decoding is limited to fields of up to {MAX_ORDER} elements, since a message holds a "
            f"probability for each, and this code is over {field_name(field)}{advice}"
        )
    if field.degree() == 1:
        return Field(int(field.order()))
    modulus = tuple(int(coefficient) for coefficient in field.modulus().list())
    return Field(int(field.characteristic()), modulus)


@cache
def _elements(field: FiniteField) -> list[Element]:
    return [from_integer(field, number) for number in range(field.order())]


@cache
def _numbers(field: FiniteField) -> dict[Element, int]:
    return {element: number for number, element in enumerate(_elements(field))}


@lru_cache(maxsize=32)
def _space(field: FiniteField, length: int) -> Any:
    """Sage's ``vector`` takes a hundred times as long as the constructor of a space that is at hand."""
    return VectorSpace(field, length)


def to_symbols(elements: Iterable[Element], field: FiniteField) -> np.ndarray:
    """The integer representations of these elements."""
    if field.degree() == 1:
        return np.array([int(element) for element in elements], np.uint8)
    numbers = _numbers(field)
    return np.array([numbers[field(element)] for element in elements], np.uint8)


def from_symbols(symbols: np.ndarray, field: FiniteField) -> Vector:
    """The vector with these integer representations."""
    space = _space(field, len(symbols))
    if field.degree() == 1:
        return space(symbols.tolist())
    elements = _elements(field)
    return space([elements[number] for number in symbols.tolist()])


def dense_symbols(M: Matrix) -> np.ndarray:
    """The integer representations of a matrix, as an array."""
    if M.base_ring().order() == 2:
        return support(M)
    return to_symbols(M.list(), M.base_ring()).reshape(M.dimensions())


def matrix_from_symbols(symbols: np.ndarray, field: FiniteField) -> Matrix:
    """The inverse of ``dense_symbols``."""
    if field.order() == 2:
        return from_bits(symbols)
    elements = _elements(field)
    return matrix(field, *symbols.shape, [elements[number] for number in symbols.ravel().tolist()])


def sparse_symbols(M: Matrix) -> sparse.csr_matrix:
    """A CSR matrix with sorted indices."""
    if M.base_ring().order() == 2:
        return sparse_support(M)
    entries = M.dict()
    rows, columns = np.array(list(entries), np.int32).reshape(-1, 2).T
    values = to_symbols(entries.values(), M.base_ring())
    return sparse.csr_matrix((values, (rows, columns)), shape=M.dimensions()).sorted_indices()
