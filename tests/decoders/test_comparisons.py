"""What makes a comparison fair: few bits, detected errors, latency, work, and the bits that are counted."""

import json
import shutil

import numpy as np
import pytest
from helpers import FIXTURES, agrees, bits
from numpy.testing import assert_array_equal
from sage.all import GF, codes, dumps, load, loads, matrix
from sc_reference import sc_decode

from sage_gaut import (
    AEDDecoder,
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    FallbackDecoder,
    FixedPoint,
    GAEDDecoder,
    GAutCode,
    OSDDecoder,
    Results,
    SCDecoder,
    catalog,
    design_ensemble,
    failed_frames,
    load_decoder,
    named_decoder,
    polar_code,
    save_decoder,
    simulate,
)
from sage_gaut.cli import main

C = catalog.load("c2-32-16")
POLAR = polar_code(32, 12, crc="CRC6")
V4 = FIXTURES / "v4"
QUIET = {"seed": 0, "workers": 1, "progress": False}


def stored_decoder():
    fixed = DecodingPath(precision=FixedPoint(4, step=0.75, total_bits=7), schedule="layered")
    return EnsembleDecoder(POLAR, [fixed, DecodingPath(decoder=SCDecoder(POLAR, list_size=2, detect=True))])


def run_of_version_4(**options):
    return simulate(SCDecoder(POLAR), 2, count="message", **QUIET | options)


@pytest.mark.parametrize("suffix", ["json", "npz", "mat"])
def test_fixed_point_and_detection_are_stored(tmp_path, suffix):
    D = stored_decoder()
    save_decoder(D, tmp_path / f"new.{suffix}")
    assert load_decoder(tmp_path / f"new.{suffix}") == D == load_decoder(V4 / f"few-bits.{suffix}")
    assert loads(dumps(D)) == D == load(str(V4 / "few-bits.sobj"))
    arrays = np.load(V4 / "few-bits.npz")
    keys = ("path0_precision", "path0_bits", "path0_step", "path0_total_bits", "path1_detect")
    assert [arrays[key] for key in keys] == ["fixed", 4, 0.75, 7, True]


