"""
What a worker runs for the searches: finding the frames on which decoders fail, and trying others on them.

A decoder *rescues* a frame if it finds the word that was sent. A search knows that word, which saves work on
a batch of subcode decoders: only the decoder whose coset holds the word can find it, so only that one is run.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.channel import Noise
from sage_gaut._kernels.plans.field import GF2
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._kernels.plans.link import LinkPlan

_LARGEST_LLR = 2.0**100


class Decoded(NamedTuple):
    words: Bits
    converged: NDArray[np.bool_]


class Frames(NamedTuple):
    sent: Bits
    llr: NDArray[np.float32]

    def select(self, which: np.ndarray | slice) -> "Frames":
        return Frames(self.sent[which], self.llr[which])

    @classmethod
    def joined(cls, parts: Sequence["Frames"]) -> "Frames":
        sent = np.concatenate([part.sent for part in parts])
        llr = np.concatenate([part.llr for part in parts])
        return cls(sent, llr)


def _decode(decoder: Plan, llr: NDArray[np.float32], check: Check) -> Decoded:
    decisions = kernels_over(GF2).decode(decoder.compiled, llr, check=check)
    return Decoded(decisions.words, decisions.converged)


class Batch(NamedTuple):
    """One decoder for each syndrome of some rows. Only that of the word sent needs to run."""

    decoders: Sequence[Plan]
    rows: Bits | None = None  # row i gives bit i of a decoder's number

    def decoder_numbers(self, sent: Bits) -> NDArray[np.int64]:
        numbers = np.zeros(len(sent), np.int64)
        if self.rows is None:
            return numbers
        for i, row in enumerate(self.rows):
            parity = np.bitwise_xor.reduce(sent[:, row == 1], axis=1)
            numbers += parity.astype(np.int64) << i
        return numbers

    def decode(self, frames: Frames, check: Check) -> Decoded:
        if len(self.decoders) == 1:
            return _decode(self.decoders[0], frames.llr, check)
        numbers = self.decoder_numbers(frames.sent)
        words = np.empty_like(frames.sent)
        converged = np.empty(len(frames.sent), bool)
        for number in np.unique(numbers):
            own_frames = np.flatnonzero(numbers == number)
            decoded = _decode(self.decoders[number], frames.llr[own_frames], check)
            words[own_frames] = decoded.words
            converged[own_frames] = decoded.converged
        return Decoded(words, converged)


def rescued(batches: Sequence[Batch], frames: Frames, check: Check = None) -> list[NDArray[np.bool_]]:
    """For each batch, the frames in which it finds the word that was sent."""
    return [(batch.decode(frames, check).words == frames.sent).all(axis=1) for batch in batches]


def _is_at_least_as_likely(words: Bits, frames: Frames) -> NDArray[np.bool_]:
    """For each frame, compare the word with the one that was sent."""
    finite_llr = np.clip(frames.llr, -_LARGEST_LLR, _LARGEST_LLR)  # 0 times an infinite LLR would be NaN
    advantage = ((frames.sent - words.astype(float)) * finite_llr).sum(axis=1)
    return advantage >= 0


def failures(
    link: LinkPlan,
    noise: Noise,
    first: int,
    count: int,
    batches: Sequence[Batch],
    llr_factor: float = 1,
    check: Check = None,
) -> tuple[Frames, list[int]]:
    """
    Return those of these frames that no batch decodes, and how many each batch was tried on.

    A frame in which one finds a likelier word than was sent is left out: no decoder can rescue it. All
    LLRs are multiplied by ``llr_factor``.
    """
    sent, llr = link.compiled.transmit(noise, first, count)
    if llr_factor != 1:
        llr = llr * np.float32(llr_factor)
    frames = Frames(sent, llr)
    tried = []
    for batch in batches:
        tried.append(len(frames.sent))
        words, converged = batch.decode(frames, check)
        wrong = np.flatnonzero((words != frames.sent).any(axis=1))
        frames = frames.select(wrong)
        is_ml_error = converged[wrong] & _is_at_least_as_likely(words[wrong], frames)
        frames = frames.select(~is_ml_error)
    return frames, tried
