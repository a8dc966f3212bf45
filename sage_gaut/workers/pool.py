"""
Where work runs: on our own threads, on a Dask cluster, or on any other executor.

The pool hands work to a backend, and the main thread then waits on one queue. Two kinds of message arrive
there: a task that has ended, and a call that another thread wants the main thread to make. The second kind
exists because a user's function may use Sage, which is safe only on the main thread.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from types import TracebackType
from typing import Any, NamedTuple, TypeVar

from sage_gaut._arguments import worker_count
from sage_gaut._processes import MainThreadCall, accepting_main_thread_calls, on_main_thread
from sage_gaut.results.counts import Counts
from sage_gaut.workers import calls
from sage_gaut.workers.backends import Backend, ThreadBackend
from sage_gaut.workers.cluster import DaskBackend
from sage_gaut.workers.jobs import Job, Outcome, run_chunk
from sage_gaut.workers.plan_transfer import PickledPlan, PlanReference

Result = TypeVar("Result")

_LONGEST_WAIT = 0.1  # seconds. Sage's handler only notes Ctrl-C down, so a longer wait would delay it.


@dataclass(eq=False)
class Task:
    """The arguments of ``run_ranges``, and once it has finished, what came of them."""

    job: Job
    bounds: list[int]  # the frames from each bound to the next are counted on their own
    errors_wanted: float
    group: str
    outcome: Outcome | None = None
    error: BaseException | None = None


class _EndedTask(NamedTuple):
    task: Task
    future: Future[Outcome | None]


def _backend(executor: Any, workers: int) -> Backend:
    if executor is None:
        return ThreadBackend(workers)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")
    if hasattr(executor, "get_executor"):  # a Dask client, whose own futures are of another kind
        executor = executor.get_executor()
    dask_client = getattr(executor, "_client", None)
    if hasattr(dask_client, "set_metadata"):
        return DaskBackend(executor)
    return Backend(executor)


def _refuse(call: MainThreadCall) -> None:
    raise CancelledError


def _do_nothing() -> None:
    pass


class Pool:
    """
    A context that runs work. Leaving it drops what still waits, and stops what runs where that can be.

    ``finished`` and ``results`` make the calls that other threads leave to the main thread. So the main
    thread must wait for work nowhere else.
    """

    def __init__(self, workers: int | None = None, executor: Executor | None = None) -> None:
        count = worker_count(workers)
        self._given_workers = None if workers is None else count
        self._backend = _backend(executor, count)
        self.task_cost = self._backend.task_cost
        self._group = calls.new_group()
        self._check = None
        if executor is None:
            self._check = partial(calls.raise_if_stopped, self._group)
        self._plans: dict[int, PickledPlan] = {}  # by the id of the plan
        self._abandoned_groups: set[str] = set()
        self._exits = ExitStack()
        self._messages: SimpleQueue[_EndedTask | MainThreadCall] = SimpleQueue()

    def __enter__(self) -> "Pool":
        # These are undone in reverse. So while the backend closes, calls for the main thread are refused,
        # and no thread is left to make such a call by itself.
        if on_main_thread():
            self._exits.enter_context(accepting_main_thread_calls(_refuse))
        self._exits.push(self._close_backend)
        if on_main_thread():
            self._exits.enter_context(accepting_main_thread_calls(self._messages.put))
        return self

    def __exit__(self, *exception: Any) -> None:
        self._exits.__exit__(*exception)

    def _close_backend(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._backend.close(after_error=kind is not None)

    def workers(self) -> int:
        """How many tasks run at once. A cluster may have no worker yet."""
        return self._given_workers or self._backend.workers()

    def capacity(self) -> int:
        """How many tasks to keep under way: one running and one waiting for each worker."""
        return 2 * max(1, self.workers())

    def run(self, function: Callable[..., Result], *args: object) -> Future[Result]:
        """
        Start ``function(*args, check=...)``.

        On our own threads ``check()`` raises once the pool is left. Elsewhere ``check`` is ``None``.
        """
        return self._backend.submit(calls.Call(self._group, function, *args, check=self._check))

    def submit(self, job: Job, first: int, count: int) -> Future[Counts]:
        """Start one range of frames, for plans that are used too briefly for workers to keep them."""
        return self.run(run_chunk, job, first, count)

    def _reference(self, plan: object, with_data: bool) -> PlanReference:
        """The first task of a plan carries it, unless the workers can fetch it."""
        if id(plan) not in self._plans:
            self._plans[id(plan)] = PickledPlan(plan)
            self._backend.provide(self._plans[id(plan)])
            if self._backend.fetch is None:
                with_data = True
        return PlanReference(self._plans[id(plan)], with_data)

    def start(self, task: Task, with_plans: bool = False) -> None:
        """Start a task, which ``finished`` returns in time."""
        call = calls.Call(
            task.group,
            calls.run_task,
            link=self._reference(task.job.link, with_plans),
            decoder=self._reference(task.job.decoder, with_plans),
            fetch=self._backend.fetch,
            noise=task.job.noise,
            bounds=task.bounds,
            errors_wanted=task.errors_wanted,
            group=task.group,
        )
        future = self._backend.submit(call)
        future.add_done_callback(lambda done: self._messages.put(_EndedTask(task, done)))

    def abandon(self, group: str) -> None:
        """Stop the tasks of a group. They too are ``finished`` in time, with or without an outcome."""
        self._abandoned_groups.add(group)
        self._backend.stop({group})

    def _record(self, task: Task, future: Future[Outcome | None]) -> bool:
        """Give the task its outcome or its error. Return False if its worker lacked a plan to run it."""
        if future.cancelled():
            task.error = RuntimeError("the executor cancelled a task; has it been shut down?")
            return True
        task.error = future.exception()
        if task.error is not None:
            return True
        task.outcome = future.result()
        return task.outcome is not None or task.group in self._abandoned_groups

    def finished(self, wait: bool = True) -> list[Task]:
        """Return the tasks that have ended since the last call. With ``wait``, wait briefly for one."""
        tasks: list[Task] = []
        while True:
            try:
                message = self._messages.get(block=wait and not tasks, timeout=_LONGEST_WAIT)
            except Empty:
                return tasks
            if not isinstance(message, _EndedTask):
                break
            if self._record(message.task, message.future):
                tasks.append(message.task)
            else:
                self.start(message.task, with_plans=True)
        if tasks:  # they are counted first, for the call may be long, or be interrupted
            self._messages.put(message)
        else:
            message()
        return tasks

    def _end_wait(self, future: Future[Any]) -> None:
        self._messages.put(_do_nothing)

    def results(self, futures: Sequence[Future[Result]], tick: Callable[[], object]) -> list[Result]:
        """Wait for what ``run`` or ``submit`` started. ``tick`` is called meanwhile, and may raise."""
        for future in futures:
            tick()
            if not future.done():
                future.add_done_callback(self._end_wait)
            while not future.done():
                self.finished()
                tick()
        return [future.result() for future in futures]
