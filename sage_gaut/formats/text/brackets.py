"""Rows as brackets mark them out, and the code around a literal such as ``matrix(GF(2), [[...]])``."""

import re
from dataclasses import dataclass, field

from sage_gaut.formats.parsed import Line, Malformed, Table
from sage_gaut.formats.text.lines import ABBREVIATED, EMPTY_CELL, TOKEN, plain_rows

_PIECE = re.compile(rf"{TOKEN.pattern}|[\[\](){{}};]")
_TRANSPOSING = re.compile(r"(?i:\btranspose(?:dMat)?\b)(?:\(\))?|\.T\b|(?<=[\])])\.?'")
_FIELD = re.compile(
    r"\b(?:GF|FiniteField|GaloisField) ?\((?!\[)[^()]*\)|\bZ\(2\)(?!\^)|\bZ\([\d^]+\)\^0"
    r"|(?<=\[\]),[\d, ]+(?=\))"
)
_HARMLESS = re.compile(
    r"(?i)(?:as)?(?:any)?array|(?:[a-z]{3}_|immutable|sparse)?(?:mat|matrix|array)|[kr]?matrixspace|gf2?|one"
    r"|sparse|full|logical|double|single|u?int\d*|bool|astype|tensor|dataframe|linearcode|gautcode"
    r"|(?:generator|check)matcode|reshape|constant"
)


@dataclass
class _Group:
    line: int
    nested: bool
    rows: list[Line] = field(default_factory=list)  # cut at each semicolon and at each line's end
    semicolons: bool = False
    inner: int = 0  # how many groups it holds
    holds_rows: bool = False


def _groups(lines: list[tuple[int, str]]) -> list[_Group | Line]:
    """The innermost groups and the rows outside any, in order."""
    found: list[_Group | Line] = []
    stack: list[_Group] = []
    matrices, continued = 0, False
    for number, text in lines:
        if not stack and not re.search(r"[\[\]{}]|(?<!Z)\(", text):
            found += plain_rows(number, text)
            continue
        if re.search(r"\d\s*,\s*,", text):
            raise Malformed(number, EMPTY_CELL)
        text, dots = re.subn(r"(?<!\.\.\. )(?<!\.)\.\.\.\s*$", "", text)
        fresh, before = not continued, len(stack)
        for piece in _PIECE.findall(text):
            if piece in "[({":
                if stack:
                    stack[-1].inner += 1
                stack.append(_Group(number, bool(stack)))
                fresh = True
            elif piece in "])}":
                if not stack:
                    continue
                group = stack.pop()
                if group.inner and group.rows:
                    raise Malformed(group.rows[0].number, f"{group.rows[0].tokens[0][:30]!r} is in no row")
                if group.rows:
                    found.append(group)
                    if stack and not stack[-1].holds_rows:
                        stack[-1].holds_rows = True
                        matrices += 1
                if matrices > 1:
                    raise Malformed(number, "this is a list of matrices or a three-dimensional array")
                fresh = True
            elif piece == ";":
                fresh = True
                if stack:
                    stack[-1].semicolons = True
            else:
                rows: list = stack[-1].rows if stack else found
                if fresh or not rows:
                    rows.append(Line(number, []))
                rows[-1].tokens.append(piece)
                fresh = False
        continued = bool(dots) and not fresh
        if dots and (not stack or stack[-1].nested or (before and not text.strip())):
            raise Malformed(number, ABBREVIATED)
    if stack:
        raise Malformed(lines[-1][0], "the file ends inside a bracket, so it is cut short")
    return found


def table(lines: list[tuple[int, str]]) -> Table:
    """A lone pair of brackets holds a matrix, as in MATLAB. Of several, each holds a row, however wrapped."""
    found, result = _groups(lines), Table([])
    lone = sum(isinstance(group, _Group) for group in found) == 1
    for group in found:
        if isinstance(group, Line):
            result.lines.append(group)
        elif lone and (group.semicolons or not group.nested):
            result.lines += group.rows
        else:
            widths = {len(row.tokens) for row in group.rows}
            if group.semicolons and len(group.rows) > 1 and widths != {1}:
                raise Malformed(
                    group.line, "the file has several matrices in brackets; name each, as in H = ["
                )
            if len(group.rows) > 1 and len(widths) == 1 and 1 < max(widths) < 16 and not group.nested:
                result.doubts = ["each pair of brackets is taken for one row, though it spans several lines"]
            result.lines.append(Line(group.line, [token for row in group.rows for token in row.tokens]))
    for line in result.lines:
        if "..." in line.tokens:
            raise Malformed(line.number, ABBREVIATED)
    rectangular = len({len(line.tokens) for line in result.lines}) == 1
    result.bare = rectangular and all(isinstance(group, _Group) for group in found)
    return result


def _reshape(found: Table, sizes: list[int], magma: bool, line: int) -> None:
    """Sage and Magma take the shape and then all entries in one list. Given one size, they differ."""
    entries = [token for row in found.lines for token in row.tokens]
    if len(sizes) == 1 and sizes[0] > 0:
        sizes = [sizes[0], len(entries) // sizes[0]][:: -1 if magma else 1]
    if len(sizes) != 2 or min(sizes) < 1 or sizes[0] * sizes[1] != len(entries):
        raise Malformed(line, f"{len(entries)} entries do not fill the shape that is given")
    m, n = sizes
    if [len(row.tokens) for row in found.lines] != [n] * m:
        found.lines = [Line(line, entries[i * n : (i + 1) * n]) for i in range(m)]
    found.bare = True


def apply_code(found: Table, code: str, line: int) -> None:
    """Follow what ``code`` does to the literal, which stands in it as ``[]``, or say that it is not done."""
    rest = re.sub(
        r"\b(?!order ?= ?.F)\w+ ?= ?[\w.'\"^*]+", "", _FIELD.sub("", code.partition(":=")[2] or code)
    )
    rest, turns = _TRANSPOSING.subn("", rest)
    found.transposed = turns % 2 == 1
    before, _, after = rest.partition("[]")
    if shape := re.search(r"\.reshape\(\(?(\d{1,9}), ?(\d{1,9})\)", after):
        _reshape(found, [int(shape[1]), int(shape[2])], False, line)
        after = after.replace(shape[0], "")
    elif "|" not in before and (sizes := re.findall(r"(?<=[(,])\s*(\d{1,9})\s*(?=[,)])", before)):
        _reshape(found, list(map(int, sizes)), ":=" in code, line)
    elif len(found.lines) == 1 and re.search(r"\bn(?:row|col)s? ?=|,\s*[^\W\d]\w*\s*,.*\[\]", code):
        named = dict(re.findall(r"\bn(row|col)s? ?= ?(\d{1,9})\b", code))
        if not named:
            raise Malformed(line, "the shape of this list of entries is not given in numbers")
        _reshape(
            found,
            [int(named[key]) for key in ("row", "col") if key in named],
            len(named) == 1 and "col" in named,
            line,
        )
    if re.search(r"[-+/^\[{]|(?<![\w.])\d|reshape", after) or re.search(r"[-+/^~]|\d ?\*|reshape", before):
        raise Malformed(line, f"the matrix is computed, as {code.strip()[:60]!r}; print or save the result")
    for name in re.findall(r"(\w+) ?[(<]", before + after):
        if not _HARMLESS.fullmatch(name):
            found.doubts.append(f"the entries are read as they stand, and {name}() is not applied to them")
