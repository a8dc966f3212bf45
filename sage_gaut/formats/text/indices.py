"""
Matrices given by the places of their entries: a list of columns for each row, or a place on each line.

Such files seldom say whether they count from 0 or from 1, or what else a list holds besides its columns. It
may begin with the number of its row or with its length, and it may be padded at the end. Each of these is
recognised by a pattern that all lists share, and draws a warning where the pattern could be chance.
"""

import re

from sage_gaut.formats.parsed import Header, Line, Malformed, Parsed, Shape
from sage_gaut.formats.text import header as headers
from sage_gaut.formats.text.lines import ABBREVIATED, integers, whole_number

# The beginning of a line of a displayed sparse matrix, as in "(2, 3) -> 1".
PLACE = re.compile(r"^[ \t]*\((\d+), ?(\d+)\)[ \t]+(?:-> )?(?=[-\d])", re.MULTILINE)

_LENGTH_NAMES = {"degree", "deg", "weight", "count", "length"}


def _label(line: Line) -> str | None:
    if line.tokens and line.tokens[0].endswith(":"):
        return line.tokens[0].removesuffix(":")
    return None


def _without_label(line: Line) -> Line:
    if _label(line) is None:
        return line
    return line._replace(tokens=line.tokens[1:])


def look_like_rows(lines: list[Line]) -> bool:
    """Whether each line has distinct positive numbers, apart from padding, and not all of those are 1."""
    seen: set[str] = set()
    for line in lines:
        row = [token for token in _without_label(line).tokens if token not in ("0", "-1")]
        if len(set(row)) < len(row) or not all(map(str.isdecimal, row)):
            return False
        seen.update(row)
    return bool(seen - {"1"})


def _origin(used: set[int], what: str, doubts: list[str]) -> int:
    """Indices count from 1 unless there is a 0. That is in doubt if some index is never used."""
    if 0 in used:
        return 0
    if used and len(used) < max(used):
        doubts.append(f"no index is 0, so the {what} are taken to count from 1")
    return 1


def _width_in_first_line(lines: list[Line], lists: list[list[int]], doubts: list[str]) -> int | None:
    """The number of columns, if the first line gives it and the number of rows."""
    first, *others = lists
    if not others or len(first) != 2 or len(others) not in first or _label(lines[0]):
        return None
    columns = sum(first) - len(others)
    if _label(lines[0]) is None and _label(lines[-1]) is not None:  # only the rows have labels
        return columns
    used = {j for row in others for j in row}
    columns_used = max(used, default=0)
    if 0 in used:
        columns_used += 1
    if columns != columns_used or all(len(row) == 2 for row in others):
        return None
    doubts.append(f"line {lines[0].number} is taken for the shape, though it may be a row")
    return columns


def _check_labels(lines: list[Line]) -> None:
    first_label = 0 if _label(lines[0]) == "0" else 1
    for expected, line in enumerate(lines, first_label):
        label = _label(line)
        if label and whole_number(label, line.number) != expected:
            raise Malformed(
                line.number, f"the list of row {label} is out of turn, or one before it is missing"
            )


def _begin_with_lengths(lists: list[list[int]]) -> bool:
    return all(row and row[0] == len(row) - 1 for row in lists)


def _without_row_numbers(lists: list[list[int]], caption: list[str], doubts: list[str]) -> list[list[int]]:
    """Leave out a first number that counts the rows, and a length that follows it."""
    firsts = [row[0] for row in lists if row]
    if firsts not in (list(range(len(lists))), list(range(1, len(lists) + 1))):
        return lists
    rests = [row[1:] for row in lists]
    if caption[:1] == ["row"] and len(caption) > 1:
        return rests
    if len(lists) > 1 and _begin_with_lengths(rests):
        if any(row != sorted(set(row)) for row in lists):
            doubts.append("the first two numbers of each list are taken for its row and its length")
            return [row[1:] for row in rests]
        doubts.append("the first two numbers of each list are taken for indices, though they may not be")
    return lists


def _without_lengths(
    lines: list[Line], lists: list[list[int]], caption: list[str], doubts: list[str]
) -> list[list[int]]:
    if _LENGTH_NAMES.intersection(caption[:2]) and caption[-1] in ("columns", "cols", "indices"):
        lists = [_without_trailing(row, -1) for row in lists]
        for line, row in zip(lines, lists, strict=True):
            if not _begin_with_lengths([row]):
                raise Malformed(line.number, "this list is not as long as its degree says")
        return [row[1:] for row in lists]
    if len(lists) > 1 and _begin_with_lengths(lists):
        out_of_order = any(len(row) > 1 and row[0] >= row[1] for row in lists)
        if out_of_order:
            doubts.append("the first number of each list is taken for its length")
            return [row[1:] for row in lists]
        doubts.append("the first number of each list is taken for an index, though it may be its length")
    elif _may_begin_with_header(lists):
        doubts.append(f"line {lines[0].number} is taken for a row, though it may be a header")
    return lists


