"""Text as lines of integers, however people and programs have punctuated them."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from sage_gaut.formats.parsed import Malformed

_CELL_ERROR = r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)"  # a spreadsheet's, which opens no comment
_COMMENT = re.compile(rf"(?!{_CELL_ERROR})(#|%|//).*")
_EMPTY_CELL = re.compile(r"\d\s*([,;])(\s*\1)+\s*-?\d")
_OPENING = re.compile(r"^\s*(\w+\s*:?=\s*)?([\w.]+\(\s*)*(?=\[|$)")  # of "H = [" and "np.array(["
_FIELD_ARGUMENT = re.compile(r"\b(GF|FiniteField)\([^()]*\)\s*,")
_CLOSING = re.compile(r",?\s*dtype=[\w.']+")
_ROW_BREAK = re.compile(r"[\])}]\s*[,;]?\s*[\[({]")
_PUNCTUATION = re.compile(r"[\s,;|\[\](){}\"']+")
_NUMBER = re.compile(r"[-+]?(\d{1,400}\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"(?<=\d),0+\b")
_LIKE_A_NUMBER = re.compile(rf"[-+.]?\d.*|.[01]{{3,}}|nan|n/?a|-?inf|null|none|{_CELL_ERROR}", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2}")
_COLUMN_HEADING = re.compile(r"Columns? \d+", re.IGNORECASE)


class Line(NamedTuple):
    number: int  # in the file, from 1
    tokens: list[str]  # none for a blank line

    def integers(self) -> list[int]:
        return [whole_number(token, self.number) for token in self.tokens]


def whole_number(token: str, line: int) -> int:
    if len(token) < 20 and token.isascii() and token.isdigit():
        return int(token)
    if not _NUMBER.fullmatch(token) or (number := Decimal(token)) != number.to_integral_value():
        raise Malformed(line, f"{token[:30]!r} is not a whole number")
    return int(number)


def _rows_of(text: str) -> list[str]:
    """One line may hold several rows: ``[[1, 0], [0, 1]]``, or MATLAB's ``[1 0; 0 1]``."""
    if ";" in text or "\t" in text:
        cells = re.split(r"[;\t]", text)
        if all(cell.count(",") <= 1 and " " not in cell.strip() for cell in cells) and "[" not in text:
            text = _DECIMAL_COMMA.sub("", text)  # a spreadsheet's 1,0;0,0
    rows = _ROW_BREAK.split(text)
    if len(rows) == 1 and ";" in text:
        parts = text.split(";")
        if any(len(_PUNCTUATION.sub(" ", part).split()) > 1 for part in parts):
            return [part for part in parts if _PUNCTUATION.sub("", part)]
    return rows


def _is_title(tokens: list[str]) -> bool:
    """A damaged row of numbers is no title, or the matrix would lose it in silence."""
    numbers = sum(bool(_LIKE_A_NUMBER.fullmatch(token)) for token in tokens)
    has_word = any(_WORD.search(token) and not _LIKE_A_NUMBER.fullmatch(token) for token in tokens)
    return numbers == 0 or (has_word and numbers <= max(3, len(tokens) - numbers))


def split_lines(text: str) -> list[Line]:
    """Return the lines from the first one with numbers on. Comments, titles and rules go; blanks stay."""
    lines: list[Line] = []
    depth = 0
    wrapped = bool(re.search(r"\[\s*\[", text))  # there a row ends at its bracket, not at the line's end
    for number, raw in enumerate(unicodedata.normalize("NFKC", text).replace("−", "-").split("\n"), 1):
        body = _COMMENT.sub("", raw)
        if (body != raw and not body.strip()) or re.fullmatch(r"\s*\[?[-+=]{3,}\]?\s*", body):
            continue
        if _COLUMN_HEADING.search(body) and "through" in body:
            lines.append(Line(number, ["Columns"]))
            continue
        continued = wrapped and depth == 2
        depth += body.count("[") - body.count("]")
        if not lines:
            body = _OPENING.sub("", _FIELD_ARGUMENT.sub("", body))
        for i, row in enumerate(_rows_of(_CLOSING.sub("", body))):
            tokens = _PUNCTUATION.sub(" ", row).split()
            if "..." in tokens:
                raise Malformed(number, "the matrix is abbreviated with '...'; print or save all of it")
            if lines and _COLUMN_HEADING.fullmatch(" ".join(tokens)):
                tokens = ["Columns"]
            if lines and continued and i == 0:
                lines[-1].tokens.extend(tokens)
            elif lines or (tokens and not _is_title(tokens)):
                lines.append(Line(number, tokens))
        if lines and _EMPTY_CELL.search(body):
            raise Malformed(number, "a cell is empty; write 0 for a zero")
    if depth > 0 and lines:
        raise Malformed(lines[-1].number, "the file ends inside a bracket, so it is cut short")
    return lines


def filled(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.tokens]
