import csv
import pickle
import threading
import warnings

import numpy as np
import pytest
import reference
from helpers import agrees, bits
from numpy.testing import assert_array_equal
from sage.all import GF, QQ, RDF, Integer, Permutation, RealNumber, codes, latex, vector
from sage.coding.decoder import Decoder, DecodingError
from scipy import sparse

from sage_gaut import (
    AEDDecoder,
    BPDecoder,
    GAEDDecoder,
    GAutCode,
    IGAEDDecoder,
    MBBPDecoder,
    OSDDecoder,
    RedundantPathWarning,
    catalog,
    load_code,
    matrix_powers,
    named_decoder,
    optimize_parity_check,
    simulate,
)
from sage_gaut._kernels import AVAILABLE
from sage_gaut.channels.links import link_plan

C = catalog.load("c2-32-16")
H, T = bits(C.decoding_matrix()), C.known_automorphisms()[0]
PATHS = [bits(M) for M in (T**0, T, ~T)]
SENT, LLR = reference.transmit(H, 2, 400, seed=0)
NAMES = ["BP-30", "R-3-BP-10", "GAED-3-BP-10", "iGAED-3-BP-10", "MBBP-3-BP-10", "OSD-2"]
OPTIONS = [
    {},
    {"schedule": "layered", "precision": "int16"},
    {"rule": "sum-product"},
    {"scale": 1, "offset": 0.25, "early_stop": False},
]


def assert_equals(decoder, llr, expected):
    result = decoder.decode_llr(llr)
    assert result.words.dtype == np.uint8 and result.path.any()
    for ours, theirs in zip((result.words, result.converged, result.path), expected, strict=True):
        assert_array_equal(ours, theirs)
    for build in AVAILABLE:
        kernels = pytest.importorskip(f"sage_gaut._kernels.{build}")
        assert_array_equal(decoder.plan().compile(kernels).decode(llr)[0], expected[0])


def test_bp_equals_numpy_frame_by_frame():
    result = BPDecoder(C).decode_llr(LLR, posterior=True)
    for ours, theirs in zip(
        (result.words, result.converged, result.iterations, result.posterior),
        reference.bp(H, LLR),
        strict=True,
    ):
        assert_array_equal(ours, theirs)


@pytest.mark.parametrize("options", OPTIONS)
def test_the_ensembles_equal_numpy_frame_by_frame(options):
    assert_equals(GAEDDecoder(C, **options), LLR, reference.gaed(H, PATHS, LLR, iterations=10, **options))
    assert_equals(IGAEDDecoder(C, **options), LLR, reference.igaed(H, PATHS, LLR, iterations=10, **options))
    matrices = [code.decoding_matrix() for code in optimize_parity_check(C, rows=20, count=3, seed=0)]
    assert_equals(
        MBBPDecoder(C, matrices, **options),
        LLR,
        reference.mbbp(H, map(bits, matrices), LLR, iterations=10, **options),
    )


def test_exactly_the_given_paths_run():
    assert_equals(
        GAEDDecoder(C, [T, T * T]), LLR, reference.gaed(H, [bits(T), bits(T * T)], LLR, iterations=10)
    )
    assert GAEDDecoder(C, T, powers=2) == GAEDDecoder(C, [T**0, T, ~T, T**2, T**-2])


def test_aed_with_a_dropped_row_equals_numpy():
    code = catalog.load("ccsds-128-64")
    checks = bits(code.decoding_matrix())
    paths = matrix_powers(Permutation([i - i % 16 + (i + 1) % 16 + 1 for i in range(128)]), 2)
    llr = reference.transmit(checks, 2.5, 200, seed=1)[1]
    with pytest.warns(RedundantPathWarning, match="1 repeats 0"):
        absorbed = AEDDecoder(code, paths)
    assert_array_equal(absorbed.decode_llr(llr).words, BPDecoder(code, iterations=10).decode_llr(llr).words)
    expected = reference.gaed(checks, map(bits, paths), llr, checks=checks[1:], iterations=10)
    assert_equals(AEDDecoder(code, paths, drop_rows=[0]), llr, expected)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        AEDDecoder(code, paths, schedule="layered")  # this schedule sees the order of the checks


def test_other_repeated_paths_draw_the_warning():
    with pytest.warns(RedundantPathWarning):
        GAEDDecoder(C, [T, T])
    with pytest.warns(RedundantPathWarning):
        MBBPDecoder(C, [H, H[::-1]])


