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


def _words(returned: Any, shape: tuple[int, ...], q: int, name: str) -> np.ndarray:
    """What a function returned, one byte a symbol."""
    what = f"the decoder {name!r} returned"
    try:
        words = np.asarray(returned.rows() if q == 2 and hasattr(returned, "nrows") else returned)
    except (TypeError, ValueError):
        raise ValueError(f"{what} rows of different lengths, not an array of the shape {shape}") from None
    if words.shape != shape:
        found = "None" if returned is None else f"the shape {words.shape}"
        raise ValueError(f"{what} {found}, and its words must have the shape {shape}")
    valid = np.zeros(shape, bool)
    if words.dtype.kind in "biufO":
        valid = (words == 0) | (words == 1) if q == 2 else np.isin(words, np.arange(q))
    if not valid.all():
        wanted = f"integer representations, 0 to {q - 1}, such as log_p.argmax(axis=2)"
        wanted = "bits, 0 or 1; the bits of LLRs are llr < 0" if q == 2 else wanted
        raise ValueError(f"{what} {words[~valid][:1].tolist()[0]!r}, and its words must be {wanted}")
    return (words == 1 if q == 2 else words).astype(np.uint8, order="C")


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
        words = _words(words, llr.shape[:2], self.field.order if self.field else 2, self.name)
        if self.field:
            return np.pad(words, ((0, 0), (0, -words.shape[1] % 8))).view(np.uint64), iterations
        return pack(words), iterations


@dataclasses.dataclass(frozen=True, eq=False)
class FunctionPlan(Plan):
    checks: Any  # the code's CSR matrix, which tells whether a word is a code word
    function: Callable[[np.ndarray], Any]
    name: str
    version: str | None
    parallel: bool
    field: Field | None = None  # None is GF(2)
    shipped: Shipped | None = dataclasses.field(default=None, repr=False)  # the function, after a journey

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
