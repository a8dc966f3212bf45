"""
The counts of one decoder at one noise level, and what follows from them.

CSV files, JSON files and pickles all store a point as a record of its fields. ``point_from_record`` checks
such a record, of any format version, and leaves the fields that its version lacks at their defaults.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from scipy.special import betainc, betaincinv

from sage_gaut._arguments import check_version, choice, describe, integer, real
from sage_gaut._kernels.plans.channel import COMPILED_CHANNELS
from sage_gaut._kernels.plans.link import COUNTS
from sage_gaut.channels.levels import LEVEL_KINDS, checked_level_name
from sage_gaut.results.counts import EFFORT, Counts

VERSION = 4  # of a point's fields, in CSV, JSON and pickles; version 3 lacks only the count "message"
LEVEL_FIELDS = (*LEVEL_KINDS, "custom_level")
_FINGERPRINTS = ("code_fingerprint", "decoder_fingerprint")
_MOST_TAIL_ERROR = 1e-7  # in the probability beyond an end of an interval


class Interval(NamedTuple):
    low: float
    high: float


class StoredChannel(NamedTuple):
    name: str
    fingerprint: str | None  # only a custom channel has one


def _derived() -> Any:
    """
    A field that follows from the others, whatever is given for it.

    These are fields and not properties because pandas makes a column of each field of a dataclass.
    """
    return field(default=None, kw_only=True, compare=False, repr=False, metadata={"derived": True})


def _beta_quantile(a: float, b: float, probability: float, low: float, high: float) -> float:
    """The x between ``low`` and ``high`` at which ``betainc(a, b, x)`` is the probability."""
    quantile = float(betaincinv(a, b, probability))
    if abs(betainc(a, b, quantile) - probability) < _MOST_TAIL_ERROR:
        return quantile
    # The inverse of some releases of SciPy is far off at single arguments, such as a = 1000.
    while low < (middle := (low + high) / 2) < high:
        if betainc(a, b, middle) < probability:
            low = middle
        else:
            high = middle
    return middle


def confidence_interval(errors: int, frames: int) -> Interval:
    """The 95% interval of Clopper and Pearson."""
    correct = frames - errors
    low = 0.0
    if errors:
        low = _beta_quantile(float(errors), correct + 1.0, 0.025, 0.0, errors / frames)
    high = 1.0
    if correct:
        high = _beta_quantile(errors + 1.0, float(correct), 0.975, errors / frames, 1.0)
    return Interval(low, high)


@dataclass(frozen=True)
class Point:
    r"""
    One point of an error-rate curve.

    - ``code``, ``decoder`` -- their names, as plain text
    - ``channel``, ``seed`` -- the noise
    - ``level``, ``level_name`` -- the level as it was given, and its keyword, such as ``"erasure"``
    - ``ebn0_db``, ``esn0_db``, ``crossover``, ``erasure`` -- that level in these terms, or ``None`` where the
      channel has no such level; ``custom_level`` is what the function of a :class:`CustomChannel` got
    - ``length``, ``punctured`` -- how many positions the code has, and how many of them are not sent
    - ``count``, ``counted_bits`` -- whether errors count in all ``"code"`` bits, parity and punctured bits
      included, or in the ``"information"`` or ``"message"`` bits; and how many of those a frame has
    - ``frames``, ``frame_errors``, ``bit_errors`` -- a frame is in error if any counted bit is
    - ``fer``, ``ber`` -- the rates of those errors; ``fer_low`` and ``fer_high`` are the ``interval``
    - ``undetected_errors`` -- frames decoded to a wrong code word
    - ``ml_errors`` -- those in which the wrong word is likelier than the one sent; their share of the
      frames is the ``ml_lower_bound``, since a maximum-likelihood decoder must fail on them too
    - ``iterations`` -- BP iterations in all; of an ensemble, those of the winning paths
    - ``paths``, ``work`` -- the effort in all: the paths run, and BP iterations times edges over all of them;
      ``work`` is ``None`` for a decoder that does other work than BP or successive cancellation
    - ``mean_iterations``, ``mean_paths``, ``mean_work`` -- those three for one frame
    - ``code_fingerprint``, ``decoder_fingerprint``, ``channel_fingerprint`` -- what tells this curve from
      others of the same names; only a custom channel has a fingerprint
    - ``curve`` -- the name of its curve among the :class:`Results` that it was taken from

    The fields are the columns of the CSV file, so ``pandas.DataFrame(results)`` has the same.

    A point with frames from a file of format version 1 has ``None`` for its effort. So that a stored point
    equals the same point simulated again, ``==`` compares ``paths`` and ``work`` only where both points
    know them. It leaves out ``punctured``, the fingerprints, and the terms in which the level was given.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: p, = simulate(BPDecoder(catalog.load("c2-32-16")), ebn0_db=12, max_frames=1000, seed=0)
        sage: p.decoder, p.frames, p.frame_errors
        ('BP-30', 1000, 0)
        sage: p.fer, p.ber, p.ml_lower_bound, p.mean_iterations < 0.1
        (0.0, 0.0, 0.0, True)
        sage: p.interval
        (0.0, 0.00368...)
        sage: p.mean_paths, p.mean_work < 10
        (1.0, True)
    """

    # The order is that of the columns of the CSV file, in which those of earlier versions keep their places.
    code: str
    decoder: str
    ebn0_db: float | None
    frames: int
    frame_errors: int
    bit_errors: int
    undetected_errors: int
    ml_errors: int
    iterations: int
    length: int
    seed: int
    channel: str = "awgn"
    crossover: float | None = None
    fer: float = _derived()
    fer_low: float = _derived()
    fer_high: float = _derived()
    ber: float = _derived()
    ml_lower_bound: float = _derived()
    mean_iterations: float = _derived()
    mean_paths: float | None = _derived()
    mean_work: float | None = _derived()
    paths: int | None = field(default=None, compare=False)
    work: int | None = field(default=None, compare=False)
    count: str = "code"
    counted_bits: int = 0  # 0 stands for the length
    punctured: int | None = field(default=None, compare=False)
    code_fingerprint: str | None = field(default=None, compare=False)
    decoder_fingerprint: str | None = field(default=None, compare=False)
    curve: str = _derived()
    esn0_db: float | None = field(default=None, compare=False)
    erasure: float | None = None
    custom_level: float | None = None
    level_name: str = field(default="ebn0_db", compare=False)
    level: float = _derived()
    channel_fingerprint: str | None = field(default=None, compare=False)
    format_version: int = _derived()

    def __post_init__(self) -> None:
        counted_bits = self.counted_bits or self.length
        fer_low, fer_high = confidence_interval(self.frame_errors, self.frames)
        vars(self).update(  # a frozen dataclass refuses assignments
            counted_bits=counted_bits,
            fer=self._per_frame(self.frame_errors),
            fer_low=fer_low,
            fer_high=fer_high,
            ber=self._per_frame(self.bit_errors) / counted_bits,
            ml_lower_bound=self._per_frame(self.ml_errors),
            mean_iterations=self._per_frame(self.iterations),
            mean_paths=self._per_frame_if_known(self.paths),
            mean_work=self._per_frame_if_known(self.work),
            curve=self.decoder,
            level=level_in(self, self.level_name),
            format_version=VERSION,
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Point):
            return NotImplemented
        known_effort = [name for name in EFFORT if None not in (getattr(self, name), getattr(other, name))]
        return all(getattr(self, name) == getattr(other, name) for name in (*_COMPARED, *known_effort))

    def __hash__(self) -> int:
        return hash(tuple(getattr(self, name) for name in _COMPARED))

    def __reduce__(self) -> tuple[Any, ...]:
        return point_from_record, (VERSION, {name: getattr(self, name) for name in FIELDS})

    def _per_frame(self, count: int) -> float:
        if self.frames == 0:
            return math.nan
        return count / self.frames

    def _per_frame_if_known(self, count: int | None) -> float | None:
        if count is None:
            return None
        return self._per_frame(count)

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson interval of the frame error rate, which holds at zero errors too."""
        return self.fer_low, self.fer_high


