"""Bounds by their names on the command line."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

import sage_gaut
from sage_gaut import bounds, catalog
from sage_gaut.simulation.curves import ErrorCurve

_OF_A_SIZE = {
    "normal": bounds.normal_approximation,
    "meta-converse": bounds.meta_converse,
    "rcu": bounds.random_coding_union,
}
_POINTS = 41
FORMS = "normal:N:K, meta-converse:N:K, rcu:N:K or union:CODE"


def bound_curve(text: str, levels: Sequence[float]) -> ErrorCurve:
    """The bound that a text such as ``normal:128:64`` names, over the span of these levels."""
    kind, _, rest = text.partition(":")
    kind, size = kind.lower().replace("_", "-"), rest.split(":")
    if not levels:
        raise ValueError(f"the bound {text} needs a range of Eb/N0")
    low, high = min(levels), max(levels)
    span = np.linspace(low, high, _POINTS if low < high else 1).round(6).tolist()
    if kind == "union" and rest:
        return bounds.union(sage_gaut.load_code(rest) if Path(rest).exists() else catalog.load(rest), span)
    if kind in _OF_A_SIZE and len(size) == 2 and all(part.isdecimal() for part in size):
        return _OF_A_SIZE[kind](int(size[0]), int(size[1]), span)
    raise ValueError(f"a bound is {FORMS}, not {text!r}")
