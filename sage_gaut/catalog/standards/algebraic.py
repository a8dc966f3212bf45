"""Primitive narrow-sense BCH codes and Reed-Muller codes, with the coordinates that Sage gives them."""

from functools import cache
from itertools import combinations
from math import comb
from random import Random

import numpy as np

from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size
from sage_gaut.catalog.standards.light_checks import choose_checks, light_orbits, shuffled

# The Conway polynomials, by which Sage defines GF(2^m). Bit i is the coefficient of x^i.
_MODULUS = {2: 0x7, 3: 0xB, 4: 0x13, 5: 0x25, 6: 0x5B, 7: 0x83, 8: 0x11D, 9: 0x211, 10: 0x46F}
_FLATS = 3000


def _times_alpha(m: int) -> np.ndarray:
    doubled = 2 * np.arange(1 << m)
    return np.where(doubled >> m, doubled ^ _MODULUS[m], doubled)


@cache
def _bch_sizes() -> dict[Size, int]:
    """Each code with its largest designed distance."""
    sizes = {}
    for m in range(3, max(_MODULUS) + 1):
        n, zeros = (1 << m) - 1, set[int]()
        for distance in range(3, n + 1, 2):
            zeros |= {((distance - 2) << j) % n for j in range(m)}
            sizes[Size(n, n - len(zeros))] = distance
    return sizes


def _bch_blueprint(n: int, distance: int) -> Blueprint:
    m, position = n.bit_length(), np.arange(n)
    step, powers = _times_alpha(m), np.ones(n, int)
    for i in range(1, n):
        powers[i] = step[powers[i - 1]]
    zeros = [z for z in range(1, distance, 2) if z == min((z << j) % n for j in range(m))]
    checks = np.array([powers[z * position % n] >> bit & 1 for z in zeros for bit in range(m)], np.uint8)
    rng = Random(0)
    return Blueprint(choose_checks(light_orbits(checks, rng), rng), [(position + 1) % n, 2 * position % n])


def _bch(size: Size) -> Member | None:
    if (distance := _bch_sizes().get(size)) is None:
        return None
    note = f"codes.BCHCode(GF(2), {size.n}, {distance}) on light checks, with its shift and Frobenius map"
    return Member(note, lambda: _bch_blueprint(size.n, distance))


@cache
def _rm_sizes() -> dict[Size, tuple[int, int]]:
    return {Size(1 << m, sum(comb(m, i) for i in range(r + 1))): (r, m) for m in _MODULUS for r in range(m)}


def _rm_blueprint(r: int, m: int) -> Blueprint:
    """Position x is the point of GF(2)^m with the bits of x. The lightest checks are the (r + 1)-flats."""
    point, equations, rng = np.arange(1 << m), m - r - 1, Random(0)
    flats = []
    for degree in range(equations + 1):  # these span: each is one monomial plus some of higher degree
        for ones in combinations(range(m), degree):
            zeros = [i for i in range(m) if i not in ones][: equations - degree]
            flats.append(point & sum(1 << i for i in (*ones, *zeros)) == sum(1 << i for i in ones))
    # Translation, a transvection and the product with a primitive element generate the affine group.
    generators = [_times_alpha(m), point ^ 1, point ^ (point >> 1 & 1)]
    images, pool = point, list(flats)
    for _ in range(_FLATS):
        for i in shuffled(3, rng)[:2]:
            images = images[generators[i]]
        pool.append(flats[0][images])
    return Blueprint(choose_checks(np.array(pool, np.uint8), rng), generators)


def _rm(size: Size) -> Member | None:
    if size not in _rm_sizes():
        return None
    r, m = _rm_sizes()[size]
    note = f"codes.ReedMullerCode(GF(2), {r}, {m}) on light checks, with generators of its affine group"
    return Member(note, lambda: _rm_blueprint(r, m))


BCH = Family("bch", "primitive narrow-sense BCH: N = 7, 15, ..., 1023", _bch, _bch_sizes)
RM = Family("rm", "Reed-Muller: N = 4, 8, ..., 1024", _rm, _rm_sizes)
