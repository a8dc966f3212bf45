"""
MatrixMarket files.

SciPy's reader is not used: it names no line for a fault, allocates whatever a header promises, and
adds up entries given twice.

GAP's QDistRnd package defines the comment "Field: GF(p^m) PrimitiveP(x): polynomial Format: format". In an
extension field the numbers are powers of a root of the polynomial, by default Conway's, unless the format
is VectorInt. A plain "Field: GF(q)" is left open, as sage_gaut has written integer representations under it.
"""

import re
from typing import NamedTuple

from sage_gaut._sage import ZZ
from sage_gaut.algebra.linear.fields import VALUES_HINT
from sage_gaut.formats.parsed import NO_MATRIX, Line, Malformed, Parsed, Stated, Table
from sage_gaut.formats.text.lines import integers, plain_lines

BANNER = re.compile(r"^[ \t]*%%?MatrixMarket\b(?P<kind>.*)", re.IGNORECASE | re.MULTILINE)
_FIELD = re.compile(r"(?im)^%+[ \t]*Field:\s*GF\((\d{1,400})(?:[\^,](\d{1,400}))?\)(.*)")
_FORMATS = {"powerint": "exponent", "vectorint": "integer", "additiveint": "integer"}
_KIND = re.compile(
    r"matrix (coordinate|array) (integer|unsigned-integer|real|double|pattern) (general|symmetric)"
)


class _Kind(NamedTuple):
    """What the banner says."""

    sparse: bool
    pattern: bool
    symmetric: bool


class _FieldComment(NamedTuple):
    stated: Stated
    format: str | None = None  # QDistRnd's name for what the numbers mean, in lower case


class _Value(NamedTuple):
    row: int
    column: int
    number: int
    line: int


def _kind(banner: str, line: int) -> _Kind:
    words = " ".join(banner.lower().split())
    found = _KIND.fullmatch(words)
    if found is None:
        fault = f"a MatrixMarket {words[:60]!r} cannot be read"
        if "complex" in words:
            fault += "; QDistRnd stores the two halves of a quantum code so"
        raise Malformed(line, fault)
    layout, numbers, symmetry = found.groups()
    sparse = layout == "coordinate"
    return _Kind(sparse, pattern=sparse and numbers == "pattern", symmetric=symmetry == "symmetric")


def _check_count(lines: list[Line], count: int, promised: int) -> None:
    if count != promised:
        raise Malformed(lines[-1].number, f"the file has {count} entries, and promises {promised}")


def _coordinates(lines: list[Line], pattern: bool) -> list[_Value]:
    header, *body = lines
    values = []
    for line in body:
        if pattern and len(line.tokens) != 2:
            raise Malformed(line.number, "expected a row and a column")
        if not pattern and len(line.tokens) != 3:
            raise Malformed(line.number, "expected a row and a column and a value")
        numbers = integers(line)
        if pattern:
            numbers.append(1)
        row, column, number = numbers
        values.append(_Value(row - 1, column - 1, number, line.number))
    _, _, promised = integers(header)
    _check_count(lines, len(values), promised)
    return values


