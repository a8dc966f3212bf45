import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from types import SimpleNamespace

import numpy as np
import pytest
import reference
from helpers import bits
from numpy.testing import assert_array_equal
from sage.all import GF, Integer, codes, matrix, vector

from sage_gaut import (
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    GAutCode,
    OSDDecoder,
    catalog,
    optimize_parity_check,
    simulate,
)

C = catalog.load("c2-32-16")
BP = BPDecoder(C, iterations=10)
LLR = reference.transmit(bits(C.decoding_matrix()), 2, 300, seed=0)[1]


def counts(decoder, ebn0_db=3, **options):
    (p,) = simulate(decoder, ebn0_db, **{"seed": 0, "progress": False} | options)
    return p.frames, p.frame_errors, p.bit_errors, p.undetected_errors, p.ml_errors, p.iterations


class Mine:
    def code(self):
        return C

    def decode_llr(self, llr):
        return BP.decode_llr(llr)


def test_around_bp_it_gives_bps_own_counts():
    expected = counts(BP)
    assert counts(CustomDecoder(C, BP.decode_llr)) == counts(Mine()) == expected
    assert counts(CustomDecoder(C, BP.decode_llr, parallel=True), workers=3) == expected
    assert counts(CustomDecoder(C, lambda llr: BP.decode_llr(llr).words))[:5] == expected[:5]


def test_within_gaed_it_gives_gaeds_own_words():
    inside, plain = (D.decode_llr(LLR) for D in (GAEDDecoder(C, decoder=Mine()), GAEDDecoder(C)))
    for field in ("words", "converged", "iterations", "path"):
        assert_array_equal(getattr(inside, field), getattr(plain, field))


@pytest.mark.parametrize(
    "form",
    [lambda w: w.astype(float), lambda w: w.astype(bool), np.ndarray.tolist, np.asfortranarray,
     lambda w: matrix(GF(2), w.tolist()), lambda w: [vector(GF(2), row) for row in w.tolist()]],
)  # fmt: skip
def test_bits_in_any_form_and_a_function_that_writes_to_its_input(form):
    def function(llr):
        words, llr[:] = BP.decode_llr(llr).words, 0
        return form(words)

    given = LLR[:20].copy()
    result, expected = CustomDecoder(C, function).decode_llr(given), BP.decode_llr(LLR[:20])
    assert_array_equal(result.words, expected.words)
    assert_array_equal(result.converged, expected.converged)
    assert_array_equal(given, LLR[:20])


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda llr: 1 / 0, "raised ZeroDivisionError"),
        (lambda llr: None, "None"),
        (lambda llr: llr[:, :16] < 0, r"shape \(\d+, 16\)"),
        (lambda llr: llr[0] < 0, r"shape \(32,\)"),
        (lambda llr: llr, "must be bits"),
        (lambda llr: np.sign(llr).astype(int), "-1.*must be bits"),
        (lambda llr: np.full(llr.shape, "0"), "must be bits"),
    ],
)
def test_a_faulty_function_is_named_and_the_counts_are_kept(tmp_path, fault, reason):
    seen = []

    def function(llr):
        seen.append(len(llr))
        return fault(llr) if sum(seen) > 20_000 else BP.decode_llr(llr)

    options = {"min_errors": 5000, "checkpoint": tmp_path / "run.json"}
    with pytest.raises((RuntimeError, ValueError), match=f"'mine'.*{reason}") as stop:
        counts(CustomDecoder(C, function, label="mine"), **options)
    (kept,) = stop.value.results
    assert 0 < kept.frames <= 20_000
    mended = CustomDecoder(C, BP.decode_llr, label="mine")
    assert counts(mended, **options | {"min_errors": 1})[:2] == (kept.frames, kept.frame_errors)
    assert counts(mended, **options) == counts(BP, min_errors=5000)


def test_a_code_in_place_of_a_decoder_is_called_by_its_public_name():
    with pytest.raises(TypeError, match=r"not GAutCode$"):
        simulate(C, 3)


def test_the_version_tells_a_checkpoint_of_a_change(tmp_path):
    counts(CustomDecoder(C, BP.decode_llr, version=1), checkpoint=tmp_path / "run.json")
    with pytest.raises(ValueError, match="another decoder"):
        counts(CustomDecoder(C, BP.decode_llr, version=2), checkpoint=tmp_path / "run.json")


