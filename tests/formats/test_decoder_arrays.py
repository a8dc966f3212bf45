"""Exported decoders, run with plain NumPy from the keys that docs/exported-decoders.md describes."""

import json
import random
import re
from pathlib import Path

import numpy as np
import pytest
import reference
import series_reference
from helpers import FIXTURES, bits
from numpy.testing import assert_array_equal
from sage.all import GF, codes
from scipy.io import loadmat

from sage_gaut import (
    AEDDecoder,
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    GAutCode,
    IGAEDDecoder,
    OSDDecoder,
    SCDecoder,
    catalog,
    design_ensemble,
    load_decoder,
    named_decoder,
    save_decoder,
)

C = catalog.load("c2-32-16")
H = bits(C.decoding_matrix())
PAGE = Path(__file__).parents[2] / "docs/exported-decoders.md"
FAMILIES = ["matrices", "subcodes", "gains", "memory", "scales", "offsets"]
MATRICES = ("H", "T", "back", "U", "image", "kernel")


def read(path):
    if path.suffix == ".npz":
        return dict(np.load(path, allow_pickle=False))
    arrays = loadmat(path)
    return {
        name: value if name.rpartition("_")[2] in MATRICES else value.squeeze()
        for name, value in arrays.items()
        if not name.startswith("__")
    }


def within(arrays, prefix):
    return {name.removeprefix(prefix): value for name, value in arrays.items() if name.startswith(prefix)}


def cancel_successively(path, llr):
    """Min-sum on x = u F, where each bit of u is decided, or is a sum of those decided."""
    U = path["U"].astype(int)
    order = path["order"].astype(int)
    columns = {int(index): column for column, index in enumerate(path["information"])}
    decided = np.zeros((len(llr), U.shape[1]), int)

    def node(values, first):
        if values.shape[1] == 1:
            if first in columns:
                decided[:, columns[first]] = values[:, 0] < 0
            return (decided @ U[first] % 2)[:, None]
        a, b = np.split(values, 2, axis=1)
        left = node(np.sign(a) * np.sign(b) * np.minimum(abs(a), abs(b)), first)
        right = node(b + (1 - 2 * left).astype(np.float32) * a, first + a.shape[1])
        return np.hstack([left ^ right, right])

    by_index = np.zeros((len(llr), len(U)), np.float32)
    by_index[:, order] = llr
    return node(by_index, 0)[:, order].astype(np.uint8)


def run_path(path, checks, llr):
    """Return the path's words, and its iterations."""
    channel = llr
    if path["T"].size:
        llr = series_reference.mapped(path["T"], llr)
        llr[:, channel.shape[1] :] = 0
    llr = llr.astype(np.float32) * path["gains"].astype(np.float32)
    iterations = np.zeros(len(llr))
    if path["kind"] == "BP":
        names = ("rule", "scale", "offset", "schedule", "early_stop", "precision")
        words, _, iterations, _ = reference.bp(
            path["H"],
            llr,
            iterations=int(path["iterations"]),
            syndrome=path["syndrome"],
            memory=path["memory"].astype(np.float32),
            **{name: path[name].item() for name in names},
        )
    elif path["kind"] == "SC":
        words = cancel_successively(path, llr)
    elif path["kind"] == "fallback":
        first = within(path, "first_path0_")
        count = int(first["iterations"])
        soft = series_reference.soft_output(first["H"], llr, path["soft"].item(), count)
        words = run_ensemble(within(path, "first_"), checks, llr)
        lists = series_reference.then_osd(checks, llr, [words], [soft], int(path["second_path0_order"]))
        words = np.array([found[0] for found in lists])
    elif path["kind"] == "OSD":
        words = reference.osd(checks, llr, int(path["order"]))
    else:
        words = run_ensemble(path, checks, llr)
    decided = words
    if path["back"].size:
        words = reference.times(words, path["back"].T)
    if "kernel" in path:
        words = reference.best_in_list(checks, channel, [words ^ row for row in path["kernel"]])[0]
        words[~reference.is_code_word(decided, path["image"])] = np.eye(32)[0]  # no code word
    return words, iterations


def run_ensemble(arrays, checks, llr):
    candidates = []
    reached = np.zeros(len(llr), int)
    for i in range(int(arrays["paths"])):
        words, iterations = run_path(within(arrays, f"path{i}_"), checks, llr)
        if arrays["stop_after"] and i:
            stopped = reached >= arrays["stop_after"]
            words[stopped] = candidates[0][stopped]
        candidates.append(words)
        is_quick = (arrays["stop_within"] < 0) | (iterations <= arrays["stop_within"])
        reached += reference.is_code_word(words, checks) & is_quick
    return reference.best_in_list(checks, llr, candidates)[0]


