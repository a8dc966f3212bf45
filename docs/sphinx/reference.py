"""
The pages of the reference, as reStructuredText.

The first page explains the names in ``sage_gaut.types``, to which the signatures link. Then each layer of the
package that has public names gets a page, on which Sphinx's autodoc fills in the docstrings.
"""

import inspect
import textwrap
from collections import defaultdict
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from sphinx.pycode import ModuleAnalyzer

import sage_gaut
import sage_gaut.types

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


class Public(NamedTuple):
    """A public class or function, with the module that exports it and its name there."""

    module: str
    name: str
    item: Any


class Member(NamedTuple):
    """A method or a property, and the class that defines it."""

    name: str
    owner: type


def members(cls: type) -> list[Member]:
    """The public methods and properties that are ours and not Sage's."""
    found: dict[str, Member] = {}
    for base in cls.__mro__:
        if not base.__module__.startswith("sage_gaut"):
            continue
        for name, member in list(vars(base).items()):
            if type(member).__name__ == "CachedMethod":
                # Sage begins the docstring of a cached method with the file's path, so unwrap it.
                member = getattr(base, name).f
                setattr(base, name, member)
            if not name.startswith("_") and (inspect.isroutine(member) or isinstance(member, property)):
                found.setdefault(name, Member(name, base))
    return list(found.values())


def entry(public: Public, described_under: dict[Member, str]) -> str:
    """A method that several classes share is described under the first, and the others link to it."""
    if not inspect.isclass(public.item):
        return f".. autofunction:: {public.name}\n"
    own = []
    shared = []
    for member in members(public.item):
        first = described_under.setdefault(member, public.name)
        if first != public.name:
            shared.append(f":py:obj:`~{first}.{member.name}`")
        elif isinstance(vars(member.owner)[member.name], property | cached_property):
            own.append(f"   .. autoproperty:: {member.name}\n")
        else:
            own.append(f"   .. automethod:: {member.name}\n")
    kind = "exception" if issubclass(public.item, BaseException) else "class"
    parts = [f".. auto{kind}:: {public.name}\n"]
    if shared:
        parts.append(f"   It also has {', '.join(shared)}.\n")
    return "\n".join(parts + own)


def layer_page(layer: str, publics: list[Public], described_under: dict[Member, str]) -> str:
    classes = [public for public in publics if inspect.isclass(public.item)]
    functions = [public for public in publics if not inspect.isclass(public.item)]
    classes.sort(key=lambda public: len(public.item.__mro__))  # a base class before those that extend it
    title = TITLES[layer]
    parts = [f"{title}\n{'=' * len(title)}"]
    if layer in sage_gaut.__all__:  # a public module, such as the catalog
        parts.append(f".. automodule:: sage_gaut.{layer}")
    for public in classes + functions:
        parts.append(f".. currentmodule:: {public.module}")
        parts.append(entry(public, described_under))
    return "\n\n".join(parts)


def types_page() -> str:
    """Fill ``types.rst`` with the aliases, each with its ``#:`` comment, and with the protocols."""
    comments = ModuleAnalyzer.for_module("sage_gaut.types").find_attr_docs()
    aliases = []
    protocols = []
    for name in sage_gaut.types.__all__:
        item = getattr(sage_gaut.types, name)
        if inspect.isclass(item):
            protocols.append(entry(Public("sage_gaut.types", name, item), {}))
        else:
            comment = textwrap.indent("\n".join(comments["", name]), "   ")
            aliases.append(f".. py:type:: {name}\n\n{comment}\n")
    template = Path(__file__).with_name("types.rst").read_text(encoding="utf-8")
    return template.format(aliases="\n".join(aliases), protocols="\n".join(protocols))


def pages() -> dict[str, str]:
    """The text of each page, by its name."""
    layers: dict[str, list[Public]] = defaultdict(list)
    for name in sage_gaut.__all__:
        item = getattr(sage_gaut, name)
        if inspect.ismodule(item):
            layers[name] += [Public(item.__name__, inner, getattr(item, inner)) for inner in item.__all__]
        else:
            layer = item.__module__.split(".")[1].lstrip("_")
            if layer == "kernels":  # the plans define some options of the decoders
                layer = "decoders"
            layers[layer].append(Public("sage_gaut", name, item))
    texts = {"types": types_page()}
    described_under: dict[Member, str] = {}
    for layer in sorted(layers, key=list(TITLES).index):
        texts[layer] = layer_page(layer, layers[layer], described_under)
    return texts
