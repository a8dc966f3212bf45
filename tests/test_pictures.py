import numpy as np
import pytest
import sage.all
from helpers import bits
from sage.all import GF, Permutation, codes

from sage_gaut import GAutCode, catalog, pictures
from sage_gaut.pictures import plot_matrix, plot_tanner_graph


def cells(figure):
    return figure.axes[0].images[0].get_array().filled(0)


def graph(figure):
    """The edges between the numbers on the nodes, each as (variable, check)."""
    axes = figure.axes[0]
    number = {text.get_position(): int(text.get_text()) for text in axes.texts}
    ends = (
        sorted(map(tuple, edge), key=lambda end: end[1] % 2) for edge in axes.collections[0].get_segments()
    )
    return {(number[variable], number[check]) for variable, check in ends}


def test_the_pattern_is_the_matrix(tmp_path):
    C = catalog.load("5g-80-66")
    figure = plot_matrix(C, tmp_path / "H.png")
    assert (cells(figure) == bits(C.decoding_matrix())).all() and figure._repr_png_().startswith(b"\x89PNG")
    spans = [
        (path.vertices[:, 0].min(), path.vertices[:, 0].max())
        for path in figure.axes[0].collections[0].get_paths()
    ]
    assert spans == [(-0.5, 21.5), (101.5, 109.5)] and (tmp_path / "H.png").exists()
    T = C.known_automorphisms()[0]
    assert (cells(plot_matrix(C.gaut()(T))) == bits(T)).all()
    assert cells(plot_matrix(Permutation([2, 3, 1]))).tolist() == [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
    assert cells(plot_matrix(GAutCode([[1, 0, 3]], field=GF(4), values="integer"))).tolist() == [[1, 0, 3]]
    plot_matrix([[0, 0]], tmp_path / "zero.svg")


def test_a_long_matrix_loses_no_entry():
    figure = plot_matrix(catalog.load("wimax-2304-1152"))
    assert cells(figure).shape == (288, 576) and cells(figure).sum() == 7296
    assert "cells of 4 x 4" in figure.axes[0].get_title()


def test_the_tanner_graph_is_the_matrix(tmp_path):
    C = GAutCode(codes.HammingCode(GF(2), 4), punctured=[3])
    figure = plot_tanner_graph(C, tmp_path / "graph.pdf")
    assert graph(figure) == {(j, i) for i, j in C.decoding_matrix().nonzero_positions()}
    assert {line.get_label(): len(line.get_xdata()) for line in figure.axes[0].lines} == {
        "variable": 14,
        "punctured": 1,
        "check": 4,
    }


def test_a_long_graph_shows_a_neighbourhood():
    C = catalog.load("wimax-576-288")
    H = bits(C.decoding_matrix())
    for figure, position in (plot_tanner_graph(C), 0), (plot_tanner_graph(C, around=500), 500):
        assert graph(figure) == {(j, i) for i in np.flatnonzero(H[:, position]) for j in np.flatnonzero(H[i])}
    assert graph(plot_tanner_graph([[0, 1, 1]], around=1, depth=10**9)) == {(1, 0), (2, 0)}
    plot_tanner_graph([[0, 1, 1]], around=0)._repr_png_()


@pytest.mark.parametrize("plot", [plot_matrix, plot_tanner_graph])
def test_text_and_bad_input(plot):
    assert not hasattr(sage.all, plot.__name__) and plot is getattr(pictures, plot.__name__)
    plot(GAutCode([[1, 1]], name=r"$\nonsense$"))._repr_png_()
    with pytest.raises(ValueError, match="nothing to draw"):
        plot(sage.all.matrix(GF(2), 0, 3))
    with pytest.raises(TypeError, match="expected a matrix"):
        plot("5g-132-66")