COLUMNS = [entry.name for entry in fields(Point)]
FIELDS = [entry.name for entry in fields(Point) if "derived" not in entry.metadata]  # those that are read
_COMPARED = [entry.name for entry in fields(Point) if entry.compare]
_FIRST_ADDED_AFTER = {1: "paths", 2: "esn0_db"}  # for each version with fewer fields


def on_curve(point: Point, curve: str) -> Point:
    """Return the point with this name of its curve."""
    if point.curve == curve:
        return point
    named = object.__new__(type(point))
    vars(named).update(vars(point), curve=curve)
    return named


def level_in(point: Point, level_name: str) -> float | None:
    """The level of a point in these terms, if it has such a one."""
    if level_name in LEVEL_KINDS:
        return getattr(point, level_name)
    if level_name == point.level_name:
        return point.custom_level
    return None


def levels_in(points: Iterable[Point], level_name: str) -> list[float]:
    """The levels of points that all have such a one."""
    levels = []
    for point in points:
        level = level_in(point, level_name)
        assert level is not None
        levels.append(level)
    return levels


def own_level(point: Point) -> float:
    """The level by which the channel knows the point, in whatever terms it was given."""
    if point.ebn0_db is not None:
        return point.ebn0_db
    return point.level


def stored_fields(version: int) -> list[str]:
    if version not in _FIRST_ADDED_AFTER:
        return FIELDS
    count = FIELDS.index(_FIRST_ADDED_AFTER[version])
    return FIELDS[:count]


