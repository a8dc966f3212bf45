"""
Finding the matrices in free text: a table with a title, a program's output, or source code.

A scanner goes through the text one statement at a time, and sorts each into one of two kinds. A row, or a
part of a literal in brackets, is added to the current section. Any other text ends that section, and becomes
a note of the next one, which it may also give a name or a title. Each section with rows is one matrix.

The scanner counts open brackets and calls, so a literal and the code around it may span many lines. A line
of text after the last rows is an error, since it may be a damaged row that would otherwise be lost.
"""

import json
import re
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sage_gaut.formats.parsed import Line, Malformed, NumberedText, Source, Table
from sage_gaut.formats.text import brackets
from sage_gaut.formats.text.lines import TOKEN, is_number, is_title, numbered, split_comment, tidy

_MAX_LINES = 1 << 20
_LONGEST_NOTE = 300  # characters; more would only slow the patterns down

_PLAIN = re.compile(r"[ \t]*-?\d[-\d \t]*")
_RULE = re.compile(r"\[?[-+=|:_*─ ]*\]?")
_PROMPT = re.compile(
    r"^\s*(?:sage:|\.\.\.\.:|gap>|julia>|octave:\d+>|>{1,3}(?= )|(?:In |Out)\[\d+\]:?=?|```\w*)"
)
_STATEMENT_BREAK = re.compile(r";(?= *\w{1,64} *:?=)|(?<=[\])]);(?= *[A-Za-z]{2})")
_ASSIGNMENT = re.compile(
    r"\s*+(?:[\w:<>]++ ++){0,4}?([^\W\d][\w.]*+)((?:\[\w*\])*+|\([^()=]*\)|\[[^\[\]=]*\]|<\w+>)"
    r" *+(?::?=(?!=)|<-) *+"
)
_CALL = re.compile(r"\s*+(?:[\w.]++ ?[(<][^\[{]*+|[-~]?\w* ?\* ?)?+(?=[\[{]|$)")
_COLUMNS = re.compile(r"\s*Columns? \d+(?: (?:through|and|to) \d+)?:?\s*", re.IGNORECASE)
_HEADING = re.compile(r"\W*(?:[HG]\w{0,2}\W*$|(?i:(?:the )?(?:generator|parity[- ]check|check) matrix))")
_LABEL = re.compile(
    r"\s*+(?:(?i:row|check) ?+\d*+ ?+:|\d++ ?+:|\[\d++,\]|\"?[A-Za-z]++[ _]?\d++\"?+:?(?=[\s,;]))"
)
_COLUMN_LABELS = re.compile(r"(?:\s*+\[,\d+\])++\s*")
_MAY_LEAD_TO_LITERAL = re.compile(r"[\[{]|^\s*(?:[^\W\d]|\d+, ?(?:\d+,)?\s*$)")
_SETTING = re.compile(r"\s*[\w<>.]+ ?:?= ?[\w(^)]+;?\s*$")
_BLOCK_COMMENT = re.compile(
    r"(?ms)/\*.*?(?:\*/|\Z)|^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}|\Z)|^[ \t]*\"\"\".*?(?:\"\"\"|\Z)"
)
_CLOSING = re.compile(r"\s*(?:end\w*|return\b.*|\[\d+ rows x \d+ columns\]);?\s*")


@dataclass
class _Section:
    name: str | None = None
    title: str | None = None
    notes: list[str] = field(default_factory=list)
    lines: list[NumberedText] = field(default_factory=list)
    code: str = ""  # around the literal, which stands in it as []
    ruled: bool = False  # whether it has rules, which account for gaps between its rows
    fault: Malformed | None = None

    def _title_may_be_a_row(self, width: int) -> bool:
        title = self.title or ""
        tokens = TOKEN.findall(title)
        if len(tokens) == width and re.fullmatch(r"\[.*\]", title):
            return True
        numbers = [token for token in tokens if is_number(token)]
        return width in (len(numbers), len(tokens)) and len(numbers) > 1 and set(numbers) <= {"0", "1"}

    def _start_of_second_matrix(self, table: Table) -> int | None:
        """The line after a single gap between the rows, if two matrices may have been stacked there."""
        rows = table.lines
        gaps = [i for i in range(1, len(rows)) if rows[i].number > rows[i - 1].number + 1]
        if len(gaps) != 1 or not 2 <= gaps[0] <= len(rows) - 2 or self.code or self.ruled:
            return None
        widths = {len(row.tokens) for row in rows}
        # A generator matrix and a parity-check matrix together are square.
        if table.bare or widths == {len(rows)}:
            return rows[gaps[0]].number
        return None

    def read(self) -> Table:
        if self.fault:
            raise self.fault
        table = brackets.table(self.lines)
        brackets.apply_code(table, self.code, self.lines[0].number)
        width = len(table.lines[0].tokens) if table.lines else 0
        if self._title_may_be_a_row(width):
            table.doubts.append(f"{self.title!r} is taken for a title, though it may be a row")
        if line := self._start_of_second_matrix(table):
            table.doubts.append(
                f"the rows from line {line} on stand apart, but are taken for the same matrix"
            )
        return table


