"""From the arrays of a family to a Sage code."""

from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._code.polar import PolarCode
from sage_gaut.algebra.conversion import MAX_DENSE_BINARY, from_bits, frozen
from sage_gaut.catalog.standards.family import Blueprint
from sage_gaut.code import GAutCode, with_proven_automorphisms


def _permutes_rows(H: Any, images: np.ndarray) -> bool:
    rows = sparse.lil_matrix(H).rows
    return {frozenset(row) for row in rows} == {frozenset(images[row].tolist()) for row in rows}


def _plain_code(blueprint: Blueprint, name: str | None) -> GAutCode:
    options: dict[str, Any] = {
        "punctured": blueprint.punctured,
        "repeated": blueprint.repeated,
        "sc_order": blueprint.sc_order,
        "name": name,
    }
    if blueprint.generator is None:
        return GAutCode(from_bits(blueprint.checks, dense=None), **options)
    return GAutCode._encoded_by(from_bits(blueprint.checks), from_bits(blueprint.generator), **options)


def build(blueprint: Blueprint, name: str | None) -> GAutCode:
    code = _plain_code(blueprint, name)
    n = int(code.length())
    # An automorphism is a dense matrix, so the longest codes cannot carry one.
    permutations = blueprint.permutations if n <= MAX_DENSE_BINARY else []
    one = sparse.identity(n, np.uint8, format="csr")
    matrices = [frozen(from_bits(one[images])) for images in permutations]
    if blueprint.is_polar:
        polar_code = PolarCode(code)
        polar_code._automorphisms = matrices  # they were found by testing them on the code
        return polar_code
    if all(_permutes_rows(blueprint.checks, images) for images in permutations):
        return with_proven_automorphisms(code, matrices)
    return GAutCode(code, automorphisms=matrices)
