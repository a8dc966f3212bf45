r"""
Rational canonical forms with their transformation, and Theorem 3

The characteristic polynomial of `T` is factored first. For each irreducible factor `p`, the kernels of
`p(T), p(T)^2, \dots` form a growing chain. Going down that chain, every vector that is new at a level
generates one cyclic subspace, which is a block of the form. These are the elementary divisors. The invariant
factors join the largest blocks of all the `p`, then the second largest, and so on.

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

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import pairwise, zip_longest
from operator import add, mul
from typing import NamedTuple

from sage_gaut._arguments import choice, integer, positions
from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix, Polynomial, block_diagonal_matrix, companion_matrix
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.linear.fields import to_integer
from sage_gaut.algebra.linear.polynomials import characteristic_polynomial, factorization
from sage_gaut.algebra.linear.subspaces import null_space, orbit, rows_outside, stack, unit_rows
from sage_gaut.types import FieldLike, MapLike


class Block(NamedTuple):
    """A cyclic subspace: the minimal polynomial of its generator, and that generator as a row."""

    polynomial: Polynomial
    generator: Matrix


class Factor(NamedTuple):
    """An irreducible factor of a characteristic polynomial."""

    polynomial: Polynomial
    exponent: int

    @property
    def degree(self) -> int:
        return int(self.polynomial.degree())

    def sort_key(self) -> tuple[int, list[int]]:
        return self.degree, [to_integer(coefficient) for coefficient in self.polynomial.list()]


def irreducible_factors(T: Matrix) -> list[Factor]:
    """Return the factors of the characteristic polynomial, in an order that is the same in every Sage."""
    factors = [Factor(*factor) for factor in factorization(characteristic_polynomial(T))]
    return sorted(factors, key=Factor.sort_key)


def evaluate(polynomial: Polynomial, T: Matrix) -> Matrix:
    """Return p(T) for a monic p, by Horner's rule."""
    identity = unit_rows(T)
    value = identity
    for coefficient in reversed(polynomial.list()[:-1]):
        value = value * T
        if coefficient.is_one():  # spares the product, which is slow over GF(2)
            value = value + identity
        elif coefficient:
            value = value + coefficient * identity
    return value


def _exponents(N: Matrix, factor: Factor) -> list[int]:
    """The rank that N^h loses counts the blocks of exponent h or more. Bisection finds where it changes."""
    rank = cache(lambda h: int((N**h).rank()))

    def at_least(h: int) -> int:
        return (rank(h - 1) - rank(h)) // factor.degree

    def between(low: int, high: int, from_low: int, from_high: int) -> list[int]:
        if from_low == from_high or high == low + 1:
            return [low] * (from_low - from_high)
        middle = (low + high) // 2
        from_middle = at_least(middle)
        return between(middle, high, from_middle, from_high) + between(low, middle, from_low, from_middle)

    blocks = at_least(1)
    return between(1, factor.exponent - blocks + 2, blocks, 0)


def block_exponents(T: Matrix, factor: Factor) -> list[int]:
    """Return the powers of this factor that are elementary divisors, largest first."""
    if factor.exponent == 1:
        return [1]
    return _exponents(evaluate(factor.polynomial, T), factor)


def primary_blocks(T: Matrix, factor: Factor) -> list[Block]:
    """Return the blocks whose polynomial is a power of this factor, largest first."""
    N = evaluate(factor.polynomial, T)
    heights = [1] if factor.exponent == 1 else list(dict.fromkeys(_exponents(N, factor)))
    T_on_rows = T.transpose()
    N_on_rows = N.transpose()
    blocks = []
    covered = N.new_matrix(0, N.ncols())  # what the blocks so far contribute at the present height
    for height, next_height in pairwise([*heights, 0]):
        kernel = null_space(N**height)
        lower_kernel = null_space(N ** (height - 1))
        while True:
            new = rows_outside(lower_kernel.stack(covered), kernel)
            if new.nrows() == 0:
                break
            # Modulo the lower kernel this is a vector space over F[x]/p, so an orbit is all new or all old.
            # An orbit of several vectors may cover other new rows, so then only the first row is taken.
            generators = [new[:1]]
            if factor.degree == 1:
                generators = [new[i : i + 1] for i in range(new.nrows())]
            blocks += [Block(factor.polynomial**height, generator) for generator in generators]
            orbits = [orbit(generator, T_on_rows, factor.degree) for generator in generators]
            covered = stack([covered, *orbits])
        covered = covered * N_on_rows ** (height - next_height)
    return blocks


def _joined(blocks: Sequence[Block]) -> Block:
    """Generators with coprime minimal polynomials add up to a generator for the product."""
    polynomial = reduce(mul, (block.polynomial for block in blocks))
    generator = reduce(add, (block.generator for block in blocks))
    return Block(polynomial, generator)


def _blocks(T: Matrix, kind: str) -> list[Block]:
    choice(kind, "blocks", ("invariant", "elementary"))
    with progress_bar("Frobenius form", iterable=irreducible_factors(T), unit=" factors") as factors:
        families = [primary_blocks(T, factor) for factor in factors]
    if kind == "elementary":
        return [block for family in families for block in reversed(family)]
    largest_first = []
    for layer in zip_longest(*families):
        largest_first.append(_joined([block for block in layer if block is not None]))
    return largest_first[::-1]


def largest_block(T: Matrix) -> Block:
    """Return the minimal polynomial of ``T``, and a vector that has it."""
    return _blocks(T, "invariant")[-1]


def _form(T: Matrix, blocks: Sequence[Block]) -> tuple[Matrix, Matrix]:
    if not blocks:
        return T, T
    on_rows = T.transpose()
    basis = stack([orbit(block.generator, on_rows, block.polynomial.degree()) for block in blocks])
    companions = [companion_matrix(block.polynomial, format="right") for block in blocks]
    return to_square(block_diagonal_matrix(companions, subdivide=False)), ~basis.transpose()


def frobenius_form(
    T: MapLike, *, blocks: str = "invariant", field: FieldLike | None = None
) -> tuple[Matrix, Matrix]:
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


def frobenius_block_sizes(
    T: MapLike, *, blocks: str = "invariant", field: FieldLike | None = None
) -> list[int]:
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
    sizes = [integer(size, "a block size", 1) for size in sizes]
    k = integer(k, "k")
    reachable = [1]  # bit s of reachable[i] says whether the blocks from i on can add up to s
    for size in reversed(sizes):
        reachable.insert(0, reachable[0] | reachable[0] << size)
    pending: list[tuple[int, int, tuple[int, ...]]] = [(0, k, ())]
    while pending:
        block, missing, chosen = pending.pop()
        if missing == 0:
            yield chosen
        elif missing > 0 and reachable[block] >> missing & 1:
            without_it = (block + 1, missing, chosen)
            with_it = (block + 1, missing - sizes[block], (*chosen, block))
            pending += [without_it, with_it]


def theorem3_form(
    T: MapLike,
    k: int,
    *,
    blocks: str = "invariant",
    subset: Sequence[int] | None = None,
    field: FieldLike | None = None,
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
    if subset is None:
        last = next(block_subsets(sizes, k), None)
    else:
        last = positions(subset, "subset", len(sizes))
    if last is None:
        raise ValueError(f"no blocks among the sizes {sizes} add up to {k}, so Theorem 3 gives no code")
    if sum(sizes[i] for i in last) != k:
        raise ValueError(f"the blocks {list(last)} among the sizes {sizes} do not add up to {k}")
    first = [i for i in range(len(found)) if i not in last]
    return _form(T, [found[i] for i in [*first, *last]])
