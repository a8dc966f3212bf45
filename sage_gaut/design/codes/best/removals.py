"""
Which positions to take from a code with a monomial automorphism P, so that a sparse automorphism is left.

Removing whole cycles of a power of P leaves that power monomial. Removing a run of successive positions of
one cycle costs one heavy column if they are shortened, and one heavy row if they are punctured, however long
the run is.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain, product
from math import gcd
from typing import NamedTuple


class Removal(NamedTuple):
    power: int  # of P
    shortened: list[int]
    punctured: list[int]
    has_heavy_column: bool
    has_heavy_row: bool


def cycle_positions(lengths: Sequence[int]) -> list[list[int]]:
    """
    Return the positions of cycles of these lengths, the longest first, each in its order.

    The longest cycles take turns, so that the first positions of a code are spread evenly over them.
    """
    longest = lengths.count(lengths[0])
    first = longest * lengths[0]
    cycles = [list(range(start, first, longest)) for start in range(longest)]
    for length in lengths[longest:]:
        cycles.append(list(range(first, first + length)))
        first += length
    return cycles


@lru_cache(maxsize=1024)
def _cycles_of_power(lengths: tuple[int, ...], power: int) -> list[list[int]]:
    smaller = []
    for cycle in cycle_positions(lengths):
        count = gcd(power, len(cycle))
        for start in range(count):
            smaller.append([cycle[(start + power * i) % len(cycle)] for i in range(len(cycle) // count)])
    return sorted(smaller, key=len, reverse=True)


def _take(cycles: list[list[int]], count: int, *, whole: bool) -> list[int] | None:
    """Remove cycles from the list, and return so many of their positions: all, or all but a part of one."""
    taken: list[int] = []
    for cycle in list(cycles):
        if len(taken) >= count:
            break
        if not whole or len(taken) + len(cycle) <= count:
            cycles.remove(cycle)
            taken += cycle
    if len(taken) < count or (len(taken) == count) != whole:
        return None
    return taken[:count]


@lru_cache(maxsize=4096)
def removals(lengths: tuple[int, ...], shortened: int, punctured: int) -> list[Removal]:
    """Return ways to remove so many positions, those with the power of the highest order first."""
    if shortened == punctured == 0:
        return [Removal(1, [], [], has_heavy_column=False, has_heavy_row=False)]
    found = []
    order = lengths[0]
    for power in (power for power in range(1, order) if order % power == 0):
        cycles = _cycles_of_power(lengths, power)
        for has_column, has_row in product({False, shortened > 0}, {False, punctured > 0}):
            left = list(cycles)
            lost = _take(left, punctured, whole=not has_row)
            if has_row and lost and not left:  # the two runs share the only cycle
                left = [[j for j in chain(*cycles) if j not in lost]]
            zeros = _take(left, shortened, whole=not has_column)
            if lost is not None and zeros is not None:
                found.append(Removal(power, zeros, lost, has_column, has_row))
    return found
