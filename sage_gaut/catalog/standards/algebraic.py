"""
Primitive narrow-sense BCH codes, their extensions and Reed-Muller codes, with Sage's coordinates.

Position j of a BCH code stands for the element alpha^j of GF(2^m), and the parity bit of an extended code for
0. That element, read as a binary number, is the position's index for successive cancellation.
"""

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


def bch_order(n: int) -> np.ndarray:
    """Return the powers of alpha, as binary numbers, for the BCH codes of length n."""
    times_alpha = _times_alpha(n.bit_length())
    powers = np.ones(n, int)
    for i in range(1, n):
        powers[i] = times_alpha[powers[i - 1]]
    return powers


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
    m = n.bit_length()
    position = np.arange(n)
    powers = bch_order(n)
    zeros = [z for z in range(1, distance, 2) if z == min((z << j) % n for j in range(m))]
    checks = np.array([powers[z * position % n] >> bit & 1 for z in zeros for bit in range(m)], np.uint8)
    rng = Random(0)
    shift = (position + 1) % n
    frobenius = 2 * position % n
    return Blueprint(
        choose_checks(light_orbits(checks, rng), rng), [shift, frobenius], sc_order=powers.tolist()
    )


def _bch(size: Size) -> Member | None:
    if (distance := _bch_sizes().get(size)) is None:
        return None
    note = f"codes.BCHCode(GF(2), {size.n}, {distance}) on light checks, with its shift and Frobenius map"
    return Member(note, lambda: _bch_blueprint(size.n, distance))


def _extended_bch_sizes() -> list[Size]:
    return [Size(size.n + 1, size.k) for size in _bch_sizes()]


def _extended_bch_blueprint(n: int, distance: int) -> Blueprint:
    cyclic = _bch_blueprint(n - 1, distance)
    elements = np.append(bch_order(n - 1), 0)
    position_of = np.argsort(elements)
    checks = np.vstack([np.pad(cyclic.checks, ((0, 0), (0, 1))), np.ones(n, np.uint8)])
    shift, frobenius = (np.append(images, n - 1) for images in cyclic.permutations)
    translation = position_of[elements ^ 1]
    return Blueprint(checks, [shift, translation, frobenius], sc_order=elements.tolist())


def _extended_bch(size: Size) -> Member | None:
    if (distance := _bch_sizes().get(size._replace(n=size.n - 1))) is None:
        return None
    note = f"bch-{size.n - 1}-{size.k} with an overall parity bit, and with generators of its affine group"
    return Member(note, lambda: _extended_bch_blueprint(size.n, distance))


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
    return Blueprint(choose_checks(np.array(pool, np.uint8), rng), generators, sc_order=range(1 << m))


def _rm(size: Size) -> Member | None:
    if size not in _rm_sizes():
        return None
    r, m = _rm_sizes()[size]
    note = f"codes.ReedMullerCode(GF(2), {r}, {m}) on light checks, with generators of its affine group"
    return Member(note, lambda: _rm_blueprint(r, m))


BCH = Family("bch", "primitive narrow-sense BCH: N = 7, 15, ..., 1023", _bch, _bch_sizes)
EXTENDED_BCH = Family("ebch", "extended BCH: N = 8, 16, ..., 1024", _extended_bch, _extended_bch_sizes)
RM = Family("rm", "Reed-Muller: N = 4, 8, ..., 1024", _rm, _rm_sizes)
