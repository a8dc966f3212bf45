"""
How the catalog's codes are made. ``python -m sage_gaut.catalog.recipes NAME...`` writes their files again.

Users' checkpoints and results name these codes, so a released file must not change. The tuned codes come from
the sparse matrices of ``design_code`` alone, and its whole search gives others: do not write those again.
"""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from sage_gaut._sage import GF, AbstractLinearCode, Permutation, PolynomialRing, sage
from sage_gaut.catalog import DATA
from sage_gaut.catalog.standards.base_graphs import block_shift, circulants_of, lift
from sage_gaut.code import GAutCode
from sage_gaut.design.codes.construction import construct_code
from sage_gaut.design.codes.search import design_code
from sage_gaut.design.parity_check.optimization import with_light_checks
from sage_gaut.formats.codes import save_code


class Recipe(NamedTuple):
    note: str
    build: Callable[[], GAutCode]


def _constructed(n: int, k: int, **options: Any) -> Recipe:
    keywords = ", ".join(f"{name}={value}" for name, value in options.items())
    return Recipe(f"construct_code({n}, {k}, {keywords})", lambda: construct_code(n, k, **options))


def _designed(n: int, k: int, **options: Any) -> Recipe:
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    return Recipe(f"sage-gaut design {n} {k} {flags} -o code.json", lambda: design_code(n, k, **options))


def _on_light_checks(code: AbstractLinearCode, **options: Any) -> GAutCode:
    """The search starts from the echelon form of the checks, whichever matrix Sage has for this code."""
    checks = GAutCode(code).generator_matrix().right_kernel_matrix()
    return with_light_checks(GAutCode(checks, **options), seed=0)


def _bch_63_45() -> GAutCode:
    shift = Permutation([*range(2, 64), 1])
    return _on_light_checks(sage.all.codes.BCHCode(GF(2), 63, 7), automorphisms=[shift])


def _shortened_cyclic() -> GAutCode:
    x = PolynomialRing(GF(2), "x").gen()
    generator_polynomial = (x**3 + 1) * (x**6 + x + 1) * (x**6 + x**4 + x**2 + x + 1)
    rows = [(x**i * generator_polynomial).padded_list(39) for i in range(24)]
    return _on_light_checks(GAutCode.from_generator_matrix(rows))


def _reed_muller() -> GAutCode:
    return _on_light_checks(sage.all.codes.ReedMullerCode(GF(2), 2, 5))


def _ccsds() -> GAutCode:
    shift = Permutation((block_shift(128, 16) + 1).tolist())  # Sage counts from 1
    return GAutCode(lift(circulants_of("ccsds-128-64"), 16), automorphisms=[shift])


_LIGHT = ", then optimize_parity_check(C, seed=0)"

RECIPES = {
    "c1-39-24": _constructed(39, 24, delta=0, min_distance=6, seed=0),
    "c2-32-16": _constructed(32, 16, delta=10, min_distance=5, seed=2),
    "c3-63-45": _constructed(63, 45, delta=5, min_distance=5, seed=2),
    "ref-39-24": Recipe("the even (63,48) subcode of BCH(63,51), shortened" + _LIGHT, _shortened_cyclic),
    "ref-32-16": Recipe("the Reed-Muller code RM(2,5)" + _LIGHT, _reed_muller),
    "bch-63-45": Recipe("codes.BCHCode(GF(2), 63, 7) with its cyclic shift" + _LIGHT, _bch_63_45),
    "ccsds-128-64": Recipe("the CCSDS telecommand LDPC code, from its circulants", _ccsds),
    "tuned-39-24": _designed(39, 24, delta=0, min_distance=5, candidates=5000, seed=0),
    "tuned-32-16": _designed(32, 16, delta=3, min_distance=5, candidates=5000, seed=0),
    "tuned-63-45": _designed(63, 45, delta=5, min_distance=4, candidates=5000, seed=0),
    "tuned-perm-32-16": _designed(32, 16, delta=0, min_distance=5, candidates=5000, seed=0),
    "tuned-perm-63-45": _designed(63, 45, delta=0, min_distance=4, candidates=5000, seed=0),
}

if __name__ in ("__main__", "sage.all"):  # the second is a script's name in SageMath 10.9
    for name in sys.argv[1:]:
        recipe = RECIPES[name]
        save_code(GAutCode(recipe.build(), name=name), DATA / f"{name}.json", note=recipe.note)
