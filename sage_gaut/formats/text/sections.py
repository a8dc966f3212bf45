"""Finding the matrices in free text: a table with a title, a program's output, or source code."""

import json
import re
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

from sage_gaut.formats.parsed import Line, Malformed, Source, Table
from sage_gaut.formats.text import brackets
from sage_gaut.formats.text.lines import TOKEN, is_number, is_title, numbered, split_comment, tidy

_MAX_LINES = 1 << 20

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
_CLOSING = re.compile(r"\s*(?:end\w*|return\b.*|\[\d+ rows x \d+ columns\]);?\s*")


@dataclass
class _Section:
    name: str | None = None
    title: str | None = None
    notes: list[str] = field(default_factory=list)
    lines: list[tuple[int, str]] = field(default_factory=list)
    code: str = ""  # around the literal
    ruled: bool = False  # whether it has rules, which account for gaps between its rows
    fault: Malformed | None = None

    def read(self) -> Table:
        if self.fault:
            raise self.fault
        found = brackets.table(self.lines)
        brackets.apply_code(found, self.code, self.lines[0][0])
        tokens, width = TOKEN.findall(self.title or ""), len(found.lines[0].tokens) if found.lines else 0
        numbers = [token for token in tokens if is_number(token)]
        bracketed = len(tokens) == width and re.fullmatch(r"\[.*\]", self.title or "")
        if bracketed or (
            width in (len(numbers), len(tokens)) and len(numbers) > 1 and {*numbers} <= {"0", "1"}
        ):
            found.doubts.append(f"{self.title!r} is taken for a title, though it may be a row")
        gaps = [i for i, (a, b) in enumerate(pairwise(found.lines), 1) if b.number > a.number + 1]
        stacked = len(gaps) == 1 and 2 <= gaps[0] <= len(found.lines) - 2 and not (self.code or self.ruled)
        if stacked and {len(line.tokens) for line in found.lines} == {
            width if found.bare else len(found.lines)
        }:
            line = found.lines[gaps[0]].number
            found.doubts.append(
                f"the rows from line {line} on stand apart, but are taken for the same matrix"
            )
        return found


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

    def _fresh(self) -> _Section:
        """The section to which text belongs: that of the next matrix."""
        if self.sections[-1].lines:
            self.sections.append(_Section(notes=self._comments))
            self._comments = []
        return self.sections[-1]

    def comment(self, text: str) -> None:
        section = self.sections[-1]
        if _HEADING.match(text) and not self._depth:
            title = " ".join(text.strip("#%:= ").split())[:60]
            if not section.lines or (_HEADING.match(section.title or "") and title != section.title):
                section = self._fresh()
                section.title = title
        (self._comments if section.lines else section.notes).append(text[:300])

    def _note(self, number: int, text: str, title: bool) -> None:
        last = self.sections[-1]
        closed = last.code or (last.lines and last.lines[-1][1].rstrip().endswith("]") and "[" not in text)
        if title and last.lines and not closed and not _CLOSING.fullmatch(text):
            self._stray = Malformed(number, f"{TOKEN.findall(text)[0][:30]!r} is not a whole number")
        section = self._fresh()
        section.notes.append(text[:300])
        if title:
            section.title = " ".join(text.strip(": \t").split())[:60]

    def _row(self, number: int, text: str) -> None:
        section = self.sections[-1]
        self._stray, self._comments = None, []
        if self._depth or "[" in text:
            text = re.sub(r"[\"']([01]{2,})[\"']", r"[\1]", text)  # a list of strings of bits
        elif (section.title or "").startswith('""'):
            text = re.sub(r'^"(\d+)"', r"\1:", text)  # R's names of the rows
        self._depth = max(self._depth + _depth(text), 0)
        end = max(text.rfind("]"), text.rfind("}")) + 1
        if not self._depth and end and (section.code or re.fullmatch(r"\.?';?\s*", text[end:])):
            text, rest = text[:end], text[end:]
            section.code = (section.code or "[]") + rest[:300]
            self._calls = max(self._calls + _depth(rest, "(<", ")>"), 0)
        section.lines.append((number, tidy(text)))

    def _opens_literal(self, number: int, text: str, name: str | None, magma: bool) -> bool:
        """Take ``text`` if it is a literal, perhaps in calls, or the start of such calls."""
        call = _CALL.match(text)
        if call is None:
            return False
        head, literal = call[0], text[call.end() :]
        calls = _depth(head, "(<", ")>")
        if not literal:
            if calls > 0 and head.rstrip()[-1] in "(,|" and len(head) < 300:
                self._pending = f"{name} {':' * magma}= {head}" if name else head
            return bool(self._pending)
        if head.strip() and calls <= 0 and head.rstrip()[-1] not in "!*(":
            return False
        end = max(literal.rfind("]"), literal.rfind("}")) + 1 if _depth(literal) <= 0 else len(literal)
        words_follow = not head.strip() and re.match(r"\s+[^\W\d]", literal[end:])
        if words_follow or is_title(tidy(literal[:end]), self._generator):
            return False
        section = self._fresh()
        section.name = name or section.name
        section.code, self._calls = f"{':=' * magma}{head[:300]}[]", max(calls, 0)
        self._row(number, literal)
        return True

    def _assignment(self, number: int, text: str, found: re.Match[str]) -> None:
        name, rest, last = found[1], text[found.end() :], self.sections[-1]
        if last.lines and not last.name and last.lines[-1][0] == number - 1:
            before = last.lines[-1][1]
            if before.startswith(" ") and len(TOKEN.findall(before)) == len(TOKEN.findall(rest)) > 1:
                last.name = name  # as in a book, where "H =" stands beside the middle row
                return self._row(number, rest)
        partial_ = bool(found[2]) and not re.fullmatch(r"(\[\w*\])+", found[2] if "{" in rest else "")
        if not partial_:
            if not rest.strip(" .\t") or re.match(r"GF\([\d^]+\) array", rest):
                if name != "elements":  # MATLAB's "Array elements ="
                    self._fresh().name = name
                return self._note(number, text, False)
            if self._opens_literal(number, rest, name, ":=" in found[0]):
                return None
            tokens = TOKEN.findall(rest)
            if len(tokens) > 2 and all(map(is_number, tokens)) and not re.search(r"[(,]", rest):
                self._fresh().name = name
                return self._row(number, rest)
        earlier = [section for section in self.sections[-1000:] if section.lines]
        for section in earlier:
            if section.name == name:
                section.fault = Malformed(number, f"{name} is changed here; print or save the result")
        computed = re.fullmatch(r"[HG]\w{0,3}", name) and (earlier or re.search(r"\[ ?\d[\d ,]*[;\]]", rest))
        if computed and name not in (section.name for section in earlier):
            fault = Malformed(number, f"{name} is computed; print or save the result")
            self.sections += [_Section(name, lines=[(number, rest)], code="[]", fault=fault)]
        return self._note(number, text, not self.sections[-1].lines)

    def statement(self, number: int, text: str) -> None:
        section = self.sections[-1]
        if self._pending and not re.search(r"[\[{]|^\s*(?:[^\W\d]|\d+, ?(?:\d+,)?\s*$)", text):
            self._pending = ""  # no literal follows, so it was a title
        if self._depth or (not self._pending and not self._calls and _PLAIN.fullmatch(text)):
            return self._row(number, text)
        if self._calls and "|" in section.code and text.lstrip().startswith("["):  # Magma's LinearCode<|>
            return self._row(number, text)
        if self._calls:
            section.code += text.strip()[: max(600 - len(section.code), 0)]
            self._calls = max(self._calls + _depth(text, "(<", ")>"), 0)
            return None
        text, self._pending = self._pending + text, ""
        if _COLUMNS.fullmatch(text) or _COLUMN_LABELS.fullmatch(text):
            return section.lines.append((number, "Columns"))
        if found := _ASSIGNMENT.match(text[:300]):
            return self._assignment(number, text, found)
        if re.match(r"\s*[\w.]+ ?[(<]", text[:300]) and self._opens_literal(number, text, None, False):
            return None
        if section.lines and re.fullmatch(r"\[[^\[\]]* [^\[\]]*\]", text.strip()[:300]):
            return self._row(number, text)
        return self._other(number, text)

    def _other(self, number: int, text: str) -> None:
        """A row, perhaps with a label, or else a title."""
        section, label = self.sections[-1], _LABEL.match(text)
        if label and not is_title(tidy(text), self._generator) and not label[0].endswith((":", "]")):
            label = None if TOKEN.findall(text)[0] == self._generator else label
        if label and not is_title(tidy(rest := text[label.end() :]), self._generator):
            if label[0].endswith((":", "]")):
                return self._row(number, "".join(re.findall(r"\d", label[0])) + ": " + rest)
            if len(TOKEN.findall(rest)) > 3 or section.lines or re.match(r"(?i)\W*(row|check)", text):
                return self._row(number, re.sub(r"(?<=[A-Za-z]) (?=\d)", "", label[0]) + rest)
        if is_title(tidy(text), self._generator) and (not section.lines or re.search(r"[^\W\d]", text)):
            return self._note(number, text, True)
        return self._row(number, text)

    def finish(self) -> list[_Section]:
        if self._stray:
            raise self._stray
        found = [section for section in self.sections if section.lines]
        if len(found) == 1:  # a caption may stand below
            found[0].notes += (self._comments if self.sections[-1].lines else self.sections[-1].notes)[:9]
        more_than_rules = [s for s in found if any(text.strip("-. \t") for _, text in s.lines)]
        return more_than_rules or found


