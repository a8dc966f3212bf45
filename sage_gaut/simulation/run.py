r"""
Error rates by Monte Carlo simulation

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: results = simulate([BPDecoder(C), GAEDDecoder(C)], ebn0_db=[5, 6], seed=0)
    sage: results.gain_db("BP-30", "GAED-3-BP-10", fer=1e-3) > 0
    True
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any

from sage_gaut._arguments import choice, flag, limit, one_or_many, seed_value
from sage_gaut._files import PathLike
from sage_gaut.results.collection import Results
from sage_gaut.results.point import CHANNELS
from sage_gaut.simulation.checkpoint import opened
from sage_gaut.simulation.running_curves import RunningCurves, Setting
from sage_gaut.simulation.simulated_decoders import levels_of, simulated_decoders
from sage_gaut.simulation.stopping_rule import StoppingRule
from sage_gaut.simulation.sweep import sweep_of
from sage_gaut.workers.pool import Pool

_MOST_FRAMES = 2**47  # times n, an index into the noise fits 64 bits


def simulate(
    decoders: Any,
    ebn0_db: Any = None,
    *,
    min_errors: int | None = 300,
    max_frames: int | None = 10**8,
    until_fer: float | None = None,
    step: float | None = None,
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
    one code see the same words and noise. An exception, such as that of Ctrl-C, has the counts so far in
    its ``results``.

    INPUT:

    - ``decoders`` -- a decoder, or several, of any codes
    - ``ebn0_db`` -- a value of `E_b/N_0` in dB, or several; the rate is `k` over the bits sent
    - ``min_errors``, ``max_frames`` -- a point stops at whichever comes first; ``min_errors=None``
      runs all the frames
    - ``until_fer``, ``step`` -- go on from the highest `E_b/N_0` given, in steps of so many dB (default:
      0.5), until each curve is below this FER; a point that is surely below it ends early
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
        sage: [p.ebn0_db for p in simulate(D, ebn0_db=4, until_fer=1e-3, step=1, seed=0)]
        [4.0, 5.0, 6.0]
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
    sweep, pool = sweep_of(until_fer, step), Pool(workers, executor)
    rule = StoppingRule(errors, frames, sweep.until_fer if sweep else 0)
    subjects = simulated_decoders(decoders, punctured, count)
    curves = [(subject, levels_of(ebn0_db, crossover, subject.link)) for subject in subjects]
    with opened(checkpoint) as store:
        seed = seed_value(store.seed if store and seed is None else seed)
        if store:
            store.adopt({s.key: f"{s.label} on {s.code}" for s in subjects}, seed, channel, count)
        campaign = RunningCurves(curves, Setting(seed, channel, count, rule, sweep), store)
        try:
            campaign.run(pool, progress)
        except BaseException as stop:
            with suppress(AttributeError):  # a user's exception may refuse attributes
                stop.results = campaign.results()  # type: ignore[attr-defined]
            raise
    return campaign.results()
