"""Error-rate curves, ours or published, and the distance between two."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from sage_gaut._arguments import one_or_many, real
from sage_gaut._files import PathLike, write_atomically
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.tables import csv_curves, pgfplots_curves


class ErrorCurve(CurveData):
    r"""
    Frame error rates over `E_b/N_0`, without counts.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: ErrorCurve("my code", "BP-30", [4, 5], [1e-2, 1e-4]).fer
        [0.0100000000000000, 0.000100000000000000]
    """

    __slots__ = ()

    def ebn0_at(self, fer: float) -> float:
        r"""
        Return the `E_b/N_0` at which the curve first falls to ``fer``, linear in log FER between points.

        It never extrapolates.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: ErrorCurve("my code", "BP-30", [4, 5], [1e-2, 1e-4]).ebn0_at(1e-3)  # abs tol 1e-9
            4.5
        """
        fer = real(fer, "fer", 0, 1)
        points = sorted((float(x), float(y)) for x, y in zip(self.ebn0_db, self.fer, strict=True) if y > 0)
        for (x0, y0), (x1, y1) in pairwise(points):
            if y0 >= fer >= y1:
                return x0 if y0 == y1 else x0 + (x1 - x0) * math.log(fer / y0) / math.log(y1 / y0)
        raise ValueError(
            f"the curve {self.decoder} has no two points with errors on either side of FER {fer:g}"
        )

    def plot(
        self,
        path: PathLike | None = None,
        *,
        published: Iterable["ErrorCurve"] = (),
        title: str | None = None,
    ) -> Any:
        r"""
        Return a semilog plot of this curve and the ``published`` ones or bounds; and save it to ``path``.

        EXAMPLES::

            sage: from sage_gaut import bounds, catalog
            sage: bound = bounds.meta_converse(128, 64, [1, 2, 3])
            sage: bound.plot(published=catalog.published("ccsds-128-64")).save(tmp_filename(ext=".pdf"))
        """
        from sage_gaut.results.plotting import plot_curve  # matplotlib takes half a second to load

        figure = plot_curve(self, as_curves(published), title)
        if path is not None:
            figure.save(path)
        return figure

    def to_csv(self, path: PathLike) -> None:
        r"""
        Write one row a point.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: ErrorCurve("my code", "BP-30", [4], [1e-2]).to_csv(path := tmp_filename(ext=".csv"))
            sage: print(open(path).read())
            code,decoder,ebn0_db,fer
            my code,BP-30,4.0,0.01
        """
        write_atomically(path, csv_curves([self]))

    def to_pgfplots(self, path: PathLike | None = None) -> str:
        r"""
        Return an ``\addplot`` table for a ``semilogyaxis``; and save it to ``path``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: print(ErrorCurve("my code", "BP-30", [4], [1e-2]).to_pgfplots())
            \addplot table[x=ebn0_db, y=fer, row sep=\\] {
              ebn0_db fer \\
              4 1.0000e-02 \\
            };
            \addlegendentry{BP-30}
        """
        text = pgfplots_curves([self])
        if path is not None:
            write_atomically(path, text)
        return text


class Bound(ErrorCurve):
    """A curve that was computed, not measured. Plots draw it in black, without markers."""

    __slots__ = ()

    def _is_bound(self) -> bool:
        return True


def as_curves(given: Any) -> list[ErrorCurve]:
    curves = [given] if isinstance(given, ErrorCurve) else one_or_many(given)
    for curve in curves:
        if not isinstance(curve, ErrorCurve):
            raise TypeError(f"published must hold ErrorCurves, as catalog.published does, not {curve!r}")
    return curves


def gain_db(reference: ErrorCurve, improved: ErrorCurve, fer: float) -> float:
    r"""
    Return how many dB less ``improved`` needs than ``reference`` to reach ``fer``.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: paper = {curve.decoder: curve for curve in catalog.published("c1-39-24")}
        sage: round(gain_db(paper["BP-30"], paper["GAED-3-BP-10"], 1e-3), 2)
        0.59
    """
    for curve in (reference, improved):
        if not isinstance(curve, ErrorCurve):
            raise TypeError(
                f"gain_db takes two curves, such as results.curve('BP-30'), not {type(curve).__name__}"
            )
    return reference.ebn0_at(fer) - improved.ebn0_at(fer)
