"""The paths of an ensemble: what users describe, how it is verified, and the plan that the kernels run."""

from sage_gaut.decoders.paths.path import DecodingPath
from sage_gaut.decoders.paths.planning import PathArrays, gaed_plan, plan_from_arrays
from sage_gaut.decoders.paths.redundancy import redundant_paths

__all__ = ["DecodingPath", "PathArrays", "gaed_plan", "plan_from_arrays", "redundant_paths"]
