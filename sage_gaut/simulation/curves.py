"""The path under which earlier releases had these names."""

from sage_gaut.results.curves import Bound, ErrorCurve, gain_db

__all__ = ["Bound", "ErrorCurve", "gain_db"]
