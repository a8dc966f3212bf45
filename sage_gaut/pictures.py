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

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from scipy import sparse

from sage_gaut._arguments import integer
from sage_gaut._sage import AbstractLinearCode, Matrix
from sage_gaut.algebra.conversion import sparse_support, to_matrix
from sage_gaut.algebra.fields import field_name, to_integer
from sage_gaut.code import as_code
from sage_gaut.results.plotting import Plot, literal
from sage_gaut.types import PathLike

_MOST_CELLS = 600  # along one side, so that each has a pixel
_MOST_EDGES = 1500  # in a whole graph that is drawn by default
_MOST_LABELS = 48  # of the nodes in one row, or of all edges
_PUNCTURED = "#ffd9a0"
_NODES = [("variable", "o", "#14477a"), ("punctured", "o", "white"), ("check", "s", "0.8")]
_VALUES = ListedColormap(colormaps["viridis"](np.linspace(0, 0.85, 256)))  # the rest is white in grey


class _Subject(NamedTuple):
    matrix: Matrix
    edges: Any  # its support, as a CSR matrix
    punctured: list[int]
    name: str

    def is_binary(self) -> bool:
        return bool(self.matrix.base_ring().order() == 2)

    def value(self, i: int, j: int) -> int:
        return to_integer(self.matrix[int(i), int(j)])


def _subject(given: Any) -> _Subject:
    if isinstance(given, AbstractLinearCode):
        C = as_code(given)
        M, punctured, name = C.decoding_matrix(), C.punctured_positions(), f"{C.name()}: "
    else:
        M, punctured, name = to_matrix(given), [], ""
    if 0 in M.dimensions():
        raise ValueError(f"a {M.nrows()} x {M.ncols()} matrix has nothing to draw")
    return _Subject(M, sparse_support(M), punctured, name)


def _finished(figure: Plot, title: str, path: PathLike | None) -> Plot:
    figure.axes[0].set_title(literal(title, 80), fontsize="medium")
    if path is not None:
        figure.save(path)
    return figure


