"""Which level to put curves over, since a point may have several, such as Eb/N0 and Es/N0."""

from collections.abc import Sequence

from sage_gaut.channels.levels import checked_level_name
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.point import Point, level_in


def shared_level_name(
    points: Sequence[Point],
    curves: Sequence[CurveData] = (),
    wanted: str | None = None,
    unless_asked: Sequence[str] = (),
) -> str:
    """
    Return the name of a level that all these points and curves have.

    That is the one ``wanted``, or else that of the curves, or else the one in which the points were given.
    Eb/N0 takes the place of a level in ``unless_asked``, and of several different ones.
    """
    given = list(dict.fromkeys(p.level_name for p in points))
    of_curves = list(dict.fromkeys(curve.level_name for curve in curves))
    if wanted is not None:
        candidates = [checked_level_name(wanted)]
    elif of_curves:
        candidates = of_curves
    elif len(given) == 1 and given[0] not in unless_asked:
        candidates = given
    else:
        candidates = ["ebn0_db", *given]
    for name in candidates:
        if of_curves in ([], [name]) and all(level_in(p, name) is not None for p in points):
            return name
    names = " and ".join(dict.fromkeys([*given, *of_curves]))
    if wanted is not None:
        raise ValueError(f"these curves are over {names}, and not all of them have the level {wanted!r}")
    raise ValueError(f"these curves have no level in common: they are over {names}")