def test_two_functions_under_one_name_are_never_taken_for_one():
    a, b = CustomDecoder(C, lambda llr: llr < 0), CustomDecoder(C, lambda llr: BP.decode_llr(llr))
    assert a != b
    for pair in ([a, b], [GAEDDecoder(C, decoder=a), GAEDDecoder(C, decoder=b)]):
        with pytest.raises(ValueError, match="label or a version"):
            simulate(pair, 3, progress=False)


def test_a_function_may_call_sage():
    """PARI crashes on any thread but the main one."""
    D = CustomDecoder(C, lambda llr: Integer(2**67 - 1).factor() and BP.decode_llr(llr))
    assert counts(D, workers=2) == counts(BP)
    with ThreadPoolExecutor(2) as threads:
        assert counts(D, executor=threads) == counts(BP)


def test_a_search_calls_a_function_on_the_main_thread_too():
    threads = set()

    def around_bp(code):
        bp = BPDecoder(code)
        return CustomDecoder(code, lambda llr: threads.add(threading.current_thread()) or bp.decode_llr(llr))

    found = [
        optimize_parity_check(C, objective="fer", decoder=D, ebn0_db=2, rounds=1, seed=0, workers=2)
        for D in (around_bp, BPDecoder)
    ]
    assert threads == {threading.main_thread()} and found[0].decoding_matrix() == found[1].decoding_matrix()


def test_sages_decoders_see_the_hard_decisions_of_the_same_noise():
    hamming = codes.HammingCode(GF(2), 3)
    ml = counts(OSDDecoder(hamming, order=4), channel="bsc")
    assert (
        counts(hamming.decoder("Syndrome"))[:4]
        == counts(GAutCode(hamming).decoder("NearestNeighbor"))[:4]
        == ml[:4]
    )
    bch = codes.BCHCode(GF(2), 15, 5)
    (p,) = simulate(bch.decoder("UnderlyingGRS"), crossover=0.1, min_errors=100, seed=0, progress=False)
    beyond_two = 1 - 0.9**15 - 15 * 0.1 * 0.9**14 - 105 * 0.01 * 0.9**13
    assert p.decoder == "BCHUnderlyingGRS" and p.interval[0] < beyond_two < p.interval[1]
    assert 0 < p.undetected_errors < p.frame_errors


def test_on_other_processes():
    shift = 0.5
    mine = CustomDecoder(C, lambda llr: llr < shift)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert counts(mine, executor=pool) == counts(mine)
    assert pickle.loads(pickle.dumps(CustomDecoder(C, BP.decode_llr))).label() == "decode_llr"


def test_on_dask():
    distributed = pytest.importorskip("distributed")
    syndrome = codes.HammingCode(GF(2), 3).decoder("Syndrome")
    options = {"n_workers": 1, "threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.Client(**options) as client:
        for D in (GAEDDecoder(C, decoder=CustomDecoder(C, BP.decode_llr)), syndrome):
            assert counts(D, executor=client) == counts(D)
        with pytest.raises(RuntimeError, match="'mine' raised ZeroDivisionError"):
            counts(CustomDecoder(C, lambda llr: 1 / 0, label="mine"), executor=client)


@pytest.mark.parametrize("q", [2, 4])
def test_a_function_may_call_a_code_word_a_failure(q):
    code = GAutCode(codes.HammingCode(GF(q), 2))

    def giving_up(frames, converged=False):
        return SimpleNamespace(words=np.zeros(frames.shape[:2], int), converged=converged)

    detecting = CustomDecoder(code, giving_up)
    claiming = CustomDecoder(code, lambda frames: giving_up(frames, np.ones(len(frames), bool)))
    ensemble = EnsembleDecoder(code, [DecodingPath(decoder=detecting)])
    detected, undetected, on_a_path = simulate([detecting, claiming, ensemble], 3, max_frames=500, seed=0)
    assert detected.frame_errors == undetected.frame_errors == undetected.undetected_errors > 0
    assert detected.undetected_errors == on_a_path.undetected_errors == 0
    with pytest.raises(ValueError, match="converged as True or False"):
        simulate(CustomDecoder(code, lambda frames: giving_up(frames, "no")), 3, seed=0)


def test_a_function_cannot_call_another_word_a_code_word():
    D = CustomDecoder(C, lambda llr: SimpleNamespace(words=llr < 0, converged=True))
    assert D.decode_llr([[3] * 32, [-3] + [3] * 31]).converged.tolist() == [True, False]
