"""
The parts of an error-rate plot: the styles of lines, one curve, the axes and the legend.

No meaning rests on colour. Our curves have full markers, published ones have hollow markers on a dotted
line, and bounds are lines without markers.
"""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from sage_gaut._arguments import one_or_many, real
from sage_gaut.channels.levels import level_kind
from sage_gaut.results.curve_data import CurveData, RateAtLevel
from sage_gaut.results.point import Point, levels_in
from sage_gaut.results.rates import RATE_NAMES, estimate

Style = dict[str, Any]  # options of a line of matplotlib

# The three lengths share no factor, so a style repeats only after 429 curves. The colours are dark enough
# to print in grey.
_COLORS = [
    "#0060a8", "#c84a00", "#00804d", "#b0205a", "#6a3d9a", "#8a6d00", "#007c8a", "#7a3b1e", "#d0309f",
    "#506070", "#4c7a00",
]  # fmt: skip
_MARKERS = "os^DvP<X>*hdp"
_DASHES = ["-", (0, (5, 1.5)), (0, (7, 1.5, 1.5, 1.5))]

_BOUND_COLORS = ["black", "0.55"]
_BOUND_DASHES = ["-", (0, (6, 2)), (0, (6, 2, 1, 2)), (0, (2.5, 1.5)), (0, (6, 2, 1, 2, 1, 2))]
_LEGEND_WIDTH = 40  # characters


class LegendEntry(NamedTuple):
    line: Line2D
    label: str


def plain_text(text: object, width: int) -> str:
    """Text in lines of this width, into which matplotlib reads no mathematics."""
    lines = []
    for line in str(text).split("\n"):
        printable = "".join(character if character.isprintable() else " " for character in line)
        if len(printable) > width:
            printable = textwrap.fill(printable, width)
        lines.append(printable)
    return "\n".join(lines).replace("$", r"\$")


def style(index: int, *, published: bool = False) -> Style:
    """The style of our curve with this index, or of the published curve that goes with it."""
    marker = _MARKERS[index % len(_MARKERS)]
    size = 7.0 if marker == "*" else 5.0
    common = {"color": _COLORS[index % len(_COLORS)], "marker": marker, "linewidth": 1.2}
    if published:
        return common | {"linestyle": ":", "markersize": size + 2, "markerfacecolor": "white", "zorder": 1.9}
    return common | {"linestyle": _DASHES[index % len(_DASHES)], "markersize": size, "markeredgewidth": 0.8}


def bound_style(index: int) -> Style:
    color_index, dash_index = divmod(index, len(_BOUND_DASHES))
    color = _BOUND_COLORS[color_index % len(_BOUND_COLORS)]
    return {"color": color, "linestyle": _BOUND_DASHES[dash_index], "linewidth": 1.8, "zorder": 1.8}


def visible_points(curve: CurveData) -> list[RateAtLevel]:
    """The points in the order of their levels. A logarithmic axis has no place for a rate of 0."""
    for level in one_or_many(curve.levels):
        real(level, curve.level_name)
    return curve._points_with_errors()


def _draw_without_counts(axes: Axes, curve: CurveData, options: Style) -> Line2D:
    points = visible_points(curve)
    if len(points) == 1:  # a line needs two
        options = {"marker": "_", "markersize": 12} | options
    levels = [point.level for point in points]
    rates = [point.rate for point in points]
    (line,) = axes.plot(levels, rates, **options)
    return line


def _draw_with_counts(
    axes: Axes, points: Sequence[Point], options: Style, rate: str, level_name: str
) -> Line2D:
    estimates = [estimate(point, rate) for point in points]
    levels = np.array(levels_in(points, level_name))
    rates, lows, highs = np.array(estimates, float).reshape(-1, 3).T
    seen = rates > 0
    error_bars = None
    if seen.any() and not np.isnan(lows).any():
        error_bars = [(rates - lows)[seen], (highs - rates)[seen]]
    line, _, _ = axes.errorbar(levels[seen], rates[seen], error_bars, capsize=2, elinewidth=0.8, **options)

    # A point without errors has only an upper bound, drawn as an arrow down from it.
    for level, high in zip(levels[~seen], highs[~seen], strict=True):
        axes.errorbar(level, high, high / 2, uplims=True, color=options["color"], marker="_")
    return line


def draw(
    axes: Axes,
    curve: Sequence[Point] | CurveData,
    options: Style,
    rate: str = "fer",
    level_name: str = "ebn0_db",
) -> Line2D:
    """Draw a curve, with confidence intervals if it has counts, and return its line for a legend."""
    if isinstance(curve, CurveData):
        return _draw_without_counts(axes, curve, options)
    return _draw_with_counts(axes, curve, options, rate, level_name)


def drawn_rates(axes: Axes) -> list[float]:
    """The vertical coordinates of all that has been drawn."""
    rates = []
    for line in axes.lines:
        rates += np.asarray(line.get_ydata(), float).tolist()
    return rates


def format_axes(axes: Axes, rate: str = "fer", level_name: str = "ebn0_db") -> None:
    """Give the axes their labels, scale and grid, once the curves are drawn."""
    axes.set(xlabel=level_kind(level_name).axis, ylabel=RATE_NAMES[rate])
    if not drawn_rates(axes):
        axes.set_ylim(1e-6, 1)
    axes.set_yscale("log")
    _, top = axes.get_ylim()
    axes.set_ylim(top=min(top, 1.2))
    axes.grid(which="major", alpha=0.4)
    axes.grid(which="minor", alpha=0.12)


def add_legend(axes: Axes, entries: Sequence[LegendEntry], **options: Any) -> Legend:
    # The labels are set afterwards, since matplotlib would hide one that starts with _.
    lines = [entry.line for entry in entries]
    legend = axes.legend(lines, ["-"] * len(entries), fontsize="small", handlelength=3.4, **options)
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        text.set_text(plain_text(entry.label, _LEGEND_WIDTH))
    return legend
