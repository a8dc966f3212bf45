"""The path under which earlier releases had these names."""

from sage_gaut.workers.failures import Batch, Frames, failures

__all__ = ["Batch", "Frames", "failures"]
