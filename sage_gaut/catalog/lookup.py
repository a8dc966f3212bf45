"""From a name to a stored code or a member of a family, or to the nearest names that there are."""

import difflib
import re
from pathlib import Path
from typing import Any, NamedTuple

from sage_gaut._files import read_record
from sage_gaut.catalog.standards import FAMILIES
from sage_gaut.catalog.standards.family import Family, Member, Size

DATA = Path(__file__).parent / "data"

_NAME = re.compile(r"(.*?)-([0-9]{1,30})-([0-9]{1,30})(?:-?([a-z]?)|(-minimal(?:-[0-9]{1,5})+))")


class Entry(NamedTuple):
    name: str
    size: Size
    member: Member | None  # None for a stored code

    def file(self) -> Path:
        return DATA / f"{self.name}.json"

    def note(self) -> str:
        return read_record(self.file(), "code", 1)["note"] if self.member is None else self.member.note


def stored_names() -> list[str]:
    return sorted(path.stem for path in DATA.glob("*.json"))


def patterns() -> list[str]:
    return [f"{prefix}-N-K" for prefix in FAMILIES]


def _why_not(family: Family, size: Size) -> str:
    advice = f"; the nearest are {', '.join(family.nearest(size))}. {family.prefix}-N-K is {family.summary}"
    if family.refusal and (reason := family.refusal(size)):
        return f": {reason}{advice}"
    return advice


def find(name: Any) -> Entry:
    """A stored code comes before its family's, so that a released name keeps its matrix."""
    text = name.lower() if isinstance(name, str) else ""
    if parts := _NAME.fullmatch(text):
        prefix, length, dimension, letter, minimal_indices = parts.groups()
        size = Size(int(length), int(dimension), letter or minimal_indices or "")
        text = f"{prefix}-{size.n}-{size.k}{size.variant}"
        if text in stored_names():
            return Entry(text, size, None)
        if family := FAMILIES.get(prefix):
            if member := family.member(size):
                return Entry(text, size, member)
            raise ValueError(f"the catalog has no code {name!r}{_why_not(family, size)}")
    listed = [family.name(size) for family in FAMILIES.values() for size in family.listed()]
    close = difflib.get_close_matches(text[:100], sorted({*stored_names(), *listed}))
    raise ValueError(
        f"the catalog has no code {name!r}{'; the nearest are ' + ', '.join(close) if close else ''}. "
        f"It has {', '.join(stored_names())}, and the families {', '.join(patterns())}"
    )
