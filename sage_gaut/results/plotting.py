"""
Error-rate plots.

No meaning rests on colour. Our curves have full markers, published ones have hollow markers on a dotted
line, and bounds are lines without markers.
"""

from __future__ import annotations

import io
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sage_gaut._arguments import real
from sage_gaut._files import as_path, is_stream, write_atomically
from sage_gaut.channels.levels import level_kind
from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.identity import by_curve, legends
from sage_gaut.results.point import Point, level_in
from sage_gaut.types import PathLike

Name = tuple[str, str]  # of a code and a decoder
Measured = Sequence[Point] | CurveData
Legend = list[tuple[Any, str]]

# The three lengths share no factor, so a style repeats only after 429 curves. The colours are dark enough
# to print in grey.
_COLORS = [
    "#0060a8", "#c84a00", "#00804d", "#b0205a", "#6a3d9a", "#8a6d00", "#007c8a", "#7a3b1e", "#d0309f",
    "#506070", "#4c7a00",
]  # fmt: skip
_MARKERS = "os^DvP<X>*hdp"
_DASHES = ["-", (0, (5, 1.5)), (0, (7, 1.5, 1.5, 1.5))]
_BOUND_DASHES = ["-", (0, (6, 2)), (0, (6, 2, 1, 2)), (0, (2.5, 1.5)), (0, (6, 2, 1, 2, 1, 2))]
_MOST_INSIDE, _LONGEST_LINE, _MOST_ROWS = 6, 40, 24  # of a legend
_DEEPEST = 1e-12  # of a plot of bounds alone


class Plot(Figure):
    """A matplotlib figure that, like Sage's graphics, has ``save`` and shows itself at the prompt."""

    def save(self, path: PathLike, **options: Any) -> None:
        """Write the plot in the format that the suffix names: png, pdf, svg and others."""
        target = as_path(path)
        if not (target.suffix or options.get("format") or is_stream(target)):
            target = target.with_suffix(".png")  # as matplotlib does
        options["format"] = options.get("format") or target.suffix[1:].lower() or "png"
        image = io.BytesIO()
        self.savefig(image, **options)
        write_atomically(target, image.getvalue())

    def show(self, warn: bool = True) -> None:
        """Show the plot as Sage shows its graphics: in a viewer, or below the cell of a notebook."""
        from sage_gaut._sage import sage

        image = self._repr_png_

        class Picture(sage.all.SageObject):  # Sage asks no other kind of object for a picture
            def _repr_(self) -> str:
                return "Plot"

            def _rich_repr_(self, display: Any, **options: Any) -> Any:
                png = display.types.OutputImagePng
                wanted = png in display.supported_output() and display.preferences.graphics != "disable"
                return png(image()) if wanted else None

        sage.all.show(Picture())

    def _ipython_display_(self) -> None:
        sage = sys.modules.get("sage.repl.rich_output")  # stored results are plotted without Sage too
        if sage is None or not sage.get_display_manager().is_in_terminal():
            raise NotImplementedError  # which makes a notebook go on to _repr_png_
        self.show()

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def literal(text: Any, width: int) -> str:
    """Text in lines of this width, into which matplotlib reads no mathematics."""
    lines = ("".join(c if c.isprintable() else " " for c in line) for line in str(text).split("\n"))
    wrapped = (line if len(line) <= width else textwrap.fill(line, width) for line in lines)
    return "\n".join(wrapped).replace("$", r"\$")


def style(index: int, *, published: bool = False) -> dict[str, Any]:
    marker = _MARKERS[index % len(_MARKERS)]
    size = 7.0 if marker == "*" else 5.0
    common = {"color": _COLORS[index % len(_COLORS)], "marker": marker, "linewidth": 1.2}
    if published:
        return common | {"linestyle": ":", "markersize": size + 2, "markerfacecolor": "white", "zorder": 1.9}
    return common | {"linestyle": _DASHES[index % len(_DASHES)], "markersize": size, "markeredgewidth": 0.8}


def _bound_style(index: int) -> dict[str, Any]:
    dashes, shade = _BOUND_DASHES[index % len(_BOUND_DASHES)], index // len(_BOUND_DASHES) % 2
    return {"color": ("black", "0.55")[shade], "linestyle": dashes, "linewidth": 1.8, "zorder": 1.8}


def _visible(curve: CurveData) -> list[tuple[float, float]]:
    if len(curve.levels) != len(curve.fer):
        raise ValueError(
            f"the curve {curve.decoder} has {len(curve.levels)} levels and {len(curve.fer)} rates"
        )
    pairs = ((real(x, curve.level_name), float(y)) for x, y in zip(curve.levels, curve.fer, strict=True))
    return sorted(pair for pair in pairs if pair[1] > 0)  # a logarithmic axis has no 0


