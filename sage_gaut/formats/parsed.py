"""What a reader finds in a file, before a field gives the numbers a meaning."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import check_shape, from_entries
from sage_gaut.algebra.fields import VALUES_HINT, element_reader, finite_field

MAX_ENTRIES = 1 << 24


class Malformed(ValueError):
    """A fault in a text file."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")
        self.line = line


class Entry(NamedTuple):
    value: int
    line: int


@dataclass
class Parsed:
    rows: int
    columns: int
    line: int  # of the header
    order: int | None = None  # of the field, if the file says
    paired: bool = False  # whether it lists only non-zero elements, each with a value
    entries: dict[tuple[int, int], Entry] = field(default_factory=dict)
    punctured: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.rows < 0 or self.columns < 1:
            raise Malformed(self.line, f"a matrix cannot be {self.rows} x {self.columns}")
        try:
            check_shape(self.rows, self.columns)
        except ValueError as error:
            raise Malformed(self.line, str(error)) from None

    def add(self, row: int, column: int, value: int, line: int) -> None:
        if (row, column) in self.entries:
            raise Malformed(line, f"row {row + 1}, column {column + 1} is given twice")
        self.entries[row, column] = Entry(value, line)

    def matrix(self, given_field: object, values: str | None) -> Matrix:
        base = finite_field(given_field if given_field is not None else self.order)
        if self.order not in (None, base.order()):
            raise Malformed(self.line, f"the file is over GF({self.order}), and field= is GF({base.order()})")
        if self.paired and values is None and base.degree() > 1:
            raise Malformed(self.line, f"the values are ambiguous in GF({base.order()}): {VALUES_HINT}")
        read, elements = element_reader(base, values), {}
        for place, (value, line) in self.entries.items():
            try:
                elements[place] = read(value)
            except ValueError as error:
                raise Malformed(line, str(error)) from None
            if self.paired and not elements[place]:
                raise Malformed(
                    line, f"the value {value} would be zero; if it is an exponent, pass values='exponent'"
                )
        return from_entries(base, self.rows, self.columns, elements)
