"""The text that Octave's ``save`` writes: each variable's name, type, shape and entries."""

import re
from functools import partial

from sage_gaut.formats.parsed import Line, Malformed, Parsed, Source, Table
from sage_gaut.formats.text.lines import integers, plain_lines, whole_number

VARIABLE = re.compile(r"^[#%][ \t]*name:[ \t]*(\S+)\s*^[#%][ \t]*type:[ \t]*(?:global )?(.*)", re.MULTILINE)


def _expect(lines: list[Line], count: int, what: str, line: int) -> None:
    if len(lines) != count:
        cause = ", so it is cut short" if len(lines) < count else ""
        raise Malformed(
            lines[-1].number if lines else line,
            f"the file has {len(lines)} {what} and promises {count}{cause}",
        )


def _read(kind: str, body: str, line: int, zero: int) -> Table | Parsed:
    def size(key: str) -> int:
        found = re.search(rf"^[#%][ \t]*{key}:[ \t]*(\S+)", body, re.MULTILINE)
        if found is None:
            raise Malformed(line, f"this Octave variable has no line '# {key}:'")
        return whole_number(found[1], line)

    if not re.fullmatch(r"(sparse )?(bool |float |u?int\d+ )?matrix", kind):
        raise Malformed(line, f"this is an Octave {kind[:40]}; save full(real(H)) in its place")
    lines = plain_lines(body, line)
    if "ndims:" in body and lines:
        shape = integers(lines[0])
        if len(shape) < 2 or {*shape[2:]} - {1} or min(shape) < 1:
            raise Malformed(
                line, f"this is an array of shape {' x '.join(map(str, shape[:9]))}, not a matrix"
            )
        entries = [Line(row.number, [token]) for row in lines[1:] for token in row.tokens]
        _expect(entries, shape[0] * shape[1], "entries", line)
        rows = (entries[i :: shape[0]] for i in range(shape[0]))
        return Table([Line(row[0].number, [entry.tokens[0] for entry in row]) for row in rows], bare=True)
    parsed = Parsed(size("rows"), size("columns"), line, "Octave's sparse matrix")
    if not kind.startswith("sparse"):
        _expect(lines, parsed.rows, "rows", line)
        for row in lines:
            if len(row.tokens) != parsed.columns:
                cause = (
                    ", so it is cut short" if row is lines[-1] and len(row.tokens) < parsed.columns else ""
                )
                raise Malformed(
                    row.number, f"this row has {len(row.tokens)} of {parsed.columns} entries{cause}"
                )
        return Table(lines, bare=True)
    _expect(lines, size("nnz"), "entries", line)
    for row in lines:
        if len(row.tokens) != 3:
            raise Malformed(row.number, "expected a row, a column and a value")
        i, j, value = integers(row)
        parsed.add(i - 1, j - 1, value, row.number)
    if zero:
        parsed.doubts.append(
            "the entries that a sparse matrix leaves out are read as zero, not as the power 0"
        )
    return parsed


def sources(text: str, zero: int) -> list[Source]:
    heads, found, scalars, line, at = list(VARIABLE.finditer(text)), [], [], 1, 0
    for head, end in zip(heads, [*(head.start() for head in heads[1:]), len(text)], strict=True):
        line, at = line + text.count("\n", at, head.end()), head.end()
        name, kind, body = head[1], head[2].strip(), text[at:end]
        if kind.endswith("scalar"):
            scalars.append(f"{name} = {body.strip()}"[:80])
        elif "matrix" in kind and "null" not in kind and not re.search(r"(?:rows|columns): 0\b", body):
            found.append(Source(name, partial(_read, kind, body, line, zero)))
    for source in found:
        source.notes = "\n".join([text[: heads[0].start()][-2000:], *scalars[:40]])
    return found
