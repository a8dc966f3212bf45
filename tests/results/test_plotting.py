import io
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pytest

from sage_gaut import ErrorCurve, Point, Results, bounds, catalog
from sage_gaut.results.panels import plot_comparison

POINT = Point("code", "BP", 1.0, 10**5, 1000, 5000, 0, 0, 0, 32, 0)


def results(labels, code="code"):
    return Results(
        replace(POINT, code=code, decoder=label, ebn0_db=x, frame_errors=errors + i)
        for i, label in enumerate(labels)
        for x, errors in ((1.0, 1000), (2.0, 100))
    )


def shown(figure):
    """The text of a plot, as a reader sees it."""
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(image := io.BytesIO(), format="svg")
    return [text.text for text in ElementTree.fromstring(image.getvalue()).findall(".//{*}text")]


def test_a_dozen_curves_differ_without_colour_and_the_legend_covers_none():
    others = [*catalog.published("c2-32-16"), bounds.meta_converse(32, 16, range(12))]
    figure = results([f"decoder {i}" for i in range(12)]).plot(published=others)
    figure._repr_png_()
    (axes,) = figure.axes
    lines = axes.get_legend().get_lines()
    assert len({(line.get_marker(), line.get_linestyle()) for line in lines}) == len(lines) == 17
    assert [line.get_markerfacecolor() == "white" for line in lines[:16]] == [False] * 12 + [True] * 4
    assert lines[-1].get_marker() == "None"
    legend = axes.get_legend().get_window_extent()
    assert axes.get_window_extent().x1 < legend.x0 and legend.x1 <= figure.bbox.x1 and legend.y0 >= 0


def test_a_bound_does_not_flatten_the_measured_curves():
    axes = results(["BP"]).plot(published=bounds.meta_converse(128, 64, range(30))).axes[0]
    assert axes.get_ylim()[0] == pytest.approx(results(["BP"])[1].interval[0] / 10)
    far_below = bounds.meta_converse(128, 64, [5, 6])
    assert results(["BP"]).plot(published=far_below).axes[0].get_ylim()[0] < far_below.fer[0]


def test_text_stays_text():
    text = r"_$5 or $6, $\nonsense{$ a\$b <b>&"
    assert shown(results([text]).plot(title=text)).count(text) == 2
    assert shown(ErrorCurve(text, text, [1, 2], [0.1, 0.01]).plot()).count(text) == 2


def test_odd_curves(tmp_path):
    ErrorCurve("code", "no errors\0", [1, 2], [0, 0]).plot(tmp_path / "empty.svg")
    ElementTree.parse(tmp_path / "empty.svg")
    with pytest.raises(ValueError, match="2 levels and 1 rates"):
        ErrorCurve("code", "short", [1, 2], [0.1]).plot()
    with pytest.raises(TypeError, match="ErrorCurves"):
        bounds.meta_converse(8, 4, 1).plot(published="c2-32-16")


def test_the_comparison_has_a_panel_for_each_pair():
    published = catalog.published("c2-32-16")
    ours = results(["GAED-3-BP-10", "BP-30", "R-3-BP-10", "OSD-4"], "c2-32-16")
    _, _, *panels = plot_comparison(ours, published, "title", "the paper").axes
    for panel, theirs, label in zip(
        panels, published, ["OSD-4", "BP-30", "R-3-BP-10", "GAED-3-BP-10"], strict=True
    ):
        assert panel.get_title() == theirs.decoder and list(panel.lines[-1].get_ydata()) == theirs.fer
        assert list(panel.lines[0].get_ydata()) == ours.curve(label).fer
    with pytest.raises(ValueError, match="none of our curves is ML"):
        plot_comparison(ours[:2], published, "title", "the paper")


@pytest.mark.parametrize("terminal", [True, False])
def test_a_plot_shows_itself_once_at_the_prompt_and_in_a_notebook(terminal, monkeypatch):
    from sage.repl.display.formatter import SageDisplayFormatter
    from sage.repl.rich_output import backend_ipython, get_display_manager

    backend = (
        backend_ipython.BackendIPythonCommandline if terminal else backend_ipython.BackendIPythonNotebook
    )
    pictures = []
    monkeypatch.setattr(backend, "install", lambda self, **options: None)
    monkeypatch.setattr(backend, "uninstall", lambda self: None)
    monkeypatch.setattr(
        backend, "display_immediately", lambda self, text, rich: pictures.append(rich.png.get())
    )
    figure, manager = results(["BP"]).plot(), get_display_manager()
    previous = manager.switch_backend(backend())
    try:
        output, _ = SageDisplayFormatter().format(figure)
        assert (len(pictures), "image/png" in output) == ((1, False) if terminal else (0, True))
        pictures.clear()
        figure.show()
    finally:
        manager.switch_backend(previous)
    assert [picture[:4] for picture in pictures] == [b"\x89PNG"]


def test_a_plot_shows_in_a_notebook_without_sage():
    script = """
import sys
from IPython.core.formatters import DisplayFormatter
from sage_gaut.results.plotting import Plot
print("image/png" in DisplayFormatter().format(Plot())[0], "sage.all" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["True", "False"]