def draw(
    axes: Any, curve: Measured, options: dict[str, Any], rate: str = "fer", level_name: str = "ebn0_db"
) -> Any:
    """Draw a curve, with confidence intervals if it has counts, and return its handle for a legend."""
    if isinstance(curve, CurveData):
        pairs = _visible(curve)
        if len(pairs) == 1:  # a line needs two
            options = {"marker": "_", "markersize": 12} | options
        return axes.plot([x for x, _ in pairs], [y for _, y in pairs], **options)[0]
    seen = [p for p in curve if p.frame_errors]
    bars = None
    if rate == "fer" and seen:
        bars = [[p.fer - p.fer_low for p in seen], [p.fer_high - p.fer for p in seen]]
    levels = [level_in(p, level_name) for p in seen]
    rates = [getattr(p, rate) for p in seen]
    drawn = axes.errorbar(levels, rates, bars, capsize=2, elinewidth=0.8, **options)
    for p in curve:
        if p.frame_errors == 0:
            # There is only an upper bound, drawn as an arrow down from it. It bounds the BER too, and
            # nothing lower does: a single failed frame may have all its bits wrong.
            top = p.fer_high
            axes.errorbar(
                level_in(p, level_name), top, top / 2, uplims=True, color=options["color"], marker="_"
            )
    return drawn[0]


def twin(ours: Sequence[Name], other: CurveData) -> int | None:
    """The place of our curve with the names of a published one. Our OSD stands for its ML."""
    for names in (ours, [(code, "ML" if decoder.startswith("OSD") else decoder) for code, decoder in ours]):
        if (other.code, other.decoder) in names:
            return names.index((other.code, other.decoder))
    return None


def dress(axes: Any, rate: str = "fer", level_name: str = "ebn0_db") -> None:
    axes.set(xlabel=level_kind(level_name).axis, ylabel=f"{'frame' if rate == 'fer' else 'bit'} error rate")
    if not any(len(line.get_xdata()) for line in axes.lines):
        axes.set_ylim(1e-6, 1)
    axes.set_yscale("log")
    axes.set_ylim(top=min(axes.get_ylim()[1], 1.2))
    axes.grid(which="major", alpha=0.4)
    axes.grid(which="minor", alpha=0.12)


def add_legend(axes: Any, entries: Legend, **options: Any) -> Any:
    # Labels are set afterwards, since matplotlib would hide one that starts with _.
    handles = [handle for handle, _ in entries]
    legend = axes.legend(handles, ["-"] * len(entries), fontsize="small", handlelength=3.4, **options)
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(literal(label, _LONGEST_LINE))
    return legend


def _place_legend(figure: Plot, axes: Any, entries: Legend) -> None:
    """A short legend goes where the plot is empty. For a long one, the figure grows."""
    if len(entries) <= _MOST_INSIDE:
        add_legend(axes, entries, loc="best")
        return
    columns = -(-len(entries) // _MOST_ROWS)
    legend = add_legend(
        axes, entries, loc="upper left", bbox_to_anchor=(1.01, 1), ncol=columns, frameon=False
    )
    width, height = legend.get_window_extent().size / figure.dpi
    figure.set_size_inches(6.6 + width, max(5, height + 1))


def _draw_bounds(axes: Any, bounds: Sequence[CurveData], several_codes: bool) -> Legend:
    """A bound may fall by hundreds of decades, and must not flatten the curves that were measured."""
    lowest = min((y for line in axes.lines for y in line.get_ydata()), default=10 * _DEEPEST)
    entries = []
    for index, bound in enumerate(bounds):
        label = f"{bound.decoder}, {bound.code}" if several_codes else bound.decoder
        entries.append((draw(axes, bound, _bound_style(index)), label))
        lowest = min(lowest, max((y for _, y in _visible(bound)), default=1))
    rates = [y for line in axes.lines for y in line.get_ydata()]
    if bounds and rates and min(rates) < lowest / 10:
        axes.set_ylim(lowest / 10, 2 * max(rates))
    return entries


def _plot(
    ours: Mapping[Name, Measured], others: Sequence[CurveData], title: str | None, rate: str, level_name: str
) -> Plot:
    figure = Plot(figsize=(7, 5), dpi=130, layout="constrained")
    axes, names = figure.add_subplot(), list(ours)
    entries = [
        (draw(axes, curve, style(index), rate, level_name), label)
        for index, (label, curve) in enumerate(zip(legends(names), ours.values(), strict=True))
    ]
    spare, matched = count(len(names)), set()
    for other in (other for other in others if not other._is_bound()):
        index = twin(names, other)
        if index is None or index in matched:
            label = f"{other.decoder}, {other.code} (published)"
            entries.append((draw(axes, other, style(next(spare), published=True)), label))
        else:
            draw(axes, other, style(index, published=True))
            matched.add(index)
    if matched:
        sample = Line2D([], [], **style(0, published=True))
        sample.set_color("0.3")
        entries.append((sample, "hollow: the same, as published"))
    bounds = [other for other in others if other._is_bound()]
    codes = {code for code, _ in names} or {curve.code for curve in others[:1]}
    entries += _draw_bounds(axes, bounds, any({bound.code} != codes for bound in bounds))
    dress(axes, rate, level_name)
    axes.set_title(literal((codes.pop() if len(codes) == 1 else "") if title is None else title, 70))
    _place_legend(figure, axes, entries)
    return figure


def plot(
    points: Sequence[Point], published: Iterable[CurveData], title: str | None, rate: str, level_name: str
) -> Plot:
    return _plot(by_curve(points), list(published), title, rate, level_name)


def plot_curve(curve: CurveData, published: Sequence[CurveData], title: str | None) -> Plot:
    level_name = shared_level_name((), [curve, *published])
    if curve._is_bound():
        return _plot({}, [curve, *published], title, "fer", level_name)
    return _plot({(curve.code, curve.decoder): curve}, published, title, "fer", level_name)
