"""The automorphisms that a search has found, one for each map of the code, and the choice among them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from sage_gaut._kernels.bits import Bits, echelon, pack, unpack
from sage_gaut.algebra.sparse.sides import product

_MOST_FACTORS = 12  # the sparsest elements, whose products are formed


class Finding(NamedTuple):
    matrix: Bits
    delta: int
    moved: int  # the positions whose own entry is gone from their row

    @property
    def moves_most(self) -> bool:
        return 2 * self.moved > len(self.matrix)


def inverse_of(T: Bits) -> Bits:
    n = len(T)
    rows, _ = echelon(pack(np.hstack([T, np.eye(n, dtype=np.uint8)])), np.arange(n))
    return unpack(rows, 2 * n)[:, n:]


def _permutation_within(T: Bits) -> bytes:
    """A permutation that uses only ones of T, and fixes as many positions as it can."""
    n = len(T)
    if np.count_nonzero(T) == n:
        return T.argmax(axis=1).tobytes()
    return linear_sum_assignment(np.where(T, 1 - np.eye(n), n + 1))[1].tobytes()


class Findings:
    """For each map of the code other than the identity, the sparsest matrix so far."""

    def __init__(self, basis: Bits, min_delta: int, max_delta: int) -> None:
        self._basis = basis
        self._min_delta = min_delta
        self._max_delta = max_delta
        self._by_map: dict[bytes, Finding] = {}
        self._identity = self._key(basis.T)

    # These three are the arithmetic of GF(2), and a subclass has that of other fields.
    def _times(self, first: Bits, second: Bits) -> Bits:
        return product(first, second)

    def _inverse(self, T: Bits) -> Bits:
        return inverse_of(T)

    def _key(self, images: Bits) -> bytes:
        return np.packbits(images).tobytes()

    def __iter__(self) -> Iterator[Finding]:
        """Those that are wanted, in the order found."""
        return (finding for finding in self._by_map.values() if finding.delta >= self._min_delta)

    def add(self, T: Bits) -> bool:
        """Return whether the matrix is sparse enough, and a new map or sparser than before."""
        delta = int(np.count_nonzero(T)) - len(T)
        return delta <= self._max_delta and self._add_map(T, self._times(T, self._basis.T), delta)

    def _add_map(self, T: Bits, images: Bits, delta: int) -> bool:
        key = self._key(images)
        if key == self._identity or (key in self._by_map and self._by_map[key].delta <= delta):
            return False
        self._by_map[key] = Finding(T, delta, len(T) - int(np.count_nonzero(T.diagonal())))
        return True

    def add_with_powers(self, T: Bits) -> None:
        """Add the matrix, its inverse, and their next few powers for as long as those are new and sparse."""
        if not self.add(T):
            return
        for factor in (T, self._inverse(T)):
            self.add(factor)
            power = factor
            for _ in range(8):
                power = self._times(power, factor)
                if not self.add(power):
                    break

    def add_products(self) -> None:
        """Multiply some of the elements that move positions, in pairs."""
        moving = [finding for finding in self._by_map.values() if finding.moved]
        factors = [finding.matrix for finding in _varied(moving, _MOST_FACTORS)]
        for first in factors:
            for second in factors:
                self.add(self._times(first, second))

    def far_moving(self) -> list[Finding]:
        return [finding for finding in self if finding.moves_most]

    def chosen(self, count: int) -> list[Finding]:
        """Up to ``count`` elements, sparsest first. Those that move no position only fill up the list."""
        moving = _varied([finding for finding in self if finding.moved], count)
        unmoving = sorted((finding for finding in self if not finding.moved), key=lambda found: found.delta)
        return sorted([*moving, *unmoving][:count], key=lambda finding: (finding.delta, -finding.moved))


def _in_turns(findings: Iterable[Finding], count: int) -> list[Finding]:
    """The sparsest matrix around each permutation, then the second sparsest of each, and so on."""
    seen: Counter[bytes] = Counter()
    ranked = []
    for finding in islice(sorted(findings, key=lambda finding: finding.delta), 50 * count):
        permutation = _permutation_within(finding.matrix)
        ranked.append((seen[permutation], finding))
        seen[permutation] += 1
    return [finding for _, finding in sorted(ranked, key=lambda pair: pair[0])[:count]]


def _varied(findings: list[Finding], count: int) -> list[Finding]:
    """Up to ``count`` of them. Half of the places are kept for elements that move most positions."""
    far = _in_turns((finding for finding in findings if finding.moves_most), count)
    near = _in_turns((finding for finding in findings if not finding.moves_most), count)
    reserved = (count + 1) // 2
    others = sorted([*far[reserved:], *near], key=lambda finding: finding.delta)
    return [*far[:reserved], *others][:count]
