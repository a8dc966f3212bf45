"""
The attributes of a built-in channel in a pickle.

Version 2 is plain data, because neither Sage's nor NumPy's own pickles open in all their older releases.
Version 1 has no number. It is the attributes that the Gaussian and the symmetric channel had then.
"""

import math
from typing import Any

import numpy as np

from sage_gaut._arguments import check_version
from sage_gaut._kernels.plans.field import GF2
from sage_gaut._kernels.plans.positions import SentPositions
from sage_gaut._sage import VectorSpace
from sage_gaut.algebra.convert.records import field_record, read_field

_VERSION = 2

State = dict[str, Any]


def stored_state(attributes: State) -> State:
    state = dict(attributes)
    del state["_output_space"]
    positions = state.pop("_positions")
    generator = state.pop("_own")
    ring = state.pop("_input_space").base_ring()
    generator_state = None
    if generator is not None:
        generator_state = generator.bit_generator.state
    return state | {
        "version": _VERSION,
        "field": field_record(ring),
        "sent": positions.sent.tolist(),
        "repeated": positions.repeated,
        "generator": generator_state,
    }


def _from_version_1(state: State) -> State:
    field = state.setdefault("_field", GF2)
    if "_crossover" in state:
        sent = np.ones(state["_input_space"].dimension(), np.uint8)
        sent[state.pop("_punctured")] = 0
        state["level_name"] = "crossover"
        state["level"] = state.pop("_crossover")
        state["_rate"] = math.nan  # a crossover probability needs none
        state["_punctures_by_itself"] = False
    else:
        sent = state.pop("_sent")
        state["level_name"] = "ebn0_db"
        state["level"] = state.pop("_ebn0_db")
        state["_rate"] = 1 / (2 * state.pop("_sigma") ** 2 * 10 ** (state["level"] / 10))
        state["_punctures_by_itself"] = True
        if not field.has_bits:
            state["_rate"] /= math.log2(field.order)
    state["_positions"] = SentPositions(sent)
    return state


def restored_attributes(stored: State) -> State:
    """Return the attributes of today's channel, but for its output space, which follows from them."""
    state = dict(stored)
    version = state.pop("version", 1)
    check_version(version, _VERSION, "the pickled channel")
    if version == 1:
        return _from_version_1(state)
    sent = np.array(state.pop("sent"), np.uint8)
    state["_positions"] = SentPositions(sent, state.pop("repeated"))
    state["_input_space"] = VectorSpace(read_field(state.pop("field")), len(sent))
    state["_own"] = None
    generator_state = state.pop("generator")
    if generator_state:
        state["_own"] = np.random.default_rng()
        state["_own"].bit_generator.state = generator_state
    return state
