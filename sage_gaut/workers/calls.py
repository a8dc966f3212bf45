"""
What an executor is given to call, and how such a call is stopped without the executor's help.

An executor cannot stop a function that runs. So each call belongs to a group, and each process keeps a list
of the groups that were stopped. A running call looks at that list now and then, and raises if it finds its
group.
"""

import threading
import uuid
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from sage_gaut._kernels.plans.channel import Noise
from sage_gaut.workers.jobs import Job, Outcome, run_ranges
from sage_gaut.workers.plan_transfer import Fetch, PlanReference

_STOPPED: dict[str, None] = {}  # the latest groups whose calls are no longer wanted, the oldest first
_MOST_REMEMBERED = 10_000
_LOCK = threading.Lock()


def new_group() -> str:
    """A name for calls that are stopped together."""
    return uuid.uuid4().hex


def stop(groups: Iterable[str]) -> None:
    """End the calls of these groups in this process, those that run and those still to come."""
    with _LOCK:
        _STOPPED.update(dict.fromkeys(groups))
        while len(_STOPPED) > _MOST_REMEMBERED:
            oldest = next(iter(_STOPPED))
            del _STOPPED[oldest]


def raise_if_stopped(group: str) -> None:
    if group in _STOPPED:
        raise CancelledError


class Call:
    """A function with its arguments, which an executor cannot look into or take for another."""

    def __init__(self, group: str, function: Callable[..., Any], /, *args: object, **options: object) -> None:
        self.group = group
        self.function = partial(function, *args, **options)

    def __dask_tokenize__(self) -> str:
        return uuid.uuid4().hex


def perform(call: Call) -> Any:
    """Return the result, or None once it is not wanted: a cluster would log an exception as a failure."""
    try:
        raise_if_stopped(call.group)
        return call.function()
    except Exception:
        if call.group in _STOPPED:
            return None
        raise


def run_task(
    link: PlanReference,
    decoder: PlanReference,
    fetch: Fetch | None,
    noise: Noise,
    bounds: Sequence[int],
    errors_wanted: float,
    group: str,
) -> Outcome | None:
    """Run a task, or return None if this worker lacks one of its plans."""
    link_plan = link.resolve(fetch)
    decoder_plan = decoder.resolve(fetch)
    if link_plan is None or decoder_plan is None:
        return None
    job = Job(link_plan, decoder_plan, noise)
    return run_ranges(job, bounds, errors_wanted, check=partial(raise_if_stopped, group))
