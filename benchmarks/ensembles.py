"""
The figures on the page about designing ensembles. On two slow cores this takes about 40 minutes.

The main table of that page, for the 5G code, comes from ``sage-gaut reproduce --figure 5g``.
"""

from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from benchmarks.tools import heading, row, seconds
from sage_gaut import (
    BPDecoder,
    EnsembleDecoder,
    GAEDDecoder,
    Point,
    catalog,
    design_ensemble,
    find_automorphisms,
    save_decoder,
    simulate,
)
from sage_gaut.catalog.comparison import CODE, STOP_AFTER, published_asced_48
from sage_gaut.channels.links import link_plan
from sage_gaut.design.ensembles.families import FAMILIES
from sage_gaut.results.drawing import style

OUTPUT = Path("build", "ensembles")
# Without offsets, the scale of the LLRs does not matter.
_KINDS = [name for name in FAMILIES if name != "offsets"]


class _Search(NamedTuple):
    code: str
    ebn0_db: float
    paths: int
    iterations: int
    max_edges: int | None = None


_TIMED_SEARCHES = {
    "bch-63-30-8": _Search("bch-63-30", 3, paths=8, iterations=20, max_edges=1900),
    "bch-63-30-64": _Search("bch-63-30", 3, paths=64, iterations=20, max_edges=1900),
    "ccsds-128-64-16": _Search("ccsds-128-64", 4, paths=16, iterations=10),
}
_SEARCHES_BY_FAMILY = [
    _Search(CODE, 3, paths=8, iterations=10),
    _Search("ccsds-128-64", 3, paths=8, iterations=10),
    _Search("bch-63-30", 3, paths=8, iterations=10, max_edges=1000),
    _Search("c2-32-16", 4, paths=8, iterations=10),
]


def _point(decoder: Any, ebn0_db: float, errors: int = 1000, **options: Any) -> Point:
    return simulate(decoder, ebn0_db, min_errors=errors, seed=2026, progress=False, **options)[0]


def _stopping(
    E: EnsembleDecoder, after: int, paths: int | None = None, within: int | None = None
) -> EnsembleDecoder:
    return EnsembleDecoder(E.code(), E.paths()[:paths], stop_after=after, stop_within=within)


def _design(search: _Search, **options: Any) -> EnsembleDecoder:
    return design_ensemble(
        catalog.load(search.code),
        ebn0_db=search.ebn0_db,
        paths=search.paths,
        iterations=search.iterations,
        max_edges=search.max_edges,
        progress=False,
        **options,
    )


def designed(*names: str) -> None:
    """Search, and keep the result in build/. Of 64 paths, the first 32 are measured too."""
    columns = "code", "decoder", "dB", "edges", "FER", "errors", "ML bound"
    heading(f"design_ensemble, then stop_after={STOP_AFTER}", *columns)
    OUTPUT.mkdir(parents=True, exist_ok=True)
    for name in names or _TIMED_SEARCHES:
        search = _TIMED_SEARCHES[name]
        E = _design(search, seed=0, time_limit=118)
        save_decoder(E, OUTPUT / f"{name}.json")
        sizes = [32, 64] if search.paths == 64 else [search.paths]
        for paths in sizes:
            point = _point(_stopping(E, STOP_AFTER, paths), search.ebn0_db)
            rates = f"{point.fer:.2e}", point.frame_errors, f"{point.ml_lower_bound:.2e}"
            row(search.code, point.decoder, search.ebn0_db, E.cost().edges, *rates)


def rivals() -> None:
    heading("the rivals", "code", "decoder", "dB", "FER", "errors")
    ccsds = catalog.load("ccsds-128-64")
    points = [_point(published_asced_48(schedule=schedule), 3) for schedule in ("flooding", "layered")]
    points += [_point(BPDecoder(ccsds, iterations=iterations), 4) for iterations in (10, 160)]
    for point in points:
        row(point.code, point.decoder, point.ebn0_db, f"{point.fer:.2e}", point.frame_errors)


def stored() -> None:
    heading("the catalog's ensembles at 4 dB", "ensemble", "decoder", "FER", "errors")
    for name, within in ((f"{CODE}-48", 6), (f"{CODE}-48-layered", 4)):
        point = _point(_stopping(catalog.ensemble(name), 3, within=within), 4, errors=300)
        row(name, point.decoder, f"{point.fer:.2e}", point.frame_errors)


