"""
Headers that name their numbers, above a list of indices.

Some programs write a key on each line, as in ``nc: 5`` and ``puncture [3]: 2 3 4``. Others write a line of
names with a line of numbers below it, as in ``rows--columns--rank`` and ``2 5 2``. This module reads such
lines and turns them into comments, so that the rest of the file can be read like any other.
"""

import re

from sage_gaut.formats.parsed import Header, Malformed, Parsed
from sage_gaut.formats.text.lines import split_comment

_MOST_LINES = 60
# A key, perhaps a count in brackets, and numbers, as in "puncture [3]: 2 3 4".
_KEYED = re.compile(r"([A-Za-z][A-Za-z_ ]{0,30}?) ?(?:\[(\d{1,9})\])? ?[:=]([\d\s,;\[\]]*+)")
_NAMES = re.compile(r"[A-Za-z][-A-Za-z_\s,;|/]{0,200}")
_NUMBERS = re.compile(r"[\d\s,;|]+")
_MEANINGS = {
    "rows": r"mc?|(?:n|num)?_?rows|checks",
    "columns": r"nc?|(?:n|num)?_?col(?:umn)?s",
    "entries": r"nnz|edges|ones|entries",
    "punctured": r"punctur(?:ed?|ing)(?:[_ ](?:bits|positions|columns))?",
    "shortened": r"shorten(?:ed|ing)?(?:[_ ](?:bits|positions|columns))?",
}


def _meaning(key: str) -> str | None:
    for meaning, spellings in _MEANINGS.items():
        if re.fullmatch(spellings, key, re.IGNORECASE):
            return meaning
    return None


def _numbers(text: str) -> list[int]:
    return [int(digits[:20]) for digits in re.findall(r"\d+", text)]


def _take_keyed_line(header: Header, text: str, number: int) -> bool:
    """Add the line to the header if it is a key with its numbers, and return whether it is."""
    found = _KEYED.fullmatch(text)
    if found is None:
        return False
    key, count, rest = found.groups()
    meaning = _meaning(key)
    numbers = _numbers(rest)
    if meaning in ("punctured", "shortened"):
        if count is not None and int(count) != len(numbers):
            header.faults.append(
                Malformed(number, f"{key} promises {count} positions and has {len(numbers)}")
            )
        getattr(header, meaning).extend(numbers)
    elif len(numbers) != 1 or key.lower() in ("row", "check"):  # those two label a row
        return False
    elif meaning is not None:
        header.sizes[meaning] = numbers[0]
    header.keys.add(key.lower())
    return True


def _take_named_numbers(header: Header, names: list[str], text: str) -> bool:
    """Add the line to the header if it has a number for each of the names, which include the shape."""
    meanings = [_meaning(name) for name in names]
    if not {"rows", "columns"} <= set(meanings) or header.sizes:
        return False
    if not _NUMBERS.fullmatch(text) or len(_numbers(text)) != len(names):
        return False
    if names[0] in ("m", "n") or "degree" in names:  # these may be the captions of the lists
        return False
    for meaning, value in zip(meanings, _numbers(text), strict=True):
        if meaning in ("rows", "columns", "entries"):
            header.sizes[meaning] = value
    header.keys.update(names)
    return True


def _begins_the_lists(text: str) -> bool:
    begins_with_letter = re.match(r"[^\W\d]", text)
    labels_a_row = re.match(r"(?i)row|check", text)
    return bool(labels_a_row or not begins_with_letter)


def split(text: str) -> tuple[Header, str]:
    """Return the header, and the text in which its lines have become comments."""
    header = Header()
    lines = text.split("\n", _MOST_LINES)
    for index, line in enumerate(lines[:_MOST_LINES]):
        body, _ = split_comment(line)
        body = body.strip().strip(",;").replace('"', "")
        if not body:
            continue
        if _take_keyed_line(header, body, index + 1):
            lines[index] = f"# {line}"
        elif _take_named_numbers(header, header.caption, body):
            lines[index] = f"# {line}"
            header.caption = []
        elif _NAMES.fullmatch(body):
            header.caption = re.findall(r"[a-z_]+", body.lower())
        elif _begins_the_lists(body):
            break
    return header, "\n".join(lines)


def implied_format(header: Header) -> str | None:
    """The format that only files with such a header have."""
    if {"nc", "mc", "nnz"} <= header.keys:
        return "coordinates"
    if header.shape() and header.caption[:2] == ["row", "degree"]:
        return "rows"
    return None


def apply(header: Header, parsed: Parsed, origin: int) -> None:
    """Check the matrix against its header, and give it the positions, which count from ``origin``."""
    if header.faults:
        raise header.faults[0]
    shape = header.shape()
    names_the_shape = not header.keys & {"m", "n"}  # single letters may mean something else
    if shape and names_the_shape and shape != (parsed.rows, parsed.columns):
        raise Malformed(
            parsed.line,
            f"the header promises a {shape.rows} x {shape.columns} matrix, and the file has a "
            f"{parsed.rows} x {parsed.columns} one",
        )
    promised = header.sizes.get("entries", len(parsed.entries))
    if promised != len(parsed.entries):
        raise Malformed(parsed.line, f"the file has {len(parsed.entries)} entries, and promises {promised}")
    positions = header.punctured + header.shortened
    for position in positions:
        if not origin <= position < parsed.columns + origin:
            raise Malformed(parsed.line, f"the header names the position {position}, which is no column")
    if len(set(positions)) < len(positions):
        raise Malformed(parsed.line, "the header names a position twice")
    parsed.punctured = sorted(position - origin for position in header.punctured)
    parsed.shortened = sorted(position - origin for position in header.shortened)
