import errno
import fcntl
import itertools
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from helpers import agrees, interrupted, python
from sage.all import (
    GF,
    QQ,
    RDF,
    SR,
    Integer,
    QuadraticField,
    RealNumber,
    Set,
    codes,
    oo,
    set_random_seed,
    srange,
    vector,
)
from sage.coding.channel import Channel
from scipy import stats

from sage_gaut import (
    AWGNChannel,
    BinarySymmetricChannel,
    BPDecoder,
    GAEDDecoder,
    GAutCode,
    OSDDecoder,
    catalog,
    simulate,
)
from sage_gaut._files import locked
from sage_gaut.workers.pool import Pool

C = catalog.load("c2-32-16")
DECODERS = [BPDecoder(C), GAEDDecoder(C)]
LONG = """
from sage_gaut import *
C = catalog.load("c2-32-16")
print("ready")
try:
    decoders = [BPDecoder(C), GAEDDecoder(C)]
    simulate(decoders, [3, 9], min_errors=200, max_frames=10**12, seed=7, checkpoint={!r})
except KeyboardInterrupt as stop:
    print(len(stop.results))
"""


def run(decoders=DECODERS, ebn0_db=(3, 5), **options):
    return simulate(decoders, ebn0_db, **{"min_errors": 200, "seed": 7, "progress": False} | options)


def within(point, exact):
    return abs(point.frame_errors - exact * point.frames) < 4 * (exact * point.frames) ** 0.5


def test_exact_error_rates_with_redundant_rows_and_puncturing():
    """A repetition code gains nothing at equal Eb/N0, whatever its rows and however many bits are sent."""
    repetition = OSDDecoder(GAutCode([[1, 1, 0], [0, 1, 1], [1, 0, 1]]))
    for punctured in ([], [1], [0, 2]):
        for p in run(repetition, [0, 5], min_errors=3000, punctured=punctured):
            assert within(p, stats.norm.sf((2 * 10 ** (p.ebn0_db / 10)) ** 0.5))
            assert p.ber == pytest.approx(p.fer) and p.ml_errors == p.undetected_errors == p.frame_errors
    carried = OSDDecoder(GAutCode(repetition.code(), punctured=[1]))
    assert run(carried) == run(repetition, punctured=[1]) != run(repetition)


def test_uncoded_bits():
    (p,) = run(BPDecoder(GAutCode(np.zeros((0, 70), int))), 4, min_errors=5000)
    assert agrees(p.bit_errors, 70 * p.frames, 1e12 * stats.norm.sf((2 * 10**0.4) ** 0.5), 1e12)


def test_a_perfect_code_on_the_bsc():
    D = OSDDecoder(GAutCode(codes.GolayCode(GF(2), extended=False)), order=12)
    for p in run(D, None, crossover=[0.05, 0.1], min_errors=2000):
        assert p.channel == "bsc" and within(p, stats.binom.sf(3, 23, p.crossover))
    (p,) = run(D, 3, channel="bsc", min_errors=2000)
    assert p.crossover == pytest.approx(stats.norm.sf((2 * 12 / 23 * 10**0.3) ** 0.5)) and within(
        p, stats.binom.sf(3, 23, p.crossover)
    )


def test_points_are_ordered_and_meet_their_stopping_rule():
    results = run(ebn0_db=[12, 3, 3.0], max_frames=12_345)
    assert [(p.decoder, p.ebn0_db) for p in results] == [(D.label(), x) for D in DECODERS for x in (3, 12)]
    assert 200 <= results[0].frame_errors < 350 and results[1].frames == 12_345
    for p in results:
        assert p.interval == pytest.approx(
            tuple(stats.binomtest(p.frame_errors, p.frames).proportion_ci()), rel=1e-6
        )
    assert results[1].frame_errors == 0 < results[1].interval[1]


def test_the_ml_bound_is_one_on_the_same_noise():
    bp, gaed, ml = run([*DECODERS, OSDDecoder(C, order=16)], 2, min_errors=None, max_frames=20_000)
    assert (
        0
        < bp.ml_errors
        <= gaed.ml_errors
        < ml.frame_errors
        == ml.ml_errors
        < gaed.frame_errors
        < bp.frame_errors
    )


def test_noise_is_shared_by_decoders_and_by_nothing_else():
    reordered = BPDecoder(
        C.with_decoding_matrix(C.decoding_matrix().stack(C.decoding_matrix())), iterations=0
    )
    a, b = run([BPDecoder(C, iterations=0), reordered], 3, min_errors=None, max_frames=5000)
    assert a.bit_errors == b.bit_errors
    assert run(ebn0_db=5)[1] == run()[3] and run(seed=8)[0].bit_errors != run()[0].bit_errors
    assert run(ebn0_db=0.1 + 0.2) == run(ebn0_db=0.3)


