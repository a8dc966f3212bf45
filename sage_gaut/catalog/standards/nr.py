"""
The LDPC codes of 5G New Radio (3GPP TS 38.212), as one code block in its first transmission.

The columns are the k information bits and then the parity bits. The filler bits between them are known
zeros, and have none. The first two blocks of information bits are never sent. All later bits are sent in
order, and if that is too few, again from the start (the circular buffer of clause 5.4.2.1).
"""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sage_gaut.catalog.standards.base_graphs import block_shift, blocks, lift
from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size

_SET_OF = {a << j: i for i, a in enumerate((2, 3, 5, 7, 9, 11, 13, 15)) for j in range(8) if a << j <= 384}
_LIFTING_SIZES = sorted(_SET_OF)
_INFORMATION_BLOCKS = {1: 22, 2: 10}
_BLOCK_ROWS = {1: 46, 2: 42}
_CORE = 4  # block rows whose parity bits depend on each other; each later one has a check to itself
_MOST_K = 22 * 384
_MOST_N = 1 << 17
_EXAMPLES = [Size(128, 64), Size(132, 66), Size(256, 128), Size(1024, 512), Size(2112, 1408)]


class Layout(NamedTuple):
    graph: int
    z: int
    k: int
    parity: int  # the parity bits that are sent
    repeats: int = 0  # the bits that are sent after the buffer has been read once

    @property
    def checks(self) -> int:
        """The core stays whole, since none of its bits can go with a single check."""
        return max(self.parity, _CORE * self.z)

    @property
    def block_rows(self) -> int:
        return _BLOCK_ROWS[self.graph]

    def all_rows(self) -> Any:
        """Every row of the lifted base graph, on the columns of the code."""
        first_parity = _INFORMATION_BLOCKS[self.graph] * self.z
        H = lift(blocks(f"5g-{self.graph}", _SET_OF[self.z]), self.z)
        return H[:, np.r_[: self.k, first_parity : first_parity + self.checks]]

    def blueprint(self) -> Blueprint:
        length = self.k + self.checks
        whole_blocks = self.k % self.z == 0 and self.checks % self.z == 0
        never_sent = min(2 * self.z, self.k)
        buffer = np.arange(never_sent, length)
        return Blueprint(
            self.all_rows()[: self.checks],
            [block_shift(length, self.z)] if whole_blocks else [],
            [*range(never_sent), *range(self.k + self.parity, length)],
            repeated=np.resize(buffer, self.repeats).tolist(),
        )


def layout(size: Size) -> Layout | None:
    """The base graph and the lifting size, by clauses 7.2.2 and 5.2.2; or None if there is no such code."""
    n, k, variant = size
    if variant or not 0 < k < n <= _MOST_N:
        return None
    graph = 2 if k <= 292 or 4 * k <= n or (k <= 3824 and 100 * k <= 67 * n) else 1
    used = 22 if graph == 1 else 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6
    if k > used * _LIFTING_SIZES[-1]:
        return None
    z = _LIFTING_SIZES[bisect_left(_LIFTING_SIZES, -(-k // used))]
    after_information = n - max(k - 2 * z, 0)
    parity = min(after_information, _BLOCK_ROWS[graph] * z)
    return Layout(graph, z, k, parity, after_information - parity)


def _member(size: Size) -> Member | None:
    if (found := layout(size)) is None:
        return None
    note = (
        f"the LDPC code of 3GPP TS 38.212 from base graph {found.graph} with lifting size {found.z}; "
        f"it sends {size.n - found.repeats} of its {found.k + found.checks} bits"
    )
    if found.repeats:
        note += f", and then {found.repeats} bits again"
    return Member(note, found.blueprint)


def _around(size: Size) -> Iterator[Size]:
    """The nearest code with this dimension, and the nearest with this length."""
    n, k = min(max(size.n, 2), _MOST_N), min(max(size.k, 1), _MOST_K)
    by_length = (Size(m, k) for m in sorted(range(_MOST_N + 1), key=lambda m: abs(m - n)))
    by_dimension = (Size(n, j) for j in sorted(range(_MOST_K + 1), key=lambda j: abs(j - k)))
    yield from dict.fromkeys(next(filter(layout, sizes)) for sizes in (by_length, by_dimension))


NR = Family(
    "5g",
    f"5G NR LDPC (3GPP TS 38.212): N bits sent for K < N, with K up to {_MOST_K} and N up to {_MOST_N}",
    _member,
    lambda: _EXAMPLES,
    _around,
)
