"""What a channel is."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray


class ChannelLike(Protocol):
    """
    What ``simulate`` needs of a channel. The built-in channels, ``CustomChannel`` and a user's class all have
    it.

    A channel may also have a method ``label()``, and the attributes ``version`` and ``level_name``. They mean
    what the arguments of ``CustomChannel`` with those names mean.
    """

    def send(self, words: NDArray[Any], level: float, rng: np.random.Generator) -> NDArray[np.floating]:
        """
        Return an LLR for each bit of a batch of words, which has the shape (frames, bits sent).

        Over GF(q), return q log-likelihoods for each symbol. All randomness must come from ``rng``.
        """


ChannelArgument = str | ChannelLike | None  # a name such as "rayleigh", or a channel