def _as_title(text: str, decoration: str) -> str:
    return " ".join(text.strip(decoration).split())[:60]


def _end_of_literal(text: str) -> int:
    """The position after the last closing bracket, or 0."""
    return max(text.rfind("]"), text.rfind("}")) + 1


def _open_calls(text: str) -> int:
    return _depth(text, "(<", ")>")


def _depth(text: str, opening: str = "[{", closing: str = "]}") -> int:
    return sum(map(text.count, opening)) - sum(map(text.count, closing))


class _Scanner:
    def __init__(self, generator: str) -> None:
        self.sections = [_Section()]
        self._generator = generator
        self._depth = 0  # of the literal's brackets
        self._calls = 0  # how many calls around it are open
        self._pending = ""  # a call whose literal is still to come
        self._comments: list[str] = []  # since the last row
        self._stray: Malformed | None = None  # text after a table, which must turn out to be a title

    def _is_title(self, text: str) -> bool:
        return is_title(tidy(text), self._generator)

    def _next_section(self) -> _Section:
        """The section to which text belongs: that of the next matrix."""
        if self.sections[-1].lines:
            self.sections.append(_Section(notes=self._comments))
            self._comments = []
        return self.sections[-1]

    def comment(self, text: str) -> None:
        section = self.sections[-1]
        if _HEADING.match(text) and not self._depth:
            title = _as_title(text, "#%:= ")
            follows_other_heading = _HEADING.match(section.title or "") and title != section.title
            if not section.lines or follows_other_heading:
                section = self._next_section()
                section.title = title
        if section.lines:
            self._comments.append(text[:_LONGEST_NOTE])
        else:
            section.notes.append(text[:_LONGEST_NOTE])

    def _note(self, number: int, text: str, *, as_title: bool) -> None:
        last = self.sections[-1]
        if as_title and last.lines and not last.code and not _CLOSING.fullmatch(text):
            closed_by_bracket = last.lines[-1].text.rstrip().endswith("]") and "[" not in text
            if not closed_by_bracket:
                self._stray = Malformed(number, f"{TOKEN.findall(text)[0][:30]!r} is not a whole number")
        section = self._next_section()
        section.notes.append(text[:_LONGEST_NOTE])
        if as_title:
            section.title = _as_title(text, ": \t")

    def _row(self, number: int, text: str) -> None:
        section = self.sections[-1]
        self._stray = None
        self._comments = []
        if self._depth or "[" in text:
            text = re.sub(r"[\"']([01]{2,})[\"']", r"[\1]", text)  # a list of strings of bits
        elif (section.title or "").startswith('""'):
            text = re.sub(r'^"(\d+)"', r"\1:", text)  # R's names of the rows
        self._depth = max(self._depth + _depth(text), 0)
        end = _end_of_literal(text)
        code_after = text[end:]
        if not self._depth and end and (section.code or re.fullmatch(r"\.?';?\s*", code_after)):
            text = text[:end]
            section.code = (section.code or "[]") + code_after[:_LONGEST_NOTE]
            self._calls = max(self._calls + _open_calls(code_after), 0)
        section.lines.append(NumberedText(number, tidy(text)))

    def _await_literal(self, calls: str, name: str | None, sign: str) -> None:
        """Keep calls that are still open at the end of the line, to join them to the next."""
        if _open_calls(calls) <= 0 or calls.rstrip()[-1] not in "(,|" or len(calls) >= _LONGEST_NOTE:
            return
        self._pending = calls
        if name:
            self._pending = f"{name} {sign} {calls}"

    def _take_literal(self, number: int, text: str, name: str | None = None, sign: str = "=") -> bool:
        """Take ``text`` if it is a literal, perhaps in calls, or the start of such calls."""
        found = _CALL.match(text)
        if found is None:
            return False
        calls = found[0]
        literal = text[found.end() :]
        if not literal:
            self._await_literal(calls, name, sign)
            return bool(self._pending)
        if calls.strip() and _open_calls(calls) <= 0 and calls.rstrip()[-1] not in "!*(":
            return False
        end = _end_of_literal(literal) if _depth(literal) <= 0 else len(literal)
        words_follow = not calls.strip() and re.match(r"\s+[^\W\d]", literal[end:])
        if words_follow or self._is_title(literal[:end]):
            return False
        section = self._next_section()
        section.name = name or section.name
        section.code = f"{calls[:_LONGEST_NOTE]}[]"
        if sign == ":=":  # Magma's calls have other arguments
            section.code = sign + section.code
        self._calls = max(_open_calls(calls), 0)
        self._row(number, literal)
        return True

    def _take_middle_row(self, number: int, name: str, value: str) -> bool:
        """In a book, "H =" stands beside the middle row of its matrix."""
        section = self.sections[-1]
        if not section.lines or section.name or section.lines[-1].number != number - 1:
            return False
        row_above = section.lines[-1].text
        if (
            not row_above.startswith(" ")
            or not len(TOKEN.findall(row_above)) == len(TOKEN.findall(value)) > 1
        ):
            return False
        section.name = name
        self._row(number, value)
        return True

    def _take_matrix(self, number: int, text: str, assignment: re.Match[str]) -> bool:
        """Take an assignment whose value is a matrix, which may begin on the next line."""
        name = assignment[1]
        value = text[assignment.end() :]
        if not value.strip(" .\t") or re.match(r"GF\([\d^]+\) array", value):
            if name != "elements":  # MATLAB's "Array elements ="
                self._next_section().name = name
            self._note(number, text, as_title=False)
            return True
        sign = ":=" if ":=" in assignment[0] else "="
        if self._take_literal(number, value, name, sign):
            return True
        tokens = TOKEN.findall(value)
        if len(tokens) > 2 and all(map(is_number, tokens)) and not re.search(r"[(,]", value):
            self._next_section().name = name
            self._row(number, value)
            return True
        return False

    def _mark_computed(self, number: int, name: str, value: str) -> None:
        """A matrix that the code changes or computes cannot be read, and must not be mistaken for another."""
        earlier = [section for section in self.sections[-1000:] if section.lines]
        changed = [section for section in earlier if section.name == name]
        for section in changed:
            section.fault = Malformed(number, f"{name} is changed here; print or save the result")
        named_like_a_matrix = re.fullmatch(r"[HG]\w{0,3}", name)
        uses_a_matrix = earlier or re.search(r"\[ ?\d[\d ,]*[;\]]", value)
        if named_like_a_matrix and uses_a_matrix and not changed:
            fault = Malformed(number, f"{name} is computed; print or save the result")
            self.sections.append(_Section(name, lines=[NumberedText(number, value)], code="[]", fault=fault))

    def _assignment(self, number: int, text: str, assignment: re.Match[str]) -> None:
        name, index = assignment.groups()
        value = text[assignment.end() :]
        if self._take_middle_row(number, name, value):
            return
        declares_c_array = "{" in value and re.fullmatch(r"(\[\w*\])+", index)
        assigns_the_whole = not index or declares_c_array
        if assigns_the_whole and self._take_matrix(number, text, assignment):
            return
        self._mark_computed(number, name, value)
        self._note(number, text, as_title=not self.sections[-1].lines)

    def _is_inside_matrix(self, text: str) -> bool:
        if self._depth:
            return True
        if self._calls:  # in Magma's LinearCode<... | ...>, the rows have no brackets around them all
            return "|" in self.sections[-1].code and text.lstrip().startswith("[")
        return not self._pending and _PLAIN.fullmatch(text) is not None

    def statement(self, number: int, text: str) -> None:
        section = self.sections[-1]
        if self._pending and not _MAY_LEAD_TO_LITERAL.search(text):
            self._pending = ""  # no literal follows, so it was a title
        if self._is_inside_matrix(text):
            self._row(number, text)
        elif self._calls:
            room = max(2 * _LONGEST_NOTE - len(section.code), 0)
            section.code += text.strip()[:room]
            self._calls = max(self._calls + _open_calls(text), 0)
        else:
            whole_statement = self._pending + text
            self._pending = ""
            self._new_statement(number, whole_statement)

    def _new_statement(self, number: int, text: str) -> None:
        section = self.sections[-1]
        beginning = text[:_LONGEST_NOTE]
        if _COLUMNS.fullmatch(text) or _COLUMN_LABELS.fullmatch(text):
            section.lines.append(NumberedText(number, "Columns"))
        elif assignment := _ASSIGNMENT.match(beginning):
            self._assignment(number, text, assignment)
        elif re.match(r"\s*[\w.]+ ?[(<]", beginning) and self._take_literal(number, text):
            return
        elif section.lines and re.fullmatch(r"\[[^\[\]]* [^\[\]]*\]", text.strip()[:_LONGEST_NOTE]):
            self._row(number, text)
        elif labelled := self._labelled_row(text):
            self._row(number, labelled)
        elif self._is_title(text) and (not section.lines or re.search(r"[^\W\d]", text)):
            self._note(number, text, as_title=True)
        else:
            self._row(number, text)

    def _labelled_row(self, text: str) -> str | None:
        """If the text is a label and a row, return it with the label as one token."""
        found = _LABEL.match(text)
        if found is None:
            return None
        label = found[0]
        entries = text[found.end() :]
        if self._is_title(entries):
            return None
        if label.endswith((":", "]")):
            digits = "".join(re.findall(r"\d", label))
            return f"{digits}: {entries}"
        if not self._is_title(text) and TOKEN.findall(text)[0] == self._generator:
            return None  # it is an element such as z2
        is_long = len(TOKEN.findall(entries)) > 3
        if is_long or self.sections[-1].lines or re.match(r"(?i)\W*(row|check)", text):
            return re.sub(r"(?<=[A-Za-z]) (?=\d)", "", label) + entries
        return None

    def finish(self) -> list[_Section]:
        if self._stray:
            raise self._stray
        found = [section for section in self.sections if section.lines]
        if len(found) == 1:  # a caption may stand below
            last = self.sections[-1]
            below = self._comments if last.lines else last.notes
            found[0].notes += below[:9]
        more_than_rules = [
            section for section in found if any(line.text.strip("-. \t") for line in section.lines)
        ]
        return more_than_rules or found


