"""
The polar transform on packed rows, and the frozen bits of any binary code.

A word is x = u F^(⊗m) with F = [[1, 0], [1, 1]]. So x_j is the sum of the u_i whose index i has all the
binary ones of j. The transform is its own inverse.

To find the frozen bits, the checks on x are written as checks on u. They are then reduced until each of them
ends at an index that no other contains. The bit at that index is frozen, to the sum of the other bits of its
check. It is called dynamic if there are any such bits, and otherwise it is always 0.

At an erased index, x may have any value. A word on the erased indices alone is invisible, so the first bit of
its u gets no information from the channel. Freezing all such bits to 0 leaves one x for each code word. For a
punctured polar code, that is the word from which it was punctured.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check, Packed, echelon, pack, unpack, weights

MAX_SIZE = 16_384  # the checks are reduced as a dense matrix
ZERO, FREE, DYNAMIC = range(3)  # the kinds of bits, as the kernel numbers them

Indices = NDArray[np.int32]


def _transformed(rows: Packed, size: int, transposed: bool) -> Packed:
    columns = native.transpose(rows, size)
    for level in range(size.bit_length() - 1):
        pairs = columns.reshape(-1, 2, 1 << level, columns.shape[1])
        if transposed:
            pairs[:, 1] ^= pairs[:, 0]
        else:
            pairs[:, 0] ^= pairs[:, 1]
    return native.transpose(columns, len(rows))


def transform_words(words: Packed, size: int) -> Packed:
    """Turn each row from u into x, or from x into u."""
    return _transformed(words, size, transposed=False)


def transform_checks(checks: Packed, size: int) -> Packed:
    """Turn each row from a check on u into that check on x, or the other way round."""
    return _transformed(checks, size, transposed=True)


def _unit_rows(size: int, indices: ArrayLike) -> Packed:
    return pack(sparse.identity(size, np.uint8, format="csr")[np.asarray(indices, int)])


@dataclass(frozen=True, eq=False)
class FrozenBits:
    """
    Which bits of u are free, and what the others are frozen to. It depends on the code and its order only.
    """

    kinds: NDArray[np.uint8]  # for each index ZERO, FREE or DYNAMIC
    terms: Packed  # bit d of row i says that u_i is a term of the dynamic bit number d
    erased: tuple[int, ...] = ()  # the indices of x that puncturing has removed

    @classmethod
    def of_code(
        cls, checks: sparse.csr_matrix, order: Indices, tick: Check = None, erased: tuple[int, ...] = ()
    ) -> "FrozenBits":
        """
        Return the frozen bits of the code with these checks, whose position j is x at ``order[j]``.

        An index that no position has is a known zero, unless it is erased. If positions share an index, the
        result describes the subcode on which they are equal.
        """
        indices = np.concatenate([order, np.array(erased, np.int32)])
        size = 1 << int(indices.max()).bit_length()
        on_positions = native.transpose(pack(checks), len(order))
        on_indices = np.zeros((size, on_positions.shape[1]), np.uint64)
        np.bitwise_xor.at(on_indices, order, on_positions)
        known_zeros = _unit_rows(size, np.setdiff1d(np.arange(size), indices))
        on_x = np.concatenate([native.transpose(on_indices, checks.shape[0]), known_zeros])
        on_u = transform_checks(on_x, size)
        if erased:
            _, invisible = echelon(transform_words(_unit_rows(size, erased), size), np.arange(size), tick)
            on_u = np.concatenate([on_u, _unit_rows(size, invisible)])

        reduced, last_indices = echelon(on_u, np.arange(size)[::-1], tick)
        is_dynamic = weights(reduced) > 1
        kinds = np.full(size, FREE, np.uint8)
        kinds[last_indices] = np.where(is_dynamic, DYNAMIC, ZERO)
        in_rising_order = np.ascontiguousarray(reduced[is_dynamic][::-1])
        terms = native.transpose(in_rising_order, size)
        terms[kinds != FREE] = 0
        return cls(kinds, terms, erased)

    @property
    def size(self) -> int:
        return len(self.kinds)

    @property
    def levels(self) -> int:
        return self.size.bit_length() - 1

    def indices(self, kind: int) -> list[int]:
        return np.flatnonzero(self.kinds == kind).tolist()

    def completed(self, u: Bits) -> Bits:
        """Return the u of the code word that has the same free bits as this u."""
        result = u * (self.kinds == FREE)
        is_dynamic = self.kinds == DYNAMIC
        if is_dynamic.any():
            sums = np.bitwise_xor.reduce(self.terms[result == 1], keepdims=True)
            result[is_dynamic] = unpack(sums, int(is_dynamic.sum()))[0]
        return result

    @cached_property
    def closing_checks(self) -> int:
        """The number of dynamic bits after the last free bit, such as those of a CRC."""
        last_free = max(self.indices(FREE), default=-1)
        return int(np.count_nonzero(self.kinds[last_free + 1 :] == DYNAMIC))

    def with_final_checks(self) -> tuple[NDArray[np.uint8], Packed]:
        """Return kinds and terms in which the closing checks are free bits, each a term of its own sum."""
        kinds = self.kinds.copy()
        terms = self.terms.copy()
        dynamic = self.indices(DYNAMIC)
        for number in range(len(dynamic) - self.closing_checks, len(dynamic)):
            kinds[dynamic[number]] = FREE
            terms[dynamic[number], number // 64] = 1 << number % 64
        return kinds, terms

    def expected_guesses(self, erasure: NDArray[np.float64]) -> float:
        """
        Return how many free bits SC must guess, on average, if each x_j is erased with probability
        erasure[j].

        All earlier bits count as known. A list has to double for each guess in order to keep the right path.
        """
        unknown = erasure.copy()
        for level in reversed(range(self.levels)):
            pairs = unknown.reshape(-1, 2, 1 << level)
            both = pairs[:, 0] * pairs[:, 1]
            pairs[:, 0] += pairs[:, 1] - both
            pairs[:, 1] = both
        return float(unknown[self.kinds == FREE].sum())
