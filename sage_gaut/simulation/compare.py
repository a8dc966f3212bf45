r"""
Two decoders on the same frames

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: compare(GAEDDecoder(C), BPDecoder(C), 5, seed=0).interval[1] < 1
    True
"""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor

from sage_gaut._arguments import flag, limit, seed_value
from sage_gaut.channels.choice import chosen_channel
from sage_gaut.results.paired import Comparison
from sage_gaut.simulation.frame_search import FrameSearch
from sage_gaut.simulation.simulated_decoders import simulated_decoders
from sage_gaut.simulation.stopping_rule import frame_limit
from sage_gaut.types import ChannelArgument, DecoderLike
from sage_gaut.workers.frames import Failures, Search
from sage_gaut.workers.pool import Pool


def compare(
    first: DecoderLike,
    second: DecoderLike,
    ebn0_db: float | None = None,
    *,
    min_errors: int | None = 1000,
    max_frames: int | None = 10**8,
    seed: int | None = None,
    channel: ChannelArgument = None,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
    punctured: Iterable[int] | None = None,
    count: str = "code",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Comparison:
    r"""
    Run two decoders of one code on the same frames, and return a :class:`Comparison` of their failures.

    Most failures of similar decoders are shared, and say nothing about which is better. So this tells them
    apart with far fewer frames than two error rates do. The frames are those of :func:`simulate` with this
    seed. An exception, such as that of Ctrl-C, has the comparison so far in its ``results``.

    INPUT:

    - ``min_errors``, ``max_frames`` -- it stops once there are so many frames on which at least one decoder
      fails, or so many in all. This rule does not look at which decoder fails, so the test stays exact.
    - the others -- as for :func:`simulate`, with one level

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: pair = compare(BPDecoder(C, iterations=10), BPDecoder(C, iterations=30), 4, seed=0)
        sage: pair.only_first + pair.only_second + pair.both, pair.p_value < 0.01
        (1000, True)
    """
    chosen = chosen_channel(channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure)
    chosen.check_given("compare")
    chosen.check_single("compare")
    wanted = limit(min_errors, "min_errors")
    most = frame_limit(max_frames)
    own_seed = seed_value(seed)
    progress = flag(progress, "progress")
    pool = Pool(workers, executor)
    one, other = simulated_decoders([first, second], chosen, punctured, count)
    link = one.link
    if link is not other.link and link.fingerprint != other.link.fingerprint:
        raise ValueError(
            "the decoders cannot see the same frames: their codes differ, or the positions that those send"
        )
    (level,) = chosen.own_levels(link)

    def summary(found: Failures, frames: int) -> Comparison:
        first_errors, second_errors = found.failed.sum(axis=0).tolist()
        both = int(found.failed.all(axis=1).sum())
        return Comparison(
            first=one.label,
            second=other.label,
            frames=frames,
            only_first=first_errors - both,
            only_second=second_errors - both,
            both=both,
            seed=own_seed,
        )

    search = Search(link, link.noise(own_seed, level), [one.plan, other.plan], keeps_frames=False)
    return FrameSearch(search, wanted, most).run(pool, "comparing", progress, summary)
