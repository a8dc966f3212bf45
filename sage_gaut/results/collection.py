r"""
The results of a simulation

EXAMPLES::

    sage: from sage_gaut import *
    sage: simulate(BPDecoder(GAutCode([[1, 1, 1]])), ebn0_db=20, max_frames=100, seed=0)
    decoder  Eb/N0  frames  errors       FER          95% interval       BER  ...  iter.  paths  work
    BP-30    20.00     100       0  0.00e+00  [0.00e+00, 3.62e-02]  0.00e+00  ...   0.00   1.00     0
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from sage_gaut._arguments import choice, describe
from sage_gaut._feedback import warn
from sage_gaut._files import write_atomically, write_record
from sage_gaut.results import storage, tables
from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curves import ErrorCurve, as_curves, gain_db
from sage_gaut.results.identity import by_curve, curve_names, joined, legends
from sage_gaut.results.lookup import find_curve
from sage_gaut.results.point import Point, levels_in, on_curve
from sage_gaut.results.rates import RATE_NAMES
from sage_gaut.types import DecoderLike, PathLike

if TYPE_CHECKING:
    from sage_gaut.code import GAutCode
    from sage_gaut.results.plotting import Plot

_CODE_DOES_NOT_APPLY = "code= does not apply to an ErrorCurve, which is taken as it is"


def _error_curves(published: Results | ErrorCurve | Iterable[ErrorCurve]) -> list[ErrorCurve]:
    """Return one curve, several, or those of other results, as a list."""
    if isinstance(published, Results):
        return [published.curve(name.decoder, code=name.code) for name in by_curve(published)]
    return as_curves(published)


def _curves_beside(rate: str, published: Results | ErrorCurve | Iterable[ErrorCurve]) -> list[ErrorCurve]:
    others = _error_curves(published)
    if choice(rate, "rate", tuple(RATE_NAMES)) != "fer" and others:
        shown = "BER" if rate == "ber" else RATE_NAMES[rate]
        raise ValueError(
            f"published curves are frame error rates, so they do not belong in a plot of the {shown}"
        )
    return others


class Results(Sequence[Point]):
    r"""
    A sequence of :class:`Point`, by decoder and then by level. It prints as a table, and
    ``pandas.DataFrame(results)`` has the columns of :meth:`to_csv`. ``latex(results)`` is the printed
    table for a paper.

    ``a + b`` has the points of both, to print, save or plot together. Each point keeps its counts, and
    different curves of one name are numbered.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = BPDecoder(GAutCode([[1, 1, 1]]))
        sage: [p.ebn0_db for p in simulate(D, ebn0_db=[1, 2]) + simulate(D, ebn0_db=3)]
        [1.0, 2.0, 3.0]
    """

    def __init__(self, points: Iterable[Point] = ()) -> None:
        if not isinstance(points, Iterable):
            raise TypeError(f"points must be a list of Points, not {describe(points)}")
        self._points = tuple(points)
        for point in self._points:
            if not isinstance(point, Point):
                kind = type(point).__name__
                raise TypeError(f"Results holds Points, not {kind}; Results.load reads a file")

    def __len__(self) -> int:
        return len(self._points)

    @cached_property
    def _named(self) -> tuple[Point, ...]:
        """The points, each with the name that its curve has here."""
        names = legends(curve_names(self._points))
        return tuple(map(on_curve, self._points, names))

    @overload
    def __getitem__(self, index: int) -> Point: ...

    @overload
    def __getitem__(self, index: slice) -> Results: ...

    def __getitem__(self, index: int | slice) -> Point | Results:
        if isinstance(index, slice):
            return Results(self._points[index])
        return self._named[index]

    def __iter__(self) -> Iterator[Point]:
        return iter(self._named)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Results) and self._points == other._points

    def __hash__(self) -> int:
        return hash(self._points)

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (self._points,)

    def __add__(self, other: Results) -> Results:
        if not isinstance(other, Results):
            return NotImplemented
        return Results(joined(self._points, other._points))

    def __radd__(self, other: object) -> Results:
        if other == 0:  # sum starts with 0
            return self
        return NotImplemented

    def __repr__(self) -> str:
        return tables.text(self)

    def _repr_html_(self) -> str:
        return tables.html_table(self)

    def _latex_(self) -> str:
        return tables.latex_table(self)

    def curve(
        self, decoder: DecoderLike | str, *, code: GAutCode | str | None = None, level_name: str | None = None
    ) -> ErrorCurve:
        r"""
        Return the :class:`ErrorCurve` of a decoder, given as itself or by its label in the table.

        Where several codes have such a curve, ``code`` picks one, again as itself or by its name. Points at
        one level from different seeds are pooled. The curve is over ``level_name``: by default over `E_b/N_0`
        if the channel has that, and otherwise over the channel's own level.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: results = simulate(BPDecoder(GAutCode([[1, 1, 1]])), ebn0_db=[1, 2], seed=0)
            sage: results.curve("BP-30").ebn0_db
            [1.0, 2.0]
        """
        if isinstance(decoder, ErrorCurve):
            if code not in (None, decoder.code):
                warn(_CODE_DOES_NOT_APPLY)
            return decoder
        name = find_curve(self, decoder, code)
        points = by_curve(self)[name]
        level_name = shared_level_name(points, wanted=level_name, unless_asked=("esn0_db", "crossover"))
        levels = levels_in(points, level_name)
        rates = [point.fer for point in points]
        return ErrorCurve(name.code, name.decoder, levels, rates, level_name=level_name)

    def gain_db(
        self,
        reference: DecoderLike | ErrorCurve | str,
        improved: DecoderLike | ErrorCurve | str,
        fer: float,
        *,
        code: GAutCode | str | None = None,
        level_name: str | None = None,
    ) -> float:
        r"""
        Return how many dB less the decoder ``improved`` needs than ``reference`` to reach ``fer``.

        Each is what :meth:`curve` takes, or an :class:`ErrorCurve`, such as a bound. The gain is in the level
        that was given to :func:`simulate`, such as the erasure probability, unless ``level_name`` names
        another. For crossover probabilities it is in `E_b/N_0` by default.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = catalog.load("bch-63-45")
            sage: results = simulate([BPDecoder(C), OSDDecoder(C)], ebn0_db=[3, 4, 5], seed=0)
            sage: results.gain_db("BP-30", "OSD-2", 1e-2)  # abs tol 0.1
            1.5
        """
        given_curves = []
        our_points = []
        for side in (reference, improved):
            if isinstance(side, ErrorCurve):
                given_curves.append(side)
            else:
                our_points += by_curve(self)[find_curve(self, side, code)]
        if code is not None and not our_points:
            warn(_CODE_DOES_NOT_APPLY)
        level_name = shared_level_name(our_points, given_curves, level_name, unless_asked=["crossover"])

        def as_curve(side: DecoderLike | ErrorCurve | str) -> ErrorCurve:
            if isinstance(side, ErrorCurve):
                return side
            return self.curve(side, code=code, level_name=level_name)

        return gain_db(as_curve(reference), as_curve(improved), fer)

    def plot(
        self,
        path: PathLike | None = None,
        *,
        published: Iterable[ErrorCurve] = (),
        title: str | None = None,
        rate: str = "fer",
        level_name: str | None = None,
    ) -> Plot:
        r"""
        Return a semilog plot with confidence intervals, as a matplotlib figure that also has ``save``.

        INPUT:

        - ``path`` -- a file to save it to
        - ``published`` -- curves to draw behind ours, such as ``catalog.published(name)``
        - ``rate`` -- ``"fer"``, ``"ber"``, or ``"undetected"`` for the frames that end on a wrong code word
        - ``level_name`` -- (default: that of ``published``, or else the one given to :func:`simulate`) the
          level on the horizontal axis, such as ``"esn0_db"``

        EXAMPLES::

            sage: from sage_gaut import *
            sage: results = simulate(BPDecoder(catalog.load("c2-32-16")), ebn0_db=[2, 3, 4], seed=0)
            sage: results.plot(published=catalog.published("c2-32-16")).save(tmp_filename(ext=".pdf"))
        """
        from sage_gaut.results.plotting import plot  # matplotlib takes half a second to load

        others = _curves_beside(rate, published)
        if not self:
            raise ValueError("there are no points to plot")
        level_name = shared_level_name(self, others, level_name)
        figure = plot(self, others, title, rate, level_name)
        if path is not None:
            figure.save(path)
        return figure

    def to_csv(self, path: PathLike) -> None:
        r"""
        Write one row a point.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: results = simulate(BPDecoder(GAutCode([[1, 1, 1]])), ebn0_db=[1, 2], seed=0)
            sage: results.to_csv(path := tmp_filename(ext=".csv"))
            sage: open(path).readline()
            'code,decoder,ebn0_db,frames,frame_errors,...'
        """
        storage.write_csv(self, path)

    def to_json(self, path: PathLike) -> None:
        r"""
        Write the same fields as :meth:`to_csv`, as JSON.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: Results().to_json(path := tmp_filename(ext=".json"))
            sage: import json; json.load(open(path))
            {'format': 'sage_gaut.results', 'points': [], 'version': 4}
        """
        write_record(path, storage.results_record(self))

    @classmethod
    def load(cls, path: PathLike) -> Results:
        r"""
        Read what :meth:`to_csv` or :meth:`to_json` wrote. ``from_csv`` and ``from_json`` do the same.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: results = simulate(BPDecoder(GAutCode([[1, 1, 1]])), ebn0_db=[1, 2], seed=0)
            sage: results.to_csv(path := tmp_filename(ext=".csv"))
            sage: Results.load(path) == results
            True
        """
        return cls(storage.read_points(path))

    from_csv = load
    from_json = load

    def to_pgfplots(
        self,
        path: PathLike | None = None,
        *,
        published: Iterable[ErrorCurve] = (),
        rate: str = "fer",
        level_name: str | None = None,
    ) -> str:
        r"""
        Return an ``\addplot`` table for each curve, for a ``semilogyaxis``; and save them to ``path``.

        The tables of the ``published`` curves or bounds follow ours. ``rate`` is as for :meth:`plot`, and
        ``level_name`` as for :meth:`gain_db`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: print(simulate(BPDecoder(GAutCode([[1, 1, 1]])), ebn0_db=1, seed=0).to_pgfplots())
            \addplot table[x=ebn0_db, y=fer, row sep=\\] {
              ebn0_db fer fer_low fer_high ber mean_paths mean_work undetected ... \\
              1 ... \\
            };
            \addlegendentry{BP-30}
        """
        others = _curves_beside(rate, published)
        level_name = shared_level_name(self, others, level_name, unless_asked=["crossover"])
        text = tables.pgfplots(self, others, level_name, rate)
        if path is not None:
            write_atomically(path, text)
        return text
