"""From a Sage code to the plain description of how its words are sent."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix

from sage_gaut._arguments import choice, positions
from sage_gaut._feedback import stopwatch, warn
from sage_gaut._kernels.bits import Bits, Packed, pack
from sage_gaut._kernels.plans.channel import AWGN, ChannelPlan
from sage_gaut._kernels.plans.link import COUNTS, LinkPlan
from sage_gaut._kernels.triangular import first_information_set, generator_for, pivot_columns
from sage_gaut.algebra.convert.arrays import dense, sparse_support
from sage_gaut.algebra.convert.symbols import kernel_field, sparse_symbols
from sage_gaut.code import GAutCode
from sage_gaut.types import Positions


def sent_positions(code: GAutCode, punctured: Positions | None) -> Bits:
    """Return 1 for each position that is sent. By default the code says which are not."""
    if punctured is None:
        punctured = code.punctured_positions()
    not_sent = positions(punctured, "punctured", code.length())
    both = set(not_sent) & set(code.repeated_positions())
    if both:
        raise ValueError(f"the code repeats position {min(both)}, so it cannot be punctured")
    sent = np.ones(code.length(), np.uint8)
    sent[list(not_sent)] = 0
    if not sent.any():
        raise ValueError("every position is punctured, so nothing is sent")
    if code.dimension() == 0:
        raise ValueError("a code of dimension 0 carries no information, so Eb/N0 has no meaning")
    return sent


def warn_of_low_rank(code: GAutCode, sent: Bits) -> None:
    """Warn if different code words agree on all positions sent: then one lies within the punctured ones."""
    punctured = np.flatnonzero(sent == 0).tolist()
    if not punctured:
        return
    if code.base_ring().order() == 2:
        checks = sparse_support(code.decoding_matrix())[:, punctured]
        recoverable = len(pivot_columns(checks))
        unit = "bits"
    else:
        recoverable = dense(code.parity_check_matrix().matrix_from_columns(punctured)).rank()
        unit = "symbols"
    lost = len(punctured) - recoverable
    if lost:
        warn(
            f"the {unit} that {code.name()} sends have rank {code.dimension() - lost}, and its dimension is "
            f"{code.dimension()}; different code words are sent alike, so no decoder can work"
        )


def _mask(length: int, ones: ArrayLike) -> Bits:
    mask = np.zeros(length, np.uint8)
    mask[np.asarray(ones)] = 1
    return mask


def _message_map(code: GAutCode) -> Packed | csr_matrix | None:
    """The encoder reads the first information set too, so a frame is wrong under both counts or neither."""
    rows = code._batch_encoder.message_map()
    if rows is None:
        return None
    return pack(rows) if code.base_ring().order() == 2 else csr_matrix(rows)


def _link(code: GAutCode, sent: Bits, count: str, channel: ChannelPlan) -> LinkPlan:
    """Both kinds of generator depend on the code alone, so the fingerprint and the words sent do too."""
    field = kernel_field(code.base_ring())
    counted = None
    if field.is_binary:
        checks = sparse_support(code.decoding_matrix())
        with stopwatch("preparing the encoder") as tick:
            if count != "code":
                counted = _mask(len(sent), first_information_set(checks, tick))
            generator = generator_for(checks, tick)
    else:
        echelon_form = dense(code.generator_matrix()).echelon_form()
        if count != "code":
            counted = _mask(len(sent), echelon_form.pivots())
        generator = sparse_symbols(echelon_form)
    message_map = None
    if count == "message":
        message_map = _message_map(code)
    return LinkPlan(generator, sent, counted, tuple(code.repeated_positions()), channel, field, message_map)


def link_plan(
    code: GAutCode, punctured: Positions | None = None, count: str = "code", channel: ChannelPlan = AWGN
) -> LinkPlan:
    """Errors count on all positions, on the first information set, or in the message."""
    choice(count, "count", COUNTS)
    sent = sent_positions(code, punctured)
    warn_of_low_rank(code, sent)
    return _link(code, sent, count, channel)


def code_fingerprint(code: object) -> str:
    """That of the code as it is sent by default."""
    if not isinstance(code, GAutCode):
        name = type(code).__name__.removesuffix("_with_category")  # which Sage appends
        raise TypeError(f"code must be a GAutCode or the name of one, not {name}")
    return _link(code, sent_positions(code, None), "code", AWGN).fingerprint
