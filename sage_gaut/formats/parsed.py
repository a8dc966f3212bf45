"""What a reader finds in a file, before a field gives the entries a meaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sage_gaut.algebra.conversion import check_shape

MAX_ENTRIES = 1 << 24


class Malformed(ValueError):
    """A fault in a text file."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(f"line {line}: {message}")
        self.line, self.reason = line, message


class Line(NamedTuple):
    """A row of a matrix, or whatever else a format has on one line."""

    number: int  # in the file, from 1
    tokens: list[str]
    text: str = ""  # as it stands in the file, unless brackets marked it out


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
    rows: int
    columns: int
    line: int  # of the header
    format: str
    stated: Stated = field(default_factory=Stated)
    pattern: bool = False  # whether it has only the places of ones
    paired: bool = False  # whether it lists only non-zero elements, each with a value
    entries: dict[tuple[int, int], Entry] = field(default_factory=dict)
    array: Any = None  # of NumPy or SciPy, in place of the entries
    punctured: list[int] = field(default_factory=list)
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
class Table:
    """The lines of one matrix, whose format is still open."""

    lines: list[Line]
    bare: bool = False  # whether the lines are known to be the rows, with no header
    transposed: bool = False  # whether the file transposes them, as MATLAB's [...]' does
    doubts: list[str] = field(default_factory=list)


@dataclass
class Source:
    """One of the matrices in a file. Only the chosen one is read, so a fault in another does no harm."""

    name: str | None
    read: Callable[[], Table | Parsed]
    notes: str = ""  # the titles, comments and code around it
    title: str | None = None  # by which it can be chosen if it has no name


def choose(sources: Sequence[Source], variable: str | None) -> Source:
    if not sources:
        raise ValueError("the file holds no matrix")
    if len(sources) == 1 and (variable is None or sources[0].name is None):
        return sources[0]
    names = [source.name or source.title or str(i) for i, source in enumerate(sources, 1)]
    names = [f"{name} ({i})" if names.count(name) > 1 else name for i, name in enumerate(names[:1000], 1)]
    found = [i for i, name in enumerate(names) if name == variable]
    found = found or [i for i, name in enumerate(names) if not sources[i].name and variable in name.split()]
    if len(found) != 1:
        problem = "choose one with variable=" if variable is None else f"none is named {variable!r}"
        listed = ", ".join(name if name.isidentifier() else repr(name) for name in names[:20])
        raise ValueError(f"it has the matrices {listed}{', ...' * (len(names) > 20)}; {problem}")
    return sources[found[0]]
