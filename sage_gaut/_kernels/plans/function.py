"""
The plan of a decoder that is a Python function.

The kernels call the function back with a batch of frames. A frame has converged if its word is a code word,
unless the function says that it has not.
"""

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Packed
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiler, Plan
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._processes import PickledFunction, call_alone

# Takes a batch of frames, and returns their words, or an object with words, and perhaps with converged
# and iterations.
DecoderFunction = Callable[[np.ndarray], object]

_NUMBER_KINDS = "biufO"  # of NumPy: bool, signed, unsigned, float, and objects such as Sage's numbers


def _as_words(returned: Any, shape: tuple[int, ...], name: str) -> np.ndarray:
    """Return what a function gave as an array of the right shape, whatever its entries are."""
    try:
        words = np.asarray(returned)
    except (TypeError, ValueError):
        raise ValueError(
            f"the decoder {name!r} returned rows of different lengths, not an array of the shape {shape}"
        ) from None
    if words.shape != shape:
        found = "None" if returned is None else f"the shape {words.shape}"
        raise ValueError(f"the decoder {name!r} returned {found}, and its words must have the shape {shape}")
    return words


def _check_entries(words: np.ndarray, valid: NDArray[np.bool_], wanted: str, name: str) -> None:
    if not valid.all():
        (first_invalid,) = words[~valid][:1].tolist()
        raise ValueError(f"the decoder {name!r} returned {first_invalid!r}, and its words must be {wanted}")


def _checked_bits(returned: Any, shape: tuple[int, ...], name: str) -> Bits:
    if hasattr(returned, "nrows"):  # a matrix of Sage
        returned = returned.rows()
    words = _as_words(returned, shape, name)
    valid = np.zeros(shape, bool)
    if words.dtype.kind in _NUMBER_KINDS:
        valid = (words == 0) | (words == 1)
    _check_entries(words, valid, "bits, 0 or 1; the bits of LLRs are llr < 0", name)
    return (words == 1).astype(np.uint8, order="C")


def _checked_symbols(returned: object, shape: tuple[int, ...], q: int, name: str) -> Bits:
    words = _as_words(returned, shape, name)
    valid = np.zeros(shape, bool)
    if words.dtype.kind in _NUMBER_KINDS:
        valid = np.isin(words, np.arange(q))
    _check_entries(words, valid, f"integer representations, 0 to {q - 1}, such as log_p.argmax(axis=2)", name)
    return words.astype(np.uint8, order="C")


def _checked_verdicts(converged: object, frames: int, name: str) -> NDArray[np.bool_]:
    verdicts = np.asarray(True if converged is None else converged)
    if verdicts.shape not in ((), (frames,)) or not np.isin(verdicts, (0, 1)).all():
        raise ValueError(
            f"the decoder {name!r} must give converged as True or False for each of {frames} frames"
        )
    return verdicts.astype(bool)


@dataclasses.dataclass(frozen=True)
class _CheckedFunction:
    """The function as the kernels call it: it gets a frame in each row, and returns packed words."""

    function: DecoderFunction
    name: str
    field: Field

    def __call__(self, rows: NDArray[np.float32]) -> tuple[Packed, ArrayLike, ArrayLike]:
        if np.isnan(rows).any():
            value = "an LLR" if self.field.is_binary else "a log-likelihood"
            raise ValueError(f"{value} is NaN")
        kernels = kernels_over(self.field)
        frames = kernels.frames_of_rows(rows)
        try:
            returned = self.function(frames)
        except Exception as error:
            raise RuntimeError(f"the decoder {self.name!r} raised {type(error).__name__}: {error}") from error
        iterations = getattr(returned, "iterations", 0)
        returned_words = getattr(returned, "words", returned)
        shape = frames.shape[:2]
        if self.field.is_binary:
            words = _checked_bits(returned_words, shape, self.name)
        else:
            words = _checked_symbols(returned_words, shape, self.field.order, self.name)
        converged = _checked_verdicts(getattr(returned, "converged", None), len(rows), self.name)
        return kernels.packed_words(words), converged, iterations


@dataclasses.dataclass(frozen=True, eq=False)
class FunctionPlan(Plan):
    checks: csr_matrix  # of the code; they tell whether a word is a code word
    function: DecoderFunction
    name: str
    version: str | None
    parallel: bool  # whether several threads may call the function at once
    field: Field = GF2
    shipped: PickledFunction | None = dataclasses.field(
        default=None, repr=False
    )  # the function, once it was pickled

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_function(self)

    def functions(self) -> list[object]:
        return [self.function]

    def __getstate__(self) -> dict[str, Any]:
        shipped = self.shipped or PickledFunction.of(self._checked_function(), self.name)
        return super().__getstate__() | {"function": None, "shipped": shipped}

    def _checked_function(self) -> _CheckedFunction:
        return _CheckedFunction(self.function, self.name, self.field)

    def _call(self, rows: NDArray[np.float32]) -> tuple[Packed, ArrayLike, ArrayLike]:
        if self.shipped:
            return self.shipped(rows)
        checked = self._checked_function()
        if self.parallel:
            return checked(rows)
        return call_alone(checked, rows)

    def build(self, compiler: Compiler) -> native.Engine:
        judge = kernels_over(self.field, compiler.kernels).judge(self.checks)
        return compiler.kernels.callback_engine(self._call, judge)
