"""The text that Octave's ``save`` writes: each variable's name, type, shape and entries."""

import re
from functools import partial

from sage_gaut.formats.parsed import Line, Malformed, Parsed, Source, Table
from sage_gaut.formats.text.lines import integers, plain_lines, whole_number

VARIABLE = re.compile(
    r"^[#%][ \t]*name:[ \t]*(?P<name>\S+)\s*^[#%][ \t]*type:[ \t]*(?:global )?(?P<kind>.*)", re.MULTILINE
)


def _size_fault(line: int, message: str, cut_short: bool) -> Malformed:
    if cut_short:
        message += ", so it is cut short"
    return Malformed(line, message)


def _expect(lines: list[Line], count: int, what: str, line: int) -> None:
    if len(lines) != count:
        if lines:
            line = lines[-1].number
        message = f"the file has {len(lines)} {what} and promises {count}"
        raise _size_fault(line, message, cut_short=len(lines) < count)


def _size(key: str, body: str, line: int) -> int:
    found = re.search(rf"^[#%][ \t]*{key}:[ \t]*(?P<size>\S+)", body, re.MULTILINE)
    if found is None:
        raise Malformed(line, f"this Octave variable has no line '# {key}:'")
    return whole_number(found["size"], line)


def _read_by_columns(lines: list[Line], line: int) -> Table:
    """An array of integers or truth values has its shape, and then its entries column by column."""
    shape = integers(lines[0])
    if len(shape) < 2 or min(shape) < 1 or any(size != 1 for size in shape[2:]):
        raise Malformed(line, f"this is an array of shape {' x '.join(map(str, shape[:9]))}, not a matrix")
    m, n = shape[:2]
    entries = [Line(row.number, [token]) for row in lines[1:] for token in row.tokens]
    _expect(entries, m * n, "entries", line)
    rows = []
    for i in range(m):
        rows.append(Line(entries[i].number, [entry.tokens[0] for entry in entries[i::m]]))
    return Table(rows, only_rows=True)


def _read_by_rows(lines: list[Line], m: int, n: int, line: int) -> Table:
    _expect(lines, m, "rows", line)
    for row in lines:
        if len(row.tokens) != n:
            cut_short = row is lines[-1] and len(row.tokens) < n
            raise _size_fault(row.number, f"this row has {len(row.tokens)} of {n} entries", cut_short)
    return Table(lines, only_rows=True)


def _read(kind: str, body: str, line: int, zero: int) -> Table | Parsed:
    if not re.fullmatch(r"(sparse )?(bool |float |u?int\d+ )?matrix", kind):
        raise Malformed(line, f"this is an Octave {kind[:40]}; save full(real(H)) in its place")
    lines = plain_lines(body, line)
    if "ndims:" in body and lines:
        return _read_by_columns(lines, line)
    rows = _size("rows", body, line)
    columns = _size("columns", body, line)
    parsed = Parsed(rows, columns, line, "Octave's sparse matrix")
    if not kind.startswith("sparse"):
        return _read_by_rows(lines, parsed.rows, parsed.columns, line)
    _expect(lines, _size("nnz", body, line), "entries", line)
    for row in lines:
        if len(row.tokens) != 3:
            raise Malformed(row.number, "expected a row, a column and a value")
        i, j, value = integers(row)
        parsed.add(i - 1, j - 1, value, row.number)
    if zero != 0:
        parsed.doubts.append(
            "the entries that a sparse matrix leaves out are read as zero, not as the power 0"
        )
    return parsed


def sources(text: str, zero: int) -> list[Source]:
    """The matrices among the variables. The scalars become their notes, since one may be a lifting size."""
    heads = list(VARIABLE.finditer(text))
    ends = [head.start() for head in heads[1:]] + [len(text)]
    found = []
    scalars = []
    line = 1
    counted_to = 0
    for head, end in zip(heads, ends, strict=True):
        line += text.count("\n", counted_to, head.end())
        counted_to = head.end()
        name = head["name"]
        kind = head["kind"].strip()
        body = text[head.end() : end]
        is_empty = "null" in kind or re.search(r"(?:rows|columns): 0\b", body)
        if kind.endswith("scalar"):
            scalars.append(f"{name} = {body.strip()}"[:80])
        elif "matrix" in kind and not is_empty:
            found.append(Source(name, partial(_read, kind, body, line, zero)))
    preamble = text[: heads[0].start()][-2000:]
    for source in found:
        source.notes = "\n".join([preamble, *scalars[:40]])
    return found
