"""Dense text: one row a line."""

from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import to_rows
from sage_gaut.formats.lines import Line, filled
from sage_gaut.formats.parsed import Malformed, Parsed


def _joined(lines: list[Line]) -> list[Line]:
    """MATLAB prints a wide matrix in blocks, each headed "Columns 1 through 13"."""
    blocks: list[list[Line]] = [[]]
    for line in lines:
        if line.tokens == ["Columns"]:
            blocks.append([])
        else:
            blocks[-1].append(line)
    first, *others = [block for block in blocks if block] or [[]]
    for block in others:
        if len(block) != len(first):
            raise Malformed(
                block[-1].number, f"this block has {len(block)} rows, and the first has {len(first)}"
            )
        first = [Line(a.number, a.tokens + b.tokens) for a, b in zip(first, block, strict=True)]
    return first


def read(lines: list[Line], order: int, zero: int) -> Parsed:
    """``order`` is that of the field, and ``zero`` the number that stands for its zero."""
    lines = _joined(filled(lines))
    if not lines:
        raise ValueError("the file holds no matrix")
    if order <= 10 and all(len(line.tokens) == 1 and line.tokens[0].isdecimal() for line in lines):
        lines = [Line(line.number, list(line.tokens[0])) for line in lines]  # digits without separators
    width = len(lines[0].tokens)
    parsed = Parsed(len(lines), width, lines[0].number)
    for i, line in enumerate(lines):
        row = line.integers()
        if len(row) != width:
            raise Malformed(
                line.number, f"this row has {len(row)} entries, and line {lines[0].number} has {width}"
            )
        for j, value in enumerate(row):
            if value != zero:
                parsed.add(i, j, value, line.number)
    return parsed


def write(M: Matrix) -> str:
    if M.nrows() == 0:
        raise ValueError(
            "dense text cannot show the width of a matrix without rows; write MatrixMarket or alist"
        )
    rows = (dict(row) for row in to_rows(M))
    return "".join(" ".join(str(row.get(j, 0)) for j in range(M.ncols())) + "\n" for row in rows)
