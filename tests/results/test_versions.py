"""Results and checkpoints of each format version, and what version 2 added: effort and the count."""

import json
import pickle
import shutil
from dataclasses import astuple, replace

import numpy as np
import pytest
from helpers import FIXTURES, without_work_of_osd
from sage.all import load

from sage_gaut import (
    BPDecoder,
    GAEDDecoder,
    GAutCode,
    NearMLDecoder,
    OSDDecoder,
    Point,
    Results,
    catalog,
    simulate,
)
from sage_gaut.channels.links import link_plan

V1, V2 = FIXTURES / "v1", FIXTURES / "v2"
C = catalog.load("c2-32-16")
EDGES = sum(1 for x in C.decoding_matrix().list() if x)


def run(decoders, ebn0_db=(2, 4), **options):
    return simulate(decoders, ebn0_db, **{"min_errors": 50, "seed": 1, "progress": False} | options)


def whole(results):
    """All fields, where == leaves some out."""
    return [astuple(p) for p in results]


def run_of_version_2(**options):
    decoders = [BPDecoder(C, label="=Δ "), GAEDDecoder(C, skip_paths=False), OSDDecoder(C)]
    return run(decoders, count="information", punctured=[31], **options)


def test_version_2_opens_and_resumes(tmp_path):
    fresh = without_work_of_osd(run_of_version_2())
    expected = whole(fresh)
    stored = whole(replace(p, esn0_db=None) for p in fresh)  # the one field that version 2 cannot give
    assert whole(Results.load(V2 / "results.csv")) == whole(Results.load(V2 / "results.json")) == stored
    assert whole(load(str(V2 / "results.sobj"))) == stored
    path = shutil.copy(V2 / "checkpoint.json", tmp_path)
    assert whole(run_of_version_2(min_errors=1, seed=None, checkpoint=path)) == expected
    longer = without_work_of_osd(run_of_version_2(min_errors=400))
    assert whole(run_of_version_2(min_errors=400, checkpoint=path)) == whole(longer)


def test_an_old_point_has_no_effort_and_says_so(tmp_path):
    old = Results.load(V1 / "results.csv")
    assert whole(old) == whole(Results.load(V1 / "results.json"))
    assert {(p.mean_paths, p.mean_work, p.count, p.counted_bits) for p in old} == {(None, None, "code", 32)}
    assert all(line.split()[-2:] == ["unknown"] * 2 for line in repr(old).splitlines()[1:])
    assert Point(*astuple(old[0])[:11]) == old[0] and old[0].ber == 1148 / 1024 / 32
    for write in (old.to_csv, old.to_json):
        write(tmp_path / "again")
        assert whole(Results.load(tmp_path / "again")) == whole(old)
    assert whole(pickle.loads(pickle.dumps(old))) == whole(old)


def test_a_point_resumed_from_version_1_has_no_effort(tmp_path):
    path, D = shutil.copy(V1 / "checkpoint.json", tmp_path), GAEDDecoder(C)
    fresh = run(D, [2, 3], min_errors=500)
    for _ in range(2):
        resumed, added = run(D, [2, 3], min_errors=500, checkpoint=path)
        assert resumed == fresh[0] and resumed.frames > 1024 and resumed.paths is resumed.work is None
        assert astuple(added) == astuple(fresh[1])
    record = json.loads((tmp_path / "checkpoint.json").read_text())
    assert record["version"] == 4 and len(record["points"]) == 11


def test_effort():
    decoders = [BPDecoder(C), NearMLDecoder(C), GAEDDecoder(C), GAEDDecoder(C, skip_paths=False)]
    rigid = GAEDDecoder(C, skip_paths=False, early_stop=False)
    bp, near_ml, skipping, every, worst = results = run([*decoders, rigid], 3)
    assert (bp.paths, bp.work) == (bp.frames, bp.iterations * EDGES)
    assert near_ml.work is near_ml.mean_work is None and repr(results).splitlines()[2].endswith(" -")
    assert 1 < skipping.mean_paths < every.mean_paths == 3 and skipping.work < every.work
    assert skipping.bit_errors == every.bit_errors and worst.mean_work == 3 * 10 * EDGES


def test_the_effort_of_skipping_paths_is_not_mixed_with_that_of_running_all(tmp_path):
    path, every = tmp_path / "run.json", GAEDDecoder(C, skip_paths=False)
    first = run(GAEDDecoder(C), 3, checkpoint=path)
    (p,) = run(every, 3, min_errors=500, checkpoint=path)
    assert p == run(every, 3, min_errors=500)[0] and p.paths is None
    assert whole(run(GAEDDecoder(C), 3, checkpoint=path)) == whole(first)


def test_counting_information_bits(tmp_path):
    hamming = GAutCode([[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
    D, link = BPDecoder(hamming, iterations=1), link_plan(hamming)
    words, llr = link.compiled.transmit(link.noise(1, 2.0), 0, 3000)
    wrong = (D.decode_llr(llr).words != words)[:, :4]
    options = {"min_errors": None, "max_frames": 3000, "checkpoint": tmp_path / "run.json"}
    (p,) = results = run(D, 2, count="information", **options)
    assert (p.fer, p.ber) == pytest.approx((wrong.any(axis=1).mean(), np.mean(wrong)))
    assert (p.count, p.counted_bits, p.length) == ("information", 4, 7) and "information" in repr(results)
    with pytest.raises(ValueError, match="count information, not code"):
        run(D, 2, **options)
    with pytest.raises(ValueError, match="count code, not information"):
        run(GAEDDecoder(C), count="information", checkpoint=shutil.copy(V1 / "checkpoint.json", tmp_path))
