r"""
Choosing the paths of an ensemble

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c1-39-24")
    sage: best = select_paths(C, matrix_powers(C.known_automorphisms()[0], 5), 2, seed=0)
    sage: GAEDDecoder(C, [C.gaut().one(), *best]).label()
    'GAED-3-BP-10'
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sage_gaut._arguments import decibels, flag, integer, positions, seed_value
from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.bits import pack
from sage_gaut._kernels.plans.ensemble import BPPlan, Path
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import from_bits, frozen, sparse_support
from sage_gaut.channels.links import link_plan
from sage_gaut.code import as_binary_code, checked_automorphisms
from sage_gaut.decoders.bp import bp_options
from sage_gaut.decoders.paths import gaed_plan, redundant_paths
from sage_gaut.design.automorphisms.candidates import Candidate
from sage_gaut.design.trials.working_point import working_point
from sage_gaut.workers.failures import Batch, Frames, failures

_TARGET_FER = 3e-3
_BLOCK_BITS = 1 << 18
_FINALISTS = 64
_MOST_BITS = 1 << 30  # sent in search of failures
_MOST_KEPT_BITS = 1 << 19


def _failures(
    link: LinkPlan, first: BPPlan, ebn0_db: float, wanted: int, seed: str, progress: bool
) -> Frames:
    block, noise = max(128, _BLOCK_BITS // len(link.sent)), link.noise(seed, ebn0_db)
    parts, found = [], 0
    with progress_bar("collecting failed frames", total=wanted, show=progress) as bar:
        for start in range(0, _MOST_BITS // len(link.sent), block):
            parts.append(
                failures(link, noise, start, block, [Batch([first])])[0].select(slice(wanted - found))
            )
            found += len(parts[-1].sent)
            bar.update(len(parts[-1].sent))
            if found == wanted:
                break
    return Frames.joined(parts)


def _new_paths(plan: BPPlan) -> list[int]:
    """The paths after the first, which is the identity, that repeat no earlier one."""
    alike = defaultdict(list)  # only paths whose matrices have the same rows can repeat each other
    alike[np.ones(plan.graphs[0].shape[1], np.intp).tobytes()].append(0)
    for i, path in enumerate(plan.paths[1:], 1):
        alike[np.bincount(path.preprocessing.indices).tobytes()].append(i)
    repeats = set()
    for group in (group for group in alike.values() if len(group) > 1):
        repeats |= {
            group[i] for i in redundant_paths(replace(plan, paths=tuple(plan.paths[i] for i in group)))
        }
    return [i for i in range(1, len(plan.paths)) if i not in repeats]


def _heats(
    plan: BPPlan, entrants: list[int], sent: np.ndarray, llr: np.ndarray, finalists: int, progress: bool
) -> tuple[list[int], np.ndarray]:
    """
    The paths that reach the last heat, and which of the frames each rescues.

    After a 27th, a 9th and a third of the frames, the worse half of the paths leave. A frame is worth
    the more, the fewer paths rescue it, since an ensemble soon has the easy ones.
    """
    rescued = np.zeros((len(entrants), 0), bool)
    ends = [len(llr) // share for share in (27, 9, 3) if len(llr) // share >= 50]
    for heat, end in enumerate([*ends, len(llr)], 1):
        frames = slice(rescued.shape[1], end)
        with progress_bar(f"trying paths, heat {heat}", iterable=entrants, show=progress) as tried:
            alone = (replace(plan, paths=(plan.paths[i],)).compiled for i in tried)
            new = [(engine.decode(llr[frames])[0] == sent[frames]).all(axis=1) for engine in alone]
        rescued = np.hstack([rescued, new])
        if end < len(llr):
            score = (rescued / (rescued.mean(axis=0) + 0.03)).sum(axis=1)
            kept = np.sort(np.argsort(-score, kind="stable")[: max(finalists, len(entrants) // 2)])
            entrants, rescued = [entrants[i] for i in kept], rescued[kept]
    return entrants, rescued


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


def select_paths(
    C: Any,
    candidates: Sequence[Any],
    count: int,
    *,
    ebn0_db: float | None = None,
    failures: int = 4000,
    iterations: int = 10,
    drop_rows: Iterable[int] = (),
    seed: int | None = None,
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
    - ``failures`` -- how many to collect; fewer are taken of a long code
    - ``iterations``, ``drop_rows`` and the options of BP -- as for :class:`GAEDDecoder`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: len(select_paths(C, matrix_powers(C.known_automorphisms()[0], 1), 5, ebn0_db=3, seed=0))
        2
    """
    C, count = as_binary_code(C, "select_paths"), integer(count, "count")
    wanted = min(integer(failures, "failures", 1), max(100, _MOST_KEPT_BITS // int(C.length())))
    progress, H = flag(progress, "progress"), sparse_support(C.decoding_matrix())
    if not (isinstance(candidates, list) and all(isinstance(T, Candidate) for T in candidates)):
        candidates = [Candidate.of(T) for T in checked_automorphisms(C, candidates)]
    dropped = positions(drop_rows, "drop_rows", H.shape[0])
    first = gaed_plan(H, [C.gaut().one().matrix()], bp_options(iterations=iterations, **options), dropped)
    paths = (Path(T, first.paths[0].graph, pack(inverse.T)) for T, inverse in candidates)
    plan = replace(first, paths=(*first.paths, *paths))
    useful = _new_paths(plan)
    if not useful or not count:
        return []
    link, stream = link_plan(C), f"selection {seed_value(seed)}"
    level = working_point(link, first, _TARGET_FER, stream) if ebn0_db is None else decibels(ebn0_db)
    sent, llr = _failures(link, first, level, wanted, stream, progress)
    useful, rescued = _heats(plan, useful, sent, llr, max(_FINALISTS, 3 * count // 2), progress)
    return [frozen(from_bits(candidates[useful[i] - 1].matrix)) for i in _greedy_cover(rescued, count)]
