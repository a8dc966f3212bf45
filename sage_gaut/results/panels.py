"""
Our curves against published ones, in panels.

The upper half of the figure has two large panels, one with all our curves and one with all the published
ones. The lower half has a small panel for each published curve, together with ours of the same names.
"""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes

from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.drawing import LegendEntry, add_legend, draw, format_axes, plain_text, style
from sage_gaut.results.identity import CurveName, by_curve, legends
from sage_gaut.results.plotting import Plot, matching_curve
from sage_gaut.results.point import Point

_MOST_COLUMNS = 5
_OUR_STYLE = style(0) | {"markersize": 3.5}
_PUBLISHED_STYLE = style(1, published=True) | {"markersize": 5.5}


def _matching_curves(names: Sequence[CurveName], published: Sequence[CurveData]) -> list[int]:
    """For each published curve, the index of ours."""
    indices = []
    for curve in published:
        index = matching_curve(names, curve)
        if index is None:
            raise ValueError(f"none of our curves is {curve.decoder} on {curve.code}")
        indices.append(index)
    return indices


def _draw_all(
    axes: Axes,
    curves: Sequence[Sequence[Point] | CurveData],
    style_indices: Sequence[int],
    labels: Sequence[str],
) -> None:
    entries = []
    for curve, index, label in zip(curves, style_indices, labels, strict=True):
        entries.append(LegendEntry(draw(axes, curve, style(index)), label))
    add_legend(axes, entries, loc="lower left")


def plot_comparison(points: Sequence[Point], published: Sequence[CurveData], title: str, source: str) -> Plot:
    """Every published curve must have one of ours with its names. ``source`` says where they are from."""
    curves = by_curve(points)
    our_names = list(curves)
    our_curves = list(curves.values())
    matches = _matching_curves(our_names, published)
    published_labels = legends([CurveName(curve.code, curve.decoder) for curve in published])

    rows = math.ceil(len(published) / _MOST_COLUMNS)
    columns = math.ceil(len(published) / rows)
    figure = Plot(figsize=(11, 4.8 + 2.4 * rows), dpi=110, layout="constrained")
    figure.suptitle(plain_text(title, 110))
    halves = figure.add_gridspec(2, 1, height_ratios=[4.4, 2.4 * rows + 0.2])
    upper_half = figure.add_subfigure(halves[0])
    lower_half = figure.add_subfigure(halves[1])

    left, right = upper_half.subplots(1, 2, sharex=True, sharey=True)
    _draw_all(left, our_curves, range(len(our_curves)), legends(our_names))
    _draw_all(right, published, matches, published_labels)
    left.set_title("ours")
    right.set_title(plain_text(source, 50))

    panels = []
    for i, curve in enumerate(published):
        panel = lower_half.add_subplot(rows, columns, i + 1, sharex=left, sharey=left)
        our_line = draw(panel, our_curves[matches[i]], _OUR_STYLE)
        published_line = draw(panel, curve, _PUBLISHED_STYLE)
        panel.set_title(plain_text(published_labels[i], 30), fontsize="medium")
        if i % columns == 0:
            entries = [LegendEntry(our_line, "ours"), LegendEntry(published_line, source)]
            add_legend(panel, entries, loc="lower left")
        panels.append(panel)

    for axes in (left, right, *panels):
        format_axes(axes)
        axes.label_outer()
    for panel in panels[-columns:]:  # the lowest of its column, even where the last row is not full
        panel.set_xlabel(left.get_xlabel())
        panel.tick_params(labelbottom=True)
    return figure
