"""Telling what a text holds, and which format the lines of a matrix have."""

import re
from functools import partial

from sage_gaut.formats import remarks
from sage_gaut.formats.options import Options
from sage_gaut.formats.parsed import Line, Malformed, Parsed, Source, Table
from sage_gaut.formats.text import alist, dense, indices, latex, market, octave, quasi_cyclic, sections
from sage_gaut.formats.text.lines import integers, is_number, normalised, plain_lines

JSON_OBJECT = re.compile(r'\s*\{\s*("|\}|$)')
_NO_MATRICES = {
    r"(?i)\s*<(?:!doctype html|html)": "a web page; download the raw file that it shows",
    r"\s*<\?xml": "XML; save the matrix as CSV or .xlsx",
    r"version https://git-lfs": "a Git LFS pointer; fetch the file with git lfs pull",
    r"\{\\rtf": "rich text; save it as plain text",
    r'(?s).{0,190}"sage_gaut\.': "one of sage_gaut's JSON files, not a matrix; load_code reads a code",
}


def sources(text: str, options: Options) -> list[Source]:
    for pattern, what in _NO_MATRICES.items():
        if re.match(pattern, text):
            raise ValueError(f"this is {what}")
    text = normalised(text)
    if market.BANNER.search(text) or options.format == "mtx":
        notes = "\n".join(re.findall(r"%.{0,300}", text[:4000]))
        return [Source(None, partial(market.read, text, options.values, bool(options.lifting)), notes)]
    if octave.VARIABLE.search(text):
        return octave.sources(text, options.zero)
    if JSON_OBJECT.match(text) and re.search(r'"\s*:', text):
        return sections.json_sources(text)
    if latex.is_latex(text):
        return latex.sources(text)
    if (first := indices.PLACE.search(text)) and not re.search(r"(?m)^[ \t]*\d+ \d", text[: first.start()]):
        notes = text[: first.start()][-2000:]  # a sparse matrix as MATLAB, Octave and SciPy display it
        lines = plain_lines(text[first.start() :].replace("->", " "), text.count("\n", 0, first.start()) + 1)
        return [Source(None, partial(indices.read_coordinates, lines, remarks.shapes(notes)), notes)]
    return sections.sources(text, getattr(options.field, "variable_name", str)())


def _has_zero_blocks(lines: list[Line], signed: bool) -> bool:
    marks = {"-"} if signed else {"-", "-1", "-1.", "-1.0"}
    return any(not marks.isdisjoint(line.tokens) for line in lines)


def _by_header(lines: list[Line], order: int) -> str:
    """Tell the format from the first lines, so that a fault further down is reported as that format's."""
    width, rectangular = len(lines[0].tokens), len({len(line.tokens) for line in lines}) == 1
    if width not in (2, 3) or not all(map(is_number, lines[0].tokens)):
        return "dense"
    header = integers(lines[0])
    if (rectangular and max(header) < order) or (max(header) <= 1 and header != [1, 1]):
        return "dense"
    if width == 2:
        return "dense" if rectangular and len(lines) < header[0] + 2 <= 11 else "alist"
    # A non-binary alist has a header of three numbers too, but more lines, unless its matrix is zero.
    if header[2] > 1 and quasi_cyclic.has_header(lines) and len(lines) <= header[1] + 2:
        body = [line.tokens for line in lines[1:]]
        no_lists = len(body) == 3 and len(body[2]) == header[1] and {*body[0], *body[1], *body[2]} == {"0"}
        return "qc" if len({*map(len, body[:2])}) == 1 and not no_lists else "alist"
    return "dense" if rectangular and max(header) <= 9 else "alist"


