"""The rates that a plot or a table can show, each with what is known of its error."""

from typing import NamedTuple

from sage_gaut.results.point import Point, confidence_interval

RATE_NAMES = {"fer": "frame error rate", "ber": "bit error rate", "undetected": "rate of undetected errors"}


class Estimate(NamedTuple):
    """Without errors the rate is 0, and only ``high`` tells anything."""

    rate: float
    low: float | None  # the ends of a 95% interval; errors of bits are not independent, so they have none
    high: float


def estimate(point: Point, rate: str) -> Estimate:
    if rate == "fer":
        return Estimate(point.fer, point.fer_low, point.fer_high)
    if rate == "ber":  # a single failed frame may have all its bits wrong, so nothing lower bounds it
        return Estimate(point.ber, None, point.fer_high)
    share = point.undetected_errors / max(point.frames, 1)
    return Estimate(share, *confidence_interval(point.undetected_errors, point.frames))
