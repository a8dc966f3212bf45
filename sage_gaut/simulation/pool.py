"""The path under which earlier releases had these names."""

from sage_gaut.workers.pool import Pool

__all__ = ["Pool"]