def _may_begin_with_header(lists: list[list[int]]) -> bool:
    """Whether the first line is a lone number, and it or the next counts the lists."""
    if len(lists) <= 3 or len(lists[0]) != 1 or len(lists[2]) <= 1:
        return False
    leading_numbers = lists[0] + lists[1][:1]
    return len(lists) - 1 in leading_numbers or len(lists) - 2 in leading_numbers


def _without_trailing(row: list[int], padding: int) -> list[int]:
    end = len(row)
    while end > 0 and row[end - 1] == padding:
        end -= 1
    return row[:end]


def _unpadded(lists: list[list[int]], doubts: list[str]) -> list[list[int]]:
    """Lists of one length may be filled up with -1, or with 0 if they count from 1."""
    short = [_without_trailing(row, 0) for row in lists]
    equally_long = len({len(row) for row in lists}) == 1
    if equally_long and short != lists and all(0 not in row for row in short):
        if any(row.count(0) > 1 for row in lists):
            return short
        if all(row == sorted(row) for row in short) and len(lists[0]) > 1:
            doubts.append("a 0 at the end of a list is taken for padding, and the columns to count from 1")
            return short
    return [_without_trailing(row, -1) for row in lists]


def _full_shape(least: Shape, header: Header, mentioned: list[Shape], *, rows_are_known: bool) -> Shape:
    """The last rows and columns may be zero. Then only the header or a remark shows that they are there."""
    stated = header.shape()
    if stated is not None:
        mentioned = [stated, *mentioned]
    for shape in mentioned:
        if rows_are_known and shape.rows != least.rows:
            continue
        if shape.rows >= least.rows and shape.columns >= least.columns:
            return shape
    return least


def read_rows(lines: list[Line], shapes: list[Shape], header: Header) -> Parsed:
    """``shapes`` are those that the remarks of the file mention."""
    doubts: list[str] = []
    lists = [integers(_without_label(line)) for line in lines]
    columns = None
    stated = header.shape()
    if stated is None or stated.rows != len(lines):
        columns = _width_in_first_line(lines, lists, doubts)
    if columns is not None:
        lines = lines[1:]
        lists = lists[1:]
    _check_labels(lines)
    if _label(lines[-1]) is None:
        lists = _without_row_numbers(lists, header.caption, doubts)
    lists = _without_lengths(lines, lists, header.caption, doubts)
    lists = _unpadded(lists, doubts)

    used = {j for row in lists for j in row}
    origin = _origin(used, "columns", doubts)
    if columns is None:
        least = Shape(len(lists), max(used, default=0) + 1 - origin)
        columns = _full_shape(least, header, shapes, rows_are_known=True).columns
    parsed = Parsed(len(lists), columns, lines[0].number, "rows", only_places=True, doubts=doubts)
    for i, (line, row) in enumerate(zip(lines, lists, strict=True)):
        for j in row:
            parsed.add(i, j - origin, 1, line.number)
    headers.apply(header, parsed, origin)
    return parsed


def read_coordinates(lines: list[Line], shapes: list[Shape], header: Header) -> Parsed:
    width = len(lines[0].tokens)
    for line in lines:
        if ":" in line.tokens or "..." in line.tokens:
            raise Malformed(line.number, ABBREVIATED)
        if len(line.tokens) != width or width not in (2, 3):
            raise Malformed(
                line.number, "expected on each line a row and a column, and on all or none a value"
            )
    entries = [integers(line) for line in lines]
    if width == 2:
        entries = [[i, j, 1] for i, j in entries]
    rows = {i for i, _, _ in entries}
    columns = {j for _, j, _ in entries}

    doubts: list[str] = []
    origin = _origin(rows | columns, "rows and columns", doubts)
    least = Shape(max(rows) + 1 - origin, max(columns) + 1 - origin)
    m, n = _full_shape(least, header, shapes, rows_are_known=False)
    parsed = Parsed(m, n, lines[0].number, "coordinates", only_places=width == 2, doubts=doubts)
    for line, (i, j, value) in zip(lines, entries, strict=True):
        parsed.add(i - origin, j - origin, value, line.number)
    headers.apply(header, parsed, origin)
    return parsed
