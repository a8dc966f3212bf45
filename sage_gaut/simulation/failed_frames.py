r"""
The frames on which a decoder fails

EXAMPLES::

    sage: from sage_gaut import *
    sage: D = BPDecoder(catalog.load("c2-32-16"))
    sage: frames = failed_frames(D, 4, count=100, seed=0)
    sage: p, = simulate(D, 4, min_errors=None, max_frames=frames.frames, seed=0)
    sage: p.frame_errors, p.bit_errors == int((frames.words != frames.sent).sum())
    (100, True)
"""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sage_gaut._arguments import choice, flag, integer, seed_value
from sage_gaut._feedback import warn
from sage_gaut._kernels.plans.link import COUNTS
from sage_gaut.channels.choice import chosen_channel
from sage_gaut.simulation.frame_search import FrameSearch
from sage_gaut.simulation.simulated_decoders import simulated_decoders
from sage_gaut.simulation.stopping_rule import frame_limit
from sage_gaut.types import ChannelArgument, DecoderLike
from sage_gaut.workers.frames import Failures, Search
from sage_gaut.workers.pool import Pool

_MOST_VALUES = 1 << 30  # of all the frames kept, which then take about 6 GB


@dataclass(frozen=True, eq=False, repr=False)
class FailedFrames:
    r"""
    What :func:`failed_frames` returns. Each array has one entry for each failed frame, and so has ``len``.

    - ``sent``, ``words`` -- the code words that were sent and the decoder's words, as ``uint8``
    - ``llr`` -- what the decoder got: `n` LLRs a frame, or past `GF(2)` `n \times q` log-likelihoods
    - ``converged`` -- whether the decoder's word is a code word, so that the error is undetected
    - ``indices`` -- the numbers of these frames among all, from 0
    - ``frames`` -- how many frames were sent to find them
    - ``seed`` -- that of the noise

    EXAMPLES::

        sage: from sage_gaut import *
        sage: frames = failed_frames(BPDecoder(catalog.load("c2-32-16")), 3, count=5, seed=0); frames
        5 failed frames out of ...
        sage: len(frames), frames.llr.shape
        (5, (5, 32))
    """

    sent: NDArray[np.uint8]
    llr: NDArray[np.float32]
    words: NDArray[np.uint8]
    converged: NDArray[np.bool_]
    indices: NDArray[np.int64]
    frames: int
    seed: int

    def __len__(self) -> int:
        return len(self.sent)

    def __repr__(self) -> str:
        return f"{len(self)} failed frames out of {self.frames}"


def failed_frames(
    decoder: DecoderLike,
    ebn0_db: float | None = None,
    *,
    count: int = 1000,
    max_frames: int | None = 10**8,
    seed: int | None = None,
    channel: ChannelArgument = None,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
    punctured: Iterable[int] | None = None,
    counted: str = "code",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> FailedFrames:
    r"""
    Return the first ``count`` frames on which the decoder fails, as :class:`FailedFrames`.

    They are the very frames that :func:`simulate` counts as errors with this seed. An exception, such as that
    of Ctrl-C, has those found so far in its ``results``.

    INPUT:

    - ``count`` -- how many to find; there are fewer, with a warning, if ``max_frames`` comes first
    - ``counted`` -- what :func:`simulate` calls ``count``: with ``"information"``, a frame fails only if a
      bit of the first information set is wrong
    - the others -- as for :func:`simulate`, with one decoder and one level

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = BPDecoder(catalog.load("ccsds-128-64"))
        sage: frames = failed_frames(D, erasure=0.4, count=20, seed=0)
        sage: bool((D.decode_llr(frames.llr).words == frames.words).all())
        True
    """
    chosen = chosen_channel(channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure)
    chosen.check_given("failed_frames")
    chosen.check_single("failed_frames")
    if isinstance(count, str) and count in COUNTS:
        raise TypeError(f"count is the number of frames to find; pass counted={count!r}")
    wanted = integer(count, "count", 1)
    most = frame_limit(max_frames)
    own_seed = seed_value(seed)
    progress = flag(progress, "progress")
    pool = Pool(workers, executor)
    (simulated,) = simulated_decoders([decoder], chosen, punctured, choice(counted, "counted", COUNTS))
    link = simulated.link
    values_per_frame = simulated.length * link.field.values_per_symbol
    if min(wanted, most) * values_per_frame > _MOST_VALUES:
        most_frames = _MOST_VALUES // values_per_frame
        raise ValueError(f"count is limited to {most_frames} frames of this code, which fill 6 GB")
    (level,) = chosen.own_levels(link)

    def summary(found: Failures, frames: int) -> FailedFrames:
        return FailedFrames(
            sent=found.sent,
            llr=found.received,
            words=found.words,
            converged=found.converged,
            indices=found.indices,
            frames=frames,
            seed=own_seed,
        )

    search = Search(link, link.noise(own_seed, level), [simulated.plan], keeps_frames=True)
    result = FrameSearch(search, wanted, most).run(pool, "collecting failed frames", progress, summary)
    if len(result) < wanted:
        warn(
            f"only {len(result)} of {result.frames:,} frames failed, not {wanted}; raise max_frames for more"
        )
    return result
