r"""
Error rates by Monte Carlo simulation

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: results = simulate([BPDecoder(C), GAEDDecoder(C)], ebn0_db=[5, 6], seed=0)
    sage: results.gain_db("BP-30", "GAED-3-BP-10", fer=1e-3) > 0
    True
"""

import math
import time
from collections.abc import Iterable
from concurrent.futures import Executor
from statistics import NormalDist
from typing import Any, NamedTuple

from sage_gaut._arguments import choice, decibels, integer, one_or_many, real, seed_value
from sage_gaut._feedback import progress_bar
from sage_gaut._files import PathLike
from sage_gaut._kernels.plans.link import LinkPlan, crossover_of
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.simulation.checkpoint import Checkpoint, CurveKey
from sage_gaut.simulation.links import link_plan
from sage_gaut.simulation.point import Point
from sage_gaut.simulation.pool import Pool
from sage_gaut.simulation.results import Results
from sage_gaut.simulation.schedule import Tally, collect
from sage_gaut.simulation.worker import Counts, Job

_SAVE_EVERY = 1.0  # seconds


class _Curve(NamedTuple):
    code: str
    label: str
    decoder: KernelDecoder
    link: LinkPlan

    @property
    def key(self) -> CurveKey:
        return self.link.fingerprint, self.decoder.plan().fingerprint


def _curves(decoders: Any, punctured: Iterable[int] | None) -> list[_Curve]:
    several = isinstance(decoders, Iterable) and not hasattr(decoders, "length")  # a code is iterable too
    decoders = list(decoders) if several else [decoders]
    if not decoders:
        raise ValueError("there is no decoder to simulate")
    links: dict[int, LinkPlan] = {}
    curves: list[_Curve] = []
    punctured = None if punctured is None else one_or_many(punctured)
    for decoder in map(as_decoder, decoders):
        code = decoder.code()
        if id(code) not in links:
            links[id(code)] = link_plan(code, punctured)
        namesakes = sum((c.code, c.decoder.label()) == (code.name(), decoder.label()) for c in curves)
        label = decoder.label() + (f" #{namesakes + 1}" if namesakes else "")
        curves.append(_Curve(code.name(), label, decoder, links[id(code)]))
    return curves


def _levels(ebn0_db: Any, crossover: Any, rate: float) -> list[tuple[float, float | None]]:
    """The distinct points in order: each an Eb/N0, and the crossover probability if one was given."""
    levels: dict[float, float | None] = {}
    if crossover is None:
        # Rounding makes 0.1 + 0.2 the same point as 0.3, with the same noise.
        levels = {round(decibels(value), 9) + 0.0: None for value in one_or_many(ebn0_db)}
    for value in [] if crossover is None else one_or_many(crossover):
        p = real(value, "crossover", 1e-15, 0.499)
        levels[round(10 * math.log10(NormalDist().inv_cdf(p) ** 2 / (2 * rate)), 9) + 0.0] = p
    if not levels:
        raise ValueError("there is no point to simulate: the list is empty")
    return sorted(levels.items())


def _run(
    tallies: dict[tuple[CurveKey, float], Tally], pool: Pool, store: Checkpoint | None, progress: bool
) -> None:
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
    channel = choice(channel or ("awgn" if crossover is None else "bsc"), "channel", ("awgn", "bsc"))
    if crossover is not None and channel != "bsc":
        raise ValueError("crossover describes a BSC, not an AWGN channel")
    ebn0_db, crossover = (None if given is None else one_or_many(given) for given in (ebn0_db, crossover))
    errors = math.inf if min_errors is None else integer(min_errors, "min_errors", 1)
    frames = integer(max_frames, "max_frames", 1, 2**47)  # times n, an index into the noise fits 64 bits
    curves = _curves(decoders, punctured)
    store = None if checkpoint is None else Checkpoint(checkpoint)
    seed = seed_value(store.seed if store and seed is None else seed)
    if store:
        store.adopt({curve.key: f"{curve.label} on {curve.code}" for curve in curves}, seed, channel)

    points = [(curve, *level) for curve in curves for level in _levels(ebn0_db, crossover, curve.link.rate)]
    tallies = {
        (curve.key, level): Tally(
            Job(curve.link, curve.decoder.plan(), curve.link.noise(seed, level, hard=channel == "bsc")),
            errors,
            frames,
            store.counts.get((curve.key, level), Counts()) if store else Counts(),
        )
        for curve, level, _ in points
    }

    def point(curve: _Curve, level: float, given_crossover: float | None) -> Point:
        tally = tallies[curve.key, level]
        p = given_crossover or (crossover_of(tally.job.noise.sigma) if channel == "bsc" else None)
        return Point(curve.code, curve.label, level, *tally.counts, len(curve.link.sent), seed, channel, p)

    try:
        _run(tallies, Pool(workers, executor), store, bool(progress))
    except (KeyboardInterrupt, Exception) as stop:
        stop.results = Results(p for p in (point(*place) for place in points) if p.frames)  # type: ignore[union-attr]
        raise
    return Results(point(*place) for place in points)
