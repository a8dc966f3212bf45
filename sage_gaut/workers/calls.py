"""What an executor is given to call, and how such a call is stopped without the executor's help."""

import signal
import threading
import uuid
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from sage_gaut._kernels.plans.channel import Noise
from sage_gaut.workers.jobs import Job, Outcome, run_ranges
from sage_gaut.workers.shipping import Fetch, Parcel

_STOPPED: dict[str, None] = {}  # the latest groups whose calls are no longer wanted
_REMEMBERED = 10_000
_LOCK = threading.Lock()


def leave_interrupts_to_the_main_thread() -> None:
    # Sage's handler jumps into the main thread's stack, so it must not run on another.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})


def new_group() -> str:
    """A name for calls that are stopped together."""
    return uuid.uuid4().hex


def stop(groups: Iterable[str]) -> None:
    """End the calls of these groups in this process, those that run and those still to come."""
    with _LOCK:
        _STOPPED.update(dict.fromkeys(groups))
        while len(_STOPPED) > _REMEMBERED:
            del _STOPPED[next(iter(_STOPPED))]


def check(group: str) -> None:
    if group in _STOPPED:
        raise CancelledError


class Call:
    """A function with its arguments, which an executor cannot look into or take for another."""

    def __init__(self, group: str, function: Callable[..., Any], *args: Any, **options: Any) -> None:
        self.group, self.function = group, partial(function, *args, **options)

    def __dask_tokenize__(self) -> str:
        return uuid.uuid4().hex


def perform(call: Call) -> Any:
    """Return the result, or None once it is not wanted: a cluster would log an exception as a failure."""
    try:
        check(call.group)
        return call.function()
    except Exception:
        if call.group in _STOPPED:
            return None
        raise


def run_parcels(
    parcels: Sequence[Parcel],
    fetch: Fetch | None,
    noise: Noise,
    bounds: Sequence[int],
    enough: float,
    group: str,
) -> Outcome | None:
    """Run a task, or return None if this worker lacks one of its plans."""
    link, decoder = (parcel.open(fetch) for parcel in parcels)
    if link is None or decoder is None:
        return None
    return run_ranges(Job(link, decoder, noise), bounds, enough, partial(check, group))
