"""The state of a pickled channel, from any version of its format."""

import math
from typing import Any

import numpy as np

from sage_gaut._arguments import check_version
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.positions import SentPositions


def upgraded(state: dict[str, Any], newest: int) -> dict[str, Any]:
    """Return the attributes of today's channel. Version 1 has no number, and is of AWGN or of a BSC."""
    state = dict(state)
    version = state.pop("version", 1)
    check_version(version, newest, "the pickled channel")
    if version > 1:
        return state
    field = state.setdefault("_field", Field(2))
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
        if field.p != 2:
            state["_rate"] /= math.log2(field.order)
    state["_positions"] = SentPositions(sent)
    return state
