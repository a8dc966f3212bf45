"""The plan of a link: how the words of a code are made, sent over a channel, and counted."""

from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check, Packed
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.base import Compiled
from sage_gaut._kernels.plans.channel import AWGN, ChannelPlan, Modulation, Noise
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._kernels.triangular import SparseGenerator

COUNTS = ("code", "information", "message")  # the positions in which errors may be counted


@dataclass(frozen=True, eq=False)
class LinkPlan(Compiled):
    generator: Packed | SparseGenerator | csr_matrix  # past GF(2), a CSR matrix in reduced echelon form
    sent: Bits  # 0 at the punctured positions
    counted: Bits | None = None  # 1 where an error counts, by default everywhere
    repeated: tuple[int, ...] = ()
    channel: ChannelPlan = AWGN
    field: Field = GF2
    # Row j is what position j adds to the message. With it, the errors of a wrong frame count there.
    message_map: Packed | csr_matrix | None = None

    @property
    def dimension(self) -> int:
        return int(self.generator.shape[0])

    @property
    def counted_bits(self) -> int:
        """The denominator of the bit error rate, for one frame. A symbol without bits counts as one."""
        symbols = len(self.sent)
        if self.counted is not None:
            symbols = int(self.counted.sum())
        if self.field.has_bits:
            return symbols * self.field.degree
        return symbols

    @property
    def modulation(self) -> Modulation:
        symbols_sent = int(self.sent.sum()) + len(self.repeated)
        return Modulation(self.field, self.dimension / symbols_sent)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprints.of_link(self)

    @cached_property
    def counting_fingerprint(self) -> str:
        return fingerprints.of_counting(self)

    def noise(self, seed: int | str, level: float) -> Noise:
        """The noise at the channel's own level. Searches use text seeds, which no simulation can repeat."""
        parameters = self.channel.parameters(level, self.modulation)
        return Noise(fingerprints.noise_key(seed, level), self.channel.name, parameters)

    def decode(
        self, engine: native.Engine, received: np.ndarray, check: Check = None
    ) -> tuple[Bits, NDArray[np.bool_]]:
        """Return the words that a compiled decoder gives for frames of this link, and which converged."""
        decisions = kernels_over(self.field).decode(engine, received, check=check)
        return decisions.words, decisions.converged

    def compile(self, kernels: ModuleType = native) -> native.Link:
        link = kernels_over(self.field, kernels).link(self)
        return self.channel.sending(link, self)
