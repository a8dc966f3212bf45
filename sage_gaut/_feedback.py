"""Progress bars, warnings, and checks on the time within compiled code."""

import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TextIO, TypeAlias

from tqdm import tqdm

from sage_gaut._arguments import flag

ProgressBar: TypeAlias = tqdm

_ELAPSED = "{desc} [{elapsed}]"
_SECONDS_BETWEEN_CHECKS = 0.05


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


@contextmanager
def checking(check: Callable[[], object]) -> Iterator[None]:
    """
    Call ``check`` now and then within work that takes no such function but stops on Ctrl-C. It may raise.

    A timer of processor time sends the signal, since Sage uses the other for ``alarm``. Python runs its
    handlers only on the main thread, so on any other the work goes unchecked.
    """
    timer_is_free = signal.getsignal(signal.SIGVTALRM) in (signal.SIG_DFL, signal.SIG_IGN)
    if threading.current_thread() is not threading.main_thread() or not timer_is_free:
        yield
        return
    is_running = True

    def on_signal(*_: object) -> None:
        if is_running:
            check()
            signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_BETWEEN_CHECKS)

    signal.signal(signal.SIGVTALRM, on_signal)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS_BETWEEN_CHECKS)
        yield
    finally:
        is_running = False
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, signal.SIG_IGN)  # by default, a late signal would end the process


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
