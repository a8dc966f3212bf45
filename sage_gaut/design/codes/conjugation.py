"""
Raising the Δ of an automorphism, by a small change of the code.

Let S add some positions to others. It takes a code C with the checks H and the automorphism T to the code S
C, with the checks H S^-1 and the automorphism S T S^-1. Each addition gives all powers of T about two more
entries. The distance falls by at most the number of positions that are added to, however many are added to
each.
"""

from collections.abc import Callable, Sequence
from copy import copy
from random import Random
from typing import NamedTuple

from sage_gaut._sage import Element, Matrix
from sage_gaut.algebra.linear.fields import random_unit
from sage_gaut.algebra.matrices import weight_over_permutation

_SHARE_OF_NEIGHBOURS = 0.3


class Addition(NamedTuple):
    """The map that adds a multiple of one position to another."""

    target: int
    source: int
    factor: Element


def conjugated(T: Matrix, additions: Sequence[Addition]) -> Matrix:
    T = copy(T)
    for target, source, factor in additions:
        T.add_multiple_of_row(target, source, factor)
        T.add_multiple_of_column(source, target, -factor)
    return T


def additions_for_delta(
    T: Matrix,
    targets: Sequence[int],
    deltas: range,
    rng: Random,
    sources_of: Callable[[int], Sequence[int]] = lambda target: (),
) -> list[Addition] | None:
    """
    Return additions to some of these positions that bring Δ up into the range, or None if this attempt fails.

    ``sources_of`` may name the positions that are best added to a target.
    """
    additions: list[Addition] = []
    delta = weight_over_permutation(T)
    for _ in range(3 * deltas.start + 6):
        if delta in deltas:
            break
        target = rng.choice(targets)
        sources = sources_of(target)
        # A source next to the target on its cycle changes Δ by an odd number, and most others by 2.
        if (deltas[-1] - delta) % 2 and rng.random() < _SHARE_OF_NEIGHBOURS:
            sources = [*T.nonzero_positions_in_row(target), *T.nonzero_positions_in_column(target)]
        sources = [j for j in sources if j != target] or [j for j in range(T.ncols()) if j != target]
        addition = Addition(target, rng.choice(sources), random_unit(T.base_ring(), rng))
        heavier = conjugated(T, [addition])
        if delta < weight_over_permutation(heavier) <= deltas[-1]:
            T = heavier
            delta = weight_over_permutation(T)
            additions.append(addition)
    return additions if delta in deltas else None
