"""From a name to a stored code or a member of a family, or to the nearest names that there are."""

import difflib
import re
from pathlib import Path
from typing import NamedTuple

from sage_gaut._files import read_record
from sage_gaut.catalog.standards import FAMILIES
from sage_gaut.catalog.standards.family import Family, Member, Size

DATA = Path(__file__).parent / "data"

# Such as wimax-576-384, wimax-576-384b or polar-128-60-minimal-27.
_NAME = re.compile(
    r"(?P<prefix>.*?)-(?P<n>[0-9]{1,30})-(?P<k>[0-9]{1,30})"
    r"(?:-?(?P<letter>[a-z]?)|(?P<minimal_indices>-minimal(?:-[0-9]{1,5})+))"
)


class Entry(NamedTuple):
    name: str
    size: Size
    member: Member | None  # None for a stored code

    def file(self) -> Path:
        return DATA / f"{self.name}.json"

    def note(self) -> str:
        if self.member is not None:
            return self.member.note
        return read_record(self.file(), "code", 1)["note"]


def stored_names() -> list[str]:
    return sorted(path.stem for path in DATA.glob("*.json"))


def _not_in_family(name: object, family: Family, size: Size) -> ValueError:
    message = f"the catalog has no code {name!r}"
    reason = family.refusal(size) if family.refusal else None
    if reason:
        message += f": {reason}"
    nearest = ", ".join(family.nearest(size))
    return ValueError(f"{message}; the nearest are {nearest}. {family.prefix}-N-K is {family.summary}")


def _unknown(name: object, text: str) -> ValueError:
    known = set(stored_names())
    for family in FAMILIES.values():
        known.update(family.name(size) for size in family.listed())
    message = f"the catalog has no code {name!r}"
    similar = difflib.get_close_matches(text[:100], sorted(known))
    if similar:
        message += f"; the nearest are {', '.join(similar)}"
    patterns = [f"{prefix}-N-K" for prefix in FAMILIES]
    return ValueError(
        f"{message}. It has {', '.join(stored_names())}, and the families {', '.join(patterns)}"
    )


def find(name: object) -> Entry:
    """Return what a name stands for. A stored code comes before its family's, so that it keeps its matrix."""
    text = name.lower() if isinstance(name, str) else ""
    parts = _NAME.fullmatch(text)
    if parts is None:
        raise _unknown(name, text)
    variant = parts["letter"] or parts["minimal_indices"] or ""
    size = Size(int(parts["n"]), int(parts["k"]), variant)
    standard_name = f"{parts['prefix']}-{size.n}-{size.k}{size.variant}"
    if standard_name in stored_names():
        return Entry(standard_name, size, member=None)
    family = FAMILIES.get(parts["prefix"])
    if family is None:
        raise _unknown(name, standard_name)
    member = family.member(size)
    if member is None:
        raise _not_in_family(name, family, size)
    return Entry(standard_name, size, member)
