"""
Which points form a curve, and a name for each curve that no other has.

A curve is one decoder under one label, on one code as sent, one channel and one way of counting. Names do not
show that, since different decoders may have the same label. So points are grouped by their fingerprints.

Points of format version 1 have no fingerprints. They are split into runs, each of which one call of
``simulate`` could have given. A run joins a curve of the same names, unless its counts speak against that.

Each curve is then named by its code and its decoder. Where curves differ in the puncturing, the channel or
the way of counting, that is added to the name. Names that are still equal get a number, as in ``BP-30 #2``.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from sage_gaut.results.counts import Counts
from sage_gaut.results.point import Point, own_level

Indices = list[int]  # of some points, among all that were given


class CurveName(NamedTuple):
    code: str
    decoder: str


class _Setting(NamedTuple):
    """What all points of a curve share, apart from their decoder."""

    code: str
    length: int
    channel: str
    channel_fingerprint: str | None
    counted: str


class _Fingerprints(NamedTuple):
    code: str | None
    decoder: str | None
    channel: str | None


class _Identity(NamedTuple):
    setting: _Setting
    fingerprints: _Fingerprints
    label: str


class _Code(NamedTuple):
    name: str
    length: int
    fingerprint: str | None


def unnumbered(label: str) -> str:
    return re.sub(r" #\d+\Z", "", label)


def numbered(name: str, taken: Collection[str]) -> str:
    """Return the name, or if it is taken, the name with the first free number from #2 on."""
    if name not in taken:
        return name
    stem = name
    if unnumbered(name) in taken:
        stem = unnumbered(name)
    number = 2
    while f"{stem} #{number}" in taken:
        number += 1
    return f"{stem} #{number}"


def labels_of_code(code: str, curves: Iterable[CurveName]) -> set[str]:
    return {curve.decoder for curve in curves if curve.code == code}


def _setting(point: Point) -> _Setting:
    return _Setting(point.code, point.length, point.channel, point.channel_fingerprint, point.count)


def _fingerprints(point: Point) -> _Fingerprints:
    return _Fingerprints(point.code_fingerprint, point.decoder_fingerprint, point.channel_fingerprint)


def _stems(points: Sequence[Point]) -> dict[str, str]:
    """Each label without the number that told it from an equal label in its own run."""
    stems = {point.decoder: point.decoder for point in points}
    for label in stems:
        if unnumbered(label) in stems:
            stems[label] = unnumbered(label)
    return stems


def _is_same_measurement(first: Point, second: Point) -> bool:
    """For two points with equal counts, whether the fields that ``==`` leaves out agree too."""
    if first.decoder_fingerprint is None or second.decoder_fingerprint is None:
        return first.decoder == second.decoder
    if _fingerprints(first) != _fingerprints(second):
        return False
    if first.paths is None or second.paths is None:
        return True
    return first.paths == second.paths and first.work == second.work


def joined(points: Sequence[Point], more: Sequence[Point]) -> list[Point]:
    """Return the points, and those of ``more`` that are not among them."""
    stems = _stems([*points, *more])

    def without_number(point: Point) -> Point:
        return replace(point, decoder=stems[point.decoder])

    with_equal_counts: dict[Point, list[Point]] = {}
    for point in points:
        with_equal_counts.setdefault(without_number(point), []).append(point)
    result = list(points)
    for point in more:
        candidates = with_equal_counts.get(without_number(point), [])
        if not any(_is_same_measurement(point, candidate) for candidate in candidates):
            result.append(point)
    return result


def _curves_by_fingerprints(points: Sequence[Point], indices: Indices) -> list[Indices]:
    groups: dict[_Identity, Indices] = {}
    for i in indices:
        point = points[i]
        identity = _Identity(_setting(point), _fingerprints(point), point.decoder)
        groups.setdefault(identity, []).append(i)

    def samples(group: Indices) -> set[tuple[float, int, int]]:
        return {(own_level(points[i]), points[i].seed, points[i].frames) for i in group}

    # Groups whose labels differ only by a number are one curve. But a decoder that was given twice in one
    # run has the same samples twice, and stays two curves.
    stems = _stems(points)
    curves_of_stem: dict[_Identity, list[Indices]] = {}
    for identity, group in groups.items():
        curves = curves_of_stem.setdefault(identity._replace(label=stems[identity.label]), [])
        for curve in curves:
            if samples(curve).isdisjoint(samples(group)):
                curve.extend(group)
                break
        else:
            curves.append(group)
    return [curve for curves in curves_of_stem.values() for curve in curves]


def _runs(points: Sequence[Point], indices: Indices) -> list[Indices]:
    """Split the points into runs. One call of ``simulate`` gives a decoder its levels in rising order."""
    runs: list[Indices] = []
    latest_run: dict[tuple[_Setting, str, int], Indices] = {}
    for i in indices:
        point = points[i]
        key = (_setting(point), point.decoder, point.seed)
        run = latest_run.get(key)
        if run is None or own_level(points[run[-1]]) >= own_level(point):
            run = []
            latest_run[key] = run
            runs.append(run)
        run.append(i)
    return runs


def _contradict(first: Point, second: Point) -> bool:
    """Whether the two cannot be of one curve: they differ at one level, or less noise gives more errors."""
    if own_level(first) == own_level(second):
        return first != second
    noisy, quiet = sorted([first, second], key=own_level)
    return quiet.fer > noisy.fer and quiet.fer_low > noisy.fer_high


