"""The pages of the reference: one for each layer that has public names."""

import inspect
from collections import defaultdict
from functools import cached_property
from typing import Any

import sage_gaut

TITLES = {
    "code": "Codes",
    "algebra": "Algebra",
    "decoders": "Decoders",
    "design": "Design",
    "channels": "Channels",
    "simulation": "Simulation",
    "results": "Results",
    "bounds": "Bounds",
    "pictures": "Pictures",
    "formats": "Files",
    "catalog": "Catalog",
}


def members(cls: type) -> dict[str, type]:
    """The public methods and properties that are ours and not Sage's, each with the class that defines it."""
    found = {}
    for base in cls.__mro__:
        if not base.__module__.startswith("sage_gaut"):
            continue
        for name, member in list(vars(base).items()):
            if type(member).__name__ == "CachedMethod":  # whose docstring Sage begins with the file's path
                setattr(base, name, member := getattr(base, name).f)
            if name[0] != "_" and (inspect.isroutine(member) or isinstance(member, property)):
                found.setdefault(name, base)
    return found


def entry(name: str, item: Any, described: dict[tuple[type, str], str]) -> str:
    """A method that several classes share is described under the first, and the others link to it."""
    if not inspect.isclass(item):
        return f".. autofunction:: {name}\n"
    own, shared = [], []
    for member, base in members(item).items():
        if (first := described.setdefault((base, member), name)) != name:
            shared.append(f":py:obj:`~{first}.{member}`")
        else:
            is_property = isinstance(vars(base)[member], property | cached_property)
            own.append(f"   .. auto{'property' if is_property else 'method'}:: {member}\n")
    kind = "exception" if issubclass(item, BaseException) else "class"
    links = [f"   It also has {', '.join(shared)}.\n"] if shared else []
    return "\n".join([f".. auto{kind}:: {name}\n", *links, *own])


def pages() -> dict[str, str]:
    """The reStructuredText of each page, by its name."""
    layers: dict[str, list[tuple[str, Any]]] = defaultdict(list)
    heads = {}
    for name in sage_gaut.__all__:
        if inspect.ismodule(item := getattr(sage_gaut, name)):
            heads[name] = f".. automodule:: sage_gaut.{name}"
            layers[name] += [(inner, getattr(item, inner)) for inner in item.__all__]
        else:
            layers[item.__module__.split(".")[1].lstrip("_")].append((name, item))
    texts, described = {}, {}
    for layer in sorted(layers, key=list(TITLES).index):
        # Classes come first, and base classes before those that extend them.
        items = sorted(layers[layer], key=lambda pair: len(getattr(pair[1], "__mro__", "")) or 1000)
        head = heads.get(layer, ".. currentmodule:: sage_gaut")
        title = f"{TITLES[layer]}\n{'=' * len(TITLES[layer])}"
        texts[layer] = "\n\n".join([title, head, *(entry(*pair, described) for pair in items)])
    return texts
