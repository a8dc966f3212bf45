"""
Telling which format the lines of a matrix have.

The first line, the negative numbers and the user's arguments tell an alist, a base matrix and a dense matrix
apart. Where two formats remain possible, they are tried in turn. If none fits, the user gets the fault of the
likeliest one, or is told that the file is of an unknown kind.
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from sage_gaut.formats import remarks
from sage_gaut.formats.options import LISTS_OF_INDICES, Options
from sage_gaut.formats.parsed import NO_MATRIX, Line, Malformed, Parsed, Source, Table
from sage_gaut.formats.text import alist, cells, dense, indices, quasi_cyclic, shift_tables
from sage_gaut.formats.text.lines import integers, is_number

_UNKNOWN_KIND = "the file is of an unknown kind"
_NEGATIVE = re.compile(r"-[1-9]\d*(?:\.0?)?")


def _tokens(lines: list[Line]) -> set[str]:
    return {token for line in lines for token in line.tokens}


def _widths(lines: list[Line]) -> set[int]:
    return {len(line.tokens) for line in lines}


def _has_zero_blocks(lines: list[Line], order: int, options: Options) -> bool:
    tokens = _tokens(lines)
    if "-" in tokens:
        return True
    negatives_are_entries = order % 2 == 1 or options.zero == -1
    return not negatives_are_entries and any(map(_NEGATIVE.fullmatch, tokens))


def _alist_or_base_matrix(lines: list[Line], first_numbers: list[int]) -> str | None:
    """Both may begin with three numbers. The alist has more lines, unless its matrix is zero."""
    _, rows, order_or_lifting = first_numbers
    if order_or_lifting <= 1 or not quasi_cyclic.has_header(lines) or len(lines) > rows + 2:
        return None
    body = lines[1:]
    # The alist of a zero matrix has only its three lines of degrees, of which those of the rows come last.
    is_zero_alist = len(body) == 3 and len(body[-1].tokens) == rows and _tokens(body) == {"0"}
    if len(_widths(body[:2])) == 1 and not is_zero_alist:
        return "qc"
    return "alist"


def _by_header(lines: list[Line], order: int) -> str:
    """Tell the format from the first lines, so that a fault further down is reported as that format's."""
    if len(lines[0].tokens) not in (2, 3) or not all(map(is_number, lines[0].tokens)):
        return "dense"
    numbers = integers(lines[0])
    rectangular = len(_widths(lines)) == 1
    are_elements = rectangular and max(numbers) < order
    are_bits = max(numbers) <= 1 and numbers != [1, 1]  # "1 1" may begin the alist of a 1 x 1 matrix
    if are_elements or are_bits:
        return "dense"
    if len(numbers) == 2:
        columns, _ = numbers
        too_short_for_alist = len(lines) < columns + 2
        small = columns <= 9 and too_short_for_alist
    else:
        format = _alist_or_base_matrix(lines, numbers)
        if format is not None:
            return format
        small = max(numbers) <= 9
    if rectangular and small:
        return "dense"
    return "alist"


def _candidates(table: Table, notes: str, options: Options, order: int) -> list[str]:
    """The formats to try. If none fits, the fault is that of the last."""
    lines = table.lines
    if options.format not in (None, "qc"):
        return [options.format]
    if shift_tables.is_shift_table(lines, notes):
        return ["shifts"]
    ragged = not table.only_rows and len(_widths(lines)) > 1
    by_header = "dense" if table.only_rows else _by_header(lines, order)
    if options.format == "qc":
        return ["qc"]
    if options.lifting or _has_zero_blocks(lines, order, options):
        if options.zero == -1 and not options.lifting:
            return [by_header]
        if ragged and by_header == "alist":
            return ["alist", "qc"]
        return ["qc"]
    if by_header == "dense" and order == 2 and options.zero == 0 and remarks.lifting(notes):
        only_bits = all(re.fullmatch(r"[01.]+(e.*)?", token) for token in _tokens(lines))
        if not only_bits:
            return ["qc"]
    may_have_size_line = by_header == "alist" and dense.has_size_line(lines, order)
    if may_have_size_line and (ragged or len(lines) - 1 in integers(lines[0])):
        return ["alist", "dense"]
    return [by_header]


def _begins_with_size(format: str, table: Table, order: int) -> bool:
    lines = table.lines
    # Over 10 elements, no line of digits is split into entries, and a line of shifts must not be.
    order_for_digits = order if format == "dense" else 11
    if table.only_rows or not dense.has_size_line(lines, order_for_digits):
        return False
    if len(lines[1].tokens) != 2:
        return True
    # In a matrix of two columns the line is a row, if it can be one.
    numbers = integers(lines[0])
    return format == "dense" and max(numbers) >= order and len(lines) - 1 in numbers


