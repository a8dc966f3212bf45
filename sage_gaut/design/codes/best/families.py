"""
Families of codes in which to look for a given distance.

A family is the set of codes that one monomial map preserves, at the wanted size or a little above it. Good
maps have a few cycles of one length m and at most a few shorter ones. The light words of their codes then
fall into orbits of m, so that there are m times fewer chances to have one.
"""

import math
from collections import Counter
from functools import cache, lru_cache
from random import Random
from typing import NamedTuple

from sage_gaut._arguments import integer
from sage_gaut._kernels.plans.field import MAX_ORDER
from sage_gaut._kernels.short_codes import LONGEST, Walk
from sage_gaut._sage import FiniteField, Matrix, PolynomialRing
from sage_gaut.algebra.convert.arrays import from_entries
from sage_gaut.algebra.linear.fields import field_name, finite_field, from_integer, random_matrix, to_integer
from sage_gaut.algebra.linear.polynomials import factorization
from sage_gaut.design.codes.best.removals import Removal, cycle_positions, removals
from sage_gaut.design.codes.random_matrices import checked_delta

_USUAL_MAX_DELTA = 10
_MOST_SHORT_CYCLES = 4
_SHARE_OF_DOUBLE_STEPS = 0.1  # from an even distance straight to the next
_SHARE_OF_UNFAITHFUL_MAPS = 0.05
_MOST_DRAWS = 200
_DIVISORS = {2: 4, 3: 3, 4: 2}  # of all weights in a code that lies in its dual, where the field has one

Factors = tuple[tuple[tuple[int, ...], int], ...]


class Goal(NamedTuple):
    n: int
    k: int
    field: FiniteField
    min_delta: int
    max_delta: int

    @property
    def q(self) -> int:
        return int(self.field.order())

    @property
    def changed_positions(self) -> int:
        """How many positions a conjugation changes for ``min_delta``. Each may cost 1 of the distance."""
        return math.ceil(self.min_delta / self.n)


def checked_goal(n: object, k: object, field: object, min_delta: object, max_delta: object) -> Goal:
    base_field = finite_field(field)
    length = integer(n, "n", 2)
    if length > LONGEST or base_field.order() > MAX_ORDER:
        raise ValueError(
            f"best_code is limited to length {LONGEST} and to fields of {MAX_ORDER} elements, not length "
            f"{length} over {field_name(base_field)}; construct_code has neither limit, and design_code "
            "gives long binary codes for BP"
        )
    least = checked_delta(integer(min_delta, "min_delta"), length, base_field)
    most = max(_USUAL_MAX_DELTA, least + 2) if max_delta is None else integer(max_delta, "max_delta", least)
    return Goal(length, integer(k, "k", 1, length), base_field, least, most)


@cache
def _factors_of_cycle(field: FiniteField, length: int, constant: int) -> Factors:
    x = PolynomialRing(field, "x").gen()
    factors = factorization(x**length - from_integer(field, constant))
    return tuple(sorted((tuple(map(to_integer, f.list())), exponent) for f, exponent in factors))


class MonomialMap(NamedTuple):
    """Cycles of these lengths, the longest first. Once around each multiplies by its constant."""

    field: FiniteField
    lengths: tuple[int, ...]
    constants: tuple[int, ...]

    def images_and_scalars(self) -> tuple[list[int], list[int]]:
        images = [0] * sum(self.lengths)
        scalars = [1] * len(images)
        for cycle, constant in zip(cycle_positions(self.lengths), self.constants, strict=True):
            for position, image in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
                images[position] = image
            scalars[cycle[-1]] = constant
        return images, scalars

    def matrix(self) -> Matrix:
        images, scalars = self.images_and_scalars()
        entries = {(images[j], j): from_integer(self.field, scalar) for j, scalar in enumerate(scalars)}
        return from_entries(self.field, len(images), len(images), entries)

    def factors(self) -> Factors:
        exponents: Counter[tuple[int, ...]] = Counter()
        for (length, constant), count in Counter(zip(self.lengths, self.constants, strict=True)).items():
            for factor, exponent in _factors_of_cycle(self.field, length, constant):
                exponents[factor] += count * exponent
        return tuple(exponents.items())


