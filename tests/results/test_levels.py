"""Results over levels other than Eb/N0, and format version 3, which has them."""

import csv
import os
import pickle
import shutil
from dataclasses import asdict, replace

import pytest
from helpers import FIXTURES, without_work_of_osd
from sage.all import load

from sage_gaut import (
    BPDecoder,
    CustomChannel,
    ErrorCurve,
    GAutCode,
    OSDDecoder,
    Point,
    Results,
    catalog,
    gain_db,
    simulate,
)

C = catalog.load("c2-32-16")
DECODERS = [BPDecoder(C), OSDDecoder(C, order=1)]
REPETITION = OSDDecoder(GAutCode([[1, 1]]))
V3 = FIXTURES / "v3"


def run(decoders=DECODERS, level=None, **options):
    return simulate(decoders, level, **{"min_errors": 60, "seed": 1, "progress": False} | options)


def whole(results):
    return list(map(asdict, results))


def test_a_sweep_of_erasures_goes_down_and_the_gain_is_a_probability():
    results = run(erasure=[0.4, 0.5], until_fer=0.01, step=0.05)
    bp, osd = (results.curve(decoder) for decoder in DECODERS)
    assert bp.levels == [0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5] and bp.fer[0] < 0.01 < bp.fer[1]
    assert 0.15 < bp.level_at(0.01) < 0.2 < osd.level_at(0.01)
    assert (
        results.gain_db(*DECODERS, 0.01) == gain_db(bp, osd, 0.01) == osd.level_at(0.01) - bp.level_at(0.01)
    )
    assert {(p.ebn0_db, p.channel, p.level_name, p.level == p.erasure) for p in results} == {
        (None, "bec", "erasure", True)
    }
    axes = results.plot(published=osd).axes[0]
    assert axes.get_xlabel() == "erasure probability" and list(axes.lines[0].get_xdata()) == bp.levels
    assert "x=erasure" in results.to_pgfplots() and "  0.15 " in results.to_pgfplots()
    assert repr(results).split()[:3] == ["decoder", "erasure", "frames"]


def test_a_sweep_under_fading_is_not_taken_for_a_floor():
    results = run(BPDecoder(GAutCode([[1, 1]]), iterations=0), 10, channel="rayleigh", until_fer=3e-4, step=3)
    assert results[-1].fer < 3e-4 and results[-1].ebn0_db > 30


def test_a_sweep_of_erasures_ends_at_zero():
    with pytest.warns(UserWarning, match="ends at erasure=0 .* makes no errors there"):
        results = run(BPDecoder(C, iterations=0), erasure=0.3, until_fer=0.1, step=0.1, punctured=[0])
    assert [p.level for p in results] == [0, 0.1, 0.2, 0.3]


def test_curves_over_different_levels_do_not_mix():
    erased = run(REPETITION, erasure=[0.2, 0.6])
    curve = erased.curve(REPETITION)
    noisy = run(REPETITION, [0, 3])
    for call in (
        (erased + noisy).plot,
        (erased + noisy).to_pgfplots,
        lambda: noisy.plot(published=curve),
        lambda: gain_db(curve, noisy.curve(REPETITION), 0.05),
    ):
        with pytest.raises(ValueError, match="no level in common"):
            call()
    with pytest.raises(ValueError, match="level_name must be one word"):
        noisy.plot(level_name=["erasure"])
    with pytest.raises(TypeError, match="points must be a list"):
        Results(3.5)
    with pytest.raises(AttributeError, match="over erasure"):
        curve.ebn0_db  # noqa: B018
    assert repr(erased + noisy).split()[:3] == ["decoder", "Eb/N0", "erasure"]
    for copy in (pickle.loads(pickle.dumps(curve)), curve._replace(code="other")):
        assert (type(copy), copy.level_name, copy[2]) == (ErrorCurve, "erasure", [0.2, 0.6])


