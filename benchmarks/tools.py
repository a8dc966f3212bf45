"""What the benchmarks share."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut import GAutCode
from sage_gaut.channels.links import link_plan


def seconds(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The best time of each, taken in turns so that a slow spell of the machine hits them alike."""
    best = [np.inf] * len(works)
    for _ in range(repeats):
        for i, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def frames(C: GAutCode, ebn0_db: float, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Random code words and their float32 LLRs."""
    link = link_plan(C)
    return link.compiled.transmit(link.noise(0, ebn0_db), 0, count)


def random_ldpc(n: int, seed: int = 0) -> GAutCode:
    """A code of rate 1/2 with three ones in each column and about six in each row."""
    rng = np.random.default_rng(seed)
    degree = np.zeros(n // 2)
    rows = []
    for _ in range(n):
        rows.append(np.argpartition(degree + rng.random(n // 2), 3)[:3])
        degree[rows[-1]] += 1
    return GAutCode(sparse.coo_matrix((np.ones(3 * n, int), (np.ravel(rows), np.arange(3 * n) // 3))))


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: Any) -> None:
    texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells]
    print(f"| {' | '.join(texts)} |", flush=True)
