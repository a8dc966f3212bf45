"""The path under which earlier releases had these names."""

from sage_gaut.results.plotting import Plot

__all__ = ["Plot"]
