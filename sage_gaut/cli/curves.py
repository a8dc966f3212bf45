"""The commands that measure and draw error rates."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import sage_gaut
from sage_gaut import catalog
from sage_gaut._files import is_stream, write_atomically
from sage_gaut.cli.bounds import chosen_bounds
from sage_gaut.cli.decoders import chosen_decoders
from sage_gaut.cli.shared import CHANNEL_OPTIONS, Report, check_output, given, running_options
from sage_gaut.results.collection import Results
from sage_gaut.results.curves import ErrorCurve
from sage_gaut.results.storage import results_record
from sage_gaut.results.tables import csv_curves

_WRITERS: dict[str, Callable[[Results, str], object]] = {
    ".csv": Results.to_csv,
    ".json": Results.to_json,
    ".tex": Results.to_pgfplots,
}
_SUFFIXES = [*_WRITERS, ".png", ".pdf", ".svg"]


def _suffix(name: str) -> str:
    """Return the suffix, which says the format of an output. A device or a pipe without one gets CSV."""
    suffix = Path(name).suffix.lower()
    if suffix not in _SUFFIXES and is_stream(name):
        return ".csv"
    return suffix


def _write(results: Results, name: str, **plot_options: Any) -> None:
    suffix = _suffix(name)
    if suffix in _WRITERS:
        _WRITERS[suffix](results, name)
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
        with running_options(args) as running:
            results = sage_gaut.simulate(decoders, **noise, **counting, **running)
    except (KeyboardInterrupt, Exception) as stop:
        so_far = getattr(stop, "results", None)  # simulate attaches what it has counted
        if so_far:
            Report(results_record(so_far), repr(so_far)).show(args.json)
        raise
    for name in args.output:
        _write(results, name)
    return Report(results_record(results), repr(results))


def _write_plot(args: Namespace, results: Results, others: list[ErrorCurve]) -> None:
    """``others`` are the published curves and the bounds."""
    looks = given(args, "title", "rate")
    axis = given(args, "level_name")
    suffix = _suffix(args.output)
    if suffix in _WRITERS:
        for name in looks.keys() - ({"rate"} if suffix == ".tex" else set()):
            warnings.warn(f"--{name} does not apply to a {suffix} file", stacklevel=1)
    if suffix == ".tex":
        results.to_pgfplots(args.output, published=others, **given(args, "rate"), **axis)
    elif suffix == ".csv" and not results:
        write_atomically(args.output, csv_curves(others))
    elif suffix in _WRITERS and others:
        raise ValueError(
            f"a {suffix} file of results has no room for other curves; write them alone to a .csv"
        )
    elif results:
        _write(results, args.output, published=others, **looks, **axis)
    elif args.rate not in (None, "fer"):
        raise ValueError("bounds and published curves are frame error rates, not BERs or undetected errors")
    else:
        first, *rest = others
        first.plot(args.output, published=rest, **given(args, "title"))


def plot(args: Namespace) -> Report:
    check_output(args.output, _SUFFIXES)
    results = Results()
    for name in args.results:
        results += Results.load(name)
    others = []
    for name in args.published:
        others += catalog.published(name)
    others += chosen_bounds(args, results)

    has_axis_of_results = bool(results) and _suffix(args.output) not in (".csv", ".json")
    if args.level_name is not None and not has_axis_of_results:
        warnings.warn("--level applies only to a plot of results", stacklevel=1)
    if not results and not others:
        raise ValueError("there is nothing to plot: name results, or give --published or --bound")
    _write_plot(args, results, others)
    return Report({"file": args.output, "points": len(results)}, f"wrote {args.output}")