def _blanked(block: re.Match[str]) -> str:
    """Only the line ends of a block comment. One that is never closed stays."""
    if block[0].endswith(("*/", "%}", '"""')):
        return "\n" * block[0].count("\n")
    return block[0]


def _with_joined_lines(text: str) -> str:
    """Join the lines that GAP has broken with a backslash. Later lines keep their numbers."""
    if "\\\n" not in text:
        return text
    lines = []
    pieces: list[str] = []
    for line in text.split("\n"):
        pieces.append(line.removesuffix("\\"))
        _, comment = split_comment(line)
        if comment or not line.endswith("\\"):
            lines.append("".join(pieces) + "\n" * (len(pieces) - 1))
            pieces = []
    return "\n".join([*lines, "".join(pieces)])


def _scan(text: str, generator: str) -> list[_Section]:
    scanner = _Scanner(generator)
    text = _with_joined_lines(_BLOCK_COMMENT.sub(_blanked, text))
    for number, line in numbered(text, 1, _MAX_LINES):
        body, comment = split_comment(_PROMPT.sub("", line))
        body = re.sub(r"(?<=[\d,;] \.\.\.) +[^\W\d]{2}.*", "", body)  # MATLAB ignores what follows ...
        if not body.strip():
            scanner.comment(comment)
        elif _RULE.fullmatch(body.strip()) and re.search(r"[-+=_*─]{3}", body):
            scanner.sections[-1].ruled = True
        else:
            for statement in _STATEMENT_BREAK.split(body):
                scanner.statement(number, statement)
    return scanner.finish()


