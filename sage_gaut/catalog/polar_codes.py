r"""
Polar codes of your own

A polar code has the words `x = u F^{\otimes m}` with `F = \begin{pmatrix} 1 & 0 \\ 1 & 1 \end{pmatrix}`. The
message fills the bits of `u` at the indices of an information set, and the other bits are 0.

EXAMPLES::

    sage: from sage_gaut import *
    sage: polar_code(8, information_set=[3, 5, 6, 7]) == catalog.load("rm-8-4")
    True
"""

import numbers
from collections.abc import Iterable

from sage_gaut._arguments import integer, one_or_many, positions
from sage_gaut._code.polar import PolarCode
from sage_gaut._feedback import warn
from sage_gaut._kernels.polar import MAX_SIZE
from sage_gaut.algebra.polar import upward_closure
from sage_gaut.catalog.building import build
from sage_gaut.catalog.standards.polar import LONGEST_SEQUENCE, polar_blueprint, reliability_sequence

__all__ = ["PolarCode", "polar_code"]

Polynomial = int | str | Iterable[int]

_NAMED_CRCS = {
    "CRC6": 0x61,
    "CRC11": 0xE21,
    "CRC16": 0x11021,
    "CRC24A": 0x1864CFB,
    "CRC24B": 0x1800063,
    "CRC24C": 0x1B2B117,
}
_LONGEST_SHORT_CRC = 16  # up to here, a number is more likely meant as a length than as a polynomial
_OCTAL_TAPS = (133, 171, 1131, 3211)  # as papers write the usual convolutions


def _likely_meaning(number: int, name: str) -> str | None:
    """What else was probably meant by a number, whose binary digits are the coefficients."""
    if name == "crc" and number <= _LONGEST_SHORT_CRC:
        return f"For a CRC of {number} bits, give its polynomial or a name such as 'CRC11'"
    if number > 1 and set(str(number)) <= {"0", "1"}:
        return f"For the bits {number}, write '{number}' or 0b{number}"
    if name == "convolution" and number in _OCTAL_TAPS:
        return f"For the octal number, write 0o{number}"
    return None


def _warn_if_misread(value: Polynomial, name: str) -> None:
    if not isinstance(value, numbers.Integral):
        return
    number = int(value)
    remedy = _likely_meaning(number, name)
    if remedy is None:
        return
    meaning = f"{number.bit_length()} taps"
    if name == "crc":
        meaning = f"a CRC of {number.bit_length() - 1} bits"
    warn(
        f"{name}={number} is read by its binary digits, as {meaning}. {remedy}. "
        f"If it is meant so, write '{number:b}'"
    )


def _binary_digits(value: Polynomial, name: str) -> list[int]:
    """Read a list or a string of bits, or the digits of an integer or a polynomial from the highest."""
    if isinstance(value, str):
        if not value or set(value) - {"0", "1"}:
            raise ValueError(f"{name} as text must consist of 0 and 1, not {value!r}")
        return [int(digit) for digit in value]
    if hasattr(value, "padded_list"):  # a polynomial of Sage
        value = value.padded_list()[::-1]
    items = one_or_many(value)
    if len(items) == 1:
        return [int(digit) for digit in f"{integer(items[0], name, 1):b}"]
    return [integer(digit, f"each bit of {name}", 0, 1) for digit in items]


def _crc_polynomial(crc: Polynomial | None) -> int:
    if crc is None:
        return 1
    if isinstance(crc, str) and crc.upper().startswith("CRC"):
        if crc.upper() not in _NAMED_CRCS:
            raise ValueError(f"the CRCs with a name are {', '.join(_NAMED_CRCS)}, not {crc!r}")
        return _NAMED_CRCS[crc.upper()]
    digits = _binary_digits(crc, "crc")
    if len(digits) < 2 or digits[0] == 0 or digits[-1] == 0:
        raise ValueError(
            "crc is a polynomial with its leading term and with the constant term 1, such as 0xE21 or "
            f"'CRC11'; {crc!r} is none. It is not the number of the CRC's bits"
        )
    _warn_if_misread(crc, "crc")
    return int("".join(map(str, digits)), 2)


def _taps(convolution: Polynomial | None) -> list[int]:
    if convolution is None:
        return [1]
    taps = _binary_digits(convolution, "convolution")
    if hasattr(convolution, "padded_list"):  # the variable of a polynomial is the delay
        taps.reverse()
    if taps[:1] != [1]:
        raise ValueError("the first tap of the convolution must be 1, or else it would lose information")
    _warn_if_misread(convolution, "convolution")
    return taps


