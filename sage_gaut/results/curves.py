"""Error-rate curves, ours or published, and the distance between two."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from sage_gaut._arguments import one_or_many, real
from sage_gaut._files import write_atomically
from sage_gaut.channels.levels import level_kind
from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.tables import csv_curves, pgfplots_curves
from sage_gaut.types import PathLike

if TYPE_CHECKING:
    from sage_gaut.results.plotting import Plot


class ErrorCurve(CurveData):
    r"""
    Frame error rates without counts, over `E_b/N_0` or over another level of the channel.

    The third argument has the ``levels``, and ``level_name`` says what they are, such as ``"erasure"``.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: ErrorCurve("my code", "BP-30", [4, 5], [1e-2, 1e-4]).fer
        [0.0100000000000000, 0.000100000000000000]
        sage: ErrorCurve("my code", "peeling", [0.25], [0.5], level_name="erasure").levels
        [0.250000000000000]
    """

    def ebn0_at(self, fer: float) -> float:
        r"""
        Return the `E_b/N_0` at which the curve first falls to ``fer``, linear in log FER between points.

        It never extrapolates.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: ErrorCurve("my code", "BP-30", [4, 5], [1e-2, 1e-4]).ebn0_at(1e-3)  # abs tol 1e-9
            4.5
        """
        if self.level_name != "ebn0_db":
            raise ValueError(f"the curve {self.decoder} is over {self.level_name}, so ask level_at")
        return self.level_at(fer)

    def _higher_level_is_better(self) -> bool:
        """Whether a higher level is the better channel. For a user's own kind of level, the rates tell."""
        step = level_kind(self.level_name).step
        if step:
            return step > 0
        points = self._points_with_errors()
        return not points or points[0].rate >= points[-1].rate

    def level_at(self, fer: float) -> float:
        r"""
        Return the level at which the curve first falls to ``fer``, as :meth:`ebn0_at` does for `E_b/N_0`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: curve = ErrorCurve("my code", "peeling", [0.2, 0.3], [1e-4, 1e-2], level_name="erasure")
            sage: curve.level_at(1e-3)  # abs tol 1e-9
            0.25
        """
        fer = real(fer, "fer", 0, 1)
        points = self._points_with_errors()
        if not self._higher_level_is_better():
            points.reverse()
        for noisy, quiet in pairwise(points):
            if noisy.rate == fer == quiet.rate:
                return noisy.level
            if noisy.rate >= fer >= quiet.rate:
                width = quiet.level - noisy.level
                return noisy.level + width * math.log(fer / noisy.rate) / math.log(quiet.rate / noisy.rate)
        raise ValueError(
            f"the curve {self.decoder} has no two points with errors on either side of FER {fer:g}; "
            "simulate it at more levels, or with until_fer= below that rate"
        )

    def plot(
        self,
        path: PathLike | None = None,
        *,
        published: Iterable[ErrorCurve] = (),
        title: str | None = None,
    ) -> Plot:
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

    def _is_bound(self) -> bool:
        return True


def as_curves(given: ErrorCurve | Iterable[ErrorCurve]) -> list[ErrorCurve]:
    if isinstance(given, ErrorCurve):
        return [given]
    curves = one_or_many(given)
    for curve in curves:
        if not isinstance(curve, ErrorCurve):
            raise TypeError(f"published must hold ErrorCurves, as catalog.published does, not {curve!r}")
    return curves


def gain_db(reference: ErrorCurve, improved: ErrorCurve, fer: float) -> float:
    r"""
    Return how many dB less ``improved`` needs than ``reference`` to reach ``fer``.

    For curves over another level, the gain is in that level: for example, how much higher an erasure
    probability ``improved`` can bear.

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
    shared_level_name((), (reference, improved))  # this refuses curves over different levels
    difference = reference.level_at(fer) - improved.level_at(fer)
    if reference._higher_level_is_better():
        return difference
    return -difference