def test_each_width_has_its_own_fingerprint_and_label():
    precisions = ["int16", FixedPoint(5), FixedPoint(6), FixedPoint(5, step=1), FixedPoint(5, total_bits=8)]
    decoders = [GAEDDecoder(C, precision=precision) for precision in precisions]
    assert len(set(decoders)) == len({D.label() for D in decoders}) == len(precisions)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: FixedPoint(13), "bits"),
        (lambda: FixedPoint(5, total_bits=4), "total_bits"),
        (lambda: FixedPoint(5, step=0), "step"),
        (lambda: BPDecoder(C, precision=5), "FixedPoint"),
        (lambda: BPDecoder(C, precision=FixedPoint(5), rule="sum-product"), "min-sum"),
        (lambda: BPDecoder(GAutCode([[1, 2]], field=3), precision=FixedPoint(5)), "floating point"),
        (lambda: SCDecoder(catalog.load("rm-8-4"), detect=True), "detect=True needs checks"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_an_ensemble_is_designed_in_fixed_point():
    E = design_ensemble(C, paths=4, iterations=5, precision=FixedPoint(4), ebn0_db=4, candidates=20, **QUIET)
    assert {child.options.precision for child in E.plan().children()} == {FixedPoint(4)}
    alone, together = simulate([BPDecoder(C, iterations=5, precision=FixedPoint(4)), E], 4, **QUIET)
    assert together.fer_high < alone.fer_low


def test_the_command_line_has_the_options(capsys):
    common = ["--ebn0", "2", "--seed", "0", "--json", "--quiet", "--count", "message"]
    options = ["--decoder", "BP-5", "--decoder", "SCL-2", "--precision", "5,0.25", "--detect"]
    main(["simulate", "5g-polar-128-64", *common, *options])
    points = json.loads(capsys.readouterr().out)["points"]
    assert [point["decoder"] for point in points] == ["BP-5 (5 bits, step 0.25)", "SCL-2 (detecting)"]


@pytest.mark.parametrize("list_size", [1, 4, 8, 32])
def test_detection_takes_the_best_word_of_the_outer_list_that_passes(list_size):
    outer = polar_code(32, 18)
    llr = np.random.default_rng(0).normal(1.5, 2, (300, 32)).astype(np.float32)
    found = SCDecoder(outer, list_size=list_size).decode_list(llr, size=list_size)
    passes = ~(found.words.astype(int) @ bits(POLAR.parity_check_matrix()).T % 2).any(axis=2)
    assert (found.counts == list_size).all() and 0 < passes.any(axis=1).sum() < len(llr)
    D = SCDecoder(POLAR, list_size=list_size, detect=True)
    result = D.decode_llr(llr)
    assert_array_equal(result.converged, passes.any(axis=1))
    assert_array_equal(result.words, found.words[np.arange(len(llr)), passes.argmax(axis=1)])
    assert_array_equal(D.decode_list(llr, size=list_size).counts, passes.sum(axis=1))
    plain = sc_decode(bits(outer.generator_matrix()), np.arange(32), llr[:20], list_size)
    assert_array_equal(found.words[:20, 0], plain)
    as_path = EnsembleDecoder(POLAR, [DecodingPath(decoder=D)]).decode_llr(llr)
    assert_array_equal(as_path.converged, result.converged)


@pytest.mark.parametrize(("options", "tries"), [({}, 8), ({"adaptive": True}, 8.5)])
def test_pure_noise_passes_as_often_as_the_crc_allows(options, tries):
    """The word of plain SC is a ninth try where the list has lost it."""
    D = SCDecoder(catalog.load("5g-polar-128-64"), list_size=8, detect=True, **options)
    accepted = D.decode_llr(np.random.default_rng(0).normal(0, 2, (40 * 2048, 128))).converged.sum()
    assert abs(accepted - 40 * tries) < 4 * np.sqrt(40 * tries)
    assert "might-fail" in D.decoder_type()


def test_detection_meets_the_published_curve():
    D = SCDecoder(catalog.load("5g-polar-128-64"), list_size=8, rule="exact", detect=True)
    [point] = simulate(D, 2, min_errors=1500, **QUIET)
    assert agrees(point.frame_errors, point.frames, 1026, 10_000)  # Sionna
    assert point.undetected_errors < point.frame_errors / 20


def test_latency():
    graph = GAutCode([[1, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0, 1, 0, 0, 1], [1, 0, 1, 0, 0], [1, 0, 0, 1, 1]])
    assert BPDecoder(graph, iterations=7).latency() == 14
    assert BPDecoder(graph, iterations=7, schedule="layered").latency() == 2 * 3 * 7
    R = catalog.load("rm-32-16")
    assert [SCDecoder(R).latency(), SCDecoder(R, list_size=4).latency()] == [62, 78]
    assert AEDDecoder(R, paths=4, decoder=SCDecoder(R), seed=0).latency() == 62
    assert SCDecoder(POLAR, list_size=4, detect=True, adaptive=True).latency() == 62 + 62 + 18
    paths = [DecodingPath(iterations=3), DecodingPath(iterations=9, scale=0.5)]
    assert FallbackDecoder(EnsembleDecoder(C, paths), OSDDecoder(C)).latency() == 18 + 16 + 3
    assert named_decoder(C, "NearML").latency() == 19
    assert OSDDecoder(GAutCode(codes.GolayCode(GF(3)))).latency() == 9
    assert FallbackDecoder(BPDecoder(C), CustomDecoder(C, lambda llr: llr < 0)).latency() is None


def test_the_work_of_osd_and_of_a_series():
    most = (16 * 32 + 1 + 16 + 120) * 16
    full, pruned, series = OSDDecoder(C, prune=False), OSDDecoder(C), named_decoder(C, "BP-10+OSD-2")
    first = BPDecoder(C, iterations=10)
    assert full.cost().work == most and series.cost().work == first.cost().work + most
    works = [point.mean_work for point in simulate([first, series, pruned, full], 3, **QUIET)]
    assert works[0] < works[1] and works[2] < works[3] < most
    assert works[3] > (136 + 16 * 16) * 16  # every pattern, and at least the free columns at each pivot


GENERATOR_OVER_GF4 = matrix(GF(4), [[1, 1, 1, 1, 1], [0, 1, GF(4).gen(), GF(4).gen() ** 2, 1]])


@pytest.mark.parametrize(
    "D",
    [SCDecoder(POLAR), BPDecoder(POLAR, iterations=3),
     BPDecoder(catalog.load("wimax-2304-1152"), iterations=2),
     OSDDecoder(GAutCode.from_generator_matrix(GENERATOR_OVER_GF4), order=0)],
    ids=lambda D: D.label(),
)  # fmt: skip
def test_the_bits_of_the_message_are_those_that_encode_takes(D):
    frames = failed_frames(D, 1, count=30, counted="message", seed=0)
    sent, decoded = (D.code().unencode(words, nocheck=True) for words in (frames.sent, frames.words))
    [point] = simulate(D, 1, count="message", min_errors=None, max_frames=frames.frames, **QUIET)
    assert (point.frame_errors, point.bit_errors) == (30, np.unpackbits(sent ^ decoded).sum())


def test_the_message_of_a_polar_code_has_more_errors_than_its_systematic_bits():
    D = SCDecoder(catalog.load("polar-1024-512"))
    systematic, message = (
        simulate(D, 2, count=count, min_errors=1000, **QUIET)[0] for count in ("information", "message")
    )
    assert message.frame_errors == systematic.frame_errors
    assert systematic.ber == pytest.approx(0.0075, rel=0.15) and message.ber == pytest.approx(
        0.0236, rel=0.15
    )


def test_version_4_opens_and_resumes_with_its_own_encoder_only(tmp_path):
    expected = run_of_version_4()
    assert Results.load(V4 / "results.csv") == Results.load(V4 / "results.json") == expected
    assert load(str(V4 / "results.sobj")) == expected
    path = shutil.copy(V4 / "checkpoint.json", tmp_path)
    assert run_of_version_4(checkpoint=path, min_errors=900) == run_of_version_4(min_errors=900)
    other = GAutCode.from_generator_matrix(POLAR.generator_matrix().echelon_form())
    with pytest.raises(ValueError, match="another code"):
        simulate(SCDecoder(other), 2, count="message", checkpoint=path, **QUIET)
