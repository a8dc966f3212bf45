"""
The level of the channel at which a search compares decoders.

The user may name the level. Otherwise a search that has a decoder to start from looks for the level at which
that decoder has a certain error rate, and any other search takes a usual level.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.channels.choice import ChannelChoice, chosen_channel
from sage_gaut.channels.levels import LEVEL_KINDS, level_kind
from sage_gaut.types import ChannelArgument

_ERRORS_AT_A_LEVEL = 60
_MOST_BITS_AT_A_LEVEL = 1 << 23
_FIRST_FRAMES = 16
_NOISIER_LEVELS = 8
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
    """Check the arguments that give the channel and at most one level. ``search`` is the caller's name."""
    chosen = chosen_channel(channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure)
    chosen.check_single(search)
    if chosen.plan.level_name not in LEVEL_KINDS:  # nothing is known of its range
        chosen.check_given(search)
    return chosen


def given_level(chosen: ChannelChoice, link: LinkPlan) -> float | None:
    """Return the level that the user gave, if any, in the unit that ``link.noise`` takes."""
    if not chosen.values:
        return None
    return chosen.plan.own_level(chosen.kind.name, chosen.values[0], link.modulation)


def given_or_usual_level(chosen: ChannelChoice, link: LinkPlan) -> float:
    """Return the user's level, or else one at which short codes fail now and then."""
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


def _levels_to_try(link: LinkPlan) -> Sequence[float]:
    """Return levels from the noisiest to the cleanest."""
    if link.channel.has_gaussian_tail:
        return [quarters / 4 for quarters in range(-8, 57)]
    if level_kind(link.channel.level_name).is_in_db:
        return [quarters / 4 for quarters in range(-40, 201)]
    return [round(0.97**i, 6) for i in range(257)]  # probabilities


def noisier_levels(link: LinkPlan, level: float) -> list[float]:
    """Return a few levels, each noisier than the last. Of a user's own kind of level nothing is known."""
    name = link.channel.level_name
    steps = range(1, _NOISIER_LEVELS + 1)
    if name not in LEVEL_KINDS:
        return []
    if not level_kind(name).is_in_db:
        return [probability for step in steps if (probability := level * 1.15**step) < 0.5]
    decibels = 0.5 if link.channel.has_gaussian_tail else 1
    return [level - decibels * step for step in steps]


def working_point(link: LinkPlan, decoder: Plan, fer: float, seed: str, deadline: float = math.inf) -> float:
    """
    Find by bisection the cleanest level at which the decoder's error rate is still above ``fer``.

    Once ``time.monotonic()`` has passed the deadline, each level is judged by its first few frames.
    """
    most_frames = max(300, _MOST_BITS_AT_A_LEVEL // len(link.sent))
    frames = min(round(_ERRORS_AT_A_LEVEL / fer), most_frames)

    def is_noisy(level: float) -> bool:
        noise = link.noise(seed, level)
        errors = 0
        sent = 0
        while sent < frames and errors <= max(fer * frames, 5):
            if sent and time.monotonic() > deadline:
                return errors > fer * sent
            count = min(max(sent, _FIRST_FRAMES), frames - sent)
            new_errors, *_ = link.compiled.simulate(decoder.compiled, noise, sent, count)
            errors += new_errors
            sent += count
        return errors > max(fer * frames, 5)

    levels = _levels_to_try(link)
    noisy = 0
    clean = len(levels) - 1
    while clean - noisy > 1:
        middle = (noisy + clean) // 2
        if is_noisy(levels[middle]):
            noisy = middle
        else:
            clean = middle
    return levels[noisy]