def _may_join(points: Sequence[Point], run: Indices, curve: Indices) -> bool:
    of_run = points[run[0]]
    of_curve = points[curve[0]]
    if _setting(of_run) != _setting(of_curve) or of_run.decoder != of_curve.decoder:
        return False
    return not any(_contradict(points[i], points[j]) for i, j in product(curve, run))


def _curves(points: Sequence[Point]) -> list[Indices]:
    """The indices of each curve's points. A curve begins with a point that has fingerprints, if any has."""
    with_fingerprints = [i for i, point in enumerate(points) if point.decoder_fingerprint is not None]
    without_fingerprints = [i for i, point in enumerate(points) if point.decoder_fingerprint is None]
    curves = _curves_by_fingerprints(points, with_fingerprints)
    for run in _runs(points, without_fingerprints):
        fitting = [curve for curve in curves if _may_join(points, run, curve)]
        if len(fitting) == 1:
            fitting[0].extend(run)
        else:
            curves.append(run)
    return sorted(curves, key=min)


def _code_of(point: Point, known: Iterable[_Code]) -> _Code:
    """A point without fingerprints has the known code of its name and length, if there is just one."""
    if point.code_fingerprint is None:
        alike = [code for code in known if code.name == point.code and code.length == point.length]
        if len(alike) == 1:
            return alike[0]
    return _Code(point.code, point.length, point.code_fingerprint)


def _name_with_puncturing(point: Point, first_points: Sequence[Point]) -> str:
    puncturings = {other.punctured for other in first_points if other.code == point.code} - {None}
    if point.punctured and len(puncturings) > 1:
        return f"{point.code}, {point.punctured} punctured"
    return point.code


def _code_names(first_points: Sequence[Point]) -> list[str]:
    """Name the code of each curve. Different codes of one name get their puncturing, or else a number."""
    stored_names = {point.code for point in first_points}
    name_of_code: dict[_Code, str] = {}
    result = [""] * len(first_points)
    fingerprints_first = sorted(range(len(result)), key=lambda i: first_points[i].code_fingerprint is None)
    for i in fingerprints_first:
        code = _code_of(first_points[i], name_of_code)
        if code not in name_of_code:
            name = _name_with_puncturing(first_points[i], first_points)
            taken = set(name_of_code.values()) | (stored_names - {name})
            name_of_code[code] = numbered(name, taken)
        result[i] = name_of_code[code]
    return result


def _channel_name(point: Point) -> str:
    if point.channel_fingerprint:
        return point.channel
    if len(point.channel) <= 4:  # an abbreviation
        return point.channel.upper()
    return point.channel.capitalize()


def _labels(first_points: Sequence[Point]) -> list[str]:
    """Label each curve by its decoder, and by its channel and way of counting where those differ."""
    channels_differ = len({_channel_name(point) for point in first_points}) > 1
    counts_differ = len({point.count for point in first_points}) > 1
    labels = []
    for point in first_points:
        label = point.decoder
        if channels_differ:
            label += f", {_channel_name(point)}"
        if counts_differ:
            label += f", {point.count} bits"
        labels.append(label)
    return labels


def indices_by_curve(points: Sequence[Point]) -> dict[CurveName, Indices]:
    """Return the indices of each curve's points, under a name that is the curve's alone."""
    curves = _curves(points)
    first_points = [points[curve[0]] for curve in curves]
    plain_names = list(map(CurveName, _code_names(first_points), _labels(first_points)))
    named: dict[CurveName, Indices] = {}
    for name, curve in zip(plain_names, curves, strict=True):
        if name in named:
            taken = labels_of_code(name.code, [*plain_names, *named])
            name = CurveName(name.code, numbered(name.decoder, taken))
        named[name] = curve
    return named


def curve_names(points: Sequence[Point]) -> list[CurveName]:
    """Return the name of each point's curve."""
    name_of_point = {}
    for name, indices in indices_by_curve(points).items():
        for i in indices:
            name_of_point[i] = name
    return [name_of_point[i] for i in range(len(points))]


def _counts(point: Point) -> Counts:
    return Counts._make(getattr(point, name) for name in Counts._fields)


def _pooled(points: Sequence[Point]) -> Point:
    """Different seeds give independent frames, which add up. Of one seed, the longest run has them all."""
    longest_of_seed = {}
    for point in sorted(points, key=lambda point: point.frames):
        longest_of_seed[point.seed] = point
    pooled, *others = longest_of_seed.values()
    for point in others:
        total = _counts(pooled).plus(_counts(point))
        pooled = replace(pooled, **total._asdict())
    return pooled


def by_curve(points: Sequence[Point]) -> dict[CurveName, list[Point]]:
    """Return each curve under its name, with one point for each level, in order."""
    curves = {}
    for name, indices in indices_by_curve(points).items():
        at_level: dict[float, list[Point]] = {}
        for i in indices:
            at_level.setdefault(own_level(points[i]), []).append(points[i])
        curves[name] = [_pooled(at_level[level]) for level in sorted(at_level)]
    return curves


def legends(names: Sequence[CurveName]) -> list[str]:
    """Name each curve by its decoder, and by its code too if there are several."""
    several_codes = len({name.code for name in names}) > 1
    texts = []
    for name in names:
        if several_codes and name.code:
            texts.append(f"{name.decoder}, {name.code}")
        else:
            texts.append(name.decoder)
    return texts
