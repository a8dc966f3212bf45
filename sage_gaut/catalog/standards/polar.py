"""Polar codes from the 5G reliability sequence or from minimal indices, and the PAC code."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sage_gaut._files import read_record
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.polar import FrozenBits
from sage_gaut.algebra import polar
from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size, clamped

LONGEST_SEQUENCE = 1024
MINIMAL = "-minimal-"  # in a name, the minimal indices follow this

_LENGTHS = [1 << levels for levels in range(1, 11)]
_EXAMPLES = [
    Size(64, 32), Size(128, 60, f"{MINIMAL}27"), Size(128, 64), Size(256, 128), Size(1024, 512),
]  # fmt: skip
_PAC_TAPS = (1, 0, 1, 1, 0, 1, 1)


@cache
def tables() -> dict[str, Any]:
    return read_record(Path(__file__).with_name("polar_tables.json"), "polar_tables", 1)


def reliability_sequence(length: int) -> list[int]:
    """Return the indices below this length in the order of 5G, from the least reliable to the most."""
    return [index for index in tables()["reliability"] if index < length]


def placed(rows: Bits, indices: Sequence[int], length: int) -> Bits:
    """Return rows of this length that have the given rows at these indices, and zeros elsewhere."""
    result = np.zeros((len(rows), length), np.uint8)
    result[:, list(indices)] = rows
    return result


def polar_blueprint(
    length: int, information_set: Sequence[int], *, crc: int = 1, taps: Sequence[int] = (1,)
) -> Blueprint:
    """
    The message and then its CRC fill the sorted information set, and the taps convolve that into u.

    The bits of ``crc`` are the coefficients of its polynomial. The polynomial 1 appends nothing.
    """
    crc_bits = crc.bit_length() - 1
    with_crc = polar.with_crc(len(information_set) - crc_bits, crc)
    precoder = polar.convolved(placed(with_crc, information_set, length), taps)
    matrices = polar.polar_matrices(precoder)
    frozen = FrozenBits.of_code(matrices.checks, np.arange(length, dtype=np.int32))
    generators = polar.affine_generators(polar.preserving_maps(frozen), length)
    return Blueprint(
        matrices.checks, generators, generator=matrices.generator, sc_order=range(length), frozen_bits=frozen
    )


def _from_minimal_indices(size: Size) -> Member | None:
    minimal = [int(index) for index in size.variant.removeprefix(MINIMAL).split("-")]
    if max(minimal) >= size.n:
        return None
    information_set = polar.upward_closure(minimal, size.n)
    if len(information_set) != size.k:
        return None
    return Member(
        f"polar_code({size.n}, minimal={minimal})", lambda: polar_blueprint(size.n, information_set)
    )


def _polar(size: Size) -> Member | None:
    if size.n not in _LENGTHS or not 0 < size.k < size.n:
        return None
    if size.variant.startswith(MINIMAL):
        return _from_minimal_indices(size)
    if size.variant:
        return None
    information_set = sorted(reliability_sequence(size.n)[-size.k :])
    note = f"polar_code({size.n}, {size.k}): by the reliability sequence of 3GPP TS 38.212, without a CRC"
    return Member(note, lambda: polar_blueprint(size.n, information_set))


def _around(size: Size) -> Iterator[Size]:
    for length in _LENGTHS:
        yield Size(length, clamped(size.k, 1, length - 1))


def _pac(size: Size) -> Member | None:
    if size != Size(128, 64):
        return None
    reed_muller_set = [index for index in range(128) if index.bit_count() >= 4]
    note = "the polarization-adjusted convolutional code on the indices of RM(3,7), with the taps 1011011"
    return Member(note, lambda: polar_blueprint(128, reed_muller_set, taps=_PAC_TAPS))


POLAR = Family(
    prefix="polar",
    summary="polar, by the 5G sequence and without a CRC: N = 2, 4, ..., 1024 and K < N",
    member=_polar,
    listed=lambda: _EXAMPLES,
    around=_around,
)
PAC = Family("pac", "polarization-adjusted convolutional: (128,64)", _pac, lambda: [Size(128, 64)])
