"""Matrices given by the places of their entries: a list of columns for each row, or a place on each line."""

import re

from sage_gaut.formats.parsed import Line, Malformed, Parsed
from sage_gaut.formats.text.lines import ABBREVIATED, integers, whole_number

PLACE = re.compile(r"^[ \t]*\((\d+), ?(\d+)\)[ \t]+(?:-> )?(?=[-\d])", re.MULTILINE)


def _split_label(line: Line) -> tuple[str | None, Line]:
    if line.tokens and line.tokens[0].endswith(":"):
        return line.tokens[0][:-1], line._replace(tokens=line.tokens[1:])
    return None, line


def look_like_rows(lines: list[Line]) -> bool:
    lists = [[token for token in _split_label(line)[1].tokens if token not in ("0", "-1")] for line in lines]
    distinct = all(len({*row}) == len(row) and all(map(str.isdecimal, row)) for row in lists)
    return distinct and any(token != "1" for row in lists for token in row)


def _origin(used: set[int], what: str, doubts: list[str]) -> int:
    """Indices count from 1 unless there is a 0. That is in doubt if some index is never used."""
    if used and 0 not in used and len(used) < max(used):
        doubts.append(f"no index is 0, so the {what} are taken to count from 1")
    return int(0 not in used)


def _size_line(lines: list[Line], lists: list[list[int]], labelled: bool, doubts: list[str]) -> int | None:
    """The number of columns, if the first line gives it and that of the rows."""
    if len(lists) < 2 or len(lists[0]) != 2 or len(lists) - 1 not in lists[0] or _split_label(lines[0])[0]:
        return None
    columns, used = sum(lists[0]) - (len(lists) - 1), {j for row in lists[1:] for j in row}
    if not labelled:
        if columns != max(used, default=0) + (0 in used) or {*map(len, lists)} == {2}:
            return None
        doubts.append(f"line {lines[0].number} is taken for the shape, though it may be a row")
    return columns


def _unpadded(lists: list[list[int]], doubts: list[str]) -> list[list[int]]:
    """Lists of one length may be filled up with -1, or with 0 if they count from 1."""

    def cut(row: list[int], padding: int) -> list[int]:
        return row[: max((i + 1 for i, j in enumerate(row) if j != padding), default=0)]

    short = [cut(row, 0) for row in lists]
    if len({*map(len, lists)}) == 1 and short != lists and all(0 not in row for row in short):
        if any(row.count(0) > 1 for row in lists):
            return short
        if all(row == sorted(row) for row in short) and len(lists[0]) > 1:
            doubts.append("a 0 at the end of a list is taken for padding, and the columns to count from 1")
            return short
    return [cut(row, -1) for row in lists]


def read_rows(lines: list[Line], shapes: list[tuple[int, int]]) -> Parsed:
    """``shapes`` are those that the file mentions."""
    doubts: list[str] = []
    labels = [_split_label(line)[0] for line in lines]
    lists = [integers(_split_label(line)[1]) for line in lines]
    columns = _size_line(lines, lists, labels[0] is None and labels[-1] is not None, doubts)
    if columns is not None:
        lines, labels, lists = lines[1:], labels[1:], lists[1:]
    for i, (line, label) in enumerate(zip(lines, labels, strict=True)):
        if label and whole_number(label, line.number) != i + (labels[0] != "0"):
            raise Malformed(
                line.number, f"the list of row {label} is out of turn, or one before it is missing"
            )
    if len(lists) > 1 and all(row and row[0] == len(row) - 1 for row in lists):
        counted = any(len(row) > 1 and row[0] >= row[1] for row in lists)  # as indices, out of order
        meaning = "its length" if counted else "an index, though it may be its length"
        doubts.append(f"the first number of each list is taken for {meaning}")
        lists = [row[counted:] for row in lists]
    elif (
        len(lists) > 3
        and len(lists[0]) == 1 < len(lists[2])
        and {len(lists) - 1, len(lists) - 2} & {*lists[0], *lists[1][:1]}
    ):
        doubts.append(f"line {lines[0].number} is taken for a row, though it may be a header")
    lists = _unpadded(lists, doubts)
    used = {j for row in lists for j in row}
    origin = _origin(used, "columns", doubts)
    least = max(used, default=0) + 1 - origin
    if columns is None:
        columns = next((n for m, n in shapes if m == len(lists) and n >= least), least)
    parsed = Parsed(len(lists), columns, lines[0].number, "rows", pattern=True, doubts=doubts)
    for i, (line, row) in enumerate(zip(lines, lists, strict=True)):
        for j in row:
            parsed.add(i, j - origin, 1, line.number)
    return parsed


def read_coordinates(lines: list[Line], shapes: list[tuple[int, int]]) -> Parsed:
    doubts: list[str] = []
    width = len(lines[0].tokens)
    for line in lines:
        if ":" in line.tokens or "..." in line.tokens:
            raise Malformed(line.number, ABBREVIATED)
        if len(line.tokens) != width or width not in (2, 3):
            raise Malformed(
                line.number, "expected on each line a row and a column, and on all or none a value"
            )
    entries = [[*integers(line), 1][:3] for line in lines]
    origin = _origin({index for entry in entries for index in entry[:2]}, "rows and columns", doubts)
    m, n = (max(entry[axis] for entry in entries) + 1 - origin for axis in (0, 1))
    m, n = next((shape for shape in shapes if shape[0] >= m and shape[1] >= n), (m, n))
    parsed = Parsed(m, n, lines[0].number, "coordinates", pattern=width == 2, doubts=doubts)
    for line, (i, j, value) in zip(lines, entries, strict=True):
        parsed.add(i - origin, j - origin, value, line.number)
    return parsed
