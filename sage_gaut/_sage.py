"""The one place that imports Sage, which plain Python must enter through ``sage.all``."""

import os
from importlib.util import find_spec

# In a virtual environment Debian's Sage looks for GAP under the wrong prefix, and crashes on its first use.
if (_spec := find_spec("sage")) and (_spec.origin or "").startswith("/usr/lib/python3/dist-packages/"):
    os.environ.setdefault("SAGE_LOCAL", "/usr")

try:
    import sage.all
except ModuleNotFoundError as error:
    if error.name not in ("sage", "sage.all"):
        raise
    raise ImportError(
        "sage_gaut needs SageMath, and this Python has none. If you have Sage, activate its environment, and "
        "run `python3 -m pip install .` in the source folder; docs/installation.md has the command for each "
        'Sage. If not, run `python3 -m pip install ".[passagemath]"` there.'
    ) from None

from sage.all import (
    GF,
    RDF,
    ZZ,
    Graph,
    Groups,
    LinearCode,
    Permutation,
    PolynomialRing,
    VectorSpace,
    block_diagonal_matrix,
    cached_method,
    companion_matrix,
    identity_matrix,
    matrix,
    vector,
)
from sage.coding.channel import Channel
from sage.coding.decoder import Decoder, DecodingError
from sage.coding.linear_code import AbstractLinearCode, LinearCodeGeneratorMatrixEncoder
from sage.groups.matrix_gps.matrix_group import MatrixGroup_generic
from sage.groups.perm_gps.permgroup import PermutationGroup_generic
from sage.groups.perm_gps.permgroup_element import PermutationGroupElement
from sage.misc.randstate import current_randstate
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element, Matrix, Vector

__all__ = [
    "GF", "RDF", "ZZ", "AbstractLinearCode", "Channel", "Decoder", "DecodingError", "Element", "FiniteField",
    "Graph", "Groups", "LinearCode", "LinearCodeGeneratorMatrixEncoder", "Matrix", "MatrixGroup_generic",
    "Permutation", "PermutationGroupElement", "PermutationGroup_generic", "Polynomial", "PolynomialRing",
    "Vector", "VectorSpace", "block_diagonal_matrix", "cached_method", "companion_matrix",
    "current_randstate", "identity_matrix", "matrix", "sage", "vector",
]  # fmt: skip
