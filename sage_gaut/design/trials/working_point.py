"""The level of the channel at which a search compares decoders."""

from __future__ import annotations

from collections.abc import Sequence

from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.channels.choice import ChannelChoice, chosen_channel
from sage_gaut.channels.levels import LEVEL_KINDS, level_kind
from sage_gaut.types import ChannelArgument

_TRIED_BITS = 1 << 23  # at each level
_USUAL_DB = 5.0
_USUAL_FADING_DB = 10.0


def search_channel(
    search: str,
    channel: ChannelArgument = None,
    ebn0_db: float | None = None,
    *,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
) -> ChannelChoice:
    """Check the arguments of the ``search`` with this name that say its channel, and at most one level."""
    chosen = chosen_channel(channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure)
    chosen.check_single(search)
    if chosen.plan.level_name not in LEVEL_KINDS:  # nothing is known of its range
        chosen.check_given(search)
    return chosen


def given_level(chosen: ChannelChoice, link: LinkPlan) -> float | None:
    """The level that the user gave, as the channel's own, for ``link.noise``."""
    if not chosen.values:
        return None
    return chosen.plan.own_level(chosen.kind.name, chosen.values[0], link.modulation)


def given_or_usual_level(chosen: ChannelChoice, link: LinkPlan) -> float:
    """For a search that has no decoder to measure yet. At the usual level, short codes fail now and then."""
    level = given_level(chosen, link)
    if level is not None:
        return level
    if link.channel.has_gaussian_tail:
        return _USUAL_DB
    if level_kind(link.channel.level_name).is_in_db:
        return _USUAL_FADING_DB
    redundancy = 1 - link.modulation.code_rate
    if link.channel.level_name == "erasure":
        return 0.4 * redundancy
    return 0.05 * redundancy


def _grid(link: LinkPlan) -> Sequence[float]:
    """Levels from the noisiest to the cleanest."""
    if link.channel.has_gaussian_tail:
        return [quarters / 4 for quarters in range(-8, 57)]
    if level_kind(link.channel.level_name).is_in_db:
        return [quarters / 4 for quarters in range(-40, 201)]
    return [round(0.97**i, 6) for i in range(257)]  # probabilities


def working_point(link: LinkPlan, decoder: Plan, fer: float, seed: str) -> float:
    """The level of the link's channel at which the decoder comes down to this error rate."""
    frames = min(round(60 / fer), max(300, _TRIED_BITS // len(link.sent)))
    levels = _grid(link)
    noisy = 0
    clean = len(levels) - 1
    while clean - noisy > 1:
        middle = (noisy + clean) // 2
        errors, *_ = link.compiled.simulate(decoder.compiled, link.noise(seed, levels[middle]), 0, frames)
        if errors > max(fer * frames, 5):
            noisy = middle
        else:
            clean = middle
    return levels[noisy]
