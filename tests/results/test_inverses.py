"""Each function that inverts another is checked against that one."""

import math
from dataclasses import replace

import pytest
from sage.all import GF
from scipy.special import ndtr
from scipy.stats import binom

from sage_gaut import Point, Results
from sage_gaut._kernels.plans.channel import Modulation
from sage_gaut.algebra.convert.symbols import kernel_field
from sage_gaut.results import paired, point

POINT = Point("c", "d", 1.0, 10**9, 1000, 3000, 0, 0, 0, 32, 0, paths=10**9, work=10**12)


@pytest.mark.parametrize("errors", [1, 100, 998, 999, 1000, 1001, 10_000])
def test_each_end_of_an_interval_leaves_its_tail(errors):
    for frames in (errors + 1, errors + 999, errors + 1000, 10**5, 10**7, 10**9, 10**11):
        low, high = point.confidence_interval(errors, frames)
        assert low < errors / frames < high
        tails = binom.sf(errors - 1, frames, low), binom.cdf(errors, frames, high)
        assert tails == pytest.approx((0.025, 0.025), rel=1e-2)


def test_an_interval_survives_a_wrong_inverse(monkeypatch):
    assert POINT.interval == pytest.approx((9.39e-7, 1.064e-6), rel=1e-3)
    Results([POINT]).plot()
    for wrong in (1.9e-6, math.nan):
        monkeypatch.setattr(point, "betaincinv", lambda *_, wrong=wrong: wrong)
        assert point.confidence_interval(1000, 10**9) == pytest.approx(POINT.interval, rel=1e-6)


@pytest.mark.parametrize("counts", [(10, 30, 90), (1000, 999, 0), (1, 10**6, 1000), (3, 1, 10**9)])
def test_the_interval_of_a_ratio_ends_where_its_test_does(counts):
    low, high = paired.Comparison("a", "b", 10**10, *counts, 0).interval
    ratios = (low * (1 - 1e-6), low * (1 + 1e-10), high * (1 - 1e-10), high * (1 + 1e-6))
    assert [paired._ratio_is_plausible(ratio, *counts) for ratio in ratios] == [False, True, True, False]
    assert ndtr(paired._Z) == pytest.approx(0.975)


@pytest.mark.parametrize("q", [2, 5, 16])
def test_a_crossover_probability_and_its_level(q):
    modulation = Modulation(field=kernel_field(GF(q)), code_rate=0.5)
    for crossover in (1e-15, 1e-3, 0.1, 0.499):
        assert modulation.crossover_at(modulation.ebn0_at(crossover)) == pytest.approx(crossover, 1e-6, 0)


def test_points_differ_in_the_effort_that_both_know():
    for name in ("paths", "work"):
        assert replace(POINT, **{name: 7}) != POINT
        assert Results([replace(POINT, **{name: 7})]) != Results([POINT])
    of_version_1 = replace(POINT, paths=None, work=None)
    assert of_version_1 == POINT == replace(POINT) and hash(of_version_1) == hash(POINT)
