"""
Base matrices of quasi-cyclic codes.

The header has the columns and the rows of the base matrix and the lifting size Z. An entry s stands for the
Z x Z identity shifted right by s modulo Z, and s+t for the sum of two such. A dash or a negative number,
usually -1, stands for a block of zeros. A last line of 0 and 1, one for each column of blocks, says which of
them are sent.
"""

import re
from collections import Counter
from itertools import combinations, islice
from typing import NamedTuple

from sage_gaut.formats.parsed import MAX_ENTRIES, Line, Malformed, Parsed
from sage_gaut.formats.text.cells import check_cells, doubt_about_gaps
from sage_gaut.formats.text.lines import integers, is_number, whole_number

LARGEST_5G = 384  # its shifts are written for this lifting size, and count modulo any smaller one

_ADDRESSES = "a table of addresses, as in DVB-S2, looks like this and is not read"
_MOST_COMPARED_ROWS = 10_000  # pairs of them


class Block(NamedTuple):
    shifts: list[int]
    line: int


class BaseShape(NamedTuple):
    """Of a base matrix, in blocks."""

    rows: int
    columns: int
    lifting: int


Blocks = dict[tuple[int, int], Block]  # those that are not zero, by row and column


def lift(blocks: Blocks, shape: BaseShape, line: int, format: str) -> Parsed:
    size = shape.lifting
    parsed = Parsed(shape.rows * size, shape.columns * size, line, format, only_places=True)
    if sum(len(block.shifts) for block in blocks.values()) * size > MAX_ENTRIES:
        raise Malformed(line, f"the matrix would have more than {MAX_ENTRIES} ones")
    for (i, j), block in blocks.items():
        if len({shift % size for shift in block.shifts}) < len(block.shifts):
            raise Malformed(block.line, f"two shifts of one block are equal modulo {size}")
        for shift in block.shifts:
            for r in range(size):
                parsed.add(i * size + r, j * size + (r + shift) % size, 1, block.line)
    return parsed


def _numbers(token: str, line: int) -> list[int]:
    if token in ("-", "--", "."):
        return []
    if re.fullmatch(r"\d+(?:[+&/]\d+)+", token):
        return [whole_number(part, line) for part in re.split(r"[+&/]", token)]
    return [whole_number(token, line)]


def _header(lines: list[Line]) -> BaseShape:
    """The columns come first, unless only the other order fits."""
    first, second, lifting = integers(lines[0])
    body = lines[1:]
    rows_come_first = bool(body) and len(body) == first and len(body[0].tokens) == second
    if rows_come_first:
        return BaseShape(rows=first, columns=second, lifting=lifting)
    return BaseShape(rows=second, columns=first, lifting=lifting)


def has_header(lines: list[Line]) -> bool:
    """Whether the first line gives the width of the second and, but for a pattern, the number of the rest."""
    if len(lines) < 2 or len(lines[0].tokens) != 3 or not all(map(is_number, lines[0].tokens)):
        return False
    shape = _header(lines)
    if len(lines[1].tokens) != shape.columns:
        return False
    if shape.columns != 3:
        return True
    # The header is as wide as the rows, so it must fit exactly.
    first_number, _, _ = integers(lines[0])
    return first_number == 3 and len(lines) - shape.rows in (1, 2)


def _entries(body: list[Line], shape: BaseShape, hint: str) -> Blocks:
    """Every number of the base matrix, also those that stand for zero blocks."""
    entries: Blocks = {}
    for i, line in enumerate(body):
        if len(line.tokens) != shape.columns:
            raise Malformed(
                line.number, f"this row has {len(line.tokens)} entries, not {shape.columns}{hint}"
            )
        if i == shape.rows:
            break  # this is the puncturing pattern
        for j, token in enumerate(line.tokens):
            numbers = _numbers(token, line.number)
            if numbers:
                entries[i, j] = Block(numbers, line.number)
    return entries


