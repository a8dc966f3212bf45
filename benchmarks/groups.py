"""The groups of codes and their light words, beside Sage's own routines; and the sparse automorphisms."""

import multiprocessing
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import Any

from benchmarks.tools import heading, row
from sage_gaut import ConstructionError, GAutCode, catalog, construct_code, weight_over_permutation
from sage_gaut._sage import GF, LinearCode, sage

SAGE_TIME_LIMIT = 20
FRESH_CODES = 30


def shuffled(C: Any, seed: int) -> GAutCode:
    """The code from its checks alone, with its columns in a random order."""
    n = int(C.length())
    return GAutCode(C.parity_check_matrix().matrix_from_columns(Random(seed).sample(range(n), n)))


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    result = work()
    return result, time.perf_counter() - start


def time_of_sage(work: Callable[[], Any]) -> float | str:
    """Sage's routines may crash or ignore signals, so each runs in a process of its own."""

    def work_or_crash_quietly() -> None:
        signal.signal(signal.SIGSEGV, signal.SIG_DFL)  # Sage's handler would start a debugger
        work()

    process = multiprocessing.get_context("fork").Process(target=work_or_crash_quietly)
    start = time.perf_counter()
    process.start()
    process.join(SAGE_TIME_LIMIT)
    if process.is_alive():
        process.kill()
        process.join()
        return f"over {SAGE_TIME_LIMIT}"
    if process.exitcode:
        return "fails"
    return time.perf_counter() - start


def _group_row(name: str, C: Any) -> None:
    first = shuffled(C, seed=0)
    second = shuffled(C, seed=1)
    order, group_seconds = timed(lambda: first.permutation_automorphism_group(progress=False).order())
    (_, p), pair_seconds = timed(lambda: first.is_permutation_equivalent(second, "verbose", progress=False))
    assert first.permuted_code(p) == second
    plain = LinearCode(first.generator_matrix())
    sage_group = time_of_sage(lambda: plain.permutation_automorphism_group().order())
    sage_pair = "too many words"  # Sage lists them all first
    if C.dimension() <= 22:
        sage_pair = time_of_sage(
            lambda: plain.is_permutation_equivalent(LinearCode(second.generator_matrix()))
        )
    row(name, f"{int(order):,}", group_seconds, sage_group, pair_seconds, sage_pair)


def groups() -> None:
    heading("permutation groups, in seconds", "code", "order", "group", "Sage", "equivalence", "Sage")
    sage.all.SymmetricGroup(2).center()  # starting GAP is no part of either time
    x = GF(2)["x"].gen()
    quadratic_residue = sage.all.codes.CyclicCode(length=47, generator_pol=(x**47 - 1).factor()[1][0])
    _group_row("Golay (24,12)", sage.all.codes.GolayCode(GF(2)))
    _group_row("quadratic residue (47,24)", quadratic_residue)
    for name in (
        "bch-63-45",
        "bch-63-30",
        "bch-127-106",
        "rm-64-22",
        "ccsds-128-64",
        "5g-132-66",
        "rm-128-64",
    ):
        _group_row(name, catalog.load(name))


def words() -> None:
    heading("light words and weights, in seconds", "task", "result", "ours", "Sage")
    rm = shuffled(catalog.load("rm-128-64"), seed=0)
    lightest, seconds = timed(rm.low_weight_words)
    row("the lightest words of rm-128-64", len(lightest), seconds, "none")
    distance, seconds = timed(GAutCode(rm).minimum_distance)
    row(
        "its minimum distance",
        distance,
        seconds,
        time_of_sage(LinearCode(rm.generator_matrix()).minimum_distance),
    )
    bch = shuffled(catalog.load("bch-63-30"), seed=0)
    counts, seconds = timed(bch.weight_distribution)
    sages = time_of_sage(LinearCode(bch.generator_matrix()).weight_distribution)
    row("the weights of bch-63-30", f"{counts[13]} of weight 13", seconds, sages)


def _recovery(C: GAutCode) -> tuple[str, int | None, float]:
    """What the search makes of a code's planted automorphism, its exhaustive rows, and its time."""
    n = int(C.length())
    C = C.permuted_code(Random(0).sample(range(n), n))
    planted = C.known_automorphisms()[0]
    delta = weight_over_permutation(planted)
    G = GAutCode(C.parity_check_matrix()).gaut()
    found, seconds = timed(lambda: G.sparse_elements(max_delta=max(5, delta), seed=0, progress=False))
    verdict = "missed"
    if any(weight_over_permutation(T) <= delta and 2 * T.diagonal().count(0) > n for T in found):
        verdict = "another as sparse"
    if any(G.restriction(T) == G.restriction(planted) for T in found):
        verdict = "recovered"
    return verdict, found.exhaustive_rows, seconds


def _fresh_code(rng: Random) -> GAutCode:
    while True:
        n = rng.choice([24, 32, 40, 48, 56, 64])
        k = round(n * rng.choice([0.25, 0.5, 0.5, 0.6, 0.75]))
        wanted = {"delta": rng.choice([2, 3, 4, 5, 5]), "min_distance": rng.choice([1, 3, 4, 5])}
        with suppress(ConstructionError):
            return construct_code(n, k, **wanted, max_attempts=200, seed=rng.getrandbits(32), progress=False)


def sparse() -> None:
    heading("sparse_elements", "code", "Δ", "the planted automorphism", "exhaustive rows", "seconds")
    for name in ("tuned-32-16", "c3-63-45", "tuned-63-45", "c2-32-16"):
        C = catalog.load(name)
        row(name, weight_over_permutation(C.known_automorphisms()[0]), *_recovery(C))
    rng = Random(2026)
    for _ in range(FRESH_CODES):
        C = _fresh_code(rng)
        name = f"fresh ({C.length()},{C.dimension()}), d = {C.minimum_distance()}"
        row(name, weight_over_permutation(C.known_automorphisms()[0]), *_recovery(C))
