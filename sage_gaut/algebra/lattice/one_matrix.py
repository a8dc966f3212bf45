"""The parts of the module of one matrix: one for each irreducible factor of its characteristic polynomial."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import add, mul
from random import Random

from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix
from sage_gaut.algebra.frobenius import (
    Factor,
    block_exponents,
    evaluate,
    irreducible_factors,
    largest_block,
    primary_blocks,
)
from sage_gaut.algebra.lattice.birkhoff import BirkhoffPart
from sage_gaut.algebra.lattice.parts import Part
from sage_gaut.algebra.linear.fields import random_unit
from sage_gaut.algebra.linear.subspaces import orbit, stack, unit_rows

_RANDOM_GENERATORS = 4


class _PrimaryPart(BirkhoffPart):
    def __init__(self, A: Matrix, factor: Factor) -> None:
        self._A = A
        self._factor = factor
        self._exponents = block_exponents(A, factor)
        widths = [sum(h > level for h in self._exponents) for level in range(self._exponents[0])]
        super().__init__(A.base_ring(), widths, factor.degree, factor.degree)

    def _level_bases(self) -> Matrix:
        N = evaluate(self._factor.polynomial, self._A)
        blocks = primary_blocks(self._A.transpose(), self._factor)
        levels: list[list[Matrix]] = [[] for _ in self._widths]
        for block, exponent in zip(blocks, self._exponents, strict=True):
            rows = orbit(block.generator, self._A, self._degree)
            for level in reversed(range(exponent)):
                levels[level].append(rows)
                rows = rows * N
        return stack([rows for level in levels for rows in level])

    def _span(self, generators: Matrix, counts: Sequence[int]) -> Matrix:
        images = []
        for count in filter(None, counts):
            generators = generators[:count]
            for _ in range(self._degree):
                images.append(generators)
                generators = generators * self._A
        return stack(images)


def parts(A: Matrix) -> list[Part]:
    with progress_bar("elementary divisors", iterable=irreducible_factors(A), unit=" factors") as factors:
        return [_PrimaryPart(A, factor) for factor in factors]


def _are_polynomials_in(A: Matrix, matrices: Sequence[Matrix]) -> bool:
    """A polynomial in A is known by what it does to a vector whose minimal polynomial is that of A."""
    minimal, v = largest_block(A.transpose())
    powers = orbit(v, A, minimal.degree())
    for B in matrices:
        if powers.stack(v * B).rank() > powers.nrows():
            return False
        value = A.parent().zero()
        for coefficient in reversed(powers.solve_left(v * B).list()):
            value = value * A + coefficient * unit_rows(A)
        if value != B:
            return False
    return True


def _possible_generators(matrices: Sequence[Matrix]) -> Iterator[Matrix]:
    yield from matrices
    product = reduce(mul, matrices)
    yield product
    rng = Random(0)
    for _ in range(_RANDOM_GENERATORS):
        terms = [random_unit(A.base_ring(), rng) * A for A in [*matrices, product] if rng.getrandbits(1)]
        yield reduce(add, terms, rng.choice(matrices) * product)


def single_generator(matrices: Sequence[Matrix]) -> Matrix | None:
    """Return a matrix that preserves the same subspaces as these together, if one is easily found."""
    if len(matrices) == 1:
        return matrices[0]
    if any(A * B != B * A for A, B in combinations(matrices, 2)):
        return None
    return next((A for A in _possible_generators(matrices) if _are_polynomials_in(A, matrices)), None)
