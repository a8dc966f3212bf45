"""
Dense text: one row of the matrix on each line.

Programs print much around the entries: labels for the rows and columns, rules, and a wide matrix in several
blocks of columns. ``rows_of`` removes those before the format is known. ``read`` then takes the entries.
"""

import re

from sage_gaut.formats.parsed import Line, Malformed, Parsed
from sage_gaut.formats.text.cells import check_cells, doubt_about_gaps
from sage_gaut.formats.text.lines import as_float, integers, is_number, whole_number

_FIRST_LABEL = re.compile(r"([A-Za-z_]*)([01])(:?)")
_EMPTY_CORNER = re.compile(r'(?:"")?[,;\t]| {2}')


def _joined(lines: list[Line]) -> list[Line]:
    """MATLAB, Octave and R print a wide matrix in blocks of columns, each under a heading."""
    blocks: list[list[Line]] = [[]]
    for line in lines:
        if line.tokens == ["Columns"]:
            blocks.append([])
        else:
            blocks[-1].append(line)
    blocks = [_unlabelled(block) for block in blocks if block]
    if not blocks:
        return []
    rows = blocks[0]
    for block in blocks[1:]:
        if len(block) != len(rows):
            raise Malformed(
                block[-1].number, f"this block has {len(block)} rows, and the first has {len(rows)}"
            )
        rows = [
            Line(left.number, left.tokens + right.tokens) for left, right in zip(rows, block, strict=True)
        ]
    return rows


def _count_up(tokens: list[str]) -> bool:
    """Whether they count up from 0 or 1, perhaps each after the same word."""
    if not tokens:
        return False
    found = _FIRST_LABEL.fullmatch(tokens[0])
    if found is None:
        return False
    word, start, colon = found.groups()
    return all(token == f"{word}{number}{colon}" for number, token in enumerate(tokens, int(start)))


def _first_column(lines: list[Line]) -> list[str]:
    return [line.tokens[0] for line in lines]


def _without_first_column(lines: list[Line]) -> list[Line]:
    return [line._replace(tokens=line.tokens[1:]) for line in lines]


def _has_labels_above_and_beside(lines: list[Line]) -> bool:
    head, *body = lines
    if not body or len(head.tokens) < 2 or not _count_up(head.tokens):
        return False
    if not _EMPTY_CORNER.match(head.text):  # then it may be the header of another format
        return False
    if any(len(line.tokens) != len(head.tokens) + 1 for line in body):
        return False
    labels = _first_column(body)
    return _count_up(labels) or not any(map(is_number, labels))


def _unlabelled(lines: list[Line]) -> list[Line]:
    """Leave out the numbers or names that a spreadsheet, pandas or R puts above and beside the entries."""
    if _has_labels_above_and_beside(lines):
        return _without_first_column(lines[1:])
    labels = _first_column(lines)
    first_label = labels[0]
    are_names = _count_up(labels) and not is_number(first_label)
    if len(labels) == 1 and not first_label.endswith(":"):  # a lone "a1" may be an element
        are_names = False
    if (are_names or set(labels) == {":"}) and all(len(line.tokens) > 1 for line in lines):
        return _without_first_column(lines)
    return lines


def _is_dashes_or_dots(line: Line) -> bool:
    return not "".join(line.tokens).strip("-.")


def _without_rules(lines: list[Line], lifted: bool) -> list[Line]:
    """A line of dashes or dots is a rule, unless it fits as a row of zeros."""
    rows = [line for line in lines if not _is_dashes_or_dots(line)]
    if not rows or len(rows) == len(lines):
        return lines
    last_row = rows[-1].tokens
    text = " ".join(token for line in rows for token in line.tokens)
    writes_zeros = re.search(r"(?<![2-9^])0", text)
    dots_are_zeros = "." in text or not writes_zeros

    def is_row_of_zeros(line: Line) -> bool:
        if len(line.tokens) != len(last_row):
            return False
        if "-" in line.tokens[0]:
            return lifted
        equally_wide = len(line.tokens) > 1 or len(line.tokens[0]) == len(last_row[0])
        return equally_wide and (lifted or dots_are_zeros)

    return [line for line in lines if not _is_dashes_or_dots(line) or is_row_of_zeros(line)]


def rows_of(lines: list[Line], lifted: bool) -> list[Line]:
    """The lines without labels and rules, and with the blocks of a wide matrix side by side."""
    return _without_rules(_joined(lines), lifted)


def ungrouped(lines: list[Line]) -> list[Line]:
    """Split bits in groups, as in ``1011 0110``. A leading 0 shows that they are no numbers."""
    first_row = lines[0].tokens
    if len(first_row) < 2 or len(first_row[0]) <= 2:
        return lines
    tokens = {token for line in lines for token in line.tokens}
    only_bits = not any(token.strip("01") for token in tokens)
    if only_bits and any(re.match(r"0+1.", token) for token in tokens):
        return [Line(line.number, list("".join(line.tokens))) for line in lines]
    return lines


