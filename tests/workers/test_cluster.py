"""Runs on a real Dask cluster, on this machine's loopback."""

import logging
import os
import signal
import time

import pytest

from sage_gaut import BPDecoder, CustomChannel, GAEDDecoder, catalog, failed_frames, named_decoder, simulate
from sage_gaut.channels.choice import chosen_channel
from sage_gaut.simulation import running_curves
from sage_gaut.simulation.simulated_decoders import simulated_decoders
from sage_gaut.workers.jobs import Job
from sage_gaut.workers.pool import Pool, Task

distributed = pytest.importorskip("distributed")

C = catalog.load("c2-32-16")
DECODERS = [BPDecoder(C), GAEDDecoder(C)]


def run(decoders=DECODERS, ebn0_db=(3, 5), **options):
    return simulate(decoders, ebn0_db, **{"min_errors": 200, "seed": 7, "progress": False} | options)


def local_cluster(**options):
    loopback = {"dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        threads_per_worker=1, host="127.0.0.1", worker_dashboard_address="127.0.0.1:0", **loopback, **options
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(n_workers=2) as cluster, distributed.Client(cluster) as client:
        yield client


@pytest.fixture
def complaints(client):
    """Lists what client, scheduler and workers have logged as errors."""
    records, handler = [], logging.Handler(logging.ERROR)
    handler.emit = records.append
    loggers = [logging.getLogger(name) for name in ("", "distributed", "tornado")]
    for logger in loggers:
        logger.addHandler(handler)
    yield lambda: records + [e for log in client.get_worker_logs().values() for e in log if e[0] == "ERROR"]
    for logger in loggers:
        logger.removeHandler(handler)


def once_frames_are_counted(monkeypatch, action):
    report, done = running_curves.RunningCurves._report, []

    def report_and_act(self, *details):
        report(self, *details)
        if not done and sum(p.frames for p in self.results()) > 5000:
            done.append(action())

    monkeypatch.setattr(running_curves.RunningCurves, "_report", report_and_act)


def test_the_same_counts_with_a_clean_log(client, complaints):
    assert run(executor=client.get_executor()) == run() == run(executor=client)
    assert not any(client.run(eval, "'sage' in __import__('sys').modules").values())
    assert not any(client.get_metadata("sage_gaut").values()) and not complaints()


def test_a_series_gives_the_same_counts(client):
    series = named_decoder(C, "GAED-3-BP-5+OSD-1")
    assert run(series, 2, executor=client) == run(series, 2)


def test_tasks_carry_no_plan_and_a_slow_one_is_stopped(client, complaints):
    (slow,) = simulated_decoders(BPDecoder(C, iterations=10**6, early_stop=False), chosen_channel())
    job, executor = Job(slow.link, slow.plan, slow.link.noise(0, 3)), client.get_executor()
    submit, sent = executor.submit, []
    executor.submit = lambda *call: sent.append(call[1]) or submit(*call)
    with Pool(None, executor) as pool:
        tasks = [Task(job, [0, 10**6], 1, "days of work") for _ in range(4)]
        for task in tasks:
            pool.start(task)
        time.sleep(1)
        pool.abandon("days of work")
        deadline, ended = time.monotonic() + 60, []
        while len(ended) < 4 and time.monotonic() < deadline:
            ended += pool.finished()
    assert set(ended) == set(tasks) and not any(task.error for task in tasks) and not complaints()
    assert len(sent) == 4 and not any(
        b"BPOptions" in distributed.protocol.pickle.dumps(call) for call in sent
    )


def test_a_worker_that_dies(client, monkeypatch):
    deep, victim = {"ebn0_db": (3, 6), "min_errors": 1000}, min(client.run(os.getpid).values())
    expected = run(**deep)
    once_frames_are_counted(monkeypatch, lambda: os.kill(victim, signal.SIGKILL))
    assert run(executor=client, **deep) == expected and victim not in client.run(os.getpid).values()


def test_a_lost_scheduler(monkeypatch, tmp_path):
    with local_cluster(n_workers=1, processes=False, protocol="tcp://") as cluster:
        client = distributed.Client(cluster.scheduler_address, timeout=2, set_as_default=False)
        with client, monkeypatch.context() as patch:
            once_frames_are_counted(patch, cluster.close)
            with pytest.raises(ConnectionError, match=r"scheduler at tcp://127.0.0.1:\d+ is lost") as stop:
                run(DECODERS[0], 12, max_frames=10**12, executor=client, checkpoint=tmp_path / "run.json")
    (p,) = stop.value.results
    assert p.frames > 5000 and run(DECODERS[0], 12, max_frames=1, checkpoint=tmp_path / "run.json")[0] == p
    with pytest.raises(ConnectionError, match="closed"):
        run(executor=client)


def test_a_custom_channel_and_the_failed_frames(client):
    channel = CustomChannel(lambda words, level, rng: rng.normal(level * (1 - 2 * words), 2))
    options = {"channel": channel, "seed": 0, "progress": False}
    decoder = BPDecoder(C)
    assert simulate(decoder, 3, executor=client, **options) == simulate(decoder, 3, **options)
    here = failed_frames(decoder, 3, count=200, **options)
    there = failed_frames(decoder, 3, count=200, executor=client, **options)
    assert here.frames == there.frames and (here.llr == there.llr).all()
