"""
Primitive narrow-sense BCH codes, their extensions and Reed-Muller codes, with Sage's coordinates.

Position j of a BCH code stands for the element alpha^j of GF(2^m), and the parity bit of an extended code for
0. That element, read as a binary number, is the position's index for successive cancellation.
"""

from functools import cache
from itertools import combinations
from math import comb
from random import Random
from typing import NamedTuple

import numpy as np

from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size
from sage_gaut.catalog.standards.light_checks import choose_checks, light_orbits, shuffled

# The Conway polynomials, by which Sage defines GF(2^m). Bit i is the coefficient of x^i.
_MODULUS = {2: 0x7, 3: 0xB, 4: 0x13, 5: 0x25, 6: 0x5B, 7: 0x83, 8: 0x11D, 9: 0x211, 10: 0x46F}
_RANDOM_FLATS = 3000


def _times_alpha(m: int) -> np.ndarray:
    """Return the product of alpha with each element of GF(2^m), all as binary numbers."""
    products = 2 * np.arange(1 << m)
    products[products >= 1 << m] ^= _MODULUS[m]
    return products


def bch_order(n: int) -> np.ndarray:
    """Return the powers of alpha, as binary numbers, for the BCH codes of length n."""
    times_alpha = _times_alpha(n.bit_length())
    powers = np.ones(n, int)
    for i in range(1, n):
        powers[i] = times_alpha[powers[i - 1]]
    return powers


def _conjugates(exponent: int, n: int) -> set[int]:
    """Return the exponents of the conjugates of alpha^exponent, which are its cyclotomic coset modulo n."""
    return {exponent * 2**j % n for j in range(n.bit_length())}


@cache
def _bch_sizes() -> dict[Size, int]:
    """Return each code with its largest designed distance."""
    sizes = {}
    for m in range(3, max(_MODULUS) + 1):
        n = 2**m - 1
        zeros: set[int] = set()
        for distance in range(3, n + 1, 2):
            zeros |= _conjugates(distance - 2, n)
            sizes[Size(n, n - len(zeros))] = distance
    return sizes


def _bch_blueprint(n: int, distance: int) -> Blueprint:
    """Each zero alpha^z gives the check (alpha^(z j) for each position j), which is m binary rows."""
    positions = np.arange(n)
    powers = bch_order(n)
    rows = []
    for z in range(1, distance, 2):
        if z == min(_conjugates(z, n)):  # its conjugates would give the same checks
            elements = powers[z * positions % n]
            rows += [(elements >> bit) & 1 for bit in range(n.bit_length())]
    rng = Random(0)
    checks = choose_checks(light_orbits(np.array(rows, np.uint8), rng), rng)
    shift = (positions + 1) % n
    frobenius = 2 * positions % n
    return Blueprint(checks, [shift, frobenius], sc_order=powers.tolist())


def _bch(size: Size) -> Member | None:
    distance = _bch_sizes().get(size)
    if distance is None:
        return None
    note = f"codes.BCHCode(GF(2), {size.n}, {distance}) on light checks, with its shift and Frobenius map"
    return Member(note, lambda: _bch_blueprint(size.n, distance))


def _extended_bch_sizes() -> list[Size]:
    return [Size(size.n + 1, size.k) for size in _bch_sizes()]


def _extended_bch_blueprint(n: int, distance: int) -> Blueprint:
    cyclic = _bch_blueprint(n - 1, distance)
    elements = np.append(bch_order(n - 1), 0)
    position_of = np.argsort(elements)
    with_zero_column = np.pad(cyclic.checks, ((0, 0), (0, 1)))
    checks = np.vstack([with_zero_column, np.ones(n, np.uint8)])
    shift, frobenius = (np.append(images, n - 1) for images in cyclic.permutations)
    translation = position_of[elements ^ 1]
    return Blueprint(checks, [shift, translation, frobenius], sc_order=elements.tolist())


def _extended_bch(size: Size) -> Member | None:
    distance = _bch_sizes().get(size._replace(n=size.n - 1))
    if distance is None:
        return None
    note = f"bch-{size.n - 1}-{size.k} with an overall parity bit, and with generators of its affine group"
    return Member(note, lambda: _extended_bch_blueprint(size.n, distance))


class _ReedMuller(NamedTuple):
    r: int  # the order
    m: int  # the number of variables


@cache
def _rm_sizes() -> dict[Size, _ReedMuller]:
    sizes = {}
    for m in _MODULUS:
        for r in range(m):
            dimension = sum(comb(m, degree) for degree in range(r + 1))
            sizes[Size(2**m, dimension)] = _ReedMuller(r, m)
    return sizes


def _spanning_flats(r: int, m: int) -> list[np.ndarray]:
    """
    Return affine subspaces of dimension r + 1 whose indicator vectors span the dual code.

    Each sets m - r - 1 coordinates to 1 or to 0. As a polynomial it is the product of the coordinates that
    are 1, plus monomials of a higher degree. So there is one for each monomial of the dual code.
    """
    points = np.arange(2**m)
    fixed_count = m - r - 1
    flats = []
    for degree in range(fixed_count + 1):
        for ones in combinations(range(m), degree):
            zeros = [i for i in range(m) if i not in ones][: fixed_count - degree]
            ones_mask = sum(1 << i for i in ones)
            fixed_mask = ones_mask + sum(1 << i for i in zeros)
            flats.append((points & fixed_mask) == ones_mask)
    return flats


def _rm_blueprint(r: int, m: int) -> Blueprint:
    """
    Position x is the point of GF(2)^m with the bits of x.

    The lightest checks are the affine subspaces of dimension r + 1. Random ones come from a random walk in
    the affine group.
    """
    points = np.arange(2**m)
    translation = points ^ 1
    transvection = points ^ ((points >> 1) & 1)
    generators = [_times_alpha(m), translation, transvection]  # of the affine group
    pool = _spanning_flats(r, m)
    first_flat = pool[0]
    rng = Random(0)
    images = points
    for _ in range(_RANDOM_FLATS):
        for i in shuffled(len(generators), rng)[:2]:
            images = images[generators[i]]
        pool.append(first_flat[images])
    return Blueprint(choose_checks(np.array(pool, np.uint8), rng), generators, sc_order=range(2**m))


def _rm(size: Size) -> Member | None:
    if size not in _rm_sizes():
        return None
    r, m = _rm_sizes()[size]
    note = f"codes.ReedMullerCode(GF(2), {r}, {m}) on light checks, with generators of its affine group"
    return Member(note, lambda: _rm_blueprint(r, m))


BCH = Family("bch", "primitive narrow-sense BCH: N = 7, 15, ..., 1023", _bch, _bch_sizes)
EXTENDED_BCH = Family("ebch", "extended BCH: N = 8, 16, ..., 1024", _extended_bch, _extended_bch_sizes)
RM = Family("rm", "Reed-Muller: N = 4, 8, ..., 1024", _rm, _rm_sizes)
