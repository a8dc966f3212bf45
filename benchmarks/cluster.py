"""The scheduling of a run on 1,000 workers, which are simulated with the costs of a real Dask cluster."""

import heapq
import itertools
import time
from collections.abc import Callable
from concurrent.futures import wait
from itertools import pairwise
from statistics import median
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from benchmarks.tools import heading, row
from sage_gaut.results.counts import Counts
from sage_gaut.simulation.running_point import RunningPoint, collect
from sage_gaut.simulation.stopping_rule import StoppingRule
from sage_gaut.workers.backends import Backend
from sage_gaut.workers.jobs import Outcome
from sage_gaut.workers.pool import Pool, Task

_WORKERS, _ERRORS = 1000, 300


class Costs(NamedTuple):
    task: float  # the processor seconds of client and scheduler together
    latency: float  # from a lone task's start to its answer


class Case(NamedTuple):
    name: str
    length: int
    frames_a_second: float
    fer: float


_CASES = [
    Case("long: 16 paths, n = 132", 132, 19_000, 3e-8),
    Case("long: BP, n = 32", 32, 5e6, 5e-10),
    Case("long: OSD-4, n = 132", 132, 64, 1e-5),
    Case("medium: 16 paths, n = 132", 132, 19_000, 1e-6),
    Case("short: BP, n = 32", 32, 1e6, 1e-3),
    Case("short: OSD-4, a frame a second", 128, 1, 0.3),
]


def _nothing(check: object) -> None:
    """A task without work."""


def dask_costs(tasks: int = 500) -> Costs:
    """Measure empty tasks. The scheduler runs in this process, so its time is counted with the client's."""
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    options = {
        "n_workers": 1,
        "threads_per_worker": 2,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(**local, **options) as cluster, Client(cluster) as client, Pool(None, client) as pool:
        trips = []
        for _ in range(20):
            start = time.perf_counter()
            pool.run(_nothing).result()
            trips.append(time.perf_counter() - start)
        start = time.process_time()
        wait([pool.run(_nothing) for _ in range(tasks)])
        return Costs((time.process_time() - start) / tasks, median(trips))


class VirtualCluster:
    """
    What ``collect`` needs of a pool, on a clock of its own.

    Client and scheduler share one core, which also pays for the real time of the scheduling code. A task
    goes to the worker with the fewest, and stays there. The workers' speeds differ by up to 20% each way.
    """

    task_cost = Backend.task_cost

    def __init__(self, case: Case, costs: Costs, workers: int) -> None:
        self._case, self._costs, self._rng = case, costs, np.random.default_rng(0)
        self._speeds = case.frames_a_second * self._rng.uniform(0.8, 1.2, workers)
        self._loads, self._free = np.zeros(workers, int), [0.0] * workers
        self._answers: list[tuple[float, int, int, float, Task, Outcome]] = []
        self._numbers = itertools.count()
        self.now, self.tasks, self._real = 0.0, 0, time.process_time()

    def workers(self) -> int:
        return len(self._speeds)

    def capacity(self) -> int:
        return 2 * self.workers()

    def _timed(self, action: Callable[[], Any]) -> Any:
        self.now += time.process_time() - self._real
        result = action()
        self._real = time.process_time()
        return result

    def _start(self, task: Task) -> None:
        self.now += self._costs.task / 2
        self.tasks += 1
        worker = int(self._loads.argmin())
        self._loads[worker] += 1
        sizes = [end - first for first, end in pairwise(task.bounds)]
        errors = self._rng.binomial(sizes, self._case.fer).tolist()
        outcome = Outcome(list(map(Counts, sizes, errors)), [size / self._speeds[worker] for size in sizes])
        begin = max(self._free[worker], self.now + self._costs.latency / 2)
        self._free[worker] = begin + sum(outcome.seconds)
        arrival = self._free[worker] + self._costs.latency / 2
        heapq.heappush(self._answers, (arrival, next(self._numbers), worker, begin, task, outcome))

    def _finished(self, wait: bool) -> list[Task]:
        if wait:
            self.now = max(self.now, self._answers[0][0])
        tasks = []
        while self._answers and self._answers[0][0] <= self.now:
            _, _, worker, _, task, task.outcome = heapq.heappop(self._answers)
            self._loads[worker] -= 1
            tasks.append(task)
        self.now += len(tasks) * self._costs.task / 2
        return tasks

    def start(self, task: Task) -> None:
        self._timed(lambda: self._start(task))

    def finished(self, wait: bool) -> list[Task]:
        return self._timed(lambda: self._finished(wait))

    def abandon(self, group: str) -> None:
        """The tasks run on, which is worse than on Dask."""

    def overhang(self) -> float:
        """How long the tasks that are left would keep a worker, if nothing stopped them."""
        return max(0, max(self._free) - self.now)

    def ideal(self, frames: int) -> float:
        return frames / self._speeds.sum()


def run() -> None:
    try:
        costs = dask_costs()
    except ImportError:
        print("\nThe cluster benchmark needs Dask.")
        return
    heading("Dask on this machine", "processor ms a task", "ms there and back")
    row(1e3 * costs.task, 1e3 * costs.latency)
    columns = "frames", "tasks", "seconds", "at best", "busy with counted frames", "seconds left running"
    heading(f"A point of {_ERRORS} errors on {_WORKERS:,} simulated workers", "point", *columns)
    for case in _CASES:
        cluster: Any = VirtualCluster(case, costs, _WORKERS)
        job: Any = SimpleNamespace(link=SimpleNamespace(sent=range(case.length)))
        tally = RunningPoint(job, StoppingRule(_ERRORS, 2**47), Counts())
        collect([tally], cluster)
        frames, ideal = tally.counts.frames, cluster.ideal(tally.counts.frames)
        busy = f"{ideal / cluster.now:.0%}"
        row(case.name, float(frames), cluster.tasks, cluster.now, ideal, busy, float(cluster.overhang()))
