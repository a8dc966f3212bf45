"""Tasks of any size give the counts of a plain loop over the chunks."""

import heapq
import pickle
import random
import threading
import time
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from sage_gaut import BPDecoder, CustomDecoder, GAEDDecoder, catalog, simulate
from sage_gaut._kernels.plans.link import LinkPlan
from sage_gaut.results.counts import Counts
from sage_gaut.simulation.running_point import RunningPoint, collect
from sage_gaut.simulation.stopping_rule import StoppingRule, next_cut
from sage_gaut.workers import jobs, plan_transfer
from sage_gaut.workers.jobs import Outcome
from sage_gaut.workers.pool import Pool

C = catalog.load("c2-32-16")


def run(decoders, ebn0_db, **options):
    return simulate(decoders, ebn0_db, **{"min_errors": 200, "seed": 7, "progress": False} | options)


class Cluster:
    """A pool on a clock of its own, whose frames fail at given places and whose tasks overtake each other."""

    task_cost = 0.005

    def __init__(self, workers, failing, seconds):
        self.failing, self.seconds, self.rng = failing, seconds, random.Random(0)
        self.free, self.answers, self.tasks, self.now = [0] * workers, [], [], 0

    def workers(self):
        return len(self.free)

    def capacity(self):
        return 2 * len(self.free)

    def counts(self, first, end):
        errors = np.searchsorted(self.failing, end) - np.searchsorted(self.failing, first)
        return Counts(end - first, int(errors), iterations=end**2 - first**2)  # any gap or overlap shows

    def start(self, task):
        counts = [self.counts(*span) for span in pairwise(task.bounds)]
        seconds = [self.seconds(c.frames) * self.rng.uniform(0.7, 1.3) for c in counts]
        end = max(heapq.heappop(self.free), self.now) + sum(seconds)
        heapq.heappush(self.free, end)
        heapq.heappush(self.answers, (end, len(self.tasks), task, Outcome(counts, seconds)))
        self.tasks.append((task.bounds[-1] - task.bounds[0], sum(seconds)))

    def finished(self, wait):
        self.now, _, task, task.outcome = heapq.heappop(self.answers)
        return [task]

    def abandon(self, group):
        pass

    def run(self, n, rule, first=0):
        tally = RunningPoint(
            SimpleNamespace(link=SimpleNamespace(sent=range(n))), rule, self.counts(0, first)
        )
        collect([tally], self)
        self.answers.clear()
        return tally.counts


def test_the_cuts_are_those_of_the_first_release():
    def cuts(n):
        frame = 0
        while True:
            yield (frame := next_cut(frame, n))

    assert [cut for _, cut in zip(range(10), cuts(32), strict=False)] == [
        *range(1024, 8193, 1024),
        10240,
        12288,
    ]
    assert [next_cut(frame, 132) for frame in (0, 1024, 10**9)] == [128, 1280, 15259 * 65536]


@pytest.mark.parametrize("seed", range(60))
def test_a_point_ends_where_a_loop_over_the_chunks_does(seed):
    rng = random.Random(seed)
    n, per_frame = rng.choice([7, 32, 132, 5000]), 10 ** rng.uniform(-7, -2)
    quiet = rng.choice([0, 3000, 20_000])  # errors that come late mislead every estimate
    failing = quiet + np.cumsum(np.random.default_rng(seed).geometric(10 ** rng.uniform(-3, 0), 3000))
    rule = StoppingRule(
        rng.choice([1, 30, 300, float("inf")]), rng.choice([777, 123_456]), rng.choice([0, 0, 0.01])
    )
    cluster, end = Cluster(rng.choice([1, 3, 50]), failing, lambda frames: frames * per_frame), 0
    while not rule.ends(cluster.counts(0, end), n):
        end = min(next_cut(end, n), rule.max_frames)
    assert cluster.run(n, rule) == cluster.run(n, rule, rng.randrange(end)) == cluster.counts(0, end)


def test_a_slow_chunk_is_shared_and_little_more_is_sent():
    cluster = Cluster(128, np.arange(0, 10**6, 3), lambda frames: frames)
    assert cluster.run(128, StoppingRule(300, 10**8)).frames == 1024
    frames, seconds = zip(*cluster.tasks, strict=True)
    assert sum(frames) <= 1280 and max(seconds) < 10 and cluster.now < 40


