"""What a run simulates: each decoder with its names, and with the link over which its code is sent."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from sage_gaut._arguments import one_or_many
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.channels.choice import ChannelChoice
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.results.identity import numbered
from sage_gaut.simulation.checkpoint import CurveKey, Place


class SimulatedDecoder(NamedTuple):
    """What one curve is measured on."""

    code: str
    label: str
    length: int
    link: LinkPlan
    plan: Plan

    @property
    def key(self) -> CurveKey:
        return self.link.fingerprint, self.plan.fingerprint

    def place(self, level: float) -> Place:
        return Place(self.key, level, bool(getattr(self.plan, "skip_paths", True)))


def simulated_decoders(
    decoders: Any, channel: ChannelChoice, punctured: Iterable[int] | None = None, count: str = "code"
) -> list[SimulatedDecoder]:
    """Check one decoder or several, and give each a label that no other of its code has."""
    is_code = hasattr(decoders, "length")  # a code is iterable too
    if is_code or not isinstance(decoders, Iterable):
        decoders = [decoders]
    decoders = [as_decoder(decoder) for decoder in one_or_many(decoders)]
    if not decoders:
        raise ValueError("there is no decoder to simulate")
    if punctured is not None:
        punctured = one_or_many(punctured)
    given = [(decoder.code().name(), decoder.label()) for decoder in decoders]
    links: dict[int, LinkPlan] = {}
    simulated: list[SimulatedDecoder] = []
    for decoder, (name, label) in zip(decoders, given, strict=True):
        code = decoder.code()
        if id(code) not in links:
            links[id(code)] = channel.link(code, punctured, count)
        used = [(earlier.code, earlier.label) for earlier in simulated]
        if (name, label) in used:
            label = numbered(label, {other for same, other in (*given, *used) if same == name})
        simulated.append(SimulatedDecoder(name, label, int(code.length()), links[id(code)], decoder.plan()))
    return simulated


def check_distinguishable(decoders: Iterable[SimulatedDecoder]) -> None:
    """Decoders with equal fingerprints share their counts, so they must call the same functions."""
    first: dict[CurveKey, SimulatedDecoder] = {}
    for decoder in decoders:
        namesake = first.setdefault(decoder.key, decoder)
        if namesake.plan.functions() != decoder.plan.functions():
            raise ValueError(
                f"{namesake.label!r} and {decoder.label!r} call different functions of one name, "
                "which a checkpoint cannot tell apart; give each CustomDecoder a label or a version"
            )
