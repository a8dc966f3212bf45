"""
Time for work that only prepares candidates, such as finding automorphisms or light checks.

On some codes such work takes far longer than it is worth. So each kind gets a part of the time limit, and
the search goes on without it when that is used up. Without a time limit the clock decides nothing.
"""

import time
from collections.abc import Callable
from typing import TypeVar

from sage_gaut._kernels.bits import Check

Result = TypeVar("Result")


class Allowance:
    """A stock of seconds. ``check`` is called during the work, and may raise to stop it."""

    def __init__(self, seconds: float, check: Check) -> None:
        self.seconds_left = seconds
        self._check = check

    def attempt(self, work: Callable[[Check], Result]) -> Result | None:
        """Return ``work(check)``, or None if the seconds run out first."""
        if self.seconds_left <= 0:
            return None
        start = time.monotonic()

        def check() -> None:
            if self._check:
                self._check()
            if time.monotonic() - start > self.seconds_left:
                raise TimeoutError

        try:
            return work(check)
        except TimeoutError:
            return None
        finally:
            self.seconds_left -= time.monotonic() - start
