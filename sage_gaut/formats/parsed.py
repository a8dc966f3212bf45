"""
What a reader finds in a file, before a field gives the entries a meaning.

A file holds one or more matrices, each of which is a ``Source``. Reading a source gives a ``Table`` of tokens
if its format is still open, and in the end a ``Parsed`` matrix of numbers.

A *doubt* is a sentence about something that had to be assumed. Doubts are collected and not shown at once,
because a reading may still be dropped in favour of another. Those of the final reading become warnings.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sage_gaut.algebra.convert.arrays import check_shape

MAX_ENTRIES = 1 << 24
LONGEST_NOTE = 300  # characters of a line beside a matrix; more would only slow the patterns down
NO_MATRIX = "the file holds no matrix, or is of an unknown kind"


class Malformed(ValueError):
    """A fault in a text file."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")
        self.line = line
        self.reason = message


class NumberedText(NamedTuple):
    """A line of a file, or a part of one, before it is split into entries."""

    number: int
    text: str


class Line(NamedTuple):
    """A row of a matrix, or whatever else a format has on one line."""

    number: int  # in the file, from 1
    tokens: list[str]
    text: str = ""  # as it stands in the file, unless brackets marked it out


class Shape(NamedTuple):
    rows: int
    columns: int


class Entry(NamedTuple):
    value: int | str  # a number, or an element as it is printed
    line: int


@dataclass
class Stated:
    """What a file says about its field."""

    order: int | None = None
    modulus: str | int | None = None  # a polynomial, its integer representation, or "conway"
    values: str | None = None
    binding: bool = True  # whether the format defines the order, so that field= cannot overrule it
    in_passing: bool = False  # whether the order is from prose, which may mean that of a BCH code's roots


@dataclass
class Parsed:
    """A matrix of numbers, or of elements as they are printed."""

    rows: int
    columns: int
    line: int  # of the header
    format: str
    stated: Stated = field(default_factory=Stated)
    only_places: bool = False  # whether it has only the places of ones, and no values
    only_nonzero: bool = False  # whether every value that it lists must be a non-zero element
    entries: dict[tuple[int, int], Entry] = field(default_factory=dict)
    array: Any = None  # of NumPy or SciPy, in place of the entries
    punctured: list[int] = field(default_factory=list)
    shortened: list[int] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # each becomes a warning if this reading is taken
    may_generate: str | None = None  # why the layout suggests a generator matrix

    def __post_init__(self) -> None:
        if self.array is not None:
            check_shape(self.rows, self.columns)
        elif self.rows < 0 or self.columns < 1:
            raise Malformed(self.line, f"a matrix cannot be {self.rows} x {self.columns}")
        try:
            check_shape(self.rows, self.columns)
        except ValueError as error:
            raise Malformed(self.line, str(error)) from None

    def add(self, row: int, column: int, value: int | str, line: int) -> None:
        if (row, column) in self.entries:
            raise Malformed(line, f"row {row + 1}, column {column + 1} is given twice")
        if not (0 <= row < self.rows and 0 <= column < self.columns):
            raise Malformed(
                line, f"row {row + 1}, column {column + 1} is outside the {self.rows} x {self.columns} matrix"
            )
        self.entries[row, column] = Entry(value, line)


@dataclass
class Header:
    """What the lines above a list of indices say. Positions count as the file does."""

    sizes: dict[str, int] = field(default_factory=dict)  # the numbers of "rows", "columns" and "entries"
    punctured: list[int] = field(default_factory=list)
    shortened: list[int] = field(default_factory=list)
    keys: set[str] = field(default_factory=set)  # as the file spells them
    caption: list[str] = field(default_factory=list)  # the words that name the parts of each list
    faults: list[Malformed] = field(default_factory=list)

    def shape(self) -> Shape | None:
        if "rows" in self.sizes and "columns" in self.sizes:
            return Shape(self.sizes["rows"], self.sizes["columns"])
        return None


@dataclass
class Table:
    """The lines of one matrix, whose format is still open."""

    lines: list[Line]
    only_rows: bool = False  # whether the lines are known to be the rows, with no header
    transposed: bool = False  # whether the file transposes them, as MATLAB's [...]' does
    doubts: list[str] = field(default_factory=list)


@dataclass
class Source:
    """One of the matrices in a file. Only the chosen one is read, so a fault in another does no harm."""

    name: str | None
    read: Callable[[], Table | Parsed]
    notes: str = ""  # the titles, comments and code around it
    title: str | None = None  # by which it can be chosen if it has no name
    header: Header = field(default_factory=Header)
    format: str | None = None  # if the header shows it