def stopping() -> None:
    """
    Time and errors on the same frames. Running every path is too slow for them all, so that gets only the
    frames on which another rule fails. An error that it makes elsewhere goes uncounted, in its favour.
    """
    E = catalog.ensemble(f"{CODE}-48")
    rules = [_stopping(E, 3), _stopping(E, 6), _stopping(E, 3, within=6)]
    decoders = [BPDecoder(E.code(), iterations=32), *rules, E]
    run = partial(simulate, ebn0_db=4, min_errors=None, seed=2026, workers=1, progress=False)
    # Each runs about as long, so that a quick spell of the machine favours none.
    sizes = np.array([1 << 20, 1 << 18, 1 << 17, 1 << 17, 1 << 15])
    runs = [partial(run, D, max_frames=size) for D, size in zip(decoders, sizes, strict=True)]
    times = seconds(*runs, repeats=8) / sizes
    link = link_plan(E.code())
    errors = np.zeros(len(decoders), int)
    for first in range(0, 1 << 24, 1 << 15):
        sent, llr = link.compiled.transmit(link.noise(2026, 4), first, 1 << 15)
        wrong = [(D.decode_llr(llr).words != sent).any(axis=1) for D in decoders[:-1]]
        hard = np.any(wrong, axis=0)
        errors += [*np.sum(wrong, axis=1), (E.decode_llr(llr[hard]).words != sent[hard]).any(axis=1).sum()]
    columns = "decoder", "time over BP-32", "paths run", "errors in 2^24 frames"
    heading("48 designed paths on the 5G code at 4 dB", *columns)
    for D, time, count in zip(decoders, times, errors, strict=True):
        row(D.label(), time / times[0], run(D, max_frames=1 << 17)[0].mean_paths, count)


def families(workers: int | None = None) -> None:
    """What each kind of path is worth alone, and what is lost without it."""
    heading("8 layered paths of 10 iterations, 900 candidates: FER", "code", "kinds", "FER")
    kinds = {"all": _KINDS}
    kinds |= {f"only {name}": [name] for name in _KINDS}
    kinds |= {f"without {name}": [other for other in _KINDS if other != name] for name in _KINDS}
    for search in _SEARCHES_BY_FAMILY:
        plain = BPDecoder(catalog.load(search.code), iterations=search.iterations, schedule="layered")
        design = partial(_design, search, schedule="layered", candidates=900, workers=workers)
        decoders = {"one path": plain}
        for what, chosen in kinds.items():
            decoders[what] = design(families=chosen, seed=0)
        decoders["all, again"] = design(families=_KINDS, seed=1)
        for what, decoder in decoders.items():
            point = _point(decoder, search.ebn0_db, workers=workers)
            row(search.code, what, f"{point.fer:.2e}")


def against_work() -> None:
    """Draw the FER at 3 dB against the work at worst, and against the work spent."""
    C = catalog.load(CODE)
    sizes = (1, 2, 4, 8, 16, 32, 48)
    gaed = GAEDDecoder(
        C, [C.gaut().one(), *find_automorphisms(C, count=47, iterations=32, seed=0)], iterations=32
    )
    curves = {
        "BP with 32 to 1,536 iterations": [BPDecoder(C, iterations=32 * size) for size in sizes],
        "GAED, from find_automorphisms": [_stopping(gaed, 3, size) for size in sizes],
        "aSCED-48": [published_asced_48(stop_after=3)],
        "designed, flooding": [_stopping(catalog.ensemble(f"{CODE}-48"), 3, size) for size in sizes],
        "designed, layered": [_stopping(catalog.ensemble(f"{CODE}-48-layered"), 3, size) for size in sizes],
    }
    figure = Figure(figsize=(9, 4.2), dpi=120, layout="constrained")
    worst, mean = figure.subplots(1, 2, sharey=True)
    for i, (label, decoders) in enumerate(curves.items()):
        points = [_point(D, 3, 300) for D in decoders]
        worst.loglog([D.cost().work for D in decoders], [p.fer for p in points], label=label, **style(i))
        mean.loglog([p.mean_work for p in points], [p.fer for p in points], **style(i))
    worst.set(xlabel="work at worst (edges × iterations)", ylabel="frame error rate")
    mean.set(xlabel="work spent on a mean frame")
    for axes in (worst, mean):
        axes.grid(which="both", alpha=0.2)
        axes.xaxis.set(
            major_locator=LogLocator(subs=(1, 2, 5)),
            major_formatter="{x:,.0f}",
            minor_formatter=NullFormatter(),
        )
    worst.legend(fontsize="small", loc="lower left")
    figure.suptitle("5G (132,66) at 3 dB: the first 1 to 48 paths of 32 iterations, stop_after=3")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    figure.savefig(OUTPUT / "work.png")


def run() -> None:
    for part in (designed, rivals, stored, families, against_work):
        part()
