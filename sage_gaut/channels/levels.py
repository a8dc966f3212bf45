"""The levels that say how noisy a channel is, such as Eb/N0 or an erasure probability."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from sage_gaut._arguments import real


class LevelKind(NamedTuple):
    name: str  # as a keyword, a field of a point and a column of a file
    heading: str  # in a table
    axis: str  # in a plot
    least: float = -math.inf
    most: float = math.inf
    # A sweep's usual step. It is negative if a lower level is the better channel, and 0 if that is not known.
    step: float = 0

    @property
    def is_in_db(self) -> bool:
        return self.name.endswith("_db")

    def checked(self, value: object) -> float:
        return real(value, self.name, self.least, self.most)

    def rounded(self, value: float) -> float:
        """Rounding makes 0.1 + 0.2 the same point as 0.3, with the same noise."""
        if self.is_in_db:
            return round(value, 9) + 0.0
        return float(f"{value:.12g}") + 0.0

    def phrase(self, value: float) -> str:
        """The level within a sentence."""
        if self.name == "ebn0_db":
            return f"{value:g} dB"
        return f"{self.name}={value:g}"


LEVEL_KINDS = {
    kind.name: kind
    for kind in (
        LevelKind("ebn0_db", "Eb/N0", "$E_b/N_0$ (dB)", -50, 100, step=0.5),
        LevelKind("esn0_db", "Es/N0", "$E_s/N_0$ (dB)", -50, 100, step=0.5),
        LevelKind("crossover", "crossover", "crossover probability", 0, 1, step=-0.005),
        LevelKind("erasure", "erasure", "erasure probability", 0, 1, step=-0.02),
    )
}


def checked_level_name(name: object) -> str:
    """A level's name becomes a column of pgfplots and of tables, so it is one plain word."""
    if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
        raise ValueError(f"level_name must be one word of letters, digits and _, not {name!r}")
    return name


def column_name(level_name: str, other_columns: Iterable[str]) -> str:
    """The name of a level in a table, in which a user's name may be taken already."""
    if level_name in other_columns:
        return f"level_{level_name}"
    return level_name


def level_kind(name: str) -> LevelKind:
    """One of the known kinds, or else the level of a user's channel."""
    return LEVEL_KINDS.get(name) or LevelKind(name, name, name)
