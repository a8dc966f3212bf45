r"""
Designing an ensemble for a code

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("ccsds-128-64")
    sage: E = design_ensemble(C, paths=4, iterations=10, ebn0_db=3, candidates=100, seed=0)
    sage: one, four = simulate([BPDecoder(C, iterations=10), E], ebn0_db=3, seed=0)
    sage: four.fer < one.fer
    True
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import asdict
from random import Random
from typing import Any

from sage_gaut._arguments import flag, integer, one_or_many, seed_value
from sage_gaut._feedback import warn
from sage_gaut.algebra.conversion import sparse_support
from sage_gaut.channels.levels import level_kind
from sage_gaut.code import as_binary_code
from sage_gaut.decoders import DecodingPath, EnsembleDecoder
from sage_gaut.decoders.bp import bp_options
from sage_gaut.design.ensembles.bank import Bank
from sage_gaut.design.ensembles.breeding import FAMILIES, Breeder
from sage_gaut.design.ensembles.designs import setting_of
from sage_gaut.design.ensembles.growth import Growth
from sage_gaut.design.parity_check.auxiliary import default_edges
from sage_gaut.design.trials.budget import Budget
from sage_gaut.design.trials.working_point import given_level, search_channel, working_point
from sage_gaut.types import ChannelArgument
from sage_gaut.workers.pool import Pool

_MOST_PATHS = 4096
_TRIES = 20
_WORKING_FER = 2e-2


def _families(given: Any, options: dict[str, Any], schedule: str, rule: str) -> set[str]:
    """The kinds of path that are asked for and can apply."""
    void = {
        "orders": schedule == "flooding" and "flooding does not see the order of the rows",
        **{
            f"{name}s": f"sum-product has no {name}"
            if rule != "min-sum"
            else name in options and f"{name}= fixes it"
            for name in ("scale", "offset")
        },
    }
    if given is None:
        return {name for name in FAMILIES if not void.get(name)}
    stems, names = {name[:5]: name for name in FAMILIES}, set()
    for text in one_or_many(given):
        word = re.sub("^row[ _-]", "", str(text))
        name = stems.get(word[:5]) or stems.get(word + "s")
        if name is None or word not in (name, name[:-1], "matrix"):
            raise ValueError(f"families must be among {', '.join(map(repr, FAMILIES))}, not {text!r}")
        names.add(name)
    useless = [f"the family {name!r} cannot apply: {void[name]}" for name in sorted(names) if void.get(name)]
    if len(useless) == len(names):
        raise ValueError(useless[0] if useless else "families is empty, so all paths would be the same")
    for message in useless:
        warn(message)
    return {name for name in names if not void.get(name)}


def design_ensemble(
    C: Any,
    *,
    paths: int = 11,
    iterations: int = 32,
    schedule: str = "flooding",
    ebn0_db: float | None = None,
    channel: ChannelArgument = None,
    esn0_db: float | None = None,
    crossover: float | None = None,
    erasure: float | None = None,
    max_edges: int | None = None,
    families: Iterable[str] | None = None,
    time_limit: float | None = None,
    candidates: int | None = None,
    stop_after: int | None = None,
    stop_within: int | None = None,
    label: str | None = None,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    **options: Any,
) -> EnsembleDecoder:
    r"""
    Return the :class:`EnsembleDecoder` of a binary code that failed least in a search, within a budget.

    Each path is bred to rescue the frames on which those before it fail, so the first paths of the result
    are a good smaller ensemble. Ctrl-C returns the best so far, filled up with untried paths. The search
    has noise of its own, so any :func:`simulate` measures the result without bias.

    INPUT:

    - ``paths``, ``iterations``, ``schedule`` and the other options of :class:`BPDecoder` -- the budget
    - ``max_edges`` -- (default: a tenth more than the decoding matrix has) the most edges of a path. A dense
      code gains much from several times as many.
    - ``ebn0_db`` -- (default: where BP has a FER near 2e-2) where to collect the failed frames
    - ``channel``, and ``esn0_db``, ``crossover`` or ``erasure`` in place of ``ebn0_db`` -- the channel to
      design for, as for :func:`simulate`
    - ``families`` -- (default: all) the kinds of path: ``"automorphisms"``, ``"matrices"``, ``"subcodes"``,
      ``"orders"`` of the rows, ``"gains"``, ``"memory"``, and the ``"scales"`` and ``"offsets"`` of min-sum
    - ``time_limit`` -- (default: 120, unless ``candidates`` is given) seconds
    - ``candidates`` -- paths to try, at least 18 for each place; alone, it makes the result depend on
      the seed only
    - ``stop_after``, ``stop_within``, ``label`` -- for the result. The first ``stop_after`` paths then decode
      the whole code, not a subcode, so that easy frames do end there.
    - ``workers``, ``executor``, ``progress`` -- as for :func:`simulate`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: E = design_ensemble(C, paths=3, iterations=10, schedule="layered", time_limit=2, seed=0)
        sage: E.cost().paths, E.cost().edges <= 1.1 * weight(C.decoding_matrix())
        (3, True)
    """
    budget = Budget(time_limit, candidates, seconds=120)
    chosen = search_channel(
        "design_ensemble", channel, ebn0_db, esn0_db=esn0_db, crossover=crossover, erasure=erasure
    )
    pool = Pool(workers, executor)
    progress = flag(progress, "progress")
    rng = Random(seed_value(seed))
    C = as_binary_code(C, "design_ensemble")
    paths = integer(paths, "paths", 1, _MOST_PATHS)
    bp = bp_options(iterations=integer(iterations, "iterations", 1), schedule=schedule, **options)
    kinds_of_path = _families(families, options, bp.schedule, bp.rule)
    H = sparse_support(C.decoding_matrix())
    most = default_edges(H) if max_edges is None else integer(max_edges, "max_edges", 1)
    if not H.nnz:
        raise ValueError("the code has no checks, so there is nothing to decode")
    rest = {"stop_after": stop_after, "stop_within": stop_within, "label": label, **asdict(bp)}
    EnsembleDecoder(C, [DecodingPath()], **rest)  # it refuses them now, not after the search
    whole = int(stop_after) if stop_after and stop_after < paths else 1
    link = chosen.link(C)
    level = given_level(chosen, link)
    stream = f"ensemble {rng.getrandbits(64)}"
    searching = False

    def tick() -> None:
        if searching:
            left = "" if math.isnan(bank.fer()) or not growth.chosen else f", FER about {bank.fer():.1e}"
            budget.tick(f"{growth.size} of {paths} paths{left}")

    breeder = Breeder(C, setting_of(C, H, bp), kinds_of_path, most, rng.getrandbits(64), tick)
    start = breeder.plain or next(
        filter(None, (breeder.offspring(None, 1, False) for _ in range(_TRIES))), None
    )
    if start is None:
        raise ValueError(f"found no matrix of the code with at most {most} edges; its own has {H.nnz}")
    if level is None:
        level = working_point(link, start.batch().decoders[0], _WORKING_FER, stream)
    with pool, budget.bar(progress):
        bank = Bank(link, link.noise(stream, level), pool, tick)
        growth = Growth(breeder, bank, budget, paths, whole, rng)
        searching = True
        with suppress(TimeoutError, KeyboardInterrupt):
            growth.run(start)
    searching = False
    if not growth.chosen and not growth.leaders and bank.fer() == 0:
        kind = level_kind(link.channel.level_name)
        remedy = f"lower {chosen.kind.name}" if chosen.kind.is_in_db else "choose a noisier channel"
        warn(f"no frame failed at {kind.phrase(level)}, so the paths are untried; {remedy}")
    growth.fill_up(start)
    if growth.size < paths:
        warn(f"found only {growth.size} different paths, not {paths}; allow more families")
    return EnsembleDecoder(C, [path for design in growth.chosen for path in design.paths()][:paths], **rest)
