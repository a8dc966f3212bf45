"""
The LDPC codes of 5G New Radio (3GPP TS 38.212), as one code block in its first transmission.

The columns are the k information bits and then the parity bits. The standard fills the information bits up
with known zeros, and these filler bits have no columns here. The first two blocks of information bits are
never sent. All later bits are sent in order. If these are too few, the sending starts again with the first of
them (the circular buffer of clause 5.4.2.1).

Each parity bit past the first four block rows occurs in one check only. If it is not sent, that check says
nothing, and the code leaves out both. The parity bits of the first four block rows, the core, occur in
several checks. So the code always has them, as punctured positions if they are not sent.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut.catalog.standards.base_graphs import block_shift, circulants_of, lift
from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size, clamped, nearest_members

_LARGEST_LIFTING = 384


def _shift_sets() -> dict[int, int]:
    """Return the number of the set of shifts for each lifting size. Doubling a size keeps the set."""
    sets = {}
    for number, z in enumerate((2, 3, 5, 7, 9, 11, 13, 15)):
        while z <= _LARGEST_LIFTING:
            sets[z] = number
            z *= 2
    return sets


_SHIFT_SET_OF = _shift_sets()
_LIFTING_SIZES = sorted(_SHIFT_SET_OF)
_INFORMATION_BLOCKS = {1: 22, 2: 10}
_BLOCK_ROWS = {1: 46, 2: 42}
_CORE_BLOCK_ROWS = 4
_MOST_K = 22 * _LARGEST_LIFTING
_MOST_N = 1 << 17
_EXAMPLES = [Size(128, 64), Size(132, 66), Size(256, 128), Size(1024, 512), Size(2112, 1408)]


class Layout(NamedTuple):
    """Which part of which base graph a code is."""

    graph: int  # 1 or 2
    z: int  # the lifting size
    k: int
    parity: int  # the parity bits that are sent
    repeats: int = 0  # the bits that are sent after the buffer has been read once

    @property
    def checks(self) -> int:
        """The number of checks, which is that of the parity bits in the code."""
        return max(self.parity, _CORE_BLOCK_ROWS * self.z)

    @property
    def block_rows(self) -> int:
        return _BLOCK_ROWS[self.graph]

    def all_rows(self) -> sparse.csr_matrix:
        """Return every row of the lifted base graph, on the columns of the code."""
        H = lift(circulants_of(f"5g-{self.graph}", _SHIFT_SET_OF[self.z]), self.z)
        information_columns = np.arange(self.k)
        parity_columns = _INFORMATION_BLOCKS[self.graph] * self.z + np.arange(self.checks)
        return H[:, np.concatenate([information_columns, parity_columns])]

    def blueprint(self) -> Blueprint:
        length = self.k + self.checks
        permutations = []
        if self.k % self.z == 0 and self.checks % self.z == 0:  # all blocks are whole
            permutations.append(block_shift(length, self.z))
        first_sent = min(2 * self.z, self.k)
        unsent_parity = range(self.k + self.parity, length)
        circular_buffer = np.arange(first_sent, length)
        return Blueprint(
            self.all_rows()[: self.checks],
            permutations,
            punctured=[*range(first_sent), *unsent_parity],
            repeated=np.resize(circular_buffer, self.repeats).tolist(),
        )


def _base_graph(n: int, k: int) -> int:
    """Clause 7.2.2: graph 2 serves short messages and low rates."""
    is_short = k <= 292
    has_lowest_rate = 4 * k <= n
    is_moderate = k <= 3824 and 100 * k <= 67 * n
    if is_short or has_lowest_rate or is_moderate:
        return 2
    return 1


def _blocks_for_the_message(graph: int, k: int) -> int:
    """Clause 5.2.2: the number of block columns into which the message must fit."""
    if graph == 1:
        return 22
    if k > 640:
        return 10
    if k > 560:
        return 9
    if k > 192:
        return 8
    return 6


def layout(size: Size) -> Layout | None:
    """Return the layout of the code of this size, or None if the standard has no such code."""
    n, k, variant = size
    if variant or not 0 < k < n <= _MOST_N:
        return None
    graph = _base_graph(n, k)
    least_z = math.ceil(k / _blocks_for_the_message(graph, k))
    if least_z > _LARGEST_LIFTING:
        return None
    z = _LIFTING_SIZES[bisect_left(_LIFTING_SIZES, least_z)]
    sent_information = max(k - 2 * z, 0)
    parity = min(n - sent_information, _BLOCK_ROWS[graph] * z)
    return Layout(graph, z, k, parity, repeats=n - sent_information - parity)


def _member(size: Size) -> Member | None:
    found = layout(size)
    if found is None:
        return None
    note = (
        f"the LDPC code of 3GPP TS 38.212 from base graph {found.graph} with lifting size {found.z}; "
        f"it sends {size.n - found.repeats} of its {found.k + found.checks} bits"
    )
    if found.repeats:
        note += f", and then {found.repeats} bits again"
    return Member(note, found.blueprint)


def _around(size: Size) -> list[Size]:
    within_limits = Size(clamped(size.n, 2, _MOST_N), clamped(size.k, 1, _MOST_K))
    return nearest_members(within_limits, Size(_MOST_N, _MOST_K), layout)


NR = Family(
    prefix="5g",
    summary=f"5G NR LDPC (3GPP TS 38.212): N bits sent for K < N, with K up to {_MOST_K} "
    f"and N up to {_MOST_N}",
    member=_member,
    listed=lambda: _EXAMPLES,
    around=_around,
)
