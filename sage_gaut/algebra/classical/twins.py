"""
Positions with equal columns, which are taken out of a code before its group is sought.

Two positions can be exchanged freely if their columns are equal in the generator matrix, or in the
parity-check matrix. Such *twins* make a group huge without making it interesting, and bliss needs time for
each of them. So each set of twins is merged into one position of a shorter code, whose colour says how many
it stands for. That code may have twins again, among positions of one colour. In the end each position stands
for a *block* of the original ones, and all blocks of one colour are built alike.

The group of the code is then made of the exchanges within the blocks, and of those automorphisms of the
shorter code that keep the colours.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from sage_gaut._sage import Matrix
from sage_gaut.algebra.classical.transformations import Images, with_columns
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.algebra.linear.subspaces import null_space

Colour = tuple[int, ...]


class _Block(NamedTuple):
    positions: list[int]
    colour: Colour  # for each round, how many blocks were merged; the first of them begins the positions


def _column_keys(M: Matrix, scaled: bool) -> list[Hashable]:
    """Keys that are equal for equal columns, or if ``scaled`` for multiples."""
    if M.base_ring().order() == 2:
        return [column.tobytes() for column in np.packbits(support(M), axis=0).T]
    columns = M.transpose().rows()
    if scaled:
        columns = [column.monic() for column in columns]
    return [tuple(column) for column in columns]


class Twins:
    """``basis`` spans the shorter code, and ``colours`` has a colour for each of its positions."""

    def __init__(self, G: Matrix, *, scaled: bool, check: Callable[[], object]) -> None:
        self._n = int(G.ncols())
        self._blocks = [_Block([j], ()) for j in range(self._n)]
        self.exchanges = 1  # the order of the group within the blocks
        self.basis = G
        length = math.inf
        while len(self._blocks) < length:
            length = len(self._blocks)
            check()
            self.basis = self._merged(self.basis, scaled)
            check()
            checks = null_space(self.basis)
            merged_checks = self._merged(checks, scaled)
            if merged_checks is not checks:
                self.basis = null_space(merged_checks)
        self.colours = [block.colour for block in self._blocks]

    def _merged(self, M: Matrix, scaled: bool) -> Matrix:
        """Merge the blocks of one colour whose columns are equal, and return the columns that stay."""
        twins = defaultdict(list)
        for j, key in enumerate(_column_keys(M, scaled)):
            twins[key, self._blocks[j].colour].append(j)
        merged = []
        for (_, colour), members in twins.items():
            positions = list(chain.from_iterable(self._blocks[j].positions for j in members))
            merged.append(_Block(positions, (*colour, len(members))))
            self.exchanges *= math.factorial(len(members))
        self._blocks = merged
        if len(merged) == M.ncols():
            return M
        return with_columns(M, [members[0] for members in twins.values()])

    def in_order(self, order: Sequence[int]) -> Images:
        """The positions of the code, block by block in this order."""
        return tuple(chain.from_iterable(self._blocks[j].positions for j in order))

    def lifted(self, images: Sequence[int]) -> Images:
        """The permutation that moves the blocks as these images, which keep the colours, move positions."""
        if len(self._blocks) == self._n:
            return tuple(images)
        lifted = np.empty(self._n, int)
        lifted[list(self.in_order(range(len(self._blocks))))] = self.in_order(images)
        return tuple(lifted.tolist())

    def _rotation(self, positions: list[int], step: int) -> Images:
        images = list(range(self._n))
        for position, image in zip(positions, positions[step:] + positions[:step], strict=True):
            images[position] = image
        return tuple(images)

    def generators(self, automorphisms: Sequence[Images]) -> Iterator[Images]:
        """Exchanges within the blocks, which give all others together with these automorphisms."""
        reached: set[int] = set()
        for positions, colour in self._blocks:
            if len(positions) == 1 or not reached.isdisjoint(positions):
                continue
            orbit = {positions[0]}
            while orbit:
                reached |= orbit
                orbit = {images[j] for images in automorphisms for j in orbit} - reached
            size = 1
            for count in colour:
                if count > 1:
                    yield self._rotation(positions[: 2 * size], size)
                if count > 2:
                    yield self._rotation(positions[: count * size], size)
                size *= count
