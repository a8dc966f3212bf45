"""Our curves against published ones, in panels."""

from collections.abc import Sequence

from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.identity import by_curve, legends
from sage_gaut.results.plotting import Plot, add_legend, draw, dress, literal, style, twin
from sage_gaut.results.point import Point

_MOST_COLUMNS = 5
_OURS = style(0) | {"markersize": 3.5}
_THEIRS = style(1, published=True) | {"markersize": 5.5}


def plot_comparison(points: Sequence[Point], published: Sequence[CurveData], title: str, source: str) -> Plot:
    """
    Above, all our curves and all of ``source`` side by side. Below, a small panel for each pair.

    Every published curve must have one of ours with its names.
    """
    curves = by_curve(points)
    names, ours = list(curves), list(curves.values())
    pairs = []
    for other in published:
        if (index := twin(names, other)) is None:
            raise ValueError(f"none of our curves is {other.decoder} on {other.code}")
        pairs.append((index, other))
    rows = -(-len(pairs) // _MOST_COLUMNS)
    columns = -(-len(pairs) // rows)
    figure = Plot(figsize=(11, 4.8 + 2.4 * rows), dpi=110, layout="constrained")
    figure.suptitle(literal(title, 110))
    halves = figure.add_gridspec(2, 1, height_ratios=[4.4, 2.4 * rows + 0.2])
    above, below = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    left, right = above.subplots(1, 2, sharex=True, sharey=True)
    our_labels, their_labels = legends(names), legends([(other.code, other.decoder) for other in published])
    entries = [(draw(left, curve, style(i)), our_labels[i]) for i, curve in enumerate(ours)]
    add_legend(left, entries, loc="lower left")
    handles = [draw(right, other, style(i)) for i, other in pairs]
    add_legend(right, list(zip(handles, their_labels, strict=True)), loc="lower left")
    left.set_title("ours")
    right.set_title(literal(source, 50))
    panels = []
    for place, ((i, other), label) in enumerate(zip(pairs, their_labels, strict=True)):
        panel = below.add_subplot(rows, columns, place + 1, sharex=left, sharey=left)
        entries = [(draw(panel, ours[i], _OURS), "ours"), (draw(panel, other, _THEIRS), source)]
        panel.set_title(literal(label, 30), fontsize="medium")
        if place % columns == 0:
            add_legend(panel, entries, loc="lower left")
        panels.append(panel)
    for axes in (left, right, *panels):
        dress(axes)
        axes.label_outer()
    for panel in panels[-columns:]:  # the lowest of its column, even where the last row is not full
        panel.set_xlabel(left.get_xlabel())
        panel.tick_params(labelbottom=True)
    return figure
