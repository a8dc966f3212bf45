"""
Which points form a curve, and a name for each curve that no other has.

A curve is one decoder under one label, on one code as sent, one channel and one way of counting. Points of
format version 1 have no fingerprints: a run of them joins a curve of the same names unless its counts
speak against that.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from sage_gaut.results.counts import Counts
from sage_gaut.results.point import Point, own_level

Name = tuple[str, str]  # of the code and of the decoder


def unnumbered(label: str) -> str:
    return re.sub(r" #\d+\Z", "", label)


def numbered(name: str, taken: Collection[str]) -> str:
    """Return the name, or if it is taken, the name with the first free number from #2 on."""
    free, number = name, 1
    while free in taken:
        number += 1
        free = f"{unnumbered(name) if unnumbered(name) in taken else name} #{number}"
    return free


def _setting(p: Point) -> tuple[Any, ...]:
    return p.code, p.length, p.channel, p.channel_fingerprint, p.count


def _fingerprints(p: Point) -> tuple[str | None, ...]:
    return p.code_fingerprint, p.decoder_fingerprint, p.channel_fingerprint


def _stems(points: Sequence[Point]) -> dict[str, str]:
    """Each label without the number that told it from a namesake in its own run."""
    labels = {p.decoder for p in points}
    return {label: unnumbered(label) if unnumbered(label) in labels else label for label in labels}


def joined(points: Sequence[Point], more: Sequence[Point]) -> list[Point]:
    """Return the points, and those of ``more`` that are not among them."""
    stems = _stems([*points, *more])

    def counts(p: Point) -> Point:
        return replace(p, decoder=stems[p.decoder])

    def repeats(p: Point, q: Point) -> bool:
        if p.decoder_fingerprint is None or q.decoder_fingerprint is None:
            return p.decoder == q.decoder
        same_effort = p.paths is None or q.paths is None or (p.paths, p.work) == (q.paths, q.work)
        return _fingerprints(p) == _fingerprints(q) and same_effort

    known: dict[Point, list[Point]] = {}
    for p in points:
        known.setdefault(counts(p), []).append(p)
    return [*points, *(p for p in more if not any(repeats(p, q) for q in known.get(counts(p), ())))]


def _fingerprinted_curves(points: Sequence[Point], places: Iterable[int]) -> list[list[int]]:
    stems = _stems(points)
    parts: dict[Any, list[int]] = {}
    for i in places:
        parts.setdefault((_setting(points[i]), _fingerprints(points[i]), points[i].decoder), []).append(i)

    def samples(part: list[int]) -> set[tuple[float, int, int]]:
        return {(own_level(points[i]), points[i].seed, points[i].frames) for i in part}

    families: dict[Any, list[list[int]]] = {}
    for (*identity, label), part in parts.items():
        family = families.setdefault((*identity, stems[label]), [])
        # A decoder that was given twice in one run has the same samples twice, and stays two curves.
        if curve := next((curve for curve in family if samples(curve).isdisjoint(samples(part))), None):
            curve += part
        else:
            family.append(part)
    return [curve for family in families.values() for curve in family]


def _runs(points: Sequence[Point], places: Iterable[int]) -> list[list[int]]:
    """Split where one call of simulate cannot have given both points to one decoder."""
    runs: list[list[int]] = []
    latest: dict[Any, list[int]] = {}
    for i in places:
        key = _setting(points[i]), points[i].decoder, points[i].seed
        if key not in latest or own_level(points[latest[key][-1]]) >= own_level(points[i]):
            latest[key] = []
            runs.append(latest[key])
        latest[key].append(i)
    return runs


def _contradict(p: Point, q: Point) -> bool:
    if own_level(p) == own_level(q):
        return p != q
    noisy, quiet = (p, q) if own_level(p) < own_level(q) else (q, p)
    return quiet.fer > noisy.fer and quiet.interval[0] > noisy.interval[1]


