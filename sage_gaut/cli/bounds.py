"""Bounds by their names on the command line."""

import warnings
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import sage_gaut
from sage_gaut import bounds, catalog
from sage_gaut.results.collection import Results
from sage_gaut.results.curves import ErrorCurve

_BOUNDS_OF_A_SIZE = {
    "normal": bounds.normal_approximation,
    "meta-converse": bounds.meta_converse,
    "rcu": bounds.random_coding_union,
}
_POINTS = 41
_FORMS = "normal:N:K, meta-converse:N:K, rcu:N:K or union:CODE"


def bound_curve(text: str, levels: Sequence[float]) -> ErrorCurve:
    """Return the bound that a text such as ``normal:128:64`` names, at these levels."""
    kind, _, rest = text.partition(":")
    kind = kind.lower().replace("_", "-")
    if kind == "union" and rest:
        if Path(rest).expanduser().exists():
            return bounds.union(sage_gaut.load_code(rest), levels)
        return bounds.union(catalog.load(rest), levels)
    n, _, k = rest.partition(":")
    if kind in _BOUNDS_OF_A_SIZE and n.isdecimal() and k.isdecimal():
        return _BOUNDS_OF_A_SIZE[kind](int(n), int(k), levels)
    raise ValueError(f"a bound is {_FORMS}, not {text!r}")


def chosen_bounds(args: Namespace, results: Results) -> list[ErrorCurve]:
    """Return the bounds of ``--bound``, by default over the range of Eb/N0 that the results cover."""
    if args.ebn0_db and not args.bound:
        raise ValueError("--ebn0 says where to compute the bounds, and there is no --bound")
    if not args.bound:
        return []
    if not (args.ebn0_db or results):
        raise ValueError("without results, --ebn0 must say where to compute the bounds")
    known = [point.ebn0_db for point in results if point.ebn0_db is not None]
    if len(known) < len(results):
        raise ValueError("the bounds are for AWGN, and some of the results have no Eb/N0")
    if any(point.channel != "awgn" for point in results):
        warnings.warn("the bounds are for AWGN, and some of the results are not", stacklevel=1)
    levels = args.ebn0_db
    if not levels:
        levels = np.unique(np.linspace(min(known), max(known), _POINTS).round(6)).tolist()
    return [bound_curve(text, levels) for text in args.bound]
