"""
Plots of error rates.

Our curves are drawn first, then the published ones, and then the bounds. A published curve with the names of
one of ours takes its colour and its marker, and needs no entry of its own in the legend.
"""

from __future__ import annotations

import io
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sage_gaut._files import as_path, is_stream, write_atomically
from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.drawing import (
    LegendEntry,
    add_legend,
    bound_style,
    draw,
    drawn_rates,
    format_axes,
    plain_text,
    style,
    visible_points,
)
from sage_gaut.results.identity import CurveName, by_curve, legends
from sage_gaut.results.point import Point
from sage_gaut.types import PathLike

_MOST_ENTRIES_INSIDE = 6  # a longer legend stands beside the plot
_MOST_LEGEND_ROWS = 24
_LOWEST_RATE = 1e-12  # that a plot of bounds alone shows


class Plot(Figure):
    """A matplotlib figure that, like Sage's graphics, has ``save`` and shows itself at the prompt."""

    def save(self, path: PathLike, **options: object) -> None:
        """Write the plot in the format that the suffix names: png, pdf, svg and others."""
        target = as_path(path)
        format = options.get("format") or target.suffix.removeprefix(".").lower()
        if not format and not is_stream(target):
            target = target.with_suffix(".png")  # as matplotlib does
        arguments: dict[str, Any] = options | {"format": format or "png"}
        image = io.BytesIO()
        self.savefig(image, **arguments)
        write_atomically(target, image.getvalue())

    def show(self, warn: bool = True) -> None:
        """Show the plot as Sage shows its graphics: in a viewer, or below the cell of a notebook."""
        from sage_gaut._sage import sage

        render_png = self._repr_png_

        class Picture(sage.all.SageObject):  # Sage asks no other kind of object for a picture
            def _repr_(self) -> str:
                return "Plot"

            def _rich_repr_(self, display: Any, **options: Any) -> Any:
                png_type = display.types.OutputImagePng
                if png_type not in display.supported_output() or display.preferences.graphics == "disable":
                    return None
                return png_type(render_png())

        sage.all.show(Picture())

    def _ipython_display_(self) -> None:
        rich_output = sys.modules.get("sage.repl.rich_output")  # stored results are plotted without Sage too
        if rich_output is None or not rich_output.get_display_manager().is_in_terminal():
            raise NotImplementedError  # which makes a notebook go on to _repr_png_
        self.show()

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def matching_curve(our_names: Sequence[CurveName], published: CurveData) -> int | None:
    """The index of our curve with the names of a published one. Failing that, our OSD stands for its ML."""
    wanted = CurveName(published.code, published.decoder)
    if wanted in our_names:
        return our_names.index(wanted)
    if wanted.decoder == "ML":
        for index, name in enumerate(our_names):
            if name.code == wanted.code and name.decoder.startswith("OSD"):
                return index
    return None


def _draw_published(
    axes: Axes, our_names: Sequence[CurveName], published: Sequence[CurveData]
) -> list[LegendEntry]:
    entries = []
    matched = set()
    next_free_style = len(our_names)
    for curve in published:
        index = matching_curve(our_names, curve)
        if index is None or index in matched:
            line = draw(axes, curve, style(next_free_style, published=True))
            entries.append(LegendEntry(line, f"{curve.decoder}, {curve.code} (published)"))
            next_free_style += 1
        else:
            draw(axes, curve, style(index, published=True))
            matched.add(index)
    if matched:
        sample = Line2D([], [], **style(0, published=True))
        sample.set_color("0.3")
        entries.append(LegendEntry(sample, "hollow: the same, as published"))
    return entries


def _draw_bounds(axes: Axes, bounds: Sequence[CurveData], codes: set[str]) -> list[LegendEntry]:
    """A bound may fall by hundreds of decades, and must not flatten the curves that were measured."""
    lowest_to_show = min(drawn_rates(axes), default=10 * _LOWEST_RATE)
    several_codes = any({bound.code} != codes for bound in bounds)
    entries = []
    for index, bound in enumerate(bounds):
        label = bound.decoder
        if several_codes:
            label += f", {bound.code}"
        entries.append(LegendEntry(draw(axes, bound, bound_style(index)), label))
        top_of_bound = max((point.rate for point in visible_points(bound)), default=1)
        lowest_to_show = min(lowest_to_show, top_of_bound)
    rates = drawn_rates(axes)
    if bounds and rates and min(rates) < lowest_to_show / 10:
        axes.set_ylim(lowest_to_show / 10, 2 * max(rates))
    return entries


def _place_legend(figure: Plot, axes: Axes, entries: Sequence[LegendEntry]) -> None:
    """A short legend goes where the plot is empty. For a long one, the figure grows."""
    if len(entries) <= _MOST_ENTRIES_INSIDE:
        add_legend(axes, entries, loc="best")
        return
    columns = math.ceil(len(entries) / _MOST_LEGEND_ROWS)
    legend = add_legend(
        axes, entries, loc="upper left", bbox_to_anchor=(1.01, 1), ncol=columns, frameon=False
    )
    extent = legend.get_window_extent()
    width = extent.width / figure.dpi
    height = extent.height / figure.dpi
    figure.set_size_inches(6.6 + width, max(5, height + 1))


def _plot(
    ours: Mapping[CurveName, Sequence[Point] | CurveData],
    others: Sequence[CurveData],
    title: str | None,
    rate: str,
    level_name: str,
) -> Plot:
    names = list(ours)
    published = [curve for curve in others if not curve._is_bound()]
    bounds = [curve for curve in others if curve._is_bound()]
    codes = {name.code for name in names}
    if not codes and others:
        codes = {others[0].code}
    if title is None and len(codes) == 1:
        (title,) = codes
    elif title is None:
        title = ""

    figure = Plot(figsize=(7, 5), dpi=130, layout="constrained")
    axes = figure.add_subplot()
    entries = []
    for index, label in enumerate(legends(names)):
        line = draw(axes, ours[names[index]], style(index), rate, level_name)
        entries.append(LegendEntry(line, label))
    entries += _draw_published(axes, names, published)
    entries += _draw_bounds(axes, bounds, codes)
    format_axes(axes, rate, level_name)
    axes.set_title(plain_text(title, 70))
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
    return _plot({CurveName(curve.code, curve.decoder): curve}, published, title, "fer", level_name)
