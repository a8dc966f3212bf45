"""From the arrays of a family to a Sage code."""

from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._code.polar import PolarCode
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import MAX_DENSE_BINARY, from_bits, frozen
from sage_gaut.catalog.standards.family import Blueprint
from sage_gaut.code import GAutCode, with_proven_automorphisms


def _permutes_rows(H: np.ndarray | sparse.csr_matrix, images: np.ndarray) -> bool:
    """Return whether a permutation only reorders the rows. That is a quick proof that it keeps the code."""
    rows = sparse.lil_matrix(H).rows
    return {frozenset(row) for row in rows} == {frozenset(images[row].tolist()) for row in rows}


def _stacked(matrices: list[Matrix]) -> Matrix:
    """Stack the matrices by halves, so that each row is copied only a few times."""
    if len(matrices) == 1:
        return matrices[0]
    middle = len(matrices) // 2
    return _stacked(matrices[:middle]).stack(_stacked(matrices[middle:]))


def _dense_matrix(bits: np.ndarray) -> Matrix:
    """
    Convert a matrix with many ones, which ``from_bits`` would set one by one.

    Each strip of 8 columns is a choice of rows from the table of all bytes, and Sage copies rows quickly.
    """
    if not bits.size:
        return from_bits(bits)
    all_bytes = from_bits(np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1))
    columns_of_bytes = np.packbits(bits, axis=1).T
    transposed_strips = [
        all_bytes.matrix_from_rows(column.tolist()).transpose() for column in columns_of_bytes
    ]
    without_padding = _stacked(transposed_strips).matrix_from_rows(range(bits.shape[1]))
    return without_padding.transpose()


def _plain_code(blueprint: Blueprint, name: str | None) -> GAutCode:
    options: dict[str, Any] = {
        "punctured": blueprint.punctured,
        "repeated": blueprint.repeated,
        "sc_order": blueprint.sc_order,
        "name": name,
    }
    if blueprint.generator is None:
        return GAutCode(from_bits(blueprint.checks, dense=None), **options)
    return GAutCode._encoded_by(
        _dense_matrix(blueprint.checks), _dense_matrix(blueprint.generator), **options
    )


def build(blueprint: Blueprint, name: str | None) -> GAutCode:
    code = _plain_code(blueprint, name)
    n = int(code.length())
    permutations = blueprint.permutations
    if n > MAX_DENSE_BINARY:  # an automorphism is a dense matrix, so the longest codes cannot carry one
        permutations = []
    identity = sparse.identity(n, np.uint8, format="csr")
    matrices = [frozen(from_bits(identity[images])) for images in permutations]
    if blueprint.frozen_bits is not None:
        polar_code = PolarCode(code)
        polar_code._automorphisms = matrices  # they were found by testing them on the code
        polar_code._frozen_bits = blueprint.frozen_bits  # to find them again takes long on a long code
        return polar_code
    if all(_permutes_rows(blueprint.checks, images) for images in permutations):
        return with_proven_automorphisms(code, matrices)
    return GAutCode(code, automorphisms=matrices)
