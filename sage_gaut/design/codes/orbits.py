"""
Sparse parity-check matrices whose rows are orbits of light checks under a permutation.

The positions lie in cycles of one length and a few shorter ones, and so do the checks. Where all are equally
long, the matrix is quasi-cyclic. Its ones are added an orbit at a time, each where it closes the fewest short
cycles of the Tanner graph, as in progressive edge growth. A cycle through variables of low degree counts
most, since little from outside it can correct them.
"""

from functools import cache
from itertools import accumulate, pairwise
from math import lcm
from random import Random
from typing import NamedTuple

import numpy as np

from sage_gaut._kernels.bits import Bits, Check

_SHORTEST_CYCLE = 3
_MOST_SHORT_CYCLES = 4
_MOST_DEGREE = 9
_PATH_FACTOR = 0.5  # by which a path counts less for each further check of a variable on it
_STEP_FACTOR = 0.08  # and for each variable


class Layout(NamedTuple):
    """The lengths of the cycles of the positions, and of the checks."""

    positions: tuple[int, ...]
    checks: tuple[int, ...]


def _cycle_lengths(total: int, m: int) -> tuple[int, ...]:
    lengths = []
    for length in range(m, 0, -1):
        if m % length == 0:
            count, total = divmod(total, length)
            lengths += [length] * count
    return tuple(lengths)


@cache
def layouts(n: int, checks: int) -> dict[Layout, float]:
    """Return the layouts of a size with their chances. Short cycles make heavy rows and columns."""
    chances = {}
    for m in range(_SHORTEST_CYCLE, checks // 2 + 1):
        layout = Layout(_cycle_lengths(n, m), _cycle_lengths(checks, m))
        short_positions, short_checks = ([length for length in side if length < m] for side in layout)
        fits = all(m // length <= _MOST_DEGREE for length in [*short_positions, *short_checks])
        if fits and max(len(short_positions), len(short_checks)) <= _MOST_SHORT_CYCLES:
            long_checks = checks // m
            fitness = min(long_checks / 4, 6 / long_checks) ** 2  # 4 to 6 cycles of checks do best
            chances[layout] = fitness / 2 ** (len(short_positions) + len(short_checks))
    return chances


def random_layout(chances: dict[Layout, float], rng: Random) -> Layout:
    return rng.choices(list(chances), list(chances.values()))[0]


def _cycles(lengths: tuple[int, ...]) -> list[range]:
    return [range(*ends) for ends in pairwise([0, *accumulate(lengths)])]


class OrbitMatrix(NamedTuple):
    layout: Layout
    degrees: tuple[int, ...]  # that each cycle of positions aims at
    H: Bits

    def _regrown(self, degrees: list[int], changed: list[int], rng: Random, check: Check) -> "OrbitMatrix":
        """Return the matrix with new ones in these cycles of positions."""
        columns = _cycles(self.layout.positions)
        row_cycles = [cycle for cycle in _cycles(self.layout.checks) for _ in cycle]
        row_lengths = np.array([len(cycle) for cycle in row_cycles])
        H = self.H.astype(np.float32)
        for i in changed:
            H[:, columns[i]] = 0
        through = np.repeat(_STEP_FACTOR * _PATH_FACTOR ** (np.array(degrees) - 3.0), self.layout.positions)
        through = through.astype(np.float32)
        for i in sorted(changed, key=degrees.__getitem__):
            if check is not None:
                check()
            cycle = columns[i]
            gains = np.lcm(row_lengths, len(cycle)) // len(
                cycle
            )  # of the degree, by an orbit through each row
            while (missing := degrees[i] - H[:, cycle[0]].sum()) > 0:
                costs = _closed_cycles(H, cycle[0], through) * gains
                costs += _row_costs(H, np.lcm(row_lengths, len(cycle)) // row_lengths, rng)
                costs += 1e3 * (gains > missing) + 1e6 * H[:, cycle[0]]
                row = int(costs.argmin())
                if H[row, cycle[0]]:
                    break
                rows = row_cycles[row]
                steps = np.arange(lcm(len(rows), len(cycle)))
                H[rows[0] + (row - rows[0] + steps) % len(rows), cycle[0] + steps % len(cycle)] = 1
        return OrbitMatrix(self.layout, tuple(degrees), H.astype(np.uint8))

    @classmethod
    def random(cls, layout: Layout, rng: Random, check: Check) -> "OrbitMatrix":
        """Some variables get the degree 2, a few a high one, and the others 3 or 4."""
        n, checks = map(sum, layout)
        most = min(_MOST_DEGREE, max(2, checks // 3))
        count = len(layout.positions)
        light = int(rng.random() * rng.uniform(0.5, 1) * checks / layout.positions[0])
        heavy = round(rng.uniform(0, 0.4) * count)
        degrees = [2] * light + [rng.choice((3, 3, 3, 4)) for _ in range(count - light)]
        high = rng.randint(4, _MOST_DEGREE - 2)
        degrees[count - heavy :] = [high + rng.randint(-1, 1) for _ in range(heavy)]
        empty = cls(layout, (), np.zeros((checks, n), np.uint8))
        return empty._regrown([min(most, degree) for degree in degrees], list(range(count)), rng, check)

    def mutated(self, rng: Random, check: Check) -> "OrbitMatrix":
        """Return the matrix with new ones in a few cycles of positions, and perhaps one more or fewer."""
        degrees = list(self.degrees)
        changed = rng.sample(range(len(degrees)), rng.randint(1, 1 + len(degrees) // 8))
        degrees[changed[0]] = min(_MOST_DEGREE, max(2, degrees[changed[0]] + rng.choice((-1, 0, 0, 1))))
        return self._regrown(degrees, changed, rng, check)


def _closed_cycles(H: np.ndarray, column: int, through: np.ndarray) -> np.ndarray:
    """For each row, weigh the paths to it from this column that a one there would close to a short cycle."""
    others = through.copy()
    others[column] = 0
    turning_back = np.einsum("rc,c->r", H, others)
    start = H[:, column]
    # einsum, unlike a matrix product, starts no threads beside the simulation's.
    past_one = np.einsum("rc,c->r", H, others * np.einsum("r,rc->c", start, H)) - turning_back * start
    past_two = np.einsum("rc,c->r", H, others * np.einsum("r,rc->c", past_one, H)) - turning_back * past_one
    past_three = np.einsum("rc,c->r", H, others * np.einsum("r,rc->c", past_two, H)) - turning_back * past_two
    return 10 * (past_one > 1e-6) + past_one + past_two + past_three


def _row_costs(H: np.ndarray, gains: np.ndarray, rng: Random) -> np.ndarray:
    """Light rows are filled first, and chance decides among rows that are nearly as good."""
    noise = np.frombuffer(rng.randbytes(2 * len(H)), "<u2") / 65536
    return 0.01 * (H.sum(axis=1) + gains + noise)
