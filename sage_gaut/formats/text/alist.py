"""
MacKay's alist format and its dialects.

In full it has the shape (columns first), the largest degrees, the degrees of the columns and of the
rows, a list of rows for each column, and a list of columns for each row. Lists count from 1 and may be
padded with 0. Where degrees say how long each list is, other padding and counting from 0 are plain too.
Over GF(q) the shape is followed by q, and each index by its value.
"""

from collections import Counter
from typing import NamedTuple

from sage_gaut.formats.parsed import Line, Malformed, Parsed, Stated
from sage_gaut.formats.text.lines import as_float, integers, is_number


class _Layout(NamedTuple):
    largest: bool  # whether it has the largest degrees
    degrees: bool
    columns: bool  # whether it has column lists, after which row lists may follow; or else row lists only
    origin: int = 1
    padding: int | None = None  # what fills up each list past its degree; by default any 0 is left out


# The fourth is that of the non-binary files in the Kaiserslautern database.
_LAYOUTS = [
    _Layout(True, True, True),
    _Layout(True, False, True),
    _Layout(False, True, True),
    _Layout(False, True, False),
    *(_Layout(True, True, True, *counting) for counting in [(1, 1), (1, -1), (0, -1), (0, 0)]),
]


class _Side(NamedTuple):
    """The columns or the rows."""

    name: str
    other: str
    size: int
    bound: int  # the largest index in a list
    degrees: list[int] | None = None


class _Reader:
    def __init__(self, lines: list[Line], layout: _Layout) -> None:
        self._lines, self._last, self._layout = lines[::-1], lines[-1].number, layout
        header = self._lines.pop()
        if len(header.tokens) not in (2, 3):
            raise Malformed(header.number, "an alist starts with the numbers of columns and of rows")
        n, m, *order = integers(header)
        if order and not 2 <= order[0] < 1 << 64:
            raise Malformed(header.number, f"{order[0]} is not the order of a field")
        self.parsed = Parsed(
            m,
            n,
            header.number,
            "alist",
            Stated(order[0] if order else None),
            pattern=not order,
            paired=bool(order),
        )
        self._step = 2 if order else 1

    def _take(self, what: str) -> tuple[int, list[int]]:
        if not self._lines:
            raise Malformed(self._last, f"the file ends before {what}, so it is cut short")
        line = self._lines.pop()
        return line.number, integers(line)

    def _degrees(self, side: _Side) -> _Side:
        degrees: list[int] = []
        while len(degrees) < side.size:  # a long line may be wrapped
            line, more = self._take(f"the degrees of the {side.name}s")
            degrees += more
            if len(degrees) > side.size or not all(0 <= degree <= side.bound for degree in more):
                raise Malformed(
                    line, f"expected {side.size} {side.name} degrees, each from 0 to {side.bound}"
                )
        return side._replace(degrees=degrees)

    def _lists(self, side: _Side) -> list[tuple[int, dict[int, int]]]:
        """For each list, its line and its values by index from 0."""
        lists: list[tuple[int, dict[int, int]]] = []
        origin, padding = self._layout.origin, self._layout.padding
        for i in range(side.size):
            degree = None if side.degrees is None else side.degrees[i]
            if degree == 0 and (not self._lines or {*integers(self._lines[-1])} != {padding or 0}):
                lists.append((self.parsed.line, {}))  # without padding, an empty list is a blank line
                continue
            line, numbers = self._take(f"the list of {side.name} {i + 1} of {side.size}")
            if len(numbers) % self._step:
                raise Malformed(line, "expected pairs of an index and a value")
            values = numbers[1::2] if self._step == 2 else [1] * len(numbers)
            pairs = [(j - origin, value) for j, value in zip(numbers[:: self._step], values, strict=True)]
            if padding is None:
                pairs = [pair for pair in pairs if pair[0] != -1]
            elif all(index + origin == padding for index, _ in pairs[degree:]):
                pairs = pairs[:degree]
            for index, _ in pairs:
                if not 0 <= index < side.bound:
                    raise Malformed(
                        line, f"{side.name} {i + 1} names {side.other} {index + 1} of {side.bound}"
                    )
            if len(dict(pairs)) < len(pairs):
                raise Malformed(line, f"{side.name} {i + 1} names a {side.other} twice")
            if degree not in (None, len(pairs)):
                raise Malformed(
                    line, f"{side.name} {i + 1} has {len(pairs)} entries, and its degree is {degree}"
                )
            lists.append((line, dict(pairs)))
        return lists

    def read(self) -> Parsed:
        parsed, layout = self.parsed, self._layout
        columns = _Side("column", "row", parsed.columns, parsed.rows)
        rows = _Side("row", "column", parsed.rows, parsed.columns)
        if layout.largest:
            line, largest = self._take("the largest degrees")
            if len(largest) != 2:
                raise Malformed(line, "expected the largest degree of a column and that of a row")
        if layout.degrees:
            columns, rows = self._degrees(columns), self._degrees(rows)
        for a, (line, entries) in enumerate(self._lists(columns if layout.columns else rows)):
            for b, value in entries.items():
                parsed.add(*((b, a) if layout.columns else (a, b)), value, line)
        if layout.columns and self._lines:
            self._compare(self._lists(rows))
        if self._lines:
            raise Malformed(self._lines[-1].number, "there is more after the last list")
        for side, axis in ((columns, 1), (rows, 0)):
            found = Counter(place[axis] for place in parsed.entries)
            if side.degrees not in (None, [found[i] for i in range(side.size)]):
                raise Malformed(self._last, f"the {side.name} degrees disagree with the lists")
        return parsed

    def _compare(self, row_lists: list[tuple[int, dict[int, int]]]) -> None:
        by_row: list[dict[int, int | str]] = [{} for _ in row_lists]
        for (i, j), entry in self.parsed.entries.items():
            by_row[i][j] = entry.value
        for i, (line, entries) in enumerate(row_lists):
            if entries != by_row[i]:
                j = min(j for j, _ in entries.items() ^ by_row[i].items())
                raise Malformed(
                    line, f"the row lists and the column lists disagree at row {i + 1}, column {j + 1}"
                )


