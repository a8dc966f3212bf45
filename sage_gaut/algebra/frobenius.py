r"""
Rational canonical forms with their transformation, and Theorem 3

EXAMPLES:

A 7-cycle has one invariant factor and three elementary divisors::

    sage: from sage_gaut import *
    sage: T = permutation_matrix(Permutation([2, 3, 4, 5, 6, 7, 1]))
    sage: frobenius_block_sizes(T), frobenius_block_sizes(T, blocks="elementary")
    ([7], [1, 3, 3])
    sage: F, S = frobenius_form(T, blocks="elementary")
    sage: T == ~S * F * S
    True
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import zip_longest
from operator import add, mul
from typing import Any, NamedTuple

from sage_gaut._arguments import choice, integer, positions
from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix, block_diagonal_matrix, companion_matrix
from sage_gaut.algebra.fields import to_integer
from sage_gaut.algebra.linear import null_space, orbit, rows_outside, stack, unit_rows
from sage_gaut.algebra.maps import to_square


class Block(NamedTuple):
    """A cyclic subspace: the minimal polynomial of its generator, and that generator as a row."""

    polynomial: Any
    generator: Matrix


def irreducible_factors(T: Matrix) -> list[tuple[Any, int]]:
    """The factors of the characteristic polynomial and their exponents, in an order that is ours."""
    factors = [(p, int(e)) for p, e in T.charpoly().factor()]
    return sorted(factors, key=lambda factor: (factor[0].degree(), [to_integer(c) for c in factor[0].list()]))


def evaluate(polynomial: Any, T: Matrix) -> Matrix:
    """Return p(T) for a monic p, by Horner's rule."""
    one = value = unit_rows(T)
    for coefficient in reversed(polynomial.list()[:-1]):
        value = value * T
        if coefficient:
            value = value + (one if coefficient.is_one() else coefficient * one)
    return value


def _primary_blocks(T: Matrix, p: Any, exponent: int) -> list[Block]:
    """The blocks whose polynomial is a power of the irreducible ``p``, largest first."""
    degree, N = p.degree(), evaluate(p, T)
    on_rows, step = T.transpose(), N.transpose()
    kernels, power = [T.new_matrix(0, T.ncols()), null_space(N)], N
    while kernels[-1].nrows() < degree * exponent:
        power = power * N
        kernels.append(null_space(power))
    blocks = []
    inherited = kernels[0]  # what the larger blocks contribute at this height
    for height in range(len(kernels) - 1, 0, -1):
        # Modulo the lower kernel this is a vector space over F[x]/p, so an orbit is all new or all old.
        while (new := rows_outside(kernels[height - 1].stack(inherited), kernels[height])).nrows():
            generators = [new[i : i + 1] for i in range(new.nrows() if degree == 1 else 1)]
            blocks += [Block(p**height, v) for v in generators]
            inherited = stack([inherited, *(orbit(v, on_rows, degree) for v in generators)])
        inherited = inherited * step
    return blocks


def _blocks(T: Matrix, kind: str) -> list[Block]:
    choice(kind, "blocks", ("invariant", "elementary"))
    with progress_bar("Frobenius form", iterable=irreducible_factors(T), unit=" factors") as factors:
        primary = [_primary_blocks(T, p, exponent) for p, exponent in factors]
    if kind == "elementary":
        return [block for family in primary for block in reversed(family)]
    # Generators with coprime minimal polynomials add up to a generator for the product.
    layers = [[block for block in layer if block is not None] for layer in zip_longest(*primary)]
    return [
        Block(reduce(mul, (b.polynomial for b in layer)), reduce(add, (b.generator for b in layer)))
        for layer in reversed(layers)
    ]


def _form(T: Matrix, blocks: Sequence[Block]) -> tuple[Matrix, Matrix]:
    if not blocks:
        return T, T
    on_rows = T.transpose()
    basis = stack([orbit(block.generator, on_rows, block.polynomial.degree()) for block in blocks])
    companions = [companion_matrix(block.polynomial, format="right") for block in blocks]
    return to_square(block_diagonal_matrix(companions, subdivide=False)), ~basis.transpose()


