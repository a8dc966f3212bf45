"""Dense text: one row a line."""

import re

from sage_gaut.formats.parsed import Line, Malformed, Parsed
from sage_gaut.formats.text.cells import check_cells, doubt_about_gaps
from sage_gaut.formats.text.lines import as_float, is_number, whole_number


def _joined(lines: list[Line]) -> list[Line]:
    """MATLAB, Octave and R print a wide matrix in blocks of columns, each under a heading."""
    blocks: list[list[Line]] = [[]]
    for line in lines:
        if line.tokens == ["Columns"]:
            blocks.append([])
        else:
            blocks[-1].append(line)
    first, *others = [_unlabelled(block) for block in blocks if block] or [[]]
    for block in others:
        if len(block) != len(first):
            raise Malformed(
                block[-1].number, f"this block has {len(block)} rows, and the first has {len(first)}"
            )
        first = [Line(a.number, a.tokens + b.tokens) for a, b in zip(first, block, strict=True)]
    return first


def _counts(tokens: list[str]) -> bool:
    """Whether they count up from 0 or 1, perhaps each after the same word."""
    found = re.fullmatch(r"([A-Za-z_]*)([01])(:?)", tokens[0]) if tokens else None
    return bool(found and tokens == [f"{found[1]}{i + int(found[2])}{found[3]}" for i in range(len(tokens))])


def _unlabelled(lines: list[Line]) -> list[Line]:
    """Leave out the numbers or names that a spreadsheet, pandas or R puts above and beside the entries."""
    head, body = lines[0], lines[1:]
    if body and _counts(head.tokens) and len(head.tokens) > 1:
        cornered = re.match(r'(?:"")?[,;\t]| {2}', head.text)  # so it is no header of another format
        if cornered and all(len(line.tokens) == len(head.tokens) + 1 for line in body):
            labels = [line.tokens[0] for line in body]
            if _counts(labels) or not any(map(is_number, labels)):
                return [Line(line.number, line.tokens[1:], line.text) for line in body]
    labels = [line.tokens[0] for line in lines]
    named = _counts(labels) and not is_number(labels[0]) and (len(labels) > 1 or labels[0].endswith(":"))
    if (named or {*labels} == {":"}) and all(len(line.tokens) > 1 for line in lines):
        return [Line(line.number, line.tokens[1:], line.text) for line in lines]
    return lines


def _without_rules(lines: list[Line], lifted: bool) -> list[Line]:
    """A line of dashes or dots is a rule, unless it fits as a row of zeros."""
    rows = [line for line in lines if "".join(line.tokens).strip("-.")]
    if not rows or len(rows) == len(lines):
        return lines

    text = " ".join(token for line in rows for token in line.tokens)
    dotted = "." in text or not re.search(r"(?<![2-9^])0", text)

    def fits(line: Line) -> bool:
        if len(line.tokens) != len(rows[-1].tokens):
            return False
        if "-" in line.tokens[0]:
            return lifted
        return (lifted or dotted) and (len(line.tokens) > 1 or len(line.tokens[0]) == len(rows[-1].tokens[0]))

    return [line for line in lines if "".join(line.tokens).strip("-.") or fits(line)]


def rows_of(lines: list[Line], lifted: bool) -> list[Line]:
    """The lines without what only adorns a table."""
    return _without_rules(_joined(lines), lifted)


def ungrouped(lines: list[Line]) -> list[Line]:
    """Bits in groups, as in ``1011 0110``. A leading 0 shows that they are no numbers."""
    if len(lines[0].tokens) > 1 and len(lines[0].tokens[0]) > 2:
        tokens = {token for line in lines for token in line.tokens}
        if all(not token.strip("01") for token in tokens) and any(
            re.match(r"0+1.", token) for token in tokens
        ):
            return [Line(line.number, list("".join(line.tokens))) for line in lines]
    return lines


