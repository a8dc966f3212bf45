"""
Graphs with auxiliary variables, from blocks of light dual words.

A block is several disjoint sets of positions that have the same sum in every code word. One auxiliary
variable stands for that sum, with a check to each set. So t short checks without a cycle say as much as the
t (t - 1) / 2 dual words that are the unions of two sets. A block of one set is a plain check.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._kernels.bits import Bits, Check, pack, weights

_RELIABILITY = 0.8  # each further bit in a sum makes it so much less certain, at the noise that matters
_SEEDS = 700  # the light words around which blocks are sought


class Block(NamedTuple):
    sets: tuple[tuple[int, ...], ...]
    # In a subcode, the sum over set i differs from the first set's (for a plain check, from 0) by the
    # bits of the syndrome that labels[i] names.
    labels: tuple[int, ...] = (0,)

    @property
    def edges(self) -> int:
        return sum(map(len, self.sets)) + (len(self.sets) if len(self.sets) > 1 else 0)

    def words(self) -> list[int]:
        """A basis of the dual words that it stands for, as integers."""
        first, *others = (sum(1 << j for j in positions) for positions in self.sets)
        return [first ^ other for other in others] or [first]


def _worth(sizes: Sequence[int]) -> float:
    """What a block with sets of these sizes tells, for each of its edges."""
    if len(sizes) == 1:
        return _RELIABILITY ** sizes[0] / max(sizes[0], 1)
    return sum(_RELIABILITY ** (a + b) for a, b in combinations(sizes, 2)) / (sum(sizes) + len(sizes))


def _positions(word: int) -> tuple[int, ...]:
    found = []
    while word:
        found.append((word & -word).bit_length() - 1)
        word &= word - 1
    return tuple(found)


def _best_block(word: int, others: Iterable[int]) -> list[int]:
    """Another word that meets this one in S cuts it into S and the rest, and adds a third set."""
    outside = defaultdict(set)
    for other in others:
        outside[min(other & word, ~other & word)].add(other & ~word)
    best, most = [word], _worth([word.bit_count()])
    for part in sorted(outside, key=lambda part: -len(outside[part]))[:12]:
        sets, used = [part, word ^ part], word
        for further in sorted(outside[part], key=int.bit_count):
            if min(s.bit_count() for s in (*sets, further)) > 1 and not further & used:
                sets.append(further)
                used |= further
                if (worth := _worth([s.bit_count() for s in sets])) > most:
                    best, most = list(sets), worth
    return best


class BlockPool:
    """
    Blocks for the code, or a subcode, whose dual has these light ``words`` and is spanned by ``checks``.

    ``probes[i]`` is a code word that has only bit i of the syndrome. The first blocks are the checks.
    """

    def __init__(
        self,
        checks: Bits,
        words: Bits,
        rank: int,
        probes: Sequence[int],
        rng: np.random.Generator,
        check: Check = None,
    ) -> None:
        self._rank, self._probes = rank, probes
        packed, sizes = pack(words), words.sum(axis=1, dtype=int)
        numbers = [int.from_bytes(row.tobytes(), "little") for row in packed]
        found: dict[tuple[int, ...], None] = {
            (int.from_bytes(row.tobytes(), "little"),): None for row in pack(checks)
        }
        for i in np.lexsort((rng.random(len(words)), sizes))[:_SEEDS].tolist():
            if check:
                check()
            overlap = weights(packed & packed[i])
            near = np.flatnonzero(2 * overlap >= min(sizes[i], 2 * np.sort(overlap)[-min(len(words), 200)]))
            near = near[np.argsort(-overlap[near], kind="stable")[:200]]
            found[tuple(sorted(_best_block(numbers[i], (numbers[j] for j in near))))] = None
        found |= {(number,): None for number in numbers[:rank]}
        self.blocks = [self._block(sets) for sets in found if any(sets)]
        self._index = {block: i for i, block in enumerate(self.blocks)}
        self._words = [block.words() for block in self.blocks]
        self._edges = np.array([block.edges for block in self.blocks])
        self._worth = np.log([max(_worth([len(s) for s in block.sets]), 1e-300) for block in self.blocks])
        self._cycles = self._four_cycles(checks.shape[1])

    def _block(self, sets: Sequence[int]) -> Block:
        first = sets[0] if len(sets) > 1 else 0
        labels = (
            sum(((s ^ first) & probe).bit_count() % 2 << i for i, probe in enumerate(self._probes))
            for s in sets
        )
        return Block(tuple(map(_positions, sets)), tuple(labels))

    def _four_cycles(self, n: int) -> np.ndarray:
        """Entry (i, j) is the number of 4-cycles between two blocks, for each edge of block j."""
        sets = [positions for block in self.blocks for positions in block.sets]
        owners = [i for i, block in enumerate(self.blocks) for _ in block.sets]
        rows = rows_to_csr(sets, n).astype(np.float32)
        cycles = rows @ rows.T
        cycles.data *= (cycles.data - 1) / 2
        owned = rows_to_csr([(i,) for i in owners], len(self.blocks))
        return ((owned.T @ cycles @ owned).toarray() / self._edges).astype(np.float32)

    def choose(
        self, max_edges: int, rng: np.random.Generator, kept: Sequence[Block] = (), caution: float = 1
    ) -> list[Block] | None:
        """
        Add blocks to those kept until they span the dual, and then while they fit; or return None.

        It takes those that tell most for their edges, less ``caution`` times their 4-cycles.
        """
        chosen, basis = list(kept), _Basis()
        score = self._worth + rng.choice([0.05, 0.1, 0.1, 0.4]) * rng.gumbel(size=len(self.blocks))
        for i in (self._index[block] for block in kept if block in self._index):
            score -= caution * self._cycles[i]
            score[i] = -np.inf
        for block in kept:
            if len(basis) < self._rank:
                basis.extend(block.words())
        left, dependent = max_edges - sum(block.edges for block in kept), np.zeros(len(score), bool)
        while True:
            spanning = len(basis) == self._rank
            open_score = np.where((self._edges > left) | (dependent & (not spanning)), -np.inf, score)
            if open_score[i := int(open_score.argmax())] == -np.inf:
                return chosen if spanning and left >= 0 else None
            if spanning or basis.extend(self._words[i]):
                chosen.append(self.blocks[i])
                left -= self._edges[i]
                score -= caution * self._cycles[i]
                score[i] = -np.inf
            else:
                dependent[i] = True


class _Basis(dict[int, int]):
    """Words by their highest bits."""

    def extend(self, words: Iterable[int]) -> bool:
        before = len(self)
        for word in words:
            while word and word.bit_length() in self:
                word ^= self[word.bit_length()]
            if word:
                self[word.bit_length()] = word
        return len(self) > before


def rows_to_csr(rows: Sequence[Sequence[int]], columns: int) -> Any:
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    indices = np.fromiter((j for row in rows for j in row), np.int32, starts[-1])
    return sparse.csr_matrix((np.ones(len(indices), np.uint8), indices, starts), shape=(len(rows), columns))


def graph_of(blocks: Sequence[Block], n: int, any_order: bool = False) -> tuple[Any, list[int]]:
    """
    Return the CSR matrix of these blocks, and the labels of its last rows, which hold in a subcode only.

    With ``any_order`` the rows are sorted by weight, which is fastest.
    """
    rows, variables = [], n
    for block in blocks:
        own = (variables,) if len(block.sets) > 1 else ()
        rows += [(positions + own, label) for positions, label in zip(block.sets, block.labels, strict=True)]
        variables += len(own)
    rows.sort(key=lambda row: (row[1] != 0, len(row[0]) * any_order))
    return rows_to_csr([row for row, _ in rows], variables), [label for _, label in rows if label]
