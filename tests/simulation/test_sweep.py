import pytest
from scipy import stats

from sage_gaut import BPDecoder, GAEDDecoder, GAutCode, OSDDecoder, Point, catalog, simulate
from sage_gaut.simulation.sweep import Sweep

C = catalog.load("c2-32-16")
DECODERS = [BPDecoder(C), OSDDecoder(C, order=1)]
REPETITION = OSDDecoder(GAutCode([[1, 1]]))


def run(decoders=DECODERS, ebn0_db=2, **options):
    usual = {"until_fer": 2e-3, "min_errors": 100, "seed": 7, "progress": False}
    return simulate(decoders, ebn0_db, **usual | options)


def test_each_curve_goes_just_past_the_target():
    results = run(ebn0_db=[2.2, 0])
    curves = [results.curve(D) for D in DECODERS]
    for curve in curves:
        assert curve.ebn0_db == pytest.approx([0] + [2.2 + i / 2 for i in range(len(curve.fer) - 1)])
        assert min(curve.fer[:-1]) >= 2e-3 > curve.fer[-1] > 0
    assert len(curves[0].fer) > len(curves[1].fer) and results.gain_db(*DECODERS, 2e-3) > 0.5
    assert results[:4] == run(DECODERS[0], [0, 2.2, 2.7, 3.2], until_fer=None)


def test_it_ends_where_theory_says():
    exact = {x: stats.norm.sf((2 * 10 ** (x / 10)) ** 0.5) for x in range(0, 20, 2)}
    results = run(REPETITION, 0, until_fer=5e-4, step=2)
    assert [p.ebn0_db for p in results] == [0, 2, 4, 6, 8] and exact[6] > 2 * 5e-4 > 4 * exact[8]
    assert len(run(REPETITION, None, crossover=0.1, step=3)) == 4  # from -0.9 dB on


def test_a_point_far_below_ends_early():
    (p,) = run(GAEDDecoder(C), 14, until_fer=1e-3)
    assert p.frames < 50 / 1e-3 and p.interval[1] < 1e-3


def test_it_depends_on_the_seed_alone_and_resumes(tmp_path):
    expected, path = run(workers=1), tmp_path / "run.json"
    assert run(workers=3) == expected
    run(until_fer=0.1, checkpoint=path)
    assert run(checkpoint=path) == expected == run(checkpoint=path, seed=None)
    twice = run([DECODERS[0]] * 2)
    assert twice.curve("BP-30").fer == twice.curve("BP-30 #2").fer == expected.curve("BP-30").fer


def test_a_curve_that_cannot_get_there_ends_with_a_warning():
    with pytest.warns(UserWarning, match=r"BP-0 on .* channel makes no errors"):
        results = run(BPDecoder(C, iterations=0), step=4, punctured=[0])
    assert results[-1].ebn0_db == 26 and results[-1].fer > 0.4
    with pytest.warns(UserWarning, match="raise max_frames"):
        assert run(REPETITION, until_fer=1e-9, max_frames=1000, step=3)[-1].ebn0_db <= 11


@pytest.mark.parametrize(("errors", "floor"), [(250, True), (30, False)])
def test_a_floor_is_told_from_a_slope(errors, floor):
    points = [Point("c", "d", x, 10**5, e, e, 0, 0, 0, 32, 0) for x, e in ((4, 300), (6, 280), (7, errors))]
    assert ("floor" in (Sweep(1e-6, 1).obstacle(points, 0.5) or "")) == floor
    assert Sweep(1e-6, 1).obstacle(points[:2], 0.5) is None


def test_bad_sweeps():
    for options in ({"until_fer": 0}, {"until_fer": 1e4}, {"until_fer": "1e-3"}, {"step": 0}, {"step": -1}):
        with pytest.raises((TypeError, ValueError), match=next(iter(options))):
            run(**options)
    with pytest.warns(UserWarning, match="step has no effect"):
        run(until_fer=None, step=1)
