import csv
import math
import pickle
from collections import Counter

import numpy as np
import pytest
from helpers import bits, python
from sage.all import GF, Integer, Rational, RealNumber, codes
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.special import ndtr
from scipy.stats import norm

from sage_gaut import ErrorCurve, GAutCode, OSDDecoder, bounds, catalog, gain_db, simulate
from sage_gaut.bounds import spectrum
from sage_gaut.cli.bounds import bound_curve

OF_A_SIZE = [bounds.normal_approximation, bounds.meta_converse, bounds.random_coding_union]


def test_128_64_agrees_with_the_published_bounds(shared):
    with (shared / "curves/bounds.csv").open() as file:
        rows = list(csv.DictReader(file))

    def published(name):
        chosen = [row for row in rows if row["decoder"] == name]
        return np.array([[float(row[column]) for row in chosen] for column in ("ebn0_db", "fer")])

    levels, rates = published("RCU bound")
    curve = bounds.random_coding_union(128, 64, levels)
    assert curve.decoder == "RCU bound" and curve.fer == pytest.approx(rates, rel=0.005, abs=0)
    levels, rates = published("meta-converse")  # an approximation from below, by up to 0.1 dB
    curve = bounds.meta_converse(128, 64, levels)
    assert curve.decoder == "meta-converse" and (curve.fer > rates).all()
    assert (bounds.meta_converse(128, 64, levels + 0.11).fer < rates).all()


@pytest.mark.parametrize(("n", "k", "ebn0_db"), [(128, 64, 3), (32, 24, 5), (2000, 200, -0.5)])
def test_the_normal_approximation_by_adaptive_quadrature(n, k, ebn0_db):
    r = 2 * k / n * 10 ** (ebn0_db / 10)

    def moment(power):
        density = lambda z: 1 - math.log2(1 + math.exp(-2 * r - 2 * math.sqrt(r) * z))  # noqa: E731
        return quad(lambda z: norm.pdf(z) * density(z) ** power, -12, 12)[0]

    expected = norm.sf((n * moment(1) - k + math.log2(n) / 2) / math.sqrt(n * (moment(2) - moment(1) ** 2)))
    assert bounds.normal_approximation(n, k, ebn0_db).fer == pytest.approx([expected], rel=1e-5)


@pytest.mark.parametrize(
    ("n", "k"),
    [(1, 1), (2, 1), (4, 2), (7, 4), (8, 8), (14, 8), (24, 12), (64, 2), (64, 63), (63, 57), (1000, 8),
     (1000, 994), (30000, 10000)],
)  # fmt: skip
def test_the_bounds_are_sound(n, k):
    levels = [-50, -20, -10, -5, *np.arange(-2, 12, 0.7), 14, 18, 30, 100]
    with np.errstate(invalid="raise", over="raise", divide="raise"):
        normal, lower, upper = (np.array(function(n, k, levels).fer) for function in OF_A_SIZE)
    for fer in (normal, lower, upper):
        assert 0.49 < fer[0] <= 1 and fer[-1] >= 0 and (fer[1:] <= fer[:-1] * (1 + 1e-9)).all()
    assert (lower <= upper).all() and upper[-1] == pytest.approx((2**k - 1) / 2**n, abs=1e-200)


@pytest.mark.parametrize(("n", "k"), [(14, 8), (16, 8), (16, 10)])
def test_the_rcu_bound_of_the_shortest_codes_falls_on_a_fine_grid(n, k):
    assert (np.diff(bounds.random_coding_union(n, k, np.arange(-1, 2, 0.04)).fer) <= 0).all()


def test_long_codes_approach_the_shannon_limit():
    for function in OF_A_SIZE:  # of rate 1/2, it is 0.187 dB
        above, below = function(10**6, 5 * 10**5, [0.14, 0.24]).fer
        assert above > 0.999 and below < 0.001


def test_the_meta_converse_stays_below_the_best_codes():
    levels = np.arange(-3, 12.0)
    antipodal = ndtr(-np.sqrt(2 * 10 ** (levels / 10)))
    for n in (1, 2, 9, 200):
        ratio = bounds.meta_converse(n, 1, levels).fer / antipodal
        assert (ratio > 0.5).all() and (ratio < 1 + 1e-9).all()
    for code in (codes.HammingCode(GF(2), 3), codes.GolayCode(GF(2), extended=False)):
        decoder = OSDDecoder(GAutCode(code), order=3)
        for p in simulate(decoder, [0, 2, 4], min_errors=2000, seed=0, workers=1, progress=False):
            bound = bounds.meta_converse(code.length(), code.dimension(), p.ebn0_db).fer[0]
            assert bound < p.fer


