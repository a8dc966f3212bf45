"""For the searches: the frames on which decoders fail, and who rescues them. Workers run it without Sage."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.channel import Noise
from sage_gaut._kernels.plans.link import LinkPlan

_CERTAIN = 2.0**100


class Frames(NamedTuple):
    sent: Bits
    llr: NDArray[np.float32]

    def select(self, which: np.ndarray | slice) -> "Frames":
        return Frames(self.sent[which], self.llr[which])

    @classmethod
    def joined(cls, parts: Sequence["Frames"]) -> "Frames":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Batch(NamedTuple):
    """One decoder for each syndrome of some rows. Only that of the word sent needs to run."""

    decoders: Sequence[Plan]
    rows: Bits | None = None  # row i gives bit i of a decoder's number

    def decode(self, frames: Frames, check: Check) -> tuple[Bits, NDArray[np.bool_]]:
        if len(self.decoders) == 1:
            return self.decoders[0].compiled.decode(frames.llr, False, check)[:2]
        assert self.rows is not None
        parities = (np.bitwise_xor.reduce(frames.sent[:, row == 1], axis=1) for row in self.rows)
        numbers = sum(parity.astype(int) << i for i, parity in enumerate(parities))
        words, converged = np.empty_like(frames.sent), np.empty(len(frames.sent), bool)
        for number, decoder in enumerate(self.decoders):
            own = np.flatnonzero(numbers == number)
            words[own], converged[own] = decoder.compiled.decode(frames.llr[own], False, check)[:2]
        return words, converged


def rescued(batches: Sequence[Batch], frames: Frames, check: Check = None) -> list[NDArray[np.bool_]]:
    """For each batch, the frames in which it finds the word that was sent."""
    return [(batch.decode(frames, check)[0] == frames.sent).all(axis=1) for batch in batches]


def failures(
    link: LinkPlan, noise: Noise, first: int, count: int, batches: Sequence[Batch], check: Check = None
) -> tuple[Frames, list[int]]:
    """
    Return those of these frames that no batch decodes, and how many each batch was tried on.

    A frame in which one finds a likelier word than was sent is left out: no decoder can rescue it.
    """
    frames, tried = Frames(*link.compiled.transmit(noise, first, count)), []
    for batch in batches:
        tried.append(len(frames.sent))
        words, converged = batch.decode(frames, check)
        wrong = np.flatnonzero((words != frames.sent).any(axis=1))
        frames = frames.select(wrong)
        finite = np.clip(frames.llr, -_CERTAIN, _CERTAIN)  # 0 times an infinite LLR would be NaN
        likelier = ((frames.sent - words[wrong].astype(float)) * finite).sum(axis=1) >= 0
        frames = frames.select(~(converged[wrong] & likelier))
    return frames, tried
