"""The plan of a decoder that is a Python function."""

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Packed, pack
from sage_gaut._kernels.plans.base import Plan, digest_of
from sage_gaut._kernels.plans.field import Field
from sage_gaut._processes import Shipped, call_alone


def _bits(returned: Any, shape: tuple[int, ...], name: str) -> np.ndarray:
    """What a function returned, as bits."""
    what = f"the decoder {name!r} returned"
    try:
        words = np.asarray(returned.rows() if hasattr(returned, "nrows") else returned)
    except (TypeError, ValueError):
        raise ValueError(f"{what} rows of different lengths, not an array of the shape {shape}") from None
    if returned is None:
        raise ValueError(f"{what} None, not bits of the shape {shape}")
    if words.shape != shape:
        raise ValueError(
            f"{what} the shape {words.shape}, and its words must have the shape {shape} of the LLRs"
        )
    ones = words == 1 if words.dtype.kind in "biufO" else np.zeros(shape, bool)
    valid = ones | (words == 0) if words.dtype.kind in "biufO" else ones
    if not valid.all():
        raise ValueError(
            f"{what} {words[~valid][:1].tolist()[0]!r}, and its words must be bits, 0 or 1; "
            "the bits of LLRs are llr < 0"
        )
    return ones.astype(np.uint8)


def _symbols(returned: Any, shape: tuple[int, ...], q: int, name: str) -> Packed:
    """What a function over GF(q) returned, one byte a symbol."""
    what = f"the decoder {name!r} returned"
    try:
        words = np.asarray(returned)
    except (TypeError, ValueError):
        raise ValueError(f"{what} rows of different lengths, not an array of the shape {shape}") from None
    if words.shape != shape:
        found = "None" if returned is None else f"the shape {words.shape}"
        raise ValueError(f"{what} {found}, and its words must have the shape {shape}")
    valid = np.isin(words, np.arange(q)) if words.dtype.kind in "biufO" else np.zeros(shape, bool)
    if not valid.all():
        raise ValueError(
            f"{what} {words[~valid][:1].tolist()[0]!r}, and its words must be integer representations, "
            f"0 to {q - 1}, such as log_p.argmax(axis=2)"
        )
    return np.pad(words.astype(np.uint8, order="C"), ((0, 0), (0, -shape[1] % 8))).view(np.uint64)


@dataclasses.dataclass(frozen=True)
class _Checked:
    """The function as the kernels call it."""

    function: Callable[[np.ndarray], Any]
    name: str
    field: Field | None

    def __call__(self, llr: np.ndarray) -> tuple[Packed, Any]:
        if np.isnan(llr).any():
            raise ValueError(f"{'a log-likelihood' if self.field else 'an LLR'} is NaN")
        if self.field:
            llr = llr.reshape(len(llr), -1, self.field.order)
        try:
            returned = self.function(llr)
        except Exception as error:
            raise RuntimeError(f"the decoder {self.name!r} raised {type(error).__name__}: {error}") from error
        words, iterations = getattr(returned, "words", returned), getattr(returned, "iterations", 0)
        if self.field:
            return _symbols(words, llr.shape[:2], self.field.order, self.name), iterations
        return pack(_bits(words, llr.shape, self.name)), iterations


@dataclasses.dataclass(frozen=True, eq=False)
class FunctionPlan(Plan):
    checks: Any  # the code's CSR matrix, which tells whether a word is a code word
    function: Callable[[np.ndarray], Any]
    name: str
    version: str | None
    parallel: bool
    field: Field | None = None  # None is GF(2)
    shipped: Shipped | None = dataclasses.field(
        default=None, repr=False
    )  # the function, once it has travelled

    @cached_property
    def fingerprint(self) -> str:
        return digest_of("function", self.name, self.version)

    def functions(self) -> list[Any]:
        return [self.function]

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"function": None, "shipped": self.shipped or self._ship()}

    def _ship(self) -> Shipped:
        return Shipped.of(_Checked(self.function, self.name, self.field), self.name)

    def _call(self, llr: np.ndarray) -> tuple[Packed, Any]:
        if self.shipped:
            return self.shipped(llr)
        checked = _Checked(self.function, self.name, self.field)
        return checked(llr) if self.parallel else call_alone(checked, llr)

    def compile(self, kernels: Any = native) -> native.Engine:
        n = self.checks.shape[1]
        if self.field:
            judge, sizes = self.field.matrix(self.checks, kernels).judge(), (n * self.field.order, 8 * n)
        else:
            judge, sizes = kernels.binary_judge(self.checks), (n, n)
        path = None, kernels.callback_engine(self._call, *sizes), False
        return kernels.ensemble_engine(judge, [path])
