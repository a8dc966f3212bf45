"""
Cutting free text into statements, for the scanner in ``sections``.

Block comments and the prompts of interpreters are removed, and lines that were broken are joined. Lines keep
their numbers throughout, so that a message can name them.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sage_gaut.formats.text.lines import is_title, numbered, split_comment

_MAX_LINES = 1 << 20

_PROMPT = re.compile(
    r"^\s*(?:sage:|\.\.\.\.:|gap>|julia>|octave:\d+>|>{1,3}(?= )|(?:In |Out)\[\d+\]:?=?|```\w*)"
)
# A semicolon before a further assignment, or between a closing bracket and a word.
_STATEMENT_BREAK = re.compile(r";(?= *\w{1,64} *:?=)|(?<=[\])]);(?= *[A-Za-z]{2})")
# As in C, MATLAB and Python.
_BLOCK_COMMENT = re.compile(
    r"(?ms)/\*.*?(?:\*/|\Z)|^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}|\Z)|^[ \t]*\"\"\".*?(?:\"\"\"|\Z)"
)
# MATLAB ignores the words after the dots that continue a line.
_AFTER_CONTINUATION = re.compile(r"(?<=[\d,;] \.\.\.) +[^\W\d]{2}.*")
_RULE = re.compile(r"\[?[-+=|:_*─ ]*\]?")
_PART_OF_RULE = re.compile(r"[-+=_*─]{3}")


class SourceLine(NamedTuple):
    number: int
    code: str
    comment: str

    def is_rule(self) -> bool:
        """Whether it is a horizontal line, such as ``---+---``."""
        return bool(_RULE.fullmatch(self.code.strip()) and _PART_OF_RULE.search(self.code))

    def statements(self) -> list[str]:
        return _STATEMENT_BREAK.split(self.code)


def _blanked(block: re.Match[str]) -> str:
    """Only the line ends of a block comment. One that is never closed stays."""
    if block.group().endswith(("*/", "%}", '"""')):
        return "\n" * block.group().count("\n")
    return block.group()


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


def surplus(text: str, opening: str, closing: str) -> int:
    return sum(map(text.count, opening)) - sum(map(text.count, closing))


def open_brackets(text: str) -> int:
    return surplus(text, "[{", "]}")


def _code_and_comment(line: str) -> tuple[str, str]:
    """Within the brackets of a title, as in ``{% include menu %}``, a comment sign opens no literal."""
    code, comment = split_comment(line)
    if comment and open_brackets(code) > 0 and open_brackets(line) == 0 and is_title(line):
        return "", line
    return code, comment


def source_lines(text: str) -> Iterator[SourceLine]:
    """The lines that are not blank."""
    text = _BLOCK_COMMENT.sub(_blanked, text)
    text = _with_joined_lines(text)
    for number, line in numbered(text, 1, _MAX_LINES):
        code, comment = _code_and_comment(_PROMPT.sub("", line))
        yield SourceLine(number, _AFTER_CONTINUATION.sub("", code), comment)
