"""Running compiled work on all cores, while the calling thread shows progress and hears Ctrl-C."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from threading import Event
from typing import TypeVar

from sage_gaut._arguments import worker_count
from sage_gaut._kernels.bits import Check
from sage_gaut._processes import leave_interrupts_to_the_main_thread

Item = TypeVar("Item")
Result = TypeVar("Result")

_SECONDS_BETWEEN_TICKS = 0.1


def map_on_all_cores(
    kernel: Callable[[Item, Check], Result], items: Iterable[Item], tick: Callable[[], object]
) -> Iterator[Result]:
    """
    Yield ``kernel(item, check)`` for each item, in order. The kernel must release the GIL and not use Sage.

    ``tick`` is called while waiting. If it raises, or the caller stops reading, then ``check`` raises in
    every thread, which ends the kernels that are running.
    """
    stopped = Event()

    def check() -> None:
        if stopped.is_set():
            raise CancelledError

    def result_of(future: Future[Result]) -> Result:
        tick()
        while not wait([future], _SECONDS_BETWEEN_TICKS).done:
            tick()
        return future.result()

    workers = worker_count(None)
    running: deque[Future[Result]] = deque()
    threads = ThreadPoolExecutor(workers, initializer=leave_interrupts_to_the_main_thread)
    try:
        for item in items:
            running.append(threads.submit(kernel, item, check))
            if len(running) > 2 * workers:
                yield result_of(running.popleft())
        while running:
            yield result_of(running.popleft())
    finally:
        stopped.set()
        threads.shutdown(cancel_futures=True)
