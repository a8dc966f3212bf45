"""How much of a search is used up."""

import math
import time

from tqdm import tqdm

from sage_gaut._arguments import integer, real
from sage_gaut._feedback import progress_bar

_BAR_FORMAT = "{desc} {percentage:3.0f}%|{bar}| [{elapsed}{postfix}]"


class Budget:
    """
    A limit on the seconds of a search, on its steps, or on both. It shows itself as a progress bar.

    The search adds its steps to ``used``. With a limit on the steps alone, the result does not depend on the
    speed of the machine. ``time_limit`` and ``candidates`` are the user's arguments, and are checked here.
    """

    def __init__(
        self,
        time_limit: float | None,
        candidates: int | None,
        *,
        default_seconds: float,
        steps_per_candidate: int = 1,
    ) -> None:
        self.seconds = math.inf
        if time_limit is not None:
            self.seconds = real(time_limit, "time_limit", 0.001)
        elif candidates is None:
            self.seconds = default_seconds
        self._steps = math.inf
        if candidates is not None:
            self._steps = steps_per_candidate * integer(candidates, "candidates", 1)
        self._start = time.monotonic()
        self.used = 0

    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    def seconds_left(self) -> float:
        return self.seconds - self._elapsed()

    def has_steps_left(self) -> bool:
        return self.used < self._steps

    def spent(self) -> float:
        """Return the share that is used up, from 0 to 1, of the limit that is nearer."""
        share = max(self._elapsed() / self.seconds, self.used / self._steps)
        return min(1, share)

    def bar(self, show: bool) -> tqdm:
        """Return the progress bar, as the context in which ``tick`` may be called."""
        self._bar = progress_bar("designing", total=1, show=show, delay=0, bar_format=_BAR_FORMAT)
        return self._bar

    def tick(self, note: str = "") -> None:
        """Move the bar on, and raise ``TimeoutError`` once the time is up."""
        self._bar.set_postfix_str(note, refresh=False)
        self._bar.update(self.spent() - self._bar.n)
        if self._elapsed() > self.seconds:
            raise TimeoutError
