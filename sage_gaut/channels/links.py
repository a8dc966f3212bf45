"""From a Sage code to the plain description of how its words are sent."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sage_gaut._arguments import choice, positions
from sage_gaut._feedback import stopwatch
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.field_link import FieldLinkPlan
from sage_gaut._kernels.plans.link import COUNTS, LinkPlan
from sage_gaut._kernels.triangular import first_information_set, generator_for
from sage_gaut.algebra.conversion import dense, sparse_support
from sage_gaut.algebra.symbols import kernel_field, sparse_symbols
from sage_gaut.code import GAutCode


def sent_positions(code: GAutCode, punctured: Iterable[int] | None) -> np.ndarray:
    """Return 1 for each position that is sent. By default the code says which are not."""
    sent = np.ones(code.length(), np.uint8)
    punctured = code.punctured_positions() if punctured is None else punctured
    sent[list(positions(punctured, "punctured", len(sent)))] = 0
    if not sent.any():
        raise ValueError("every position is punctured, so nothing is sent")
    if code.dimension() == 0:
        raise ValueError("a code of dimension 0 carries no information, so Eb/N0 has no meaning")
    return sent


def _field_link_plan(code: GAutCode, field: Field, sent: np.ndarray, count: str) -> FieldLinkPlan:
    # The echelon form depends on the code alone, and its pivots are the first information set.
    generator, counted = sparse_symbols(dense(code.generator_matrix()).echelon_form()), None
    if count == "information":
        counted = np.zeros_like(sent)
        counted[generator.indices[generator.indptr[:-1]]] = 1
    return FieldLinkPlan(generator, sent, counted, field=field)


def link_plan(code: GAutCode, punctured: Iterable[int] | None = None, count: str = "code") -> LinkPlan:
    """Errors count on all positions, or for ``count="information"`` on the first information set."""
    choice(count, "count", COUNTS)
    sent = sent_positions(code, punctured)
    if field := kernel_field(code.base_ring()):
        return _field_link_plan(code, field, sent, count)
    checks, counted = sparse_support(code.decoding_matrix()), None
    with stopwatch("preparing the encoder") as tick:
        if count == "information":
            counted = np.zeros_like(sent)
            counted[first_information_set(checks, tick)] = 1
        return LinkPlan(generator_for(checks, tick), sent, counted)


def code_fingerprint(code: Any) -> str:
    """That of the code as it is sent by default."""
    if not isinstance(code, GAutCode):
        raise TypeError(f"code must be a GAutCode or the name of one, not {type(code).__name__}")
    return link_plan(code).fingerprint
