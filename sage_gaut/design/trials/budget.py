"""How much of a search is used up."""

import math
import time
from typing import Any

from sage_gaut._arguments import integer, real
from sage_gaut._feedback import progress_bar


class Budget:
    """
    Seconds, or steps that are counted and so repeat, whichever end first. It shows itself as a bar.

    ``seconds`` is the limit where neither is given, and each candidate stands for ``steps`` steps.
    """

    def __init__(self, time_limit: Any, candidates: Any, *, seconds: float, steps: int = 1) -> None:
        if time_limit is None:
            self._seconds = seconds if candidates is None else math.inf
        else:
            self._seconds = real(time_limit, "time_limit", 0.001)
        self._steps = math.inf if candidates is None else steps * integer(candidates, "candidates", 1)
        self._start, self.used = time.monotonic(), 0

    def spent(self) -> float:
        return min(1, max((time.monotonic() - self._start) / self._seconds, self.used / self._steps))

    def bar(self, show: bool) -> Any:
        layout = "{desc} {percentage:3.0f}%|{bar}| [{elapsed}{postfix}]"
        self._bar = progress_bar("designing", total=1, show=show, delay=0, bar_format=layout)
        return self._bar

    def tick(self, note: str = "") -> None:
        """Move the bar on, and raise ``TimeoutError`` once the time is up."""
        self._bar.set_postfix_str(note, refresh=False)
        self._bar.update(self.spent() - self._bar.n)
        if time.monotonic() - self._start > self._seconds:
            raise TimeoutError
