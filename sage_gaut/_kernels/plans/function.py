"""The plan of a decoder that is a Python function."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Packed, pack
from sage_gaut._kernels.plans.base import Plan, digest_of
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


@dataclass(frozen=True)
class _Checked:
    """The function as the kernels call it."""

    function: Callable[[np.ndarray], Any]
    name: str

    def __call__(self, llr: np.ndarray) -> tuple[Packed, Any]:
        if np.isnan(llr).any():
            raise ValueError("an LLR is NaN")
        try:
            returned = self.function(llr)
        except Exception as error:
            raise RuntimeError(f"the decoder {self.name!r} raised {type(error).__name__}: {error}") from error
        iterations = getattr(returned, "iterations", 0)
        return pack(_bits(getattr(returned, "words", returned), llr.shape, self.name)), iterations


@dataclass(frozen=True, eq=False)
class FunctionPlan(Plan):
    checks: Any  # the code's CSR matrix, which tells whether a word is a code word
    function: Callable[[np.ndarray], Any]
    name: str
    version: str | None
    parallel: bool
    shipped: Shipped | None = field(default=None, repr=False)  # the function, once the plan has travelled

    @cached_property
    def fingerprint(self) -> str:
        return digest_of("function", self.name, self.version)

    def functions(self) -> list[Any]:
        return [self.function]

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"function": None, "shipped": self.shipped or self._ship()}

    def _ship(self) -> Shipped:
        return Shipped.of(_Checked(self.function, self.name), self.name)

    def _call(self, llr: np.ndarray) -> tuple[Packed, Any]:
        if self.shipped:
            return self.shipped(llr)
        checked = _Checked(self.function, self.name)
        return checked(llr) if self.parallel else call_alone(checked, llr)

    def compile(self, kernels: Any = native) -> native.Engine:
        n = self.checks.shape[1]
        path = None, kernels.callback_engine(self._call, n, n), False
        return kernels.ensemble_engine(
            kernels.binary_judge(self.checks), [path], skip_paths=False, stop_after=None
        )
