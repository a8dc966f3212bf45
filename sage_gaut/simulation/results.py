"""The path under which earlier releases had these names."""

from sage_gaut.results.collection import Results

__all__ = ["Results"]