def _read_as(format: str, table: Table, source: Source, options: Options, order: int) -> Parsed:
    lines = table.lines
    lifting = options.lifting or remarks.lifting(source.notes)
    if format == "alist":
        return alist.read(lines)
    if format == "shifts":
        return shift_tables.read(lines, lifting)
    if format == "rows":
        return indices.read_rows(lines, remarks.shapes(source.notes), source.header)
    if format == "coordinates":
        return indices.read_coordinates(lines, remarks.shapes(source.notes), source.header)
    has_size_line = _begins_with_size(format, table, order)
    body = lines
    if has_size_line:
        body = lines[1:]
    if format == "dense":
        parsed = dense.read(body, order, options.zero)
    else:
        if quasi_cyclic.has_header(lines) and not table.only_rows:
            lifting = options.lifting  # the header counts for more than a remark
        parsed = quasi_cyclic.read(
            body, lifting, options.zero_block, only_rows=table.only_rows or has_size_line
        )
    if has_size_line:
        dense.check_size_line(lines[0], parsed, lifting=parsed.rows // len(body))
    return parsed


def _likely_order(table: Table, notes: str, options: Options) -> int:
    """The order of the field, as far as it is needed to tell the format."""
    if options.field is not None:
        return options.order
    stated = remarks.field(notes)
    if stated.in_passing:  # prose must not change how a format is told
        only_bits = not any(token.strip("01.") for token in _tokens(table.lines))
        if only_bits or len(_widths(table.lines)) > 1:
            return 2
    if stated.order:
        return stated.order
    if options.modulus:
        return 256  # only the modulus will tell the order, and any large field does here
    return 2


def _clean(table: Table, notes: str, options: Options, order: int) -> None:
    """Leave the table with the lines that hold numbers, and with one token for each entry."""
    if options.format != "rows":  # there, an empty list is a row of zeros
        table.lines = [line for line in table.lines if line.tokens]
    if table.lines and options.format not in LISTS_OF_INDICES:
        lifted = bool(options.lifting or remarks.lifting(notes))
        table.lines = dense.rows_of(table.lines, lifted)
    if not table.lines:
        raise ValueError(NO_MATRIX)
    if order == 2 and not options.lifting:
        if options.format is None:
            table.lines = dense.ungrouped(table.lines)
        if options.format in (None, "dense") and options.zero == 0:
            table.lines = cells.with_zeros(table.lines, table.doubts)


def _refuse_unknown_kind(format: str, lines: list[Line], fault: Malformed) -> None:
    """The fault of a format that was only the best guess would send the user the wrong way."""
    if format == "alist" and not alist.resembles(lines):
        raise ValueError(f"{_UNKNOWN_KIND}: its numbers fit none of the formats") from None
    counts = Counter(len(line.tokens) for line in lines)
    no_width_has_a_majority = 2 * max(counts.values()) <= len(lines)
    mostly_ragged = len(lines) > 2 and no_width_has_a_majority
    only_bits = _tokens(lines) <= {"0", "1"}
    if format == "dense" and mostly_ragged and not only_bits:
        raise ValueError(f"{_UNKNOWN_KIND}: it is no table of equally long rows ({fault})") from None


def parse(table: Table, source: Source, options: Options) -> Parsed:
    if source.format and not options.format:
        options = replace(options, format=source.format)
    order = _likely_order(table, source.notes, options)
    _clean(table, source.notes, options, order)
    *others, last = _candidates(table, source.notes, options, order)
    for format in others:
        with suppress(Malformed):
            return _read_as(format, table, source, options, order)
    try:
        return _read_as(last, table, source, options, order)
    except Malformed as fault:
        was_only_a_guess = not (options.format or options.lifting or others or last == "shifts")
        if was_only_a_guess:
            _refuse_unknown_kind(last, table.lines, fault)
        raise


def hint(table: Table, options: Options) -> str:
    """What else the lines might be, for a file that could not be read."""
    lines = table.lines
    if options.format or options.lifting or not lines:
        return ""
    hints = []
    if indices.look_like_rows(lines):
        hints.append('if each line lists the columns of a row\'s ones, pass format="rows"')
    widths = _widths(lines)
    tokens = _tokens(lines)
    if len(widths) == 1 and all(map(str.isdecimal, tokens)):
        third_is_a_bit = widths == {3} and all(line.tokens[-1] in ("0", "1") for line in lines)
        if len(lines) > 2 and (widths == {2} or third_is_a_bit):
            hints.append('if each line is the place of an entry, pass format="coordinates"')
        elif widths != {1} and len(tokens) > 3:
            hints.append("if the numbers are shifts, pass lifting=")
    return "".join(f"; {hint}" for hint in hints)
