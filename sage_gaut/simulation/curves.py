"""Error-rate curves, ours or published, and the distance between two."""

import math
from itertools import pairwise
from typing import NamedTuple

from sage_gaut._arguments import real


class ErrorCurve(NamedTuple):
    r"""
    Frame error rates over `E_b/N_0`, without counts.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: ErrorCurve("my code", "BP-30", [4, 5], [1e-2, 1e-4]).fer
        [0.0100000000000000, 0.000100000000000000]
    """

    code: str
    decoder: str
    ebn0_db: list[float]
    fer: list[float]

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
