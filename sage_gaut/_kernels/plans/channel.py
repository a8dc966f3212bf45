"""
Plans of channels: what a level, such as Eb/N0, means for the kernels.

A channel has a level of its own, from which its noise and the key of its random bits are made. Some
understand other levels too, such as Es/N0, and convert them.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, NamedTuple

from sage_gaut._arguments import real
from sage_gaut._kernels.plans.field import Field

if TYPE_CHECKING:
    from sage_gaut._kernels import native
    from sage_gaut._kernels.plans.link import LinkPlan

_MOST_GAP = 1000  # of the log-likelihoods of a symmetric channel, which would be infinite without errors


class Noise(NamedTuple):
    """The noise of one point, as the kernels take it."""

    key: tuple[int, ...]
    channel: str
    parameters: tuple[float, ...]


class Modulation(NamedTuple):
    """BPSK on the bits in characteristic 2, and otherwise q-ary PSK. Each signal has the energy 1."""

    field: Field
    code_rate: float  # the dimension over the number of symbols sent

    @property
    def bits_per_signal(self) -> float:
        """The information that one signal carries, which is Es/Eb."""
        if self.field.has_bits:
            return self.code_rate
        return self.code_rate * math.log2(self.field.order)

    @property
    def binary_rate(self) -> float:
        """That of a binary code whose two signals are, at the same Eb/N0, as far apart as neighbours here."""
        if self.field.has_bits:
            return self.code_rate
        return self.bits_per_signal * math.sin(math.pi / self.field.order) ** 2

    def sigma(self, ebn0_db: float) -> float:
        """The standard deviation of the noise in each real dimension."""
        return noise_sigma(ebn0_db, self.bits_per_signal)

    def crossover_at(self, ebn0_db: float) -> float:
        """The probability that the hard decision on a symbol is wrong."""
        sigma = self.sigma(ebn0_db)
        if not self.field.has_bits:
            return _psk_error_rate(self.field.order, sigma)
        of_a_bit = math.erfc(1 / (sigma * math.sqrt(2))) / 2
        if self.field.is_binary:
            return of_a_bit
        return -math.expm1(self.field.degree * math.log1p(-of_a_bit))

    def ebn0_at(self, crossover: float) -> float:
        """The inverse of ``crossover_at``. Past GF(2) it is found by bisection."""
        if self.field.is_binary:
            return 10 * math.log10(NormalDist().inv_cdf(crossover) ** 2 / (2 * self.code_rate))
        low = -200.0
        high = 200.0
        for _ in range(52):
            middle = (low + high) / 2
            if self.crossover_at(middle) > crossover:
                low = middle
            else:
                high = middle
        return low


def noise_sigma(ebn0_db: float, rate: float) -> float:
    return math.sqrt(1 / (2 * rate * 10 ** (ebn0_db / 10)))


def symbol_gap(order: int, crossover: float) -> float:
    """By how much the symmetric channel favours the received element over each other, in log-likelihood."""
    if crossover == 0:
        return math.inf
    return math.log1p(-crossover) - math.log(crossover) + math.log(order - 1)


def _psk_error_rate(order: int, sigma: float) -> float:
    """The probability of a symbol error in phase-shift keying (PSK), by Craig's integral."""
    from scipy.integrate import quad  # slow to import

    half = math.pi / order
    energy = (math.sin(half) / sigma) ** 2 / 2

    def craig(angle: float) -> float:
        return math.exp(-energy / math.sin(angle) ** 2) / math.pi

    # Craig's integral runs up to pi - half, and its integrand is symmetric about pi / 2.
    ends = [0, half / 1000, half / 30, half, math.pi / 2]
    parts = []
    for start, end in pairwise(ends):
        integral, _ = quad(craig, start, end, epsabs=1e-300, epsrel=1e-11)
        parts.append(integral)
    return float(sum(parts) + parts[-1])


