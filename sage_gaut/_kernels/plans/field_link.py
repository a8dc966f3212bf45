"""The plan of a transmission over GF(q): BPSK on the bits in characteristic 2, and otherwise q-ary PSK."""

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from sage_gaut._kernels import native
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.link import LinkPlan, crossover_of, noise_sigma


def symbol_sigma(field: Field, ebn0_db: float, rate: float) -> float:
    """The noise in each real dimension, where a point of BPSK or of PSK has energy 1."""
    return noise_sigma(ebn0_db, rate if field.p == 2 else rate * math.log2(field.order))


def symbol_crossover(field: Field, sigma: float) -> float:
    """The probability that the hard decision on a symbol is wrong."""
    if field.p == 2:
        return -math.expm1(field.degree * math.log1p(-crossover_of(sigma)))
    from scipy.integrate import quad  # slow to import

    half = math.pi / field.order
    energy = (math.sin(half) / sigma) ** 2 / 2

    def craig(angle: float) -> float:
        return math.exp(-energy / math.sin(angle) ** 2) / math.pi

    # Craig's integral runs up to pi - half, and its integrand is symmetric about pi / 2.
    ends = [0, half / 1000, half / 30, half, math.pi / 2]
    parts = [quad(craig, a, b, epsabs=1e-300, epsrel=1e-11)[0] for a, b in pairwise(ends)]
    return float(sum(parts) + parts[-1])


@dataclass(frozen=True, eq=False)
class FieldLinkPlan(LinkPlan):
    generator: Any  # a CSR matrix in reduced echelon form
    _: KW_ONLY
    field: Field

    @property
    def order(self) -> int:
        return self.field.order

    @property
    def counted_bits(self) -> int:
        """In odd characteristic a symbol has no bits, and counts as one."""
        return super().counted_bits * (self.field.degree if self.field.p == 2 else 1)

    @property
    def code_rate(self) -> float:
        return int(self.generator.shape[0]) / int(self.sent.sum())

    @property
    def rate(self) -> float:
        """That of a binary code whose two signals are, at the same Eb/N0, as far apart as neighbours here."""
        q = self.field.order
        return self.code_rate * (1 if self.field.p == 2 else math.log2(q) * math.sin(math.pi / q) ** 2)

    @cached_property
    def fingerprint(self) -> str:
        return self.field.digest_of("link", self.generator, self.sent)

    def crossover_at(self, ebn0_db: float) -> float:
        return symbol_crossover(self.field, symbol_sigma(self.field, ebn0_db, self.code_rate))

    def ebn0_at(self, crossover: float) -> float:
        low, high = -200.0, 200.0
        for _ in range(52):
            middle = (low + high) / 2
            low, high = (middle, high) if self.crossover_at(middle) > crossover else (low, middle)
        return low

    def _sigma_and_gain(self, ebn0_db: float) -> tuple[float, float]:
        sigma = symbol_sigma(self.field, ebn0_db, self.code_rate)
        return sigma, (2 if self.field.p == 2 else 1) / sigma**2

    def compile(self, kernels: Any = native) -> Any:
        counted = np.ones_like(self.sent) if self.counted is None else self.counted
        return kernels.FieldLink(self.field.matrix(self.generator.T.tocsr(), kernels), self.sent, counted)
