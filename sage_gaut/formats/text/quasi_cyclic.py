"""
Base matrices of quasi-cyclic codes.

The header has the columns and the rows of the base matrix and the lifting size Z. An entry -1 or a dash
is a zero block, s is the identity shifted right by s modulo Z, and s+t is the sum of two such. A last line
of 0 and 1, one for each column of blocks, says which are sent.

The 5G standard lists the blocks instead: a row, a column, and a shift for each of eight sets of sizes.
"""

import re

from sage_gaut.formats.parsed import MAX_ENTRIES, Line, Malformed, Parsed
from sage_gaut.formats.text.lines import check_cells, integers, is_number, whole_number

_Blocks = dict[tuple[int, int], tuple[list[int], int]]  # by place: the shifts, and the line

_LARGEST_5G = 384  # its shifts are written for this lifting size, and count modulo any smaller one
_SETS = (2, 3, 5, 7, 9, 11, 13, 15)  # set i has the sizes _SETS[i] * 2^j
_ADDRESSES = "a table of addresses, as in DVB-S2, looks like this and is not read"


def _lift(blocks: _Blocks, rows: int, columns: int, size: int, line: int, format: str) -> Parsed:
    parsed = Parsed(rows * size, columns * size, line, format, pattern=True)
    if sum(len(shifts) for shifts, _ in blocks.values()) * size > MAX_ENTRIES:
        raise Malformed(line, f"the matrix would have more than {MAX_ENTRIES} ones")
    for (i, j), (shifts, number) in blocks.items():
        if len({shift % size for shift in shifts}) < len(shifts):
            raise Malformed(number, f"two shifts of one block are equal modulo {size}")
        for shift in shifts:
            for r in range(size):
                parsed.add(i * size + r, j * size + (r + shift) % size, 1, number)
    return parsed


def _shifts(token: str, line: int) -> list[int]:
    if token in ("-", "--", "."):
        return []
    parts = re.split(r"[+&/]", token) if re.fullmatch(r"\d+(?:[+&/]\d+)+", token) else [token]
    shifts = [whole_number(part, line) for part in parts]
    if shifts[0] < -1:
        raise Malformed(line, f"{shifts[0]} is no shift; a zero block is -1")
    return [] if shifts == [-1] else shifts


def _header(lines: list[Line]) -> tuple[int, int, int]:
    """The columns, the rows and the lifting size. The rows come first if only that fits."""
    a, b, size = integers(lines[0])
    turned = len(lines) > 1 and len(lines[1].tokens) == b != a and len(lines) == a + 1
    return (b, a, size) if turned else (a, b, size)


def has_header(lines: list[Line]) -> bool:
    """Whether the first line gives the width of the second and, but for a pattern, the number of the rest."""
    if len(lines) < 2 or len(lines[0].tokens) != 3 or not all(map(is_number, lines[0].tokens)):
        return False
    columns, rows, _ = _header(lines)
    if columns == 3 and columns != integers(lines[0])[0]:
        return False
    return len(lines[1].tokens) == columns and (columns != 3 or len(lines) - rows in (1, 2))


def _question(parsed: Parsed, blocks: _Blocks, size: int, own: int | None) -> None:
    """``own`` is the lifting size of the header."""
    largest = max((shift for shifts, _ in blocks.values() for shift in shifts), default=0)
    if own is None and largest >= max(size, _LARGEST_5G):
        doubt = f"this is hardly a base matrix, with a shift of {largest} for the lifting size {size}"
        if parsed.rows >= parsed.columns or largest >= 8 * max(size, _LARGEST_5G):
            raise Malformed(parsed.line, f"{doubt}; {_ADDRESSES}")
        parsed.doubts.append(f"{doubt}; the shifts are taken modulo {size}")
    elif own is None and parsed.rows > parsed.columns:
        parsed.doubts.append("this is hardly a base matrix, with more rows than columns")
    elif own not in (None, size) and largest >= size:
        parsed.doubts.append(
            f"the shifts are for the lifting size {own}, and are taken modulo {size}; "
            "IEEE 802.16e scales most of its own instead"
        )
    elif own == size == 2 and len(blocks) * 4 == parsed.rows * parsed.columns and largest < 2:
        parsed.doubts.append(
            "the first line is taken to end in the lifting size 2; if it means GF(2), remove that number"
        )


