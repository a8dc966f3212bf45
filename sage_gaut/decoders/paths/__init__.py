"""The paths of an ensemble: what users describe, how it is verified, and the plan that the kernels run."""

from sage_gaut.decoders.paths.path import DecodingPath
from sage_gaut.decoders.paths.planning import gaed_plan
from sage_gaut.decoders.paths.redundancy import redundant_paths

__all__ = ["DecodingPath", "gaed_plan", "redundant_paths"]
