"""Which level to put curves over, since a point may have several, such as Eb/N0 and Es/N0."""

from collections.abc import Iterable, Sequence

from sage_gaut.channels.levels import checked_level_name
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.point import Point, level_in


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def shared_level_name(
    points: Sequence[Point],
    curves: Sequence[CurveData] = (),
    wanted: str | None = None,
    unless_asked: Sequence[str] = (),
) -> str:
    """
    Return the name of a level that all these points and curves have.

    That is the one ``wanted``, or else that of the curves, or else the one in which the points were given.
    If the points were given in several, or in one of ``unless_asked``, then Eb/N0 is tried first.
    """
    of_points = _distinct(point.level_name for point in points)
    of_curves = _distinct(curve.level_name for curve in curves)
    if wanted is not None:
        candidates = [checked_level_name(wanted)]
    elif of_curves:
        candidates = of_curves
    elif len(of_points) == 1 and of_points[0] not in unless_asked:
        candidates = of_points
    else:
        candidates = ["ebn0_db", *of_points]
    for name in candidates:
        curves_have_it = all(curve.level_name == name for curve in curves)
        if curves_have_it and all(level_in(point, name) is not None for point in points):
            return name
    names = " and ".join(_distinct(of_points + of_curves))
    if wanted is not None:
        raise ValueError(f"these curves are over {names}, and not all of them have the level {wanted!r}")
    raise ValueError(f"these curves have no level in common: they are over {names}")
