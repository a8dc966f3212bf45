"""Code files, and a file of each released format version. Those in fixtures/v* must open for ever."""

import json
import random
import shutil

import pytest
from helpers import FIELDS, FIXTURES
from sage.all import GF, load

from sage_gaut import (
    BPDecoder,
    GAEDDecoder,
    GAutCode,
    IGAEDDecoder,
    MBBPDecoder,
    OSDDecoder,
    Results,
    catalog,
    construct_code,
    load_code,
    permutation_matrix,
    save_code,
    simulate,
)

V1 = FIXTURES / "v1"


def carried(C):
    return (
        C.base_ring(),
        C.decoding_matrix(),
        C.generator_matrix(),
        C.known_automorphisms(),
        C.punctured_positions(),
        C.repeated_positions(),
        C.sc_order(),
        C.name(),
    )


@pytest.mark.parametrize("field", [*FIELDS, GF(8, "b", modulus=[1, 0, 1, 1]), GF(2**20, "c"), GF(2**89 - 1)])
def test_a_code_file_keeps_everything(tmp_path, field):
    labels = {"punctured": [4], "repeated": [1, 0, 1], "sc_order": [7, 5, 3, 2, 1, 0]}
    C = GAutCode(construct_code(6, 3, delta=2, field=field, seed=0), name="mine", **labels)
    for code in (C, C.dual_code()):
        save_code(code, path := tmp_path / "code.json")
        assert carried(load_code(path)) == carried(code)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert load_code(path) == C.dual_code()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda r: r.update(version=4), "version 4"),
        (lambda r: r.update(format="other"), "not a sage_gaut code file"),
        (lambda r: r.pop("field"), "'field' is missing"),
        (lambda r: r["field"].update(modulus=[1, 2, 1]), "irreducible"),
        (lambda r: r["field"].update(characteristic=4), "not a prime"),
        (lambda r: r["field"].update(characteristic=2**61 - 1, degree=1000), "at most 2\\^4096 elements"),
        (lambda r: r.update(automorphisms=[{"columns": 1024, "rows": [[]] * 1024}] * 400), "wrong shape"),
        (lambda r: r.update(automorphisms=[{"columns": 6, "rows": [[]] * 6}]), "row of zeros"),
        (lambda r: r["decoding_matrix"].update(columns=10**9), "limit"),
        (lambda r: r["automorphisms"][0]["values"][0].__setitem__(0, 1), "not an automorphism"),
        (lambda r: r["generator_matrix"]["values"][0].__setitem__(0, 5), "does not belong"),
    ],
)
def test_a_code_file_is_verified(tmp_path, change, reason):
    record = json.loads((V1 / "code.json").read_text())
    change(record)
    (path := tmp_path / "code.json").write_text(json.dumps(record))
    with pytest.raises(ValueError, match=reason):
        load_code(path)


def test_a_damaged_code_file_gives_a_code_or_a_clear_error(tmp_path):
    rng, text, refused = random.Random(0), (V1 / "code.json").read_text(), 0
    for _ in range(600):
        at = rng.randrange(len(text))
        piece = rng.choice(["", "7", "-", "null", "[]", "{}", '"x"', "1e99", "0.5"])
        (path := tmp_path / "code.json").write_text(
            text[:at] + piece + text[at + rng.choice([1, 1, 3, 10**6]) :]
        )
        try:
            assert isinstance(load_code(path), GAutCode)
        except ValueError as error:
            assert "code.json" in str(error)
            refused += 1
    assert 300 < refused < 600


def decoders_of_version_1():
    C = catalog.load("c2-32-16")
    H = C.decoding_matrix()
    return [
        BPDecoder(C, schedule="layered", precision="int16"),
        GAEDDecoder(C, label="mine"),
        IGAEDDecoder(C, rule="sum-product"),
        MBBPDecoder(C, [H, H.echelon_form()]),
        OSDDecoder(C),
    ]


def test_version_1_code_and_pickles():
    C = load_code(V1 / "code.json")
    a = C.base_ring().gen()
    assert (C.length(), C.dimension(), C.name(), C.punctured_positions(), a**2) == (6, 3, "stored", [4], -1)
    stored = load(str(V1 / "objects.sobj"))
    assert carried(stored["code"]) == carried(C) and stored["group"] == C.gaut()
    assert stored["element"].matrix() == C.known_automorphisms()[0] and stored["element"] in C.gaut()
    assert stored["decoders"] == decoders_of_version_1() and stored["decoders"][1].label() == "mine"
    assert stored["results"] == Results.load(V1 / "results.csv")


def test_version_2_code_and_its_pickle():
    for C in (load_code(FIXTURES / "v3/code.json"), load(str(FIXTURES / "v3/code.sobj"))):
        assert GAutCode([[1, 1, 1, 1]]) == C and C.name() == "stored"
        assert (C.sent_positions(), C.sc_order()) == ([1, 2, 3, 2, 1, 2], [3, 1, 2, 0])
        assert C.known_automorphisms() == [permutation_matrix([1, 2, 3, 0])]


def test_a_huge_field_opens_without_sages_search_for_its_default_modulus(tmp_path):
    field = GF(2**1023, "z1023", modulus=[1, *[0] * 6, 1, *[0] * 1015, 1])
    save_code(GAutCode([[1, field.gen()]]), path := tmp_path / "code.json")
    assert load_code(path).base_ring() is field


def test_version_1_results_and_checkpoint(tmp_path):
    results, decoders = Results.load(V1 / "results.json"), decoders_of_version_1()
    assert (
        results
        == Results.load(V1 / "results.csv")
        == simulate(decoders, [2, 4], min_errors=50, seed=1, progress=False)
    )
    path = shutil.copy(V1 / "checkpoint.json", tmp_path)
    assert simulate(decoders, [2, 4], min_errors=1, checkpoint=path, progress=False) == results
    assert simulate(decoders, [2, 4], checkpoint=path, progress=False) == simulate(
        decoders, [2, 4], seed=1, progress=False
    )