def _cells(subject: _Subject, size: int) -> Any:
    """One cell for each block of this size: an entry's integer representation, or how many a block has."""
    (m, n), (i, j) = subject.edges.shape, subject.edges.nonzero()
    cells = np.zeros((-(-m // size), -(-n // size)))
    if size > 1 or subject.is_binary():
        np.add.at(cells, (i // size, j // size), 1)
    else:
        cells[i, j] = [subject.value(*place) for place in zip(i, j, strict=True)]
    return np.ma.masked_equal(cells, 0)


def plot_matrix(M: Any, path: PathLike | None = None, *, title: str | None = None) -> Plot:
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
    (m, n), field = subject.edges.shape, subject.matrix.base_ring()
    size = -(-max(m, n) // _MOST_CELLS)
    cells, shape = _cells(subject, size), min(max(m / n, 0.08), 4)
    width = min(7.0, 6 / shape, max(3.0, 0.4 * n))
    figure = Plot(figsize=(max(width, 4) + 1.2, width * shape + 1.3), dpi=130, layout="constrained")
    axes = figure.add_subplot()
    colored = size == 1 and not subject.is_binary()
    most = float(field.order() - 1) if colored else float(cells.filled(1).max())
    image = axes.imshow(
        cells,
        cmap=_VALUES if colored else "Greys",
        vmin=1 if colored else -1.5 * most,
        vmax=most,
        extent=(-0.5, cells.shape[1] * size - 0.5, cells.shape[0] * size - 0.5, -0.5),
        aspect=shape * n / m,
        interpolation="none",
        zorder=2,
    )
    if colored:
        figure.colorbar(image, ticks=MaxNLocator(integer=True), shrink=0.7, label="entry, as an integer")
    if subject.punctured:
        runs = np.split(subject.punctured, np.flatnonzero(np.diff(subject.punctured) > 1) + 1)
        axes.broken_barh([(run[0] - 0.5, len(run)) for run in runs], (-0.5, m), color=_PUNCTURED, linewidth=0)
        key = Patch(color=_PUNCTURED, label="punctured")
        axes.legend(handles=[key], loc="upper right", bbox_to_anchor=(1, 0), borderaxespad=2, frameon=False)
    axes.set(xlim=(-0.5, n - 0.5), ylim=(m - 0.5, -0.5), xlabel="column", ylabel="row")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
    entries = "ones" if subject.is_binary() else f"non-zero entries in {field_name(field)}"
    summary = f"{subject.name}{m} x {n}, {subject.edges.nnz} {entries}"
    summary += f", in cells of {size} x {size}" if size > 1 else ""
    return _finished(figure, summary if title is None else title, path)


def _neighbourhood(edges: Any, position: int, depth: int) -> list[list[int]]:
    """The nodes at each distance from a variable, which are checks at the odd ones."""
    neighbours = [sparse.lil_matrix(edges.T).rows, sparse.lil_matrix(edges).rows]
    layers = [[], [position]]
    for distance in range(depth):
        reached = dict.fromkeys(other for node in layers[-1] for other in neighbours[distance % 2][node])
        before = set(layers[-2])
        if not (new := [node for node in reached if node not in before]):
            break
        layers.append(new)
    return layers[1:]


def _draw_edges(axes: Any, subject: _Subject, layers: list[list[int]], places: list[Any]) -> None:
    segments, entries = [], []
    for level, (upper, lower) in enumerate(pairwise(layers)):
        between = subject.edges[upper][:, lower] if level % 2 else subject.edges[lower][:, upper].T
        for a, b in zip(*between.nonzero(), strict=True):
            segments.append((places[level][a], places[level + 1][b]))
            entries.append((upper[a], lower[b]) if level % 2 else (lower[b], upper[a]))
    thin = min(1, max(0.15, (60 / max(len(segments), 1)) ** 0.5))
    axes.add_collection(LineCollection(segments, colors="0.25", linewidths=thin, zorder=1))
    if not subject.is_binary() and len(segments) <= _MOST_LABELS:
        box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0}
        for (start, end), entry in zip(segments, entries, strict=True):
            label = str(subject.value(*entry))
            axes.text(*(0.75 * start + 0.25 * end), label, ha="center", va="center", fontsize=7, bbox=box)


def _draw_nodes(axes: Any, subject: _Subject, layers: list[list[int]], places: list[Any]) -> None:
    for level, (nodes, at) in enumerate(zip(layers, places, strict=True)):
        kinds = np.array(["check"] * len(nodes))
        if level % 2 == 0:
            kinds = np.where(np.isin(nodes, subject.punctured), "punctured", "variable")
        size = min(15, max(1.5, 520 / len(nodes)))
        for kind, marker, fill in _NODES:
            if (chosen := kinds == kind).any():
                look = {"markerfacecolor": fill, "markeredgecolor": "black", "markeredgewidth": 0.6}
                axes.plot(*at[chosen].T, marker, markersize=size, label=kind, **look)
        for node, place, kind in zip(nodes, at, kinds, strict=True) if len(nodes) <= _MOST_LABELS else ():
            color, font = "white" if kind == "variable" else "black", size * 1.3 / max(2.4, len(str(node)))
            axes.text(*place, str(node), ha="center", va="center_baseline", color=color, size=font)
    named = {line.get_label(): line for line in axes.lines}
    legend = axes.legend(
        named.values(), named, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=3, frameon=False
    )
    for sample in legend.get_lines():
        sample.set_markersize(8)


def plot_tanner_graph(
    C: Any,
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
    subject, depth = _subject(C), integer(depth, "depth", 1)
    m, n = subject.edges.shape
    summary = f"{subject.name}{n} variables, {m} checks, {subject.edges.nnz} edges"
    if around is None and subject.edges.nnz <= _MOST_EDGES:
        layers = [list(range(n)), list(range(m))]
    else:
        position = 0 if around is None else integer(around, "around", 0, n - 1)
        layers = _neighbourhood(subject.edges, position, depth)
        summary += f"\nup to {depth} edges from variable {position}"
    places = [
        np.column_stack([(np.arange(len(nodes)) + 0.5) / len(nodes), np.full(len(nodes), -level)])
        for level, nodes in enumerate(layers)
    ]
    width = min(10, max(5.5, 0.5 * max(map(len, layers))))
    figure = Plot(figsize=(width, min(12, 1.3 * len(layers) + 1)), dpi=130, layout="constrained")
    axes = figure.add_subplot()
    _draw_edges(axes, subject, layers, places)
    _draw_nodes(axes, subject, layers, places)
    axes.set(xlim=(-0.01, 1.01), ylim=(0.85 - len(layers), 0.15))
    axes.set_axis_off()
    return _finished(figure, summary if title is None else title, path)
