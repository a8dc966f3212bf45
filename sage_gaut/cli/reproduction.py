"""The command that recomputes the table and the figures of the paper, and two figures of our own."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from sage_gaut._files import write_atomically
from sage_gaut.catalog import comparison, paper, short_codes
from sage_gaut.cli.shared import Report, given, running_options, table
from sage_gaut.results.collection import Results
from sage_gaut.results.storage import point_record

_QUICK_FRAMES = 5 * 10**6
_FULL_FRAMES = 10**8


class _OwnFigure(NamedTuple):
    heading: str
    simulate_and_draw: Callable[..., Results]


_OWN_FIGURES = {
    "5g": _OwnFigure("The 5G (132,66) code", comparison.figure),
    "short-codes": _OwnFigure("64 bits in 128", short_codes.figure),
}


def _depth(args: Namespace) -> dict[str, Any]:
    if args.full and args.max_frames:
        warnings.warn("--full does not apply, as --max-frames is given", stacklevel=1)
    default_frames = _FULL_FRAMES if args.full else _QUICK_FRAMES
    return {"max_frames": default_frames} | given(args, "min_errors", "max_frames")


def _paper_tables(figures: dict[int, Results]) -> tuple[dict[str, Any], str]:
    """Return Table I and the gains in these figures, as data and as text."""
    codes = paper.table_one()
    gains = []
    for number, results in figures.items():
        gains += paper.gains(number, results)
    text = (
        "The paper's matrices are not public; these are our own codes with its parameters.\n\n"
        f"Table I\n{table(codes)}\n\nGAED-3-BP-10 over BP-30\n{table(gains)}\n"
    )
    return {"table": codes, "gains": gains}, text


def reproduce(args: Namespace) -> Report:
    folder = Path(args.output).expanduser()
    wanted = dict.fromkeys(args.figure or paper.FIGURES)  # without repeats
    depth = _depth(args)
    paper_figures: dict[int, Results] = {}
    own_figures: dict[str, Results] = {}
    with running_options(args) as running:
        for name in wanted:
            if name in _OWN_FIGURES:
                own_figures[name] = _OWN_FIGURES[name].simulate_and_draw(folder, **depth, **running)
            else:
                paper_figures[int(name)] = paper.figure(int(name), folder, **depth, **running)

    data: dict[str, Any] = {}
    sections = []
    if paper_figures:
        data, tables = _paper_tables(paper_figures)
        write_atomically(folder / "tables.txt", tables)
        sections.append(tables)
    for name, results in own_figures.items():
        sections.append(f"{_OWN_FIGURES[name].heading}\n{results!r}\n")
    sections.append(f"The figures are in {folder}")

    data["figures"] = {}
    for name, results in [*paper_figures.items(), *own_figures.items()]:
        data["figures"][str(name)] = [point_record(point) for point in results]
    return Report(data, "\n".join(sections))
