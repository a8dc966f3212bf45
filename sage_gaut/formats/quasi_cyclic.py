"""
Base matrices of quasi-cyclic codes.

The header has the columns and the rows of the base matrix and the lifting size Z. An entry -1 is a zero
block, and s is the identity shifted right by s modulo Z. A last line of 0 and 1, one for each column
of blocks, says which are sent.
"""

from sage_gaut.formats.lines import Line, filled
from sage_gaut.formats.parsed import MAX_ENTRIES, Malformed, Parsed


def read(lines: list[Line], lifting: int | None) -> Parsed:
    """With ``lifting`` the header may be missing."""
    lines = filled(lines)
    first = lines[0]
    if lifting is not None and not has_header(lines):
        columns, rows, size, body = len(first.tokens), len(lines), lifting, lines
    elif len(first.tokens) == 3:
        (columns, rows, size), body = first.integers(), lines[1:]
        size = lifting or size
    else:
        raise Malformed(
            first.number, "this base matrix has no header with the lifting size, so pass lifting="
        )
    if min(columns, rows, size) < 1:
        raise Malformed(first.number, "the columns, the rows and the lifting size must be positive")
    parsed = Parsed(rows * size, columns * size, first.number)
    if len(body) < rows:
        raise Malformed(
            lines[-1].number, f"the file ends after {len(body)} of {rows} rows, so it is cut short"
        )
    if len(body) > rows + 1:
        raise Malformed(
            body[rows + 1].number, "there is more after the base matrix and its puncturing pattern"
        )
    base = [line.integers() for line in body]
    if sum(shift >= 0 for row in base[:rows] for shift in row) * size > MAX_ENTRIES:
        raise Malformed(first.number, f"the matrix would have more than {MAX_ENTRIES} ones")
    for i, (line, row) in enumerate(zip(body, base, strict=True)):
        if len(row) != columns:
            raise Malformed(line.number, f"this row has {len(row)} entries, not {columns}")
        if i == rows:
            if not set(row) <= {0, 1}:
                raise Malformed(
                    line.number, f"after {rows} rows only a puncturing pattern of 0 and 1 may follow"
                )
            parsed.punctured = [j for j in range(parsed.columns) if not row[j // size]]
        elif min(row) < -1:
            raise Malformed(line.number, f"{min(row)} is no shift; a zero block is -1")
        else:
            for j, shift in enumerate(row):
                for r in range(size if shift >= 0 else 0):
                    parsed.add(i * size + r, j * size + (r + shift) % size, 1, line.number)
    return parsed


def has_header(lines: list[Line]) -> bool:
    """Whether the first line gives the width of the second and, but for a pattern, the number of the rest."""
    if len(lines) < 2 or len(lines[0].tokens) != 3:
        return False
    columns, rows, _ = lines[0].integers()
    return len(lines[1].tokens) == columns and (columns != 3 or len(lines) - rows in (1, 2))
