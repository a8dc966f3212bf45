r"""
Matrices with auxiliary variables, which make a dense code fit for BP

An auxiliary variable is a column of the matrix that is no position of the code. It stands for the sum of
several positions, and so it lets a few short checks replace many long ones.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("bch-63-30")
    sage: path = DecodingPath(matrix=auxiliary_matrix(C, max_edges=1200, seed=0), scale=0.5)
    sage: plain, better = simulate([BPDecoder(C), EnsembleDecoder(C, [path], iterations=30)], 3, seed=0)
    sage: plain.fer > 3 * better.fer
    True
"""

from __future__ import annotations

from random import Random
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._arguments import integer, seed_value
from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import Bits, Check, Packed, echelon, null_space, pack, unpack
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import check_dense_length, from_bits, frozen, sparse_support
from sage_gaut.algebra.words import binary_words
from sage_gaut.code import as_binary_code
from sage_gaut.design.parity_check.blocks import BlockPool, Mask, as_masks, matrix_of_blocks
from sage_gaut.types import CodeLike

_WORD_COUNT = 6000
_SAMPLING_EFFORT = 4 * 10**8
_ATTEMPTS = 50


def default_edges(H: sparse.csr_matrix) -> int:
    """Return a tenth more edges than the code's own matrix has."""
    return int(H.nnz) * 11 // 10


def _coset_words(H: Bits, further_rows: Bits) -> list[Mask]:
    """Return for each further row a code word on which that row alone has the sum 1."""
    n = H.shape[1]
    row_count = len(further_rows)
    G = unpack(null_space(H), n)
    syndromes = (G.astype(int) @ further_rows.T % 2).astype(np.uint8)
    # Row operations turn the syndromes into unit vectors, and take the words along.
    reduced, _ = echelon(pack(np.hstack([syndromes, G])), np.arange(row_count))
    words = unpack(reduced, row_count + n)[:, row_count:]
    return as_masks(pack(words))


def _sums_of_two_checks(H: sparse.csr_matrix, rng: np.random.Generator) -> Packed:
    """Return sums of checks that overlap. These are light, and in a long code sampling seldom finds them."""
    rows = pack(H)
    first, second = (H.astype(int) @ H.T).nonzero()
    pairs = rng.permutation(np.flatnonzero(first < second))[:_WORD_COUNT]
    return rows[first[pairs]] ^ rows[second[pairs]]


class LightChecks(NamedTuple):
    given: Bits  # the rows of H, and any further rows
    words: Bits  # light words of their span, the lightest first
    rank: int


def light_checks(
    H: sparse.csr_matrix, rng: np.random.Generator, further_rows: Bits | None = None
) -> LightChecks:
    """Find light checks of the code with this matrix, or of the subcode that further rows select."""
    n = H.shape[1]
    checks = H.toarray()
    if further_rows is not None:
        checks = np.vstack([checks, further_rows])
    rows = pack(checks)
    basis, _ = echelon(rows, np.arange(n))
    found = [rows, _sums_of_two_checks(H, rng)]
    if len(basis) > 0:
        sampling_rng = Random(int(rng.integers(2**62)))
        found.append(
            binary_words.sampled(basis, n, limit=_WORD_COUNT, rng=sampling_rng, effort=_SAMPLING_EFFORT)
        )
    words = unpack(binary_words.merge(_WORD_COUNT, *found), n)
    return LightChecks(checks, words[words.any(axis=1)], len(basis))


def code_pool(light: LightChecks, rng: np.random.Generator, check: Check = None) -> BlockPool:
    """Find blocks among the light checks of a code."""
    return BlockPool(light.given, light.words, light.rank, [], rng, check)


def subcode_pool(
    H: sparse.csr_matrix, further_rows: Bits, rng: np.random.Generator, check: Check = None
) -> BlockPool:
    """Find blocks of the subcode that independent further rows select."""
    coset_words = _coset_words(H.toarray(), further_rows)
    light = light_checks(H, rng, further_rows)
    return BlockPool(light.given, light.words, light.rank, coset_words, rng, check)


def _drawn_matrix(H: sparse.csr_matrix, pool: BlockPool, max_edges: int, rng: np.random.Generator) -> Matrix:
    """Return a matrix of blocks from the pool, or H itself if no choice of blocks is light enough."""
    for _ in range(_ATTEMPTS):
        blocks = pool.choose(max_edges, rng)
        if blocks:
            graph = matrix_of_blocks(blocks, H.shape[1], any_order=True).matrix
            return frozen(from_bits(graph.toarray()))
    if H.nnz > max_edges:
        raise ValueError(f"found no matrix of the code with at most {max_edges} ones; its own has {H.nnz}")
    return frozen(from_bits(H.toarray()))


def auxiliary_matrix(
    C: CodeLike, *, max_edges: int | None = None, count: int | None = None, seed: int | None = None
) -> Matrix | list[Matrix]:
    r"""
    Return a matrix with auxiliary variables for a binary code, for a :class:`DecodingPath` or for MBBP.

    Where several light dual words share a part and are otherwise disjoint, a new variable for the sum over
    that part replaces them by checks of about half the weight, with no cycle among them. The new variables
    are the columns past `n`. With many edges, min-sum wants a ``scale`` near 0.5.

    INPUT:

    - ``max_edges`` -- (default: a tenth more than the decoding matrix has) the most ones
    - ``count`` -- return a list of so many matrices

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("bch-63-30")
        sage: matrices = auxiliary_matrix(C, max_edges=1900, count=8, seed=0)
        sage: all(M.ncols() > 63 and weight(M) <= 1900 for M in matrices)
        True
        sage: MBBPDecoder(C, matrices, iterations=20, scale=0.5).label()
        'MBBP-8-BP-20 (scale 0.5)'
    """
    code = as_binary_code(C, "auxiliary_matrix")
    rng = np.random.default_rng(seed_value(seed))
    check_dense_length(code.length(), code.base_ring())
    H = sparse_support(code.decoding_matrix())
    if max_edges is None:
        max_edges = default_edges(H)
    else:
        max_edges = integer(max_edges, "max_edges")
    if count is not None:
        count = integer(count, "count", 1)
    if code.dimension() == code.length():
        raise ValueError("the code has no checks")

    with stopwatch("finding blocks") as tick:
        pool = code_pool(light_checks(H, rng), rng, tick)
    if count is None:
        return _drawn_matrix(H, pool, max_edges, rng)
    return [_drawn_matrix(H, pool, max_edges, rng) for _ in range(count)]
