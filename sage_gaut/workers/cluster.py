"""
A Dask cluster as a pool sees it.

Plans wait on the scheduler, from where each worker fetches them once. Tasks are never cancelled, which
Dask logs as errors and which would not end those that run: the workers are told to stop them.
"""

import threading
import time
from collections.abc import Collection
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from functools import partial
from typing import Any

from sage_gaut.workers import calls
from sage_gaut.workers.executors import Site
from sage_gaut.workers.shipping import Pickled

_COUNT_EVERY = 2.0  # seconds; a cluster may grow


def _fetch(shelf: list[str], digest: str) -> bytes | None:
    from distributed import get_worker
    from distributed.utils import sync

    worker = get_worker()
    return sync(worker.loop, worker.scheduler.get_metadata, keys=[*shelf, digest], default=None)


class Cluster(Site):
    def __init__(self, executor: Any) -> None:
        super().__init__(executor)
        self._client = executor._client
        self._address = getattr(self._client.scheduler, "address", None)
        self._shelf = ["sage_gaut", calls.new_group()]
        self.fetch = partial(_fetch, self._shelf)
        self._provided = False
        self._threads: int | None = None
        self._to_stop: set[str] = set()
        self._closed = threading.Event()
        self._courier = threading.Thread(target=self._keep_in_touch, daemon=True)

    def _lost(self) -> ConnectionError:
        where = f" at {self._address}" if self._address else ""
        return ConnectionError(f"the Dask scheduler{where} is lost or was restarted, or its client is closed")

    def _ask(self, method: Any, *args: Any) -> Any:
        """Call the client or its executor, whose errors for a lost scheduler are of many kinds."""
        if self._client.status != "running":
            raise self._lost()
        try:
            return method(*args)
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._lost() from error
            raise

    def _count_threads(self) -> int:
        self._threads = sum(self._ask(self._client.nthreads).values())
        return self._threads

    def _keep_in_touch(self) -> None:
        """Make the calls that may block, so that the run goes on meanwhile."""
        calls.leave_interrupts_to_the_main_thread()
        counted = time.monotonic()
        while not self._closed.wait(0.1):
            with self._lock:
                groups, self._to_stop = self._to_stop & set(self._open.values()), set()
            with suppress(Exception):  # the run learns of a loss from its tasks
                if groups:
                    self._ask(partial(self._client.run, calls.stop, sorted(groups), on_error="ignore"))
                if time.monotonic() - counted > _COUNT_EVERY:
                    counted = time.monotonic()
                    self._count_threads()

    def workers(self) -> int:
        return self._count_threads() if self._threads is None else self._threads

    def provide(self, plan: Pickled) -> None:
        data, self._provided = plan.data, True
        self._ask(self._client.set_metadata, [*self._shelf, plan.digest], data)

    def submit(self, call: calls.Call) -> Future[Any]:
        """Return a future of our own, which may be cancelled without Dask's knowing."""
        if self._courier.ident is None:
            self._courier.start()
        ours: Future[Any] = Future()
        self._ask(super().submit, call).add_done_callback(partial(self._pass_on, ours))
        return ours

    def _pass_on(self, ours: Future[Any], theirs: Future[Any]) -> None:
        error = self._lost() if theirs.cancelled() else theirs.exception()
        if type(error).__name__ == "KilledWorker":
            error = ChildProcessError(f"Dask's workers died again and again; their logs may say why. {error}")
        with suppress(InvalidStateError):
            if error is None:
                ours.set_result(theirs.result())
            else:
                ours.set_exception(error)

    def stop(self, groups: Collection[str]) -> None:
        with self._lock:
            self._to_stop.update(groups)

    def close(self, hurry: bool) -> None:
        try:
            super().close(hurry)
            if self._threads != 0:
                self._drain(3)  # a client that closes while answers are on their way logs errors
        finally:
            self._closed.set()
        if self._courier.is_alive():
            self._courier.join(3)
        if self._provided and not self._courier.is_alive():  # or the scheduler does not answer
            with suppress(ConnectionError):
                self._ask(self._client.set_metadata, self._shelf, {})
