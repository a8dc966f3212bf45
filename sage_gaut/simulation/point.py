"""The path under which earlier releases had these names."""

from sage_gaut.results.point import Point, point_from_record

__all__ = ["Point", "point_from_record"]
