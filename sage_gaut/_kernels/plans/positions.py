"""Which positions of a word are sent, and how what is received goes back to its positions."""

from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Bits


class SentPositions:
    """
    The positions that are not punctured, in order, followed by those that are repeated.

    ``sent`` has an entry for each position of the code, which is 0 where it is punctured.
    """

    def __init__(self, sent: Bits, repeated: Iterable[int] = ()) -> None:
        self.sent = sent
        self.repeated = tuple(repeated)
        once = np.flatnonzero(sent)
        self.indices = np.concatenate([once, np.array(self.repeated, int)])
        self._first_copy = np.zeros(len(sent), int)
        self._first_copy[once] = np.arange(len(once))
        # No position occurs twice within a round, so that NumPy can add a whole round at once.
        self._rounds: dict[int, list[int]] = {}
        mentions: Counter[int] = Counter()
        for place, position in enumerate(self.repeated, len(once)):
            self._rounds.setdefault(mentions[position], []).append(place)
            mentions[position] += 1

    def __len__(self) -> int:
        return len(self.indices)

    @property
    def is_whole_word(self) -> bool:
        """Whether every position is sent exactly once."""
        return not self.repeated and len(self) == len(self.sent)

    def select(self, words: Bits) -> Bits:
        """Return what is sent of each of these words."""
        if self.is_whole_word:
            return words
        return words.take(self.indices, axis=1)

    def combine(self, received: NDArray[np.floating]) -> NDArray[np.floating]:
        """
        Return for each position the sum of what was received for it, which is 0 if it is punctured.

        Axis 0 has the frames, and axis 1 the positions as they were sent.
        """
        if self.is_whole_word:
            return received
        combined = received.take(self._first_copy, axis=1)
        combined[:, self.sent == 0] = 0
        for places in self._rounds.values():
            with np.errstate(invalid="ignore", over="ignore"):  # the decoders refuse a NaN
                combined[:, self.indices[places]] += received[:, places]
        return combined
