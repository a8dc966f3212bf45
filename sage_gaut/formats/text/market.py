"""
MatrixMarket files.

SciPy's reader is not used: it names no line for a fault, allocates whatever a header promises, and
adds up entries given twice.

GAP's QDistRnd package defines the comment "Field: GF(p^m) PrimitiveP(x): polynomial Format: format". In an
extension field the numbers are powers of a root of the polynomial, by default Conway's, unless the format
is VectorInt. A plain "Field: GF(q)" is left open, as sage_gaut has written integer representations under it.
"""

import re

from sage_gaut._sage import ZZ
from sage_gaut.algebra.fields import VALUES_HINT
from sage_gaut.formats.parsed import Line, Malformed, Parsed, Stated, Table
from sage_gaut.formats.text.lines import integers, plain_lines

BANNER = re.compile(r"^[ \t]*%%?MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_FIELD = re.compile(r"(?im)^%+[ \t]*Field:\s*GF\((\d{1,400})(?:[\^,](\d{1,3}))?\)(.*)")
_FORMATS = {"powerint": "exponent", "vectorint": "integer", "additiveint": "integer"}


def _coordinates(header: Line, body: list[Line], count: int, pattern: bool) -> list[tuple[int, ...]]:
    entries = []
    for line in body:
        if len(line.tokens) != (2 if pattern else 3):
            raise Malformed(line.number, f"expected a row and a column{'' if pattern else ' and a value'}")
        i, j, *value = integers(line)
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
    values = [(value, line.number) for line in body for value in integers(line)]
    if len(values) != (count := n * (n + 1) // 2 if symmetric else m * n):
        raise Malformed(
            (body or [header])[-1].number, f"the file has {len(values)} entries, and promises {count}"
        )
    places = ((i, j) for j in range(n) for i in range(j if symmetric else 0, m))
    return [(*place, *entry) for place, entry in zip(places, values, strict=True) if entry[0] != zero]


def _stated(text: str, values: str | None, line: int) -> tuple[Stated, str | None]:
    """What the field's comment says, and the format that it names."""
    found = _FIELD.search(text)
    if found is None:
        return Stated(), None
    stated = Stated(int(found[1]) ** int(found[2] or 1))
    if not stated.order or stated.order < 2 or stated.order >> 1024:
        raise Malformed(line, "the field is too large" if stated.order else "no field has 0 elements")
    modulus = re.search(r"(?i)PrimitiveP\(x\):\s*(\S+(?: [-+] \S+)*)", found[3])
    named = re.search(r"(?i)Format:\s*(\S+)", found[3])
    format = named[1].lower() if named else None
    if named and format not in _FORMATS:
        raise Malformed(line, f"the format {named[1][:30]!r} is none of PowerInt, VectorInt and AdditiveInt")
    if format:
        stated.values = _FORMATS[format]
    if not ZZ(stated.order).is_pseudoprime() and (modulus or format or (found[2] and values != "integer")):
        stated.modulus, stated.values = modulus[1] if modulus else "conway", stated.values or "exponent"
    return stated, format


def _reduced(value: int, format: str | None, order: int) -> int:
    """What QDistRnd's formats define for a number outside the usual range."""
    if format == "additiveint" or (format == "vectorint" and value < 0):
        return value % int(ZZ(order).perfect_power()[0])
    return value % (order - 1) if format == "powerint" and value >= order else value


def _question(parsed: Parsed) -> None:
    """Under a plain "Field: GF(q)" even 0 and 1 have two meanings."""
    order, numbers = parsed.stated.order, {entry.value for entry in parsed.entries.values()}
    if numbers & {0, -1}:
        raise Malformed(parsed.line, f"the values are ambiguous in GF({order}): {VALUES_HINT}")
    if numbers:
        parsed.doubts.append(
            f"the numbers are taken for themselves in GF({order}), where QDistRnd would take them for "
            "exponents; pass values= to settle it"
        )


def read(text: str, values: str | None, lifted: bool) -> Parsed | Table:
    """If ``lifted``, an array is a base matrix. Coordinates cannot be one, as they leave out the shift 0."""
    banner = BANNER.search(text)
    if banner is None:
        raise Malformed(1, "a MatrixMarket file starts with %%MatrixMarket")
    kind, first = " ".join(banner[1].lower().split()), text.count("\n", 0, banner.start()) + 1
    known = re.fullmatch(
        r"matrix (coordinate|array) (integer|unsigned-integer|real|double|pattern) (general|symmetric)", kind
    )
    if known is None:
        hint = "; QDistRnd stores the two halves of a quantum code so" if "complex" in kind else ""
        raise Malformed(first, f"a MatrixMarket {kind[:60]!r} cannot be read{hint}")
    lines = plain_lines(text[banner.start() :], first)
    if not lines:
        raise ValueError("the file holds no matrix")
    header, *body = lines
    sparse, symmetric = known[1] == "coordinate", known[3] == "symmetric"
    if len(header.tokens) != (3 if sparse else 2):
        raise Malformed(
            header.number, f"expected the numbers of rows and columns{' and entries' if sparse else ''}"
        )
    m, n, *count = integers(header)
    stated, format = _stated(text, values, header.number)
    parsed = Parsed(m, n, header.number, "mtx", stated, pattern=sparse and known[2] == "pattern")
    if symmetric and m != n:
        raise Malformed(header.number, "a symmetric matrix must be square")
    if sparse:
        entries = _coordinates(header, body, count[0], parsed.pattern)
    else:
        entries = _array(
            header,
            body,
            parsed,
            symmetric,
            -1 if (stated.values or values) == "exponent" and not lifted else 0,
        )
    for i, j, value, line in entries:
        value = value if parsed.pattern else _reduced(value, format, stated.order or 2)
        for place in sorted({(i, j), (j, i)}, reverse=True) if symmetric else [(i, j)]:
            parsed.add(*place, value, line)
    if lifted and not sparse and m:
        rows = ([str(parsed.entries.get((i, j), [0])[0]) for j in range(n)] for i in range(m))
        return Table([Line(header.number, row) for row in rows], bare=True)
    if stated.order and not (stated.values or values or parsed.pattern or ZZ(stated.order).is_pseudoprime()):
        _question(parsed)
    return parsed


def write(rows: list[list[tuple[int, int]]], columns: int, field: str) -> str:
    """``field`` is the text of the comment."""
    entries = [f"{i + 1} {j + 1} {value}" for i, row in enumerate(rows) for j, value in row]
    head = ["%%MatrixMarket matrix coordinate integer general", f"% Field: {field}"]
    return "\n".join([*head, f"{len(rows)} {columns} {len(entries)}", *entries, ""])
