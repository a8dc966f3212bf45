"""
Finding the curve that a user means, by a label or by the decoder itself.

A label is compared with the names that the table shows, and then with the labels that the points store. A
decoder or a code is compared by its fingerprint. Points of format version 1 have no fingerprints, so they are
compared by their names. If no curve or several curves remain, the error lists the choices.

Results open without Sage. So the modules that need it are imported only when a code or a decoder is given.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from sage_gaut.results.identity import CurveName, indices_by_curve, unnumbered
from sage_gaut.results.point import Point
from sage_gaut.types import DecoderLike

if TYPE_CHECKING:
    from sage_gaut.code import GAutCode

Curves = dict[CurveName, list[Point]]


def _having(curves: Curves, test: Callable[[Point], bool]) -> Curves:
    """The curves with a point that passes the test."""
    return {name: points for name, points in curves.items() if any(map(test, points))}


def _preferring(curves: Curves, test: Callable[[Point], bool]) -> Curves:
    """The curves with a point that passes the test, or all of them if none has one."""
    if len(curves) < 2:
        return curves
    return _having(curves, test) or curves


def _without_fingerprints(curves: Curves) -> Curves:
    return {name: points for name, points in curves.items() if points[0].decoder_fingerprint is None}


def _of_code(curves: Curves, code: GAutCode | str) -> Curves:
    if isinstance(code, str):
        shown = {name: points for name, points in curves.items() if name.code == code}
        return shown or _having(curves, lambda point: point.code == code)
    from sage_gaut.channels.links import code_fingerprint

    fingerprint = code_fingerprint(code)
    found = _having(curves, lambda point: point.code_fingerprint == fingerprint)
    if found:
        return found

    def may_be_of_code(point: Point) -> bool:
        # The argument punctured= of simulate gives a code another fingerprint.
        fingerprint_cannot_tell = point.code_fingerprint is None or bool(point.punctured)
        return point.code == code.name() and fingerprint_cannot_tell

    return _having(curves, may_be_of_code)


def _of_label(curves: Curves, label: str) -> Curves:
    shown = {name: points for name, points in curves.items() if name.decoder == label}
    return shown or _having(curves, lambda point: point.decoder == label)


def _are_measured_alike(curves: Curves) -> bool:
    """Whether all are of one code as sent, one channel and one way of counting."""
    settings = set()
    for first, *_ in curves.values():
        settings.add((first.code_fingerprint, first.channel, first.channel_fingerprint, first.count))
    return len(settings) == 1


def _of_decoder(curves: Curves, given: DecoderLike) -> Curves:
    from sage_gaut.channels.links import code_fingerprint
    from sage_gaut.decoders.custom import as_decoder

    decoder = as_decoder(given)
    code = decoder.code()
    label = decoder.label()
    decoder_fingerprint = decoder.plan().fingerprint
    fingerprint_of_code = cache(lambda: code_fingerprint(code))  # it takes a while for a long code

    def has_label(point: Point) -> bool:
        return label in (point.decoder, unnumbered(point.decoder))

    def has_code_name(point: Point) -> bool:
        return point.code == code.name()

    def has_code_fingerprint(point: Point) -> bool:
        return point.code_fingerprint == fingerprint_of_code()

    def fits_by_fingerprint(point: Point) -> bool:
        if point.decoder_fingerprint != decoder_fingerprint:
            return False
        return has_code_name(point) or has_code_fingerprint(point)

    def fits_by_names(point: Point) -> bool:
        return has_code_name(point) and point.length == code.length() and has_label(point)

    found = _having(curves, fits_by_fingerprint)
    if decoder.plan().functions():  # the fingerprint of a user's function says nothing of its code
        found = _having(found, lambda point: bool(point.punctured) or has_code_fingerprint(point))
    if not found:
        return _having(_without_fingerprints(curves), fits_by_names)

    for test in (has_label, has_code_fingerprint, has_code_name):
        found = _preferring(found, test)
    if _are_measured_alike(found):  # the decoder was given several times, so any of its curves will do
        found = _preferring(found, lambda point: point.decoder == label)
        first_name = next(iter(found))
        return {first_name: found[first_name]}
    return found


def _listed(curves: Curves) -> str:
    return "; ".join(f"{name.decoder!r} of {name.code!r}" for name in curves) or "none"


def find_curve(points: Sequence[Point], decoder: DecoderLike | str, code: GAutCode | str | None) -> CurveName:
    """Return the name of the one curve of this decoder or label, and of this code if one is given."""
    curves = {}
    for name, indices in indices_by_curve(points).items():
        curves[name] = [points[i] for i in indices]

    found = curves
    if code is not None:
        found = _of_code(found, code)
    if isinstance(decoder, str):
        found = _of_label(found, decoder)
    else:
        found = _of_decoder(found, decoder)
    if len(found) == 1:
        return next(iter(found))

    if isinstance(decoder, str):
        wanted = repr(decoder)
    else:
        wanted = f"that of the {decoder}"
        if _without_fingerprints(found):
            wanted += " (points of format version 1 record only names)"
    if not found:
        if code is not None:
            wanted += f" for the code {code!r}"
        raise ValueError(f"no curve is {wanted}; there are: {_listed(curves)}")
    if len({name.code for name in found}) > 1:
        remedy = "pass code="
    else:
        remedy = "pass one of these labels"
    raise ValueError(f"several curves may be {wanted}, so {remedy}: {_listed(found)}")
