"""
The plan of a channel that is a Python function.

A frame must depend on the seed and on its number alone, however the frames are shared among workers. So the
frames are cut into blocks whose size depends on the code only. The function always gets one whole block,
with a generator that is seeded by the block's number, even if only a part of that block is wanted.
"""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._kernels.plans import fingerprints
from sage_gaut._kernels.plans.channel import ChannelPlan, Noise
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._kernels.plans.positions import SentPositions
from sage_gaut._processes import PickledFunction, call_alone

ChannelFunction = Callable[[NDArray[np.int64], float, np.random.Generator], Any]

_BLOCK_SYMBOLS = 1 << 15  # checkpoints rely on it
_STEP_FLOATS = 1 << 19  # received values that are decoded at a time
_LEAST_STEP = 128  # frames, which fill the decoders' vectors
_COUNTS = 7  # that a compiled link returns: four kinds of error, the iterations, the paths and the work


class Blocks(NamedTuple):
    """Consecutive whole blocks of frames."""

    words: Bits  # as they are sent
    field: Field
    level: float
    key: tuple[int, ...]
    size: int  # of a block, in frames
    first: int  # the number of the first block


def _likelihoods_of_bits(llr: NDArray[np.float32], degree: int) -> NDArray[np.float32]:
    """The log-likelihoods of symbols whose bits, the lowest first, have these LLRs."""
    llr = llr.reshape(len(llr), -1, degree)
    log_p = np.zeros((*llr.shape[:2], 1), np.float32)
    for bit in range(degree):
        of_bit = llr[:, :, bit : bit + 1]
        log_p = np.concatenate([log_p + np.minimum(of_bit, 0), log_p + np.minimum(-of_bit, 0)], axis=2)
    return log_p


def _are_bits(values: np.ndarray) -> bool:
    return bool(values.min() == 0 and values.max() == 1 and np.isin(values, (0, 1)).all())


def checked_output(returned: object, shape: tuple[int, ...], over: Field, name: str) -> NDArray[np.float32]:
    """What a channel returned for words of this shape, as LLRs, or past GF(2) as log-likelihoods."""
    what = f"the channel {name!r} returned"
    frames, length = shape
    of_bits = (frames, length * over.degree)
    shapes: dict[tuple[int, ...], str] = {}
    if not over.is_binary:
        shapes[frames, length, over.order] = "log-likelihoods"
    if over.has_bits:
        shapes[of_bits] = "LLRs"
    wanted = " or ".join(f"{kind} of the shape {size}" for size, kind in shapes.items())
    if returned is None:
        raise ValueError(f"{what} None, and must return {wanted}")
    try:
        values = np.asarray(returned)
        if values.dtype == object:
            values = values.astype(float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} no array of real numbers, and must return {wanted}") from None
    if values.shape not in shapes:
        raise ValueError(f"{what} the shape {values.shape}, and must return {wanted}")
    if values.dtype.kind not in "fi":
        raise ValueError(f"{what} values of the type {values.dtype}, and must return real {wanted}")
    if np.isnan(values).any():
        raise ValueError(f"{what} NaN")
    if values.ndim == 2 and _are_bits(values):
        raise ValueError(f"{what} bits; an LLR is positive for a 0 and negative for a 1")
    with np.errstate(over="ignore", invalid="ignore"):  # what overflows is certain either way
        if values.ndim == 3:
            # A large constant would cost the differences their digits in float32.
            peaks = values.max(axis=2, keepdims=True)
            return (values - np.where(np.isfinite(peaks), peaks, 0)).astype(np.float32)
        llr = values.astype(np.float32)
    if over.is_binary:
        return llr
    return _likelihoods_of_bits(llr, over.degree)


@dataclass(frozen=True)
class _CheckedFunction:
    """The function as the workers call it."""

    function: ChannelFunction
    name: str

    def __call__(self, blocks: Blocks) -> NDArray[np.float32]:
        parts = []
        starts = range(0, len(blocks.words), blocks.size)
        for number, start in enumerate(starts, blocks.first):
            # In unsigned bytes, 1 - 2 * words would be 255 for a 1.
            words = blocks.words[start : start + blocks.size].astype(np.int64)
            shape = words.shape
            rng = np.random.Generator(np.random.PCG64([*blocks.key, number]))
            try:
                returned = self.function(words, blocks.level, rng)
            except Exception as error:
                reason = f"{type(error).__name__}: {error}"
                raise RuntimeError(f"the channel {self.name!r} raised {reason}") from error
            parts.append(checked_output(returned, shape, blocks.field, self.name))
        return np.concatenate(parts)


@dataclass(frozen=True)
class FunctionChannelPlan(ChannelPlan):
    _: KW_ONLY
    function: ChannelFunction
    version: str | None
    parallel: bool
    shipped: PickledFunction | None = field(default=None, repr=False)  # the function, once it was pickled

    @property
    def fingerprint(self) -> str:
        return fingerprints.of_function_channel(self)

    def __getstate__(self) -> dict[str, Any]:
        shipped = self.shipped or PickledFunction.of(_CheckedFunction(self.function, self.name), self.name)
        return vars(self) | {"function": None, "shipped": shipped}

    def call(self, blocks: Blocks) -> NDArray[np.float32]:
        if self.shipped:
            return self.shipped(blocks)
        checked = _CheckedFunction(self.function, self.name)
        if self.parallel:
            return checked(blocks)
        return call_alone(checked, blocks)

    def sending(self, link: native.Link, plan: LinkPlan) -> "FunctionLink":
        return FunctionLink(link, SentPositions(plan.sent, plan.repeated), plan.field, self)


class FunctionLink:
    """Does what a compiled link does, with a function in the place of its channel."""

    def __init__(
        self, link: native.Link, positions: SentPositions, over: Field, channel: FunctionChannelPlan
    ) -> None:
        self._link = link
        self._positions = positions
        self._field = over
        self._channel = channel
        fitting_frames = max(1, _BLOCK_SYMBOLS // len(positions))
        self._block = 1 << (fitting_frames.bit_length() - 1)  # rounded down to a power of two
        floats_per_frame = len(positions) * (over.order - 1)
        wanted_step = max(_LEAST_STEP, _STEP_FLOATS // floats_per_frame)
        self._step = self._block * max(1, wanted_step // self._block)

    def transmit(self, noise: Noise, first: int, count: int) -> tuple[Bits, NDArray[np.float32]]:
        first_block, skipped = divmod(first, self._block)
        block_count = max(1, math.ceil((skipped + count) / self._block))
        words = self._link.words(noise, first - skipped, block_count * self._block)
        (level,) = noise.parameters
        blocks = Blocks(
            words=self._positions.select(words),
            field=self._field,
            level=level,
            key=noise.key,
            size=self._block,
            first=first_block,
        )
        received = self._channel.call(blocks)
        wanted = slice(skipped, skipped + count)
        return words[wanted], self._positions.combine(received[wanted])

    def simulate(
        self, engine: native.Engine, noise: Noise, first: int, count: int, check: Check = None
    ) -> tuple[int, ...]:
        totals = np.zeros(_COUNTS, np.int64)
        end = first + count
        while first < end:
            if check:
                check()
            size = min(self._step - first % self._block, end - first)
            words, received = self.transmit(noise, first, size)
            totals += self._link.count_errors(engine, words, received, check)
            first += size
        return tuple(totals.tolist())
