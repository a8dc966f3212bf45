"""The commands that measure and draw error rates."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import sage_gaut
from sage_gaut import catalog
from sage_gaut._files import is_stream, write_atomically
from sage_gaut.cli.bounds import chosen_bounds
from sage_gaut.cli.decoders import chosen_decoders
from sage_gaut.cli.shared import CHANNEL_OPTIONS, Report, check_output, given, table, workers
from sage_gaut.results.collection import Results
from sage_gaut.results.storage import point_record, results_record
from sage_gaut.results.tables import csv_curves

_WRITERS: dict[str, Callable[[Results, str], object]] = {
    ".csv": Results.to_csv,
    ".json": Results.to_json,
    ".tex": Results.to_pgfplots,
}
_SUFFIXES = [*_WRITERS, ".png", ".pdf", ".svg"]
_QUICK_FRAMES = 5 * 10**6
_FULL_FRAMES = 10**8


class _Figure(NamedTuple):
    module: str  # of the catalog, with a function ``figure``
    heading: str


_OTHER_FIGURES = {
    "5g": _Figure("comparison", "The 5G (132,66) code"),
    "short-codes": _Figure("short_codes", "64 bits in 128"),
}


def _suffix(name: str) -> str:
    """It says the format of an output. A device or a pipe without one gets CSV."""
    suffix = Path(name).suffix.lower()
    if suffix not in _SUFFIXES and is_stream(name):
        return ".csv"
    return suffix


def _write(results: Results, name: str, **plot_options: Any) -> None:
    if writer := _WRITERS.get(_suffix(name)):
        writer(results, name)
    else:
        results.plot(name, **plot_options)


def simulate(args: Namespace) -> Report:
    for name in args.output:
        check_output(name, _SUFFIXES)
        if args.checkpoint and Path(name).resolve() == Path(args.checkpoint).resolve():
            raise ValueError(f"the output {name} would overwrite the checkpoint")
    decoders = chosen_decoders(args)
    noise = given(args, *CHANNEL_OPTIONS, "punctured", "until_fer", "step")
    counting = given(args, "count", "min_errors", "max_frames", "checkpoint")
    try:
        with workers(args) as where:
            results = sage_gaut.simulate(decoders, **noise, **counting, **where)
    except (KeyboardInterrupt, Exception) as stop:
        if so_far := getattr(stop, "results", None):
            Report(results_record(so_far), repr(so_far)).show(args.json)
        raise
    for name in args.output:
        _write(results, name)
    return Report(results_record(results), repr(results))


def plot(args: Namespace) -> Report:
    check_output(args.output, _SUFFIXES)
    results = sum(map(Results.load, args.results), Results())
    others = [curve for name in args.published for curve in catalog.published(name)] + chosen_bounds(
        args, results
    )
    looks = given(args, "title", "rate")
    axis = given(args, "level_name")
    suffix = _suffix(args.output)
    if axis and (not results or suffix in (".csv", ".json")):
        warnings.warn("--level applies only to a plot of results", stacklevel=1)
    if not results and not others:
        raise ValueError("there is nothing to plot: name results, or give --published or --bound")
    if suffix in _WRITERS:
        for name in looks:
            warnings.warn(f"--{name} does not apply to a {suffix} file", stacklevel=1)
    if suffix == ".tex":
        results.to_pgfplots(args.output, published=others, **axis)
    elif suffix == ".csv" and not results:
        write_atomically(args.output, csv_curves(others))
    elif suffix in _WRITERS and others:
        raise ValueError(
            f"a {suffix} file of results has no room for other curves; write them alone to a .csv"
        )
    elif results:
        _write(results, args.output, published=others, **looks, **axis)
    elif looks.pop("rate", "fer") == "ber":
        raise ValueError("bounds and published curves are frame error rates, not BERs")
    else:
        others[0].plot(args.output, published=others[1:], **looks)
    return Report({"file": args.output, "points": len(results)}, f"wrote {args.output}")


def reproduce(args: Namespace) -> Report:
    from sage_gaut.catalog import paper  # plot runs without Sage

    folder = Path(args.output).expanduser()
    wanted = list(dict.fromkeys(args.figure or paper.FIGURES))
    depth = given(args, "min_errors", "max_frames")
    if args.full and args.max_frames:
        warnings.warn("--full does not apply, as --max-frames is given", stacklevel=1)
    depth.setdefault("max_frames", _FULL_FRAMES if args.full else _QUICK_FRAMES)
    of_the_paper: dict[int, Results] = {}
    others: dict[str, Results] = {}
    with workers(args) as where:
        for name in wanted:
            if name in _OTHER_FIGURES:
                module = import_module(f"sage_gaut.catalog.{_OTHER_FIGURES[name].module}")
                others[name] = module.figure(folder, **depth, **where)
            else:
                of_the_paper[int(name)] = paper.figure(int(name), folder, **depth, **where)
    data: dict[str, Any] = {}
    text = ""
    if of_the_paper:
        data["table"] = paper.table_one()
        data["gains"] = [
            row for number, results in of_the_paper.items() for row in paper.gains(number, results)
        ]
        text = (
            "The paper's matrices are not public; these are our own codes with its parameters.\n\n"
            f"Table I\n{table(data['table'])}\n\nGAED-3-BP-10 over BP-30\n{table(data['gains'])}\n"
        )
        write_atomically(folder / "tables.txt", text)
    for name, results in others.items():
        text += f"\n{_OTHER_FIGURES[name].heading}\n{results!r}\n"
    figures = [*of_the_paper.items(), *others.items()]
    data["figures"] = {str(name): list(map(point_record, results)) for name, results in figures}
    return Report(data, f"{text.lstrip()}\nThe figures are in {folder}")