def counts_from_record(version: int, record: dict[str, Any]) -> Counts:
    """Check the counts of a stored point or checkpoint. Version 1 has no effort."""
    values: list[int | None] = []
    for name in Counts._fields:
        if name in EFFORT and (version == 1 or record[name] is None):
            values.append(None)
        else:
            values.append(integer(record[name], name, 0, 2**128))
    return Counts._make(values)


def text_from_record(record: dict[str, Any], name: str) -> str:
    if not isinstance(record[name], str):
        raise TypeError(f"{name} must be text, not {record[name]!r}")
    return record[name]


def point_records(record: dict[str, Any]) -> list[dict[str, Any]]:
    """The stored points of a file of results or of a checkpoint."""
    points = record.get("points")
    if not isinstance(points, list):
        raise TypeError("there is no list of points")
    for point in points:
        if not isinstance(point, dict):
            raise TypeError(f"each point must be an object, not {describe(point)}")
    return points


def channel_from_record(version: int, record: dict[str, Any]) -> StoredChannel:
    """Check the stored name of a channel and its fingerprint."""
    if version > 2 and record["channel_fingerprint"]:
        return StoredChannel(
            text_from_record(record, "channel"), text_from_record(record, "channel_fingerprint")
        )
    return StoredChannel(choice(record["channel"], "channel", list(COMPILED_CHANNELS)), None)


def _levels_from_record(version: int, record: dict[str, Any]) -> dict[str, Any]:
    levels: dict[str, Any] = {"ebn0_db": None}
    for name in LEVEL_FIELDS:
        if name in stored_fields(version) and record[name] is not None:
            levels[name] = real(record[name], name)
    for name in levels.keys() & {"crossover", "erasure"}:
        real(levels[name], name, 0, 1)
    level_name = "ebn0_db"
    if version > 2:
        level_name = checked_level_name(record["level_name"])
    required = level_name if level_name in LEVEL_KINDS else "custom_level"
    real(levels.get(required), required)
    return levels | {"level_name": level_name}


def _fields_since_version_2(record: dict[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {name: text_from_record(record, name) for name in _FINGERPRINTS if record[name]}
    found["count"] = choice(record["count"], "count", COUNTS)
    found["counted_bits"] = integer(record["counted_bits"], "counted_bits", 1, 2**64)
    if record["punctured"] is not None:
        found["punctured"] = integer(record["punctured"], "punctured")
    return found


def point_from_record(version: int, record: dict[str, Any]) -> Point:
    """Check stored fields, and make them a point. Pickles name this function."""
    check_version(version, VERSION, "the stored result")
    for name in stored_fields(version):
        if name not in record:
            raise ValueError(f"the field {name} is missing")
    counts = counts_from_record(version, record)
    length = integer(record["length"], "length", 0, 2**64)
    if counts.frame_errors > counts.frames or length == 0:
        raise ValueError("the counts contradict each other")
    later_fields = {}
    if version > 1:
        later_fields = _fields_since_version_2(record)
    channel = channel_from_record(version, record)
    return Point(
        code=str(record["code"]),
        decoder=str(record["decoder"]),
        length=length,
        seed=integer(record["seed"], "seed"),
        channel=channel.name,
        channel_fingerprint=channel.fingerprint,
        **_levels_from_record(version, record),
        **counts._asdict(),
        **later_fields,
    )


# Pickles name it by the path that every release has, so that an earlier one can say that they are too new.
point_from_record.__module__ = "sage_gaut.simulation.point"
