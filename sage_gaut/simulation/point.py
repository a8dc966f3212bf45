"""The counts of one decoder at one noise level, and what follows from them."""

import math
from dataclasses import asdict, dataclass, fields
from typing import Any

from scipy.special import betaincinv

from sage_gaut._arguments import check_version, choice, integer, real
from sage_gaut.simulation.worker import Counts

VERSION = 1  # of a point's fields, in CSV, JSON and pickles


@dataclass(frozen=True)
class Point:
    r"""
    One point of an error-rate curve.

    - ``code``, ``decoder`` -- their names, as plain text
    - ``ebn0_db``, ``channel``, ``crossover``, ``seed`` -- the noise; ``crossover`` is ``None`` for AWGN
    - ``frames``, ``frame_errors`` -- a frame is in error if any of its ``length`` code bits is
    - ``bit_errors`` -- among all ``length`` code bits, parity and punctured bits included
    - ``undetected_errors`` -- frames decoded to a wrong code word
    - ``ml_errors`` -- those in which the wrong word is likelier than the one sent
    - ``iterations`` -- BP iterations in all; of an ensemble, those of the winning paths

    EXAMPLES::

        sage: from sage_gaut import *
        sage: p, = simulate(BPDecoder(catalog.load("c2-32-16")), ebn0_db=12, max_frames=1000, seed=0)
        sage: p.decoder, p.frames, p.frame_errors
        ('BP-30', 1000, 0)
        sage: p.fer, p.ber, p.ml_lower_bound, p.mean_iterations < 0.1
        (0.0, 0.0, 0.0, True)
        sage: p.interval
        (0.0, 0.00368...)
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
        """The error rate of the code bits, not only the information bits."""
        return self._per_frame(self.bit_errors) / self.length

    @property
    def ml_lower_bound(self) -> float:
        """The share of these frames on which a maximum-likelihood decoder must fail too."""
        return self._per_frame(self.ml_errors)

    @property
    def mean_iterations(self) -> float:
        """BP iterations a frame."""
        return self._per_frame(self.iterations)

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson interval of the frame error rate, which holds at zero errors too."""
        wrong, right = self.frame_errors, self.frames - self.frame_errors
        low = float(betaincinv(wrong, right + 1, 0.025)) if wrong else 0.0
        return low, float(betaincinv(wrong + 1, right, 0.975)) if right else 1.0


FIELDS = [field.name for field in fields(Point)]


def point_from_record(version: int, record: dict[str, Any]) -> Point:
    """Check stored fields, and make them a point. Pickles name this function."""
    check_version(version, VERSION, "the stored result")
    if missing := [name for name in FIELDS if name not in record]:
        raise ValueError(f"the field {missing[0]} is missing")
    whole = {name: integer(record[name], name) for name in (*Counts._fields, "length", "seed")}
    if whole["frame_errors"] > whole["frames"] or whole["length"] == 0:
        raise ValueError("the counts contradict each other")
    return Point(
        code=str(record["code"]),
        decoder=str(record["decoder"]),
        ebn0_db=real(record["ebn0_db"], "ebn0_db"),
        channel=choice(record["channel"], "channel", ("awgn", "bsc")),
        crossover=None if record["crossover"] is None else real(record["crossover"], "crossover", 0, 1),
        **whole,
    )