@dataclass(frozen=True)
class ChannelPlan:
    """A channel without its level. The kernels know a compiled one by its ``name``."""

    name: str
    level_name: str = "ebn0_db"  # of its own level
    has_gaussian_tail: bool = False  # whether errors become exponentially rare as Eb/N0 grows

    @property
    def fingerprint(self) -> str | None:
        """What tells a user's channel from others of its name. A compiled one has none."""
        return None

    @property
    def level_names(self) -> tuple[str, ...]:
        """The levels that it understands."""
        return (self.level_name,)

    def parameters(self, level: float, modulation: Modulation) -> tuple[float, ...]:
        """The numbers that describe the channel to the kernels, at its own level."""
        return (level,)

    def own_level(self, level_name: str, value: float, modulation: Modulation) -> float:
        """Convert a level that it understands to its own."""
        return value

    def levels(self, level: float, modulation: Modulation) -> dict[str, float]:
        """Convert its own level to all that it understands."""
        return {self.level_name: level}

    def sending(self, link: "native.Link", plan: "LinkPlan") -> Any:
        """Return what sends frames over this channel, given a compiled link and the plan of that link."""
        return link


class GaussianPlan(ChannelPlan):
    """Gaussian noise, with or without fading. The receiver knows the amplitude, whose mean square is 1."""

    @property
    def level_names(self) -> tuple[str, ...]:
        return "ebn0_db", "esn0_db"

    def parameters(self, level: float, modulation: Modulation) -> tuple[float, ...]:
        sigma = modulation.sigma(level)
        if modulation.field.has_bits:
            return sigma, 2 / sigma**2
        return sigma, 1 / sigma**2

    def own_level(self, level_name: str, value: float, modulation: Modulation) -> float:
        if level_name == "esn0_db":
            return value - 10 * math.log10(modulation.bits_per_signal)
        return value

    def levels(self, level: float, modulation: Modulation) -> dict[str, float]:
        esn0_db = level + 10 * math.log10(modulation.bits_per_signal)
        return {"ebn0_db": level, "esn0_db": round(esn0_db, 8) + 0.0}


class SymmetricPlan(GaussianPlan):
    """Hard decisions on Gaussian noise. Over GF(q) it is the symmetric channel that errs as often."""

    @property
    def level_names(self) -> tuple[str, ...]:
        return *super().level_names, "crossover"

    def parameters(self, level: float, modulation: Modulation) -> tuple[float, ...]:
        gap = symbol_gap(modulation.field.order, modulation.crossover_at(level))
        return modulation.sigma(level), min(gap, _MOST_GAP)

    @staticmethod
    def parameters_at(crossover: float, order: int) -> tuple[float, ...]:
        """The parameters for any crossover probability, even one that no Eb/N0 gives."""
        gap = min(max(symbol_gap(order, crossover), 0.0), _MOST_GAP)
        if order > 2 or crossover == 0:  # only bits are decisions on Gaussian noise
            return 0, gap
        sigma = 1 / max(-NormalDist().inv_cdf(crossover), 1e-20)
        return sigma, gap

    def own_level(self, level_name: str, value: float, modulation: Modulation) -> float:
        if level_name == "crossover":
            largest = 0.999 - 1 / modulation.field.order
            return modulation.ebn0_at(real(value, "crossover", 1e-15, largest))
        return super().own_level(level_name, value, modulation)

    def levels(self, level: float, modulation: Modulation) -> dict[str, float]:
        return super().levels(level, modulation) | {"crossover": modulation.crossover_at(level)}


AWGN = GaussianPlan("awgn", has_gaussian_tail=True)
BSC = SymmetricPlan("bsc", has_gaussian_tail=True)
RAYLEIGH = GaussianPlan("rayleigh")
BEC = ChannelPlan("bec", level_name="erasure")

# Without a channel, a level goes to the first of these that understands it.
COMPILED_CHANNELS = {plan.name: plan for plan in (AWGN, BSC, RAYLEIGH, BEC)}
