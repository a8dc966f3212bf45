"""Where work runs: on our own threads, on a Dask cluster, or on any other executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from sage_gaut._arguments import worker_count
from sage_gaut._processes import on_main_thread, taking_errands
from sage_gaut.results.counts import Counts
from sage_gaut.workers import calls
from sage_gaut.workers.cluster import Cluster
from sage_gaut.workers.executors import Site, Threads
from sage_gaut.workers.jobs import Job, Outcome, run_chunk
from sage_gaut.workers.shipping import Parcel, Pickled

Result = TypeVar("Result")
Errand = Callable[[], None]

_SPELL = 0.1  # seconds. Waiting in short spells lets Ctrl-C through, which Sage's handler only notes down.


@dataclass(eq=False)
class Task:
    """The arguments of ``run_ranges``, and once it has finished, what came of them."""

    job: Job
    bounds: list[int]
    enough: float
    group: str
    outcome: Outcome | None = None
    error: BaseException | None = None


def _site(executor: Any, workers: int) -> Site:
    if executor is None:
        return Threads(workers)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")
    if hasattr(executor, "get_executor"):  # a Dask client, whose own futures are of another kind
        executor = executor.get_executor()
    return (
        Cluster(executor) if hasattr(getattr(executor, "_client", None), "set_metadata") else Site(executor)
    )


def _refuse(errand: Errand) -> None:
    raise CancelledError


class Pool:
    """
    A context that runs work. Leaving it drops what still waits, and stops what runs where that can be.

    A user's function may use Sage, which only the main thread can. So ``finished`` and ``results`` make such
    calls for the other threads, and the main thread must wait for work nowhere else.
    """

    def __init__(self, workers: Any = None, executor: Executor | None = None) -> None:
        self._workers = None if workers is None else worker_count(workers)
        self._site = _site(executor, worker_count(workers))
        self._group = calls.new_group()
        self._check = partial(calls.check, self._group) if executor is None else None
        self.task_cost = self._site.task_cost
        self._plans: dict[int, Pickled] = {}
        self._abandoned: set[str] = set()
        self._exits = ExitStack()
        self._answers: SimpleQueue[tuple[Task, Future[Outcome | None]] | Errand] = SimpleQueue()

    def __enter__(self) -> "Pool":
        hosts = taking_errands if on_main_thread() else lambda post: nullcontext()
        # While the site closes, a thread must not be left to make its call by itself.
        self._exits.enter_context(hosts(_refuse))
        self._exits.push(lambda kind, *_: self._site.close(hurry=kind is not None))
        self._exits.enter_context(hosts(self._answers.put))
        return self

    def __exit__(self, *exception: Any) -> None:
        self._exits.__exit__(*exception)

    def workers(self) -> int:
        """How many tasks run at once. A cluster may have no worker yet."""
        return self._workers or self._site.workers()

    def capacity(self) -> int:
        """How many tasks to keep under way: one running and one waiting for each worker."""
        return 2 * max(1, self.workers())

    def run(self, function: Callable[..., Result], *args: Any) -> Future[Result]:
        """
        Start ``function(*args, check=...)``.

        On our own threads ``check()`` raises once the pool is left. Elsewhere ``check`` is ``None``.
        """
        return self._site.submit(calls.Call(self._group, function, *args, check=self._check))

    def submit(self, job: Job, first: int, count: int) -> Future[Counts]:
        """Start one range of frames, for plans that are used too briefly for workers to keep them."""
        return self.run(run_chunk, job, first, count)

    def start(self, task: Task, enclose: bool = False) -> None:
        """Start a task, which ``finished`` returns in time. Only the first of a plan's tasks carries it."""
        parcels = []
        for plan in (task.job.link, task.job.decoder):
            if new := id(plan) not in self._plans:
                self._plans[id(plan)] = Pickled(plan)
                self._site.provide(self._plans[id(plan)])
            parcels.append(Parcel(self._plans[id(plan)], enclose or (new and self._site.fetch is None)))
        arguments = parcels, self._site.fetch, task.job.noise, task.bounds, task.enough, task.group
        future = self._site.submit(calls.Call(task.group, calls.run_parcels, *arguments))
        future.add_done_callback(lambda done: self._answers.put((task, done)))

    def abandon(self, group: str) -> None:
        """Stop the tasks of a group. They too are ``finished`` in time, with or without an outcome."""
        self._abandoned.add(group)
        self._site.stop({group})

    def finished(self, patient: bool = True) -> list[Task]:
        """Return the tasks that have ended since the last call. If ``patient``, wait briefly for one."""
        tasks: list[Task] = []
        with suppress(Empty):
            while True:
                answer = self._answers.get(patient and not tasks, _SPELL)
                if callable(answer):
                    if tasks:  # they are counted first, for the call may be long, or be interrupted
                        self._answers.put(answer)
                    else:
                        answer()
                    break
                task, future = answer
                if future.cancelled():
                    task.error = RuntimeError("the executor cancelled a task; has it been shut down?")
                elif (error := future.exception()) is not None:
                    task.error = error
                elif (outcome := future.result()) is not None:
                    task.outcome = outcome
                elif task.group not in self._abandoned:  # its worker lacks a plan
                    self.start(task, enclose=True)
                    continue
                tasks.append(task)
        return tasks

    def results(self, futures: Sequence[Future[Result]], tick: Callable[[], object]) -> list[Result]:
        """Wait for what ``run`` or ``submit`` started. ``tick`` is called meanwhile, and may raise."""
        for future in futures:
            tick()
            if not future.done():
                future.add_done_callback(lambda _: self._answers.put(lambda: None))  # which ends a wait
            while not future.done():
                self.finished()
                tick()
        return [future.result() for future in futures]