@pytest.mark.parametrize("name", ["c1-39-24", "c3-63-45"])
@pytest.mark.parametrize("kind", ["GAED-5-BP-10", "iGAED-3-BP-10", "MBBP-4-BP-10"])
def test_skipping_paths_gives_the_words_of_the_full_run(name, kind):
    code = catalog.load(name)
    llr = reference.transmit(bits(code.decoding_matrix()), 3.5, 30_000, seed=2)[1]
    short, full = (
        named_decoder(code, kind, seed=0, skip_paths=skip).decode_llr(llr) for skip in (True, False)
    )
    for field in ("words", "converged", "iterations", "path"):
        assert_array_equal(getattr(short, field), getattr(full, field))


def test_full_order_osd_is_ml():
    assert_array_equal(OSDDecoder(C, order=99).decode_llr(LLR).words, reference.maximum_likelihood(H, LLR))


@pytest.mark.parametrize("name", NAMES)
def test_each_is_a_sage_decoder(name):
    D = named_decoder(C, name, seed=0)
    copy = pickle.loads(pickle.dumps(D))
    assert (
        isinstance(D, Decoder)
        and D.label() == name
        and name in latex(D)
        and "soft-decision" in D.decoder_type()
    )
    assert copy == D and hash(copy) == hash(D) and BPDecoder(C, iterations=3) != D
    message = vector(GF(2), [1, 0, 1, 1] * 4)
    word = C.encode(message)
    assert D.decode_to_code(word + vector(GF(2), [1] + [0] * 31)) == word
    assert D.decode_to_message(vector(RDF, [1 - 2 * int(x) for x in word])) == message
    one, none = D.decode_llr(LLR[0]), D.decode_llr(LLR[:0])
    assert one.words.shape == (32,) and np.ndim(one.converged) == 0 and none.words.shape == (0, 32)
    assert_array_equal(D.decode_llr([QQ(float(x)) for x in LLR[0]]).words, one.words)
    for bad, reason in (
        (LLR[:, 1:], "shape"),
        (LLR * np.nan, "NaN"),
        (LLR * 1j, "real"),
        (LLR[None], "shape"),
    ):
        with pytest.raises((TypeError, ValueError), match=reason):
            D.decode_llr(bad)
    with pytest.warns(UserWarning, match=r"log P\(0\)/P\(1\), positive for a 0"):
        D.decode_llr(SENT)


def test_a_failure_raises_sages_error():
    D = BPDecoder(C)
    with pytest.raises(DecodingError):
        D.decode_to_code(vector(RDF, LLR[~D.decode_llr(LLR).converged][0].tolist()))