def sources(text: str, generator: str = "") -> list[Source]:
    """``generator`` is the name of the field's, if the user gave a field."""
    sections = _scan(text, generator)
    if not sections and re.search(r"\d x \d+ (?:dense|sparse) matrix over", text):
        raise ValueError("this is Sage's summary of a large matrix; save M.str(), or use write_matrix")
    found: list[Source] = []
    settings: list[str] = []  # assignments before the first matrix, such as the field, hold for the others
    for section in sections:
        notes = "\n".join([*settings, *section.notes[-40:], section.code])
        if not found:
            settings = [note for note in section.notes if _SETTING.match(note)][:9]
        found.append(Source(section.name, section.read, notes, section.title))
    return found


def _from_json(rows: list[Any]) -> Table:
    lines = [Line(1, [tidy(str(entry)) for entry in row]) for row in rows]
    return Table(lines, bare=True)


def json_sources(text: str) -> list[Source]:
    """The lists of lists in a JSON object."""
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        raise Malformed(error.lineno, f"this JSON is damaged or cut short ({error.msg})") from None
    except RecursionError:
        raise ValueError("this JSON is nested too deeply") from None
    scalars = [f"{key} = {value}" for key, value in record.items() if isinstance(value, int | str)]
    notes = "\n".join(scalar[:_LONGEST_NOTE] for scalar in scalars)
    return [
        Source(name, partial(_from_json, rows), f"{notes[:4000]}\n{name[:60]}")
        for name, rows in record.items()
        if isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)
    ]
