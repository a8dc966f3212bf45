"""The kernels for codes of length up to 256 over fields of up to 256 elements: their distance, and walks."""

import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._kernels.plans.field import Field

LONGEST = 256
STEPS_A_SECOND = 10**9  # roughly. Effort is counted in steps, so that no result depends on the clock.


class Lightest(NamedTuple):
    """The lightest words that a search saw, up to factors. If it is ``complete``, it missed none."""

    weight: int
    words: int
    complete: bool


class Walk(NamedTuple):
    """A search among the codes of the map that takes e_i to ``scalars[i]`` times e_``images[i]``."""

    images: Sequence[int]
    scalars: Sequence[int]
    factors: Sequence[tuple[Sequence[int], int]]  # the coefficients and the exponent of each irreducible one
    dimension: int
    distance: int
    divisor: int  # of all weights
    effort: int
    seed: int


class WalkOutcome(NamedTuple):
    basis: Bits | None  # of a code with the dimension and the distance
    tested: int  # codes
    effort: int
    highest: int  # the greatest dimension of a code with the distance
    nearness: float  # grows with each code of the full dimension that failed only late in its test


@cache
def _compiled(field: Field) -> native.ShortCodes:
    return native.ShortCodes(field.p, field.degree, field.products)


def lightest_words(field: Field, rows: Bits, *, floor: int, seconds: float, check: Check = None) -> Lightest:
    """Search the span of independent rows for about so long, or until a word is lighter than ``floor``."""
    effort = int(min(seconds, 1e9) * STEPS_A_SECOND)
    return Lightest(*_compiled(field).lightest_words(rows, floor, effort, check))


def run_walks(field: Field, walks: Sequence[Walk], seconds: float, check: Check = None) -> list[WalkOutcome]:
    """Return the outcomes of those walks that end within so many seconds."""
    deadline = time.monotonic() + seconds

    def check_the_time() -> None:
        if check is not None:
            check()
        if time.monotonic() > deadline:
            raise TimeoutError

    outcomes = []
    with suppress(TimeoutError):
        for walk in walks:
            check_the_time()
            outcomes.append(WalkOutcome(*_compiled(field).walk(*walk, check_the_time)))
    return outcomes