def _by_polarization_weight(length: int) -> list[int]:
    """Order the indices by the sum of 2^(b/4) over their binary ones b."""

    def polarization_weight(index: int) -> float:
        ones = [place for place in range(index.bit_length()) if index & (1 << place)]
        return sum(2 ** (place / 4) for place in ones)

    # Rounding makes equal sums tie, and the lower index then counts as less reliable.
    return sorted(range(length), key=lambda index: round(polarization_weight(index), 9))


def _most_reliable(length: int, count: int, reliability: Iterable[int] | None) -> list[int]:
    if reliability is not None:
        given = [integer(index, "each of reliability") for index in one_or_many(reliability)]
        ranking = [index for index in given if index < length]
        if sorted(ranking) != list(range(length)):
            raise ValueError(f"reliability must list each index from 0 to {length - 1} once")
        if length > 1 and (ranking[0], ranking[-1]) == (length - 1, 0):
            warn("reliability goes from the least reliable index to the most, and this list seems reversed")
    elif length <= LONGEST_SEQUENCE:
        ranking = reliability_sequence(length)
    else:
        ranking = _by_polarization_weight(length)
    if count > length:
        raise ValueError(f"the message and its CRC have {count} bits, and the length is only {length}")
    return sorted(ranking[-count:])


def polar_code(
    length: int,
    dimension: int | None = None,
    *,
    information_set: Iterable[int] | None = None,
    minimal: Iterable[int] | None = None,
    reliability: Iterable[int] | None = None,
    crc: Polynomial | None = None,
    convolution: Polynomial | None = None,
    name: str | None = None,
) -> PolarCode:
    r"""
    Return a polar code, which carries its order for :class:`SCDecoder` and generators of its affine group.

    ``encode`` appends the CRC to the message, writes these bits to the information set in rising order,
    convolves, and applies the polar transform without bit reversal.

    INPUT:

    - ``length`` -- a power of two, up to 16,384
    - ``dimension`` -- the bits of a message, without the CRC. With nothing else, they go to the most reliable
      indices: up to length 1,024 by the sequence of 5G, and beyond that by polarization weight.
    - ``information_set`` -- the indices of `u` that carry the message and its CRC
    - ``minimal`` -- in place of that: the set is these indices and all above them in the partial order
    - ``reliability`` -- in place of that, with ``dimension``: all indices, from the least reliable to the
      most
    - ``crc`` -- the polynomial of a cyclic redundancy check with its leading term: an integer such as
      ``0xE21``, a Sage polynomial, its bits from the highest power, or a name of 5G such as ``"CRC11"``
    - ``convolution`` -- the taps `c_0, c_1, \dots` of a polarization-adjusted convolutional (PAC) code, which
      has `u_i = \sum_j c_j v_{i-j}`: a list, a string such as ``"1011011"``, or an integer with these binary
      digits, such as ``0o133``
    - ``name`` -- what results and plots call the code

    EXAMPLES::

        sage: from sage_gaut import *
        sage: polar_code(128, minimal=[27])
        [128, 60] GAut code over GF(2), polar with minimal indices [27] and affine blocks [3, 4]
        sage: polar_code(8, 4).information_indices()
        [3, 5, 6, 7]
        sage: polar_code(64, 32, crc="CRC6")
        [64, 32] GAut code over GF(2), polar with 6 dynamic frozen bits
    """
    length = integer(length, "length", 1, MAX_SIZE)
    if length.bit_count() != 1:
        raise ValueError(
            f"the length of a polar code is a power of two, not {length}; for other lengths shorten one, "
            "or load 5g-polar-N-K from the catalog"
        )
    ways = {"information_set": information_set, "minimal": minimal, "reliability": reliability}
    chosen_ways = [way for way, value in ways.items() if value is not None]
    if len(chosen_ways) > 1:
        raise ValueError(f"{' and '.join(chosen_ways)} each choose the information set, so give only one")
    polynomial = _crc_polynomial(crc)
    crc_bits = polynomial.bit_length() - 1
    taps = _taps(convolution)
    if dimension is not None:
        dimension = integer(dimension, "dimension", 1, length)

    if information_set is not None:
        indices = list(positions(information_set, "information_set", length))
    elif minimal is not None:
        indices = upward_closure(positions(minimal, "minimal", length), length)
    elif dimension is not None:
        indices = _most_reliable(length, dimension + crc_bits, reliability)
    else:
        raise ValueError("give the dimension of the code, its information_set, or its minimal indices")

    message_bits = len(indices) - crc_bits
    if message_bits < 1:
        raise ValueError(
            f"the information set has {len(indices)} indices, and a message needs at least {crc_bits + 1}"
        )
    if dimension not in (None, message_bits):
        raise ValueError(f"the information set gives the dimension {message_bits}, not {dimension}")
    code = build(polar_blueprint(length, indices, crc=polynomial, taps=taps), name)
    assert isinstance(code, PolarCode)
    return code
