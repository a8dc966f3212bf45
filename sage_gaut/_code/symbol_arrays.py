"""Words and messages as users give them, one or a batch, as arrays of integer representations."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Bits
from sage_gaut._sage import ZZ, Matrix, Vector
from sage_gaut.algebra.conversion import to_matrix
from sage_gaut.algebra.fields import field_name
from sage_gaut.algebra.symbols import to_symbols

SymbolsLike: TypeAlias = Vector | Matrix | Sequence[Any] | NDArray[Any]

_PLAIN_NUMBERS = {int, bool, float, type(ZZ(0))}


def is_batch(data: Any) -> bool:
    """Whether this holds several words, and not the symbols of one."""
    if isinstance(data, np.ndarray):
        return data.ndim > 1
    if isinstance(data, list | tuple):
        return bool(data) and isinstance(data[0], Vector | list | tuple | np.ndarray)
    return isinstance(data, Matrix)


def _plain_array(data: Any, order: int) -> Bits | None:
    """Return ``data`` as an array if it holds only plain numbers that represent elements."""
    if not isinstance(data, np.ndarray):
        row = data[0] if is_batch(data) else data
        if not isinstance(row, np.ndarray) and {type(entry) for entry in row} - _PLAIN_NUMBERS:
            return None  # NumPy would turn an element of any prime field into a number
        try:
            data = np.array(data)
        except ValueError:
            return None
    if data.dtype.kind not in "biuf":
        return None
    if data.size and not (data.min() >= 0 and data.max() < order):
        return None
    symbols = np.ascontiguousarray(data, np.uint8)
    if data.dtype.kind == "f" and (symbols != data).any():
        return None
    return symbols


def to_elements(word: Any, field: Any) -> list[Any]:
    """The elements of one word. An integer outside the field is refused, not reduced."""
    if isinstance(word, Vector) and word.base_ring() is field:
        return word.list()
    entries = word.tolist() if isinstance(word, np.ndarray) else list(word)
    try:
        return to_matrix([entries], field, "integer").list()
    except ValueError as error:
        reason = str(error).removeprefix("row 0, ").replace("column", "position", 1).partition(";")[0]
        raise ValueError(f"is not over {field_name(field)}: {reason}") from None


def _row(word: Any, field: Any, length: int | None, what: str) -> Bits:
    if not isinstance(word, Vector | list | tuple | np.ndarray) or is_batch(word):
        raise TypeError(f"{what} must be a vector, a list or an array of symbols, not {word!r:.60}")
    if length not in (None, len(word)):
        raise ValueError(f"{what} must have length {length}, not {len(word)}")
    try:
        return to_symbols(to_elements(word, field), field)
    except ValueError as error:
        raise ValueError(f"{what} {error}") from None


def as_symbols(data: SymbolsLike, field: Any, length: int | None, noun: str) -> Bits:
    """Return an array of shape ``(length,)`` or ``(frames, length)``. ``noun`` is what errors call a row."""
    if isinstance(data, np.ndarray) and data.ndim not in (1, 2):
        raise ValueError(f"a batch of {noun}s must have two axes, not the shape {data.shape}")
    if isinstance(data, list | tuple | np.ndarray):
        symbols = _plain_array(data, int(field.order()))
        if symbols is not None and symbols.ndim <= 2:
            if length not in (None, symbols.shape[-1]):
                raise ValueError(f"a {noun} must have length {length}, not {symbols.shape[-1]}")
            return symbols
    if not is_batch(data):
        return _row(data, field, length, f"the {noun}")
    rows = []
    for i, word in enumerate(data):
        rows.append(_row(word, field, length, f"{noun} {i}"))
        length = len(rows[0])
    return np.array(rows, np.uint8).reshape(len(rows), length or 0)