def _separated(lines: list[Line], order: int) -> list[Line]:
    """Digits without separators, where a dot may stand for 0."""
    if order > 10 or any(len(line.tokens) != 1 for line in lines):
        return lines
    words = [line.tokens[0] for line in lines]
    if all(re.fullmatch(r"[\d.]+", word) for word in words) and (
        all(map(str.isdecimal, words)) or not all(re.fullmatch(r"\d+(\.0*)?", word) for word in words)
    ):
        return [Line(line.number, list(line.tokens[0])) for line in lines]
    return lines


def _uncounted(lines: list[Line], order: int, doubts: list[str]) -> list[Line]:
    """Leave out a first row or column that counts past the end of a binary matrix's field."""
    if order == 2 and len(lines) > 1 and all({*line.tokens[1:]} <= {"0", "1"} for line in lines[1:]):
        if len(lines[0].tokens) > 3 and _counts(lines[0].tokens):
            doubts.append(f"line {lines[0].number} is taken for the numbers of the columns")
            lines = lines[1:]
        if len(lines) > 2 and len(lines[0].tokens) > 3 and _counts([line.tokens[0] for line in lines]):
            doubts.append("the first column is taken for the numbers of the rows")
            lines = [Line(line.number, line.tokens[1:], line.text) for line in lines]
    return lines


def read(lines: list[Line], order: int, zero: int) -> Parsed:
    """``order`` is that of the field, and ``zero`` the number that stands for its zero."""
    doubts: list[str] = []
    lines = _uncounted(_separated(lines, order), order, doubts)
    check_cells(lines)
    if doubt := doubt_about_gaps(lines):
        doubts.append(doubt)
    width = len(lines[0].tokens)
    parsed = Parsed(len(lines), width, lines[0].number, "dense", doubts=doubts)
    marks = {".", "-"} if zero else {".", "0"}
    for i, line in enumerate(lines):
        for j, token in enumerate(line.tokens[:width]):
            if token not in marks:
                printed = not token.isdigit() and not is_number(token) and re.search(r"[^\W\d]|\$", token)
                value = token if printed else whole_number(token, line.number)
                if value != zero:
                    parsed.add(i, j, value, line.number)
        if len(line.tokens) != width:
            raise Malformed(
                line.number,
                f"this row has {len(line.tokens)} entries, and line {lines[0].number} has {width}",
            )
    if zero and any(isinstance(value, str) for value, _ in parsed.entries.values()):
        return read(lines, order, 0)  # beside a^2, a 0 is no exponent
    return parsed


def has_size_line(lines: list[Line], order: int) -> bool:
    """Whether the first line is two numbers, of which one is the width of all the rest."""
    if len(lines) < 2 or len(lines[0].tokens) != 2 or not all(map(is_number, lines[0].tokens)):
        return False
    widths = {len(line.tokens) for line in _separated(lines[1:], order)}
    return len(widths) == 1 and widths <= {as_float(token) for token in lines[0].tokens}


def check_size_line(head: Line, parsed: Parsed, lifting: int = 1) -> None:
    """It gives the rows and the columns in either order, or else n and k."""
    a, b = (whole_number(token, head.number) for token in head.tokens)
    m, n = parsed.rows // lifting, parsed.columns // lifting
    if (a, b) == (n, m) and m < n and lifting == 1:
        parsed.may_generate = f"its first line, {a} {b}, may give n and k"
    elif (a, b) == (n, n - m) and (a, b) not in ((m, n), (n, m)):
        parsed.doubts.append(f"line {head.number} is taken for n and k, as {m} rows follow it and not {b}")
    elif (a, b) not in ((m, n), (n, m)):
        promised = a if b == n else b
        cause = ", so it is cut short" if m < promised else ""
        raise Malformed(head.number, f"the file promises {promised} rows and has {m}{cause}")


def write(rows: list[list[tuple[int, int]]], columns: int, zero: int) -> str:
    if not rows:
        raise ValueError(
            "dense text cannot show the width of a matrix without rows; write MatrixMarket or alist"
        )
    return "".join(" ".join(str(row.get(j, zero)) for j in range(columns)) + "\n" for row in map(dict, rows))
