"""The arguments with which a user says what a matrix file leaves open."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from numbers import Integral
from typing import TypeAlias

from sage_gaut._arguments import choice, flag, integer
from sage_gaut._sage import Element
from sage_gaut.algebra.linear.fields import finite_field
from sage_gaut.types import FieldLike

FORMATS = ("alist", "dense", "qc", "mtx", "rows", "coordinates", "shifts")
LISTS_OF_INDICES = ("rows", "coordinates")
MAX_DEFAULT_ORDER = 1 << 128  # up to here, Sage finds the default modulus of a field quickly

# A polynomial of Sage, its text, its integer representation, or its coefficients from the constant one on.
Modulus: TypeAlias = "Element | str | int | Sequence[int]"


@dataclass
class Options:
    """``None`` stands for an argument that was not given."""

    field: FieldLike | None = None
    modulus: Modulus | None = None
    values: str | None = None
    format: str | None = None
    lifting: int | None = None
    variable: str | None = None
    transpose: bool | None = None
    zero_block: int | None = None

    def __post_init__(self) -> None:
        if isinstance(self.field, Integral) and int(self.field) > MAX_DEFAULT_ORDER:
            self.order = int(self.field)  # the field is built when its modulus is known
        else:
            self.order = int(finite_field(self.field).order())
        self.zero = -1 if self.values == "exponent" else 0  # the number that stands for the field's zero
        if self.values is not None:
            choice(self.values, "values", ("integer", "exponent"))
        if self.format is not None:
            choice(self.format, "format", FORMATS)
        if self.lifting is not None:
            self.lifting = integer(self.lifting, "lifting", 1)
        if self.zero_block is not None:
            self.zero_block = integer(self.zero_block, "zero_block", -(2**63))
        if self.variable is not None:
            self.variable = str(self.variable)
        if self.transpose is not None:
            self.transpose = flag(self.transpose, "transpose")

    def given(self) -> list[str]:
        return [option.name for option in fields(self) if getattr(self, option.name) is not None]


def unused(name: str, reason: str) -> str:
    return f"{name}= does not apply, as {reason}"
