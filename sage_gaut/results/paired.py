"""What two decoders did on the same frames, and whether they really differ."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from scipy.special import betainc

from sage_gaut.results.tables.display import visible

_Z = NormalDist().inv_cdf(0.975)


def _ratio_is_plausible(ratio: float, only_first: int, only_second: int, both: int) -> bool:
    """
    Whether the score test at 5% accepts this ratio of the first decoder's error rate to the second's.

    The test is that of Nam and Blackwelder (2002), with a correction for continuity. Its variance uses the
    likeliest count of ``only_second`` under the given ratio, which is the larger root of a quadratic.
    """
    failed = only_first + only_second + both
    a = 1 + ratio
    b = (both + only_second) * ratio**2 - (both + only_first + 2 * only_second)
    c = only_second * (1 - ratio) * failed
    likeliest = (-b + math.sqrt(max(b * b - 4 * a * c, 0))) / (2 * a)
    variance = max((1 + ratio) * likeliest + failed * (ratio - 1), 0)
    distance = abs(both + only_first - ratio * (both + only_second)) - (1 + ratio) / 2
    return distance <= _Z * math.sqrt(variance)


def _lowest_ratio(only_first: int, only_second: int, both: int) -> float:
    """The lower end of the interval, by bisection between 0 and a ratio that is plausible."""
    if only_first + both == 0:
        return 0.0
    implausible = 0.0
    plausible = (only_first + both) / max(only_second + both, 0.5)
    for _ in range(100):
        middle = (implausible + plausible) / 2
        if _ratio_is_plausible(middle, only_first, only_second, both):
            plausible = middle
        else:
            implausible = middle
    return plausible


@dataclass(frozen=True, repr=False)
class Comparison:
    r"""
    What :func:`compare` returns. It prints as a short report.

    - ``first``, ``second`` -- the labels of the decoders
    - ``frames`` -- how many frames both decoded
    - ``only_first``, ``only_second``, ``both`` -- on how many just the first failed, just the second, and
      both
    - ``seed`` -- that of the noise

    EXAMPLES::

        sage: from sage_gaut import *
        sage: Comparison("mine", "theirs", frames=10000, only_first=10, only_second=30, both=90, seed=0)
        Of 10000 frames, only mine fails on 10, only theirs on 30, and both on 90.
        The FER of mine is 0.833 times that of theirs, with the 95% interval [0.73, 0.939].
        The p-value of McNemar's exact test is 0.0022.
    """

    first: str
    second: str
    frames: int
    only_first: int
    only_second: int
    both: int
    seed: int

    @property
    def p_value(self) -> float:
        """How often equally good decoders would split their lone failures so unevenly, or more."""
        fewer = min(self.only_first, self.only_second)
        more = max(self.only_first, self.only_second)
        if fewer == more:
            return 1.0
        return min(1.0, 2 * float(betainc(more, fewer + 1, 0.5)))

    @property
    def ratio(self) -> float:
        """The FER of the first decoder over that of the second. It is NaN if neither failed."""
        first_errors = self.only_first + self.both
        second_errors = self.only_second + self.both
        if second_errors:
            return float(first_errors / second_errors)  # Sage's integers would give a fraction
        if first_errors:
            return math.inf
        return math.nan

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% score interval of the ``ratio``, which takes into account that the frames are the same."""
        low = _lowest_ratio(self.only_first, self.only_second, self.both)
        low_of_inverse = _lowest_ratio(self.only_second, self.only_first, self.both)
        if low_of_inverse == 0:
            return low, math.inf
        return low, 1 / low_of_inverse

    def __repr__(self) -> str:
        first = visible(self.first)
        second = visible(self.second)
        if math.isnan(self.ratio):
            return f"Neither {first} nor {second} fails on any of {self.frames} frames."
        low, high = self.interval
        return (
            f"Of {self.frames} frames, only {first} fails on {self.only_first}, only {second} on "
            f"{self.only_second}, and both on {self.both}.\n"
            f"The FER of {first} is {self.ratio:.3g} times that of {second}, with the 95% interval "
            f"[{low:.3g}, {high:.3g}].\n"
            f"The p-value of McNemar's exact test is {self.p_value:.2g}."
        )
