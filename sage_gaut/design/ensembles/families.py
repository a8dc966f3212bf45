"""The families of paths: the ways in which one path of a designed ensemble may differ from another."""

import re
from collections.abc import Collection, Iterable

from sage_gaut._arguments import one_or_many
from sage_gaut._feedback import warn
from sage_gaut._kernels.plans.bp import BPOptions

FAMILIES = ("automorphisms", "matrices", "subcodes", "orders", "gains", "memory", "scales", "offsets")


def _family_named(text: object) -> str:
    """Return the family that a user means. The singular counts too, and so does "row orders"."""
    word = re.sub("^row[ _-]", "", str(text))
    if word == "matrix":
        return "matrices"
    for family in FAMILIES:
        if word in (family, family[:-1]):
            return family
    raise ValueError(f"families must be among {', '.join(map(repr, FAMILIES))}, not {text!r}")


def _obstacles(options: BPOptions, fixed_options: Collection[str]) -> dict[str, str]:
    """Return the families that cannot apply to this kind of BP, each with the reason."""
    reasons = {}
    if options.schedule == "flooding":
        reasons["orders"] = "flooding does not see the order of the rows"
    for family, option in (("scales", "scale"), ("offsets", "offset")):
        if options.rule != "min-sum":
            reasons[family] = f"sum-product has no {option}"
        elif option in fixed_options:
            reasons[family] = f"{option}= fixes it"
    return reasons


def usable_families(
    given: Iterable[str] | None, options: BPOptions, fixed_options: Collection[str]
) -> set[str]:
    """
    Return those of the given families that can apply, and warn of the others. None stands for all.

    ``fixed_options`` names the options of BP that the user gave, which the search must not vary.
    """
    obstacles = _obstacles(options, fixed_options)
    if given is None:
        return set(FAMILIES) - set(obstacles)
    wanted = {_family_named(text) for text in one_or_many(given)}
    if not wanted:
        raise ValueError("families is empty, so all paths would be the same")
    usable = wanted - set(obstacles)
    for family in sorted(wanted - usable):
        message = f"the family {family!r} cannot apply: {obstacles[family]}"
        if not usable:
            raise ValueError(message)
        warn(message)
    return usable
