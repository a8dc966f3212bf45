"""Words and messages as users give them, one or a batch, as arrays of integer representations."""

from __future__ import annotations

from typing import Any

import numpy as np

from sage_gaut._kernels.bits import Bits
from sage_gaut._sage import ZZ, Element, FiniteField, Matrix, Vector
from sage_gaut.algebra.convert.arrays import to_matrix
from sage_gaut.algebra.convert.symbols import to_symbols
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.types import SymbolsLike

_INTEGERS = {int, bool, type(ZZ(0))}


def is_batch(data: Any) -> bool:
    """Whether this holds several words, and not the symbols of one."""
    if isinstance(data, np.ndarray):
        return data.ndim > 1
    if isinstance(data, list | tuple):
        return bool(data) and isinstance(data[0], Vector | list | tuple | np.ndarray)
    return isinstance(data, Matrix)


def _plain_array(data: Any, order: int) -> Bits | None:
    """The fast way, for integers that all represent elements. For anything else it returns None."""
    if isinstance(data, list | tuple):
        if not set(map(type, data)) <= _INTEGERS:  # an element of any prime field would pass as a number
            return None
        try:
            data = np.frombuffer(bytearray(data), np.uint8)
        except ValueError:
            return None
    if not isinstance(data, np.ndarray) or data.dtype.kind not in "biuf":
        return None
    if data.size and not (data.min() >= 0 and data.max() < order):
        return None
    symbols = np.ascontiguousarray(data, np.uint8)
    if data.dtype.kind == "f" and (symbols != data).any():
        return None
    return symbols


def to_elements(word: Any, field: FiniteField) -> list[Any]:
    """The elements of one word. An integer outside the field is refused, not reduced."""
    if isinstance(word, Vector) and word.base_ring() is field:
        return word.list()
    entries = word.tolist() if isinstance(word, np.ndarray) else list(word)
    if all(isinstance(entry, Element) and entry.parent() is field for entry in entries):
        return entries
    try:
        return to_matrix([entries], field, "integer").list()
    except ValueError as error:
        reason = str(error).removeprefix("row 0, ").replace("column", "position", 1).partition(";")[0]
        raise ValueError(f"is not over {field_name(field)}: {reason}") from None


def _row(word: Any, field: FiniteField, length: int | None, what: str) -> Bits:
    if not isinstance(word, Vector | list | tuple | np.ndarray) or is_batch(word):
        raise TypeError(f"{what} must be a vector, a list or an array of symbols, not {word!r:.60}")
    if length not in (None, len(word)):
        raise ValueError(f"{what} must have length {length}, not {len(word)}")
    symbols = _plain_array(word, int(field.order()))
    if symbols is not None:
        return symbols
    try:
        return to_symbols(to_elements(word, field), field)
    except ValueError as error:
        raise ValueError(f"{what} {error}") from None


def as_symbols(data: SymbolsLike, field: FiniteField, length: int | None, noun: str) -> Bits:
    """Return an array of shape ``(length,)`` or ``(frames, length)``. ``noun`` is what errors call a row."""
    if isinstance(data, np.ndarray) and data.ndim not in (1, 2):
        raise ValueError(f"a batch of {noun}s must have two axes, not the shape {data.shape}")
    if not is_batch(data):
        return _row(data, field, length, f"the {noun}")
    if isinstance(data, np.ndarray):
        if length not in (None, data.shape[1]):
            raise ValueError(f"a {noun} must have length {length}, not {data.shape[1]}")
        symbols = _plain_array(data, int(field.order()))
        if symbols is not None:
            return symbols
    rows = []
    for i, word in enumerate(data):
        rows.append(_row(word, field, length, f"{noun} {i}"))
        length = len(rows[0])
    return np.array(rows, np.uint8).reshape(len(rows), length or 0)
