"""The numbers of a curve without counts, which is all that tables and plots need to know of it."""

from typing import NamedTuple


class CurveData(NamedTuple):
    code: str
    decoder: str
    ebn0_db: list[float]
    fer: list[float]

    def _is_bound(self) -> bool:
        """Whether the curve was computed, not measured."""
        return False
