r"""
Better matrices to decode a code on

Any words that span the dual code can be the rows of a parity-check matrix, and belief propagation (BP) does
much better on some choices than on others. :func:`optimize_parity_check` collects light dual words, and
chooses the rows among them.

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
from typing import TypeAlias

from scipy import sparse

from sage_gaut._arguments import MAX_CHECKS, choice, flag, integer, random_source
from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import dense, from_bits, sparse_support, to_matrix
from sage_gaut.algebra.words import light_words
from sage_gaut.code import GAutCode, as_binary_code, as_code
from sage_gaut.decoders import BPDecoder, FallbackDecoder, GAEDDecoder, RedundantPathWarning
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.design.parity_check.light_checks import CheckPool, Rows, four_cycles
from sage_gaut.design.parity_check.local_search import CheckSearch
from sage_gaut.design.trials.comparison import Comparison
from sage_gaut.design.trials.working_point import given_or_usual_level, search_channel
from sage_gaut.types import ChannelArgument, CodeLike, DecoderLike, MatrixLike
from sage_gaut.workers.pool import Pool

# A decoder that can be built again on another matrix of its code, or a function that builds one.
DecoderModel: TypeAlias = "BPDecoder | GAEDDecoder | Callable[[GAutCode], DecoderLike]"

POOL_SIZE = 2000
_SECONDS_FOR_BINARY_CHECKS = 0.3
_SECONDS_FOR_AN_ENTRY = 5e-4  # of a matrix over a larger field
_RESTARTS = 12
_MOST_ROWS_FOR_RESTARTS = 100
_MOST_STEPS_TO_A_NEW_MATRIX = 200


def count_four_cycles(H: MatrixLike | GAutCode) -> int:
    r"""
    Return the number of cycles of length 4 in the Tanner graph of a matrix, or of a code's decoding matrix.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: count_four_cycles([[1, 1, 1, 0], [1, 1, 1, 1]])
        3
    """
    if isinstance(H, GAutCode):
        matrix = H.decoding_matrix()
    else:
        matrix = to_matrix(H)
    edges = sparse_support(matrix).astype(float)
    overlaps_of_pairs = sparse.triu(edges @ edges.T, 1)
    return int(four_cycles(overlaps_of_pairs.data).sum())


def _planner(code: GAutCode, decoder: DecoderModel | None) -> Callable[[Matrix], Plan]:
    """Return the function that takes a decoding matrix to the plan of this decoder on it."""
    if decoder is None:
        decoder = BPDecoder(code)
    build: Callable[[GAutCode], DecoderLike]
    if isinstance(decoder, BPDecoder | GAEDDecoder | FallbackDecoder):
        build = decoder.for_code(code).for_code  # the first call refuses a decoder of another code
    elif callable(decoder):
        build = decoder
    else:
        raise TypeError("decoder must be a BP or GAED decoder, or a function from a code to a decoder")

    def plan_on(H: Matrix) -> Plan:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RedundantPathWarning)  # such a matrix loses the comparison
            return as_decoder(build(code.with_decoding_matrix(H))).plan()

    plan_on(code.decoding_matrix())  # a function that gives no decoder fails now, not after the search
    return plan_on


def _checked_row_count(code: GAutCode, rows: int | None) -> int:
    rank = int(code.length() - code.dimension())
    if rows is None:
        return rank
    rows = integer(rows, f"rows, to span a dual code of dimension {rank},", rank)
    q = int(code.base_ring().order())
    different_checks = (q**rank - 1) // (q - 1)
    if rows > different_checks:
        raise ValueError(f"the dual code has only {different_checks} different checks, not {rows}")
    return integer(rows, "rows", most=MAX_CHECKS)


def _light_checks(code: GAutCode, row_count: int, rng: Random) -> CheckPool:
    H = dense(code.parity_check_matrix())
    words = light_words(H, max(POOL_SIZE, 4 * row_count), rng, also=dense(code.decoding_matrix()))
    if len(words) < row_count:
        raise ValueError(f"found only {len(words)} different light checks, not {row_count}")
    return CheckPool(words, rank=int(code.length() - code.dimension()))


def _fewest_cycles(checks: CheckPool, row_count: int, rng: Random, restarts: int) -> Rows:
    results = [checks.fewer_cycles(checks.lightest(row_count, rng), rng) for _ in range(restarts)]
    return min(results, key=lambda rows: (checks.cycles(rows), checks.ones(rows)))


def _fewest_errors(
    searches: list[CheckSearch], rounds: int, pool: Pool, level: float, rng: Random, progress: bool
) -> list[Rows]:
    """Run the searches in turn, so that after Ctrl-C all have got about as far."""
    bar = progress_bar("comparing matrices", total=len(searches) * rounds, show=progress)
    with bar, suppress(KeyboardInterrupt), pool:
        comparison = Comparison(pool, level, rng, lambda: bar.update(0))
        for _ in range(rounds):
            for search in searches:
                search.improve(comparison)
                bar.update()
    return [search.best_rows for search in searches]


def _distinct(choose: Callable[[], Rows], checks: CheckPool, count: int, rng: Random) -> list[Rows]:
    """Call ``choose`` so many times. Where it repeats a set of rows, change rows until the set is new."""
    found: dict[frozenset[int], Rows] = {}
    while len(found) < count:
        rows = choose()
        for _ in range(_MOST_STEPS_TO_A_NEW_MATRIX):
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
    C: CodeLike,
    *,
    rows: int | None = None,
    objective: str = "weight",
    count: int | None = None,
    decoder: DecoderModel | None = None,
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
) -> GAutCode | list[GAutCode]:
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
    - ``rounds`` -- how often the best matrix so far is compared with some that differ from it in one row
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
    code = as_code(C)
    rng = random_source(seed)
    choice(objective, "objective", ("weight", "cycles", "fer"))
    chosen_channel = search_channel(
        "optimize_parity_check", channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure
    )
    rounds = integer(rounds, "rounds")
    pool = Pool(workers, executor)
    progress = flag(progress, "progress")
    if objective == "fer":
        link = chosen_channel.link(as_binary_code(code, "objective='fer'"))
        level = given_or_usual_level(chosen_channel, link)
        plan_on = _planner(code, decoder)
    elif decoder is not None or channel is not None or chosen_channel.values:
        raise ValueError("decoder and ebn0_db belong to objective='fer', and so does any channel")
    row_count = _checked_row_count(code, rows)
    matrix_count = 1 if count is None else integer(count, "count", 1)

    checks = _light_checks(code, row_count, rng)
    if objective == "weight" or row_count == 0:
        choices = _distinct(lambda: checks.lightest(row_count, rng), checks, matrix_count, rng)
    elif objective == "cycles":
        restarts = 1
        if count is None and row_count <= _MOST_ROWS_FOR_RESTARTS:
            restarts = _RESTARTS
        choices = _distinct(
            lambda: _fewest_cycles(checks, row_count, rng, restarts), checks, matrix_count, rng
        )
    else:

        def plan_for(bits: Bits) -> Plan:
            return plan_on(from_bits(bits))

        searches = [CheckSearch(checks, link, plan_for, row_count, rng) for _ in range(matrix_count)]
        winners = _fewest_errors(searches, rounds, pool, level, rng, progress)
        choices = _distinct(winners.pop, checks, matrix_count, rng)

    codes = [code.with_decoding_matrix(checks.words.matrix(chosen)) for chosen in choices]
    if count is None:
        return codes[0]
    return codes


def with_light_checks(code: GAutCode, seed: int | None, rows: int | None = None) -> GAutCode:
    """Return the one code that ``optimize_parity_check`` gives for the fewest ones."""
    optimized = optimize_parity_check(code, rows=rows, seed=seed)
    assert not isinstance(optimized, list)
    return optimized


def with_checks_found_in(seconds: float, code: GAutCode) -> GAutCode:
    """The same with less effort, if the full one is estimated to take longer. The result always repeats."""
    H = dense(code.parity_check_matrix())
    if H.nrows() == 0:
        return code
    full_seconds = _SECONDS_FOR_BINARY_CHECKS
    if H.base_ring().order() > 2:
        full_seconds = H.nrows() * H.ncols() * _SECONDS_FOR_AN_ENTRY
    rng = Random(0)
    checks = CheckPool(light_words(H, POOL_SIZE, rng, effort=min(1, seconds / full_seconds)), H.nrows())
    return code.with_decoding_matrix(checks.words.matrix(checks.lightest(H.nrows(), rng)))