def _array(lines: list[Line], symmetric: bool, zero: int) -> list[_Value]:
    """The entries stand column by column. Of a symmetric matrix, only the lower triangle does."""
    header, *body = lines
    m, n = integers(header)
    numbers = [(number, line.number) for line in body for number in integers(line)]
    if symmetric:
        _check_count(lines, len(numbers), n * (n + 1) // 2)
        places = ((i, j) for j in range(n) for i in range(j, m))
    else:
        _check_count(lines, len(numbers), m * n)
        places = ((i, j) for j in range(n) for i in range(m))
    values = []
    for (i, j), (number, line) in zip(places, numbers, strict=True):
        if number != zero:
            values.append(_Value(i, j, number, line))
    return values


def _field_comment(text: str, values: str | None, line: int) -> _FieldComment:
    found = _FIELD.search(text)
    if found is None:
        return _FieldComment(Stated())
    base, exponent, rest = found.groups()
    order = int(base) ** min(int(exponent or 1), 1025)
    if order < 2:
        raise Malformed(line, f"no field has {order} elements")
    if order.bit_length() > 1024:
        raise Malformed(line, "the field is too large")
    stated = Stated(order)

    format = None
    named = re.search(r"(?i)Format:\s*(?P<name>\S+)", rest)
    if named:
        format = named["name"].lower()
        if format not in _FORMATS:
            raise Malformed(
                line, f"the format {named['name'][:30]!r} is none of PowerInt, VectorInt and AdditiveInt"
            )
        stated.values = _FORMATS[format]

    modulus = re.search(r"(?i)PrimitiveP\(x\):\s*(?P<polynomial>\S+(?: [-+] \S+)*)", rest)
    follows_qdistrnd = modulus or format or (exponent and values != "integer")
    if follows_qdistrnd and not ZZ(order).is_pseudoprime():
        stated.modulus = modulus["polynomial"] if modulus else "conway"
        stated.values = stated.values or "exponent"
    return _FieldComment(stated, format)


def _reduced(value: int, format: str | None, order: int) -> int:
    """What QDistRnd's formats define for a number outside the usual range."""
    if format == "additiveint" or (format == "vectorint" and value < 0):
        characteristic, _ = ZZ(order).perfect_power()
        return value % int(characteristic)
    if format == "powerint" and value >= order:
        return value % (order - 1)
    return value


def _doubt_the_values(parsed: Parsed) -> None:
    """Under a plain "Field: GF(q)" even 0 and 1 have two meanings."""
    order = parsed.stated.order
    numbers = {entry.value for entry in parsed.entries.values()}
    if numbers & {0, -1}:
        raise Malformed(parsed.line, f"the values are ambiguous in GF({order}): {VALUES_HINT}")
    if numbers:
        parsed.doubts.append(
            f"the numbers are taken for themselves in GF({order}), where QDistRnd would take them for "
            "exponents; pass values= to settle it"
        )


def _as_table(parsed: Parsed) -> Table:
    rows = [["0"] * parsed.columns for _ in range(parsed.rows)]
    for (i, j), entry in parsed.entries.items():
        rows[i][j] = str(entry.value)
    return Table([Line(parsed.line, row) for row in rows], only_rows=True)


def read(text: str, values: str | None, lifted: bool) -> Parsed | Table:
    """If ``lifted``, an array is a base matrix. Coordinates cannot be one, as they leave out the shift 0."""
    banner = BANNER.search(text)
    if banner is None:
        raise Malformed(1, "a MatrixMarket file starts with %%MatrixMarket")
    first_line = text.count("\n", 0, banner.start()) + 1
    kind = _kind(banner["kind"], first_line)
    lines = plain_lines(text[banner.start() :], first_line)
    if not lines:
        raise ValueError(NO_MATRIX)
    header = lines[0]
    if kind.sparse and len(header.tokens) != 3:
        raise Malformed(header.number, "expected the numbers of rows and columns and entries")
    if not kind.sparse and len(header.tokens) != 2:
        raise Malformed(header.number, "expected the numbers of rows and columns")
    m, n, *_ = integers(header)
    stated, format = _field_comment(text, values, header.number)
    parsed = Parsed(m, n, header.number, "mtx", stated, only_places=kind.pattern)
    if kind.symmetric and m != n:
        raise Malformed(header.number, "a symmetric matrix must be square")

    if kind.sparse:
        found = _coordinates(lines, kind.pattern)
    elif (stated.values or values) == "exponent" and not lifted:
        found = _array(lines, kind.symmetric, zero=-1)
    else:
        found = _array(lines, kind.symmetric, zero=0)
    for i, j, number, line in found:
        if not kind.pattern:
            number = _reduced(number, format, stated.order or 2)
        if kind.symmetric and i != j:
            parsed.add(max(i, j), min(i, j), number, line)
            parsed.add(min(i, j), max(i, j), number, line)
        else:
            parsed.add(i, j, number, line)

    if lifted and not kind.sparse and m > 0:
        return _as_table(parsed)
    meaning_is_known = stated.values or values or kind.pattern
    if stated.order and not meaning_is_known and not ZZ(stated.order).is_pseudoprime():
        _doubt_the_values(parsed)
    return parsed


def write(rows: list[list[tuple[int, int]]], columns: int, field: str) -> str:
    """``field`` is the text of the comment."""
    count = sum(map(len, rows))
    lines = ["%%MatrixMarket matrix coordinate integer general", f"% Field: {field}"]
    lines.append(f"{len(rows)} {columns} {count}")
    for i, row in enumerate(rows):
        lines += [f"{i + 1} {j + 1} {value}" for j, value in row]
    return "\n".join(lines) + "\n"
