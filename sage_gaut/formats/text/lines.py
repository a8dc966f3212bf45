"""
Text as lines of entries, however people and programs have punctuated them.

A *token* is the text of one entry. Blanks, commas, semicolons, bars, brackets and quotes all separate tokens.
This module also tells a title from a row, which it does by comparing how many tokens are words and numbers.
"""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from sage_gaut.formats.elements import GAP_ELEMENT, terms, variables
from sage_gaut.formats.parsed import MAX_ENTRIES, Line, Malformed, NumberedText

ABBREVIATED = "the matrix is abbreviated with '...'; print or save all of it"
EMPTY_CELL = "a cell is empty; write 0 for a zero, or -1 for a zero block"
# One of GAP's elements, which has parentheses in it, or any text between separators.
TOKEN = re.compile(r"(?:0\*)?Z\([\d^]{1,9}\)(?:\^\d+)?|[^\s,;|\[\](){}\"']+")

_MAX_ROW = 1 << 23  # characters, of a line without brackets
_CELL_ERROR = r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)"  # a spreadsheet's, which opens no comment
_COMMENT = re.compile(rf"(?!{_CELL_ERROR})(#|%|//)")
_NUMBER = re.compile(r"[-+]?(\d{1,400}\.?\d{0,400}|\.\d{1,400})([eEdD][-+]?0{0,2}\d{1,2})?", re.ASCII)
_LIKE_A_NUMBER = re.compile(rf"[-+.]?\d.*|.[01]{{3,}}|nan|n/?a|-?inf|null|none|{_CELL_ERROR}", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2}")
_SHAPE = re.compile(r"\s*+[1-9]\d* ?[x×] ?[1-9]\d*\s*")
# A letter, or the parameters of a code and then a letter, as in "[7, 4] Hamming code".
_BEGINNING_OF_SENTENCE = re.compile(r"\s*(?:[^\W\d]|[\[(]\d+, ?\d+(?:, ?\d+)?[\])] +[^\W\d])")
# The usual names of the generator of a field.
_GENERATOR = re.compile(r"[a-zα-ω]\d*|alpha|beta|gamma|omega|zeta|xi|[$\w]+\.1")
_DECIMAL_COMMA = re.compile(r"(?<=\d),0+\b")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-")
    | dict.fromkeys("⋅·", ".")
    | dict.fromkeys("…⋯⋮⋱", " ..... ... ")  # never taken for MATLAB's continuation
    | dict.fromkeys("⎡⎢⎣⎛⎜⎝⎤⎥⎦⎞⎟⎠│", "|")
    | dict.fromkeys("\u200b\ufeff", "")
)


def normalised(text: str) -> str:
    """One spelling for what has several. Lines keep their numbers."""
    if not text.isascii():
        text = text.translate(_SIGNS)
        text = _SUPERSCRIPT.sub(lambda power: "^" + power.group(), text)
        text = unicodedata.normalize("NFKC", text)
    return text


def _has_more_lines_than(text: str, most: int) -> bool:
    """Empty lines do not count."""
    if text.count("\n") <= most:
        return False
    lines_past_limit = islice(re.finditer(r"[^\n]+", text), most, None)
    return any(lines_past_limit)


def numbered(text: str, first: int, most: int) -> Iterator[NumberedText]:
    """The lines that are not blank, with their numbers."""
    number = first
    end_of_last = 0
    if _has_more_lines_than(text, most):
        raise ValueError(f"the file is past the limit of {most} lines")
    for found in re.finditer(r"[^\n]+", text):
        line = found.group()
        number += found.start() - end_of_last  # only line ends lie between the two
        end_of_last = found.end()
        if len(line) > _MAX_ROW and "[" not in line and "{" not in line:
            raise Malformed(number, f"this line is past the limit of {_MAX_ROW} characters")
        if not line.isspace():
            yield NumberedText(number, line)