@cache
def _degrees_of_cycle(field: FiniteField, length: int, constant: int) -> list[int]:
    """The degrees of the factors without factoring: the sizes of the cyclotomic cosets of the roots."""
    repeats = math.gcd(length, int(field.characteristic()) ** length)
    order = int(from_integer(field, constant).multiplicative_order())
    modulus = order * length // repeats
    roots = {(1 + order * i) % modulus for i in range(length // repeats)}
    degrees = []
    while roots:
        before = len(roots)
        root = min(roots)
        while root in roots:
            roots.remove(root)
            root = root * int(field.order()) % modulus
        degrees += [before - len(roots)] * repeats
    return degrees


@lru_cache(maxsize=4096)
def _dimensions(P: MonomialMap) -> int:
    """Bit k says whether the map preserves a code of dimension k."""
    dimensions = 1
    for length, constant in zip(P.lengths, P.constants, strict=True):
        for degree in _degrees_of_cycle(P.field, length, constant):
            dimensions |= dimensions << degree
    return dimensions


def _can_act_faithfully(P: MonomialMap, dimension: int) -> bool:
    """
    Whether a code of this dimension has room for the largest factor of the map, and for its longest block.

    Otherwise a power of the map mostly fixes every word, so that the code or its dual repeats its columns.
    """
    degrees = _degrees_of_cycle(P.field, P.lengths[0], P.constants[0])
    p = int(P.field.characteristic())
    longest_block = math.gcd(P.lengths[0], p ** P.lengths[0])
    return max(degrees) <= dimension and longest_block // p < dimension


class Family(NamedTuple):
    """The parents that a map preserves, and the way from them to the goal."""

    P: MonomialMap
    dimension: int
    distance: int
    divisor: int  # of all weights
    shortened: int
    punctured: int
    reached_distance: int  # by the code of the wanted size

    def walk(self, effort: int, seed: int) -> Walk:
        images, scalars = self.P.images_and_scalars()
        factors = self.P.factors()
        return Walk(images, scalars, factors, self.dimension, self.distance, self.divisor, effort, seed)

    def light_orbits(self) -> float:
        """Return the logarithm of the number of orbits of too light words that a random code has."""
        q = int(self.P.field.order())
        n = sum(self.P.lengths)
        weight = (self.distance - 1) // self.divisor * self.divisor
        words = math.comb(n, weight) * (q - 1) ** weight * self.divisor
        return math.log(words) - (n - self.dimension) * math.log(q) - math.log(self.P.lengths[0] * (q - 1))

    def steps_of_a_code(self) -> int:
        too_light = (self.distance - 1) // self.divisor * self.divisor
        return _steps_of_a_code(sum(self.P.lengths), self.dimension, int(self.P.field.order()), too_light)


def _steps_of_a_code(n: int, k: int, q: int, too_light: int) -> int:
    """Return about what it takes to build up a code, and to prove that it has no word up to this weight."""
    words = sum(math.comb(k, t) * (q - 1) ** (t - 1) for t in range(1, too_light * k // n + 1))
    operations = words // 2 + n * n * k // 4
    if q == 2:
        return operations * math.ceil(n / 64)
    return operations * (2 if q <= 4 and n <= 64 else 2 + n // 4)


def easy_distance(goal: Goal, most_steps: float) -> int:
    """Return a distance that many random codes have, by the bound of Varshamov, and that is soon proved."""
    n, k, q = goal.n, goal.k, goal.q
    distance = 1
    while math.comb(n, distance) * (q - 1) ** (distance - 1) <= q ** (n - k) and distance <= n - k:
        if _steps_of_a_code(n, k, q, distance + 1) > max(most_steps, _steps_of_a_code(n, k, q, 0) * 2):
            break
        distance += 1
    return distance - goal.changed_positions


@cache
def _short_cycles(m: int, total: int, longest: int, most: int) -> list[tuple[int, ...]]:
    """Return the lists of at most so many divisors of m that add up to ``total``, each in falling order."""
    if total == 0:
        return [()]
    if total > most * longest:
        return []
    firsts = [length for length in range(min(total, longest), 0, -1) if m % length == 0]
    return [(first, *rest) for first in firsts for rest in _short_cycles(m, total - first, first, most - 1)]


@cache
def _cycle_types(n: int) -> tuple[list[tuple[int, ...]], list[float]]:
    """Return lists of lengths that add up to n, and their chances. Few cycles are likelier than many."""
    types = []
    chances = []
    for m in range(2, n + 1):
        for rest in range(n % m, min(max(m, _MOST_SHORT_CYCLES), n // 2) + 1, m):
            long_cycles = (n - rest) // m
            for short in _short_cycles(m, rest, m // 2, _MOST_SHORT_CYCLES):
                types.append((m,) * long_cycles + short)
                chances.append(0.4 ** len(short) / (long_cycles + 2))
    return types, chances


@cache
def _root(field: FiniteField, constant: int, exponent: int) -> int:
    """Return a root of the constant, or 1 if it has none."""
    wanted = from_integer(field, constant)
    return next((b for b in range(1, field.order()) if from_integer(field, b) ** exponent == wanted), 1)


@cache
def _weight_of_a_check(n: int, k: int, q: int) -> int:
    """Return the least weight at which a random code is likely to have a check on two given positions."""
    weights = range(2, k + 2)
    return next((w for w in weights if 3 * math.comb(n - 2, w - 2) * (q - 1) ** (w - 1) >= q**k), k + 1)


def promising_removals(family: Family, goal: Goal) -> list[Removal]:
    """Return the ways to the wanted size after which Δ is likely to fit, the likeliest first."""
    column = family.distance - 2
    row = _weight_of_a_check(goal.n + 1, goal.k, goal.q) - 2
    has_spare = sum(family.P.lengths) - family.shortened - family.punctured < goal.n
    may_conjugate = has_spare or family.distance - family.punctured > family.reached_distance
    least = 0 if may_conjugate else goal.min_delta

    def delta(removal: Removal) -> int:
        return column * removal.has_heavy_column + row * removal.has_heavy_row

    ways = removals(family.P.lengths, family.shortened, family.punctured)
    return sorted((way for way in ways if least <= delta(way) <= goal.max_delta), key=delta)


def _random_map(field: FiniteField, n: int, rng: Random) -> MonomialMap:
    [lengths] = rng.choices(*_cycle_types(n))
    kinds = math.gcd(lengths[0], int(field.order()) - 1)  # any other constant comes from scaling the map
    constant = to_integer(field.multiplicative_generator() ** rng.choice([0, rng.randrange(kinds)]))
    return MonomialMap(field, lengths, tuple(_root(field, constant, lengths[0] // l) for l in lengths))


def _any_family(goal: Goal, distance: int, rng: Random) -> Family | None:
    [punctured] = rng.choices((0, 1, 2, 3), (20, 0, 1, 0) if goal.q == 2 else (12, 4, 2, 1))
    [shortened] = rng.choices((0, 1 + int(rng.expovariate(1 / 3)), rng.randrange(goal.n)), (4, 5, 1))
    # Δ rises by a conjugation at positions that the parent has or lacks, or else by the removals alone.
    changed = goal.changed_positions
    lost, spare = rng.choice([(changed, 0), (changed, 0), (0, changed), (0, 0)])
    parent_distance = distance + punctured + lost
    divisor = 1
    if goal.q == 2 and parent_distance > 1:  # a parity bit makes any binary code even, at no loss
        if parent_distance % 2 and (goal.n == LONGEST or rng.random() < _SHARE_OF_DOUBLE_STEPS):
            distance += 1
        else:
            punctured += parent_distance % 2
        parent_distance += parent_distance % 2
        divisor = 2
    n = goal.n + shortened + punctured - spare
    k = goal.k + shortened
    if not max(2, k + parent_distance - 1) <= n <= LONGEST:
        return None
    if goal.q in _DIVISORS and 2 * k <= n and parent_distance % _DIVISORS[goal.q] == 0:
        divisor = rng.choice([divisor, _DIVISORS[goal.q]])
    P = _random_map(goal.field, n, rng)
    if not _dimensions(P) >> k & 1:
        return None
    if not _can_act_faithfully(P, min(k, n - k)) and rng.random() > _SHARE_OF_UNFAITHFUL_MAPS:
        return None
    return Family(P, k, parent_distance, divisor, shortened, punctured, distance)


def random_family(goal: Goal, distance: int, rng: Random) -> Family | None:
    """Return a family that may hold a parent of a code with this distance, or None if none turns up."""
    for _ in range(_MOST_DRAWS):
        family = _any_family(goal, distance, rng)
        if family is not None and promising_removals(family, goal):
            return family
    return None


def unsearched_code(goal: Goal, rng: Random) -> tuple[Matrix, Family] | None:
    """Return a random code that is closed under exchanges of pairs of positions, with its family."""
    lengths = (2,) * (goal.n // 2) + (1,) * (goal.n % 2)
    P = MonomialMap(goal.field, lengths, (1,) * len(lengths))
    words = random_matrix(goal.field, (goal.k + 1) // 2, goal.n, rng)
    images = words.matrix_from_columns(P.images_and_scalars()[0])
    G = (words + images).stack(words[: goal.k // 2])
    if G.rank() < goal.k:
        return None
    return G, Family(P, goal.k, 1, 1, 0, 0, 1 - goal.changed_positions)
