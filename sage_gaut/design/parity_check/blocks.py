"""
Graphs with auxiliary variables, from blocks of light dual words.

A block is several disjoint sets of positions that have the same sum in every code word. One auxiliary
variable stands for that sum, with a check to each set. So t short checks without a cycle say as much as the
t (t - 1) / 2 dual words that are the unions of two sets. A block of one set is a plain check.

``BlockPool`` finds blocks by looking at the words that overlap a light word. If another dual word meets this
word in the set S, then S, the rest of this word and the rest of the other word all have the same sum.
``BlockPool.choose`` then takes blocks greedily until they describe the code.

For speed, a set of positions is often held as a mask: the integer that has a one in these binary places.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._kernels.bits import Bits, Check, Packed, pack, weights

Support = tuple[int, ...]  # positions, in rising order
Mask = int

_RELIABILITY = 0.8  # each further bit in a sum makes it so much less certain, at the noise that matters
_WORDS_TO_SPLIT = 700  # the lightest words, around which blocks are sought
_MOST_OVERLAPPING = 200  # other words that are considered for each of them
_SPLITS_OF_A_WORD = 12
_SETS_AT_ONCE = 64  # so that their overlaps with all sets fit in the cache


class Block(NamedTuple):
    """
    The sets of positions, and a label for each, which is 0 unless the block is one of a subcode.

    In a coset of a subcode, the sum over set i differs from the sum over the first set by some bits of the
    syndrome. The mask ``labels[i]`` says which. For a plain check it says the bits that its sum equals.
    """

    sets: tuple[Support, ...]
    labels: tuple[int, ...]

    @classmethod
    def of_check(cls, positions: Iterable[int], label: int = 0) -> "Block":
        return cls(sets=(tuple(positions),), labels=(label,))

    @property
    def has_variable(self) -> bool:
        return len(self.sets) > 1

    @property
    def edges(self) -> int:
        to_positions = sum(map(len, self.sets))
        if self.has_variable:
            return to_positions + len(self.sets)
        return to_positions

    def words(self) -> list[Mask]:
        """Return a basis of the dual words that the block stands for."""
        first, *others = [sum(1 << j for j in positions) for positions in self.sets]
        if not others:
            return [first]
        return [first ^ other for other in others]


def as_masks(rows: Packed) -> list[Mask]:
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def _positions(mask: Mask) -> Support:
    positions = []
    while mask:
        lowest_one = mask & -mask
        positions.append(lowest_one.bit_length() - 1)
        mask ^= lowest_one
    return tuple(positions)


def _rows_to_csr(rows: Sequence[Support], columns: int) -> sparse.csr_matrix:
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    indices = np.fromiter(chain.from_iterable(rows), np.int32, starts[-1])
    ones = np.ones(len(indices), np.uint8)
    return sparse.csr_matrix((ones, indices, starts), shape=(len(rows), columns))


@lru_cache(maxsize=4096)
def _worth(sizes: tuple[int, ...]) -> float:
    """Estimate how much a block with sets of these sizes tells BP, for each of its edges."""
    if len(sizes) == 1:
        return _RELIABILITY ** sizes[0] / max(sizes[0], 1)
    information = sum(_RELIABILITY ** (a + b) for a, b in combinations(sizes, 2))
    return information / (sum(sizes) + len(sizes))


def _best_block(word: Mask, others: Iterable[Mask]) -> list[Mask]:
    """Return the sets of the best block that splits this word in two, or the word if no block is better."""
    # Each other word splits this one, and offers its positions outside this one as a further set.
    further_sets = defaultdict(set)
    for other in others:
        shared = other & word
        part = min(shared, word ^ shared)  # either part names the split
        further_sets[part].add(other ^ shared)
    commonest_first = sorted(further_sets, key=lambda part: -len(further_sets[part]))

    best_sets = [word]
    best_worth = _worth((word.bit_count(),))
    for part in commonest_first[:_SPLITS_OF_A_WORD]:
        sets = [part, word ^ part]
        if min(map(int.bit_count, sets)) < 2:
            continue
        used = word
        for further in sorted(further_sets[part], key=int.bit_count):
            if further.bit_count() < 2 or further & used:
                continue
            sets.append(further)
            used |= further
            worth = _worth(tuple(map(int.bit_count, sets)))
            if worth > best_worth:
                best_sets = list(sets)
                best_worth = worth
    return best_sets


def _overlapping(words: Packed, i: int, weight: int) -> np.ndarray:
    """Return the numbers of the words that share most with word i, which has this weight."""
    overlaps = weights(words & words[i])
    least_among_the_most = np.sort(overlaps)[-min(len(words), _MOST_OVERLAPPING)]
    near = np.flatnonzero(overlaps >= min(weight / 2, least_among_the_most))
    order = np.argsort(-overlaps[near], kind="stable")
    return near[order[:_MOST_OVERLAPPING]]


class Span:
    """The span of some words. It keeps a basis in which no two words have the same highest bit."""

    def __init__(self) -> None:
        self._by_highest_bit: dict[int, Mask] = {}
        self.dimension = 0

    def extend(self, words: Iterable[Mask]) -> bool:
        """Add these words, and return whether the span grew."""
        basis = self._by_highest_bit
        for word in words:
            while word and word.bit_length() in basis:
                word ^= basis[word.bit_length()]
            if word:
                basis[word.bit_length()] = word
        has_grown = len(basis) > self.dimension
        self.dimension = len(basis)
        return has_grown


class BlockPool:
    """
    Blocks for a code or a subcode, among which are its own ``checks``, each as a plain check.

    The checks span a space of dimension ``rank``, and ``light_words`` are words of that space, the lightest
    first. For a subcode, ``coset_words[i]`` is a word of the whole code whose syndrome has only bit i.
    """

    def __init__(
        self,
        checks: Bits,
        light_words: Bits,
        rank: int,
        coset_words: Sequence[Mask],
        rng: np.random.Generator,
        check: Check = None,
    ) -> None:
        self._rank = rank
        self._coset_words = coset_words
        packed = pack(light_words)
        masks = as_masks(packed)
        word_weights = light_words.sum(axis=1, dtype=int)
        lightest_first = np.lexsort((rng.random(len(light_words)), word_weights))

        found: list[tuple[Mask, ...]] = [(mask,) for mask in as_masks(pack(checks))]
        for i in lightest_first[:_WORDS_TO_SPLIT].tolist():
            if check:
                check()
            others = [masks[j] for j in _overlapping(packed, i, word_weights[i]).tolist()]
            found.append(tuple(sorted(_best_block(masks[i], others))))
        found += [(mask,) for mask in masks[:rank]]
        self.blocks = [self._labelled(sets) for sets in dict.fromkeys(found) if any(sets)]

        self._number_of = {block: i for i, block in enumerate(self.blocks)}
        self._words = [block.words() for block in self.blocks]
        self._edges = np.array([block.edges for block in self.blocks])
        worths = [_worth(tuple(map(len, block.sets))) for block in self.blocks]
        self._log_worth = np.log(np.maximum(worths, 1e-300))
        self._cycles = self._four_cycles(checks.shape[1], check)

    def _label(self, word: Mask) -> int:
        """Return the bits of the syndrome whose sum is the sum over these positions."""
        label = 0
        for i, coset_word in enumerate(self._coset_words):
            parity = (word & coset_word).bit_count() % 2
            label |= parity << i
        return label

    def _labelled(self, sets: Sequence[Mask]) -> Block:
        reference = sets[0] if len(sets) > 1 else 0
        labels = [self._label(mask ^ reference) for mask in sets]
        return Block(tuple(map(_positions, sets)), tuple(labels))

    def _four_cycles(self, n: int, check: Check) -> np.ndarray:
        """Entry (i, j) is the number of 4-cycles between two blocks, for each edge of block j."""
        all_sets = [positions for block in self.blocks for positions in block.sets]
        owners = [(i,) for i, block in enumerate(self.blocks) for _ in block.sets]
        membership = _rows_to_csr(owners, len(self.blocks)).T.tocsr().astype(np.float32)
        rows = _rows_to_csr(all_sets, n).astype(np.float32)
        between_sets_and_blocks = np.empty((len(all_sets), len(self.blocks)), np.float32)
        for first in range(0, len(all_sets), _SETS_AT_ONCE):
            if check:
                check()
            some = slice(first, first + _SETS_AT_ONCE)
            shared = rows @ rows[some].T.toarray(order="C")
            twice_the_cycles = shared * (shared - 1)  # s shared positions make s (s - 1) / 2 cycles
            between_sets_and_blocks[some] = (membership @ twice_the_cycles).T / 2
        between_blocks = membership @ between_sets_and_blocks
        return (between_blocks / self._edges).astype(np.float32)

    def choose(
        self, max_edges: int, rng: np.random.Generator, kept: Sequence[Block] = (), cycle_penalty: float = 1
    ) -> list[Block] | None:
        """
        Add blocks to those kept until they span the dual code, and then for as long as they fit.

        Return None if they cannot span it with so few edges. The next block is always the one with the
        highest score. That is what it tells for each edge, plus some noise, less ``cycle_penalty`` times the
        4-cycles that it closes with the blocks chosen so far.
        """
        noise_level = rng.choice([0.05, 0.1, 0.1, 0.4])
        scores = self._log_worth + noise_level * rng.gumbel(size=len(self.blocks))

        def mark_as_taken(number: int) -> None:
            scores[:] -= cycle_penalty * self._cycles[number]
            scores[number] = -np.inf

        span = Span()
        for block in kept:
            if block in self._number_of:
                mark_as_taken(self._number_of[block])
            if span.dimension < self._rank:
                span.extend(block.words())

        chosen = list(kept)
        edges_left = max_edges - sum(block.edges for block in kept)
        is_dependent = np.zeros(len(scores), bool)
        while True:
            spans_the_dual = span.dimension == self._rank
            is_excluded = self._edges > edges_left
            if not spans_the_dual:  # a block that adds no dimension must wait until none is missing
                is_excluded |= is_dependent
            open_scores = np.where(is_excluded, -np.inf, scores)
            best = int(open_scores.argmax())
            if open_scores[best] == -np.inf:
                break
            if spans_the_dual or span.extend(self._words[best]):
                chosen.append(self.blocks[best])
                edges_left -= self._edges[best]
                mark_as_taken(best)
            else:
                is_dependent[best] = True
        if spans_the_dual and edges_left >= 0:
            return chosen
        return None


class BlockMatrix(NamedTuple):
    matrix: sparse.csr_matrix  # the auxiliary variables are its columns past n
    labels: list[int]  # those of its last rows, which hold in a subcode only


class _Row(NamedTuple):
    variables: Support
    label: int


def matrix_of_blocks(blocks: Sequence[Block], n: int, *, any_order: bool = False) -> BlockMatrix:
    """
    Return the matrix that has a row for each set of each block.

    With ``any_order`` the rows are sorted by weight, on which BP runs fastest.
    """
    rows = []
    variable_count = n
    for block in blocks:
        own_variable: Support = ()
        if block.has_variable:
            own_variable = (variable_count,)
            variable_count += 1
        for positions, label in zip(block.sets, block.labels, strict=True):
            rows.append(_Row(positions + own_variable, label))
    if any_order:
        rows.sort(key=lambda row: len(row.variables))
    of_the_code = [row for row in rows if not row.label]
    of_the_subcode = [row for row in rows if row.label]
    matrix = _rows_to_csr([row.variables for row in of_the_code + of_the_subcode], variable_count)
    return BlockMatrix(matrix, [row.label for row in of_the_subcode])