def _joined(text: str) -> str:
    """Blank out block comments, and join the lines that GAP has broken with a backslash."""
    text = re.sub(
        r"(?ms)/\*.*?(?:\*/|\Z)|^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}|\Z)|^[ \t]*\"\"\".*?(?:\"\"\"|\Z)",
        lambda block: "\n" * block[0].count("\n") if block[0].endswith(("*/", "%}", '"""')) else block[0],
        text,
    )
    if "\\\n" not in text:
        return text
    lines, held = [], list[str]()
    for line in text.split("\n"):
        held.append(line.removesuffix("\\"))
        if held[-1] == line or split_comment(line)[1]:
            lines.append("".join(held) + "\n" * (len(held) - 1))
            held = []
    return "\n".join([*lines, "".join(held)])


def sources(text: str, generator: str = "") -> list[Source]:
    """``generator`` is the name of the field's, if the user gave a field."""
    scanner = _Scanner(generator)
    for number, line in numbered(_joined(text), 1, _MAX_LINES):
        body, comment = split_comment(_PROMPT.sub("", line))
        body = re.sub(r"(?<=[\d,;] \.\.\.) +[^\W\d]{2}.*", "", body)  # MATLAB ignores what follows ...
        if not body.strip():
            scanner.comment(comment)
        elif _RULE.fullmatch(body.strip()) and re.search(r"[-+=_*─]{3}", body):
            scanner.sections[-1].ruled = True
        else:
            for statement in _STATEMENT_BREAK.split(body):
                scanner.statement(number, statement)
    sections = scanner.finish()
    if not sections and re.search(r"\d x \d+ (?:dense|sparse) matrix over", text):
        raise ValueError("this is Sage's summary of a large matrix; save M.str(), or use write_matrix")
    # Assignments of the field and the lifting size hold for the whole file.
    common = [
        note for s in sections[:1] for note in s.notes if re.match(r"\s*[\w<>.]+ ?:?= ?[\w(^)]+;?\s*$", note)
    ]
    return [
        Source(s.name, s.read, "\n".join([*common[:9] * (i > 0), *s.notes[-40:], s.code]), s.title)
        for i, s in enumerate(sections)
    ]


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
    notes = "\n".join(
        f"{key} = {value}"[:300] for key, value in record.items() if isinstance(value, int | str)
    )
    return [
        Source(name, partial(_from_json, rows), f"{notes[:4000]}\n{name[:60]}")
        for name, rows in record.items()
        if isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)
    ]
