r"""
Generalized automorphisms of linear codes, and decoding with them

A generalized automorphism is an invertible matrix, not necessarily a permutation, that maps a code
onto itself.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = construct_code(16, 8, delta=4, min_distance=3, seed=0)
    sage: T = C.known_automorphisms()[0]
    sage: T in C.gaut(), weight_over_permutation(T)
    (True, 4)
    sage: results = simulate([BPDecoder(C), GAEDDecoder(C)], ebn0_db=[3, 4], seed=0)
    sage: [p.decoder for p in results]
    ['BP-30', 'BP-30', 'GAED-3-BP-10', 'GAED-3-BP-10']
"""

import sys
from importlib import import_module
from pathlib import Path
from typing import Any

__version__ = "0.1.0"


def _is_compiled(package: Path) -> bool:
    return any(package.glob("_kernels/portable.*.so"))


# After `sage -pip install .`, a Sage started in the source folder finds the sources first, which are
# not compiled. The installed package is the one that is meant.
if not _is_compiled(Path(__file__).parent):
    _installed = (Path(entry, "sage_gaut") for entry in sys.path)
    __path__[:] = [str(next(filter(_is_compiled, _installed), __path__[0]))]

# Names load on first use, so that cluster workers and `sage-gaut --help` never import Sage.
_EXPORTS = {
    "algebra.frobenius": ["frobenius_form", "frobenius_block_sizes", "block_subsets", "theorem3_form"],
    "algebra.group": ["GeneralizedAutomorphismGroup"],
    "algebra.invariant": ["invariant_dimensions"],
    "algebra.matrices": [
        "weight", "weight_over_permutation", "is_monomial", "is_scaled_permutation", "permutation_matrix",
        "matrix_powers",
    ],
    "code": ["GAutCode"],
    "decoders": [
        "BPDecoder", "GAEDDecoder", "AEDDecoder", "IGAEDDecoder", "MBBPDecoder", "OSDDecoder",
        "DecodingResult", "RedundantPathWarning",
    ],
    "simulation.channels": ["AWGNChannel", "BinarySymmetricChannel"],
    "simulation.point": ["Point"],
    "simulation.curves": ["ErrorCurve", "gain_db"],
    "simulation.results": ["Results"],
    "simulation.run": ["simulate"],
    "design.codes.construction": [
        "code_from_automorphism", "theorem3_codes", "construct_code", "ConstructionError",
    ],
    "design.names": ["named_decoder"],
    "design.parity_check": ["optimize_parity_check", "count_four_cycles"],
    "design.codes.puncturing": ["puncture"],
    "design.automorphisms.discovery": ["find_automorphisms"],
    "design.codes.search": ["design_code"],
    "design.automorphisms.selection": ["select_paths"],
    "formats.codes": ["load_code", "save_code"],
    "formats.matrices": ["read_matrix", "write_matrix"],
}  # fmt: skip
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = [*_MODULE_OF, "catalog"]


def __getattr__(name: str) -> Any:
    if name == "catalog":
        return import_module("sage_gaut.catalog")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'sage_gaut' has no attribute {name!r}")
    return getattr(import_module(f"sage_gaut.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
