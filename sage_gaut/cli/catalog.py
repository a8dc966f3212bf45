"""The command that lists the catalog. It needs no Sage."""

import textwrap
from argparse import Namespace

from sage_gaut import catalog as codes
from sage_gaut.catalog.standards import FAMILIES
from sage_gaut.cli.shared import Report, table


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 110, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)


def _everything() -> Report:
    families = codes.families()
    stored = {name: codes.describe(name) for name in codes.names()}
    all_names = list(stored)
    for family in families:
        all_names += codes.names(family)
    with_curves = [name for name in dict.fromkeys(all_names) if codes.sources(name)]
    parts = [
        table([{"family": f"{family}-N-K", "codes": summary} for family, summary in families.items()]),
        table([{"stored code": name, "made by": note} for name, note in stored.items()]),
        f"with published curves\n{_wrapped(', '.join(with_curves))}",
        "`sage-gaut catalog NAME` tells more of a family, such as wimax, or of a code.",
    ]
    return Report({"families": families, "codes": stored, "published": with_curves}, "\n\n".join(parts))


def _family(family: str) -> Report:
    summary = codes.families()[family]
    names = codes.names(family)
    listing = ", ".join(names)
    if FAMILIES[family].around is not None:  # the names are examples only
        listing += ", ..."
    text = f"{summary}\n{_wrapped(listing)}"
    return Report({"family": family, "summary": summary, "codes": names}, text)


def _code(name: str) -> Report:
    note = codes.describe(name)
    sources = codes.sources(name)
    lines = [f"{name}: {note}"]
    for source in dict.fromkeys(sources.values()):
        decoders = [decoder for decoder in sources if sources[decoder] == source]
        lines += ["", f"published: {', '.join(decoders)}", _wrapped(f"from {source}")]
    curves = [curve._asdict() | {"source": sources[curve.decoder]} for curve in codes.published(name)]
    return Report({"code": name, "description": note, "published": curves}, "\n".join(lines))


def catalog(args: Namespace) -> Report:
    """``args.name`` is None, a family or a code."""
    if args.name is None:
        return _everything()
    family = args.name.lower().removesuffix("-n-k")
    if family in codes.families():
        return _family(family)
    return _code(args.name)
