"""What a reader finds in a file, before a field gives the entries a meaning."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sage_gaut.algebra.conversion import check_shape

MAX_ENTRIES = 1 << 24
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

    def shape(self) -> tuple[int, int] | None:
        if "rows" in self.sizes and "columns" in self.sizes:
            return self.sizes["rows"], self.sizes["columns"]
        return None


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
    header: Header = field(default_factory=Header)
    format: str | None = None  # if the header shows it


def _names(sources: Sequence[Source]) -> list[str]:
    """A distinct name for each source, by which it can be chosen."""
    names = [source.name or source.title or str(number) for number, source in enumerate(sources, 1)]
    counts = Counter(names)
    for index, name in enumerate(names):
        if counts[name] > 1:
            names[index] = f"{name} ({index + 1})"
    return names


def _matches(sources: Sequence[Source], names: list[str], variable: str) -> list[int]:
    """The sources with this name, or else with this word in their title, or else whose name begins so."""
    exact = [i for i, name in enumerate(names) if name == variable]
    in_title = [i for i, name in enumerate(names) if not sources[i].name and variable in name.split()]
    # "Set 1" is the beginning of "Set 1 (a = 2)", but not of "Set 10" or "Set 1.5".
    beginning = re.compile(rf"{re.escape(variable)}(?![\w']|[-.]\w)")
    return exact or in_title or [i for i, name in enumerate(names) if beginning.match(name)]


def _listed(names: list[str]) -> str:
    shown = [name if name.isidentifier() else repr(name) for name in names[:20]]
    if len(names) > len(shown):
        shown.append("...")
    return ", ".join(shown)


def choose(sources: Sequence[Source], variable: str | None) -> Source:
    if not sources:
        raise ValueError(NO_MATRIX)
    if len(sources) == 1 and (variable is None or sources[0].name is None):
        return sources[0]
    names = _names(sources)
    if variable is None:
        raise ValueError(f"it has the matrices {_listed(names)}; choose one with variable=")
    found = _matches(sources, names, variable)
    if len(found) > 1:
        fitting = _listed([names[i] for i in found])
        raise ValueError(f"none is named {variable!r}, and that fits each of the matrices {fitting}")
    if not found:
        raise ValueError(f"it has the matrices {_listed(names)}; none is named {variable!r}")
    return sources[found[0]]
