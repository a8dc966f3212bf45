"""
Executors as a pool sees them.

A backend submits calls to its executor, remembers which of them are unfinished, and stops them on request.
``Backend`` works with any executor, and ``ThreadBackend`` has threads of its own. Dask's is in ``cluster``.
"""

import math
import threading
import time
from collections.abc import Collection
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import Any

from sage_gaut._arguments import worker_count
from sage_gaut._processes import leave_interrupts_to_the_main_thread
from sage_gaut.workers import calls
from sage_gaut.workers.plan_transfer import Fetch, PickledPlan


class Backend:
    """A user's executor, of which only ``submit`` is taken for granted."""

    task_cost = 0.005  # the seconds of a task's way there and back during which no other task can go
    fetch: Fetch | None = None  # how a worker gets a plan by itself

    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        self._unfinished: dict[Future[Any], str] = {}  # each with its group
        self._lock = threading.Lock()

    def workers(self) -> int:
        return getattr(self.executor, "_max_workers", None) or worker_count(None)

    def provide(self, plan: PickledPlan) -> None:
        """Put a plan where ``fetch`` finds it."""

    def submit(self, call: calls.Call) -> Future[Any]:
        future = self.executor.submit(calls.perform, call)
        with self._lock:
            self._unfinished[future] = call.group
        future.add_done_callback(self._forget)
        return future

    def _forget(self, future: Future[Any]) -> None:
        with self._lock:
            del self._unfinished[future]

    def unfinished(self) -> dict[Future[Any], str]:
        with self._lock:
            return dict(self._unfinished)

    def stop(self, groups: Collection[str]) -> None:
        calls.stop(groups)
        for future, group in self.unfinished().items():
            if group in groups:
                future.cancel()

    def close(self, after_error: bool) -> None:
        self.stop(set(self.unfinished().values()))
        if isinstance(self.executor, ThreadPoolExecutor):
            # The kernels stop at once, but a user's function cannot, and an error should not wait for it.
            self._wait_for_calls(seconds=0.5 if after_error else math.inf)

    def _wait_for_calls(self, seconds: float) -> None:
        """Wait so long at most. Each single wait is short, so that Ctrl-C gets through."""
        deadline = time.monotonic() + seconds
        while self.unfinished() and time.monotonic() < deadline:
            wait(self.unfinished(), 0.05)


class ThreadBackend(Backend):
    task_cost = 0.0002

    def __init__(self, workers: int) -> None:
        super().__init__(ThreadPoolExecutor(workers, initializer=leave_interrupts_to_the_main_thread))

    def close(self, after_error: bool) -> None:
        try:
            super().close(after_error)
        finally:
            self.executor.shutdown(wait=not self.unfinished())
