"""
Quasi-cyclic matrices as lists of their blocks.

Each line has the row and the column of a block, and its shift. The 5G standard gives eight shifts, one for
each of its sets of lifting sizes, and writes the number of a row only on the row's first line.
"""

import re

from sage_gaut.formats.parsed import Line, Malformed, Parsed
from sage_gaut.formats.text.lines import as_float, integers, is_number
from sage_gaut.formats.text.quasi_cyclic import LARGEST_5G, BaseShape, Block, Blocks, lift

_SETS = (2, 3, 5, 7, 9, 11, 13, 15)  # set i has the sizes _SETS[i] * 2^j
_WIDTH_5G = 2 + len(_SETS)
_HEADING = re.compile(r"(?is)\brow.{0,40}\bcol.{0,60}\b(?:set|shift|v_?\{?i)")
_PLAIN_HEADING = re.compile(r"(?im)^\W*row\w*\W+col\w*\W+shift")


def _numbers_the_sets(line: Line) -> bool:
    """Whether this is the heading 0, ..., 7, which a table may repeat on each page."""
    words = line.tokens[: -len(_SETS)]
    numbers = line.tokens[-len(_SETS) :]
    if any(map(is_number, words)) or not all(map(is_number, numbers)):
        return False
    return list(map(as_float, numbers)) == list(range(len(_SETS)))


def _body(lines: list[Line]) -> list[Line]:
    return [line for line in lines if not _numbers_the_sets(line)]


def is_shift_table(lines: list[Line], notes: str) -> bool:
    body = _body(lines)
    widths = {len(line.tokens) for line in body}
    heading = f"{notes[-300:]} {' '.join(lines[0].tokens[:9])}"
    if _HEADING.search(heading) and widths <= {2, 3, _WIDTH_5G - 1, _WIDTH_5G}:
        return bool(body) and (_WIDTH_5G in widths or bool(_PLAIN_HEADING.search(notes)))
    # Without a heading it must be a long table of 5G, whose places rise from row 0 and column 0.
    if widths - {_WIDTH_5G - 1} != {_WIDTH_5G} or len(body) <= 10:
        return False
    if body[0].tokens[:2] != ["0", "0"] or not all(map(str.isdecimal, body[0].tokens)):
        return False
    full_lines = [line.tokens for line in body if len(line.tokens) == _WIDTH_5G]
    places = [(row.zfill(9), column.zfill(9)) for row, column, *_ in full_lines]
    return len(places) > 2 and places == sorted(set(places))


def _set_of(lifting: int, line: int) -> int:
    for index, least in enumerate(_SETS):
        if lifting <= LARGEST_5G and any(least * 2**j == lifting for j in range(8)):
            return index
    raise Malformed(line, f"{lifting} is in none of the sets of lifting sizes of 5G")


def read(lines: list[Line], lifting: int | None) -> Parsed:
    body = _body(lines) or lines
    first = body[0].number
    width = len(body[0].tokens)
    if width not in (3, _WIDTH_5G):
        raise Malformed(first, "expected a row, a column, and one shift or those of the eight sets of 5G")
    if lifting is None:
        raise Malformed(first, "this is a table of shifts, as the 5G standard has them, so pass lifting=")
    set_index = 0
    if width == _WIDTH_5G:
        set_index = _set_of(lifting, first)

    blocks: Blocks = {}
    row = 0
    for line in body:
        numbers = integers(line)
        if len(numbers) == width:
            row = numbers.pop(0)
        elif len(numbers) != width - 1 or re.match(r"\d+[,;]", line.text):
            raise Malformed(line.number, f"this line has {len(numbers)} numbers, not {width}")
        column, *shifts = numbers
        shift = shifts[set_index]
        if min(row, column, shift) < 0 or (row, column) in blocks:
            raise Malformed(
                line.number, f"the block in row {row}, column {column} is negative or given twice"
            )
        blocks[row, column] = Block([shift], line.number)

    if all(i > 0 and j > 0 for i, j in blocks):  # the places count from 1
        blocks = {(i - 1, j - 1): block for (i, j), block in blocks.items()}
    rows = max(i for i, _ in blocks) + 1
    columns = max(j for _, j in blocks) + 1
    return lift(blocks, BaseShape(rows, columns, lifting), first, "shifts")
