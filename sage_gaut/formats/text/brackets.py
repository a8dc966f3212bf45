"""
Rows as brackets mark them out, and the code around a literal such as ``matrix(GF(2), [[...]])``.

The text is split into its innermost pairs of brackets, called groups. A single group is a whole matrix, as in
MATLAB, and its lines or semicolons separate the rows. Of several groups each is one row, as in Python.

The code around the literal is never run. Transposing and reshaping are recognised and followed. Arithmetic is
refused, and a call of an unknown function draws a warning.
"""

import re
from dataclasses import dataclass, field

from sage_gaut.formats.parsed import Line, Malformed, NumberedText, Shape, Table
from sage_gaut.formats.text.lines import ABBREVIATED, EMPTY_CELL, TOKEN, plain_rows

_PIECE = re.compile(rf"{TOKEN.pattern}|[\[\](){{}};]")
_TRANSPOSING = re.compile(r"(?i:\btranspose(?:dMat)?\b)(?:\(\))?|\.T\b|(?<=[\])])\.?'")
# Code that only names a field: GF(4), GAP's factor Z(2) or Z(4)^0, and the arguments after MATLAB's gf([].
_FIELD = re.compile(
    r"\b(?:GF|FiniteField|GaloisField) ?\((?!\[)[^()]*\)|\bZ\(2\)(?!\^)|\bZ\([\d^]+\)\^0"
    r"|(?<=\[\]),[\d, ]+(?=\))"
)
# Three dots at the end of a line, but not those into which an ellipsis was normalised.
_CONTINUATION = re.compile(r"(?<!\.\.\. )(?<!\.)\.\.\.\s*$")
# Such as sparse=True. NumPy's order="F" is not among them, since it changes the matrix.
_KEYWORD_ARGUMENT = re.compile(r"\b(?!order ?= ?.F)\w+ ?= ?[\w.'\"^*]+")
_SHAPE_BY_NAME = re.compile(r"\bn(?:row|col)s? ?=|,\s*[^\W\d]\w*\s*,.*\[\]")
_ARITHMETIC_BEFORE = re.compile(r"[-+/^~]|\d ?\*|reshape")
_ARITHMETIC_AFTER = re.compile(r"[-+/^\[{]|(?<![\w.])\d|reshape")
# Functions that leave the entries as they are.
_HARMLESS = re.compile(
    r"(?i)(?:as)?(?:any)?array|(?:[a-z]{3}_|immutable|sparse)?(?:mat|matrix|array)|[kr]?matrixspace|gf2?|one"
    r"|sparse|full|logical|double|single|u?int\d*|bool|astype|tensor|dataframe|linearcode|gautcode"
    r"|(?:generator|check)matcode|reshape|constant"
)


@dataclass
class _Group:
    line: int
    nested: bool  # whether it lies within another group
    rows: list[Line] = field(default_factory=list)  # cut at each semicolon and at each line's end
    semicolons: bool = False
    inner: int = 0  # how many groups it holds
    holds_rows: bool = False


class _Splitter:
    """Collects the innermost groups and the rows outside any, in order."""

    def __init__(self) -> None:
        self.found: list[_Group | Line] = []
        self.open_groups: list[_Group] = []
        self._matrices = 0
        self._row_is_open = False  # whether the next entry belongs to the row before it
        self._line_continues = False

    def _open(self, number: int) -> None:
        if self.open_groups:
            self.open_groups[-1].inner += 1
        self.open_groups.append(_Group(number, nested=bool(self.open_groups)))
        self._row_is_open = False

    def _count_as_matrix(self, group: _Group) -> None:
        if not group.holds_rows:
            group.holds_rows = True
            self._matrices += 1

    def _close(self, number: int) -> None:
        if not self.open_groups:
            return
        group = self.open_groups.pop()
        if group.rows:
            if group.inner:
                stray = group.rows[0]
                raise Malformed(stray.number, f"{stray.tokens[0][:30]!r} is in no row")
            self.found.append(group)
            if self.open_groups:
                self._count_as_matrix(self.open_groups[-1])
        if self._matrices > 1:
            raise Malformed(number, "this is a list of matrices or a three-dimensional array")
        self._row_is_open = False

    def _end_row(self) -> None:
        if self.open_groups:
            self.open_groups[-1].semicolons = True
        self._row_is_open = False

    def _add_entry(self, number: int, token: str) -> None:
        rows: list = self.open_groups[-1].rows if self.open_groups else self.found
        if not (self._row_is_open and rows):
            rows.append(Line(number, []))
        rows[-1].tokens.append(token)
        self._row_is_open = True

    def add_line(self, number: int, text: str) -> None:
        has_brackets = re.search(r"[\[\]{}]|(?<!Z)\(", text)  # those of GAP's Z(q) do not count
        if not self.open_groups and not has_brackets:
            self.found += plain_rows(number, text)
            return
        if re.search(r"\d\s*,\s*,", text):
            raise Malformed(number, EMPTY_CELL)
        text, ends_in_dots = _CONTINUATION.subn("", text)
        began_inside = bool(self.open_groups)
        self._row_is_open = self._line_continues
        for piece in _PIECE.findall(text):
            if piece in "[({":
                self._open(number)
            elif piece in "])}":
                self._close(number)
            elif piece == ";":
                self._end_row()
            else:
                self._add_entry(number, piece)
        self._line_continues = bool(ends_in_dots) and self._row_is_open
        # Only MATLAB continues a line so. Anywhere else, the dots stand for entries that were left out.
        in_matlab_literal = bool(self.open_groups) and not self.open_groups[-1].nested
        has_only_dots = began_inside and not text.strip()
        if ends_in_dots and (has_only_dots or not in_matlab_literal):
            raise Malformed(number, ABBREVIATED)