def test_sages_numbers_and_seed():
    assert run(ebn0_db=srange(Integer(3), 6, 2), seed=Integer(7), max_frames=RealNumber("1e8")) == run()
    runs = []
    for seed in (1, 1, 2):
        set_random_seed(seed)
        runs.append(run(seed=None))
    assert runs[0] == runs[1] != runs[2]


def test_sages_collections_and_infinity():
    D, root = DECODERS[0], QuadraticField(5).gen()
    for levels in (vector([3, 4]), vector(RDF, [4, 3]), vector(SR, [3, 4]), Set([3, 4]), np.array([3, 4])):
        assert run(D, levels) == run(D, [3, 4])
    for level in (QQ(7) / 2, root, SR(2).sqrt(), np.array(3.0)):
        assert run(D, level) == run(D, float(level))
    assert run(D, None, crossover=vector(QQ, [0.125]), punctured=vector([3, 1])) == run(
        D, None, crossover=0.125, punctured=[1, 3]
    )
    assert run(D, max_frames=oo) == run(D, max_frames=None) == run(D)
    assert run(D, min_errors=oo, max_frames=9000) == run(D, min_errors=None, max_frames=9000)


def test_decoders_of_one_name_are_told_apart():
    results = run([GAEDDecoder(C), GAEDDecoder(C, drop_rows=[0])], 3)
    assert [p.decoder for p in results] == ["GAED-3-BP-10", "GAED-3-BP-10 #2"]


