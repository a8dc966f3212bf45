"""Progress bars and warnings."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from sage_gaut._arguments import flag

_ELAPSED = "{desc} [{elapsed}]"


def progress_bar(
    what: str, *, total: float | None = None, show: bool = True, delay: float = 2, **options: Any
) -> Any:
    """Return a bar on stderr that appears after ``delay`` seconds and clears itself."""
    in_doctest = getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False)
    live = sys.stderr.isatty() or "ipykernel" in sys.modules
    return tqdm(
        desc=what,
        total=total,
        disable=not flag(show, "progress") or in_doctest,
        delay=delay,
        leave=False,
        miniters=0,
        mininterval=0.2 if live else 10,
        dynamic_ncols=True,
        **options,
    )


@contextmanager
def stopwatch(what: str, delay: float = 2) -> Iterator[Callable[[], None]]:
    """Yield a function that shows the time spent so far. Until its first call there is no bar to pay for."""
    with ExitStack() as stack:
        bars: list[Any] = []

        def tick() -> None:
            if not bars:
                bars.append(stack.enter_context(progress_bar(what, delay=delay, bar_format=_ELAPSED)))
            bars[0].update(0)

        yield tick


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn, in the name of the nearest caller outside this package."""
    package, frame, level = str(Path(__file__).parent), sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_if_days(seconds: float, what: str, remedy: str) -> bool:
    """Say so if the work may take more than half a day, and return whether it may."""
    days = seconds / 86_400
    if days > 0.5:
        span = f"{max(days, 1):.0f} days" if days < 730 else f"{days / 365:.2g} years"
        warn(f"{what} may run for {span}; {remedy}. Ctrl-C stops it.", RuntimeWarning)
    return days > 0.5
