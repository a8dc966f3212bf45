"""The figures on the page about designing ensembles. On two slow cores this takes about 40 minutes."""

from functools import partial
from pathlib import Path
from typing import Any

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

# Without offsets, the scale of the LLRs does not matter.
_KINDS = [name for name in FAMILIES if name != "offsets"]
_FLOODING = [name for name in _KINDS if name != "orders"]
OUTPUT = Path("build", "ensembles")
# The code, the Eb/N0 and the budget of each search.
DESIGNS: dict[str, tuple[str, float, dict[str, Any]]] = {
    "5g-132-66-11": (CODE, 3, {"paths": 11, "families": _FLOODING}),
    "5g-132-66-48": (CODE, 3, {"paths": 48, "families": _FLOODING}),
    "5g-132-66-48-layered": (CODE, 3, {"paths": 48, "schedule": "layered", "families": _KINDS}),
    "bch-63-30-8": ("bch-63-30", 3, {"paths": 8, "iterations": 20, "max_edges": 1900}),
    "bch-63-30-64": ("bch-63-30", 3, {"paths": 64, "iterations": 20, "max_edges": 1900}),
    "ccsds-128-64-16": ("ccsds-128-64", 4, {"paths": 16, "iterations": 10}),
}
_ABLATED = {CODE: (3, None), "ccsds-128-64": (3, None), "bch-63-30": (3, 1000), "c2-32-16": (4, None)}


def _point(decoder: Any, ebn0_db: float, errors: int = 1000, **options: Any) -> Point:
    return simulate(decoder, ebn0_db, min_errors=errors, seed=2026, progress=False, **options)[0]


def _stopping(E: Any, after: int, paths: int | None = None, within: int | None = None) -> Any:
    return EnsembleDecoder(E.code(), E.paths()[:paths], stop_after=after, stop_within=within)


def designed(*names: str) -> None:
    """Search, and keep the result in build/. Of 64 paths, the first 32 are measured too."""
    heading(
        f"design_ensemble, then stop_after={STOP_AFTER}",
        "code",
        "decoder",
        "dB",
        "edges",
        "FER",
        "errors",
        "ML bound",
    )
    OUTPUT.mkdir(parents=True, exist_ok=True)
    for name in names or DESIGNS:
        code, level, budget = DESIGNS[name]
        E = design_ensemble(
            catalog.load(code), ebn0_db=level, seed=0, progress=False, time_limit=118, **budget
        )
        save_decoder(E, OUTPUT / f"{name}.json")
        for paths in (32, 64) if budget["paths"] == 64 else (None,):
            p = _point(_stopping(E, STOP_AFTER, paths), level)
            row(
                code,
                p.decoder,
                level,
                E.cost().edges,
                f"{p.fer:.2e}",
                p.frame_errors,
                f"{p.ml_lower_bound:.2e}",
            )


def rivals() -> None:
    heading("the rivals", "code", "decoder", "dB", "FER", "errors")
    ccsds = catalog.load("ccsds-128-64")
    asced = [(published_asced_48(schedule=schedule), 3) for schedule in ("flooding", "layered")]
    for decoder, level in [*asced, *((BPDecoder(ccsds, iterations=i), 4) for i in (10, 160))]:
        p = _point(decoder, level)
        row(p.code, p.decoder, level, f"{p.fer:.2e}", p.frame_errors)


def stored(*names: str) -> None:
    heading("the catalog's ensembles", "ensemble", "decoder", "dB", "FER", "errors")
    for name in names or list(DESIGNS)[:3]:
        E, layered = catalog.ensemble(name), "layered" in name
        for p in (
            _point(E if layered else _stopping(E, STOP_AFTER), 3),
            _point(_stopping(E, 3, within=4 if layered else 6), 4, 300),
        ):
            row(name, p.decoder, p.ebn0_db, f"{p.fer:.2e}", p.frame_errors)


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
    link, errors = link_plan(E.code()), np.zeros(len(decoders), int)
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
    budget = {"paths": 8, "iterations": 10, "schedule": "layered"}
    for name, (level, edges) in _ABLATED.items():
        C, measure = catalog.load(name), partial(_point, ebn0_db=level, workers=workers)
        row(name, "one path", f"{measure(BPDecoder(C, iterations=10, schedule='layered')).fer:.2e}")
        search = partial(
            design_ensemble,
            C,
            ebn0_db=level,
            max_edges=edges,
            candidates=900,
            progress=False,
            workers=workers,
        )
        for what, chosen, seed in [
            *((what, chosen, 0) for what, chosen in kinds.items()),
            ("all, again", _KINDS, 1),
        ]:
            row(name, what, f"{measure(search(families=chosen, seed=seed, **budget)).fer:.2e}")


def against_work() -> None:
    """Draw the FER at 3 dB against the work at worst, and against the work spent."""
    C, sizes = catalog.load(CODE), (1, 2, 4, 8, 16, 32, 48)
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
