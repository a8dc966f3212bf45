"""Choosing one of the matrices in a file, by the name that the user gives as ``variable=``."""

import re
from collections import Counter
from collections.abc import Sequence

from sage_gaut.formats.parsed import NO_MATRIX, Source

_MOST_LISTED = 20  # names in a message


def _names(sources: Sequence[Source]) -> list[str]:
    """A distinct name for each source, by which it can be chosen."""
    names = [source.name or source.title or str(number) for number, source in enumerate(sources, 1)]
    counts = Counter(names)
    for index, name in enumerate(names):
        if counts[name] > 1:
            names[index] = f"{name} ({index + 1})"
    return names


def _matches(sources: Sequence[Source], names: list[str], variable: str) -> list[int]:
    """The sources with this name, or else with this word in their title, or else whose name begins so."""
    exact = [i for i, name in enumerate(names) if name == variable]
    if exact:
        return exact
    in_title = [i for i, name in enumerate(names) if not sources[i].name and variable in name.split()]
    if in_title:
        return in_title
    # "Set 1" is the beginning of "Set 1 (a = 2)", but not of "Set 10" or "Set 1.5".
    beginning = re.compile(rf"{re.escape(variable)}(?![\w']|[-.]\w)")
    return [i for i, name in enumerate(names) if beginning.match(name)]


def _listed(names: list[str]) -> str:
    shown = [name if name.isidentifier() else repr(name) for name in names[:_MOST_LISTED]]
    if len(names) > len(shown):
        shown.append("...")
    return ", ".join(shown)


def choose(sources: Sequence[Source], variable: str | None) -> Source:
    if not sources:
        raise ValueError(NO_MATRIX)
    if len(sources) == 1 and (variable is None or sources[0].name is None):
        return sources[0]
    names = _names(sources)
    if variable is None:
        raise ValueError(f"it has the matrices {_listed(names)}; choose one with variable=")
    found = _matches(sources, names, variable)
    if len(found) > 1:
        fitting = _listed([names[i] for i in found])
        raise ValueError(f"none is named {variable!r}, and that fits each of the matrices {fitting}")
    if not found:
        raise ValueError(f"it has the matrices {_listed(names)}; none is named {variable!r}")
    (index,) = found
    return sources[index]
