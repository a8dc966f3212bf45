"""
The uplink polar code of 5G New Radio (3GPP TS 38.212), as one code block.

The payload gets a cyclic redundancy check (CRC), and a short one also three parity-check bits. These fill the
most reliable indices of u. Rate matching then punctures, shortens or repeats bits of x, and an interleaver
puts them in the order in which they are sent.

The first positions of the code are the bits sent, in that order, so a repeated bit has several positions. The
punctured bits follow. A shortened bit is always 0, and has no position.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from sage_gaut._kernels.bits import Bits, null_space, pack, unpack
from sage_gaut._kernels.polar import transform_words
from sage_gaut.algebra.polar import with_crc
from sage_gaut.catalog.standards.family import Blueprint, Family, Member, Size, clamped, nearest_members
from sage_gaut.catalog.standards.polar import placed, reliability_sequence, tables

_CRC6 = 0x61
_CRC11 = 0xE21
_LEAST_PAYLOAD = 12
_MOST_PAYLOAD = 1012
_LONGEST_WITH_PARITY_BITS = 19
_LEAST_SENT = 21
_MOST_SENT = 8192
_PARITY_PERIOD = 5
_EXAMPLES = [Size(32, 12), Size(108, 64), Size(128, 64), Size(256, 128), Size(1024, 512)]


def _ceil_log2(number: int) -> int:
    return (number - 1).bit_length()


def _triangle_order(count: int) -> list[int]:
    """Write the numbers below ``count`` into the rows of a triangle, and read them by columns."""
    side = 1
    while side * (side + 1) // 2 < count:
        side += 1
    numbers = iter(range(count))
    rows = [list(islice(numbers, side - row)) for row in range(side)]
    order = []
    for column in range(side):
        order += [row[column] for row in rows if column < len(row)]
    return order


@dataclass(frozen=True)
class Uplink:
    """The standard calls the bits sent E, the payload A, the protected bits K and the mother length N."""

    sent: int
    payload: int

    @property
    def parity_bits(self) -> int:
        return 3 if self.payload <= _LONGEST_WITH_PARITY_BITS else 0

    @property
    def crc(self) -> int:
        return _CRC6 if self.parity_bits else _CRC11

    @property
    def protected(self) -> int:
        """The number of bits of the payload and its CRC."""
        return self.payload + self.crc.bit_length() - 1

    @cached_property
    def mother_length(self) -> int:
        """The length of the polar code before rate matching, by clause 5.3.1."""
        levels = _ceil_log2(self.sent)
        is_just_past_a_power = 16 * self.sent <= 9 * 2**levels
        has_low_rate = 16 * self.protected < 9 * self.sent
        if is_just_past_a_power and has_low_rate:
            levels -= 1
        levels = min(levels, _ceil_log2(8 * self.protected))  # the rate need not be below 1/8
        return 2 ** clamped(levels, 5, 10)

    @property
    def rate_matching(self) -> str:
        if self.sent == self.mother_length:
            return "none"
        if self.sent > self.mother_length:
            return "repetition"
        if 16 * self.protected <= 7 * self.sent:
            return "puncturing"
        return "shortening"

    @cached_property
    def interleaved(self) -> list[int]:
        """The indices of x after the interleaver that permutes 32 sub-blocks."""
        block = self.mother_length // 32
        return [number * block + offset for number in tables()["subblock_pattern"] for offset in range(block)]

    @property
    def punctured(self) -> list[int]:
        if self.rate_matching != "puncturing":
            return []
        return self.interleaved[: self.mother_length - self.sent]

    def sent_indices(self) -> list[int]:
        """Return the indices of x in the order in which they are sent."""
        first = len(self.punctured)
        return [self.interleaved[(first + j) % self.mother_length] for j in _triangle_order(self.sent)]

    def _frozen_by_rate_matching(self) -> set[int]:
        N = self.mother_length
        E = self.sent
        if self.rate_matching != "puncturing":
            return set(self.interleaved[E:])
        if 4 * E >= 3 * N:
            return {*self.punctured, *range(math.ceil(3 * N / 4 - E / 2))}
        return {*self.punctured, *range(math.ceil(9 * N / 16 - E / 4))}

    @cached_property
    def usable(self) -> list[int]:
        """The indices of u that rate matching leaves, from the least reliable to the most."""
        frozen = self._frozen_by_rate_matching()
        return [index for index in reliability_sequence(self.mother_length) if index not in frozen]

    def _parity_indices(self, chosen: list[int]) -> list[int]:
        """
        Return the least reliable of the chosen indices, for the parity-check bits.

        If many bits are sent, the last of them takes the most reliable index among those whose row of the
        polar transform is lightest.
        """
        if not self.parity_bits or self.sent - self.protected + 3 <= 192:
            return chosen[: self.parity_bits]
        most_reliable_first = chosen[self.parity_bits :][::-1]
        return [*chosen[: self.parity_bits - 1], min(most_reliable_first, key=int.bit_count)]

    def precoder(self) -> Bits:
        """Return the matrix that takes a payload to u."""
        chosen = self.usable[-(self.protected + self.parity_bits) :]
        parity_indices = self._parity_indices(chosen)
        data_indices = sorted(set(chosen) - set(parity_indices))
        rows = placed(with_crc(self.payload, self.crc), data_indices, self.mother_length)
        for index in parity_indices:
            terms = [j for j in data_indices if j < index and (index - j) % _PARITY_PERIOD == 0]
            rows[:, index] = rows[:, terms].sum(axis=1) % 2
        return rows

    def blueprint(self) -> Blueprint:
        order = self.sent_indices() + sorted(self.punctured)
        mother_words = unpack(transform_words(pack(self.precoder()), self.mother_length), self.mother_length)
        generator = np.ascontiguousarray(mother_words[:, order])
        return Blueprint(
            _checks(generator, order),
            punctured=range(self.sent, len(order)),
            generator=generator,
            sc_order=order,
        )


def _checks(generator: Bits, order: list[int]) -> Bits:
    """The checks on one copy of each bit, and then one check of weight two for each further copy."""
    indices, first_positions = np.unique(order, return_index=True)
    on_first_copies = unpack(null_space(generator[:, first_positions]), len(indices))
    copies = np.setdiff1d(np.arange(len(order)), first_positions)
    originals = first_positions[np.searchsorted(indices, np.take(order, copies))]
    equalities = np.zeros((len(copies), len(order)), np.uint8)
    equalities[np.arange(len(copies)), copies] = 1
    equalities[np.arange(len(copies)), originals] = 1
    return np.concatenate([placed(on_first_copies, first_positions.tolist(), len(order)), equalities])


def _refusal(size: Size) -> str | None:
    """Return why the standard has no single block of this size, or None if it has one."""
    if size.k > _MOST_PAYLOAD or (size.k >= 360 and size.n >= 1088):
        return "the standard splits this payload into two blocks, and the catalog has single blocks only"
    if size.k < _LEAST_PAYLOAD:
        return f"the standard uses no polar code for fewer than {_LEAST_PAYLOAD} bits"
    if size.n > _MOST_SENT:
        return f"the standard sends at most {_MOST_SENT} bits in a block"
    code = Uplink(size.n, size.k)
    needed = code.protected + code.parity_bits
    if size.n < needed or len(code.usable) < needed:
        return f"with its checks this payload has {needed} bits, and too few are sent to carry them"
    return None


def _member(size: Size) -> Member | None:
    if size.variant or _refusal(size):
        return None
    code = Uplink(size.n, size.k)
    parts = [f"CRC{code.crc.bit_length() - 1}"]
    if code.parity_bits:
        parts.append(f"{code.parity_bits} parity-check bits")
    parts.append(f"mother length {code.mother_length}")
    if code.rate_matching != "none":
        parts.append(code.rate_matching)
    return Member(f"the uplink polar code of 3GPP TS 38.212: {', '.join(parts)}", code.blueprint)


def _around(size: Size) -> list[Size]:
    sent = clamped(size.n, _LEAST_SENT, _MOST_SENT)
    payload = clamped(size.k, _LEAST_PAYLOAD, _MOST_PAYLOAD)
    return nearest_members(Size(sent, payload), Size(_MOST_SENT, _MOST_PAYLOAD), _member)


NR_POLAR = Family(
    prefix="5g-polar",
    summary=f"5G NR uplink polar (3GPP TS 38.212): N bits sent for a payload of K = {_LEAST_PAYLOAD} to "
    f"{_MOST_PAYLOAD} bits, in one block",
    member=_member,
    listed=lambda: _EXAMPLES,
    around=_around,
    refusal=_refusal,
)
