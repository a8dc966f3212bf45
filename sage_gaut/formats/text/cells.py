"""
Empty cells in the text that a spreadsheet saves.

Splitting a line into its numbers forgets the empty cells, so the entries after one would move to another
column. A table is therefore refused if its rows have their gaps in different places. If all rows have the
same gaps, those are left out as margins or spacers, with a warning where they could be zeros.

An empty last column looks like a separator at the end of every row. In a binary matrix of which only the ones
are written, it is a column all the same. There, every empty cell is read as 0.
"""

import re
from typing import NamedTuple

from sage_gaut.formats.parsed import Line, Malformed
from sage_gaut.formats.text.lines import EMPTY_CELL

_SEPARATORS = ",;\t"
_ONE = re.compile(r"1(?:\.0*)?(?:[eE][-+]?0+)?")


class _Grid(NamedTuple):
    separator: str
    rows: list[list[bool]]  # for each line, which of its cells hold an entry


def _filled_cells(line: Line, separator: str) -> list[bool]:
    return [bool(cell.strip().strip('"')) for cell in line.text.split(separator)]


def _grid(lines: list[Line]) -> _Grid | None:
    """The cells of the lines, if one separator leaves at most one entry in each."""
    for separator in _SEPARATORS:
        if separator in lines[0].text or separator in lines[-1].text:
            rows = [_filled_cells(line, separator) for line in lines]
            if all(sum(row) == len(line.tokens) for row, line in zip(rows, lines, strict=True)):
                return _Grid(separator, rows)
    return None


def _trimmed(row: list[bool]) -> list[bool]:
    """The row without the empty cells at its end."""
    empty_at_end = list(reversed(row)).index(True)
    return row[: len(row) - empty_at_end]


def _has_inner_gap(row: list[bool]) -> bool:
    first_entry = row.index(True)
    return not all(_trimmed(row)[first_entry:])


def _only_ones(lines: list[Line]) -> bool:
    return all(_ONE.fullmatch(token) for line in lines for token in line.tokens)


def with_zeros(lines: list[Line], doubts: list[str]) -> list[Line]:
    """Fill the empty cells of a binary matrix that has an empty last column, and no other way to say 0."""
    if not _only_ones(lines):
        return lines
    grid = _grid(lines)
    if grid is None:
        return lines
    rows = grid.rows
    if all(_trimmed(row) == _trimmed(rows[0]) for row in rows):
        return lines
    if any(row[-1] for row in rows):
        for line, row in zip(lines, rows, strict=True):
            if not all(row):
                raise Malformed(line.number, EMPTY_CELL)
        return lines
    width = max(map(len, rows))
    doubts.append(f"each empty cell is taken for 0, also in the last column, which gives {width} columns")
    filled_lines = []
    for line, row in zip(lines, rows, strict=True):
        bits = ["1" if filled else "0" for filled in row]
        bits += ["0"] * (width - len(row))
        filled_lines.append(Line(line.number, bits))
    return filled_lines


def check_cells(lines: list[Line]) -> None:
    """Refuse empty cells that would move the entries after them to other columns."""
    for line in lines:
        if re.search(r"\d\s*([,;])(?:\s*+\1)++\s*-?\d", line.text):
            raise Malformed(line.number, EMPTY_CELL)
    for separator in _SEPARATORS:
        counts = {line.text.count(separator) for line in lines}
        if len(counts) > 1 or counts == {0}:
            continue
        first_row = _filled_cells(lines[0], separator)
        for line in lines:
            row = _filled_cells(line, separator)
            if row != first_row and sum(row) == len(line.tokens):
                faulty = lines[0] if all(row) else line
                raise Malformed(faulty.number, EMPTY_CELL)


def doubt_about_gaps(lines: list[Line]) -> str | None:
    """Why the empty cells that ``check_cells`` lets pass may be entries."""
    grid = _grid(lines)
    if grid is None:
        return None
    rows = grid.rows
    last_column_is_empty = not any(row[-1] for row in rows)
    has_other_gaps = any(False in _trimmed(row) for row in rows)
    several_empty_at_end = any(len(row) - len(_trimmed(row)) > 1 for row in rows)
    if last_column_is_empty and (has_other_gaps or (several_empty_at_end and _only_ones(lines))):
        return "the last column and other cells are empty, and are left out; write 0 if they are entries"
    misaligned = len({row.index(True) for row in rows}) > 1
    tabs_may_align = grid.separator == "\t" and not _only_ones(lines)
    if (misaligned or any(map(_has_inner_gap, rows))) and not tabs_may_align:
        return "some cells are empty, and are left out; write 0 if they are entries"
    return None