def _separated(lines: list[Line], order: int) -> list[Line]:
    """Split digits without separators, where a dot may stand for 0."""
    if order > 10 or any(len(line.tokens) != 1 for line in lines):
        return lines
    words = _first_column(lines)
    if not all(re.fullmatch(r"[\d.]+", word) for word in words):
        return lines
    has_dots = not all(map(str.isdecimal, words))
    if has_dots and all(re.fullmatch(r"\d+(\.0*)?", word) for word in words):
        return lines  # this is one column of numbers such as 1.0
    return [Line(line.number, list(line.tokens[0])) for line in lines]


def _without_numbering(lines: list[Line], order: int, doubts: list[str]) -> list[Line]:
    """Leave out a first row or column that counts up past 1 in a binary matrix."""
    if order != 2 or len(lines) < 2 or any(set(line.tokens[1:]) - {"0", "1"} for line in lines[1:]):
        return lines
    if len(lines[0].tokens) > 3 and _count_up(lines[0].tokens):
        doubts.append(f"line {lines[0].number} is taken for the numbers of the columns")
        lines = lines[1:]
    if len(lines) > 2 and len(lines[0].tokens) > 3 and _count_up(_first_column(lines)):
        doubts.append("the first column is taken for the numbers of the rows")
        lines = _without_first_column(lines)
    return lines


def _value(token: str, line: int) -> int | str:
    """The number, or the text of an element such as ``a^2``."""
    if token.isdigit() or is_number(token):
        return whole_number(token, line)
    has_variable = re.search(r"[^\W\d]|\$", token)  # Magma may call it $.1
    if has_variable:
        return token
    return whole_number(token, line)


def read(lines: list[Line], order: int, zero: int) -> Parsed:
    """``order`` is that of the field, and ``zero`` the number that stands for its zero: 0, or else -1."""
    doubts: list[str] = []
    lines = _separated(lines, order)
    lines = _without_numbering(lines, order, doubts)
    check_cells(lines)
    doubt = doubt_about_gaps(lines)
    if doubt is not None:
        doubts.append(doubt)
    width = len(lines[0].tokens)
    parsed = Parsed(len(lines), width, lines[0].number, "dense", doubts=doubts)
    marks_of_zero = {".", "0"} if zero == 0 else {".", "-"}
    for i, line in enumerate(lines):
        for j, token in enumerate(line.tokens[:width]):
            if token in marks_of_zero:
                continue
            value = _value(token, line.number)
            if value != zero:
                parsed.add(i, j, value, line.number)
        if len(line.tokens) != width:
            raise Malformed(
                line.number,
                f"this row has {len(line.tokens)} entries, and line {lines[0].number} has {width}",
            )
    if zero != 0 and any(isinstance(entry.value, str) for entry in parsed.entries.values()):
        return read(lines, order, 0)  # beside a^2, a 0 is no exponent
    return parsed


def has_size_line(lines: list[Line], order: int) -> bool:
    """Whether the first line is two numbers, of which one is the width of all the rest."""
    if len(lines) < 2 or len(lines[0].tokens) != 2 or not all(map(is_number, lines[0].tokens)):
        return False
    widths = {len(line.tokens) for line in _separated(lines[1:], order)}
    sizes = {as_float(token) for token in lines[0].tokens}
    return len(widths) == 1 and widths <= sizes


def check_size_line(head: Line, parsed: Parsed, lifting: int = 1) -> None:
    """It gives the rows and the columns in either order, or else n and k."""
    first, second = integers(head)
    m = parsed.rows // lifting
    n = parsed.columns // lifting
    if (first, second) == (n, m) and m < n and lifting == 1:
        parsed.may_generate = f"its first line, {first} {second}, may give n and k"
    if (first, second) in ((m, n), (n, m)):
        return
    if (first, second) == (n, n - m):
        parsed.doubts.append(
            f"line {head.number} is taken for n and k, as {m} rows follow it and not {second}"
        )
        return
    promised = first if second == n else second
    fault = f"the file promises {promised} rows and has {m}"
    if m < promised:
        fault += ", so it is cut short"
    raise Malformed(head.number, fault)


def write(rows: list[list[tuple[int, int]]], columns: int, zero: int) -> str:
    if not rows:
        raise ValueError(
            "dense text cannot show the width of a matrix without rows; write MatrixMarket or alist"
        )
    lines = []
    for row in rows:
        values = dict(row)
        lines.append(" ".join(str(values.get(j, zero)) for j in range(columns)) + "\n")
    return "".join(lines)
