"""
What a code says about its positions besides the checks: how often each is sent, and its index for SC.

Successive cancellation (SC) takes an index that no position has for a known zero, as shortening leaves it.
An index that was lost by puncturing is unknown, and is listed as erased.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sage_gaut._arguments import MAX_LENGTH, integer, one_or_many, positions
from sage_gaut._kernels.polar import MAX_SIZE

_MOST_REPEATED = 4 * MAX_LENGTH


@dataclass(frozen=True)
class PositionLabels:
    """The arguments of ``GAutCode`` that have these names, after they have been checked."""

    punctured: tuple[int, ...] = ()
    repeated: tuple[int, ...] = ()
    sc_order: tuple[int, ...] | None = None
    sc_erased: tuple[int, ...] = ()

    @classmethod
    def checked(
        cls,
        length: int,
        punctured: Iterable[int] = (),
        repeated: Iterable[int] = (),
        sc_order: Iterable[int] | None = None,
        sc_erased: Iterable[int] = (),
    ) -> "PositionLabels":
        """Return the labels for a code of this length, or say which argument is wrong."""
        not_sent = positions(punctured, "punctured", length)
        sent_again = _indices(repeated, "repeated", length)
        if len(sent_again) > _MOST_REPEATED:
            raise ValueError(f"repeated is limited to {_MOST_REPEATED} entries, and has {len(sent_again)}")
        if both := set(not_sent) & set(sent_again):
            raise ValueError(f"position {min(both)} is punctured, so it cannot be repeated")
        erased = positions(sc_erased, "sc_erased", MAX_LENGTH)
        if sc_order is None:
            if erased:
                raise ValueError(
                    "sc_erased lists indices that are missing from an sc_order, so give that too"
                )
            return cls(not_sent, sent_again)
        order = _indices(sc_order, "sc_order", MAX_LENGTH)
        if len(order) != length:
            raise ValueError(f"sc_order needs an index for each of the {length} positions, not {len(order)}")
        if both := set(erased) & set(order):
            raise ValueError(f"the index {min(both)} is in sc_order, so it cannot be in sc_erased")
        return cls(not_sent, sent_again, order, erased)

    @classmethod
    def sending(cls, sent: Iterable[int], length: int) -> "PositionLabels":
        """Return the labels that send each position as often as it is listed."""
        times = Counter(map(int, sent))
        punctured = [j for j in range(length) if j not in times]
        repeated = [j for j in sorted(times) for _ in range(times[j] - 1)]
        return cls(tuple(punctured), tuple(repeated))

    def as_options(self) -> dict[str, Any]:
        """Return the keywords that give a new code these labels."""
        return dict(vars(self))

    def selected(self, kept: Sequence[int]) -> "PositionLabels":
        """Return the labels of a code whose position ``i`` is the position ``kept[i]`` of this one."""
        new_position = {old: new for new, old in enumerate(kept)}
        punctured = sorted(new_position[j] for j in self.punctured if j in new_position)
        repeated = [new_position[j] for j in self.repeated if j in new_position]
        sc_order = None
        if self.sc_order is not None:
            sc_order = tuple(self.sc_order[j] for j in kept)
        return PositionLabels(tuple(punctured), tuple(repeated), sc_order, self.sc_erased)

    def after_puncturing(self, kept: Sequence[int]) -> "PositionLabels":
        """Return the labels of a code that has only these positions, and knows nothing of the others."""
        labels = self.selected(kept)
        lost = set(self.sc_order or ()) - set(labels.sc_order or ())
        return replace(labels, sc_erased=tuple(sorted({*self.sc_erased, *lost})))

    @property
    def sc_size(self) -> int:
        """The length of the polar transform."""
        return 1 << max((*(self.sc_order or ()), *self.sc_erased), default=0).bit_length()

    def with_order(self, order: Iterable[int], erased: Iterable[int]) -> "PositionLabels":
        """Return the labels with this order, or with none if it is too long for SC."""
        labels = replace(self, sc_order=tuple(order), sc_erased=tuple(sorted(erased)))
        if labels.sc_size > MAX_SIZE:
            return replace(self, sc_order=None, sc_erased=())
        return labels

    def extended(self, *, is_zero: bool) -> "PositionLabels":
        """Add a parity position. Unless that is always zero, it restores an erased index."""
        assert self.sc_order is not None
        known_zeros = sorted(set(range(self.sc_size + 1)) - {*self.sc_order, *self.sc_erased})
        index = known_zeros[0]
        if self.sc_erased and not is_zero:
            index = self.sc_erased[0]
        return self.with_order((*self.sc_order, index), set(self.sc_erased) - {index})

    def of_dual(self) -> "PositionLabels":
        """Return the order of the dual code, in which punctured and shortened indices change places."""
        if self.sc_order is None or len(set(self.sc_order)) < len(self.sc_order):
            return PositionLabels()
        known_zeros = set(range(self.sc_size)) - {*self.sc_order, *self.sc_erased}
        return PositionLabels().with_order(self.sc_order, known_zeros)


def _indices(values: Iterable[int], name: str, length: int) -> tuple[int, ...]:
    return tuple(integer(value, f"each of {name}", 0, length - 1) for value in one_or_many(values))