def _without_zero_blocks(entries: Blocks, zero_block: int | None, lifting: int, doubts: list[str]) -> Blocks:
    if zero_block is None:
        negative = {entry.shifts[0] for entry in entries.values() if entry.shifts[0] < 0}
        zero_block = -1
        if len(negative) == 1:
            (zero_block,) = negative
        if -lifting < zero_block < -1:
            doubts.append(
                f"{zero_block} is taken for a zero block, though it may be a shift to the left; "
                f"pass zero_block={zero_block} to settle it"
            )
    blocks = {place: entry for place, entry in entries.items() if entry.shifts != [zero_block]}
    for block in blocks.values():
        if block.shifts[0] < 0:
            raise Malformed(block.line, f"{block.shifts[0]} is no shift; a zero block is {zero_block}")
    return blocks


def _has_no_zero_block(blocks: Blocks, shape: BaseShape) -> bool:
    return len(blocks) == shape.rows * shape.columns


def _zeros_make_4_cycles(blocks: Blocks, shape: BaseShape) -> bool:
    zeros: list[set[int]] = [set() for _ in range(shape.rows)]
    for (i, j), block in blocks.items():
        if block.shifts == [0]:
            zeros[i].add(j)
    pairs = islice(combinations(zeros, 2), _MOST_COMPARED_ROWS)
    return any(len(first & second) > 1 for first, second in pairs)


def _doubt_about_zeros(blocks: Blocks, shape: BaseShape) -> str | None:
    """Why the 0 of a table without zero blocks is probably no shift."""
    counts = Counter(shift for block in blocks.values() for shift in block.shifts)
    if not _has_no_zero_block(blocks, shape) or counts[0] == 0:
        return None
    rows_with_other_shifts = {i for (i, _), block in blocks.items() if block.shifts != [0]}
    if len(rows_with_other_shifts) < shape.rows:  # no matrix has a whole row of zero blocks
        return None
    if max(counts) == 1:
        return (
            "a table of only 0 and 1 is probably a base graph without its shifts, and each 0 became an "
            "identity block; read it without a lifting size, or pass zero_block=-1 if these are shifts"
        )
    if max(counts) == shape.lifting:
        evidence = (
            f"it has the shift {shape.lifting} and no -1, so the shifts may run from 1 to {shape.lifting}"
        )
    elif 3 * counts[0] >= len(blocks) and _zeros_make_4_cycles(blocks, shape):
        evidence = "it has many zeros and no -1"
    else:
        return None
    return (
        f"{evidence}, and 0 may be the zero block; each 0 became an identity block, "
        "so pass zero_block=0 to read it so, or zero_block=-1 if 0 is a shift"
    )


def _doubt_about_largest(blocks: Blocks, shape: BaseShape) -> str | None:
    """Some tables mark their zero blocks by one number that is too large for a shift, such as 99 or 255."""
    counts = Counter(shift for block in blocks.values() for shift in block.shifts)
    too_large = [shift for shift in counts if shift >= shape.lifting]
    if not _has_no_zero_block(blocks, shape) or len(too_large) != 1 or max(counts) == 1:
        return None
    (marker,) = too_large
    is_frequent = counts[marker] > max(counts[0], 1) and 4 * counts[marker] >= len(blocks)
    if not is_frequent:
        return None
    return (
        f"it has no -1, and {marker} is frequent and too large for a shift, so it may be the zero block; "
        f"it is taken modulo {shape.lifting}, so pass zero_block={marker} if it is, or zero_block=-1 if not"
    )