def exact_meta_converse(n, k, ebn0_db):
    """
    The largest E min(1, exp(t - J)) - exp(t) / M over the thresholds t and the output distributions Q.

    J is the sum of log(W / Q). Its distribution comes from a plain convolution, with no tilting.
    """
    a = math.sqrt(2 * k / n * 10 ** (ebn0_db / 10))
    y = np.linspace(-a - 9, a + 9, 4001)
    W = norm.pdf(y - a) / norm.pdf(y - a).sum()
    step = 0.02
    cells = 16384

    def bound(log_s):
        s = math.exp(log_s)
        Q = (W**s + W[::-1] ** s) ** (1 / s)
        j = np.log(W * Q.sum() / Q)
        cell, share = np.divmod((j.max() - j) / step, 1)
        cell = cell.astype(int)
        mass = np.bincount(cell, W * (1 - share), cells) + np.bincount(cell + 1, W * share, cells)
        law = np.fft.irfft(np.fft.rfft(mass) ** n)
        J = n * j.max() - step * np.arange(cells)

        def negated(t):
            return math.exp(t) / 2**k - law @ np.exp(np.minimum(t - J, 0))

        return minimize_scalar(negated, bounds=(k * math.log(2) - 25, k * math.log(2)), method="bounded").fun

    return -minimize_scalar(bound, bounds=(-2, 1.5), method="bounded", options={"xatol": 0.003}).fun


@pytest.mark.parametrize(
    ("n", "k", "ebn0_db"), [(128, 64, 1), (128, 64, 4), (32, 16, 5), (23, 12, -2), (16, 15, 2), (7, 4, 3)]
)
def test_the_meta_converse_has_its_exact_value(n, k, ebn0_db):
    exact = exact_meta_converse(n, k, ebn0_db)
    assert bounds.meta_converse(n, k, ebn0_db).fer == pytest.approx([exact], rel=0.01, abs=0)


def single_parity_check_fer(n, ebn0_db):
    """ML flips the least reliable bit if need be. So it is right if no other is wrong, or less reliable."""
    a = math.sqrt(2 * (n - 1) / n * 10 ** (ebn0_db / 10))

    def right_with_least(size):
        return n * (norm.pdf(size - a) + norm.pdf(size + a)) * ndtr(a - size) ** (n - 1)

    return 1 - quad(right_with_least, 0, a + 8, points=[0.01, 0.1, 1, a / 2], epsabs=1e-12)[0]


@pytest.mark.parametrize("n", [3, 16, 256, 4096])
def test_no_single_parity_check_code_beats_the_meta_converse(n):
    for ebn0_db in (-5, 0, 2, 5, 8):
        actual = single_parity_check_fer(n, ebn0_db)
        assert actual / 30 < bounds.meta_converse(n, n - 1, ebn0_db).fer[0] <= actual + 1e-9
    for ebn0_db in (10, 15, 20):
        union = union_of({w: math.comb(n, w) for w in (2, 4, 6)}, n, n - 1, ebn0_db)
        assert 0 < bounds.meta_converse(n, n - 1, ebn0_db).fer[0] < union


@pytest.mark.parametrize(("k", "repeats"), [(2, 1), (2, 1000), (4, 1), (6, 50)])
def test_simplex_codes_come_close_to_the_meta_converse(k, repeats):
    words = 2**k
    for ebn0_db in (-10, 0, 4, 8):
        # A simplex code does as well as orthogonal signals with a little more energy.
        a = math.sqrt(2 * k * 10 ** (ebn0_db / 10) * words / (words - 1))
        y, step = np.linspace(a - 14, a + 10, 2000, retstep=True)
        actual = step * norm.pdf(y - a) @ -np.expm1((words - 1) * norm.logcdf(y))
        bound = bounds.meta_converse((words - 1) * repeats, k, ebn0_db).fer[0]
        assert bound < actual
        if ebn0_db <= 0:
            assert bound > 0.6 * actual