def frobenius_form(T: Any, *, blocks: str = "invariant", field: Any = None) -> tuple[Matrix, Matrix]:
    r"""
    Return `F` and `S` with `T = S^{-1} F S`, where `F` is block diagonal with companion matrices.

    INPUT:

    - ``T`` -- a square matrix over a finite field, or a permutation
    - ``blocks`` -- ``"invariant"`` for the invariant factors, each dividing the next, as in Sage's
      ``rational_form``; ``"elementary"`` for the elementary divisors, the finest blocks there are
    - ``field`` -- (default: that of ``T``, or ``GF(2)``)

    EXAMPLES::

        sage: from sage_gaut import *
        sage: T = matrix(GF(3), [[1, 1, 0], [0, 1, 0], [0, 0, 2]])
        sage: F, S = frobenius_form(T)
        sage: F == T.rational_form(), T == ~S * F * S
        (True, True)
    """
    T = to_square(T, field)
    return _form(T, _blocks(T, blocks))


def frobenius_block_sizes(T: Any, *, blocks: str = "invariant", field: Any = None) -> list[int]:
    r"""
    Return the sizes of the blocks of :func:`frobenius_form`, in their order.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: frobenius_block_sizes(Permutation([2, 1, 4, 5, 6, 3]))
        [2, 4]
    """
    return [int(block.polynomial.degree()) for block in _blocks(to_square(T, field), blocks)]


def block_subsets(sizes: Sequence[int], k: int) -> Iterator[tuple[int, ...]]:
    r"""
    Iterate over the sets of blocks whose sizes add up to ``k``: the sets `J` of Theorem 3.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: list(block_subsets([1, 3, 3], 4)), list(block_subsets([7], 4))
        ([(0, 1), (0, 2)], [])
    """
    sizes, k = [integer(size, "a block size", 1) for size in sizes], integer(k, "k")
    reachable = [1]  # bit s of reachable[i]: the blocks from i on can add up to s
    for size in reversed(sizes):
        reachable.insert(0, reachable[0] | reachable[0] << size)
    pending: list[tuple[int, int, tuple[int, ...]]] = [(0, k, ())]
    while pending:
        i, left, chosen = pending.pop()
        if left == 0:
            yield chosen
        elif left > 0 and reachable[i] >> left & 1:
            pending += [(i + 1, left, chosen), (i + 1, left - sizes[i], (*chosen, i))]


def theorem3_form(
    T: Any, k: int, *, blocks: str = "invariant", subset: Sequence[int] | None = None, field: Any = None
) -> tuple[Matrix, Matrix]:
    r"""
    Return :func:`frobenius_form` reordered so that blocks of total size ``k`` come last.

    Then `S^{-1}` is a code characterization matrix: the first `n - k` rows of `S` are the checks of
    an `(n, k)` code that `T` preserves, and the last `k` rows those of an `(n, n - k)` code.

    INPUT:

    - ``subset`` -- (default: the first of :func:`block_subsets`) the blocks to put last

    EXAMPLES::

        sage: from sage_gaut import *
        sage: T = permutation_matrix(Permutation([2, 3, 4, 5, 6, 7, 1]))
        sage: F, S = theorem3_form(T, 4, blocks="elementary")
        sage: F[:3, 3:].is_zero(), T in GAutCode(S[:3]).gaut()
        (True, True)
    """
    T = to_square(T, field)
    k = integer(k, "k", 0, T.nrows())
    found = _blocks(T, blocks)
    sizes = [int(block.polynomial.degree()) for block in found]
    last = next(block_subsets(sizes, k), None) if subset is None else positions(subset, "subset", len(sizes))
    if last is None:
        raise ValueError(f"no blocks among the sizes {sizes} add up to {k}, so Theorem 3 gives no code")
    if sum(sizes[i] for i in last) != k:
        raise ValueError(f"the blocks {list(last)} among the sizes {sizes} do not add up to {k}")
    return _form(T, [found[i] for i in sorted(range(len(found)), key=lambda i: i in last)])
