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

import ast
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

__version__ = "1.0.0"


def _is_compiled(package: Path) -> bool:
    return any(package.glob("_kernels/processor.*.so"))


# After `pip install .`, a Sage started in the source folder finds the sources first, which are not
# compiled. The installed package is the one that is meant.
if not _is_compiled(Path(__file__).parent):
    _installed = (Path(entry, "sage_gaut") for entry in sys.path)
    __path__[:] = [str(next(filter(_is_compiled, _installed), __path__[0]))]

# Names load on first use, so that cluster workers and `sage-gaut --help` never import Sage.
_MODULE_OF = {
    imported.name: statement.module
    for statement in ast.parse(Path(__path__[0], "__init__.pyi").read_bytes()).body
    if isinstance(statement, ast.ImportFrom)
    for imported in statement.names
}

__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'sage_gaut' has no attribute {name!r}")
    if _MODULE_OF[name] == __name__:
        return import_module(f"{__name__}.{name}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
