"""Series as users build, name, store and design them."""

import json
import pickle

import numpy as np
import pytest
import reference
from helpers import FIXTURES, bits
from numpy.testing import assert_array_equal
from sage.all import GF, codes, load

from sage_gaut import (
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    FallbackDecoder,
    GAEDDecoder,
    NearMLDecoder,
    OSDDecoder,
    Results,
    catalog,
    design_ensemble,
    load_decoder,
    named_decoder,
    save_decoder,
    simulate,
)
from sage_gaut.cli import main

C = catalog.load("c2-32-16")
H = bits(C.decoding_matrix())
LLR = reference.transmit(H, 1, 100, seed=0)[1]
BP = BPDecoder(C, iterations=5)
OSD = OSDDecoder(C, order=1)
SERIES = FallbackDecoder(BP, OSD)


def with_every_new_part():
    singular = 1 - C.ccm()[:, 31] * (~C.ccm())[31, :]  # takes one code word to 0
    paths = [DecodingPath(memory=0.25), DecodingPath(endomorphism=singular)]
    return FallbackDecoder(EnsembleDecoder(C, paths, stop_after=1), SERIES, soft="last")


def test_the_error_rate_on_ccsds_is_that_of_a_separate_program():
    code = catalog.load("ccsds-128-64")
    D = named_decoder(code, "BP-4+OSD-2", scale=0.5, schedule="layered")
    (point,) = simulate(D, 3, min_errors=None, max_frames=200_000, seed=0, workers=1)
    expected = 8.2e-4 * point.frames
    assert abs(point.frame_errors - expected) < 3.5 * expected**0.5


def test_names():
    assert named_decoder(C, "bp-5 + osd-1") == SERIES and SERIES.label() == "BP-5+OSD-1"
    D = named_decoder(C, "GAED-3-BP-2+BP-5+NearML", soft="last", schedule="layered")
    first = FallbackDecoder(GAEDDecoder(C, iterations=2, schedule="layered"), BP, soft="last")
    assert FallbackDecoder(first, NearMLDecoder(C), soft="last") == D
    assert D.cost() == (9, BP.cost().edges, 7, None)
    assert first.cost().work == 3 * 7 * BP.cost().edges
    with pytest.raises(ValueError, match="unknown decoder ''"):
        named_decoder(C, "BP-5+")


def test_each_part_is_in_the_fingerprint():
    others = [
        FallbackDecoder(BPDecoder(C), OSD),
        FallbackDecoder(BP, BP),
        FallbackDecoder(BP, OSD, soft="last"),
    ]
    assert len({D.plan().fingerprint for D in [SERIES, *others]}) == 4


@pytest.mark.parametrize(
    ("first", "second", "reason"),
    [
        (OSD, BP, "OSD-1 has none: it always reaches a code word"),
        (CustomDecoder(C, np.signbit), OSD, "signbit has none: it returns only words"),
        (GAEDDecoder(C, decoder=OSD), BP, "none of its paths ends in BP"),
        (SERIES, BP, "soft output"),
        (BP, OSDDecoder(catalog.load("c1-39-24")), "different codes"),
        (BPDecoder(codes.HammingCode(GF(3), 2)), OSD, "binary"),
        (BP, OSDDecoder, "not the class"),
    ],
)
def test_what_makes_no_series_is_refused(first, second, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        FallbackDecoder(first, second)


def test_a_series_is_a_component_and_takes_a_bare_function():
    automorphisms = [bits(T) for T in GAEDDecoder(C).automorphisms()]
    words = [
        reference.path(H, LLR, T, decoder=lambda x: SERIES.decode_llr(x).words)[0] for T in automorphisms
    ]
    assert_array_equal(
        GAEDDecoder(C, decoder=SERIES).decode_llr(LLR).words, reference.best_in_list(H, LLR, words)[0]
    )
    order_0 = OSDDecoder(C, order=0)
    wrapped, compiled = FallbackDecoder(BP, order_0.decode_llr), FallbackDecoder(BP, order_0)
    assert_array_equal(wrapped.decode_llr(LLR).words, compiled.decode_llr(LLR).words)


@pytest.mark.parametrize("suffix", [".json", ".npz", ".mat"])
def test_files_of_today_and_of_version_3_open(tmp_path, suffix):
    D = with_every_new_part()
    save_decoder(D, path := tmp_path / f"decoder{suffix}")
    for loaded in (load_decoder(path), load_decoder(FIXTURES / "v4" / path.name)):
        assert loaded == D and loaded.label() == D.label()


def test_pickles_open():
    D = with_every_new_part()
    assert pickle.loads(pickle.dumps(D)) == D == load(str(FIXTURES / "v4" / "decoder.sobj"))
    assert_array_equal(pickle.loads(pickle.dumps(D.plan())).compiled.decode(LLR)[0], D.decode_llr(LLR).words)
    assert D.plan().fingerprint == "d49e45701e294c2a1b9f60275316293d"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda r: r.pop("second"), "'second' is missing"),
        (lambda r: r.update(soft="mean"), "soft must be"),
        (lambda r: r.update(first=r["second"]), "soft output"),
        (lambda r: r["first"]["paths"][1]["path"]["endomorphism"]["rows"].reverse(), "not an endomorphism"),
    ],
)
def test_a_file_is_verified(tmp_path, change, reason):
    record = json.loads((FIXTURES / "v4" / "decoder.json").read_text())
    change(record)
    (path := tmp_path / "decoder.json").write_text(json.dumps(record))
    with pytest.raises(ValueError, match=reason):
        load_decoder(path)


def test_the_command_line_names_and_designs_a_series(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    design = "ensemble c2-32-16 --paths 2 --iterations 4 --families gains --ebn0 1 --candidates 1 -o e.json"
    assert main(f"{design} --fallback OSD-0 --soft last".split()) == 0
    options = {"paths": 2, "iterations": 4, "families": ["gains"], "ebn0_db": 1, "candidates": 1, "seed": 0}
    D = design_ensemble(C, fallback=OSDDecoder(C, order=0), soft="last", **options)
    assert load_decoder("e.json") == D
    line = "simulate c2-32-16 -d e.json,BP-5+OSD-1 --soft last --stop-after 1 --ebn0 1 -o r.csv"
    assert main(line.split()) == 0
    stopping = FallbackDecoder(EnsembleDecoder(C, D.first().paths(), stop_after=1), D.second(), soft="last")
    assert Results.load("r.csv") == simulate([stopping, FallbackDecoder(BP, OSD, soft="last")], 1, seed=0)
    with pytest.raises(ValueError, match="so give that too"):
        design_ensemble(C, soft="last")


def test_paths_designed_for_a_series_beat_one_path_before_the_same_fallback():
    code = catalog.load("ccsds-128-64")
    second = OSDDecoder(code, order=0)
    options = {"families": ["gains", "memory"], "candidates": 1, "seed": 0}
    D = design_ensemble(code, paths=3, iterations=5, fallback=second, ebn0_db=2, **options)
    single = FallbackDecoder(BPDecoder(code, iterations=5), second)
    one, three = (p.frame_errors for p in simulate([single, D], 2, min_errors=None, max_frames=8000, seed=0))
    assert D.second() == second and one - three > 4 * (one + three) ** 0.5