def every_kind_of_path():
    rng = np.random.default_rng(0)
    T = C.known_automorphisms()[0]
    row = [[1, 1] + [0] * 30]
    paths = [
        DecodingPath(gains=rng.uniform(0.5, 1.5, 32), memory=rng.uniform(-0.3, 0.3, 32)),
        DecodingPath(automorphism=T, drop_rows=[2], schedule="layered", offset=0.1),
        DecodingPath(automorphism=~T, matrix=reference.with_auxiliary_variables(H, 3), gains=0.9),
        DecodingPath(checks=row, syndrome=[1], precision="int16"),
        DecodingPath(checks=row, syndrome=[0], iterations=4, early_stop=False),
        DecodingPath(automorphism=T, decoder=BPDecoder(C, iterations=3)),
        DecodingPath(decoder=GAEDDecoder(C, iterations=2)),
        DecodingPath(decoder=OSDDecoder(C, order=0)),
    ]
    return EnsembleDecoder(C, paths, label="Δ")


def with_an_endomorphism():
    singular = 1 - C.ccm()[:, 31] * (~C.ccm())[31, :]  # takes one code word to 0
    return EnsembleDecoder(
        C, [DecodingPath(endomorphism=singular), DecodingPath(decoder=OSDDecoder(C, order=0))]
    )


@pytest.mark.parametrize(
    "make",
    [
        every_kind_of_path,
        lambda: design_ensemble(
            C, paths=4, iterations=6, ebn0_db=2, families=FAMILIES, candidates=1, seed=0, progress=False
        ),
        lambda: GAEDDecoder(C, powers=2, stop_after=1, stop_within=2),
        lambda: IGAEDDecoder(C),
        lambda: named_decoder(C, "BP-3+OSD-1"),
        with_an_endomorphism,
        lambda: BPDecoder(C, iterations=5),
        lambda: AEDDecoder(code := catalog.load("rm-32-16"), paths=3, decoder=SCDecoder(code), seed=0),
        lambda: SCDecoder(catalog.load("pac-128-64")),
    ],
)
def test_plain_numpy_gets_our_words(tmp_path, make):
    decoder = make()
    llr = reference.transmit(bits(decoder.code().decoding_matrix()), 1.5, 150, seed=0)[1]
    ours = decoder.decode_llr(llr).words
    documented = set(re.findall(r"`(\w+)`", PAGE.read_text()))
    for path in (tmp_path / "decoder.npz", tmp_path / "decoder.mat"):
        save_decoder(decoder, path)
        arrays = read(path)
        assert_array_equal(run_ensemble(arrays, arrays["H"], llr), ours)
        assert {re.sub(r"path\d+_|first_|second_", "", name) for name in arrays} <= documented
        assert arrays["label"] == decoder.label() and load_decoder(path) == decoder


def test_over_a_larger_field(tmp_path):
    a = GF(4).gen()
    code = GAutCode(codes.HammingCode(GF(4), 2), punctured=[0], repeated=[2])
    decoder = EnsembleDecoder(code, [DecodingPath(automorphism=a * code.gaut().one().matrix())])
    save_decoder(decoder, tmp_path / "decoder.npz")
    arrays = read(tmp_path / "decoder.npz")
    assert (arrays["q"], list(arrays["modulus"]), list(arrays["sent"])) == (4, [1, 1, 1], [1, 2, 3, 4, 2])
    assert_array_equal(arrays["path0_T"], 2 * np.eye(5))
    assert_array_equal(arrays["path0_back"], 3 * np.eye(5))


def test_a_program_is_refused(tmp_path):
    with pytest.raises(TypeError, match="is a program"):
        save_decoder(GAEDDecoder(C, decoder=CustomDecoder(C, lambda llr: llr < 0)), tmp_path / "decoder.mat")
    assert not list(tmp_path.iterdir())


def test_json_under_the_name_of_a_mat_file_still_opens(tmp_path):
    """Earlier releases wrote JSON whatever the suffix was."""
    save_decoder(BPDecoder(C), tmp_path / "decoder.json")
    (tmp_path / "decoder.mat").write_text(json.dumps(json.loads((tmp_path / "decoder.json").read_text())))
    assert load_decoder(tmp_path / "decoder.mat") == BPDecoder(C)


@pytest.mark.parametrize("name", ["decoder.mat", "decoder.npz"])
def test_the_stored_file_opens_and_a_damaged_one_is_named(tmp_path, name):
    expected = GAEDDecoder(C, stop_after=2)
    assert load_decoder(FIXTURES / "v3" / name) == expected
    content = (FIXTURES / "v3" / name).read_bytes()
    rng = random.Random(0)
    for _ in range(40):
        at = rng.randrange(len(content))
        (tmp_path / name).write_bytes(
            content[:at] + rng.randbytes(1) + content[at + rng.choice([1, 10**6]) :]
        )
        try:
            assert load_decoder(tmp_path / name) == expected
        except ValueError as error:
            assert name in str(error)
