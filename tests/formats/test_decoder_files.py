import json
import random

import numpy as np
import pytest
import reference
from helpers import FIXTURES, bits
from sage.all import load

from sage_gaut import (
    AEDDecoder,
    ASCEDDecoder,
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    GAutCode,
    IGAEDDecoder,
    MBBPDecoder,
    OSDDecoder,
    SCDecoder,
    catalog,
    load_decoder,
    save_code,
    save_decoder,
)

C = GAutCode(catalog.load("c2-32-16"), punctured=[3])
H, T = bits(C.decoding_matrix()), C.known_automorphisms()[0]
ROWS = np.eye(32, dtype=int)[[1, 9]] + np.eye(32, dtype=int)[[4, 20]]
STORED = FIXTURES / "v2" / "decoder.json"


def with_every_part():
    paths = [
        DecodingPath(),
        DecodingPath(
            automorphism=T,
            matrix=reference.with_auxiliary_variables(H, 2),
            drop_rows=[5],
            checks=ROWS,
            syndrome=[1, 0],
            gains=np.linspace(0.3, 2, 32),
            memory=-0.1,
            scale=0.9,
            schedule="layered",
        ),
        DecodingPath(decoder=GAEDDecoder(C, decoder=OSDDecoder(C, order=0))),
        DecodingPath(decoder=BPDecoder(C.with_decoding_matrix(H[::-1]), precision="int16")),
    ]
    return EnsembleDecoder(C, paths, iterations=12, stop_after=3, label='Δ "all" ')


@pytest.mark.parametrize(
    "D",
    [
        with_every_part(),
        BPDecoder(C, rule="sum-product"),
        GAEDDecoder(C, drop_rows=[0], skip_paths=False),
        AEDDecoder(catalog.load("c1-39-24")),
        IGAEDDecoder(C, stop_after=1, stop_within=4),
        MBBPDecoder(C, [H, C.decoding_matrix().echelon_form()]),
        ASCEDDecoder(C, [[], ROWS], affine=False),
        OSDDecoder(C, prune=False),
    ],
    ids=lambda D: type(D).__name__,
)
def test_a_decoder_file_keeps_everything(tmp_path, D):
    save_decoder(D, path := tmp_path / "decoder.json")
    again = load_decoder(path)
    assert again == D and again.arguments() == D.arguments() and again.label() == D.label()
    assert again.code().punctured_positions() == D.code().punctured_positions()


def test_the_stored_file_and_pickles_open():
    assert load_decoder(STORED) == with_every_part()
    stored = load(str(FIXTURES / "v2" / "decoders.sobj"))
    assert stored == [with_every_part(), ASCEDDecoder(C, [[], ROWS]), with_every_part().paths()[1]]


def with_successive_cancellation():
    code = GAutCode(catalog.load("rm-16-11"), repeated=[2, 2], sc_order=range(15, -1, -1))
    paths = [
        DecodingPath(decoder=SCDecoder(code, list_size=4, rule="exact")),
        DecodingPath(automorphism=code.known_automorphisms()[0], decoder=SCDecoder(code, order=range(16))),
    ]
    return EnsembleDecoder(code, paths)


def test_the_stored_file_of_version_2_opens():
    path = FIXTURES / "v3" / "decoder.json"
    assert json.loads(path.read_text())["version"] == 2
    loaded = load_decoder(path)
    assert loaded == with_successive_cancellation()
    assert loaded.code().repeated_positions() == [2, 2]
    assert loaded.code().sc_order() == list(range(15, -1, -1))


def test_a_program_is_not_saved_and_the_old_file_stays(tmp_path):
    save_decoder(BPDecoder(C), path := tmp_path / "decoder.json")
    with pytest.raises(TypeError, match="'mine' is a program"):
        save_decoder(GAEDDecoder(C, decoder=CustomDecoder(C, np.signbit, label="mine")), path)
    assert load_decoder(path) == BPDecoder(C)
    save_code(C, path)
    with pytest.raises(ValueError, match="not a sage_gaut decoder file"):
        load_decoder(path)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda r: r.update(version=4), "version 4"),
        (lambda r: r.update(kind="Custom"), "none of BP"),
        (lambda r: r.pop("code"), "'code' is missing"),
        (lambda r: r["paths"][1]["path"]["matrix"]["rows"][0].pop(), r"paths\[1\]: .*another code"),
        (lambda r: r["paths"][1]["path"]["automorphism"]["rows"].reverse(), "not an automorphism"),
        (lambda r: r["paths"][1]["path"].update(gains=float("nan")), "finite"),
        (lambda r: r["paths"][1]["path"].update(colour=1), "colour"),
    ],
)
def test_a_decoder_file_is_verified(tmp_path, change, reason):
    record = json.loads(STORED.read_text())
    change(record)
    (path := tmp_path / "decoder.json").write_text(json.dumps(record))
    with pytest.raises(ValueError, match=reason):
        load_decoder(path)


@pytest.mark.filterwarnings("ignore")
def test_a_damaged_decoder_file_gives_a_decoder_or_a_clear_error(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(150):
        node = record = json.loads(STORED.read_text())
        while True:
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not isinstance(node[key], dict | list) or not node[key] or rng.random() < 0.2:
                break
            node = node["paths" if node is record and rng.random() < 0.7 else key]
        node[key] = rng.choice([None, 7, -1, 0.5, "x", [], {}, [[]], [{}], 1e99, True])
        (path := tmp_path / "decoder.json").write_text(json.dumps(record))
        try:
            assert load_decoder(path).decode_llr(np.full(32, 2.0)).words.shape == (32,)
        except ValueError as error:
            assert "decoder.json" in str(error)
            refused += 1
    assert 75 < refused < 150
