r"""
Better matrices to decode a code on

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = GAutCode(catalog.load("bch-63-45").decoding_matrix().echelon_form())
    sage: weight(C.decoding_matrix()), weight(optimize_parity_check(C, seed=0).decoding_matrix())
    (412, 288)
    sage: BPDecoder(optimize_parity_check(C, rows=54, seed=0), iterations=10).label()
    'R-3-BP-10'
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from random import Random
from typing import Any

from scipy import sparse

from sage_gaut._arguments import choice, flag, integer, random_source
from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.plans.base import Plan
from sage_gaut.algebra.conversion import dense, from_bits, sparse_support, to_matrix
from sage_gaut.algebra.words import light_words
from sage_gaut.code import GAutCode, as_binary_code, as_code
from sage_gaut.decoders import BPDecoder, GAEDDecoder, RedundantPathWarning
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.design.parity_check.light_checks import CheckPool, Rows, four_cycles
from sage_gaut.design.parity_check.local_search import Tuner
from sage_gaut.design.trials.racing import Track
from sage_gaut.design.trials.working_point import given_or_usual_level, search_channel
from sage_gaut.types import ChannelArgument
from sage_gaut.workers.pool import Pool

POOL_SIZE = 2000
_RESTARTS = 12


def count_four_cycles(H: Any) -> int:
    r"""
    Return the number of cycles of length 4 in the Tanner graph of a matrix, or of a code's decoding matrix.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: count_four_cycles([[1, 1, 1, 0], [1, 1, 1, 1]])
        3
    """
    edges = sparse_support(H.decoding_matrix() if isinstance(H, GAutCode) else to_matrix(H)).astype(float)
    return int(four_cycles(sparse.triu(edges @ edges.T, 1).data).sum())


def _planner(C: GAutCode, decoder: Any) -> Callable[[Any], Plan]:
    """Return the map from a decoding matrix to the plan of this decoder on it."""
    decoder = BPDecoder(C) if decoder is None else decoder
    if isinstance(decoder, BPDecoder | GAEDDecoder):
        decoder = decoder.for_code(C).for_code
    if not callable(decoder):
        raise TypeError("decoder must be a BP or GAED decoder, or a function from a code to a decoder")

    def plan(H: Any) -> Plan:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RedundantPathWarning)  # such a matrix loses its race
            return as_decoder(decoder(C.with_decoding_matrix(H))).plan()

    return plan


def _fewest_cycles(checks: CheckPool, rows: int, rng: Random, restarts: int) -> Rows:
    tries = [checks.fewer_cycles(checks.lightest(rows, rng), rng) for _ in range(restarts)]
    return min(tries, key=lambda chosen: (checks.cycles(chosen), checks.words.weights[chosen].sum()))


def _distinct(choose: Callable[[], Rows], checks: CheckPool, count: int, rng: Random) -> list[Rows]:
    """Different sets of rows. Where the objective has too few best ones, their neighbours fill up."""
    found: dict[frozenset[int], Rows] = {}
    while len(found) < count:
        rows = choose()
        for _ in range(200):
            if not rows or frozenset(rows) not in found:
                break
            rows = checks.neighbour(rows, rng)
        if frozenset(rows) in found:
            raise ValueError(
                f"found only {len(found)} different matrices of {len(rows)} light checks, not {count}"
            )
        found[frozenset(rows)] = rows
    return list(found.values())


def optimize_parity_check(
    C: Any,
    *,
    rows: int | None = None,
    objective: str = "weight",
    count: int | None = None,
    decoder: Any = None,
    ebn0_db: float | None = None,
    channel: ChannelArgument = None,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
    rounds: int = 20,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> Any:
    r"""
    Return the same code with a decoding matrix of light dual words, of full rank.

    A binary dual of dimension up to 22 is listed, so the fewest ones are exact. A larger one gets an
    information-set search, which never does worse than the matrix given.

    INPUT:

    - ``C`` -- a code over any finite field
    - ``rows`` -- (default: `n - k`) more rows make the matrix overcomplete
    - ``objective`` -- ``"weight"`` for the fewest ones, ``"cycles"`` for the fewest 4-cycles, or
      ``"fer"`` for the lowest simulated frame error rate; the last two are local searches
    - ``count`` -- return a list of so many codes with different matrices, for :class:`MBBPDecoder`

    For ``"fer"``, which returns its best so far on Ctrl-C:

    - ``decoder`` -- (default: BP-30) a BP or GAED decoder of the code, or a function from a code to one
    - ``ebn0_db`` -- (default: 5, or 10 under fading) where to compare
    - ``channel``, and ``esn0_db``, ``crossover`` or ``erasure`` in place of ``ebn0_db`` -- the channel to
      design for, as for :func:`simulate`
    - ``rounds`` -- races of the best matrix against its neighbours
    - ``workers``, ``executor``, ``progress`` -- as for :func:`simulate`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: count_four_cycles(optimize_parity_check(C, objective="cycles", seed=0)) <= count_four_cycles(C)
        True
        sage: D = GAEDDecoder(C)
        sage: optimize_parity_check(C, objective="fer", decoder=D, ebn0_db=3, rounds=2, seed=0) == C
        True
    """
    C = as_code(C)
    rng = random_source(seed)
    choice(objective, "objective", ("weight", "cycles", "fer"))
    chosen_channel = search_channel(
        "optimize_parity_check", channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure
    )
    rounds = integer(rounds, "rounds")
    pool = Pool(workers, executor)
    progress = flag(progress, "progress")
    if objective == "fer":
        link = chosen_channel.link(as_binary_code(C, "objective='fer'"))
        level = given_or_usual_level(chosen_channel, link)
        plan_for = _planner(C, decoder)
        plan_for(C.decoding_matrix())  # a function that gives no decoder fails now, not after the search
    elif decoder is not None or channel is not None or chosen_channel.values:
        raise ValueError("decoder and ebn0_db belong to objective='fer', and so does any channel")
    rank = int(C.length() - C.dimension())
    q = int(C.base_ring().order())
    size = rank if rows is None else integer(rows, f"rows, to span a dual code of dimension {rank},", rank)
    wanted = 1 if count is None else integer(count, "count", 1)
    if size > (q**rank - 1) // (q - 1):
        raise ValueError(f"the dual code has only {(q**rank - 1) // (q - 1)} different checks, not {size}")
    H = dense(C.parity_check_matrix())
    checks = CheckPool(light_words(H, max(POOL_SIZE, 4 * size), rng, also=dense(C.decoding_matrix())), rank)
    if len(checks.words) < size:
        raise ValueError(f"found only {len(checks.words)} different light checks, not {size}")

    if objective == "weight" or size == 0:
        chosen = _distinct(lambda: checks.lightest(size, rng), checks, wanted, rng)
    elif objective == "cycles":
        restarts = _RESTARTS if count is None and size <= 100 else 1
        chosen = _distinct(lambda: _fewest_cycles(checks, size, rng, restarts), checks, wanted, rng)
    else:
        tuners = [
            Tuner(checks, link, lambda bits: plan_for(from_bits(bits)), size, rng) for _ in range(wanted)
        ]
        with (
            progress_bar("racing matrices", total=wanted * rounds, show=progress) as bar,
            suppress(KeyboardInterrupt),
            pool,
        ):
            track = Track(pool, level, rng, lambda: bar.update(0))
            for tuner in tuners * rounds:
                tuner.improve(track)
                bar.update()
        chosen = _distinct(lambda: tuners.pop().best.item, checks, wanted, rng)
    codes = [C.with_decoding_matrix(checks.words.matrix(indices)) for indices in chosen]
    return codes[0] if count is None else codes
