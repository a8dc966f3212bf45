"""The path under which earlier releases had these names."""

from sage_gaut.results.panels import plot_comparison

__all__ = ["plot_comparison"]
