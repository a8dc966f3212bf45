r"""
Puncturing a code, and keeping its symmetries as generalized automorphisms

A lost coordinate is the sum that a light dual word gives. A permutation that needs it takes that sum
in its place.

EXAMPLES::

    sage: from sage_gaut import *
    sage: P = puncture(catalog.load("bch-63-45"), [62], seed=0); P
    [62, 45] GAut code over GF(2)
    sage: weight_over_permutation(P.known_automorphisms()[0])
    14
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

import numpy as np

from sage_gaut._arguments import positions as checked_positions, random_source
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import dense, frozen
from sage_gaut.algebra.linear import independent_rows, unit_rows
from sage_gaut.algebra.maps import to_square
from sage_gaut.algebra.sparsify import make_invertible
from sage_gaut.algebra.words import light_words
from sage_gaut.code import GAutCode, as_code
from sage_gaut.design.automorphisms.permutations import permutation_automorphisms
from sage_gaut.design.parity_check.optimization import POOL_SIZE, optimize_parity_check

_MOST_CARRIED = 64
_TRIES = 40  # ways to write the lost coordinates, to find one that leaves a matrix invertible


def _vanishing_on(H: Matrix, lost: Sequence[int]) -> Matrix:
    """Checks that span the dual words which are zero on ``lost``. Rows that already are stay as they are."""
    rows = H.rows()
    for j in lost:
        if touching := [row for row in rows if row[j]]:
            pivot = min(touching, key=lambda row: row.hamming_weight())
            rows = [row - row[j] / pivot[j] * pivot if row[j] else row for row in rows]
    rows = [row for row in rows if row]
    return H.new_matrix(len(rows), H.ncols(), rows) if rows else H.new_matrix(0, H.ncols())


def _recoveries(H: Matrix, lost: Sequence[int], kept: Sequence[int], rng: Random) -> list[Matrix]:
    """Sparse matrices that rebuild a code word from its kept coordinates, the sparsest first."""
    recoveries = [unit_rows(H).matrix_from_columns(kept) for _ in range(_TRIES)]
    for j in lost:
        words = light_words(
            independent_rows(_vanishing_on(H, [i for i in lost if i != j])), POOL_SIZE, rng, effort=0.3
        )
        checks = words.matrix(words.supports[:, j].nonzero()[0][:_TRIES])
        for i, recovery in enumerate(recoveries):
            check = checks[i % checks.nrows()]
            recovery[j] = [-check[position] / check[j] for position in kept]
    return recoveries


def carried_over(C: GAutCode, lost: Sequence[int], checks: Matrix, most: int, rng: Random) -> list[Matrix]:
    """The automorphisms of ``C``, known and found, on its punctured code, which has these ``checks``."""
    H = dense(C.parity_check_matrix())
    kept = [j for j in range(C.length()) if j not in lost]
    recoveries = _recoveries(H, lost, kept, rng)
    permutations = permutation_automorphisms(C, most, rng)
    carried: dict[Matrix, None] = {}
    for T in C.known_automorphisms() + [to_square(images, H.base_ring()) for images in permutations]:
        rows = T.matrix_from_rows(kept)
        cut = next((M for M in (rows * R for R in recoveries) if M.rank() == len(kept)), None)
        cut = make_invertible(rows * recoveries[0], checks) if cut is None else cut
        if not cut.is_one():
            carried[frozen(cut)] = None
    return list(carried)


def cyclic_parents(C: GAutCode) -> Iterator[tuple[GAutCode, list[int]]]:
    """The cyclic codes from which ``C`` arises by losing one position, or up to four at an end."""
    H, n = dense(C.parity_check_matrix()), int(C.length())
    gaps = [(start, 1) for start in range(n, -1, -1)]
    gaps += [(start, size) for size in (2, 3, 4) for start in (n, 0)]
    for start, size in gaps if H.nrows() else []:
        padded = H.augment(H.new_matrix(H.nrows(), size))
        span = padded.matrix_from_columns([*range(start), *range(n, n + size), *range(start, n)])
        for _ in range(size + 1):  # each round adds a dimension until the span is closed under the shift
            span = independent_rows(
                span.stack(span.matrix_from_columns(np.roll(np.arange(n + size), 1).tolist()))
            )
            if span.nrows() > H.nrows() + size:
                break
        lost = list(range(start, start + size))
        if span.nrows() == H.nrows() + size and span.matrix_from_columns(lost).rank() == size:
            yield GAutCode(span), lost


def puncture(C: Any, positions: Any, *, seed: int | None = None) -> GAutCode:
    r"""
    Return the shorter code without the given positions, counted from 0, with light checks.

    It carries the known automorphisms of ``C`` and up to 64 of its permutations, as sparse matrices.
    To keep a code and only not send some bits, use ``punctured=`` of :class:`GAutCode` instead.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: P = puncture(codes.GolayCode(GF(3)), [0, 1], seed=0); P
        [10, 6] GAut code over GF(3)
        sage: P == codes.GolayCode(GF(3)).punctured([0, 1])
        True
    """
    C, rng = as_code(C), random_source(seed)
    lost = checked_positions(positions, "positions", C.length())
    kept = [j for j in range(C.length()) if j not in lost]
    if not kept:
        raise ValueError("puncturing every position leaves no code")
    if dense(C.parity_check_matrix()).matrix_from_columns(lost).rank() < len(lost):
        raise ValueError(
            "a code word lies within these positions, so puncturing them would lower the dimension"
        )
    checks = _vanishing_on(dense(C.decoding_matrix()), lost).matrix_from_columns(kept)
    shorter = GAutCode(
        checks,
        automorphisms=carried_over(C, lost, checks, _MOST_CARRIED, rng),
        punctured=[kept.index(j) for j in C.punctured_positions() if j in kept],
    )
    return optimize_parity_check(shorter, seed=rng.getrandbits(64))
