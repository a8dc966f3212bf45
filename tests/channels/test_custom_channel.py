"""A user's function as the channel."""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from helpers import agrees
from numpy.testing import assert_array_equal
from sage.all import GF, codes

from sage_gaut import (
    BPDecoder,
    CustomChannel,
    GAutCode,
    RayleighChannel,
    Results,
    catalog,
    design_code,
    design_ensemble,
    failed_frames,
    optimize_parity_check,
    simulate,
)
from sage_gaut._kernels.plans.function_channel import FunctionLink
from sage_gaut._processes import PickledFunction, _idle_processes
from sage_gaut.channels.choice import chosen_channel

C = catalog.load("c2-32-16")
D = BPDecoder(C)


def awgn(words, ebn0_db, rng, rate=0.5):
    variance = 1 / (2 * rate * 10 ** (ebn0_db / 10))
    return 2 * rng.normal(1 - 2 * words, variance**0.5) / variance


MINE = CustomChannel(awgn)


def run(decoders=D, level=3, channel=MINE, **options):
    usual = {"min_errors": 200, "seed": 0, "progress": False}
    return simulate(decoders, level, channel=channel, **usual | options)


def test_it_fails_as_often_as_the_compiled_channel():
    code = GAutCode(C, punctured=[0, 9], repeated=[3, 4, 3, 31])
    (mine,) = run(BPDecoder(code), 3, CustomChannel(partial(awgn, rate=16 / 34)), min_errors=1500)
    (theirs,) = run(BPDecoder(code), 3, "awgn", min_errors=1500)
    assert agrees(mine.frame_errors, mine.frames, theirs.frame_errors, theirs.frames)
    assert agrees(mine.ml_errors, mine.frames, theirs.ml_errors, theirs.frames)
    assert (mine.channel, mine.ebn0_db, mine.esn0_db, mine.level) == ("awgn", 3, None, 3)


def test_it_gets_the_bits_sent_and_may_change_them():
    code = GAutCode(C, punctured=[0, 9], repeated=[3, 4, 3])

    def numbered(words, level, rng):
        signs = 1 - 2 * words
        words[:] = 7
        return signs * np.arange(1, 34)

    frames = failed_frames(BPDecoder(code, iterations=0), 0, channel=CustomChannel(numbered), count=9, seed=0)
    weights = np.bincount(code.sent_positions(), np.arange(1, 34))
    assert_array_equal(frames.llr, (1.0 - 2.0 * frames.sent) * weights)


def test_a_frame_depends_on_its_number_alone():
    link = chosen_channel(MINE, 3).link(C)
    assert isinstance(link.compiled, FunctionLink)
    words, llr = link.compiled.transmit(link.noise(0, 3), 0, 3000)
    assert len(np.unique(llr[:, 0])) > 2990
    for first, count in [(1, 1), (1000, 100), (1024, 1976), (5, 0)]:
        part = link.compiled.transmit(link.noise(0, 3), first, count)
        assert_array_equal(part[0], words[first : first + count])
        assert_array_equal(part[1], llr[first : first + count])


def test_the_counts_depend_on_the_seed_alone(tmp_path):
    expected = run(workers=1)
    assert run(workers=3) == run(channel=CustomChannel(awgn, parallel=True)) == expected != run(seed=1)
    with ThreadPoolExecutor(2) as executor:
        assert run(executor=executor) == expected
    path = tmp_path / "run.json"
    run(max_frames=777, checkpoint=path)
    assert run(checkpoint=path, seed=None) == expected
    for other in ("awgn", CustomChannel(awgn, version=2), CustomChannel(awgn, level_name="snr")):
        with pytest.raises(ValueError, match="another channel named awgn"):
            run(channel=other, checkpoint=path)


def test_any_object_with_send_is_a_channel():
    class Clipped:
        version = 1

        def send(self, words, level, rng):
            return np.clip(RayleighChannel(C, 0).send(words, level, rng), -100, 100)

    (mine,) = run(level=8, channel=Clipped(), min_errors=600)
    (theirs,) = run(level=8, channel="rayleigh", min_errors=600)
    assert mine.channel == "Clipped"
    assert agrees(mine.frame_errors, mine.frames, theirs.frame_errors, theirs.frames)


def test_over_a_larger_field():
    decoder = BPDecoder(GAutCode(codes.HammingCode(GF(4), 2), punctured=[0]))

    def of_bits(words, level, rng):
        bits = np.stack([words & 1, words >> 1], axis=2).reshape(len(words), -1)
        return awgn(bits, level, rng, 3 / 4)

    def of_symbols(words, level, rng):
        llr = of_bits(words, level, rng).reshape(len(words), -1, 2)
        return 1e9 - llr @ np.array([[0, 1, 0, 1], [0, 0, 1, 1]])

    channels = CustomChannel(of_bits), CustomChannel(of_symbols), "awgn"
    (bits,), (symbols,), (ours,) = (run(decoder, 3, c, min_errors=None, max_frames=4000) for c in channels)
    assert bits.frame_errors == symbols.frame_errors > 100
    assert agrees(bits.frame_errors, 4000, ours.frame_errors, 4000)


