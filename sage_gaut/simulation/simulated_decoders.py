"""What a run simulates: each decoder with its names, and with the link over which its code is sent."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from sage_gaut._arguments import one_or_many
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.channels.choice import ChannelChoice
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.results.identity import CurveName, labels_of_code, numbered
from sage_gaut.simulation.checkpoint import CurveKey, PointKey
from sage_gaut.types import DecoderLike


def _skips_work(plan: Plan) -> bool:
    """Whether no part has turned off ``skip_paths`` or ``prune``, which change the effort but no word."""
    own = getattr(plan, "skip_paths", True) and getattr(plan, "prune", True)
    return bool(own) and all(map(_skips_work, set(plan.children())))


class SimulatedDecoder(NamedTuple):
    """What one curve is measured on."""

    code: str
    label: str
    length: int
    link: LinkPlan
    plan: Plan

    @property
    def key(self) -> CurveKey:
        return CurveKey(self.link.counting_fingerprint, self.plan.fingerprint)

    def point_key(self, level: float) -> PointKey:
        return PointKey(self.key, level, _skips_work(self.plan))


def _as_list(decoders: object) -> list[Any]:
    is_code = hasattr(decoders, "length")  # a code is iterable too
    if is_code or not isinstance(decoders, Iterable):
        return [decoders]
    return one_or_many(decoders)


def _distinct_names(given: list[CurveName]) -> list[CurveName]:
    """Number the labels that an earlier decoder of the same code has."""
    names: list[CurveName] = []
    for name in given:
        if name in names:
            taken = labels_of_code(name.code, given + names)
            name = CurveName(name.code, numbered(name.decoder, taken))
        names.append(name)
    return names


def simulated_decoders(
    decoders: DecoderLike | Iterable[DecoderLike],
    channel: ChannelChoice,
    punctured: Iterable[int] | None = None,
    count: str = "code",
) -> list[SimulatedDecoder]:
    """Check one decoder or several, and give each a label that no other of its code has."""
    checked = [as_decoder(decoder) for decoder in _as_list(decoders)]
    if not checked:
        raise ValueError("there is no decoder to simulate")
    if punctured is not None:
        punctured = one_or_many(punctured)
    names = _distinct_names([CurveName(decoder.code().name(), decoder.label()) for decoder in checked])
    links: dict[int, LinkPlan] = {}  # by the id of the code
    simulated = []
    for decoder, name in zip(checked, names, strict=True):
        code = decoder.code()
        if id(code) not in links:
            links[id(code)] = channel.link(code, punctured, count)
        link = links[id(code)]
        simulated.append(SimulatedDecoder(name.code, name.decoder, int(code.length()), link, decoder.plan()))
    return simulated


def check_distinguishable(decoders: Iterable[SimulatedDecoder]) -> None:
    """Decoders with equal fingerprints share their counts, so they must call the same functions."""
    first_with_key: dict[CurveKey, SimulatedDecoder] = {}
    for decoder in decoders:
        earlier = first_with_key.setdefault(decoder.key, decoder)
        if earlier.plan.functions() != decoder.plan.functions():
            raise ValueError(
                f"{earlier.label!r} and {decoder.label!r} call different functions of one name, "
                "which a checkpoint cannot tell apart; give each CustomDecoder a label or a version"
            )
