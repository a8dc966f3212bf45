r"""
Puncturing a code, and keeping its symmetries as generalized automorphisms

Puncturing removes positions, so a permutation of the code no longer applies: it may need a symbol that is
lost. But a check that contains the lost position gives that symbol as a sum of other symbols. With this sum
in its place, the permutation becomes a generalized automorphism of the punctured code. The lighter the check,
the sparser the automorphism.

EXAMPLES::

    sage: from sage_gaut import *
    sage: P = puncture(catalog.load("bch-63-45"), [62], seed=0); P
    [62, 45] GAut code over GF(2)
    sage: weight_over_permutation(P.known_automorphisms()[0])
    14
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from sage_gaut._arguments import positions as checked_positions, random_source
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import dense, frozen
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.linear.subspaces import independent_rows, unit_rows
from sage_gaut.algebra.sparsify import make_invertible
from sage_gaut.algebra.words import light_words
from sage_gaut.code import GAutCode, as_code
from sage_gaut.design.automorphisms.permutations import permutation_automorphisms
from sage_gaut.design.parity_check.optimization import POOL_SIZE, with_light_checks
from sage_gaut.types import CodeLike, Positions

_MOST_CARRIED = 64
_RECOVERIES = 40  # ways to write the lost symbols, among which one should leave a matrix invertible


def _vanishing_on(H: Matrix, lost: Sequence[int]) -> Matrix:
    """Return checks that span the dual words which are zero on ``lost``. Rows that are so stay unchanged."""
    rows = H.rows()
    for j in lost:
        touching = [row for row in rows if row[j]]
        if not touching:
            continue
        pivot = min(touching, key=lambda row: row.hamming_weight())
        for i, row in enumerate(rows):
            if row[j]:
                rows[i] = row - row[j] / pivot[j] * pivot
    nonzero_rows = [row for row in rows if row]
    if not nonzero_rows:
        return H.new_matrix(0, H.ncols())
    return H.new_matrix(len(nonzero_rows), H.ncols(), nonzero_rows)


def _recoveries(H: Matrix, lost: Sequence[int], kept: Sequence[int], rng: Random) -> list[Matrix]:
    """Return sparse matrices that rebuild a code word from its kept symbols, the sparsest first."""
    recoveries = [unit_rows(H).matrix_from_columns(kept) for _ in range(_RECOVERIES)]
    for j in lost:
        without_other_lost = _vanishing_on(H, [i for i in lost if i != j])
        words = light_words(independent_rows(without_other_lost), POOL_SIZE, rng, effort=0.3)
        containing_j = np.flatnonzero(words.supports[:, j])
        checks = words.matrix(containing_j[:_RECOVERIES])
        for i, recovery in enumerate(recoveries):
            check = checks[i % checks.nrows()]
            recovery[j] = [-check[position] / check[j] for position in kept]
    return recoveries


def _on_kept_positions(T: Matrix, kept: Sequence[int], recoveries: list[Matrix], checks: Matrix) -> Matrix:
    """Return an invertible matrix that rebuilds a word, applies T, and punctures the image."""
    kept_rows = T.matrix_from_rows(kept)
    for recovery in recoveries:
        product = kept_rows * recovery
        if product.rank() == len(kept):
            return product
    return make_invertible(kept_rows * recoveries[0], checks)


def carried_over(C: GAutCode, lost: Sequence[int], checks: Matrix, most: int, rng: Random) -> list[Matrix]:
    """
    Return automorphisms of the punctured code, which has these ``checks``.

    They come from the known automorphisms of ``C``, and from at most ``most`` of its permutations.
    """
    H = dense(C.parity_check_matrix())
    kept = [j for j in range(C.length()) if j not in lost]
    recoveries = _recoveries(H, lost, kept, rng)
    permutations = permutation_automorphisms(C, most, rng)
    originals = C.known_automorphisms() + [to_square(images, H.base_ring()) for images in permutations]
    carried = [frozen(_on_kept_positions(T, kept, recoveries, checks)) for T in originals]
    return [T for T in dict.fromkeys(carried) if not T.is_one()]


def _possible_gaps(n: int) -> Iterator[range]:
    """Yield the positions that a longer code may have lost: any one, or up to four at an end."""
    for start in range(n, -1, -1):
        yield range(start, start + 1)
    for size in (2, 3, 4):
        yield range(n, n + size)
        yield range(size)


def _cyclic_checks(H: Matrix, gap: range) -> Matrix | None:
    """Return the checks of the cyclic code that becomes this one by losing the gap, if there is one."""
    n = H.ncols()
    parent_length = n + len(gap)
    parent_rank = H.nrows() + len(gap)
    padded = H.augment(H.new_matrix(H.nrows(), len(gap)))
    span = padded.matrix_from_columns([*range(gap.start), *range(n, parent_length), *range(gap.start, n)])
    shift = np.roll(np.arange(parent_length), 1).tolist()
    for _ in range(len(gap) + 1):  # each round adds a dimension, until the span is closed under the shift
        span = independent_rows(span.stack(span.matrix_from_columns(shift)))
        if span.nrows() > parent_rank:
            return None
    if span.nrows() < parent_rank or span.matrix_from_columns(list(gap)).rank() < len(gap):
        return None
    return span


def cyclic_parents(C: GAutCode) -> Iterator[tuple[GAutCode, list[int]]]:
    """Yield the cyclic codes from which ``C`` arises by puncturing, each with the positions that it loses."""
    H = dense(C.parity_check_matrix())
    if H.nrows() == 0:
        return
    for gap in _possible_gaps(H.ncols()):
        checks = _cyclic_checks(H, gap)
        if checks is not None:
            yield GAutCode(checks), list(gap)


def puncture(C: CodeLike, positions: Positions, *, seed: int | None = None) -> GAutCode:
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
    code = as_code(C)
    rng = random_source(seed)
    lost = checked_positions(positions, "positions", code.length())
    kept = [j for j in range(code.length()) if j not in lost]
    if not kept:
        raise ValueError("puncturing every position leaves no code")
    if dense(code.parity_check_matrix()).matrix_from_columns(lost).rank() < len(lost):
        raise ValueError(
            "a code word lies within these positions, so puncturing them would lower the dimension"
        )
    checks = _vanishing_on(dense(code.decoding_matrix()), lost).matrix_from_columns(kept)
    shorter = GAutCode(
        checks,
        automorphisms=carried_over(code, lost, checks, _MOST_CARRIED, rng),
        **code._labels.after_puncturing(kept).as_options(),
    )
    return with_light_checks(shorter, seed=rng.getrandbits(64))