def test_the_rcu_bound_against_every_rival_word():
    n, rng = 16, np.random.default_rng(0)
    halves = (np.arange(256)[:, None] >> np.arange(8) & 1).T
    for k, ebn0_db, slack in [(8, 3, 1.5), (8, 5, 1.2), (3, 3, 3), (1, 2, 1.1)]:
        y = math.sqrt(2 * k / n * 10 ** (ebn0_db / 10)) + rng.standard_normal((3000, n))
        left, right = np.sort(y[:, :8] @ halves), -y[:, 8:] @ halves
        rivals = np.array([np.searchsorted(a, b, "right").sum() for a, b in zip(left, right, strict=True)])
        samples = np.minimum(1, (2**k - 1) * rivals / 2**n)
        error = 3.5 * samples.std() / math.sqrt(len(samples))
        ours = bounds.random_coding_union(n, k, ebn0_db).fer[0]
        assert samples.mean() - error < ours < slack * (samples.mean() + error)


def union_of(weights, n, k, ebn0_db):
    return sum(
        count * ndtr(-math.sqrt(2 * w * k / n * 10 ** (ebn0_db / 10))) for w, count in weights.items() if w
    )


@pytest.mark.parametrize("code", [codes.GolayCode(GF(2)), codes.HammingCode(GF(2), 4)])
@pytest.mark.parametrize("punctured", [[], [0, 5]])
def test_the_whole_union_bound(code, punctured):
    G = np.delete(bits(code.generator_matrix()), punctured, axis=1)
    k, n = G.shape
    weights = Counter(((np.arange(1 << k)[:, None] >> np.arange(k) & 1) @ G % 2).sum(axis=1).tolist())
    curve = bounds.union(GAutCode(code, punctured=punctured), [-10, 6])
    assert curve.decoder == "union bound" and curve.fer == pytest.approx([1, union_of(weights, n, k, 6)])


def test_a_cut_union_bound_says_so(monkeypatch):
    C, light = catalog.load("rm-32-16"), {8: 620, 12: 13888}
    assert bounds.union(C, 6, max_weight=32).decoder == "union bound"
    listed = bounds.union(C, 6, max_weight=13)
    monkeypatch.setattr(spectrum, "_MOST_LISTED", 0)
    assert listed == bounds.union(C, 6, max_weight=13)
    assert listed.decoder.endswith("after weight 13") and listed.fer == pytest.approx(
        [union_of(light, 32, 16, 6)]
    )
    for budget, words in (2000, 10**6), (10**9, 50000):  # the search ends on its effort, or on its memory
        monkeypatch.setattr(spectrum, "_MOST_SUMMED", budget * 3)
        monkeypatch.setattr(spectrum, "_MOST_WORDS", words)
        curve = bounds.union(C, 6)
        cut = int(curve.decoder.removeprefix("union bound, cut off after weight "))
        assert 8 <= cut < 12 and curve.fer == pytest.approx([union_of({8: 620}, 32, 16, 6)])
    monkeypatch.setattr(spectrum, "_MOST_SUMMED", 0)
    monkeypatch.setattr(spectrum, "_SEARCH_EFFORT", 3 * 10**7)
    found = bounds.union(C, 6)
    assert "words found" in found.decoder and 0.9 * listed.fer[0] < found.fer[0] <= listed.fer[0]
    with pytest.raises(ValueError, match="more than 50000 words"):
        bounds.union(C, 6, max_weight=16)
    with pytest.raises(ValueError, match="out of reach"):
        bounds.union(catalog.load("wimax-1152-576"), 3)


def test_the_union_bound_counts_a_repeated_bit_again():
    curve = bounds.union(GAutCode([[1, 1, 1]], repeated=[0, 0]), 5)
    assert curve.fer == pytest.approx([union_of({2: 1, 4: 2}, 5, 2, 5)])


def test_a_code_over_gf4_is_sent_as_bits():
    repetition = GAutCode([[1, 1]], field=GF(4))
    assert bounds.union(repetition, 5).fer == pytest.approx([union_of({2: 2, 4: 1}, 4, 2, 5)])


def test_a_bound_is_a_curve(tmp_path):
    levels = np.arange(1, 4, 0.5)
    lower, upper = bounds.meta_converse(128, 64, levels), bounds.random_coding_union(128, 64, levels)
    assert (
        isinstance(lower, ErrorCurve)
        and len(lower) == 4
        and type(pickle.loads(pickle.dumps(lower))) is type(lower)
    )
    assert 0.15 < gain_db(upper, lower, 1e-3) < 0.22
    assert bounds.meta_converse(Integer(128), 64.0, [RealNumber("1"), Rational("3/2")]).fer == lower.fer[:2]
    lower.to_csv(tmp_path / "bound.csv")
    with (tmp_path / "bound.csv").open() as file:
        assert [float(row["fer"]) for row in csv.DictReader(file)] == lower.fer
    assert (
        f"1.5 {lower.fer[1]:.4e}"
        in lower.to_pgfplots(tmp_path / "bound.tex")
        == (tmp_path / "bound.tex").read_text()
    )


