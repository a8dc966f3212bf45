"""The plan of a link: how the words of a binary code are made, sent over a channel, and counted."""

import hashlib
import struct
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage_gaut._feedback import progress_bar
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Packed
from sage_gaut._kernels.plans.base import Compiled, digest_of
from sage_gaut._kernels.plans.channel import AWGN, ChannelPlan, Modulation, Noise
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.triangular import SparseGenerator

COUNTS = ("code", "information")  # the positions in which errors may be counted


@dataclass(frozen=True, eq=False)
class LinkPlan(Compiled):
    generator: Packed | SparseGenerator
    sent: Bits  # 0 at the punctured positions
    counted: Bits | None = None  # 1 where an error counts, by default everywhere
    repeated: tuple[int, ...] = ()
    channel: ChannelPlan = AWGN
    field: Field = Field(2)  # noqa: RUF009  (it is frozen)

    @property
    def dimension(self) -> int:
        return int(self.generator.shape[0])

    @property
    def counted_bits(self) -> int:
        """The denominator of the bit error rate, for one frame."""
        if self.counted is None:
            return len(self.sent)
        return int(self.counted.sum())

    @property
    def modulation(self) -> Modulation:
        symbols_sent = int(self.sent.sum()) + len(self.repeated)
        return Modulation(self.field, self.dimension / symbols_sent)

    @cached_property
    def fingerprint(self) -> str:
        """That of the code as it is sent. Neither the channel nor what is counted is part of it."""
        if self.repeated:
            return digest_of(self._fingerprint_without_repeats(), "repeated", self.repeated)
        return self._fingerprint_without_repeats()

    def _fingerprint_without_repeats(self) -> str:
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

    def noise(self, seed: int | str, level: float) -> Noise:
        """The noise at the channel's own level. Searches use text seeds, which no simulation can repeat."""
        key = struct.unpack("<4I", bytes.fromhex(digest_of("noise", seed, float(level))))
        return Noise(key, self.channel.name, self.channel.parameters(level, self.modulation))

    def decode(self, engine: native.Engine, received: Any, check: Any = None) -> tuple[Any, ...]:
        """Return the words that a compiled decoder gives for frames of this link, and which converged."""
        return engine.decode(received, False, check)[:2]

    def _compile_code(self, kernels: Any) -> native.Link:
        return kernels.binary_link(self.generator, self.sent, self.counted, self.repeated)

    def compile(self, kernels: Any = native) -> native.Link:
        return self.channel.sending(self._compile_code(kernels), self)