def test_a_plot_is_over_the_level_given_unless_others_need_another():
    results = run(REPETITION, esn0_db=[-3, 0])
    assert "E_s" in results.plot().axes[0].get_xlabel()
    assert results.curve(REPETITION, level_name="esn0_db").levels == [-3, 0]
    assert results.curve(REPETITION).ebn0_db == pytest.approx([0.0103, 3.0103], abs=1e-4)
    theirs = ErrorCurve("code", "theirs", [0, 4], [0.1, 0.01])
    for figure in (results.plot(published=theirs), (results + run(REPETITION, 1)).plot()):
        assert "E_b" in figure.axes[0].get_xlabel()
    hard = run(REPETITION, crossover=[0.1, 0.2])
    assert list(hard.plot().axes[0].lines[0].get_xdata()) == [0.2, 0.1]
    assert "x=ebn0_db" in hard.to_pgfplots() and "x=crossover" in hard.to_pgfplots(level_name="crossover")


@pytest.mark.parametrize("rate", ["fer", "ber"])
def test_a_point_without_errors_is_an_arrow(rate):
    results = run(REPETITION, [0, 20], max_frames=1000)
    axes = results.plot(rate=rate).axes[0]
    drawn = {(x, y) for line in axes.lines for x, y in line.get_xydata().tolist()}
    assert (20, results[1].interval[1]) in drawn and axes.get_xlim()[1] > 20


def test_the_fields_of_a_point_are_the_columns_of_the_csv(tmp_path):
    """pandas makes the rows of a sequence of dataclasses with ``asdict``."""
    results = run(level=2) + run(erasure=0.3)
    results.to_csv(tmp_path / "results.csv")
    with open(tmp_path / "results.csv") as file:
        rows = list(csv.DictReader(file))
    for row, record in zip(rows, whole(results), strict=True):
        assert list(row.items()) == [(k, "" if value is None else str(value)) for k, value in record.items()]
    point = results[0]
    assert Point(**asdict(point)) == point and replace(point, frame_errors=0).fer == 0


def test_pandas(tmp_path):
    pandas = pytest.importorskip("pandas")
    results = run(level=[2, 3]) + run(erasure=0.3)
    results.to_csv(tmp_path / "results.csv")
    ours = pandas.DataFrame(results)
    theirs = pandas.read_csv(tmp_path / "results.csv")
    assert list(ours.columns) == list(theirs.columns) and list(ours.curve) == list(theirs.curve)
    assert list(ours.fer) == pytest.approx(list(theirs.fer))


def flips(words, level, rng):
    """It uses only raw random bits, which NumPy promises never to change."""
    wrong = rng.bit_generator.random_raw(words.size).reshape(words.shape) < level * 2.0**64
    return 2 - 4 * (words ^ wrong)


def runs_of_version_3(**options):
    custom = CustomChannel(flips, label="=Mine", level_name="p", version=2)
    repeating = BPDecoder(GAutCode(C, repeated=[1, 1]))
    results = run(erasure=[0.3, 0.4], **options["erasure"])
    results += run(repeating, esn0_db=3, channel="rayleigh", **options["fading"])
    return results + run(DECODERS[0], 0.05, channel=custom, **options["custom"])


def test_version_3_opens_and_resumes(tmp_path):
    def joined(**options):
        return whole(without_work_of_osd(runs_of_version_3(**options)))

    names = ("erasure", "fading", "custom")
    expected = joined(**{name: {} for name in names})
    assert whole(Results.load(V3 / "results.csv")) == whole(Results.load(V3 / "results.json")) == expected
    assert whole(load(str(V3 / "results.sobj"))) == expected
    paths = {name: shutil.copy(V3 / f"checkpoint-{name}.json", tmp_path) for name in names}
    assert (
        joined(**{name: {"checkpoint": paths[name], "min_errors": 1, "seed": None} for name in names})
        == expected
    )
    resumed = joined(**{name: {"checkpoint": paths[name], "min_errors": 500} for name in names})
    assert resumed == joined(**{name: {"min_errors": 500} for name in names})


def test_pipes_and_open_files(tmp_path):
    results = run(REPETITION, 0)
    reading, writing = os.pipe()
    results.to_csv(f"/dev/fd/{writing}")
    os.close(writing)
    assert Results.load(f"/dev/fd/{reading}") == results
    os.close(reading)
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with open(log, "a") as file:
        assert run(REPETITION, 0, checkpoint=f"/dev/fd/{file.fileno()}") == results
        results.plot().save(f"/dev/fd/{file.fileno()}", format="svg")
    text = log.read_text()
    assert text.startswith("earlier\n") and text.count("sage_gaut.checkpoint") == 1 and "<svg" in text