def _groups(lines: list[NumberedText]) -> list[_Group | Line]:
    splitter = _Splitter()
    for number, text in lines:
        splitter.add_line(number, text)
    if splitter.open_groups:
        raise Malformed(number, "the file ends inside a bracket, so it is cut short")
    return splitter.found


def _as_one_row(group: _Group, result: Table) -> Line:
    widths = {len(row.tokens) for row in group.rows}
    if len(group.rows) > 1:
        if group.semicolons and widths != {1}:
            raise Malformed(group.line, "the file has several matrices in brackets; name each, as in H = [")
        if len(widths) == 1 and 1 < max(widths) < 16 and not group.nested:
            result.doubts = ["each pair of brackets is taken for one row, though it spans several lines"]
    return Line(group.line, [token for row in group.rows for token in row.tokens])


def table(lines: list[NumberedText]) -> Table:
    """A lone pair of brackets holds a matrix, as in MATLAB. Of several, each holds a row, however wrapped."""
    found = _groups(lines)
    group_count = sum(isinstance(item, _Group) for item in found)
    result = Table([])
    for item in found:
        if isinstance(item, Line):
            result.lines.append(item)
        elif group_count == 1 and (item.semicolons or not item.nested):
            result.lines += item.rows
        else:
            result.lines.append(_as_one_row(item, result))
    for line in result.lines:
        if "..." in line.tokens:
            raise Malformed(line.number, ABBREVIATED)
    rectangular = len({len(line.tokens) for line in result.lines}) == 1
    result.only_rows = rectangular and group_count == len(found)
    return result


def _shape(sizes: list[int], entries: int, lone_size_is_width: bool) -> Shape | None:
    if len(sizes) == 2:
        return Shape(*sizes)
    if len(sizes) != 1 or sizes == [0]:
        return None
    (size,) = sizes
    if lone_size_is_width:
        return Shape(rows=entries // size, columns=size)
    return Shape(rows=size, columns=entries // size)


def _reshape(found: Table, sizes: list[int], line: int, *, lone_size_is_width: bool = False) -> None:
    """Sage and Magma take the shape and then all entries in one list. Given one size, they differ."""
    entries = [token for row in found.lines for token in row.tokens]
    shape = _shape(sizes, len(entries), lone_size_is_width)
    if shape is None or min(shape) < 1 or shape.rows * shape.columns != len(entries):
        raise Malformed(line, f"{len(entries)} entries do not fill the shape that is given")
    m, n = shape
    if [len(row.tokens) for row in found.lines] != [n] * m:
        found.lines = [Line(line, entries[i * n : (i + 1) * n]) for i in range(m)]
    found.only_rows = True


def _reshape_by_keywords(found: Table, code: str, line: int) -> None:
    """Follow ``nrows=`` and ``ncols=``."""
    named = dict(re.findall(r"\bn(row|col)s? ?= ?(\d{1,9})\b", code))
    if not named:
        raise Malformed(line, "the shape of this list of entries is not given in numbers")
    sizes = [int(named[key]) for key in ("row", "col") if key in named]
    _reshape(found, sizes, line, lone_size_is_width="row" not in named)


def apply_code(found: Table, code: str, line: int) -> None:
    """Follow what ``code`` does to the literal, which stands in it as ``[]``, or say that it is not done."""
    _, _, magma_expression = code.partition(":=")
    calls = _FIELD.sub("", magma_expression or code)
    calls = _KEYWORD_ARGUMENT.sub("", calls)
    calls, transpositions = _TRANSPOSING.subn("", calls)
    found.transposed = transpositions % 2 == 1

    before, _, after = calls.partition("[]")
    reshaping = re.search(r"\.reshape\(\(?(\d{1,9}), ?(\d{1,9})\)", after)
    sizes_before = re.findall(r"(?<=[(,])\s*(\d{1,9})\s*(?=[,)])", before)
    if reshaping:
        _reshape(found, list(map(int, reshaping.groups())), line)
        after = after.replace(reshaping.group(), "")
    elif sizes_before and "|" not in before:  # in Magma's LinearCode<F, n | ...>, n is no shape
        _reshape(found, list(map(int, sizes_before)), line, lone_size_is_width=":=" in code)
    elif len(found.lines) == 1 and _SHAPE_BY_NAME.search(code):
        _reshape_by_keywords(found, code, line)

    if _ARITHMETIC_BEFORE.search(before) or _ARITHMETIC_AFTER.search(after):
        raise Malformed(line, f"the matrix is computed, as {code.strip()[:60]!r}; print or save the result")
    for name in re.findall(r"(\w+) ?[(<]", before + after):
        if not _HARMLESS.fullmatch(name):
            found.doubts.append(f"the entries are read as they stand, and {name}() is not applied to them")
