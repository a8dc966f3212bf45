"""
Matrices in LaTeX, as papers and Sage's ``latex(H)`` set them.

Each environment for a matrix, an array or a table is one source. Its body is cut into rows and cells, and the
commands for rules, colours, fonts and spaces are removed. The text before it may give its name.
"""

import re
from functools import partial

from sage_gaut.formats.parsed import Line, Malformed, Source, Table
from sage_gaut.formats.text.lines import ABBREVIATED, EMPTY_CELL, tidy

_ENVIRONMENT = r"\{(?:[pbBvV]?(?:small|Nice)?[mM]atrix\*?|array|tabular)\}"
# With its options and the layout of its columns.
_BEGIN = re.compile(rf"\\begin{_ENVIRONMENT}(?:\[\w*\])?(?:\s?\{{(?:[^{{}}\d]|\{{[^{{}}]*\}})*+\}})?")
_END = re.compile(rf"\\end{_ENVIRONMENT}")
_BARE_ROW = re.compile(r"^[-\d \t]+&[-\d \t&]+\\\\", re.MULTILINE)
_ROW_END = re.compile(r"\\\\(?:\[[^\[\]]*\])?|\\cr\b")
# Such as "H =" or "H^T = (", with the name and the exponent as groups.
_LEFT_SIDE = re.compile(r"([^\W\d]\w*)(\^(?:T|top|intercal))?\s*&?=[\s(\[]*$")
_TRANSPOSITION = re.compile(r"[\s)\]]*\^ ?(?:T|t|top|intercal)")
_DECORATION = re.compile(
    r"\\(?:c(?:mid)?(?:line|rule)|color|cellcolor|[hv]?phantom)\{[^{}]*\}"
    r"|\\(?:h(?:dash)?line|(?:top|mid|bottom)rule|left|right|[bB]igg?[lr]?|math[a-z]{2,4}|text[a-z]{0,2}"
    r"|bm|boldsymbol|bf|rm|q?quad)(?![a-zA-Z])|\\[,;:! \[\]]|[$~]"
)


def is_latex(text: str) -> bool:
    return "\\" in text and bool(_BEGIN.search(_uncommented(text)) or _BARE_ROW.search(text))


def _uncommented(text: str) -> str:
    return re.sub(r"(?<!\\)%.*", "", text)


def _plain(text: str) -> str:
    text = _DECORATION.sub("", text)
    text = re.sub(r"\\cdot\b", ".", text)
    return re.sub(r"[{}\\]", "", text)


def _entry(cell: str) -> str:
    """The entry in a cell, with no blank left but between two digits."""
    text = " ".join(_plain(cell).replace("_", "").split())
    text = re.sub(r"(?<!\d) | (?!\d)", "", text)
    return tidy(text).replace("--", "-")


def _table(body: str, line: int, transposed: bool) -> Table:
    rows = []
    for row in _ROW_END.split(body):
        leading_space = len(row) - len(row.lstrip())
        first_line = line + row.count("\n", 0, leading_space)
        line += row.count("\n")
        if re.search(r"\\[lcvd]?dots", row):
            raise Malformed(first_line, ABBREVIATED)
        if "\\begin" in row or "\\multi" in row:
            raise Malformed(first_line, "this LaTeX matrix is made of blocks; write out its entries")
        entries = [_entry(cell) for cell in row.split("&")]
        if all(entries):
            rows.append(Line(first_line, entries))
        elif any(entries):
            raise Malformed(first_line, EMPTY_CELL)
    return Table(rows, only_rows=True, transposed=transposed)


def _source(before: str, body: str, after: str, line: int) -> Source:
    """The text around an environment may name its matrix, and may transpose it on either side of the =."""
    name = None
    transposed = _TRANSPOSITION.match(after) is not None
    equation = _LEFT_SIDE.search(before)
    if equation:
        name, exponent = equation.groups()
        if exponent:
            transposed = not transposed
    return Source(name, partial(_table, body, line, transposed), before)


def sources(text: str) -> list[Source]:
    code = _uncommented(text)
    found = []
    position = 0
    line = 1
    while True:
        begin = _BEGIN.search(code, position)
        if begin is None:
            break
        line += code.count("\n", position, begin.end())
        end = _END.search(code, begin.end())
        if end is None:
            raise Malformed(line, "this LaTeX environment has no \\end, so the file is cut short")
        start_of_context = max(position, begin.start() - 600)
        before = _plain(code[start_of_context : begin.start()])
        after = _plain(code[end.end() : end.end() + 60])
        found.append(_source(before, code[begin.end() : end.start()], after, line))
        line += code.count("\n", begin.end(), end.end())
        position = end.end()
    if not found:  # the rows stand there without an environment
        return [Source(None, partial(_table, code, line=1, transposed=False))]
    if len(found) == 1:
        comments = re.findall(r"%.*", text)[:40]
        found[0].notes += "\n".join(comments)[:4000]
    return found
