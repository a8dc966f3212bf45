"""
The submodules of a sum of cyclic modules F[x]/p^h with one irreducible p, by Birkhoff's formula.

Let the residue field F[x]/p have Q elements, and let the *width* w of a level i be the number of summands
with h > i. A submodule U is built from its multiples p^i U, from the top level down. Say that b generators
come from above. They are divided by p, and a - b new ones join them. The new ones span a subspace of the w -
b socle coordinates that are no pivots yet, and each old one may take any values on the w - a that are then
left. That makes [w - b choose a - b]_Q Q^(b (w - a)) ways, and the product over the levels is the formula.

The same choices, read off the digits of a number, give each submodule exactly once. A sum of copies of any
simple module is the case of one level.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from sage_gaut._feedback import stopwatch
from sage_gaut._sage import ZZ, FiniteField, Matrix, Polynomial
from sage_gaut.algebra.convert.arrays import from_entries
from sage_gaut.algebra.lattice.parts import COUNTS
from sage_gaut.algebra.linear.fields import element_reader

Entries = dict[tuple[int, int], int]  # for a generator and a summand, the number of an element of F[x]/p


def _gaussian_binomials(n: int, Q: int) -> list[int]:
    """Return the number of subspaces of each dimension in a space of dimension n."""
    binomials = [ZZ(1)]
    for k in range(n):
        binomials.append(binomials[-1] * (Q ** (n - k) - 1) // (Q ** (k + 1) - 1))
    return binomials


def _echelon_form(
    rows: range, columns: list[int], Q: int, total: int, number: int
) -> tuple[Entries, list[int]]:
    """Return one of the ``total`` echelon forms of this shape, and its columns without a pivot."""
    entries: Entries = {}
    free = []
    for width in range(len(columns), 0, -1):
        column = columns[width - 1]
        with_pivot_here = total * (Q ** len(rows) - 1) // (Q**width - 1)
        if number < with_pivot_here:
            entries[rows[-1], column] = 1
            rows = rows[:-1]
            total = with_pivot_here
            continue
        number, values = divmod(number - with_pivot_here, Q ** len(rows))
        total = (total - with_pivot_here) // Q ** len(rows)
        entries.update(((row, column), value) for row, value in zip(rows, values.digits(Q), strict=False))
        free.append(column)
    return entries, free[::-1]


class BirkhoffPart(ABC):
    """
    A module with these widths, from the socle up. A subclass says where it lies in the space.

    The residue field has this ``degree`` over the field, and a composition factor has ``factor_dimension``.
    """

    def __init__(self, field: FiniteField, widths: Sequence[int], degree: int, factor_dimension: int) -> None:
        self._field = field
        self._widths = widths
        self._degree = degree
        self._factor_dimension = factor_dimension
        self._Q = ZZ(field.order()) ** degree
        self._binomials: dict[int, list[int]] = {}
        # _below[i][b] counts the ways through the levels below i with b generators, by composition length.
        self._below = [[COUNTS.one()] * (widths[0] + 1)]
        with stopwatch("counting") as tick:
            for level, width_above in enumerate([*widths[1:], 0]):
                self._below.append([])
                for old in range(width_above + 1):
                    self._below[-1].append(self._counts_through(level, old))
                    tick()
        by_length = self._below[-1][0].list()
        self.counts = COUNTS({factor_dimension * length: count for length, count in enumerate(by_length)})

    @abstractmethod
    def _level_bases(self) -> Matrix:
        """Return, for each level i and each summand of it, ``degree`` rows of order p^(i + 1)."""

    @abstractmethod
    def _span(self, generators: Matrix, counts: Sequence[int]) -> Matrix:
        """Return a basis of a submodule. At level i it has the first ``counts[i]`` of the generators."""

    @cached_property
    def _coordinates(self) -> Matrix:
        return self._level_bases()

    def _binomial(self, n: int, k: int) -> int:
        if n not in self._binomials:
            self._binomials[n] = _gaussian_binomials(n, self._Q)
        return self._binomials[n][k]

    def _steps(self, level: int, old: int) -> Iterator[tuple[int, int]]:
        """Yield each number of generators that a level can have, with the ways to get them."""
        width = self._widths[level]
        for count in range(old, width + 1):
            yield count, self._binomial(width - old, count - old) * self._Q ** (old * (width - count))

    def _counts_through(self, level: int, old: int) -> Polynomial:
        below = self._below[level]
        return sum((ways * below[count].shift(count) for count, ways in self._steps(level, old)), COUNTS(0))

    def _choices(self, length: int, number: int) -> Iterator[tuple[int, int, int, int]]:
        """Yield each level from the top, its generators before and after, and the number of its choice."""
        old = 0
        for level in reversed(range(len(self._widths))):
            for count, ways in self._steps(level, old):
                with_this_count = ways * self._below[level][count][length - count]
                if number < with_this_count:
                    break
                number -= with_this_count
            number, choice = divmod(number, ways)
            yield level, old, count, choice
            length -= count
            old = count

    def basis(self, dimension: int, number: int) -> Matrix:
        q = self._field.order()
        element = element_reader(self._field, "integer")
        first_summands = [0, *accumulate(self._widths)]
        coefficients = {}
        counts: list[int] = []
        free: list[int] = []
        for level, old, count, choice in self._choices(dimension // self._factor_dimension, ZZ(number)):
            free += range(old + len(free), self._widths[level])
            forms = self._binomial(len(free), count - old)
            values, form = divmod(choice, forms)
            entries, free = _echelon_form(range(old, count), free, self._Q, forms, form)
            places = ((row, column) for row in range(old) for column in free)
            entries.update(zip(places, ZZ(values).digits(self._Q), strict=False))
            for (row, summand), value in entries.items():
                first = (first_summands[level] + summand) * self._degree
                for column, digit in enumerate(ZZ(value).digits(q), first):
                    coefficients[row, column] = element(int(digit))
            counts.insert(0, count)
        generators = from_entries(self._field, counts[0], self._coordinates.nrows(), coefficients, dense=True)
        return self._span(generators * self._coordinates, counts)
