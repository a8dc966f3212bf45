"""
A Dask cluster as a pool sees it.

Plans are stored in the scheduler's metadata, from where each worker fetches them once. Tasks are never
cancelled, since Dask logs that as an error, and it would not end those that run. Instead the workers are told
to stop them. A background thread does that, and also counts the workers, because both may block.
"""

import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from functools import partial
from typing import Any

from sage_gaut._processes import leave_interrupts_to_the_main_thread
from sage_gaut.workers import calls
from sage_gaut.workers.backends import Backend
from sage_gaut.workers.plan_transfer import PickledPlan

_COUNT_EVERY = 2.0  # seconds; a cluster may grow


def _fetch(metadata_key: list[str], digest: str) -> bytes | None:
    from distributed import get_worker
    from distributed.utils import sync

    worker = get_worker()
    return sync(worker.loop, worker.scheduler.get_metadata, keys=[*metadata_key, digest], default=None)


class DaskBackend(Backend):
    def __init__(self, executor: Any) -> None:
        super().__init__(executor)
        self._client = executor._client
        self._address = getattr(self._client.scheduler, "address", None)
        self._metadata_key = ["sage_gaut", calls.new_group()]
        self.fetch = partial(_fetch, self._metadata_key)
        self._has_stored_plans = False
        self._thread_count: int | None = None
        self._groups_to_stop: set[str] = set()
        self._closed = threading.Event()
        self._background = threading.Thread(target=self._talk_to_scheduler, daemon=True)

    def _connection_error(self) -> ConnectionError:
        where = f" at {self._address}" if self._address else ""
        return ConnectionError(f"the Dask scheduler{where} is lost or was restarted, or its client is closed")

    def _ask(self, method: Callable[..., Any], *args: object) -> Any:
        """Call the client or its executor, whose errors for a lost scheduler are of many kinds."""
        if self._client.status != "running":
            raise self._connection_error()
        try:
            return method(*args)
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._connection_error() from error
            raise

    def _count_threads(self) -> int:
        self._thread_count = sum(self._ask(self._client.nthreads).values())
        return self._thread_count

    def _take_groups_to_stop(self) -> set[str]:
        """Those that still have unfinished calls."""
        with self._lock:
            groups = self._groups_to_stop & set(self._unfinished.values())
            self._groups_to_stop = set()
        return groups

    def _talk_to_scheduler(self) -> None:
        """The whole work of the background thread."""
        leave_interrupts_to_the_main_thread()
        last_counted = time.monotonic()
        while not self._closed.wait(0.1):
            groups = self._take_groups_to_stop()
            with suppress(Exception):  # the run learns of a loss from its tasks
                if groups:
                    self._ask(partial(self._client.run, calls.stop, sorted(groups), on_error="ignore"))
                if time.monotonic() - last_counted > _COUNT_EVERY:
                    last_counted = time.monotonic()
                    self._count_threads()

    def workers(self) -> int:
        if self._thread_count is None:
            return self._count_threads()
        return self._thread_count

    def provide(self, plan: PickledPlan) -> None:
        data = plan.data  # pickling may fail, and then there is nothing to remove at the end
        self._has_stored_plans = True
        self._ask(self._client.set_metadata, [*self._metadata_key, plan.digest], data)

    def submit(self, call: calls.Call) -> Future[Any]:
        """Return a future of our own, which may be cancelled without Dask's knowing."""
        if self._background.ident is None:
            self._background.start()
        ours: Future[Any] = Future()
        theirs = self._ask(super().submit, call)
        theirs.add_done_callback(partial(self._pass_on, ours))
        return ours

    def _pass_on(self, ours: Future[Any], theirs: Future[Any]) -> None:
        error: BaseException | None
        if theirs.cancelled():
            error = self._connection_error()
        else:
            error = theirs.exception()
        if type(error).__name__ == "KilledWorker":
            error = ChildProcessError(f"Dask's workers died again and again; their logs may say why. {error}")
        with suppress(InvalidStateError):
            if error is None:
                ours.set_result(theirs.result())
            else:
                ours.set_exception(error)

    def stop(self, groups: Collection[str]) -> None:
        with self._lock:
            self._groups_to_stop.update(groups)

    def close(self, after_error: bool) -> None:
        try:
            super().close(after_error)
            if self._thread_count != 0:
                self._wait_for_calls(3)  # a client that closes while answers are on their way logs errors
        finally:
            self._closed.set()
        if self._background.is_alive():
            self._background.join(3)
        scheduler_answers = not self._background.is_alive()
        if self._has_stored_plans and scheduler_answers:
            with suppress(ConnectionError):
                self._ask(self._client.set_metadata, self._metadata_key, {})
