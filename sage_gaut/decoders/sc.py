"""Successive cancellation (SC), with or without a list, for any binary code."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import ClassVar

import numpy as np

from sage_gaut._arguments import choice, flag, integer, one_or_many
from sage_gaut._code import GAutCode, as_binary_code
from sage_gaut._code.polar import PolarCode
from sage_gaut._feedback import stopwatch, warn
from sage_gaut._kernels.plans.sc import MAX_LIST_SIZE, SCPlan
from sage_gaut._kernels.polar import DYNAMIC, FREE, MAX_SIZE, FrozenBits, Indices
from sage_gaut.algebra.convert.arrays import dense, sparse_support
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.types import CodeLike

_RULES = ("min-sum", "exact", "sum-product")  # the last is what BP calls the exact rule
_BYTES_FOR_AN_INDEX = 8  # in each path of a list: a float at the root, and one in the levels below
# The guesses that pass without a warning, beyond those that the list can keep open.
_GUESSES_IN_OWN_ORDER = 2.5  # which is the best that is known, as for a BCH code
_GUESSES_IN_OTHER_ORDERS = 0.5
_NOTICEABLE_GUESSES = 0.1


def _checked_order(code: GAutCode, order: Iterable[int] | None) -> Indices:
    n = int(code.length())
    if order is None:
        order = code.sc_order() or range(n)
    indices = [integer(index, "each index of the order", 0, MAX_SIZE - 1) for index in one_or_many(order)]
    if len(indices) != n:
        raise ValueError(f"the order needs an index for each of the {n} positions, and has {len(indices)}")
    return np.array(indices, np.int32)


def _checked_list_size(list_size: int, length: int) -> int:
    list_size = integer(list_size, "list_size", 1)
    if list_size > MAX_LIST_SIZE:
        megabytes = (list_size * length * _BYTES_FOR_AN_INDEX + 999_999) // 10**6
        raise ValueError(
            f"list_size is limited to {MAX_LIST_SIZE}, because each path keeps its own LLRs in memory and "
            f"competes with all others; a list of {list_size} would take {megabytes} MB or more a thread"
        )
    return list_size


def _unequal_positions(code: GAutCode, order: Indices) -> str:
    """Name two positions that share an index although they differ in some code word."""
    columns = dense(code.generator_matrix()).transpose()
    first_position: dict[int, int] = {}
    for position, index in enumerate(order.tolist()):
        first = first_position.setdefault(index, position)
        if columns[first] != columns[position]:
            return f"positions {first} and {position} both have the index {index}"
    raise AssertionError("positions that share an index are equal in every word")


def _frozen_in(code: GAutCode, order: Indices, erased: tuple[int, ...]) -> FrozenBits:
    if erased and erased[-1] >= MAX_SIZE:
        raise ValueError(f"each index of sc_erased must be below {MAX_SIZE}, not {erased[-1]}")
    with stopwatch("finding the frozen bits") as tick:
        return FrozenBits.of_code(sparse_support(code.decoding_matrix()), order, tick, erased)


def frozen_bits(code: GAutCode, order: Indices) -> FrozenBits:
    """Return the frozen bits of a binary code in this order, or say why the order is wrong."""
    if isinstance(code, PolarCode) and np.array_equal(order, np.arange(len(order))):
        return code._frozen_bits
    erased = tuple(sorted(set(code.sc_erased()) - set(order.tolist())))
    frozen = _frozen_in(code, order, erased)
    if len(frozen.indices(FREE)) != code.dimension():
        raise ValueError(
            f"the order is wrong: {_unequal_positions(code, order)}, but they differ in some code words. "
            "Only copies of one bit may share an index"
        )
    return frozen


def _guesses(code: GAutCode, frozen: FrozenBits, order: Indices, probability: float) -> float:
    """How many information bits SC must guess, if each bit that is sent is erased with this probability."""
    copies = np.bincount(order[code.sent_positions()], minlength=frozen.size)
    erasure = np.zeros(frozen.size)  # an index without a position is known
    erasure[list(frozen.erased)] = 1
    erasure[order] = probability ** copies[order]
    return frozen.expected_guesses(erasure)


def _guesses_if_bit_reversed(code: GAutCode, plan: SCPlan, probability: float) -> float:
    levels = plan.frozen.levels
    reversal = np.arange(plan.frozen.size, dtype=np.int32).reshape((2,) * levels).T.ravel()
    order = reversal[plan.order]
    erased = tuple(reversal[list(plan.frozen.erased)].tolist())
    return _guesses(code, _frozen_in(code, order, erased), order, probability)


def _weakness(code: GAutCode, plan: SCPlan) -> str | None:
    """Judge the order on an erasure channel that erases a third as many bits as the best code could bear."""
    sent = len(code.sent_positions())
    if not sent:
        return None
    probability = max(0.0, 1 - int(code.dimension()) / sent) / 3
    guesses = _guesses(code, plan.frozen, plan.order, probability)
    if guesses < _NOTICEABLE_GUESSES:
        return None
    if _guesses_if_bit_reversed(code, plan, probability) < guesses / 10:
        return (
            "this code seems to be in the bit-reversed convention, in which successive cancellation must "
            f"guess information bits. Give order= with the {plan.frozen.levels} bits of each index reversed"
        )
    kept_open = math.log2(plan.list_size)
    if guesses > kept_open + _GUESSES_IN_OWN_ORDER:
        return (
            f"successive cancellation is hopeless on this code in this order: even on a good channel it must "
            f"guess about {guesses:.0f} information bits, and a list of {plan.list_size} is too short for "
            "that. Give an order= that suits the code, or use BP or OSD"
        )
    is_own_order = plan.order.tolist() == code.sc_order()
    if is_own_order:  # then only the guesses that puncturing forces count
        guesses = _guesses(code, plan.frozen, plan.order, 0)
    if guesses > kept_open + _GUESSES_IN_OTHER_ORDERS:
        count = max(1, round(guesses))
        return (
            f"in this order, successive cancellation must guess about {count} of the information bits even "
            f"on a good channel. Give a list_size of {2 ** math.ceil(guesses)} or more, or an order= that "
            "suits the code"
        )
    return None


class SCDecoder(KernelDecoder):
    r"""
    Successive cancellation (SC), and with a list SCL, for any binary code up to length 16,384.

    The code is read as the words `x = u F^{\otimes m}` of the polar transform. The decoder decides
    `u_0, u_1, \dots` in turn. The checks of the code freeze some of these bits, each to 0 or to a sum of
    earlier bits, so a cyclic redundancy check (CRC) or a convolution needs no option. Without ``detect``, the
    result is always a code word.

    INPUT:

    - ``code`` -- a binary code
    - ``list_size`` -- from 1 to 1,024: how many partial words to keep. A list of `2^k` is maximum likelihood.
    - ``rule`` -- ``"min-sum"``, or ``"exact"`` for the exact box-plus and the exact path metric.
      ``"sum-product"`` is another name for ``"exact"``.
    - ``order`` -- for each position, its index in `x`. The default is the code's ``sc_order()``, or else
      `0, 1, 2, \dots`. An index that no position has is a known zero, unless it is in the code's
      ``sc_erased()``. Positions that are equal in every code word may share an index, and their LLRs are
      added.
    - ``adaptive`` -- for a code that ends in a CRC: run plain SC first, and the list only on the frames on
      which the CRC fails. That is much faster, and loses the few frames on which the CRC holds by chance.
    - ``detect`` -- for such a code: decide the bits of the CRC like information bits, and test it only at the
      end, as papers and the 5G standard do. The best word of the list that passes wins. If none does, the
      frame has not converged, so the failure is detected.
    - ``label`` -- the name in tables and plots

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("rm-8-4")
        sage: D = SCDecoder(C, list_size=4); D
        SCL-4 decoder for [8, 4] GAut code over GF(2)
        sage: D.decode_llr([-3, -2, 1, -4, 2, 3, 1, 2]).words
        array([1, 1, 1, 1, 0, 0, 0, 0], dtype=uint8)
        sage: SCDecoder(C).cost().work, D.cost().work
        (24, 96)
    """

    _decoder_type: ClassVar[set[str]] = {"soft-decision", "always-succeed", "might-error"}
    _plan: SCPlan

    def __init__(
        self,
        code: CodeLike,
        *,
        list_size: int = 1,
        rule: str = "min-sum",
        order: Iterable[int] | None = None,
        adaptive: bool = False,
        detect: bool = False,
        label: str | None = None,
    ) -> None:
        code = as_binary_code(code, "successive cancellation")
        if code.length() > MAX_SIZE:
            raise ValueError(f"successive cancellation is limited to length {MAX_SIZE}, not {code.length()}")
        list_size = _checked_list_size(list_size, int(code.length()))
        exact = choice(rule, "rule", _RULES) != "min-sum"
        adaptive = flag(adaptive, "adaptive")
        detect = flag(detect, "detect")
        indices = _checked_order(code, order)
        frozen = frozen_bits(code, indices)
        if adaptive and list_size == 1:
            raise ValueError("adaptive=True falls back on a list, so it needs a list_size above 1")
        if (adaptive or detect) and not frozen.closing_checks:
            option = "detect" if detect else "adaptive"
            raise ValueError(
                f"{option}=True needs checks after the last information bit, such as a CRC, to tell whether "
                "SC has failed, and this code has none"
            )
        options = {
            "list_size": list_size,
            "rule": "exact" if exact else "min-sum",
            "order": None if order is None else indices.tolist(),
            "adaptive": adaptive,
        }
        if detect:
            options["detect"] = True
            self._decoder_type = KernelDecoder._decoder_type  # type: ignore[misc]
        super().__init__(code, SCPlan(frozen, indices, list_size, exact, adaptive, detect), options, label)
        if weakness := _weakness(code, self._plan):
            warn(weakness)

    def _default_label(self) -> str:
        name = "SC"
        if self._plan.list_size > 1:
            name = f"SCL-{self._plan.list_size}"
        notes = []
        if self._plan.exact:
            notes.append("exact")
        if self._plan.adaptive:
            notes.append("adaptive")
        if self._plan.detect:
            notes.append("detecting")
        if notes:
            return f"{name} ({', '.join(notes)})"
        return name

    def information_indices(self) -> list[int]:
        r"""
        Return the indices of the bits of `u` that are not frozen.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: SCDecoder(catalog.load("rm-8-4")).information_indices()
            [3, 5, 6, 7]
        """
        return self._plan.frozen.indices(FREE)

    def dynamic_frozen_bits(self) -> dict[int, list[int]]:
        r"""
        Return the frozen bits that are not always 0, each with the information bits whose sum it is.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: SCDecoder(GAutCode.from_generator_matrix([[0, 1, 1, 0]])).dynamic_frozen_bits()
            {2: [1]}
        """
        frozen = self._plan.frozen
        sums = {}
        for number, index in enumerate(frozen.indices(DYNAMIC)):
            limb, place = divmod(number, 64)
            is_term = (frozen.terms[:, limb] >> np.uint64(place)) & np.uint64(1)
            sums[index] = np.flatnonzero(is_term).tolist()
        return sums
