"""The channel of a call: the argument ``channel``, and the levels under one of their keywords."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sage_gaut._arguments import one_or_many
from sage_gaut._kernels.plans.channel import COMPILED_CHANNELS, ChannelPlan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._sage import Channel, FiniteField
from sage_gaut.channels.built_in import CompiledChannel
from sage_gaut.channels.custom import wrapped
from sage_gaut.channels.levels import LevelKind, level_kind
from sage_gaut.channels.links import link_plan
from sage_gaut.code import GAutCode
from sage_gaut.types import ChannelArgument, Levels, Positions

_ONE_OF = "give either ebn0_db, esn0_db, crossover or erasure"
_BY_NAME = COMPILED_CHANNELS | {"erasure": COMPILED_CHANNELS["bec"]}


@dataclass(frozen=True)
class ChannelChoice:
    plan: ChannelPlan
    kind: LevelKind  # of the values
    values: tuple[float, ...]  # there are none if the call gave no level
    bound: CompiledChannel | None = None  # if the channel was given as an object, which belongs to a code

    def check_code(self, length: int, field: FiniteField) -> None:
        if self.bound is None:
            return
        words = self.bound.input_space()
        if words.dimension() != length or words.base_ring() != field:
            raise ValueError(
                f"the channel is for words of length {words.dimension()} over the {words.base_ring()}, "
                f"and the code is not; channel={self.plan.name!r} serves any code"
            )

    def link(self, code: GAutCode, punctured: Positions | None = None, count: str = "code") -> LinkPlan:
        """How this code is sent over the channel."""
        self.check_code(code.length(), code.base_ring())
        if punctured is None and self.bound is not None and self.bound._punctures_by_itself:
            punctured = np.flatnonzero(self.bound._positions.sent == 0).tolist()
        return link_plan(code, punctured, count, self.plan)

    def own_levels(self, link: LinkPlan) -> dict[float, float]:
        """The distinct points: each as the channel's own level, with the value that was given for it."""
        own_kind = level_kind(self.plan.level_name)
        points = {}
        for value in self.values:
            own_level = self.plan.own_level(self.kind.name, value, link.modulation)
            points[own_kind.rounded(own_level)] = value
        return points

    def check_single(self, caller: str) -> None:
        if len(self.values) > 1:
            raise TypeError(f"{caller} takes one value of {self.kind.name}, not {len(self.values)}")

    def check_given(self, caller: str) -> None:
        if not self.values:
            raise TypeError(f"{caller} needs a level, such as {self.plan.level_name}; {_ONE_OF}")


def _compiled_plan(channel: object, level_name: str | None) -> ChannelPlan | None:
    """The plan that ``channel`` names, or None for a user's channel."""
    if channel is None:
        wanted = level_name or "ebn0_db"
        return next(plan for plan in COMPILED_CHANNELS.values() if wanted in plan.level_names)
    if isinstance(channel, str):
        if channel not in _BY_NAME:
            names = ", ".join(map(repr, COMPILED_CHANNELS))
            raise ValueError(f"channel must be one of {names}, or a CustomChannel, not {channel!r}")
        return _BY_NAME[channel]
    kind = channel if isinstance(channel, type) else type(channel)
    if issubclass(kind, CompiledChannel) and _is_unchanged(kind):
        return kind._plan
    if isinstance(channel, type):
        raise TypeError(f"channel must be an instance of {kind.__name__}, not the class itself")
    if callable(getattr(channel, "send", None)):
        return None
    hint = ""
    if callable(channel) and not isinstance(channel, Channel):
        hint = "; CustomChannel(function) makes one of a function"
    raise TypeError(f"channel must be a name or an object with the method send, not {kind.__name__}{hint}")


def _is_unchanged(kind: type[CompiledChannel]) -> bool:
    """Whether a subclass still does what the kernels do. One with its own ``send`` is a user's channel."""
    if kind.send is not CompiledChannel.send:
        return False
    for method in ("transmit", "transmit_unsafe"):
        if getattr(kind, method) is not getattr(CompiledChannel, method):
            raise TypeError(f"{kind.__name__} overrides {method}, but a simulation calls only send")
    return True


def chosen_channel(
    channel: ChannelArgument = None,
    ebn0_db: Levels = None,
    *,
    esn0_db: Levels = None,
    crossover: Levels = None,
    erasure: Levels = None,
) -> ChannelChoice:
    """Check these arguments of ``simulate`` and its kin. A channel may stand in the place of ``ebn0_db``."""
    if channel is None and isinstance(ebn0_db, CompiledChannel):
        channel = ebn0_db
        ebn0_db = None
    keywords = {"ebn0_db": ebn0_db, "esn0_db": esn0_db, "crossover": crossover, "erasure": erasure}
    given = {name: levels for name, levels in keywords.items() if levels is not None}
    if len(given) > 1:
        raise TypeError(f"{' and '.join(given)} exclude each other; {_ONE_OF}")
    level_name = next(iter(given), None)
    values = [value for levels in given.values() for value in one_or_many(levels)]
    if given and not values:
        raise ValueError("there is no point to simulate: the list is empty")
    bound = channel if isinstance(channel, CompiledChannel) else None
    if bound is not None and not given:
        level_name = bound.level_name
        values = [bound.level]
    plan = _compiled_plan(channel, level_name)
    if plan is None:
        custom = wrapped(channel)
        if custom.level_name and level_name == "ebn0_db":  # the first place takes this channel's own level
            level_name = custom.level_name
        plan = custom._plan_for(custom.level_name or level_name or "ebn0_db")
    level_name = level_name or plan.level_name
    if level_name not in plan.level_names:
        raise ValueError(_misfit(level_name, plan))
    kind = level_kind(level_name)
    return ChannelChoice(plan, kind, tuple(map(kind.checked, values)), bound)


def _misfit(level_name: str, plan: ChannelPlan) -> str:
    takes = f"the channel {plan.name!r} takes {' or '.join(plan.level_names)}"
    if level_name == "crossover":
        return f"crossover describes a BSC, and {takes}"
    return f"{takes}, not {level_name}"