def split_comment(line: str) -> tuple[str, str]:
    found = _COMMENT.search(line)
    if found is None:
        return line, ""
    return line[: found.start()], line[found.end() :]


def tidy(text: str) -> str:
    """Close up ``a + 1`` and ``a^{2}``, and write truth values as numbers."""
    if not text.strip("0123456789-,;[] \t"):
        return text
    text = re.sub(r"(?<=[\w)}]) \+ (?=[\w$])", "+", text)
    text = re.sub(r"\^[{(](\d+)[})]", r"^\1", text)
    text = re.sub(r"(?i)\btrue\b", "1", text)
    return re.sub(r"(?i)\bfalse\b", "0", text)


def plain_rows(number: int, text: str) -> list[Line]:
    """The rows on a line without brackets: one, or several as in MATLAB's ``1 0; 0 1``."""
    if ";" in text or "\t" in text:
        cells = re.split(r"[;\t]", text)
        if all(cell.count(",") <= 1 and " " not in cell.strip() for cell in cells):
            text = _DECIMAL_COMMA.sub("", text)  # a spreadsheet's 1,0;0,0
    if ";" in text:
        parts = [TOKEN.findall(part) for part in text.split(";")]
        if any(len(part) > 1 for part in parts):
            return [Line(number, part, text) for part in parts if part]
    tokens = TOKEN.findall(text)
    if not tokens:
        return []
    return [Line(number, tokens, text)]


def plain_lines(text: str, first: int = 1) -> list[Line]:
    """The lines of a format that has nothing but numbers and comments."""
    rows = []
    for line in numbered(text, first, MAX_ENTRIES):
        body, _ = split_comment(line.text)
        rows += plain_rows(line.number, body)
    return rows


def is_number(token: str) -> bool:
    return bool(_NUMBER.fullmatch(token))


def as_float(token: str) -> float:
    """For a token that ``is_number``. Fortran writes its exponents with a D."""
    return float(token.lower().replace("d", "e"))


def whole_number(token: str, line: int) -> int:
    if len(token) < 20 and token.isascii() and token.isdigit():
        return int(token)
    if is_number(token):
        number = Decimal(token.lower().replace("d", "e"))
        if number == number.to_integral_value():
            return int(number)
    raise Malformed(line, f"{token[:30]!r} is not a whole number")


def integers(line: Line) -> list[int]:
    return [whole_number(token, line.number) for token in line.tokens]


def _are_entries(tokens: list[str], generator: str) -> bool:
    """Whether all are numbers, marks for zero, or polynomials in one likely generator of a field."""
    names = set()
    for token in set(tokens):
        is_bits_and_dots = not token.strip("01.")
        if is_number(token) or token == "-" or is_bits_and_dots or GAP_ELEMENT.fullmatch(token):
            continue
        polynomial = terms(token)
        if polynomial is None:
            return False
        names |= variables(polynomial)
    return len(names) <= 1 and all(name == generator or _GENERATOR.fullmatch(name) for name in names)


def is_title(text: str, generator: str = "") -> bool:
    """A damaged row of numbers is no title, or the matrix would lose it in silence."""
    tokens = TOKEN.findall(text)
    if _SHAPE.fullmatch(text) and tokens != ["1", "x", "1"]:  # that one may be a row over GF(4)
        return True
    is_lone_word = len(tokens) == 1 and "[" not in text and tokens[0].isalpha()
    if _are_entries(tokens, generator) and not is_lone_word:
        return False
    numbers = sum(bool(_LIKE_A_NUMBER.fullmatch(token)) for token in tokens)
    words = sum(bool(_WORD.search(token)) and not _LIKE_A_NUMBER.fullmatch(token) for token in tokens)
    if words >= 2 and _BEGINNING_OF_SENTENCE.match(text):
        return True
    if numbers == 0:
        return True
    other_tokens = len(tokens) - numbers
    return words > 0 and numbers <= max(3, other_tokens)
