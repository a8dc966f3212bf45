"""
Finding the matrices in free text: a table with a title, a program's output, or source code.

A scanner goes through the text one statement at a time, and sorts each into one of two kinds. A row, or a
part of a literal in brackets, is added to the current section. Any other text ends that section, and becomes
a note of the next one, which it may also give a name or a title. Each section with rows is one matrix.

The scanner counts open brackets and calls, so a literal and the code around it may span many lines. A line
of text after the last rows is an error, since it may be a damaged row that would otherwise be lost.
"""

import re
from dataclasses import dataclass, field

from sage_gaut.formats.parsed import LONGEST_NOTE, Malformed, NumberedText, Source, Table
from sage_gaut.formats.text import brackets
from sage_gaut.formats.text.lines import TOKEN, is_number, is_title, tidy
from sage_gaut.formats.text.statements import open_brackets, source_lines, surplus

_ONLY_INTEGERS = re.compile(r"[ \t]*-?\d[-\d \t]*")
# Such as "H = ", "H(1, 2) = ", "F<a> := " or "static int H[3][7] = ". Its groups are the name and the index.
_ASSIGNMENT = re.compile(
    r"\s*+(?:[\w:<>]++ ++){0,4}?([^\W\d][\w.]*+)((?:\[\w*\])*+|\([^()=]*\)|\[[^\[\]=]*\]|<\w+>)"
    r" *+(?::?=(?!=)|<-) *+"
)
# The calls before a literal, such as "matrix(GF(2), ", or a factor such as "Z(2) * ".
_CALL = re.compile(r"\s*+(?:[\w.]++ ?[(<][^\[{]*+|[-~]?\w* ?\* ?)?+(?=[\[{]|$)")
# MATLAB's heading above a block of a wide matrix.
_COLUMNS = re.compile(r"\s*Columns? \d+(?: (?:through|and|to) \d+)?:?\s*", re.IGNORECASE)
# A comment that names the matrix below it.
_HEADING = re.compile(r"\W*(?:[HG]\w{0,2}\W*$|(?i:(?:the )?(?:generator|parity[- ]check|check) matrix))")
# What may stand before a row: "row 3:", "3:", R's "[3,]", or a name such as "c3".
_LABEL = re.compile(
    r"\s*+(?:(?i:row|check) ?+\d*+ ?+:|\d++ ?+:|\[\d++,\]|\"?[A-Za-z]++[ _]?\d++\"?+:?(?=[\s,;]))"
)
# R's heading, as in "[,1] [,2]".
_COLUMN_LABELS = re.compile(r"(?:\s*+\[,\d+\])++\s*")
# A line that can continue an open call: it has a bracket, or begins with a name, or gives the sizes.
_MAY_LEAD_TO_LITERAL = re.compile(r"[\[{]|^\s*(?:[^\W\d]|\d+, ?(?:\d+,)?\s*$)")
# A short assignment, such as "F = GF(4)".
_SETTING = re.compile(r"\s*[\w<>.]+ ?:?= ?[\w(^)]+;?\s*$")
# A rule, or a single number that is no row of digits, such as a count or a noise level.
_STRAY = re.compile(r"[-. \t]*+|[\s,;]*+(?![01]{2,}\W*$)[-+]?(?:\d{1,5}|\d*\.\d+(?:[eE][-+]?\d+)?)[\s,;]*")
_MATRIX_NAME = re.compile(r"[HG]\w{0,3}")
# Text that may follow the last row without being a damaged one.
_CLOSING = re.compile(r"\s*(?:end\w*|return\b.*|\[\d+ rows x \d+ columns\]);?\s*")


@dataclass
class _Section:
    """One matrix, with the text that leads up to it."""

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
        if self.code or self.ruled:
            return None
        rows = table.lines
        after_gaps = [i for i in range(1, len(rows)) if rows[i].number > rows[i - 1].number + 1]
        if len(after_gaps) != 1:
            return None
        (start,) = after_gaps
        if not 2 <= start <= len(rows) - 2:
            return None
        # A generator matrix and a parity-check matrix together are square.
        is_square = all(len(row.tokens) == len(rows) for row in rows)
        if table.only_rows or is_square:
            return rows[start].number
        return None

    def is_stray(self) -> bool:
        """Whether it has only rules and single numbers, or such a number and one list."""
        lists = [line for line in self.lines if not _STRAY.fullmatch(line.text)]
        has_no_rows = len(lists) < min(len(self.lines), 2)
        return has_no_rows and not self.code and not _MATRIX_NAME.fullmatch(self.name or "")

    def read(self) -> Table:
        if self.fault:
            raise self.fault
        table = brackets.table(self.lines)
        brackets.apply_code(table, self.code, self.lines[0].number)
        width = 0
        if table.lines:
            width = len(table.lines[0].tokens)
        if self._title_may_be_a_row(width):
            table.doubts.append(f"{self.title!r} is taken for a title, though it may be a row")
        line = self._start_of_second_matrix(table)
        if line is not None:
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
    return surplus(text, "(<", ")>")


