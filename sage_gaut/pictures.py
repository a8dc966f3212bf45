r"""
Pictures of matrices and of Tanner graphs

Like the plots of error rates, each is a matplotlib figure that has ``save``, and that shows itself at the
prompt and in Jupyter.

EXAMPLES::

    sage: from sage_gaut import catalog
    sage: from sage_gaut.pictures import plot_matrix
    sage: plot_matrix(catalog.load("5g-132-66")).save(tmp_filename(ext=".pdf"))
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from scipy import sparse

from sage_gaut._arguments import integer
from sage_gaut._sage import AbstractLinearCode, Matrix
from sage_gaut.algebra.convert.arrays import sparse_support, to_matrix
from sage_gaut.algebra.linear.fields import field_name, to_integer
from sage_gaut.code import as_code
from sage_gaut.results.drawing import plain_text
from sage_gaut.results.plotting import Plot
from sage_gaut.types import CodeLike, MapLike, PathLike

_MOST_CELLS = 600  # along one side, so that each has a pixel
_MOST_EDGES = 1500  # in a whole graph that is drawn by default
_MOST_LABELS = 48  # of the nodes in one row, or of all edges
_PUNCTURED_COLOR = "#ffd9a0"
_VALUE_COLORS = ListedColormap(colormaps["viridis"](np.linspace(0, 0.85, 256)))  # the rest is white in grey


class _NodeKind(NamedTuple):
    name: str
    marker: str
    fill: str
    text_color: str


_VARIABLE = _NodeKind("variable", marker="o", fill="#14477a", text_color="white")
_PUNCTURED = _NodeKind("punctured", marker="o", fill="white", text_color="black")
_CHECK = _NodeKind("check", marker="s", fill="0.8", text_color="black")


class _Layer(NamedTuple):
    """The nodes in one row of the picture of a graph."""

    nodes: list[int]
    are_checks: bool
    places: NDArray[np.float64]  # x and y of each node


class _Edge(NamedTuple):
    check: int
    variable: int
    upper_end: NDArray[np.float64]
    lower_end: NDArray[np.float64]


class _Subject(NamedTuple):
    """What a picture shows."""

    matrix: Matrix
    support: sparse.csr_matrix
    punctured: list[int]
    title_prefix: str

    def is_binary(self) -> bool:
        return bool(self.matrix.base_ring().order() == 2)

    def value(self, i: int, j: int) -> int:
        return to_integer(self.matrix[int(i), int(j)])


def _subject(given: CodeLike | MapLike) -> _Subject:
    if isinstance(given, AbstractLinearCode):
        code = as_code(given)
        M = code.decoding_matrix()
        punctured = code.punctured_positions()
        title_prefix = f"{code.name()}: "
    else:
        M = to_matrix(given)
        punctured = []
        title_prefix = ""
    if 0 in M.dimensions():
        raise ValueError(f"a {M.nrows()} x {M.ncols()} matrix has nothing to draw")
    return _Subject(M, sparse_support(M), punctured, title_prefix)


def _cells(subject: _Subject, block: int) -> np.ma.MaskedArray:
    """One cell for each block of this size: an entry's integer representation, or how many a block has."""
    m, n = subject.support.shape
    rows, columns = subject.support.nonzero()
    cells = np.zeros((math.ceil(m / block), math.ceil(n / block)))
    if block > 1 or subject.is_binary():
        np.add.at(cells, (rows // block, columns // block), 1)
    else:
        cells[rows, columns] = [subject.value(i, j) for i, j in zip(rows, columns, strict=True)]
    return np.ma.masked_equal(cells, 0)


def _draw_cells(figure: Plot, axes: Axes, subject: _Subject, block: int, aspect: float) -> None:
    cells = _cells(subject, block)
    rows, columns = cells.shape
    extent = (-0.5, columns * block - 0.5, rows * block - 0.5, -0.5)
    image = axes.imshow(cells, extent=extent, aspect=aspect, interpolation="none", zorder=2)
    if block == 1 and not subject.is_binary():
        image.set_cmap(_VALUE_COLORS)
        image.set_clim(1, float(subject.matrix.base_ring().order() - 1))
        figure.colorbar(image, ticks=MaxNLocator(integer=True), shrink=0.7, label="entry, as an integer")
    else:
        fullest = float(cells.filled(1).max())
        image.set_cmap("Greys")
        image.set_clim(-1.5 * fullest, fullest)  # so even a cell with one entry is dark


def _shade_punctured(axes: Axes, subject: _Subject) -> None:
    starts_of_runs = np.flatnonzero(np.diff(subject.punctured) > 1) + 1
    runs = np.split(subject.punctured, starts_of_runs)
    spans = [(run[0] - 0.5, len(run)) for run in runs]
    axes.broken_barh(spans, (-0.5, int(subject.matrix.nrows())), color=_PUNCTURED_COLOR, linewidth=0)
    key = Patch(color=_PUNCTURED_COLOR, label="punctured")
    axes.legend(handles=[key], loc="upper right", bbox_to_anchor=(1, 0), borderaxespad=2, frameon=False)


def _matrix_title(subject: _Subject, block: int) -> str:
    m, n = subject.support.shape
    entries = "ones"
    if not subject.is_binary():
        entries = f"non-zero entries in {field_name(subject.matrix.base_ring())}"
    title = f"{subject.title_prefix}{m} x {n}, {subject.support.nnz} {entries}"
    if block > 1:
        title += f", in cells of {block} x {block}"
    return title


def plot_matrix(M: CodeLike | MapLike, path: PathLike | None = None, *, title: str | None = None) -> Plot:
    r"""
    Return a picture of the non-zero entries of a matrix, or of a code's decoding matrix.

    Punctured columns are shaded. Over a larger field, colours show the integer representations. Past 600
    rows or columns, a cell stands for a square block, and is the darker the more entries that has.

    INPUT:

    - ``M`` -- a code, a matrix, an automorphism or a permutation
    - ``path`` -- a file to save it to

    EXAMPLES::

        sage: from sage_gaut import catalog
        sage: from sage_gaut.pictures import plot_matrix
        sage: T = catalog.load("c2-32-16").known_automorphisms()[0]
        sage: plot_matrix(T).axes[0].get_title()
        '32 x 32, 42 ones'
    """
    subject = _subject(M)
    m, n = subject.support.shape
    block = math.ceil(max(m, n) / _MOST_CELLS)
    if title is None:
        title = _matrix_title(subject, block)

    height_by_width = min(max(m / n, 0.08), 4)  # a very flat or tall matrix is stretched
    width = min(7.0, 6 / height_by_width, max(3.0, 0.4 * n))  # in inches
    figure_size = (max(width, 4) + 1.2, width * height_by_width + 1.3)
    figure = Plot(figsize=figure_size, dpi=130, layout="constrained")
    axes = figure.add_subplot()
    _draw_cells(figure, axes, subject, block, aspect=height_by_width * n / m)
    if subject.punctured:
        _shade_punctured(axes, subject)
    axes.set(xlim=(-0.5, n - 0.5), ylim=(m - 0.5, -0.5), xlabel="column", ylabel="row")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    axes.set_title(plain_text(title, 80), fontsize="medium")
    if path is not None:
        figure.save(path)
    return figure


def _neighbourhood(support: sparse.csr_matrix, position: int, depth: int) -> list[list[int]]:
    """The nodes at each distance from a variable, which are checks at the odd ones."""
    checks_of_variable = sparse.lil_matrix(support.T).rows
    variables_of_check = sparse.lil_matrix(support).rows
    at_distance = [[position]]
    previous: list[int] = []
    for distance in range(depth):
        current = at_distance[distance]
        neighbours = checks_of_variable if distance % 2 == 0 else variables_of_check
        # The graph is bipartite, so a neighbour is either new or in the previous layer.
        seen = set(previous)
        new = []
        for node in current:
            for neighbour in neighbours[node]:
                if neighbour not in seen:
                    seen.add(neighbour)
                    new.append(neighbour)
        if not new:
            break
        at_distance.append(new)
        previous = current
    return at_distance


def _layers(rows: list[list[int]]) -> list[_Layer]:
    """Spread the nodes of each row evenly. Variables and checks take turns, from the top down."""
    layers = []
    for index, nodes in enumerate(rows):
        x = (np.arange(len(nodes)) + 0.5) / len(nodes)
        y = np.full(len(nodes), -index)
        layers.append(_Layer(nodes, are_checks=index % 2 == 1, places=np.column_stack([x, y])))
    return layers


def _edges_between(support: sparse.csr_matrix, upper: _Layer, lower: _Layer) -> list[_Edge]:
    if upper.are_checks:
        adjacency = support[upper.nodes][:, lower.nodes]
    else:
        adjacency = support[lower.nodes][:, upper.nodes].T
    edges = []
    for i, j in zip(*adjacency.nonzero(), strict=True):
        if upper.are_checks:
            edges.append(_Edge(upper.nodes[i], lower.nodes[j], upper.places[i], lower.places[j]))
        else:
            edges.append(_Edge(lower.nodes[j], upper.nodes[i], upper.places[i], lower.places[j]))
    return edges


def _draw_edges(axes: Axes, subject: _Subject, layers: list[_Layer]) -> None:
    edges = []
    for upper, lower in pairwise(layers):
        edges += _edges_between(subject.support, upper, lower)
    segments = [np.array([edge.upper_end, edge.lower_end]) for edge in edges]
    width = (60 / max(len(edges), 1)) ** 0.5  # the more edges, the thinner
    axes.add_collection(
        LineCollection(segments, colors="0.25", linewidths=min(1, max(0.15, width)), zorder=1)
    )
    if subject.is_binary() or len(edges) > _MOST_LABELS:
        return
    box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0}
    for edge in edges:
        x, y = 0.75 * edge.upper_end + 0.25 * edge.lower_end
        label = str(subject.value(edge.check, edge.variable))
        axes.text(x, y, label, ha="center", va="center", fontsize=7, bbox=box)


def _node_kinds(layer: _Layer, punctured: set[int]) -> list[_NodeKind]:
    if layer.are_checks:
        return [_CHECK] * len(layer.nodes)
    return [_PUNCTURED if node in punctured else _VARIABLE for node in layer.nodes]


def _draw_nodes(axes: Axes, subject: _Subject, layer: _Layer) -> None:
    kinds = _node_kinds(layer, set(subject.punctured))
    size = min(15, max(1.5, 520 / len(layer.nodes)))
    for kind in (_VARIABLE, _PUNCTURED, _CHECK):
        if kind in kinds:
            is_of_kind = [other == kind for other in kinds]
            x, y = layer.places[is_of_kind].T
            axes.plot(
                x,
                y,
                kind.marker,
                label=kind.name,
                markersize=size,
                markerfacecolor=kind.fill,
                markeredgecolor="black",
                markeredgewidth=0.6,
            )
    if len(layer.nodes) > _MOST_LABELS:
        return
    for node, (x, y), kind in zip(layer.nodes, layer.places, kinds, strict=True):
        label = str(node)
        font_size = size * 1.3 / max(2.4, len(label))
        axes.text(x, y, label, ha="center", va="center_baseline", color=kind.text_color, size=font_size)


def _add_legend_of_nodes(axes: Axes) -> None:
    sample_of_kind = {str(line.get_label()): line for line in axes.lines}
    legend = axes.legend(
        list(sample_of_kind.values()),
        list(sample_of_kind),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncol=3,
        frameon=False,
    )
    for sample in legend.get_lines():
        sample.set_markersize(8)


def plot_tanner_graph(
    C: CodeLike,
    path: PathLike | None = None,
    *,
    around: int | None = None,
    depth: int = 2,
    title: str | None = None,
) -> Plot:
    r"""
    Return a picture of the Tanner graph of a code's decoding matrix, or of a matrix.

    Variables are circles, hollow if they are punctured, and checks are squares. Over a larger field, the
    edges of a small graph show the integer representations of their entries.

    INPUT:

    - ``path`` -- a file to save it to
    - ``around`` -- a position, to draw only the nodes near it; by default 0 in a graph of more than 1,500
      edges, and else the whole graph is drawn
    - ``depth`` -- how many edges away those nodes may be

    EXAMPLES::

        sage: from sage_gaut import catalog
        sage: from sage_gaut.pictures import plot_tanner_graph
        sage: plot_tanner_graph(codes.HammingCode(GF(2), 3)).axes[0].get_title()
        '(7,4): 7 variables, 3 checks, 12 edges'
        sage: plot_tanner_graph(catalog.load("wifi-648-540"), around=600).axes[0].get_title()
        'wifi-648-540: 648 variables, 108 checks, 2376 edges\nup to 2 edges from variable 600'
    """
    subject = _subject(C)
    depth = integer(depth, "depth", 1)
    m, n = subject.support.shape
    summary = f"{subject.title_prefix}{n} variables, {m} checks, {subject.support.nnz} edges"
    if around is None and subject.support.nnz <= _MOST_EDGES:
        layers = _layers([list(range(n)), list(range(m))])
    else:
        position = 0
        if around is not None:
            position = integer(around, "around", 0, n - 1)
        layers = _layers(_neighbourhood(subject.support, position, depth))
        summary += f"\nup to {depth} edges from variable {position}"
    if title is None:
        title = summary

    longest_layer = max(len(layer.nodes) for layer in layers)
    width = min(10, max(5.5, 0.5 * longest_layer))  # in inches
    height = min(12, 1.3 * len(layers) + 1)
    figure = Plot(figsize=(width, height), dpi=130, layout="constrained")
    axes = figure.add_subplot()
    _draw_edges(axes, subject, layers)
    for layer in layers:
        _draw_nodes(axes, subject, layer)
    _add_legend_of_nodes(axes)
    axes.set(xlim=(-0.01, 1.01), ylim=(0.85 - len(layers), 0.15))
    axes.set_axis_off()
    axes.set_title(plain_text(title, 80), fontsize="medium")
    if path is not None:
        figure.save(path)
    return figure
