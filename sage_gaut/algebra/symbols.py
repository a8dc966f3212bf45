"""Fields of up to 256 elements and their matrices, in the integer representations that the kernels take."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._kernels.plans.field import MAX_ORDER, Field
from sage_gaut._sage import Matrix, VectorSpace
from sage_gaut.algebra.conversion import sparse_support
from sage_gaut.algebra.fields import field_name, from_integer


def kernel_field(field: Any) -> Field | None:
    """The field as plans know it, or None for GF(2), which has kernels of its own."""
    if field.order() > MAX_ORDER:
        raise ValueError(
            f"decoding is limited to fields of up to {MAX_ORDER} elements, since a message holds a "
            f"probability for each, and this code is over {field_name(field)}"
            + ("; its binary_image() can be decoded" if field.characteristic() == 2 else "")
        )
    if field.degree() == 1:
        return None if field.order() == 2 else Field(int(field.order()))
    return Field(int(field.characteristic()), tuple(int(c) for c in field.modulus().list()))


@cache
def _elements(field: Any) -> list[Any]:
    return [from_integer(field, number) for number in range(field.order())]


@cache
def _numbers(field: Any) -> dict[Any, int]:
    return {element: number for number, element in enumerate(_elements(field))}


@lru_cache(maxsize=32)
def _space(field: Any, length: int) -> Any:
    """Sage's ``vector`` takes a hundred times as long as the constructor of a space that is at hand."""
    return VectorSpace(field, length)


def to_symbols(elements: Any, field: Any) -> np.ndarray:
    if field.degree() == 1:
        return np.array([int(element) for element in elements], np.uint8)
    numbers = _numbers(field)
    return np.array([numbers[field(element)] for element in elements], np.uint8)


def from_symbols(symbols: np.ndarray, field: Any) -> Any:
    """The vector with these integer representations."""
    space = _space(field, len(symbols))
    if field.degree() == 1:
        return space(symbols.tolist())
    elements = _elements(field)
    return space([elements[number] for number in symbols.tolist()])


def sparse_symbols(M: Matrix) -> Any:
    """A CSR matrix with sorted indices."""
    if M.base_ring().order() == 2:
        return sparse_support(M)
    entries = M.dict()
    i, j = np.array(list(entries), np.int32).reshape(-1, 2).T
    values = to_symbols(entries.values(), M.base_ring())
    return sparse.csr_matrix((values, (i, j)), shape=M.dimensions()).sorted_indices()
