"""Executors as a pool sees them: any executor at all, and our own threads."""

import math
import threading
import time
from collections.abc import Collection
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import Any

from sage_gaut._arguments import worker_count
from sage_gaut.workers import calls
from sage_gaut.workers.shipping import Fetch, Pickled


class Site:
    """A user's executor, of which only ``submit`` is taken for granted."""

    task_cost = 0.005  # the seconds of a task's way there and back during which no other task can go
    fetch: Fetch | None = None  # how a worker gets a plan by itself

    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        self._open: dict[Future[Any], str] = {}  # each with its group
        self._lock = threading.Lock()

    def workers(self) -> int:
        return getattr(self.executor, "_max_workers", None) or worker_count(None)

    def provide(self, plan: Pickled) -> None:
        """Put a plan where ``fetch`` finds it."""

    def submit(self, call: calls.Call) -> Future[Any]:
        future = self.executor.submit(calls.perform, call)
        with self._lock:
            self._open[future] = call.group
        future.add_done_callback(self._forget)
        return future

    def _forget(self, future: Future[Any]) -> None:
        with self._lock:
            del self._open[future]

    def unfinished(self) -> dict[Future[Any], str]:
        with self._lock:
            return dict(self._open)

    def stop(self, groups: Collection[str]) -> None:
        calls.stop(groups)
        for future, group in self.unfinished().items():
            if group in groups:
                future.cancel()

    def close(self, hurry: bool) -> None:
        self.stop(set(self.unfinished().values()))
        if isinstance(self.executor, ThreadPoolExecutor):
            self._drain(0.5 if hurry else math.inf)  # the kernels stop at once, a user's function cannot

    def _drain(self, seconds: float) -> None:
        """Wait so long at most for the stopped calls, in short spells that let Ctrl-C through."""
        deadline = time.monotonic() + seconds
        while (unfinished := self.unfinished()) and time.monotonic() < deadline:
            wait(unfinished, 0.05)


class Threads(Site):
    task_cost = 0.0002

    def __init__(self, workers: int) -> None:
        super().__init__(ThreadPoolExecutor(workers, initializer=calls.leave_interrupts_to_the_main_thread))

    def close(self, hurry: bool) -> None:
        try:
            super().close(hurry)
        finally:
            self.executor.shutdown(wait=not self.unfinished())
