"""Where chunks run: on our own threads, or on any executor."""

import signal
import threading
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from typing import Any

from sage_gaut._arguments import worker_count
from sage_gaut.simulation.worker import Counts, Job, run_chunk


def _leave_interrupts_to_the_main_thread() -> None:
    # Sage's handler jumps into the main thread's stack, so it must not run on another.
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGALRM})


class Pool:
    """A context that runs chunks. Leaving it drops those still waiting, and stops those on our threads."""

    def __init__(self, workers: Any = None, executor: Executor | None = None) -> None:
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")
        if hasattr(executor, "get_executor"):  # a Dask client, whose own futures are of another kind
            executor = executor.get_executor()  # type: ignore[union-attr]
        self._workers = worker_count(workers)
        self._ask_executor = workers is None and executor is not None
        self._own = executor is None
        self._executor = executor or ThreadPoolExecutor(
            self._workers, initializer=_leave_interrupts_to_the_main_thread
        )
        self._closing = threading.Event()
        self._open: set[Future[Counts]] = set()

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *exception: object) -> None:
        self._closing.set()
        for future in list(self._open):
            future.cancel()
        if self._own:
            self._executor.shutdown()

    def _check(self) -> None:
        if self._closing.is_set():
            raise CancelledError

    def capacity(self) -> int:
        """How many chunks to keep under way: one running and one waiting for each worker."""
        if self._ask_executor and hasattr(self._executor, "_client"):  # a Dask cluster may grow
            return 2 * max(1, sum(self._executor._client.nthreads().values()))
        if self._ask_executor:
            return 2 * getattr(self._executor, "_max_workers", self._workers)
        return 2 * self._workers

    def submit(self, job: Job, first: int, count: int) -> Future[Counts]:
        future = self._executor.submit(run_chunk, job, first, count, self._check if self._own else None)
        self._open.add(future)
        future.add_done_callback(self._open.discard)
        return future


def some_done(futures: Collection[Future[Counts]]) -> set[Future[Counts]]:
    """Wait briefly for chunks. The timeout lets Ctrl-C through, which Sage's handler only notes down."""
    return wait(futures, 0.1, FIRST_COMPLETED).done or {future for future in futures if future.cancelled()}