def test_a_long_point_keeps_the_workers_busy_with_few_tasks():
    cluster = Cluster(200, np.arange(1, 400) * 10**6, lambda frames: frames / 10**4)
    frames = cluster.run(132, StoppingRule(300, 10**12)).frames
    assert (
        frames / 10**4 > 0.9 * 200 * cluster.now and len(cluster.tasks) * cluster.task_cost < cluster.now / 2
    )


@pytest.mark.parametrize(
    "seconds", [lambda frames: 2 + frames / 10**4, lambda frames: min(frames**0.5 / 20, 1.4)]
)
def test_a_decoder_that_is_cheaper_in_large_batches_gets_them(seconds):
    cluster = Cluster(1, [], seconds)
    cluster.run(32, StoppingRule(300, 10**6))
    assert cluster.now < 3 * 10**6 / 2**15 * seconds(2**15)


class Apart(Executor):
    """Workers that take turns, get their tasks pickled, and share no plans."""

    def __init__(self, workers, monkeypatch):
        self.kept, self.sizes, self.patch = [{} for _ in range(workers)], [], monkeypatch

    def submit(self, function, *args):
        self.sizes.append(len(message := pickle.dumps(args)))
        self.patch.setattr(plan_transfer, "_CACHE", self.kept[len(self.sizes) % len(self.kept)])
        (future := Future()).set_result(function(*pickle.loads(message)))
        return future


def test_a_plan_is_compiled_once_for_each_worker_and_then_not_sent(monkeypatch):
    D, compiled, compile_link = GAEDDecoder(C), [], LinkPlan.compile
    expected = run(D, range(6))
    monkeypatch.setattr(LinkPlan, "compile", lambda link: compiled.append(link) or compile_link(link))
    executor = Apart(3, monkeypatch)
    assert run(D, range(6), executor=executor, workers=3) == expected and len(compiled) == 3
    carrying = sum(size > len(pickle.dumps(D.plan())) for size in executor.sizes)
    assert 3 <= carrying <= 6 < len(executor.sizes) / 3


@pytest.mark.parametrize("error", [ZeroDivisionError, CancelledError, StopIteration])
def test_an_error_in_a_task_keeps_the_counts_so_far(tmp_path, monkeypatch, error):
    D, run_chunk = BPDecoder(C), jobs.run_chunk

    def failing(job, first, count, check):
        if first + count > 50_000:
            raise error("mine")
        return run_chunk(job, first, count, check)

    with monkeypatch.context() as patch, pytest.raises(error, match="mine") as stop:
        patch.setattr(jobs, "run_chunk", failing)
        run(D, 7, workers=2, checkpoint=tmp_path / "run.json")
    (p,) = stop.value.results
    assert 0 < p.frames <= 50_000 and run(D, 7, max_frames=p.frames)[0] == p
    assert run(D, 7, max_frames=1, checkpoint=tmp_path / "run.json")[0] == p


@pytest.mark.parametrize("workers", [1, 4])
def test_a_users_function_runs_on_the_main_thread_and_ctrl_c_keeps_its_counts(tmp_path, workers):
    D, threads, sizes = BPDecoder(C), set(), []

    def mine(llr):
        threads.add(threading.current_thread())
        sizes.append(len(llr))
        if len(sizes) == 12:
            raise KeyboardInterrupt
        return D.decode_llr(llr)

    with pytest.raises(KeyboardInterrupt) as stop:
        run(CustomDecoder(C, mine), 9, workers=workers, checkpoint=tmp_path / "run.json")
    (p,) = stop.value.results
    assert threads == {threading.main_thread()} and len(sizes) == 12 and sizes[0] == 1
    assert run(CustomDecoder(C, mine), 9, max_frames=1, checkpoint=tmp_path / "run.json")[0] == p
    assert run(D, 9, max_frames=p.frames)[0].iterations == p.iterations and p.work is None


def test_a_function_on_the_pool_is_stopped_on_our_threads_only():
    started = threading.Event()

    def endless(event, check):
        event.set()
        while check:
            check()
            time.sleep(0.01)
        return "unchecked"

    with Pool(1) as pool:
        running, waiting = pool.run(endless, started), pool.run(endless, started)
        started.wait()
    assert running.done() and waiting.cancelled()
    with ThreadPoolExecutor(1) as threads, Pool(None, threads) as pool:
        assert pool.run(endless, started).result() == "unchecked"