def _candidates(table: Table, notes: str, options: Options, order: int) -> list[str]:
    """The formats to try. If none fits, the fault is that of the last."""
    lines = table.lines
    if options.format not in (None, "qc"):
        return [options.format]
    if quasi_cyclic.is_shift_table(lines, notes):
        return ["shifts"]
    ragged = not table.bare and len({len(line.tokens) for line in lines}) > 1
    by_header = "dense" if table.bare else _by_header(lines, order)
    if options.format or options.lifting or _has_zero_blocks(lines, order % 2 == 1 or options.zero == -1):
        if options.zero == -1 and not (options.format or options.lifting):
            return [by_header]
        return ["alist", "qc"] if ragged and by_header == "alist" and not options.format else ["qc"]
    if by_header == "dense" and order == 2 and options.zero == 0 and remarks.lifting(notes):
        return [
            "dense" if all(re.fullmatch(r"[01.]+(e.*)?", t) for line in lines for t in line.tokens) else "qc"
        ]
    if by_header == "alist" and dense.has_size_line(lines, order):
        return ["alist", "dense"] if ragged or len(lines) - 1 in integers(lines[0]) else ["alist"]
    return [by_header]


def _read_as(format: str, table: Table, notes: str, options: Options, order: int) -> Parsed:
    lines, lifting = table.lines, options.lifting or remarks.lifting(notes)
    if format == "alist":
        return alist.read(lines)
    if format == "shifts":
        return quasi_cyclic.read_shift_table(lines, lifting)
    if format in ("rows", "coordinates"):
        return (indices.read_rows if format == "rows" else indices.read_coordinates)(
            lines, remarks.shapes(notes)
        )
    sized = not table.bare and dense.has_size_line(lines, order if format == "dense" else 11)
    if sized and len(lines[1].tokens) == 2:  # then it is a row, if it can be one
        sized = (
            format == "dense" and max(integers(lines[0])) >= order and len(lines) - 1 in integers(lines[0])
        )
    if format == "dense":
        parsed = dense.read(lines[sized:], order, options.zero)
    else:
        lifting = options.lifting if quasi_cyclic.has_header(lines) and not table.bare else lifting
        parsed = quasi_cyclic.read(lines[sized:], lifting, table.bare or sized)
    if sized:
        dense.check_size_line(lines[0], parsed, parsed.rows // (len(lines) - 1))
    return parsed


def parse(table: Table, notes: str, options: Options) -> Parsed:
    stated = remarks.field(notes)
    order = options.order if options.field is not None else stated.order or (256 if options.modulus else 2)
    if stated.in_passing and options.field is None:  # prose must not change how a format is told
        binary = all(not token.strip("01.") for line in table.lines for token in line.tokens)
        order = 2 if binary or len({len(line.tokens) for line in table.lines}) > 1 else order
    table.lines = [line for line in table.lines if line.tokens or options.format == "rows"]
    if table.lines and options.format not in ("rows", "coordinates"):
        table.lines = dense.rows_of(table.lines, bool(options.lifting or remarks.lifting(notes)))
    if not table.lines:
        raise ValueError("the file holds no matrix")
    if order == 2 and not (options.lifting or options.format):
        table.lines = dense.ungrouped(table.lines)
    *others, last = _candidates(table, notes, options, order)
    for format in others:
        try:
            return _read_as(format, table, notes, options, order)
        except Malformed:
            continue
    return _read_as(last, table, notes, options, order)


def hint(table: Table, options: Options) -> str:
    """What else the lines might be, for a file that could not be read."""
    lines = table.lines
    if options.format or options.lifting or not lines:
        return ""
    hints = []
    if indices.look_like_rows(lines):
        hints.append('if each line lists the columns of a row\'s ones, pass format="rows"')
    widths = {len(line.tokens) for line in lines}
    if all(token.isdecimal() for line in lines for token in line.tokens) and len(widths) == 1:
        if len(lines) > 2 and (
            widths == {2} or (widths == {3} and {line.tokens[2] for line in lines} <= {*"01"})
        ):
            hints.append('if each line is the place of an entry, pass format="coordinates"')
        elif widths != {1} and len({token for line in lines for token in line.tokens}) > 3:
            hints.append("if the numbers are shifts, pass lifting=")
    return "".join(f"; {hint}" for hint in hints)