def resembles(lines: list[Line]) -> bool:
    """Whether a file that no layout fits begins as an alist does, so that it is a damaged one."""
    header, *rest = lines
    n, m, *_ = integers(header)
    if not rest:
        return True
    widths = [len(line.tokens) for line in rest]
    if widths[:2] == [n, m]:  # the degrees, without the largest
        return True
    if widths[0] != 2 or not all(map(is_number, rest[0].tokens)):
        return False
    if len(rest) == 1 or widths[1] == n or widths[2:3] == [m]:
        return True
    # The degrees are wrapped, cut short or left out. So see whether the second line has the largest ones.
    column_degree, row_degree = integers(rest[0])
    if not (0 < column_degree <= m and 0 < row_degree <= n):
        return False
    numbers_per_entry = len(header.tokens) - 1
    third_line = [as_float(token) for token in rest[1].tokens if is_number(token)]
    may_be_degrees = max(third_line, default=0) <= column_degree and (widths[1] > 2 or len(rest) == 2)
    may_be_lists = max(widths[1:]) <= numbers_per_entry * max(column_degree, row_degree) and 2 * len(rest) > n
    return may_be_degrees or (may_be_lists and set(widths) != {2})


def read(lines: list[Line]) -> Parsed:
    """Take the layout that fits. If none does, the fault is that of the one which got furthest."""
    faults = []
    for layout in _LAYOUTS:
        try:
            return _Reader(lines, layout).read()
        except Malformed as fault:
            faults.append(Malformed(fault.line, fault.reason))  # without the reader that its traceback holds
    raise max(faults, key=lambda fault: fault.line)


def write(rows: list[list[tuple[int, int]]], columns: int, order: int) -> str:
    sides: list[list[list[tuple[int, int]]]] = [[[] for _ in range(columns)], rows]
    for i, row in enumerate(rows):
        for j, value in row:
            sides[0][j].append((i, value))
    largest = [max(map(len, side), default=0) for side in sides]
    lines = [
        [columns, len(rows), *([order] if order > 2 else [])],
        largest,
        *([*map(len, side)] for side in sides),
    ]
    for side, most in zip(sides, largest, strict=True):
        for entries in side:
            padded = [(index + 1, value) for index, value in entries] + [(0, 0)] * (most - len(entries))
            lines.append([number for pair in padded for number in pair[: 2 if order > 2 else 1]])
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)
