"""The distances that ``best_code`` reaches, beside the best known ones. This takes about two minutes."""

import time
from collections import Counter
from random import Random

from benchmarks.tools import heading, row
from sage_gaut import GAutCode, invariant_codes, weight_over_permutation
from sage_gaut.design.codes.best.families import checked_goal
from sage_gaut.design.codes.best.search import BestCodeSearch
from sage_gaut.design.codes.random_matrices import with_cycles
from sage_gaut.design.trials.budget import Budget
from sage_gaut.workers.pool import Pool

SECONDS = 10
WORKERS = 2

# For each q and n, the best known distance at some k: from Brouwer's table of 2006, as GAP's GUAVA has it.
BEST_KNOWN = {
    (2, 21): {7: 8, 10: 7, 14: 4, 15: 4},
    (2, 25): {8: 9, 12: 8, 16: 4, 18: 4},
    (2, 29): {9: 11, 14: 8, 19: 5, 21: 4},
    (2, 33): {11: 12, 16: 8, 22: 6, 24: 4},
    (2, 37): {12: 12, 18: 8, 24: 6, 27: 4},
    (2, 41): {13: 13, 20: 10, 27: 6, 30: 5},
    (2, 45): {15: 14, 22: 11, 30: 6, 33: 6},
    (2, 49): {16: 16, 24: 12, 32: 7, 36: 6},
    (2, 53): {17: 16, 26: 11, 35: 8, 39: 6},
    (2, 57): {19: 16, 28: 12, 38: 8, 42: 6},
    (2, 61): {20: 18, 30: 12, 40: 8, 45: 6},
    (3, 14): {4: 8, 7: 6, 9: 4},
    (3, 18): {6: 9, 9: 6, 12: 4},
    (3, 22): {7: 11, 11: 8, 14: 6},
    (3, 26): {8: 13, 13: 8, 17: 6},
    (4, 14): {4: 9, 7: 6, 9: 4},
    (4, 18): {6: 10, 9: 8, 12: 5},
    (4, 22): {7: 12, 11: 8, 14: 6},
    (4, 26): {8: 13, 13: 10, 17: 6},
}


def _search(
    q: int, n: int, k: int, *, min_delta: int = 0, seconds: float = SECONDS, workers: int = WORKERS
) -> BestCodeSearch:
    """What ``best_code`` runs with the seed 0."""
    budget = Budget(seconds, None, default_seconds=seconds)
    return BestCodeSearch(checked_goal(n, k, q, min_delta, None), Pool(workers), budget, Random(0))


def _row(q: int, n: int, k: int, best_known: int, min_delta: int = 0) -> int:
    """The search ends once it has the best known distance, and knows of it in no other way."""
    start = time.perf_counter()
    C = _search(q, n, k, min_delta=min_delta).finish(show_progress=False, enough=best_known)
    seconds = time.perf_counter() - start
    distance = GAutCode(C.decoding_matrix()).minimum_distance()  # by the package's other method
    assert distance == C.minimum_distance()
    row(q, n, k, best_known, distance, weight_over_permutation(C.known_automorphisms()[0]), seconds)
    return best_known - distance


def table() -> None:
    columns = ("q", "n", "k", "best known", "best_code", "Δ", "seconds")
    heading(f"best_code, at most {SECONDS} s on {WORKERS} cores", *columns)
    shortfalls: dict[int, Counter[int]] = {q: Counter() for q, _ in BEST_KNOWN}
    for (q, n), distances in BEST_KNOWN.items():
        for k, best_known in distances.items():
            shortfalls[q][_row(q, n, k, best_known)] += 1
    heading("sizes", "q", "best known", "1 short", "further short")
    for q, counts in shortfalls.items():
        row(q, counts[0], counts[1], counts.total() - counts[0] - counts[1])
    heading("the same with min_delta=1", *columns)
    for n, k, best_known in ((32, 16, 8), (48, 24, 12), (63, 45, 8)):
        _row(2, n, k, best_known, min_delta=1)


def speed() -> None:
    heading("codes tested in 3 s on one thread, with the subcodes on the way", "q, n, k", "a second")
    for q, n, k in (
        (2, 33, 16),
        (2, 45, 22),
        (2, 57, 28),
        (2, 61, 20),
        (2, 61, 45),
        (3, 22, 11),
        (4, 22, 11),
    ):
        search = _search(q, n, k, seconds=3, workers=1)
        start = time.process_time()
        search.finish(show_progress=False)
        row(f"{q}, {n}, {k}", f"{search.tested / (time.process_time() - start):,.0f}")
    heading("the codes of dimension 64 of eight cycles of 16, in seconds", "q", "counting", "the first draw")
    for q in (2, 3, 4):
        start = time.perf_counter()
        codes = invariant_codes(with_cycles([16] * 8), 64, field=q)
        codes.cardinality()
        counted = time.perf_counter()
        codes.random_element(seed=0)
        row(q, counted - start, time.perf_counter() - counted)


def run() -> None:
    table()
    speed()
