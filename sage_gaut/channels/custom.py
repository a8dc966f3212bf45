r"""
Channels from outside: a user's function, or an object with ``send``

EXAMPLES::

    sage: from sage_gaut import *
    sage: def laplace(words, level, rng):
    ....:     b = 10^(-level / 20)
    ....:     y = 1 - 2 * words + rng.laplace(scale=b, size=words.shape)
    ....:     return (abs(y + 1) - abs(y - 1)) / b
    sage: D = BPDecoder(catalog.load("c2-32-16"))
    sage: [(p.channel, p.level) for p in simulate(D, [3, 4], channel=CustomChannel(laplace), seed=0)]
    [('laplace', 3.0), ('laplace', 4.0)]
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sage_gaut._arguments import flag
from sage_gaut._kernels.plans.function_channel import ChannelFunction, FunctionChannelPlan
from sage_gaut.channels.levels import checked_level_name
from sage_gaut.decoders.custom import function_name


class CustomChannel:
    r"""
    Your own channel, for :func:`simulate`, :func:`failed_frames`, :func:`compare` and the searches.

    INPUT:

    - ``function`` -- ``function(words, level, rng)`` gets integers of shape ``(frames, bits sent)``, and
      returns an LLR for each. Punctured bits are left out, and repeated ones come last. ``level`` is the
      number that you give to :func:`simulate`, unchanged. All randomness must come from the NumPy generator
      ``rng``. Past `GF(2)` it gets integer representations, and returns log-likelihoods of shape
      ``(frames, symbols sent, q)``, or over `GF(2^m)` also the LLRs of the bits, the lowest first.
    - ``label`` -- (default: the function's name) the name in results and checkpoints
    - ``level_name`` -- (default: the keyword by which you give the levels) what tables and plots call it
    - ``version`` -- a number or a text. A checkpoint knows the channel by its label and version, and cannot
      see the function, so change the version when you change what it does.
    - ``parallel`` -- whether several threads may call the function at once. It must then keep no state, and
      not call Sage, which is not made for threads.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: def gaussian(words, sigma, rng):
        ....:     return 2 * rng.normal(1 - 2 * words, sigma) / sigma^2
        sage: channel = CustomChannel(gaussian, level_name="sigma"); channel
        gaussian channel
        sage: p, = simulate(BPDecoder(catalog.load("c2-32-16")), 0.7, channel=channel, seed=0)
        sage: p.level_name, p.level, p.ebn0_db
        ('sigma', 0.7, None)
    """

    def __init__(
        self,
        function: ChannelFunction,
        *,
        label: str | None = None,
        level_name: str | None = None,
        version: int | float | str | None = None,
        parallel: bool = False,
    ) -> None:
        if not callable(function):
            kind = type(function).__name__
            raise TypeError(f"function must take words, a level and a generator, and a {kind} is no function")
        if not isinstance(label, str | None):
            raise TypeError(f"label must be a string, not {label!r}")
        self._function = function
        self._label = label or function_name(function)
        self._parallel = flag(parallel, "parallel")
        self.level_name = None if level_name is None else checked_level_name(level_name)
        self.version = None if version is None else str(version)

    def __repr__(self) -> str:
        return f"{self._label} channel"

    def label(self) -> str:
        r"""
        Return the name in results and checkpoints.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: CustomChannel(lambda words, level, rng: 1 - 2 * words, label="clean").label()
            'clean'
        """
        return self._label

    def send(self, words: ArrayLike, level: float, rng: np.random.Generator) -> NDArray[np.floating]:
        r"""
        Return what the function gives for a batch of words.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: import numpy as np
            sage: clean = CustomChannel(lambda words, level, rng: level * (1 - 2 * words))
            sage: clean.send([[0, 1]], 2.5, np.random.default_rng(int(0)))
            array([[ 2.5, -2.5]])
        """
        return self._function(np.array(words, np.int64), float(level), rng)

    def _plan_for(self, level_name: str) -> FunctionChannelPlan:
        return FunctionChannelPlan(
            self._label, level_name, function=self._function, version=self.version, parallel=self._parallel
        )


def wrapped(channel: Any) -> CustomChannel:
    """Return any object with ``send`` as a ``CustomChannel``."""
    if isinstance(channel, CustomChannel):
        return channel
    label = type(channel).__name__
    if hasattr(channel, "label"):
        label = channel.label()
    return CustomChannel(
        channel.send,
        label=label,
        level_name=getattr(channel, "level_name", None),
        version=getattr(channel, "version", None),
    )
