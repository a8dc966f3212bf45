"""What a run simulates: each decoder with its link and its names, and the levels of noise."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from sage_gaut._arguments import decibels, one_or_many, real
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.channels.links import link_plan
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

    def place(self, ebn0_db: float) -> Place:
        return Place(self.key, ebn0_db, bool(getattr(self.plan, "skip_paths", True)))


def simulated_decoders(
    decoders: Any, punctured: Iterable[int] | None = None, count: str = "code"
) -> list[SimulatedDecoder]:
    several = isinstance(decoders, Iterable) and not hasattr(decoders, "length")  # a code is iterable too
    decoders = [as_decoder(decoder) for decoder in (one_or_many(decoders) if several else [decoders])]
    if not decoders:
        raise ValueError("there is no decoder to simulate")
    punctured = None if punctured is None else one_or_many(punctured)
    given = [(decoder.code().name(), decoder.label()) for decoder in decoders]
    links: dict[int, LinkPlan] = {}
    subjects: list[SimulatedDecoder] = []
    for decoder, (name, label) in zip(decoders, given, strict=True):
        code = decoder.code()
        if id(code) not in links:
            links[id(code)] = link_plan(code, punctured, count=count)
        if (name, label) in (used := [(subject.code, subject.label) for subject in subjects]):
            label = numbered(label, {other for same, other in (*given, *used) if same == name})
        subjects.append(SimulatedDecoder(name, label, int(code.length()), links[id(code)], decoder.plan()))
    first: dict[CurveKey, SimulatedDecoder] = {}
    for subject in subjects:
        if first.setdefault(subject.key, subject).plan.functions() != subject.plan.functions():
            raise ValueError(
                f"{first[subject.key].label!r} and {subject.label!r} call different functions of one name, "
                "which a checkpoint cannot tell apart; give each CustomDecoder a label or a version"
            )
    return subjects


def level(ebn0_db: float) -> float:
    """Rounding makes 0.1 + 0.2 the same point as 0.3, with the same noise."""
    return round(ebn0_db, 9) + 0.0


def levels_of(
    ebn0_db: Iterable[Any] | None, crossover: Iterable[Any] | None, link: LinkPlan
) -> dict[float, float | None]:
    """The distinct points: each an Eb/N0, with the crossover probability if one was given."""
    levels: dict[float, float | None] = {level(decibels(value)): None for value in ebn0_db or ()}
    for value in crossover or ():
        p = real(value, "crossover", 1e-15, 0.999 - 1 / link.order)
        levels[level(link.ebn0_at(p))] = p
    if not levels:
        raise ValueError("there is no point to simulate: the list is empty")
    return levels
