r"""
Error rates by Monte Carlo simulation

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: results = simulate([BPDecoder(C), GAEDDecoder(C)], ebn0_db=[5, 6], seed=0)
    sage: results.gain_db("BP-30", "GAED-3-BP-10", fer=1e-3) > 0
    True
"""

import time
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from sage_gaut._arguments import choice, flag, limit, one_or_many, seed_value
from sage_gaut._feedback import progress_bar
from sage_gaut._files import PathLike
from sage_gaut.simulation.checkpoint import Checkpoint, Place, opened
from sage_gaut.simulation.point import CHANNELS, Point
from sage_gaut.simulation.pool import Pool
from sage_gaut.simulation.results import Results
from sage_gaut.simulation.schedule import Tally, collect
from sage_gaut.simulation.subjects import Subject, crossover_at, levels_of, subjects_of
from sage_gaut.simulation.worker import Counts, Job

_SAVE_EVERY = 1.0  # seconds
_MOST_FRAMES = 2**47  # times n, an index into the noise fits 64 bits


def _run(tallies: dict[Place, Tally], pool: Pool, store: Checkpoint | None, progress: bool) -> None:
    def save() -> None:
        if store is not None:
            store.counts |= {place: tally.counts for place, tally in tallies.items()}
            store.save()

    saved = shown = time.monotonic()

    def report() -> None:
        nonlocal saved, shown
        if time.monotonic() - shown > 0.1:
            errors = sum(tally.counts.frame_errors for tally in tallies.values())
            frames = sum(tally.counts.frames for tally in tallies.values())
            bar.set_postfix_str(f"{frames:,} frames, {errors:,} errors", refresh=False)
            bar.update(min(sum(tally.fraction() for tally in tallies.values()), len(tallies)) - bar.n)
            shown = time.monotonic()
        if time.monotonic() - saved > _SAVE_EVERY:
            save()
            saved = time.monotonic()

    save()  # a path that cannot be written fails now, not after an hour
    layout = "{desc} {percentage:3.0f}%|{bar}| {n:.1f}/{total} points [{elapsed}{postfix}]"
    with (
        pool,
        progress_bar("simulating", total=len(tallies), show=progress, delay=0, bar_format=layout) as bar,
    ):
        try:
            collect(list(tallies.values()), pool, report)
        finally:
            save()


def simulate(
    decoders: Any,
    ebn0_db: Any = None,
    *,
    min_errors: int | None = 300,
    max_frames: int = 10**8,
    seed: int | None = None,
    channel: str | None = None,
    crossover: Any = None,
    punctured: Iterable[int] | None = None,
    count: str = "code",
    workers: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = True,
) -> Results:
    r"""
    Send random code words by BPSK, decode them, and count the errors.

    The counts depend on the seed alone, not on workers, executor or interruptions, and the decoders of
    one code see the same words and noise. On Ctrl-C the exception's ``results`` holds the counts so far.

    INPUT:

    - ``decoders`` -- a decoder, or several, of any codes
    - ``ebn0_db`` -- a value of `E_b/N_0` in dB, or several; the rate is `k` over the bits sent
    - ``min_errors``, ``max_frames`` -- a point stops at whichever comes first; ``min_errors=None``
      runs all the frames
    - ``seed`` -- (default: that of the checkpoint, or one governed by ``set_random_seed``)
    - ``channel`` -- ``"awgn"`` (the default), or ``"bsc"`` for hard decisions on the same noise
    - ``crossover`` -- crossover probabilities of a BSC, in place of ``ebn0_db``
    - ``punctured`` -- (default: those of the code) positions that are not sent
    - ``count`` -- ``"code"`` counts errors in all code bits, ``"information"`` in the first information set
    - ``workers`` -- (default: all cores) threads; with an executor, how many workers to keep busy
    - ``executor`` -- any ``concurrent.futures`` executor, such as Dask's ``client.get_executor()``
    - ``checkpoint`` -- a file to save to every second, and to resume from if it exists
    - ``progress`` -- whether to show a bar on stderr

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = OSDDecoder(GAutCode(codes.HammingCode(GF(2), 3)))
        sage: p, = simulate(D, crossover=0.1, min_errors=None, max_frames=10^5, seed=0)
        sage: p.interval[0] < 1 - 0.9^7 - 7 * 0.1 * 0.9^6 < p.interval[1]
        True
    """
    if (ebn0_db is None) == (crossover is None):
        raise TypeError("simulate needs either ebn0_db or crossover")
    usual = "awgn" if crossover is None else "bsc"
    channel = choice(usual if channel is None else channel, "channel", CHANNELS)
    if crossover is not None and channel != "bsc":
        raise ValueError("crossover describes a BSC, not an AWGN channel")
    ebn0_db, crossover = (None if given is None else one_or_many(given) for given in (ebn0_db, crossover))
    errors = limit(min_errors, "min_errors")
    frames = int(min(limit(max_frames, "max_frames", _MOST_FRAMES), _MOST_FRAMES))
    progress = flag(progress, "progress")
    subjects = subjects_of(decoders, punctured, count)
    points = [
        (s, *level) for s in subjects for level in sorted(levels_of(ebn0_db, crossover, s.link).items())
    ]
    with opened(checkpoint) as store:
        seed = seed_value(store.seed if store and seed is None else seed)
        if store:
            store.adopt({s.key: f"{s.label} on {s.code}" for s in subjects}, seed, channel, count)
        tallies = {
            s.place(level): Tally(
                Job(s.link, s.plan, s.link.noise(seed, level, hard=channel == "bsc")),
                errors,
                frames,
                store.start(s.place(level)) if store else Counts(),
            )
            for s, level, _ in points
        }

        def point(s: Subject, level: float, given_crossover: float | None) -> Point:
            return Point(
                s.code,
                s.label,
                level,
                length=s.length,
                seed=seed,
                channel=channel,
                crossover=given_crossover or (crossover_at(s.link, level) if channel == "bsc" else None),
                count=count,
                counted_bits=s.link.counted_bits,
                punctured=int((s.link.sent == 0).sum()),
                code_fingerprint=s.link.fingerprint,
                decoder_fingerprint=s.plan.fingerprint,
                **tallies[s.place(level)].counts._asdict(),
            )

        try:
            _run(tallies, Pool(workers, executor), store, progress)
        except (KeyboardInterrupt, Exception) as stop:
            stop.results = Results(p for p in (point(*place) for place in points) if p.frames)  # type: ignore[union-attr]
            raise
    return Results(point(*place) for place in points)
