"""
MacKay's alist format and its dialects.

In full it has the shape (columns first), the largest degrees, the degrees of the columns and of the
rows, a list of rows for each column, and a list of columns for each row. Lists count from 1 and may be
padded with 0. Where degrees say how long each list is, other padding and counting from 0 can be told too.
Over GF(q) the shape is followed by q, and each index by its value.

A file does not say which dialect it has. So the reader tries each layout in turn, and takes the first that
fits.
"""

from collections import Counter, deque
from typing import NamedTuple

from sage_gaut.formats.parsed import Line, Malformed, Parsed, Stated
from sage_gaut.formats.text.lines import as_float, integers, is_number


class _Layout(NamedTuple):
    has_largest_degrees: bool = True
    has_degrees: bool = True
    has_column_lists: bool = True  # row lists may follow those, and must be there without them
    origin: int = 1
    padding: int | None = None  # what fills up each list past its degree; by default any 0 is left out


_LAYOUTS = [
    _Layout(),
    _Layout(has_degrees=False),
    _Layout(has_largest_degrees=False),
    # This is the layout of the non-binary files in the Kaiserslautern database.
    _Layout(has_largest_degrees=False, has_column_lists=False),
    _Layout(padding=1),
    _Layout(padding=-1),
    _Layout(origin=0, padding=-1),
    _Layout(origin=0, padding=0),
]


class _Side(NamedTuple):
    """The columns or the rows."""

    name: str
    other: str
    size: int
    bound: int  # the largest index in a list
    degrees: list[int] | None = None


class _List(NamedTuple):
    """The entries of one column or row."""

    line: int
    values: dict[int, int]  # by their index, from 0


def _from_header(header: Line) -> Parsed:
    """The matrix of the first line, still without entries."""
    if len(header.tokens) not in (2, 3):
        raise Malformed(header.number, "an alist starts with the numbers of columns and of rows")
    if len(header.tokens) == 2:
        columns, rows = integers(header)
        return Parsed(rows, columns, header.number, "alist", only_places=True)
    columns, rows, order = integers(header)
    if not 2 <= order < 1 << 64:
        raise Malformed(header.number, f"{order} is not the order of a field")
    return Parsed(rows, columns, header.number, "alist", Stated(order), only_nonzero=True)


class _Reader:
    """Reads the lines in one layout."""

    def __init__(self, lines: list[Line], layout: _Layout) -> None:
        self._unread = deque(lines[1:])
        self._last_line = lines[-1].number
        self._layout = layout
        self._parsed = _from_header(lines[0])

    def _take(self, what: str) -> Line:
        if not self._unread:
            raise Malformed(self._last_line, f"the file ends before {what}, so it is cut short")
        return self._unread.popleft()

    def _with_degrees(self, side: _Side) -> _Side:
        degrees: list[int] = []
        while len(degrees) < side.size:  # a long line may be wrapped
            line = self._take(f"the degrees of the {side.name}s")
            more = integers(line)
            degrees += more
            if len(degrees) > side.size or not all(0 <= degree <= side.bound for degree in more):
                raise Malformed(
                    line.number, f"expected {side.size} {side.name} degrees, each from 0 to {side.bound}"
                )
        return side._replace(degrees=degrees)

    def _next_is_only_padding(self) -> bool:
        return bool(self._unread) and set(integers(self._unread[0])) == {self._layout.padding or 0}

    def _pairs(self, line: Line, degree: int | None) -> list[tuple[int, int]]:
        """The indices on a line, from 0 and without the padding, each with its value."""
        numbers = integers(line)
        if not self._parsed.only_nonzero:
            pairs = [(index, 1) for index in numbers]
        elif len(numbers) % 2 == 0:
            pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
        else:
            raise Malformed(line.number, "expected pairs of an index and a value")
        padding = self._layout.padding
        if padding is None:
            pairs = [(index, value) for index, value in pairs if index != 0]
        elif all(index == padding for index, _ in pairs[degree:]):
            pairs = pairs[:degree]
        return [(index - self._layout.origin, value) for index, value in pairs]

    def _list(self, side: _Side, i: int) -> _List:
        name = f"{side.name} {i + 1}"
        degree = None
        if side.degrees is not None:
            degree = side.degrees[i]
        if degree == 0 and not self._next_is_only_padding():
            return _List(self._parsed.line, {})  # without padding, an empty list is a blank line
        line = self._take(f"the list of {name} of {side.size}")
        pairs = self._pairs(line, degree)
        for index, _ in pairs:
            if not 0 <= index < side.bound:
                raise Malformed(line.number, f"{name} names {side.other} {index + 1} of {side.bound}")
        if len(dict(pairs)) < len(pairs):
            raise Malformed(line.number, f"{name} names a {side.other} twice")
        if degree not in (None, len(pairs)):
            raise Malformed(line.number, f"{name} has {len(pairs)} entries, and its degree is {degree}")
        return _List(line.number, dict(pairs))

    def _lists(self, side: _Side) -> list[_List]:
        return [self._list(side, i) for i in range(side.size)]

    def _compare(self, row_lists: list[_List]) -> None:
        """Check the row lists against the entries that the column lists gave."""
        by_row: list[dict[int, int | str]] = [{} for _ in row_lists]
        for (i, j), entry in self._parsed.entries.items():
            by_row[i][j] = entry.value
        for i, row in enumerate(row_lists):
            if row.values != by_row[i]:
                differing = row.values.items() ^ by_row[i].items()
                j = min(column for column, _ in differing)
                raise Malformed(
                    row.line, f"the row lists and the column lists disagree at row {i + 1}, column {j + 1}"
                )

    def _check_degrees(self, side: _Side, counts: Counter[int]) -> None:
        counted = [counts[i] for i in range(side.size)]
        if side.degrees is not None and side.degrees != counted:
            raise Malformed(self._last_line, f"the {side.name} degrees disagree with the lists")

    def read(self) -> Parsed:
        parsed = self._parsed
        columns = _Side("column", "row", parsed.columns, parsed.rows)
        rows = _Side("row", "column", parsed.rows, parsed.columns)
        if self._layout.has_largest_degrees:
            line = self._take("the largest degrees")
            if len(integers(line)) != 2:
                raise Malformed(line.number, "expected the largest degree of a column and that of a row")
        if self._layout.has_degrees:
            columns = self._with_degrees(columns)
            rows = self._with_degrees(rows)
        if self._layout.has_column_lists:
            for j, column in enumerate(self._lists(columns)):
                for i, value in column.values.items():
                    parsed.add(i, j, value, column.line)
            if self._unread:
                self._compare(self._lists(rows))
        else:
            for i, row in enumerate(self._lists(rows)):
                for j, value in row.values.items():
                    parsed.add(i, j, value, row.line)
        if self._unread:
            raise Malformed(self._unread[0].number, "there is more after the last list")
        self._check_degrees(columns, Counter(j for _, j in parsed.entries))
        self._check_degrees(rows, Counter(i for i, _ in parsed.entries))
        return parsed


