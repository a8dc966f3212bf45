"""The path under which earlier releases had these names."""

from sage_gaut.channels.built_in import AWGNChannel, BinarySymmetricChannel

__all__ = ["AWGNChannel", "BinarySymmetricChannel"]
