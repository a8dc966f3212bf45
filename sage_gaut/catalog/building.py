"""From the arrays of a family to a Sage code."""

from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut.algebra.conversion import MAX_DENSE_BINARY, from_bits, frozen
from sage_gaut.catalog.standards.family import Blueprint
from sage_gaut.code import GAutCode, with_proven_automorphisms


def _permutes_rows(H: Any, images: np.ndarray) -> bool:
    rows = sparse.lil_matrix(H).rows
    return {frozenset(row) for row in rows} == {frozenset(images[row].tolist()) for row in rows}


def build(blueprint: Blueprint, name: str) -> GAutCode:
    H, n = blueprint.checks, blueprint.checks.shape[1]
    # An automorphism is a dense matrix, so the longest codes cannot carry one.
    permutations = blueprint.permutations if n <= MAX_DENSE_BINARY else []
    one = sparse.identity(n, np.uint8, format="csr")
    matrices = [frozen(from_bits(one[images])) for images in permutations]
    code = GAutCode(from_bits(H, dense=None), punctured=blueprint.punctured, name=name)
    if not all(_permutes_rows(H, images) for images in permutations):
        return GAutCode(code, automorphisms=matrices)
    return with_proven_automorphisms(code, matrices)
