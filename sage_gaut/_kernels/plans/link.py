"""Plans of transmissions, and their noise."""

import hashlib
import math
import struct
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Any, NamedTuple

from sage_gaut._feedback import progress_bar
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Packed
from sage_gaut._kernels.plans.base import Compiled, digest_of
from sage_gaut._kernels.triangular import SparseGenerator

COUNTS = ("code", "information")  # the positions in which errors may be counted


class Noise(NamedTuple):
    key: tuple[int, ...]
    sigma: float
    gain: float  # the LLR of a received value of 1
    hard: bool


def noise_sigma(ebn0_db: float, rate: float) -> float:
    return math.sqrt(1 / (2 * rate * 10 ** (ebn0_db / 10)))


def crossover_of(sigma: float) -> float:
    """The probability that noise turns the sign of a BPSK symbol."""
    return math.erfc(1 / (sigma * math.sqrt(2))) / 2


def symbol_gap(order: int, crossover: float) -> float:
    """By how much the symmetric channel favours the received element over each other, in log-likelihood."""
    return math.log1p(-crossover) - math.log(crossover) + math.log(order - 1) if crossover else math.inf


@dataclass(frozen=True, eq=False)
class LinkPlan(Compiled):
    generator: Packed | SparseGenerator
    sent: Bits  # 0 at the punctured positions
    counted: Bits | None = None  # 1 where an error counts, by default everywhere; no part of the fingerprint

    @property
    def order(self) -> int:
        """That of the field."""
        return 2

    @property
    def counted_bits(self) -> int:
        """The denominator of the bit error rate, for one frame."""
        return len(self.sent) if self.counted is None else int(self.counted.sum())

    @property
    def rate(self) -> float:
        return len(self.generator) / int(self.sent.sum())

    @cached_property
    def fingerprint(self) -> str:
        if not isinstance(self.generator, SparseGenerator):
            return digest_of("link", self.generator, self.sent)
        # The same digest, of a matrix that is never whole in memory.
        digest = hashlib.sha256(f'"link"{self.generator.shape}'.encode())
        with progress_bar("fingerprinting the code", total=len(self.generator), unit=" words") as bar:
            for block in self.generator.blocks():
                digest.update(block.data)
                bar.update(len(block))
        digest.update(repr(self.sent.shape).encode() + self.sent.tobytes())
        return digest.hexdigest()[:32]

    def crossover_at(self, ebn0_db: float) -> float:
        """The probability that the hard decision on a symbol is wrong."""
        return crossover_of(noise_sigma(ebn0_db, self.rate))

    def ebn0_at(self, crossover: float) -> float:
        return 10 * math.log10(NormalDist().inv_cdf(crossover) ** 2 / (2 * self.rate))

    def _sigma_and_gain(self, ebn0_db: float) -> tuple[float, float]:
        sigma = noise_sigma(ebn0_db, self.rate)
        return sigma, 2 / sigma**2

    def noise(self, seed: int | str, ebn0_db: float, hard: bool = False) -> Noise:
        """The noise of one point. Searches use text seeds, which no simulation can repeat."""
        key = struct.unpack("<4I", bytes.fromhex(digest_of("noise", seed, float(ebn0_db))))
        sigma, gain = self._sigma_and_gain(ebn0_db)
        if hard:
            gain = min(symbol_gap(self.order, self.crossover_at(ebn0_db)), 1000)
        return Noise(key, sigma, gain, hard)

    def compile(self, kernels: Any = native) -> native.Link:
        return kernels.Link(self.generator, self.sent, self.counted)
