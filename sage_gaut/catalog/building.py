"""From the arrays of a family to a Sage code."""

from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._sage import GF, Matrix
from sage_gaut.algebra.conversion import MAX_DENSE_BINARY, dense, from_entries, frozen
from sage_gaut.catalog.standards.family import Blueprint
from sage_gaut.code import GAutCode


def binary_matrix(M: Any) -> Matrix:
    i, j = M.nonzero()
    ones = dict.fromkeys(zip(i.tolist(), j.tolist(), strict=True), GF(2).one())
    return from_entries(GF(2), int(M.shape[0]), int(M.shape[1]), ones)


def _permutes_rows(H: Any, images: np.ndarray) -> bool:
    rows = sparse.lil_matrix(H).rows
    return {frozenset(row) for row in rows} == {frozenset(images[row].tolist()) for row in rows}


def build(blueprint: Blueprint, name: str) -> GAutCode:
    H, n = blueprint.checks, blueprint.checks.shape[1]
    # An automorphism is a dense matrix, so the longest codes cannot carry one.
    permutations = blueprint.permutations if n <= MAX_DENSE_BINARY else []
    one = sparse.identity(n, np.uint8, format="csr")
    matrices = [frozen(dense(binary_matrix(one[images]))) for images in permutations]
    code = GAutCode(binary_matrix(H), punctured=blueprint.punctured, name=name)
    if not all(_permutes_rows(H, images) for images in permutations):
        return GAutCode(code, automorphisms=matrices)
    code._automorphisms = matrices  # that was a proof; the constructor's takes seconds on a long code
    return code