def test_bad_arguments():
    for arguments, cause in [
        ((64, 128, 3), "k must"),
        ((8, 0, 3), "k must"),
        ((8, 4, []), "empty"),
        ((8, 4, math.nan), "finite"),
    ]:
        with pytest.raises(ValueError, match=cause):
            bounds.meta_converse(*arguments)
    for code, options, cause in [
        (GAutCode([[1, 1, 0]], punctured=[2]), {}, "different words alike"),
        (codes.GolayCode(GF(3)), {}, "GF.3"),
        (codes.GolayCode(GF(2)), {"max_weight": 7}, "raise max_weight"),
        (catalog.load("5g-8000-4000"), {}, "up to 4608"),
    ]:
        with pytest.raises(ValueError, match=cause):
            bounds.union(code, 3, **options)


def test_bounds_by_name():
    curve = bound_curve("normal:128:64", [1, 2, 3])
    assert curve.fer[-1] == pytest.approx(6.17e-5, rel=1e-3) and curve.ebn0_db[0] == 1
    assert bound_curve("union:bch-7-4", [5]).fer == pytest.approx([union_of({3: 7, 4: 7, 7: 1}, 7, 4, 5)])
    for text in ("normal", "rcu:128", "rcu:a:b", "union", "sphere:8:4"):
        with pytest.raises(ValueError, match="a bound is normal:N:K"):
            bound_curve(text, [1, 2])


def test_the_bounds_of_a_size_need_no_sage():
    source = (
        "import sys; sys.modules['sage'] = None; from sage_gaut import bounds\n"
        "print([round(f(128, 64, 1).fer[0], 2) for f in (bounds.meta_converse, bounds.random_coding_union)])"
    )
    assert python(source).stdout == "[0.08, 0.14]\n"


def meta_converse_by_laplace_inversion(n, k, ebn0_db):
    """The bound of ``exact_meta_converse``, from the transform 1 / (z (1 - z)) of min(1, exp(-x))."""
    a = math.sqrt(2 * k / n * 10 ** (ebn0_db / 10))
    y = np.linspace(-a - 9, a + 9, 601)
    W = norm.pdf(y - a) / norm.pdf(y - a).sum()
    log_size = k * math.log(2)

    def log_bound(log_s):
        s = math.exp(log_s)
        Q = (W**s + W[::-1] ** s) ** (1 / s)
        j = np.log(W * Q.sum() / Q)

        def exponent(z):
            return z * log_size + n * np.log(np.exp(-np.multiply.outer(z, j)) @ W)

        saddle = minimize_scalar(
            lambda z: exponent(z) - math.log(z * (1 - z)), bounds=(0, 1), method="bounded"
        )
        tilted = W * np.exp(-saddle.x * j) / (W @ np.exp(-saddle.x * j))
        deviation = math.sqrt(n * (tilted @ j**2 - (tilted @ j) ** 2))
        u, step = np.linspace(-8 / deviation, 8 / deviation, 301, retstep=True)
        z = saddle.x + 1j * u
        integrand = np.exp(exponent(z) - saddle.fun) / (z * (1 - z)) * step / (2 * math.pi)

        def negated(offset):  # of the threshold from log(M), relative to the value at the saddle
            return math.exp(offset) - (integrand @ np.exp(z * offset)).real * math.exp(saddle.fun)

        return math.log(-minimize_scalar(negated, bounds=(-30, 0), method="bounded").fun)

    return math.exp(-minimize_scalar(lambda x: -log_bound(x), bounds=(-0.7, 0.1), method="bounded").fun)


@pytest.mark.parametrize(
    ("n", "k", "ebn0_db"), [(1024, 512, 1.5), (2048, 1843, 4), (10_000, 100, 0.5), (65_536, 32_768, 0.35)]
)
def test_the_meta_converse_of_long_codes_has_its_exact_value(n, k, ebn0_db):
    exact = meta_converse_by_laplace_inversion(n, k, ebn0_db)
    assert bounds.meta_converse(n, k, ebn0_db).fer == pytest.approx([exact], rel=0.01, abs=0)