def resembles(lines: list[Line]) -> bool:
    """Whether a file that no layout fits begins as an alist does, so that it is a damaged one."""
    header, *rest = lines
    n, m, *_ = integers(header)
    if not rest:
        return True
    second, *further = rest
    widths = [len(line.tokens) for line in further]
    if len(second.tokens) == n and widths[:1] == [m]:  # the degrees, without the largest
        return True
    if len(second.tokens) != 2 or not all(map(is_number, second.tokens)):
        return False
    if not further or widths[0] == n or widths[1:2] == [m]:  # a line of degrees is in its place
        return True

    # The degrees are wrapped, cut short or left out. So see whether the second line has the largest ones.
    column_degree, row_degree = integers(second)
    if not (0 < column_degree <= m and 0 < row_degree <= n):
        return False
    third = further[0]
    largest_in_third = max((as_float(token) for token in third.tokens if is_number(token)), default=0)
    if largest_in_third <= column_degree and (len(third.tokens) > 2 or len(further) == 1):
        return True  # it may hold degrees
    numbers_per_entry = len(header.tokens) - 1
    may_be_lists = max(widths) <= numbers_per_entry * max(column_degree, row_degree) and 2 * len(rest) > n
    return may_be_lists and set(widths) != {2}


def read(lines: list[Line]) -> Parsed:
    """Take the layout that fits. If none does, the fault is that of the one which got furthest."""
    faults = []
    for layout in _LAYOUTS:
        try:
            return _Reader(lines, layout).read()
        except Malformed as fault:
            faults.append(Malformed(fault.line, fault.reason))  # without the reader that its traceback holds
    raise max(faults, key=lambda fault: fault.line)


def _padded_lists(lists: list[list[tuple[int, int]]], with_values: bool) -> list[list[int]]:
    longest = max(map(len, lists), default=0)
    lines = []
    for entries in lists:
        pairs = [(index + 1, value) for index, value in entries]
        pairs += [(0, 0)] * (longest - len(entries))
        if with_values:
            lines.append([number for pair in pairs for number in pair])
        else:
            lines.append([index for index, _ in pairs])
    return lines


def write(rows: list[list[tuple[int, int]]], width: int, order: int) -> str:
    """Each row is a list of columns with their values."""
    columns: list[list[tuple[int, int]]] = [[] for _ in range(width)]
    for i, row in enumerate(rows):
        for j, value in row:
            columns[j].append((i, value))
    header = [width, len(rows)]
    if order > 2:
        header.append(order)
    column_degrees = [len(column) for column in columns]
    row_degrees = [len(row) for row in rows]
    lines = [
        header,
        [max(column_degrees, default=0), max(row_degrees, default=0)],
        column_degrees,
        row_degrees,
        *_padded_lists(columns, with_values=order > 2),
        *_padded_lists(rows, with_values=order > 2),
    ]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)
