"""Decoders by the names that the literature gives them."""

from __future__ import annotations

import re
from typing import Any

from sage_gaut._sage import Matrix
from sage_gaut.algebra.matrices import is_monomial
from sage_gaut.code import GAutCode, as_code
from sage_gaut.decoders import (
    AEDDecoder,
    BPDecoder,
    FallbackDecoder,
    GAEDDecoder,
    IGAEDDecoder,
    MBBPDecoder,
    NearMLDecoder,
    OSDDecoder,
    SCDecoder,
)
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.ensembles.recipes import powers_of
from sage_gaut.decoders.paths.limits import check_count
from sage_gaut.design.parity_check.optimization import optimize_parity_check, with_light_checks
from sage_gaut.types import CodeLike

# The names are matched in capitals.
_BP_NAME = re.compile(r"(?:(?P<family>R|MBBP|I?GAED|AED)-(?P<size>[1-9]\d*)-)?BP-(?P<iterations>\d+)")
_SC_NAME = re.compile(r"(?:(?P<family>G?AED)-(?P<size>[1-9]\d*)-)?(?:SC|SCL-(?P<list_size>\d+))")
_OSD_NAME = re.compile(r"OSD(?:-(?P<order>\d+))?")
_AUTOMORPHISM_ENSEMBLES = {"GAED": GAEDDecoder, "AED": AEDDecoder, "IGAED": IGAEDDecoder}
_SC_OPTIONS = ("rule", "order", "adaptive", "detect")


def _automorphisms(code: GAutCode, count: int) -> list[Matrix]:
    """Return the identity and ``count - 1`` more: powers of the first known automorphism, or known ones."""
    known = code.known_automorphisms()
    too_few = len(known) < count - 1
    all_monomial = len(known) > 0 and all(map(is_monomial, known))
    if len(known) == 1 or (too_few and all_monomial):
        return powers_of(code, known[0], count // 2)[:count]
    if too_few:
        raise ValueError(
            f"an ensemble of {count} paths needs {count - 1} known automorphisms, or a single one whose "
            f"powers it can take, and the code has {len(known)}; "
            "get some with find_automorphisms or `sage-gaut find`"
        )
    return [code.gaut().one(), *known[: count - 1]]


def _drawn_ensemble(code: GAutCode, count: int, seed: int | None, **options: Any) -> AEDDecoder:
    """Return AED on permutations from the code's group. Without a seed, a name always gives the same ones."""
    if seed is None:
        seed = 0
    return AEDDecoder(code, paths=count, seed=seed, **options)


def _named_bp(
    code: GAutCode, name: re.Match[str], seed: int | None, options: dict[str, Any]
) -> KernelDecoder:
    options["iterations"] = int(name["iterations"])
    family = name["family"]
    if family is None:
        return BPDecoder(code, **options)
    size = int(name["size"])
    if family == "AED" and not code.known_automorphisms():
        return _drawn_ensemble(code, size, seed, **options)
    if family in _AUTOMORPHISM_ENSEMBLES:
        return _AUTOMORPHISM_ENSEMBLES[family](code, _automorphisms(code, size), **options)
    # The other two search for checks. A decoder on the code's own matrix refuses wrong options before that.
    if family == "MBBP":
        check_count(code, size)
        MBBPDecoder(code, [code], **options)
        return MBBPDecoder(code, optimize_parity_check(code, count=size, seed=seed), **options)
    BPDecoder(code, **options)
    rows = size * (code.length() - code.dimension())
    return BPDecoder(with_light_checks(code, seed, rows), **options)


def _named_sc(
    code: GAutCode, name: re.Match[str], seed: int | None, options: dict[str, Any]
) -> KernelDecoder:
    list_size = int(name["list_size"] or 1)
    if name["family"] is None:
        return SCDecoder(code, list_size=list_size, **options)
    sc_options = {option: value for option, value in options.items() if option in _SC_OPTIONS}
    ensemble_options = {option: value for option, value in options.items() if option not in _SC_OPTIONS}
    component = SCDecoder(code, list_size=list_size, **sc_options)
    size = int(name["size"])
    if name["family"] == "GAED":
        return GAEDDecoder(code, _automorphisms(code, size), decoder=component, **ensemble_options)
    return _drawn_ensemble(code, size, seed, decoder=component, **ensemble_options)


def _named_series(code: GAutCode, name: str, seed: int | None, options: dict[str, Any]) -> KernelDecoder:
    first_name, _, second_name = name.rpartition("+")
    own_options = {option: options.pop(option) for option in ("soft", "label") if option in options}
    if "+" in first_name and "soft" in own_options:
        options["soft"] = own_options["soft"]
    second = named_decoder(code, second_name, seed=seed)
    return FallbackDecoder(named_decoder(code, first_name, seed=seed, **options), second, **own_options)


def named_decoder(C: CodeLike, name: str, *, seed: int | None = None, **options: Any) -> KernelDecoder:
    r"""
    Return the decoder that a name such as ``"GAED-3-BP-10"`` stands for.

    - ``BP-p`` -- BP with at most `p` iterations
    - ``R-l-BP-p`` -- BP on `l(n-k)` light checks
    - ``GAED-l-BP-p``, ``AED-...``, ``iGAED-...`` -- the identity and `l - 1` more paths: `T, T^{-1}, T^2,
      \dots` if the code carries one automorphism or too few permutations, and otherwise
      the first that it carries. If it carries none, AED draws permutations from the code's group
    - ``MBBP-l-BP-p`` -- `l` different light matrices
    - ``SC``, ``SCL-L`` -- successive cancellation, without a list or with a list of `L`
    - ``AED-l-SC``, ``AED-l-SCL-L`` -- these on `l` permutations that are drawn from the code's group
    - ``GAED-l-SC``, ``GAED-l-SCL-L`` -- these on the paths of ``GAED-l-BP-p``
    - ``OSD-t`` -- OSD of order `t`; ``OSD`` is order 2
    - ``NearML`` -- :class:`NearMLDecoder`
    - ``BP-10+OSD-2``, or other names with ``+`` between them -- a :class:`FallbackDecoder`

    ``seed`` chooses the light checks, and the permutations that are drawn, for which its default is 0.
    Further options go to the decoder; in a series all but ``soft`` and ``label`` go to the first.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: named_decoder(catalog.load("c2-32-16"), "R-3-BP-10", seed=0, schedule="layered")
        R-3-BP-10 (layered) decoder for [32, 16] GAut code over GF(2)
    """
    text = str(name).strip().upper()
    if "+" in text:
        return _named_series(as_code(C), str(name), seed, options)
    if text == "NEARML":
        return NearMLDecoder(as_code(C), **options)
    if match := _OSD_NAME.fullmatch(text):
        return OSDDecoder(as_code(C), order=int(match["order"] or 2), **options)
    if match := _BP_NAME.fullmatch(text):
        return _named_bp(as_code(C), match, seed, options)
    if match := _SC_NAME.fullmatch(text):
        return _named_sc(as_code(C), match, seed, options)
    raise ValueError(
        f"unknown decoder {name!r}; the names are BP-p, R-l-BP-p, GAED-l-BP-p, AED-l-BP-p, iGAED-l-BP-p, "
        "MBBP-l-BP-p, SC, SCL-L, AED-l-SC, AED-l-SCL-L, OSD-t and NearML, with numbers for l, p, L and t; "
        "two of them make a series, as in BP-10+OSD-2"
    )
