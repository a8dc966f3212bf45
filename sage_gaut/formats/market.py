"""
MatrixMarket files.

SciPy's reader is not used: it names no line for a fault, allocates whatever a header promises, and
adds up entries given twice.
"""

import re

from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import to_rows
from sage_gaut.formats.lines import Line, filled
from sage_gaut.formats.parsed import Malformed, Parsed

BANNER = re.compile(r"^[ \t]*%%?MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_FIELD = re.compile(r"^%+\s*Field:\s*GF\((\d{1,400})(?:\^(\d{1,3}))?\)", re.IGNORECASE | re.MULTILINE)


def _coordinates(header: Line, body: list[Line], count: int, pattern: bool) -> list[tuple[int, ...]]:
    entries = []
    for line in body:
        if len(line.tokens) != (2 if pattern else 3):
            raise Malformed(line.number, f"expected a row and a column{'' if pattern else ' and a value'}")
        i, j, *value = line.integers()
        entries.append((i - 1, j - 1, *(value or [1]), line.number))
    if len(entries) != count:
        raise Malformed(
            (body or [header])[-1].number, f"the file has {len(entries)} entries, and promises {count}"
        )
    return entries


def _array(
    header: Line, body: list[Line], parsed: Parsed, symmetric: bool, zero: int
) -> list[tuple[int, ...]]:
    m, n = parsed.rows, parsed.columns
    values = [(value, line.number) for line in body for value in line.integers()]
    if len(values) != (count := n * (n + 1) // 2 if symmetric else m * n):
        raise Malformed(
            (body or [header])[-1].number, f"the file has {len(values)} entries, and promises {count}"
        )
    places = ((i, j) for j in range(n) for i in range(j if symmetric else 0, m))
    return [(*place, *entry) for place, entry in zip(places, values, strict=True) if entry[0] != zero]


def read(text: str, lines: list[Line], zero: int) -> Parsed:
    banner = BANNER.search(text)
    if banner is None:
        raise Malformed(1, "a MatrixMarket file starts with %%MatrixMarket")
    kind = " ".join(banner[1].lower().split())
    known = re.fullmatch(
        r"matrix (coordinate|array) (integer|unsigned-integer|real|double|pattern) (general|symmetric)", kind
    )
    if known is None:
        raise Malformed(
            text.count("\n", 0, banner.start()) + 1, f"a MatrixMarket {kind[:60]!r} cannot be read"
        )
    header, *body = filled(lines)
    sparse, symmetric = known[1] == "coordinate", known[3] == "symmetric"
    if len(header.tokens) != (3 if sparse else 2):
        raise Malformed(
            header.number, f"expected the numbers of rows and columns{' and entries' if sparse else ''}"
        )
    m, n, *count = header.integers()
    parsed = Parsed(m, n, header.number)
    if symmetric and m != n:
        raise Malformed(header.number, "a symmetric matrix must be square")
    if field := _FIELD.search(text):  # the comment that GAP's QDistRnd writes too
        parsed.order = int(field[1]) ** int(field[2] or 1)
        if parsed.order >> 1024:
            raise Malformed(header.number, "the field is too large")
    if sparse:
        entries = _coordinates(header, body, count[0], known[2] == "pattern")
    else:
        entries = _array(header, body, parsed, symmetric, zero)
    for i, j, value, line in entries:
        if not (0 <= i < m and 0 <= j < n):
            raise Malformed(line, f"row {i + 1}, column {j + 1} is outside the {m} x {n} matrix")
        for place in {(i, j), (j, i)} if symmetric else [(i, j)]:
            parsed.add(*place, value, line)
    return parsed


def write(M: Matrix) -> str:
    entries = [f"{i + 1} {j + 1} {value}" for i, row in enumerate(to_rows(M)) for j, value in row]
    head = ["%%MatrixMarket matrix coordinate integer general", f"% Field: GF({M.base_ring().order()})"]
    return "\n".join([*head, f"{M.nrows()} {M.ncols()} {len(entries)}", *entries, ""])
