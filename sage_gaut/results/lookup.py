"""Finding the curve that a user means, by a label or by the decoder itself."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from sage_gaut.results.identity import Name, places_by_curve, unnumbered
from sage_gaut.results.point import Point

Curves = dict[Name, list[Point]]


def _having(curves: Curves, test: Callable[[Point], bool]) -> Curves:
    return {name: points for name, points in curves.items() if any(map(test, points))}


def _narrowed(curves: Curves, test: Callable[[Point], bool]) -> Curves:
    return curves if len(curves) < 2 else _having(curves, test) or curves


def _of_code(curves: Curves, code: Any) -> Curves:
    if isinstance(code, str):
        shown = {name: points for name, points in curves.items() if name[0] == code}
        return shown or _having(curves, lambda p: p.code == code)
    from sage_gaut.channels.links import code_fingerprint  # results load without Sage

    sent = code_fingerprint(code)
    return _having(curves, lambda p: p.code_fingerprint == sent) or _having(
        curves, lambda p: p.code == code.name() and (p.code_fingerprint is None or bool(p.punctured))
    )


def _of_label(curves: Curves, label: str) -> Curves:
    shown = {name: points for name, points in curves.items() if name[1] == label}
    return shown or _having(curves, lambda p: p.decoder == label)


def _of_decoder(curves: Curves, decoder: Any) -> Curves:
    from sage_gaut.channels.links import code_fingerprint
    from sage_gaut.decoders.custom import as_decoder

    decoder = as_decoder(decoder)
    code, label, fingerprint = decoder.code(), decoder.label(), decoder.plan().fingerprint
    sent = cache(lambda: code_fingerprint(code))  # it takes a while for a long code
    found = _having(
        curves,
        lambda p: (
            p.decoder_fingerprint == fingerprint and (p.code == code.name() or p.code_fingerprint == sent())
        ),
    )
    if decoder.plan().functions():  # the fingerprint of a user's function says nothing of its code
        found = _having(found, lambda p: bool(p.punctured) or p.code_fingerprint == sent())
    if not found:
        old = {name: points for name, points in curves.items() if points[0].decoder_fingerprint is None}
        return _having(
            old,
            lambda p: (
                (p.code, p.length) == (code.name(), code.length())
                and label in (p.decoder, unnumbered(p.decoder))
            ),
        )
    found = _narrowed(found, lambda p: label in (p.decoder, unnumbered(p.decoder)))
    found = _narrowed(found, lambda p: p.code_fingerprint == sent())
    found = _narrowed(found, lambda p: p.code == code.name())
    if (
        len({(p.code_fingerprint, p.channel, p.channel_fingerprint, p.count) for p, *_ in found.values()})
        == 1
    ):
        return dict([next(iter(_narrowed(found, lambda p: p.decoder == label).items()))])  # all are the same
    return found


def _listed(curves: Curves) -> str:
    return "; ".join(f"{label!r} of {code!r}" for code, label in curves) or "none"


def find_curve(points: Sequence[Point], decoder: Any, code: Any) -> Name:
    """Return the name of the one curve of this decoder or label, and of this code if one is given."""
    curves = {name: [points[i] for i in places] for name, places in places_by_curve(points).items()}
    of_code = curves if code is None else _of_code(curves, code)
    found = _of_label(of_code, decoder) if isinstance(decoder, str) else _of_decoder(of_code, decoder)
    if len(found) == 1:
        return next(iter(found))
    wanted = repr(decoder) if isinstance(decoder, str) else f"that of the {decoder}"
    if not found:
        where = "" if code is None else f" for the code {code!r}"
        raise ValueError(f"no curve is {wanted}{where}; there are: {_listed(curves)}")
    remedy = "pass code=" if len({name for name, _ in found}) > 1 else "pass one of these labels"
    old = not isinstance(decoder, str) and any(p.decoder_fingerprint is None for p, *_ in found.values())
    reason = " (points of format version 1 record only names)" if old else ""
    raise ValueError(f"several curves may be {wanted}{reason}, so {remedy}: {_listed(found)}")
