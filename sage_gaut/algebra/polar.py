"""
Polar codes in NumPy: the partial order of the indices, the precoding, and the affine automorphisms.

A word is x = u F^(⊗m). An index is at least as reliable as another, on every channel, if it arises from that
by turning binary zeros into ones and by moving ones to higher places. This is the partial order.

Write z_0, ..., z_(m-1) for the bits of a position's index, the lowest first. The elementary affine maps add
1, or one of these bits, to another bit. Those that preserve a code generate its affine group.
"""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Packed, null_space, pack, unpack
from sage_gaut._kernels.polar import FrozenBits, Indices, transform_checks, transform_words

_TEST_WORDS = 64  # a map that does not preserve the code passes the test with probability 2^-64


def _steps_up(index: int, levels: int) -> list[int]:
    """The indices that follow this one directly in the partial order."""
    steps = [index + (1 << place) for place in range(levels - 1) if index >> place & 3 == 1]
    if levels and index % 2 == 0:
        steps.append(index + 1)
    return steps


def upward_closure(indices: Sequence[int], size: int) -> list[int]:
    """Return the least set that follows the partial order and holds these indices."""
    closure = set(indices)
    for index in range(size):
        if index in closure:
            closure.update(_steps_up(index, size.bit_length() - 1))
    return sorted(closure)


def minimal_elements(indices: Sequence[int], size: int) -> list[int] | None:
    """
    Return the indices whose upward closure is this set, or None if it does not follow the partial order.
    """
    above = {step for index in indices for step in _steps_up(index, size.bit_length() - 1)}
    if not above <= set(indices):
        return None
    return sorted(set(indices) - above)


def with_crc(dimension: int, polynomial: int) -> Bits:
    """
    Return the matrix that appends a cyclic redundancy check (CRC) to a message.

    Bit i of ``polynomial`` is the coefficient of x^i. The register starts at zero, and the first bit of the
    message and of the CRC is the highest power.
    """
    degree = polynomial.bit_length() - 1
    rows = np.eye(dimension, dimension + degree, dtype=np.uint8)
    remainder = polynomial ^ (1 << degree)
    for row in rows[::-1]:
        row[dimension:] = [remainder >> power & 1 for power in reversed(range(degree))]
        remainder <<= 1
        if remainder >> degree:
            remainder ^= polynomial
    return rows


def convolved(rows: Bits, taps: Sequence[int]) -> Bits:
    """Return the rows u with u_i = taps[0] v_i + taps[1] v_(i-1) + ..., for the given rows v."""
    size = rows.shape[1]
    result = np.zeros_like(rows)
    for delay in np.flatnonzero(taps[:size]):
        result[:, delay:] ^= rows[:, : size - delay]
    return result


class Matrices(NamedTuple):
    checks: Bits
    generator: Bits


def polar_matrices(precoder: Bits) -> Matrices:
    """Return the matrices of the code in which a message has u = message * precoder."""
    size = precoder.shape[1]
    checks = transform_checks(null_space(precoder), size)
    generator = transform_words(pack(precoder), size)
    return Matrices(unpack(checks, size), unpack(generator, size))


class ElementaryMap(NamedTuple):
    """Adds bit ``source`` of an index to its bit ``target``. The source m stands for the constant 1."""

    target: int
    source: int

    def images(self, size: int) -> Indices:
        index = np.arange(size, dtype=np.int32)
        added = (index | size) >> self.source & 1
        return index ^ (added << self.target)


def _random_words(frozen: FrozenBits) -> Packed:
    """Random code words, with a row for each position and a bit for each word."""
    random_bytes = np.frombuffer(Random(0).randbytes(_TEST_WORDS * frozen.size), np.uint8)
    rows = [frozen.completed(u) for u in random_bytes.reshape(_TEST_WORDS, frozen.size) % 2]
    return native.transpose(transform_words(pack(np.array(rows)), frozen.size), frozen.size)


def preserving_maps(frozen: FrozenBits) -> list[ElementaryMap]:
    """Return the elementary affine maps that preserve the code with these frozen bits."""
    words = _random_words(frozen)

    def preserves(candidate: ElementaryMap) -> bool:
        moved = native.transpose(words[candidate.images(frozen.size)], _TEST_WORDS)
        rows = unpack(transform_words(moved, frozen.size), frozen.size)
        return all(np.array_equal(u, frozen.completed(u)) for u in rows)

    bits = range(frozen.levels)
    pairs = [(target, source) for target in bits for source in [*bits, frozen.levels] if source != target]
    return [candidate for candidate in map(ElementaryMap._make, pairs) if preserves(candidate)]


def _is_generated(wanted: ElementaryMap, maps: set[ElementaryMap]) -> bool:
    """
    The commutator of the maps (i, j) and (j, k) is the map (i, k), so a chain of maps generates its ends.
    """
    reached = {wanted.target}
    while further := {step.source for step in maps if step.target in reached} - reached:
        reached |= further
    return wanted.source in reached


def affine_generators(maps: Sequence[ElementaryMap], size: int) -> list[NDArray[np.int32]]:
    """
    Return the permutations of few of these maps that generate them all.

    Those that add a higher bit to a lower one come first, because only they can change what SC decides.
    """
    levels = size.bit_length() - 1
    kept = set(maps)
    for candidate in sorted(maps, key=lambda step: -abs(step.target - step.source)):
        if _is_generated(candidate, kept - {candidate}):
            kept.remove(candidate)
    useful = sorted((step for step in kept if step.target < step.source < levels), reverse=True)
    return [step.images(size) for step in [*useful, *sorted(kept - set(useful))]]


def affine_blocks(maps: Sequence[ElementaryMap], size: int) -> list[int] | None:
    """Return the sizes of the blocks, if these maps generate a block lower triangular affine group."""
    levels = size.bit_length() - 1
    lower_triangular = {ElementaryMap(i, j) for i in range(levels) for j in [*range(i), levels]}
    if not lower_triangular <= set(maps):
        return None
    blocks: list[int] = []
    for bit in range(levels):
        if ElementaryMap(bit - 1, bit) in maps:
            blocks[-1] += 1
        else:
            blocks.append(1)
    return blocks