class _Scanner:
    """Each method that begins with ``_take`` returns whether it has used the text."""

    def __init__(self, generator: str) -> None:
        self.sections = [_Section()]
        self._generator = generator
        self._depth = 0  # how many brackets of the literal are open
        self._call_depth = 0  # how many calls around it are open
        self._pending_call = ""  # a call whose literal is still to come
        self._comments: list[str] = []  # since the last row
        self._stray_text_fault: Malformed | None = (
            None  # text after a table, which must turn out to be a title
        )

    @property
    def current(self) -> _Section:
        return self.sections[-1]

    def _is_title(self, text: str) -> bool:
        return is_title(tidy(text), self._generator)

    def _next_section(self) -> _Section:
        """The section to which text belongs: that of the next matrix."""
        if self.current.lines:
            self.sections.append(_Section(notes=self._comments))
            self._comments = []
        return self.current

    def comment(self, text: str) -> None:
        section = self.current
        if _HEADING.match(text) and not self._depth:
            title = _as_title(text, "#%:= ")
            follows_other_heading = _HEADING.match(section.title or "") and title != section.title
            if not section.lines or follows_other_heading:
                section = self._next_section()
                section.title = title
        if section.lines:
            self._comments.append(text[:LONGEST_NOTE])
        else:
            section.notes.append(text[:LONGEST_NOTE])

    def _add_note(self, number: int, text: str, *, as_title: bool) -> None:
        last = self.current
        if as_title and last.lines and not last.code and not _CLOSING.fullmatch(text):
            closed_by_bracket = last.lines[-1].text.rstrip().endswith("]") and "[" not in text
            if not closed_by_bracket:
                self._stray_text_fault = Malformed(
                    number, f"{TOKEN.findall(text)[0][:30]!r} is not a whole number"
                )
        section = self._next_section()
        section.notes.append(text[:LONGEST_NOTE])
        if as_title:
            section.title = _as_title(text, ": \t")

    def _add_row(self, number: int, text: str) -> None:
        section = self.current
        self._stray_text_fault = None
        self._comments = []
        if self._depth or "[" in text:
            text = re.sub(r"[\"']([01]{2,})[\"']", r"[\1]", text)  # a list of strings of bits
        elif (section.title or "").startswith('""'):
            text = re.sub(r'^"(\d+)"', r"\1:", text)  # R's names of the rows
        self._depth = max(self._depth + open_brackets(text), 0)
        end = _end_of_literal(text)
        code_after = text[end:]
        literal_ends_here = self._depth == 0 and end > 0
        is_transposed = re.fullmatch(r"\.?';?\s*", code_after)  # as in MATLAB
        if literal_ends_here and (section.code or is_transposed):
            text = text[:end]
            section.code = (section.code or "[]") + code_after[:LONGEST_NOTE]
            self._call_depth = max(self._call_depth + _open_calls(code_after), 0)
        section.lines.append(NumberedText(number, tidy(text)))

    def _await_literal(self, calls: str, name: str | None, sign: str) -> None:
        """Keep calls that are still open at the end of the line, to join them to the next."""
        if (
            _open_calls(calls) <= 0
            or not calls.rstrip().endswith(("(", ",", "|"))
            or len(calls) >= LONGEST_NOTE
        ):
            return
        self._pending_call = calls
        if name:
            self._pending_call = f"{name} {sign} {calls}"

    def _take_literal(self, number: int, text: str, name: str | None = None, sign: str = "=") -> bool:
        """Take ``text`` if it is a literal, perhaps in calls, or the start of such calls."""
        found = _CALL.match(text)
        if found is None:
            return False
        calls = found.group()
        literal = text[found.end() :]
        if not literal:
            self._await_literal(calls, name, sign)
            return bool(self._pending_call)
        applies_to_literal = _open_calls(calls) > 0 or calls.rstrip().endswith(("!", "*", "("))
        if calls.strip() and not applies_to_literal:
            return False
        end = len(literal)
        if open_brackets(literal) <= 0:
            end = _end_of_literal(literal)
        words_follow = not calls.strip() and re.match(r"\s+[^\W\d]", literal[end:])
        if words_follow or self._is_title(literal[:end]):
            return False
        section = self._next_section()
        section.name = name or section.name
        section.code = f"{calls[:LONGEST_NOTE]}[]"
        if sign == ":=":  # Magma's calls have other arguments
            section.code = sign + section.code
        self._call_depth = max(_open_calls(calls), 0)
        self._add_row(number, literal)
        return True

    def _take_middle_row(self, number: int, name: str, value: str) -> bool:
        """In a book, "H =" stands beside the middle row of its matrix."""
        section = self.current
        if not section.lines or section.name or section.lines[-1].number != number - 1:
            return False
        row_above = section.lines[-1].text
        width = len(TOKEN.findall(value))
        if not row_above.startswith(" ") or width < 2 or len(TOKEN.findall(row_above)) != width:
            return False
        section.name = name
        self._add_row(number, value)
        return True

    def _take_matrix(self, number: int, text: str, assignment: re.Match[str]) -> bool:
        """Take an assignment whose value is a matrix, which may begin on the next line."""
        name, _ = assignment.groups()
        value = text[assignment.end() :]
        begins_on_next_line = not value.strip(" .\t") or re.match(r"GF\([\d^]+\) array", value)
        if begins_on_next_line:
            if name != "elements":  # MATLAB's "Array elements ="
                self._next_section().name = name
            self._add_note(number, text, as_title=False)
            return True
        sign = ":=" if ":=" in assignment.group() else "="
        if self._take_literal(number, value, name, sign):
            return True
        tokens = TOKEN.findall(value)
        if len(tokens) > 2 and all(map(is_number, tokens)) and not re.search(r"[(,]", value):
            self._next_section().name = name
            self._add_row(number, value)
            return True
        return False

    def _mark_computed(self, number: int, name: str, value: str) -> None:
        """A matrix that the code changes or computes cannot be read, and must not be mistaken for another."""
        earlier = [section for section in self.sections[-1000:] if section.lines]
        changed = [section for section in earlier if section.name == name]
        for section in changed:
            section.fault = Malformed(number, f"{name} is changed here; print or save the result")
        named_like_a_matrix = _MATRIX_NAME.fullmatch(name)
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
        self._add_note(number, text, as_title=not self.current.lines)

    def _is_inside_matrix(self, text: str) -> bool:
        if self._depth:
            return True
        if self._call_depth:  # in Magma's LinearCode<... | ...>, the rows have no brackets around them all
            return "|" in self.current.code and text.lstrip().startswith("[")
        return not self._pending_call and _ONLY_INTEGERS.fullmatch(text) is not None

    def statement(self, number: int, text: str) -> None:
        section = self.current
        if self._pending_call and not _MAY_LEAD_TO_LITERAL.search(text):
            self._pending_call = ""  # no literal follows, so it was a title
        if self._is_inside_matrix(text):
            self._add_row(number, text)
        elif self._call_depth:
            room = max(2 * LONGEST_NOTE - len(section.code), 0)
            section.code += text.strip()[:room]
            self._call_depth = max(self._call_depth + _open_calls(text), 0)
        else:
            whole_statement = self._pending_call + text
            self._pending_call = ""
            self._new_statement(number, whole_statement)

    def _new_statement(self, number: int, text: str) -> None:
        section = self.current
        beginning = text[:LONGEST_NOTE]
        if _COLUMNS.fullmatch(text) or _COLUMN_LABELS.fullmatch(text):
            section.lines.append(NumberedText(number, "Columns"))  # where dense.py starts a new block
            return
        assignment = _ASSIGNMENT.match(beginning)
        if assignment:
            self._assignment(number, text, assignment)
            return
        begins_with_call = re.match(r"\s*[\w.]+ ?[(<]", beginning)
        if begins_with_call and self._take_literal(number, text):
            return
        is_row_in_brackets = re.fullmatch(r"\[[^\[\]]* [^\[\]]*\]", text.strip()[:LONGEST_NOTE])
        if section.lines and is_row_in_brackets:
            self._add_row(number, text)
            return
        labelled = self._labelled_row(text)
        if labelled:
            self._add_row(number, labelled)
            return
        has_letter = re.search(r"[^\W\d]", text)
        if self._is_title(text) and (has_letter or not section.lines):
            self._add_note(number, text, as_title=True)
        else:
            self._add_row(number, text)

    def _labelled_row(self, text: str) -> str | None:
        """If the text is a label and a row, return it with the label as one token."""
        found = _LABEL.match(text)
        if found is None:
            return None
        label = found.group()
        entries = text[found.end() :]
        if self._is_title(entries):
            return None
        if label.endswith((":", "]")):
            digits = "".join(re.findall(r"\d", label))
            return f"{digits}: {entries}"
        if not self._is_title(text) and TOKEN.findall(text)[0] == self._generator:
            return None  # it is an element such as z2
        is_long = len(TOKEN.findall(entries)) > 3
        if is_long or self.current.lines or re.match(r"(?i)\W*(row|check)", text):
            return re.sub(r"(?<=[A-Za-z]) (?=\d)", "", label) + entries
        return None

    def finish(self) -> list[_Section]:
        if self._stray_text_fault:
            raise self._stray_text_fault
        found = [section for section in self.sections if section.lines]
        if len(found) == 1:  # a caption may stand below
            last = self.current
            below = self._comments if last.lines else last.notes
            found[0].notes += below[:9]
            return found
        return [section for section in found if not section.is_stray()]


def _scan(text: str, generator: str) -> list[_Section]:
    scanner = _Scanner(generator)
    for line in source_lines(text):
        if not line.code.strip():
            scanner.comment(line.comment)
        elif line.is_rule():
            scanner.current.ruled = True
        else:
            for statement in line.statements():
                scanner.statement(line.number, statement)
    return scanner.finish()


def sources(text: str, generator: str = "") -> list[Source]:
    """``generator`` is the name of the field's generator, if the user gave a field."""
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
