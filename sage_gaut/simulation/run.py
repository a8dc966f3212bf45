r"""
Error rates by Monte Carlo simulation

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: results = simulate([BPDecoder(C), GAEDDecoder(C)], ebn0_db=[5, 6], seed=0)
    sage: results.gain_db("BP-30", "GAED-3-BP-10", fer=1e-3) > 0
    True
"""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress

from sage_gaut._arguments import flag, limit, seed_value
from sage_gaut.channels.choice import chosen_channel
from sage_gaut.results.collection import Results
from sage_gaut.simulation.checkpoint import open_checkpoint
from sage_gaut.simulation.running_curves import RunningCurves, Setting
from sage_gaut.simulation.simulated_decoders import check_distinguishable, simulated_decoders
from sage_gaut.simulation.stopping_rule import StoppingRule, frame_limit
from sage_gaut.simulation.sweep import sweep_of
from sage_gaut.types import ChannelArgument, DecoderLike, Levels, PathLike
from sage_gaut.workers.pool import Pool


def simulate(
    decoders: DecoderLike | Iterable[DecoderLike],
    ebn0_db: Levels = None,
    *,
    min_errors: int | None = 300,
    max_frames: int | None = 10**8,
    until_fer: float | None = None,
    step: float | None = None,
    seed: int | None = None,
    channel: ChannelArgument = None,
    esn0_db: Levels = None,
    crossover: Levels = None,
    erasure: Levels = None,
    punctured: Iterable[int] | None = None,
    count: str = "code",
    workers: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = True,
) -> Results:
    r"""
    Send random code words over a channel, decode them, and count the errors.

    The counts depend on the seed alone, not on workers, executor or interruptions, and the decoders of
    one code see the same words and noise. An exception, such as that of Ctrl-C, has the counts so far in
    its ``results``.

    INPUT:

    - ``decoders`` -- a decoder, or several, of any codes
    - ``ebn0_db`` -- a value of `E_b/N_0` in dB, or several; the rate is `k` over the bits sent
    - ``esn0_db``, ``crossover``, ``erasure`` -- in place of ``ebn0_db``: `E_s/N_0` in dB, the crossover
      probabilities of a binary symmetric channel, or erasure probabilities
    - ``channel`` -- ``"awgn"`` (the default), ``"rayleigh"``, ``"bsc"`` for hard decisions on the noise of
      ``"awgn"``, ``"bec"`` for erasures, a :class:`CustomChannel`, or a channel such as :class:`AWGNChannel`,
      whose own level then is the default
    - ``min_errors``, ``max_frames`` -- a point stops at whichever comes first; ``min_errors=None`` runs all
      the frames. Stopping on errors makes the FER too high on average, by up to a share of
      ``1 / (min_errors - 1)``: a quarter for 5 errors, and 0.3% for 300.
    - ``until_fer``, ``step`` -- go on from the best level given, in steps (default: 0.5 dB, or 0.02 of the
      erasure probability), until each curve is below this FER; a point that is surely below it ends early
    - ``seed`` -- (default: that of the checkpoint, or one governed by ``set_random_seed``)
    - ``punctured`` -- (default: those of the code) positions that are not sent
    - ``count`` -- ``"code"`` counts errors in all code bits, ``"message"`` in the bits that ``encode`` takes,
      and ``"information"`` in the first information set
    - ``workers`` -- (default: all cores) threads; with an executor, how many workers to keep busy
    - ``executor`` -- any ``concurrent.futures`` executor, such as Dask's ``client.get_executor()``
    - ``checkpoint`` -- a file to save to every second, and to resume from if it exists
    - ``progress`` -- whether to show a bar, which is on stderr except in a notebook

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = OSDDecoder(GAutCode(codes.HammingCode(GF(2), 3)))
        sage: p, = simulate(D, crossover=0.1, min_errors=None, max_frames=10^5, seed=0)
        sage: p.interval[0] < 1 - 0.9^7 - 7 * 0.1 * 0.9^6 < p.interval[1]
        True
        sage: [p.ebn0_db for p in simulate(D, ebn0_db=4, until_fer=1e-3, step=1, seed=0)]
        [4.0, 5.0, 6.0]
    """
    chosen = chosen_channel(channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure)
    chosen.check_given("simulate")
    progress = flag(progress, "progress")
    sweep = sweep_of(until_fer, step, chosen.plan)
    rule = StoppingRule(limit(min_errors, "min_errors"), frame_limit(max_frames))
    if sweep is not None:
        rule = rule._replace(until_fer=sweep.until_fer)
    pool = Pool(workers, executor)
    simulated = simulated_decoders(decoders, chosen, punctured, count)
    check_distinguishable(simulated)
    with open_checkpoint(checkpoint) as stored:
        if seed is None and stored is not None:
            seed = stored.seed
        seed = seed_value(seed)
        if stored is not None:
            labels = {decoder.key: f"{decoder.label} on {decoder.code}" for decoder in simulated}
            stored.claim(labels, seed, chosen.plan, count)
        curves = RunningCurves(simulated, Setting(seed, chosen, count, rule, sweep), stored)
        try:
            curves.run(pool, progress)
        except BaseException as stop:
            with suppress(AttributeError):  # a user's exception may refuse attributes
                stop.results = curves.results()  # type: ignore[attr-defined]
            raise
    return curves.results()