@pytest.mark.parametrize(
    ("function", "error", "reason"),
    [
        (lambda words, level, rng: 1 / 0, RuntimeError, "the channel 'mine' raised ZeroDivisionError"),
        (lambda words: words, RuntimeError, "raised TypeError"),
        (lambda words, level, rng: None, ValueError, "returned None"),
        (lambda words, level, rng: words[0] - 0.5, ValueError, r"shape \(32,\), .* shape \(1024, 32\)"),
        (lambda words, level, rng: words, ValueError, "returned bits"),
        (lambda words, level, rng: words * np.nan, ValueError, "returned NaN"),
        (lambda words, level, rng: words + 1j, ValueError, "complex"),
        (lambda words, level, rng: [[1], [1, 2]], ValueError, "no array"),
    ],
)
def test_a_faulty_function_is_named(function, error, reason):
    with pytest.raises(error, match=reason) as stop:
        run(channel=CustomChannel(function, label="mine"))
    assert stop.value.results == Results()


def test_its_own_level_in_tables_files_and_sweeps(tmp_path):
    def gaussian(words, sigma, rng):
        return 2 * rng.normal(1 - 2 * words, sigma) / sigma**2

    channel = CustomChannel(gaussian, label="=Mine", level_name="sigma")
    decoders = [BPDecoder(C, iterations=1), D]
    results = run(decoders, 0.8, channel, until_fer=0.02, step=-0.1, min_errors=50)
    assert results.curve(D).levels == [0.6, 0.7, 0.8] and results.curve(D).fer[0] < 0.02
    assert results.gain_db(*decoders, 0.1) > 0
    assert repr(results).split()[:2] == ["decoder", "sigma"]
    assert results.plot().axes[0].get_xlabel() == "sigma"
    for write in (results.to_csv, results.to_json):
        write(tmp_path / "results")
        assert list(map(vars, Results.load(tmp_path / "results"))) == list(map(vars, results))
    with pytest.raises(ValueError, match="needs a step"):
        run(channel=channel, until_fer=0.1)
    with pytest.raises(ValueError, match="takes sigma, not erasure"):
        run(level=None, erasure=0.1, channel=channel)


def test_namesakes_stay_different_curves():
    results = run(min_errors=5) + run(channel="awgn", min_errors=5)
    results += run(channel=CustomChannel(awgn, version=2), min_errors=5)
    assert [p.curve for p in results] == ["BP-30, awgn", "BP-30, AWGN", "BP-30, awgn #2"]


@pytest.mark.parametrize(
    "search",
    [
        partial(design_ensemble, C, paths=2, iterations=5, families=["gains"], candidates=1),
        partial(design_code, 12, 6, delta=2, candidates=3),
        partial(optimize_parity_check, C, objective="fer", rounds=1),
    ],
    ids=lambda search: search.func.__name__,
)
def test_the_searches_take_a_channel(search):
    levels = set()

    def recorded(words, level, rng):
        levels.add(level)
        return awgn(words, level, rng)

    search(channel=CustomChannel(recorded), ebn0_db=1.5, seed=0, progress=False, workers=1)
    assert levels == {1.5}
    levels.clear()
    for options, reason in [
        ({"workers": 0}, "workers"),
        ({"executor": 3}, "executor"),
        ({"seed": "a"}, "seed"),
    ]:
        with pytest.raises((TypeError, ValueError), match=reason):
            search(channel=CustomChannel(recorded), **options)
    assert not levels
    with pytest.raises(TypeError, match="one value of erasure"):
        search(erasure=[0.1, 0.2])


def test_an_ensemble_for_erasures_beats_bp_there():
    ensemble = design_ensemble(
        C, paths=3, iterations=10, erasure=0.3, families=["subcodes"], candidates=1, seed=0, progress=False
    )
    plain, designed = run([BPDecoder(C, iterations=30), ensemble], None, "bec", erasure=0.25, seed=1)
    assert designed.fer_high < plain.fer_low


def test_a_path_object_in_sys_path(monkeypatch, tmp_path):
    """A worker's thread runs a user's function in a process that is told ``sys.path``."""
    _idle_processes.clear()
    monkeypatch.setattr(sys, "path", [*sys.path, Path(tmp_path), None])
    shipped = PickledFunction.of(lambda _: __import__("sys").path[-1], "mine")
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(shipped, 0).result() == str(tmp_path)


@pytest.mark.parametrize("name", ["fer", "ber", "decoder", "frames", "FER"])
def test_a_level_with_the_name_of_a_column_gets_another(name, tmp_path):
    channel = CustomChannel(lambda words, level, rng: rng.normal(1 - 2 * words, level), level_name=name)
    D = BPDecoder(catalog.load("c2-32-16"))
    results = simulate(D, 0.875, channel=channel, min_errors=5, seed=0)
    results.to_pgfplots(tmp_path / "plot.tex")
    results.curve(D).to_csv(tmp_path / "curve.csv")
    addplot, *table = (tmp_path / "plot.tex").read_text().splitlines()
    assert f"x={table[0].split()[0]}," in addplot
    for lines in (table, (tmp_path / "curve.csv").read_text().splitlines(), repr(results).splitlines()):
        headings, row = (line.replace(",", " ").split() for line in lines[:2])
        assert len(set(headings)) == len(headings) and headings[row.index("0.875")].endswith(name)
    assert results[0].level_name == name
