"""From the arrays of a family to a Sage code."""

from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._sage import GF, Matrix
from sage_gaut.algebra.conversion import MAX_DENSE_BINARY, from_entries
from sage_gaut.catalog.standards.family import Blueprint
from sage_gaut.code import GAutCode


def binary_matrix(M: Any) -> Matrix:
    i, j = M.nonzero()
    ones = dict.fromkeys(zip(i.tolist(), j.tolist(), strict=True), GF(2).one())
    return from_entries(GF(2), int(M.shape[0]), int(M.shape[1]), ones)


def build(blueprint: Blueprint, name: str) -> GAutCode:
    n = blueprint.checks.shape[1]
    one = sparse.identity(n, np.uint8, format="csr")
    # A code verifies what it carries by dense algebra, which ends at this length.
    permutations = blueprint.permutations if n <= MAX_DENSE_BINARY else []
    return GAutCode(
        binary_matrix(blueprint.checks),
        automorphisms=[binary_matrix(one[images]) for images in permutations],
        punctured=blueprint.punctured,
        name=name,
    )
