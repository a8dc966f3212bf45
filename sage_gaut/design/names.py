"""Decoders by the names that the literature gives them."""

import re
from typing import Any

from sage_gaut.algebra.matrices import is_monomial
from sage_gaut.code import GAutCode, as_code
from sage_gaut.decoders import (
    AEDDecoder,
    BPDecoder,
    GAEDDecoder,
    IGAEDDecoder,
    MBBPDecoder,
    NearMLDecoder,
    OSDDecoder,
    SCDecoder,
)
from sage_gaut.decoders.ensembles.recipes import powers_of
from sage_gaut.decoders.paths.limits import check_count
from sage_gaut.design.parity_check.optimization import optimize_parity_check

_ENSEMBLES = {"GAED": GAEDDecoder, "AED": AEDDecoder, "IGAED": IGAEDDecoder}
_NAME = re.compile(
    r"NEARML|OSD(?:-(?P<order>\d+))?|(?:(?P<family>R|MBBP|I?GAED|AED)-(?P<size>[1-9]\d*)-)?BP-(?P<p>\d+)"
)
_SC_NAME = re.compile(r"(?:(?P<family>G?AED)-(?P<size>[1-9]\d*)-)?(?:SC|SCL-(?P<list_size>\d+))")
_SC_OPTIONS = ("rule", "order", "adaptive")


def _paths(C: GAutCode, count: int) -> list[Any]:
    known = C.known_automorphisms()
    if len(known) == 1 or (0 < len(known) < count - 1 and all(map(is_monomial, known))):
        return powers_of(C, known[0], count // 2)[:count]
    if len(known) < count - 1:
        raise ValueError(
            f"{count} paths need one known automorphism or {count - 1}, and the code has {len(known)}; "
            "get some with find_automorphisms or `sage-gaut find`"
        )
    return [C.gaut().one(), *known[: count - 1]]


def _named_sc(C: GAutCode, parts: re.Match[str], seed: int | None, options: dict[str, Any]) -> Any:
    list_size = int(parts["list_size"] or 1)
    if parts["family"] is None:
        return SCDecoder(C, list_size=list_size, **options)
    own_options = {name: options.pop(name) for name in _SC_OPTIONS if name in options}
    component = SCDecoder(C, list_size=list_size, **own_options)
    size = int(parts["size"])
    if parts["family"] == "GAED":
        return GAEDDecoder(C, _paths(C, size), decoder=component, **options)
    return AEDDecoder(C, paths=size, decoder=component, seed=0 if seed is None else seed, **options)


def named_decoder(C: Any, name: str, *, seed: int | None = None, **options: Any) -> Any:
    r"""
    Return the decoder that a name such as ``"GAED-3-BP-10"`` stands for.

    - ``BP-p`` -- BP with at most `p` iterations
    - ``R-l-BP-p`` -- BP on `l(n-k)` light checks
    - ``GAED-l-BP-p``, ``AED-...``, ``iGAED-...`` -- the identity and `l - 1` more paths: `T, T^{-1}, T^2,
      \dots` if the code carries one automorphism or too few permutations, and otherwise
      the first that it carries
    - ``MBBP-l-BP-p`` -- `l` different light matrices
    - ``SC``, ``SCL-L`` -- successive cancellation, without a list or with a list of `L`
    - ``AED-l-SC``, ``AED-l-SCL-L`` -- these on `l` permutations that are drawn from the code's group
    - ``GAED-l-SC``, ``GAED-l-SCL-L`` -- these on the paths of ``GAED-l-BP-p``
    - ``OSD-t`` -- OSD of order `t`; ``OSD`` is order 2
    - ``NearML`` -- :class:`NearMLDecoder`

    ``seed`` chooses the light checks, and the permutations around SC, for which its default is 0.
    Further options go to the decoder.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: named_decoder(catalog.load("c2-32-16"), "R-3-BP-10", seed=0, schedule="layered")
        R-3-BP-10 (layered) decoder for [32, 16] GAut code over GF(2)
    """
    text = str(name).strip().upper()
    if parts := _SC_NAME.fullmatch(text):
        return _named_sc(as_code(C), parts, seed, options)
    parts = _NAME.fullmatch(text)
    if parts is None:
        raise ValueError(
            f"unknown decoder {name!r}; the names are BP-p, R-l-BP-p, GAED-l-BP-p, AED-l-BP-p, iGAED-l-BP-p, "
            "MBBP-l-BP-p, SC, SCL-L, AED-l-SC, AED-l-SCL-L, OSD-t and NearML, with numbers for l, p, L and t"
        )
    C = as_code(C)
    if parts[0] == "NEARML":
        return NearMLDecoder(C, **options)
    if parts["p"] is None:
        return OSDDecoder(C, order=int(parts["order"] or 2), **options)
    options["iterations"] = int(parts["p"])
    family = parts["family"]
    size = int(parts["size"] or 1)
    if family in _ENSEMBLES:
        return _ENSEMBLES[family](C, _paths(C, size), **options)
    if family == "MBBP":
        check_count(C, size)
        return MBBPDecoder(C, optimize_parity_check(C, count=size, seed=seed), **options)
    if family == "R":
        C = optimize_parity_check(C, rows=size * (C.length() - C.dimension()), seed=seed)
    return BPDecoder(C, **options)
