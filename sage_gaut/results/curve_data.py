"""The numbers of a curve without counts, which is all that tables and plots need to know of it."""

from typing import Any, NamedTuple, Self

from sage_gaut._arguments import describe, one_or_many
from sage_gaut.channels.levels import checked_level_name


class RateAtLevel(NamedTuple):
    level: float
    rate: float


class _Fields(NamedTuple):
    code: str
    decoder: str
    ebn0_db: list[float]
    fer: list[float]


class CurveData(_Fields):
    """Programs unpack a curve into four values, so the name of its levels is no part of the tuple."""

    level_name = "ebn0_db"

    def __new__(
        cls, code: str, decoder: str, ebn0_db: list[float], fer: list[float], *, level_name: str = "ebn0_db"
    ) -> Self:
        curve = super().__new__(cls, code, decoder, ebn0_db, fer)
        if level_name != "ebn0_db":
            curve.level_name = checked_level_name(level_name)
        return curve

    def __repr__(self) -> str:
        names = ("code", "decoder", self.level_name, "fer")
        fields = (f"{name}={value!r}" for name, value in zip(names, self, strict=True))
        return f"{type(self).__name__}({', '.join(fields)})"

    def _replace(self, **changes: Any) -> Self:
        arguments: dict[str, Any] = {"level_name": self.level_name, **self._asdict(), **changes}
        return type(self)(**arguments)

    @property
    def levels(self) -> list[float]:
        """The level of each point, in the terms that ``level_name`` gives."""
        return super().ebn0_db  # the field of the tuple has this name for every kind of level

    @property
    def ebn0_db(self) -> list[float]:
        """The levels of a curve over Eb/N0."""
        if self.level_name != "ebn0_db":
            raise AttributeError(
                f"this curve is over {self.level_name}, not ebn0_db; its levels has the values"
            )
        return self.levels

    def _points(self) -> list[RateAtLevel]:
        """The points, checked. The constructor takes any values, as that of a plain tuple does."""
        levels = one_or_many(self.levels)
        rates = one_or_many(self.fer)
        if len(levels) != len(rates):
            raise ValueError(f"the curve {self.decoder} has {len(levels)} levels and {len(rates)} rates")
        points = []
        for level, rate in zip(levels, rates, strict=True):
            points.append(RateAtLevel(self._number(level, "level"), self._number(rate, "rate")))
        return points

    def _number(self, value: Any, what: str) -> float:
        try:
            return float(value)
        except (TypeError, ValueError):
            raise TypeError(
                f"each {what} of the curve {self.decoder} must be a number, not {describe(value)}"
            ) from None

    def _points_with_errors(self) -> list[RateAtLevel]:
        """The points whose rate is above 0, in the order of their levels."""
        return sorted(point for point in self._points() if point.rate > 0)

    def _is_bound(self) -> bool:
        """Whether the curve was computed, not measured."""
        return False
