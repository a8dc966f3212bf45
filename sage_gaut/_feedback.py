"""Progress bars and warnings."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TextIO, TypeAlias

from tqdm import tqdm

from sage_gaut._arguments import flag

ProgressBar: TypeAlias = tqdm

_ELAPSED = "{desc} [{elapsed}]"


def _stream_for_bars() -> TextIO:
    """A notebook shows stderr on a red background, and that would stay after the bar is cleared."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    if in_notebook:
        return sys.stdout
    return sys.stderr


def progress_bar(
    what: str, *, total: float | None = None, show: bool = True, delay: float = 2, **options: Any
) -> ProgressBar:
    """Return a bar that appears after ``delay`` seconds and clears itself."""
    in_doctest = getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False)
    is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules
    return tqdm(
        desc=what,
        total=total,
        file=_stream_for_bars(),
        disable=not flag(show, "progress") or in_doctest,
        delay=delay,
        leave=False,
        miniters=0,
        mininterval=0.2 if is_watched else 10,  # seconds; a log gets a line for each update
        dynamic_ncols=True,
        **options,
    )


@contextmanager
def stopwatch(what: str, delay: float = 2) -> Iterator[Callable[[], None]]:
    """Yield a function that shows the time spent so far. Until its first call there is no bar to pay for."""
    with ExitStack() as stack:
        bar: ProgressBar | None = None

        def tick() -> None:
            nonlocal bar
            if bar is None:
                bar = stack.enter_context(progress_bar(what, delay=delay, bar_format=_ELAPSED))
            bar.update(0)

        yield tick


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn, in the name of the nearest caller outside this package."""
    package = str(Path(__file__).parent)
    frame = sys._getframe()
    level = 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def warn_if_days(seconds: float, what: str, remedy: str) -> bool:
    """Say so if the work may take more than half a day, and return whether it may."""
    days = seconds / 86_400
    if days <= 0.5:
        return False
    if days < 730:
        span = f"{max(days, 1):.0f} days"
    else:
        span = f"{days / 365:.2g} years"
    warn(f"{what} may run for {span}; {remedy}. Ctrl-C stops it.", RuntimeWarning)
    return True