def test_progress_goes_to_stderr(capsys):
    run(progress=True)
    shown = capsys.readouterr()
    run(progress=False)
    assert "simulating" in shown.err and not shown.out and not capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"ebn0_db": []}, "no point"), ({"ebn0_db": [np.nan]}, "finite"), ({"ebn0_db": "4"}, "number"),
        ({"ebn0_db": None}, "either"), ({"decoders": C}, "decoders"), ({"decoders": []}, "no decoder"),
        ({"workers": 0}, "workers"), ({"min_errors": 0}, "min_errors"), ({"seed": -1}, "seed"),
        ({"executor": "dask"}, "executor"), ({"punctured": range(32)}, "nothing is sent"),
        ({"decoders": BPDecoder(GAutCode([[1]]))}, "dimension 0"), ({"progress": "False"}, "progress"),
        ({"channel": ""}, "channel"), ({"count": "info"}, "count"), ({"ebn0_db": 10**400}, "finite"),
        ({"ebn0_db": itertools.count()}, "endless"), ({"max_frames": -oo}, "max_frames"),
    ],
)  # fmt: skip
def test_bad_requests(options, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        run(**options)


class TestTheCountsDependOnTheSeedAlone:
    def test_workers_and_executors(self):
        expected = run(workers=1)
        assert run(workers=3) == expected
        with ThreadPoolExecutor(5) as threads:
            assert run(executor=threads) == expected
        with ProcessPoolExecutor(1, get_context("spawn")) as processes:
            assert run(executor=processes) == expected
            assert not processes.submit(eval, "'sage' in __import__('sys').modules").result()

    def test_a_kill(self, tmp_path):
        path = tmp_path / "run.json"
        with subprocess.Popen(
            [sys.executable, "-c", LONG.format(str(path))], stdout=subprocess.DEVNULL
        ) as process:
            deadline = time.monotonic() + 120
            while time.monotonic() < deadline and not (path.exists() and self.most_frames(path)):
                time.sleep(0.05)
            process.kill()
        self.resume(path)

    def test_ctrl_c(self, tmp_path):
        assert interrupted(LONG.format(str(tmp_path / "run.json"))).strip() == "4"
        self.resume(tmp_path / "run.json")

    @staticmethod
    def most_frames(path):
        return max(point["frames"] for point in json.loads(path.read_text())["points"])

    def resume(self, path):
        assert self.most_frames(path) > 0
        options = {"ebn0_db": (3, 9), "max_frames": self.most_frames(path) + 1_000_001}
        assert run(checkpoint=path, **options) == run(**options)


class TestCheckpoints:
    @pytest.fixture
    def path(self, tmp_path):
        return tmp_path / "run.json"

    def test_a_finished_run_is_not_repeated(self, path, monkeypatch):
        first = run(checkpoint=path)
        monkeypatch.delattr(Pool, "start")
        assert run(checkpoint=path) == run(checkpoint=path, seed=None) == first

    def test_asking_for_more_extends_it(self, path):
        run(DECODERS[0], 3, min_errors=20, max_frames=777, checkpoint=path)
        assert run(DECODERS[0], 3, min_errors=20, checkpoint=path) == run(DECODERS[0], 3, min_errors=20)
        assert run(checkpoint=path) == run()
        run(DECODERS[1], 1, checkpoint=path)
        assert len(json.loads(path.read_text())["points"]) == 5

    @pytest.mark.parametrize(
        ("options", "reason"),
        [
            ({"decoders": BPDecoder(C, iterations=29)}, "another decoder"),
            ({"decoders": BPDecoder(catalog.load("ref-32-16"))}, "another code"),
            ({"punctured": [0]}, "another code"), ({"seed": 8}, "seed 7"),
            ({"channel": "bsc"}, "channel awgn"),
        ],
    )  # fmt: skip
    def test_that_of_another_run_is_refused_untouched(self, path, options, reason):
        run(checkpoint=path)
        before = path.read_bytes()
        with pytest.raises(ValueError, match=reason):
            run(checkpoint=path, **options)
        assert path.read_bytes() == before

    @pytest.mark.parametrize(
        ("text", "reason"),
        [("my notes", "line 1"), ("[]", "not a sage_gaut checkpoint"),
         ('{"format": "sage_gaut.checkpoint", "version": 5}', "version 5"),
         ('{"format": "sage_gaut.checkpoint", "version": 1}', "damaged")],
    )  # fmt: skip
    def test_another_file_is_refused_untouched(self, path, text, reason):
        path.write_text(text)
        with pytest.raises(ValueError, match=reason):
            run(checkpoint=path)
        assert path.read_text() == text

    def test_one_that_a_live_run_holds_is_refused(self, path, tmp_path):
        holder = (
            "import os, sys; from sage_gaut._files import locked\n"
            f"with locked({str(path)!r}, 'checkpoint'):\n"
            "    os.fork() and print(flush=True)  # like a worker, the child outlives the run\n"
            "    sys.stdin.read(); os._exit(0)"
        )
        expected = run(checkpoint=path)
        (link := tmp_path / "link.json").symlink_to(path)
        with locked(path, "checkpoint"), pytest.raises(ValueError, match="in use by another run"):
            run(checkpoint=path)
        with subprocess.Popen([sys.executable, "-c", holder], stdin=-1, stdout=-1) as process:
            process.stdout.readline()
            for name in (path, link):
                with pytest.raises(ValueError, match="in use by another run"):
                    run(checkpoint=name)
            process.kill()
            process.wait()
            assert run(checkpoint=path) == expected and set(tmp_path.iterdir()) == {path, link}

    def test_the_draft_of_a_killed_save_goes_with_the_next(self, path, tmp_path):
        killed = (
            "import os; from sage_gaut._files import write_atomically\n"
            f"os.fsync = lambda _: os.kill(os.getpid(), 9); write_atomically({str(path)!r}, 'half')"
        )
        assert python(killed).returncode == -9 and len(list(tmp_path.iterdir())) == 1
        (notes := tmp_path / ".run.json.notes.tmp").touch()
        with (live := tmp_path / ".run.json.0123abcd.tmp").open("w") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            run(checkpoint=path)
        assert set(tmp_path.iterdir()) == {path, notes, live}

    def test_a_full_disk_leaves_it_whole(self, path, monkeypatch):
        run(min_errors=20, checkpoint=path)
        before, room = path.read_bytes(), iter([None])

        def fsync(_):
            if next(room, "full"):
                raise OSError(errno.ENOSPC, "No space left on device")

        with monkeypatch.context() as patch, pytest.raises(OSError, match="No space") as stop:
            patch.setattr(os, "fsync", fsync)
            run(checkpoint=path)
        assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
        assert stop.value.results == run(checkpoint=path) == run()


def test_the_sage_channels():
    word = C.encode(vector(GF(2), [1, 0] * 8))
    signs = np.array([1 - 2 * int(x) for x in word])
    awgn, bsc = AWGNChannel(C, 3, punctured=[0, 1], seed=0), BinarySymmetricChannel(C, 0.1, seed=0)
    assert isinstance(awgn, Channel) and isinstance(bsc, Channel)
    llr = np.array([list(map(float, awgn(word))) for _ in range(300)]) * signs
    mean = 4 * 16 / 30 * 10**0.3
    assert (
        not llr[:, :2].any()
        and stats.kstest(llr[:, 2:].ravel(), stats.norm(mean, (2 * mean) ** 0.5).cdf).pvalue > 1e-3
    )
    assert (
        stats.binomtest(sum(int((bsc(word) - word).hamming_weight()) for _ in range(300)), 9600, 0.1).pvalue
        > 1e-3
    )
    assert AWGNChannel(C, 3, seed=1)(word) == AWGNChannel(C, 3, seed=1)(word)