def _curves(points: Sequence[Point]) -> list[list[int]]:
    """The places of each curve's points. A curve begins with a point that has fingerprints, if any has."""
    new = [i for i, p in enumerate(points) if p.decoder_fingerprint is not None]
    curves = _fingerprinted_curves(points, new)
    for run in _runs(points, (i for i, p in enumerate(points) if p.decoder_fingerprint is None)):
        first = points[run[0]]
        fitting = [
            curve
            for curve in curves
            if (_setting(points[curve[0]]), points[curve[0]].decoder) == (_setting(first), first.decoder)
            and not any(_contradict(points[i], points[j]) for i, j in product(curve, run))
        ]
        if len(fitting) == 1:
            fitting[0] += run
        else:
            curves.append(run)
    return sorted(curves, key=min)


def _code_names(heads: Sequence[Point]) -> list[str]:
    """Number the different codes of one name, unless their puncturing tells them apart."""
    names: dict[tuple[str, int, str | None], str] = {}
    stored = {p.code for p in heads}
    found = {}
    for i, p in sorted(enumerate(heads), key=lambda entry: entry[1].code_fingerprint is None):
        key = p.code, p.length, p.code_fingerprint
        if p.code_fingerprint is None and len(alike := [k for k in names if k[:2] == key[:2]]) == 1:
            key = alike[0]
        if key not in names:
            puncturings = {q.punctured for q in heads if q.code == p.code} - {None}
            name = f"{p.code}, {p.punctured} punctured" if p.punctured and len(puncturings) > 1 else p.code
            names[key] = numbered(name, {*names.values(), *(stored - {name})})
        found[i] = names[key]
    return [found[i] for i in range(len(heads))]


def _channel_name(p: Point) -> str:
    if p.channel_fingerprint:
        return p.channel
    if len(p.channel) <= 4:  # an abbreviation
        return p.channel.upper()
    return p.channel.capitalize()


def places_by_curve(points: Sequence[Point]) -> dict[Name, list[int]]:
    """Return the places of each curve's points, under a name that is the curve's alone."""
    curves = _curves(points)
    heads = [points[curve[0]] for curve in curves]
    channels, counts = set(map(_channel_name, heads)), {p.count for p in heads}
    wanted = [
        (
            code,
            p.decoder
            + (f", {_channel_name(p)}" if len(channels) > 1 else "")
            + (f", {p.count} bits" if len(counts) > 1 else ""),
        )
        for code, p in zip(_code_names(heads), heads, strict=True)
    ]
    named: dict[Name, list[int]] = {}
    for (code, label), curve in zip(wanted, curves, strict=True):
        if (code, label) in named:
            label = numbered(label, {other for same, other in (*wanted, *named) if same == code})
        named[code, label] = curve
    return named


def names(points: Sequence[Point]) -> list[Name]:
    """Return the name of each point's curve."""
    found = {i: name for name, places in places_by_curve(points).items() for i in places}
    return [found[i] for i in range(len(points))]


def _pooled(points: Sequence[Point]) -> Point:
    """Different seeds give independent frames, which add up. Of one seed, the longest run has them all."""
    first, *others = {p.seed: p for p in sorted(points, key=lambda p: p.frames)}.values()
    for p in others:
        counts = (Counts(*(getattr(q, name) for name in Counts._fields)) for q in (first, p))
        first = replace(first, **Counts.plus(*counts)._asdict())
    return first


def by_curve(points: Sequence[Point]) -> dict[Name, list[Point]]:
    """Return each curve under its name, with one point for each level, in order."""
    curves = {}
    for name, places in places_by_curve(points).items():
        levels: dict[float, list[Point]] = {}
        for i in places:
            levels.setdefault(own_level(points[i]), []).append(points[i])
        curves[name] = [_pooled(levels[level]) for level in sorted(levels)]
    return curves


def legends(keys: Sequence[Name]) -> list[str]:
    """Name each curve by its decoder, and by its code too if there are several."""
    several = len({code for code, _ in keys}) > 1
    return [f"{decoder}, {code}" if several and code else decoder for code, decoder in keys]
