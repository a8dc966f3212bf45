r"""
Choosing the paths of an ensemble

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c1-39-24")
    sage: best = select_paths(C, matrix_powers(C.known_automorphisms()[0], 5), 2, seed=0)
    sage: GAEDDecoder(C, [C.gaut().one(), *best]).label()
    'GAED-3-BP-10'
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import fields
from typing import Any

import numpy as np

from sage_gaut._arguments import flag, integer, positions, seed_value
from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import from_bits, frozen, sparse_support
from sage_gaut.code import as_binary_code, checked_automorphisms
from sage_gaut.decoders.bp import bp_options
from sage_gaut.decoders.paths import gaed_plan, redundant_paths
from sage_gaut.design.automorphisms.candidates import Candidate
from sage_gaut.design.trials.working_point import given_level, search_channel, working_point
from sage_gaut.types import ChannelArgument, CodeLike, Maps
from sage_gaut.workers.failures import Batch, Frames, failures as failed_among, rescued
from sage_gaut.workers.pool import Pool

_TARGET_FER = 3e-3
_BLOCK_BITS = 1 << 18
_FINALISTS = 64
_PATHS_IN_A_TASK = 16
_MOST_BITS = 1 << 30  # sent in search of failures
_MOST_KEPT_BITS = 1 << 19


def _new_paths(plan: EnsemblePlan) -> list[int]:
    """The paths after the first, which is the identity, that repeat no earlier one."""
    alike = defaultdict(list)  # only paths whose matrices have the same rows can repeat each other
    alike[np.ones(plan.checks.shape[1], np.intp).tobytes()].append(0)
    for i, path in enumerate(plan.paths[1:], 1):
        assert path.maps is not None
        alike[np.bincount(path.maps.preprocessing.indices).tobytes()].append(i)
    repeats = set()
    for group in alike.values():
        if len(group) > 1:
            plan_of_group = plan.with_paths(*(plan.paths[i] for i in group))
            repeats |= {group[i] for i in redundant_paths(plan_of_group)}
    return [i for i in range(1, len(plan.paths)) if i not in repeats]


def _greedy_cover(rescued: np.ndarray, count: int) -> list[int]:
    """Rows that cover the most columns. A frame counts a little again, which decides once all are rescued."""
    worth = np.ones(rescued.shape[1])
    chosen: list[int] = []
    for _ in range(min(count, len(rescued))):
        gain = (rescued * worth).sum(axis=1)
        gain[chosen] = -1
        chosen.append(int(gain.argmax()))
        worth[rescued[chosen[-1]]] *= 0.05
    return chosen


class PathSelection:
    """The choice among candidates for one code. Making it checks every argument of :func:`select_paths`."""

    def __init__(
        self,
        search: str,
        C: CodeLike,
        *,
        ebn0_db: float | None = None,
        channel: ChannelArgument = None,
        esn0_db: float | None = None,
        crossover: float | None = None,
        erasure: float | None = None,
        failures: int = 4000,
        iterations: int = 10,
        drop_rows: Iterable[int] = (),
        workers: int | None = None,
        executor: Executor | None = None,
        progress: bool = True,
        **options: Any,
    ) -> None:
        self.code = as_binary_code(C, search)
        unknown = options.keys() - {option.name for option in fields(BPOptions)}
        if unknown:
            raise TypeError(f"{search}() got an unexpected keyword argument {min(unknown)!r}")
        chosen = search_channel(
            search, channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure
        )
        most_kept = max(100, _MOST_KEPT_BITS // int(self.code.length()))
        self._wanted_failures = min(integer(failures, "failures", 1), most_kept)
        self._pool = Pool(workers, executor)
        self._progress = flag(progress, "progress")
        H = sparse_support(self.code.decoding_matrix())
        dropped = positions(drop_rows, "drop_rows", H.shape[0])
        self._options = bp_options(iterations=iterations, **options)
        self._plain = gaed_plan(H, [self.code.gaut().one().matrix()], self._options, dropped)
        if self.code.dimension():
            self._link = chosen.link(self.code)
            self._level = given_level(chosen, self._link)

    def _failed_frames(self, stream: str) -> Frames:
        """Frames on which plain BP fails. They are the first such frames, however many workers look."""
        level = self._level
        if level is None:
            level = working_point(self._link, self._plain, _TARGET_FER, stream)
        noise = self._link.noise(stream, level)
        n = int(self.code.length())
        block = max(128, _BLOCK_BITS // n)
        starts = range(0, _MOST_BITS // n, block)
        parts: list[Frames] = []
        with progress_bar(
            "collecting failed frames", total=self._wanted_failures, show=self._progress
        ) as bar:
            while starts and sum(len(part.sent) for part in parts) < self._wanted_failures:
                now = starts[: self._pool.capacity()]
                starts = starts[len(now) :]
                batches = [Batch([self._plain])]
                futures = [self._pool.run(failed_among, self._link, noise, at, block, batches) for at in now]
                for frames, _ in self._pool.results(futures, lambda: bar.update(0)):
                    parts.append(frames)
                    bar.update(len(frames.sent))
        return Frames.joined(parts).select(slice(self._wanted_failures))

    def _rescued(self, paths: list[PathPlan], frames: Frames, round_number: int) -> np.ndarray:
        """For each path and frame, whether the path alone finds the word that was sent."""
        batches = [Batch([self._plain.with_paths(path)]) for path in paths]
        tasks = [batches[i : i + _PATHS_IN_A_TASK] for i in range(0, len(batches), _PATHS_IN_A_TASK)]
        futures = [self._pool.run(rescued, task, frames) for task in tasks]
        rows = []
        with progress_bar(
            f"trying paths, round {round_number}", iterable=futures, show=self._progress
        ) as bar:
            for future in bar:
                (task_rows,) = self._pool.results([future], lambda: bar.update(0))
                rows += task_rows
        return np.array(rows)

    def _best_after_rounds(
        self, paths: dict[int, PathPlan], frames: Frames, finalists: int
    ) -> tuple[list[int], np.ndarray]:
        """
        The numbers of the paths that reach the last round, and which of the frames each rescues.

        After a 27th, a 9th and a third of the frames, the worse half of the paths leave. A frame is worth
        the more, the fewer paths rescue it, since an ensemble soon has the easy ones.
        """
        remaining = list(paths)
        total = len(frames.sent)
        saved = np.zeros((len(remaining), 0), bool)
        ends = [total // share for share in (27, 9, 3) if total // share >= 50]
        for round_number, end in enumerate([*ends, total], 1):
            new_frames = frames.select(slice(saved.shape[1], end))
            saved = np.hstack([saved, self._rescued([paths[i] for i in remaining], new_frames, round_number)])
            if end < total:
                score = (saved / (saved.mean(axis=0) + 0.03)).sum(axis=1)
                kept = np.sort(np.argsort(-score, kind="stable")[: max(finalists, len(remaining) // 2)])
                remaining = [remaining[i] for i in kept]
                saved = saved[kept]
        return remaining, saved

    def best(self, candidates: Sequence[Candidate], count: int, seed: int) -> list[Matrix]:
        (identity,) = self._plain.paths
        n = int(self.code.length())
        paths = [PathPlan(identity.decoder, PathMaps.of(T.matrix, T.inverse, n)) for T in candidates]
        useful = [i - 1 for i in _new_paths(self._plain.with_paths(identity, *paths))]
        if not (useful and count and self.code.dimension()):
            return []
        with self._pool:
            frames = self._failed_frames(f"selection {seed}")
            finalists, saved = self._best_after_rounds(
                {i: paths[i] for i in useful}, frames, max(_FINALISTS, 3 * count // 2)
            )
        return [frozen(from_bits(candidates[finalists[i]].matrix)) for i in _greedy_cover(saved, count)]


def select_paths(
    C: CodeLike,
    candidates: Maps,
    count: int,
    *,
    ebn0_db: float | None = None,
    channel: ChannelArgument = None,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
    failures: int = 4000,
    iterations: int = 10,
    drop_rows: Iterable[int] = (),
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    **options: Any,
) -> list[Matrix]:
    r"""
    Return the ``count`` automorphisms that together rescue the most frames on which BP fails.

    They come in greedy order, so every beginning of the list is a good choice too. The identity, and a
    candidate that repeats it or another through a symmetry of the Tanner graph, is never among them;
    the list may then be shorter. Of more than 64 candidates, the weak ones are dropped after a part of
    the frames.

    INPUT:

    - ``ebn0_db`` -- (default: where BP has a FER near 3e-3) where to collect the failed frames
    - ``channel``, and ``esn0_db``, ``crossover`` or ``erasure`` in place of ``ebn0_db`` -- the channel to
      choose for, as for :func:`simulate`
    - ``failures`` -- how many to collect; fewer are taken of a long code
    - ``iterations``, ``drop_rows`` and the options of BP -- as for :class:`GAEDDecoder`
    - ``workers``, ``executor``, ``progress`` -- as for :func:`simulate`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: len(select_paths(C, matrix_powers(C.known_automorphisms()[0], 1), 5, ebn0_db=3, seed=0))
        2
    """
    count = integer(count, "count")
    selection = PathSelection(
        "select_paths",
        C,
        ebn0_db=ebn0_db,
        channel=channel,
        esn0_db=esn0_db,
        crossover=crossover,
        erasure=erasure,
        failures=failures,
        iterations=iterations,
        drop_rows=drop_rows,
        workers=workers,
        executor=executor,
        progress=progress,
        **options,
    )
    checked = [Candidate.of(T) for T in checked_automorphisms(selection.code, candidates)]
    return selection.best(checked, count, seed_value(seed))
