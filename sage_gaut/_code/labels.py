"""What a code says about its positions besides the checks: how often each is sent, and its index for SC."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sage_gaut._arguments import MAX_LENGTH, integer, one_or_many, positions

_MOST_REPEATED = 4 * MAX_LENGTH


@dataclass(frozen=True)
class PositionLabels:
    """The arguments of ``GAutCode`` that have these names, after they have been checked."""

    punctured: tuple[int, ...] = ()
    repeated: tuple[int, ...] = ()
    sc_order: tuple[int, ...] | None = None

    @classmethod
    def checked(
        cls,
        length: int,
        punctured: Iterable[int] = (),
        repeated: Iterable[int] = (),
        sc_order: Iterable[int] | None = None,
    ) -> "PositionLabels":
        """Return the labels for a code of this length, or say which argument is wrong."""
        not_sent = positions(punctured, "punctured", length)
        sent_again = _indices(repeated, "repeated", length)
        if len(sent_again) > _MOST_REPEATED:
            raise ValueError(f"repeated is limited to {_MOST_REPEATED} entries, and has {len(sent_again)}")
        if both := set(not_sent) & set(sent_again):
            raise ValueError(f"position {min(both)} is punctured, so it cannot be repeated")
        if sc_order is None:
            return cls(not_sent, sent_again)
        order = _indices(sc_order, "sc_order", MAX_LENGTH)
        if len(order) != length:
            raise ValueError(f"sc_order needs an index for each of the {length} positions, not {len(order)}")
        return cls(not_sent, sent_again, order)

    @classmethod
    def sending(cls, sent: Iterable[int], length: int) -> "PositionLabels":
        """Return the labels that send each position as often as it is listed."""
        times = Counter(map(int, sent))
        punctured = [j for j in range(length) if j not in times]
        repeated = [j for j in sorted(times) for _ in range(times[j] - 1)]
        return cls(tuple(punctured), tuple(repeated))

    def as_options(self) -> dict[str, Any]:
        """Return the keywords that give a new code these labels."""
        return {"punctured": self.punctured, "repeated": self.repeated, "sc_order": self.sc_order}

    def selected(self, kept: Sequence[int]) -> "PositionLabels":
        """Return the labels of a code whose position ``i`` is the position ``kept[i]`` of this one."""
        new_position = {old: new for new, old in enumerate(kept)}
        punctured = sorted(new_position[j] for j in self.punctured if j in new_position)
        repeated = [new_position[j] for j in self.repeated if j in new_position]
        sc_order = None
        if self.sc_order is not None:
            sc_order = tuple(self.sc_order[j] for j in kept)
        return PositionLabels(tuple(punctured), tuple(repeated), sc_order)


def _indices(values: Iterable[int], name: str, length: int) -> tuple[int, ...]:
    return tuple(integer(value, f"each of {name}", 0, length - 1) for value in one_or_many(values))