def _doubt_about_size(blocks: Blocks, shape: BaseShape, stated: int | None, line: int) -> str | None:
    """``stated`` is the lifting size of the header."""
    size = shape.lifting
    largest = max((shift for block in blocks.values() for shift in block.shifts), default=0)
    if stated is None:
        plausible = max(size, LARGEST_5G)
        if largest >= plausible and largest != size:
            doubt = f"this is hardly a base matrix, with a shift of {largest} for the lifting size {size}"
            if shape.rows >= shape.columns or largest >= 8 * plausible:
                raise Malformed(line, f"{doubt}; {_ADDRESSES}")
            return f"{doubt}; the shifts are taken modulo {size}"
        if shape.rows > shape.columns:
            return "this is hardly a base matrix, with more rows than columns"
    elif stated != size and largest >= size:
        return (
            f"the shifts are for the lifting size {stated}, and are taken modulo {size}; "
            "IEEE 802.16e scales most of its own instead"
        )
    elif stated == size == 2 and _has_no_zero_block(blocks, shape) and largest < 2:
        return "the first line is taken to end in the lifting size 2; if it means GF(2), remove that number"
    return None


def _check_length(lines: list[Line], body: list[Line], shape: BaseShape) -> None:
    if min(shape) < 1:
        raise Malformed(lines[0].number, "the columns, the rows and the lifting size must be positive")
    # A size past the limit is the first fault to report.
    Parsed(shape.rows * shape.lifting, shape.columns * shape.lifting, lines[0].number, "qc")
    if len(body) < shape.rows:
        raise Malformed(
            lines[-1].number, f"the file ends after {len(body)} of {shape.rows} rows, so it is cut short"
        )
    if len(body) > shape.rows + 1:
        raise Malformed(
            body[shape.rows + 1].number, "there is more after the base matrix and its puncturing pattern"
        )


def _punctured_blocks(body: list[Line], rows: int) -> list[int]:
    if len(body) == rows:
        return []
    sent = integers(body[rows])
    if not set(sent) <= {0, 1}:
        raise Malformed(
            body[rows].number, f"after {rows} rows only a puncturing pattern of 0 and 1 may follow"
        )
    return [j for j, is_sent in enumerate(sent) if not is_sent]


def read(lines: list[Line], lifting: int | None, zero_block: int | None, *, only_rows: bool) -> Parsed:
    """With ``lifting`` the header may be missing, and if ``only_rows`` it is."""
    first = lines[0]
    if lifting is not None and (only_rows or not has_header(lines)):
        shape = BaseShape(len(lines), len(first.tokens), lifting)
        stated_lifting = None
        body = lines
        hint = f", so this is hardly a base matrix; {_ADDRESSES}"
    elif len(first.tokens) == 3 and not only_rows and (has_header(lines) or len(lines[-1].tokens) != 3):
        shape = _header(lines)
        stated_lifting = shape.lifting
        shape = shape._replace(lifting=lifting or stated_lifting)
        body = lines[1:]
        hint = ""
    else:
        raise Malformed(
            first.number, "this base matrix has no header with the lifting size, so pass lifting="
        )
    _check_length(lines, body, shape)
    check_cells(body)

    doubts: list[str] = []
    entries = _entries(body, shape, hint)
    blocks = _without_zero_blocks(entries, zero_block, shape.lifting, doubts)
    punctured = _punctured_blocks(body, shape.rows)
    parsed = lift(blocks, shape, first.number, "qc")
    parsed.punctured = [j * shape.lifting + r for j in punctured for r in range(shape.lifting)]

    doubt = None
    if zero_block is None and stated_lifting in (None, shape.lifting):
        doubt = _doubt_about_largest(blocks, shape)
    if doubt is None:
        doubt = _doubt_about_size(blocks, shape, stated_lifting, first.number)
    if doubt is None and zero_block is None:
        doubt = _doubt_about_zeros(blocks, shape)
    for further_doubt in (doubt, doubt_about_gaps(body)):
        if further_doubt is not None:
            doubts.append(further_doubt)
    parsed.doubts = doubts
    if stated_lifting and lifting and shape.columns == 3:
        parsed.doubts.append(f"line {first.number} is taken for a header, though it may be a row of shifts")
    return parsed
