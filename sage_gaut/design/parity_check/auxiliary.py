r"""
Matrices with auxiliary variables, which make a dense code fit for BP

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("bch-63-30")
    sage: path = DecodingPath(matrix=auxiliary_matrix(C, max_edges=1200, seed=0), scale=0.5)
    sage: plain, better = simulate([BPDecoder(C), EnsembleDecoder(C, [path], iterations=30)], 3, seed=0)
    sage: plain.fer > 3 * better.fer
    True
"""

from random import Random
from typing import Any

import numpy as np

from sage_gaut._arguments import integer, seed_value
from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.bits import Bits, Check, echelon, null_space, pack, unpack
from sage_gaut._sage import Matrix
from sage_gaut.algebra import binary_words
from sage_gaut.algebra.conversion import check_dense_length, from_bits, frozen, sparse_support
from sage_gaut.code import as_binary_code
from sage_gaut.design.parity_check.blocks import BlockPool, graph_of

_WORDS = 6000
_TRIES = 50


def default_edges(H: Any) -> int:
    """A tenth more than the code's own matrix has."""
    return int(H.nnz) * 11 // 10


def _probes(H: Bits, further: Bits) -> list[int]:
    """For each further row a code word on which that row alone is odd."""
    G = unpack(null_space(H), H.shape[1])
    syndromes = (G.astype(int) @ further.T % 2).astype(np.uint8)
    reduced = unpack(
        echelon(pack(np.hstack([syndromes, G])), np.arange(len(further)))[0], len(further) + H.shape[1]
    )
    return [int.from_bytes(row.tobytes(), "little") for row in pack(reduced[:, len(further) :])]


def block_pool(
    H: Any, rng: np.random.Generator, further: Bits | None = None, check: Check = None
) -> BlockPool:
    """The blocks of the code with this CSR matrix, or of the subcode that independent further rows select."""
    n, checks = H.shape[1], H.toarray()
    probes = [] if further is None else _probes(checks, further)
    checks = checks if further is None else np.vstack([checks, further])
    rows = pack(checks)
    basis = echelon(rows, np.arange(n))[0]
    # Information sets seldom show the light words of a long sparse code; the sums of two checks are such.
    i, j = (H.astype(int) @ H.T).nonzero()
    pairs = rng.permutation(np.flatnonzero(i < j))[:_WORDS]
    light = [rows, rows[i[pairs]] ^ rows[j[pairs]]]
    if len(basis):
        light.append(
            binary_words.sampled(
                basis, n, limit=_WORDS, rng=Random(int(rng.integers(2**62))), effort=4 * 10**8
            )
        )
    words = unpack(binary_words.merge(_WORDS, *light), n)
    return BlockPool(checks, words[words.any(axis=1)], len(basis), probes, rng, check)


def auxiliary_matrix(
    C: Any, *, max_edges: int | None = None, count: int | None = None, seed: int | None = None
) -> Any:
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
    C, rng = as_binary_code(C, "auxiliary_matrix"), np.random.default_rng(seed_value(seed))
    check_dense_length(C.length(), C.base_ring())
    H = sparse_support(C.decoding_matrix())
    most = default_edges(H) if max_edges is None else integer(max_edges, "max_edges")
    wanted = 1 if count is None else integer(count, "count", 1)
    if C.dimension() == C.length():
        raise ValueError("the code has no checks")
    with stopwatch("finding blocks") as tick:
        pool = block_pool(H, rng, check=tick)

    def one() -> Matrix:
        blocks = next(filter(None, (pool.choose(most, rng) for _ in range(_TRIES))), None)
        if blocks is None and H.nnz > most:
            raise ValueError(f"found no matrix of the code with at most {most} ones; its own has {H.nnz}")
        graph = H if blocks is None else graph_of(blocks, H.shape[1], any_order=True)[0]
        return frozen(from_bits(graph.toarray()))

    return one() if count is None else [one() for _ in range(wanted)]
