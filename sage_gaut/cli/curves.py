"""The commands that measure and draw error rates."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sage_gaut
from sage_gaut import catalog
from sage_gaut._files import write_atomically
from sage_gaut.cli.code_files import load
from sage_gaut.cli.shared import BP_OPTIONS, Report, check_output, given, table, workers
from sage_gaut.simulation.results import Results
from sage_gaut.simulation.storage import point_record, results_record

_WRITERS: dict[str, Callable[[Results, str], object]] = {
    ".csv": Results.to_csv,
    ".json": Results.to_json,
    ".tex": Results.to_pgfplots,
}
_SUFFIXES = [*_WRITERS, ".png", ".pdf", ".svg"]
_QUICK_FRAMES, _FULL_FRAMES = 5 * 10**6, 10**8


def _write(results: Results, name: str, **plot_options: Any) -> None:
    if writer := _WRITERS.get(Path(name).suffix.lower()):
        writer(results, name)
    else:
        results.plot(name, **plot_options)


def _decoder(args: Namespace, C: Any, name: str) -> Any:
    options = {} if "OSD" in name.upper() else given(args, *BP_OPTIONS)
    if "AED" in name.upper():
        options |= given(args, "drop_rows")
    return sage_gaut.named_decoder(C, name, seed=0, **options)  # --seed changes the noise, not the decoder


def simulate(args: Namespace) -> Report:
    for name in args.output:
        check_output(name, _SUFFIXES)
        if args.checkpoint and Path(name).resolve() == Path(args.checkpoint).resolve():
            raise ValueError(f"the output {name} would overwrite the checkpoint")
    wanted = args.decoder or ["BP-30"]
    if args.drop_rows and not any("AED" in name.upper() for name in wanted):
        raise ValueError("--drop-rows is for GAED, AED and iGAED, and none of them is asked for")
    C = load(args)
    decoders = [_decoder(args, C, name) for name in wanted]
    names = ("ebn0_db", "crossover", "channel", "punctured", "min_errors", "max_frames", "checkpoint")
    try:
        with workers(args) as where:
            results = sage_gaut.simulate(decoders, **given(args, *names), **where)
    except (KeyboardInterrupt, OSError) as stop:
        if so_far := getattr(stop, "results", None):
            Report(results_record(so_far), repr(so_far)).show(args.json)
        raise
    for name in args.output:
        _write(results, name)
    return Report(results_record(results), repr(results))


def plot(args: Namespace) -> Report:
    check_output(args.output, _SUFFIXES)
    results = sum(map(Results.load, args.results), Results())
    published = [curve for name in args.published for curve in catalog.published(name)]
    _write(results, args.output, published=published, **given(args, "title", "rate"))
    return Report({"file": args.output, "points": len(results)}, f"wrote {args.output}")


def reproduce(args: Namespace) -> Report:
    from sage_gaut.catalog import paper  # plot runs without Sage

    folder = Path(args.output).expanduser()
    depth = given(args, "min_errors", "max_frames")
    depth.setdefault("max_frames", _FULL_FRAMES if args.full else _QUICK_FRAMES)
    with workers(args) as where:
        figures = {
            number: paper.figure(number, folder, **depth, **where) for number in args.figure or paper.FIGURES
        }
    parameters = paper.table_one()
    gains = [row for number, results in figures.items() for row in paper.gains(number, results)]
    text = (
        "The paper's matrices are not public; these are our own codes with its parameters.\n\n"
        f"Table I\n{table(parameters)}\n\nGAED-3-BP-10 over BP-30\n{table(gains)}\n"
    )
    write_atomically(folder / "tables.txt", text)
    points = {number: [point_record(p) for p in results] for number, results in figures.items()}
    return Report(
        {"table": parameters, "gains": gains, "figures": points}, f"{text}\nThe figures are in {folder}"
    )