def test_the_registry_and_sages_numbers():
    assert C.decoder("BP", iterations=Integer(30), scale=QQ(3) / 4) == BPDecoder(C, scale=RealNumber("0.75"))
    assert C.decoder("GAED", automorphisms=[T**0, T.__copy__(), ~T]) == GAEDDecoder(C)
    assert {"BP", "GAED", "IGAED", "MBBP", "OSD"} <= set(C.decoders_available())


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: BPDecoder(GAutCode([[1, 1]], field=GF(257))), "up to 256 elements.*GF.257."),
        (lambda: BPDecoder(codes.HammingCode(GF(4), 2), rule="min-sum"), "rule for bits"),
        (lambda: GAEDDecoder(C, [Permutation([2, 1])]), "not an automorphism"),
        (lambda: GAEDDecoder(C, []), "at least one path"),
        (lambda: GAEDDecoder(GAutCode(H)), "find_automorphisms"),
        (lambda: GAEDDecoder(C, iteration=3), "unknown option 'iteration'"),
        (lambda: AEDDecoder(C), "not a permutation"),
        (lambda: MBBPDecoder(C, [H[1:]]), "another code"),
        (lambda: MBBPDecoder(C, [np.roll(H, 1, axis=1)]), "not a dual code word"),
        (lambda: BPDecoder(C, rule="minsum"), "'min-sum', 'sum-product'"),
        (lambda: BPDecoder(C, iterations=2.5), "integer"),
        (lambda: BPDecoder(C, scale=1.5), "scale"),
        (lambda: BPDecoder(C, rule="sum-product", offset=1), "neither"),
        (lambda: OSDDecoder(C, order=-1), "order"),
        (lambda: named_decoder(C, "GAED"), "GAED-l-BP-p"),
    ],
)
def test_refusals_give_the_reason(make, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        make()


def test_the_gil_is_released():
    D = BPDecoder(C, iterations=2**31 - 1, early_stop=False)
    ticks, done = [0], threading.Event()

    def count():
        while not done.wait(0.0005):
            ticks[0] += 1

    def stop_at_the_first_poll():
        raise TimeoutError(ticks[0] - before)

    engine, thread = D.plan().compiled, threading.Thread(target=count)
    thread.start()
    before = ticks[0]
    with pytest.raises(TimeoutError) as stop:
        engine.decode(LLR, check=stop_at_the_first_poll)
    done.set()
    thread.join()
    assert stop.value.args[0] > 1


def test_bp_at_the_longest_length():
    n = 65_536
    rows = np.random.default_rng(0).permuted(np.tile(np.arange(n) // 2, (3, 1)), axis=1)
    checks = sparse.csr_matrix((np.ones(3 * n, bool), (rows.ravel(), np.tile(np.arange(n), 3))))
    llr = np.random.default_rng(1).normal(6, 12**0.5, (3, n))
    result = BPDecoder(GAutCode(checks)).decode_llr(llr)
    assert result.converged.all() and result.iterations.min() > 1 and result.words.sum() < 3


@pytest.mark.parametrize("options", [{}, {"schedule": "layered"}, {"rule": "sum-product"}])
def test_int16_is_within_a_twentieth_of_a_db(options):
    """All three runs scale the same noise, so sampling error hardly enters the comparison."""
    code = catalog.load("ccsds-128-64")
    link, errors = link_plan(code), {}
    for precision, shift in (("int16", 0), ("float32", -0.05), ("float32", 0.05)):
        noise = link.noise(0, 3 + shift)._replace(key=(1, 2, 3, 4))
        errors[shift] = link.compiled.simulate(
            BPDecoder(code, precision=precision, **options).plan().compiled, noise, 0, 30_000
        )[0]
    assert errors[0.05] < errors[0] < errors[-0.05]


def test_bch_agrees_with_the_paper():
    code = optimize_parity_check(codes.BCHCode(GF(2), 63, 7), seed=1)
    paper = {
        curve.decoder: dict(zip(curve.ebn0_db, curve.fer, strict=True))
        for curve in catalog.published("bch-63-45")
    }
    assert bits(code.decoding_matrix()).sum() == 288
    for p in simulate(BPDecoder(code), [3, 4, 5], min_errors=2000, seed=0, progress=False):
        assert abs(p.fer / paper["BP-30"][p.ebn0_db] - 1) < 0.3
    for p in simulate(OSDDecoder(code, order=3), [2, 3, 4, 5], seed=0, progress=False):
        assert agrees(p.frame_errors, p.frames, 100, 100 / paper["ML"][p.ebn0_db])


def test_osd_agrees_with_the_ml_database(shared):
    with (shared / "curves/ml.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["fer"]) > 5e-3]
    known = {
        "bch-63-45": catalog.load("bch-63-45"),
        "bch-63-30": codes.BCHCode(GF(2), 63, 13),
        "ccsds-128-64": catalog.load("ccsds-128-64"),
    }
    for row in rows:
        (p,) = simulate(
            OSDDecoder(known[row["code"]], order=4),
            float(row["ebn0_db"]),
            min_errors=100,
            seed=0,
            progress=False,
        )
        assert agrees(p.frame_errors, p.frames, int(row["frame_errors"]), int(row["frames"])), row


def test_sum_product_agrees_with_aff3ct(shared):
    code = load_code(shared / "matrices/WIMAX_288_576.alist")
    link, D = link_plan(code), BPDecoder(code, rule="sum-product", iterations=100)
    with (shared / "curves/aff3ct.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if 1 <= float(row["ebn0_db"]) <= 2.25]
    for row in rows:
        sent, llr = link.compiled.transmit(link.noise(0, float(row["ebn0_db"])), 0, 2 * int(row["frames"]))
        errors = (D.decode_llr(llr).words != sent)[:, :288].any(axis=1).sum()  # it counts information bits
        assert agrees(errors, len(llr), int(row["frame_errors"]), int(row["frames"])), row