def read(lines: list[Line], lifting: int | None, bare: bool = False) -> Parsed:
    """With ``lifting`` the header may be missing, and if ``bare`` it is."""
    first, own = lines[0], None
    if lifting is not None and (bare or not has_header(lines)):
        columns, rows, size, body = len(first.tokens), len(lines), lifting, lines
    elif len(first.tokens) == 3 and not bare and (has_header(lines) or len(lines[-1].tokens) != 3):
        (columns, rows, own), body = _header(lines), lines[1:]
        size = lifting or own
    else:
        raise Malformed(
            first.number, "this base matrix has no header with the lifting size, so pass lifting="
        )
    if min(columns, rows, size) < 1:
        raise Malformed(first.number, "the columns, the rows and the lifting size must be positive")
    Parsed(rows * size, columns * size, first.number, "qc")  # a size past the limit is the first fault
    if len(body) < rows:
        raise Malformed(
            lines[-1].number, f"the file ends after {len(body)} of {rows} rows, so it is cut short"
        )
    if len(body) > rows + 1:
        raise Malformed(
            body[rows + 1].number, "there is more after the base matrix and its puncturing pattern"
        )
    check_cells(body)
    blocks: _Blocks = {}
    for i, line in enumerate(body):
        if len(line.tokens) != columns:
            hint = "" if own else f", so this is hardly a base matrix; {_ADDRESSES}"
            raise Malformed(line.number, f"this row has {len(line.tokens)} entries, not {columns}{hint}")
        for j, token in enumerate(line.tokens if i < rows else ()):
            if shifts := _shifts(token, line.number):
                blocks[i, j] = shifts, line.number
    sent = integers(body[rows]) if len(body) > rows else [1] * columns
    if not set(sent) <= {0, 1}:
        raise Malformed(
            body[rows].number, f"after {rows} rows only a puncturing pattern of 0 and 1 may follow"
        )
    parsed = _lift(blocks, rows, columns, size, first.number, "qc")
    parsed.punctured = [j for j in range(parsed.columns) if not sent[j // size]]
    _question(parsed, blocks, size, own)
    if own and lifting and columns == 3:
        parsed.doubts.append(f"line {first.number} is taken for a header, though it may be a row of shifts")
    return parsed


def _table_body(lines: list[Line]) -> list[Line]:
    """Without the line that numbers the sets, which a table may repeat on each page."""

    def numbers_sets(tokens: list[str]) -> bool:
        counts = [is_number(token) and float(token.lower().replace("d", "e")) for token in tokens[-8:]]
        return counts == list(range(8)) and not any(map(is_number, tokens[:-8]))

    return [line for line in lines if not numbers_sets(line.tokens)]


def is_shift_table(lines: list[Line], notes: str) -> bool:
    body = _table_body(lines)
    widths = {len(line.tokens) for line in body}
    heading = f"{notes[-300:]} {' '.join(lines[0].tokens[:9])}"
    if re.search(r"(?is)\brow.{0,40}\bcol.{0,60}\b(?:set|shift|v_?\{?i)", heading) and widths <= {
        2,
        3,
        9,
        10,
    }:
        return bool(body) and (
            max(widths) == 10 or bool(re.search(r"(?im)^\W*row\w*\W+col\w*\W+shift", notes))
        )
    if widths not in ({10}, {9, 10}) or len(body) <= 10 or not all(t.isdecimal() for t in body[0].tokens):
        return False
    places = [(line.tokens[0].zfill(9), line.tokens[1].zfill(9)) for line in body if len(line.tokens) == 10]
    return len(places) > 2 and places == sorted(set(places)) and body[0].tokens[:2] == ["0", "0"]


def read_shift_table(lines: list[Line], lifting: int | None) -> Parsed:
    body = _table_body(lines) or lines
    first, width = body[0].number, len(body[0].tokens)
    if width not in (3, 10):
        raise Malformed(first, "expected a row, a column, and one shift or those of the eight sets of 5G")
    if lifting is None:
        raise Malformed(first, "this is a table of shifts, as the 5G standard has them, so pass lifting=")
    chosen = [i for i, a in enumerate(_SETS) for j in range(8) if a << j == lifting <= _LARGEST_5G]
    if width == 10 and not chosen:
        raise Malformed(first, f"{lifting} is in none of the sets of lifting sizes of 5G")
    blocks: _Blocks = {}
    row = 0
    for line in body:
        numbers = integers(line)
        if len(numbers) == width:
            row = numbers.pop(0)
        elif len(numbers) != width - 1 or re.match(r"\d+[,;]", line.text):
            raise Malformed(line.number, f"this line has {len(numbers)} numbers, not {width}")
        column, shift = numbers[0], numbers[1 + (chosen[0] if width == 10 else 0)]
        if min(row, column, shift) < 0 or (row, column) in blocks:
            raise Malformed(
                line.number, f"the block in row {row}, column {column} is negative or given twice"
            )
        blocks[row, column] = [shift], line.number
    origin = min(min(place) for place in blocks) > 0
    blocks = {(i - origin, j - origin): block for (i, j), block in blocks.items()}
    rows, columns = (max(place[axis] for place in blocks) + 1 for axis in (0, 1))
    return _lift(blocks, rows, columns, lifting, first, "shifts")
