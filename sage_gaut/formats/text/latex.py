"""Matrices in LaTeX, as papers and Sage's ``latex(H)`` set them."""

import re
from functools import partial

from sage_gaut.formats.parsed import Line, Malformed, Source, Table
from sage_gaut.formats.text.lines import ABBREVIATED, EMPTY_CELL, tidy

_ENVIRONMENT = r"\{(?:[pbBvV]?(?:small|Nice)?[mM]atrix\*?|array|tabular)\}"
_BEGIN = re.compile(rf"\\begin{_ENVIRONMENT}(?:\[\w*\])?(?:\s?\{{(?:[^{{}}\d]|\{{[^{{}}]*\}})*+\}})?")
_END = re.compile(rf"\\end{_ENVIRONMENT}")
_BARE_ROW = re.compile(r"^[-\d \t]+&[-\d \t&]+\\\\", re.MULTILINE)
_ROW_END = re.compile(r"\\\\(?:\[[^\[\]]*\])?|\\cr\b")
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
    text = re.sub(r"\\cdot\b", ".", _DECORATION.sub("", text))
    return re.sub(r"[{}\\]", "", text)


def _table(body: str, number: int, transposed: bool) -> Table:
    lines = []
    for row in _ROW_END.split(body):
        start = number + row.count("\n", 0, len(row) - len(row.lstrip()))
        number += row.count("\n")
        if re.search(r"\\[lcvd]?dots", row):
            raise Malformed(start, ABBREVIATED)
        if "\\begin" in row or "\\multi" in row:
            raise Malformed(start, "this LaTeX matrix is made of blocks; write out its entries")
        cells = [" ".join(_plain(cell).replace("_", "").split()) for cell in row.split("&")]
        cells = [tidy(re.sub(r"(?<!\d) | (?!\d)", "", cell)).replace("--", "-") for cell in cells]
        if any(cells) and not all(cells):
            raise Malformed(start, EMPTY_CELL)
        if any(cells):
            lines.append(Line(start, cells))
    return Table(lines, bare=True, transposed=transposed)


def sources(text: str) -> list[Source]:
    code, found, at, number = _uncommented(text), [], 0, 1
    while begin := _BEGIN.search(code, at):
        number += code.count("\n", at, begin.end())
        end = _END.search(code, begin.end())
        if end is None:
            raise Malformed(number, "this LaTeX environment has no \\end, so the file is cut short")
        before = _plain(code[at : begin.start()][-600:])
        name = re.search(r"([^\W\d]\w*)(\^(?:T|top|intercal))?\s*&?=[\s(\[]*$", before)
        turned = re.match(r"[\s)\]]*\^ ?(?:T|t|top|intercal)", _plain(code[end.end() : end.end() + 60]))
        transposed = bool(turned) != bool(name and name[2])
        read = partial(_table, code[begin.end() : end.start()], number, transposed)
        found.append(Source(name[1] if name else None, read, before))
        number, at = number + code.count("\n", begin.end(), end.end()), end.end()
    if len(found) == 1:
        found[0].notes += "\n".join(re.findall(r"%.*", text)[:40])[:4000]
    return found or [Source(None, partial(_table, code, 1, False))]
