"""The counts of one decoder at one noise level, and what follows from them."""

import math
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from scipy.special import betaincinv

from sage_gaut._arguments import check_version, choice, integer, real
from sage_gaut._kernels.plans.link import COUNTS
from sage_gaut.results.counts import EFFORT, Counts

VERSION = 2  # of a point's fields, in CSV, JSON and pickles
CHANNELS = ("awgn", "bsc")
_FINGERPRINTS = ("code_fingerprint", "decoder_fingerprint")


def confidence_interval(errors: int, frames: int) -> tuple[float, float]:
    right = frames - errors
    low = float(betaincinv(errors, right + 1, 0.025)) if errors else 0.0
    return low, float(betaincinv(errors + 1, right, 0.975)) if right else 1.0


@dataclass(frozen=True)
class Point:
    r"""
    One point of an error-rate curve.

    - ``code``, ``decoder`` -- their names, as plain text
    - ``ebn0_db``, ``channel``, ``crossover``, ``seed`` -- the noise; ``crossover`` is ``None`` for AWGN
    - ``length``, ``punctured`` -- how many positions the code has, and how many of them are not sent
    - ``count``, ``counted_bits`` -- whether errors count in all ``"code"`` bits, parity and punctured bits
      included, or in the ``"information"`` bits; and how many of those a frame has
    - ``frames``, ``frame_errors``, ``bit_errors`` -- a frame is in error if any counted bit is
    - ``undetected_errors`` -- frames decoded to a wrong code word
    - ``ml_errors`` -- those in which the wrong word is likelier than the one sent
    - ``iterations`` -- BP iterations in all; of an ensemble, those of the winning paths
    - ``paths``, ``work`` -- the effort in all: the paths run, and BP iterations times edges over all of them;
      ``work`` is ``None`` for a decoder that does other work than BP
    - ``code_fingerprint``, ``decoder_fingerprint`` -- what tells this curve from others of the same names

    A point with frames from a file of format version 1 has ``None`` for its effort. So that a stored point
    equals the same point simulated again, ``==`` leaves out the effort, ``punctured`` and the fingerprints.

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

    code: str
    decoder: str
    ebn0_db: float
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
    paths: int | None = field(default=None, compare=False)
    work: int | None = field(default=None, compare=False)
    count: str = "code"
    counted_bits: int = 0  # 0 stands for the length
    punctured: int | None = field(default=None, compare=False)
    code_fingerprint: str | None = field(default=None, compare=False)
    decoder_fingerprint: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "counted_bits", self.counted_bits or self.length)

    def __reduce__(self) -> tuple[Any, ...]:
        return point_from_record, (VERSION, asdict(self))

    def _per_frame(self, count: int) -> float:
        return count / self.frames if self.frames else math.nan

    @property
    def fer(self) -> float:
        """The frame error rate."""
        return self._per_frame(self.frame_errors)

    @property
    def ber(self) -> float:
        """The error rate of the counted bits: by default all code bits, not only the information bits."""
        return self._per_frame(self.bit_errors) / self.counted_bits

    @property
    def ml_lower_bound(self) -> float:
        """The share of these frames on which a maximum-likelihood decoder must fail too."""
        return self._per_frame(self.ml_errors)

    @property
    def mean_iterations(self) -> float:
        """BP iterations a frame."""
        return self._per_frame(self.iterations)

    @property
    def mean_paths(self) -> float | None:
        """Paths run a frame, or ``None`` if that was not recorded."""
        return None if self.paths is None else self._per_frame(self.paths)

    @property
    def mean_work(self) -> float | None:
        """BP iterations times edges a frame, over all paths run; or ``None``, as ``work`` is."""
        return None if self.work is None else self._per_frame(self.work)

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson interval of the frame error rate, which holds at zero errors too."""
        return confidence_interval(self.frame_errors, self.frames)


FIELDS = [entry.name for entry in fields(Point)]


def stored_fields(version: int) -> list[str]:
    return FIELDS[: FIELDS.index("paths")] if version == 1 else FIELDS


def counts_from_record(version: int, record: dict[str, Any]) -> Counts:
    """Check the counts of a stored point or checkpoint. Version 1 has no effort."""
    values: list[Any] = [
        None
        if name in EFFORT and (version == 1 or record[name] is None)
        else integer(record[name], name, 0, 2**128)
        for name in Counts._fields
    ]
    return Counts(*values)


def _text(record: dict[str, Any], name: str) -> str:
    if not isinstance(record[name], str):
        raise TypeError(f"{name} must be text, not {record[name]!r}")
    return record[name]


def point_from_record(version: int, record: dict[str, Any]) -> Point:
    """Check stored fields, and make them a point. Pickles name this function."""
    check_version(version, VERSION, "the stored result")
    if missing := [name for name in stored_fields(version) if name not in record]:
        raise ValueError(f"the field {missing[0]} is missing")
    counts, length = counts_from_record(version, record), integer(record["length"], "length", 0, 2**64)
    if counts.frame_errors > counts.frames or length == 0:
        raise ValueError("the counts contradict each other")
    added: dict[str, Any] = {}
    if version > 1:
        added = {name: _text(record, name) for name in _FINGERPRINTS if record[name]}
        added["count"] = choice(record["count"], "count", COUNTS)
        added["counted_bits"] = integer(record["counted_bits"], "counted_bits", 1, 2**64)
        added["punctured"] = (
            None if record["punctured"] is None else integer(record["punctured"], "punctured")
        )
    return Point(
        code=str(record["code"]),
        decoder=str(record["decoder"]),
        ebn0_db=real(record["ebn0_db"], "ebn0_db"),
        length=length,
        seed=integer(record["seed"], "seed"),
        channel=choice(record["channel"], "channel", CHANNELS),
        crossover=None if record["crossover"] is None else real(record["crossover"], "crossover", 0, 1),
        **counts._asdict(),
        **added,
    )
