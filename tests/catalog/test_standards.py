import csv
import hashlib
import json
import random
import re

import numpy as np
import pytest
from helpers import agrees
from sage.all import GF, codes

from sage_gaut import BPDecoder, GAutCode, catalog, count_four_cycles, is_monomial, read_matrix, simulate
from sage_gaut.algebra.convert.arrays import support
from sage_gaut.catalog import lookup
from sage_gaut.catalog.standards import nr
from sage_gaut.catalog.standards.family import Size


def checks(name):
    H = lookup.find(name).member.build().checks
    return H if isinstance(H, np.ndarray) else H.toarray()


def lifted(base, z):
    one = np.eye(z, dtype=np.uint8)
    return np.block([[np.roll(one, s, 1) * (s >= 0) for s in row] for row in base])


def base_matrix(path):
    return np.array([line.split() for line in path.read_text().splitlines()[1:] if line.strip()], int)


DIGESTS = {
    "5g-132-66": "7c614b2fe98f",
    "5g-128-64": "064b4fa195b2",
    "5g-400-350": "019748d8d400",
    "ccsds-256-128": "d28170cca1b1",
    "ccsds-512-256": "1021ba3d2b7d",
    "wifi-648-540": "a6e8fdc9d262",
    "wimax-576-384a": "a522337a0761",
    "wimax-672-504b": "9f2afbcb3e32",
    "bch-63-30": "9aebc5d684d9",
    "bch-127-64": "b37c5819dbb4",
    "rm-128-64": "af70d8c6ea72",
    "rm-32-16": "b349af5eb0d7",
}


@pytest.mark.parametrize("name", DIGESTS)
def test_the_matrices_that_checkpoints_rely_on_stay(name):
    C = catalog.load(name)
    matrices = [C.decoding_matrix(), *C.known_automorphisms()]
    text = json.dumps([[np.argwhere(support(M)).tolist() for M in matrices], C.punctured_positions()])
    assert (C.name(), hashlib.sha256(text.encode()).hexdigest()[:12]) == (name, DIGESTS[name])


def test_5g_equals_the_published_matrices(shared):
    C = catalog.load("5g-132-66")
    assert C.decoding_matrix() == read_matrix(shared / "standards/nr-132-66.alist")
    assert C.punctured_positions() == list(range(22))
    everything = read_matrix(shared / "standards/nr-132-66-all-rows.qc")
    assert catalog.extension_rows("5g-132-66", range(42)) == everything
    assert catalog.extension_rows("5g-132-66") == everything[88:]
    assert catalog.extension_rows("5g-132-66", 9) == everything[99:110]


# n, k, base graph, Z: fillers, an end inside a block, inside the core, and at the end of the buffer
LAYOUTS = [
    (128, 64, 2, 11), (100, 40, 2, 7), (80, 66, 2, 11), (550, 110, 2, 20), (340, 292, 2, 40),
    (340, 293, 1, 14), (600, 402, 2, 52), (600, 403, 1, 20), (924, 561, 2, 64),
    (480, 60, 2, 10), (460, 60, 2, 10), (9, 3, 2, 2), (1024, 120, 2, 20), (1500, 60, 2, 10),
]  # fmt: skip


@pytest.mark.parametrize(("n", "k", "graph", "z"), LAYOUTS)
def test_5g_sends_what_the_standards_encoder_sends(shared, n, k, graph, z):
    base = np.full({1: (46, 68), 2: (42, 52)}[graph], -1)
    shift_set = next(i for i, a in enumerate((2, 3, 5, 7, 9, 11, 13, 15)) if z in [a << j for j in range(8)])
    with (shared / f"standards/nr-bg{graph}.csv").open() as file:
        for row in csv.DictReader(file):
            base[int(row["row"]), int(row["column"])] = int(row[f"set{shift_set}"]) % z
    H, information = lifted(base, z), (base.shape[1] - base.shape[0]) * z
    buffer = [j for j in range(2 * z, H.shape[1]) if not k <= j < information]
    C = catalog.load(f"5g-{n}-{k}")
    G = support(C.generator_matrix().echelon_form())
    assert (G[:, :k] == np.eye(k)).all() and C.dimension() == k
    words = np.zeros((k, H.shape[1]), np.float32)
    words[:, :k], words[:, information : information + 4 * z] = G[:, :k], G[:, k : k + 4 * z]
    words[:, information + 4 * z :] = words @ H[4 * z :].T % 2
    assert not (words @ H.T % 2).any()
    assert (G[:, C.sent_positions()] == words[:, np.resize(buffer, n)]).all()


def test_the_choice_of_the_base_graph_and_the_lifting_size():
    dimensions = (192, 193, 560, 561, 640, 641, 650)
    assert [nr.layout(Size(1000, k)).z for k in dimensions] == [32, 26, 72, 64, 72, 72, 72]
    sizes = [(5708, 3824), (5707, 3824), (7000, 3825), (15360, 3840), (25344, 8448)]
    assert [nr.layout(Size(*size))[:2] for size in sizes] == [
        (2, 384),
        (1, 176),
        (1, 176),
        (2, 384),
        (1, 384),
    ]
    assert not any(nr.layout(Size(*size)) for size in [(15364, 3841), (131073, 8448), (9000, 8449)])


@pytest.mark.parametrize(
    ("name", "orders"),
    [("5g-132-66", [11]), ("5g-80-66", [11]), ("5g-128-64", []), ("5g-131-66", []), ("ccsds-256-128", [32]),
     ("ccsds-128-64", [16]), ("wifi-648-540", [27]), ("wimax-672-504b", [28]),
     ("bch-63-30", [63, 6]), ("rm-128-64", [127, 2, 2])],
)  # fmt: skip
def test_the_automorphisms(name, orders):
    C = catalog.load(name)
    H, G = C.decoding_matrix(), C.generator_matrix()
    for T, order in zip(C.known_automorphisms(), orders, strict=True):
        assert is_monomial(T) and (H * T * G.T).is_zero() and (T**order).is_one() and not T.is_one()


def test_the_longest_5g_code_loads():
    C = catalog.load("5g-25344-8448")
    assert (C.decoding_matrix().dimensions(), len(C.punctured_positions())) == ((46 * 384, 68 * 384), 768)


def test_wifi_and_wimax_equal_their_tables(shared):
    for name in catalog.names("wifi"):
        n, k = map(int, name.split("-")[1:])
        rate = {12: "12", 16: "23", 18: "34", 20: "56"}[24 * k // n]
        assert (
            checks(name) == lifted(base_matrix(shared / f"standards/wifi/N{n}_R{rate}.qc"), n // 24)
        ).all()
    files = {
        (12, ""): "5",
        (16, "a"): "66A",
        (16, "b"): "66B",
        (18, "a"): "75A",
        (18, "b"): "75B",
        (20, ""): "83",
    }
    for z in (24, 28, 96):
        for (blocks, variant), file in files.items():
            base = base_matrix(shared / f"standards/wimax/R0_{file}_Z96.qc")
            base = np.where(base > 0, base % z if file == "66A" else base * z // 96, base)
            assert (checks(f"wimax-{24 * z}-{blocks * z}{variant}") == lifted(base, z)).all()
    assert (checks("wimax-576-384") == checks("WiMAX-576-384-A")).all()


@pytest.mark.parametrize("name", [*catalog.names("ccsds"), *catalog.names("wifi")[:2], "wimax-2304-1152"])
def test_the_ldpc_codes_have_full_rank_and_no_4_cycles(name):
    C = catalog.load(name)
    assert name.endswith(f"-{C.length()}-{C.dimension()}") and count_four_cycles(C) == 0


@pytest.mark.parametrize(
    ("name", "distance", "ones"),
    [("bch-7-4", 3, 4), ("bch-15-1", 15, 2), ("bch-31-16", 7, 8), ("bch-63-30", 13, 12),
     ("bch-63-36", 11, 14), ("bch-127-113", 5, 56), ("bch-255-247", 3, 128),
     ("bch-511-502", 3, 256), ("bch-1023-1013", 3, 512)],
)  # fmt: skip
def test_bch_is_sages_code_on_its_lightest_checks(name, distance, ones):
    C = catalog.load(name)
    g = codes.BCHCode(GF(2), C.length(), distance).generator_polynomial()
    H = support(C.decoding_matrix()).astype(int)
    # The shifts of g span Sage's code, and the shift is a verified automorphism of ours.
    assert not (H @ np.array(g.padded_list(C.length()), int) % 2).any()
    assert C.dimension() == C.length() - g.degree() == C.length() - len(H)
    assert H.sum(axis=1).min() == ones and H.sum() <= 1.02 * ones * len(H)


@pytest.mark.parametrize(("r", "m"), [(0, 2), (1, 2), (0, 4), (3, 4), (1, 5), (2, 6), (3, 7)])
def test_rm_is_sages_code_on_its_lightest_checks(r, m):
    theirs = codes.ReedMullerCode(GF(2), r, m)
    C = catalog.load(f"rm-{2**m}-{theirs.dimension()}")
    assert C.generator_matrix().row_space() == theirs.generator_matrix().row_space()
    assert support(C.decoding_matrix()).sum(axis=1).tolist() == [2 ** (r + 1)] * (2**m - C.dimension())


def test_a_stored_code_keeps_its_name():
    assert catalog.load("BCH-63-45").decoding_matrix() == catalog.load("bch-63-45").decoding_matrix()
    assert "optimize_parity_check" in catalog.describe("bch-63-45") and "bch-63-45" in catalog.names("bch")


@pytest.mark.parametrize(
    ("wrong", "right"),
    [("bch-63-31", "bch-63-30"), ("bch-64-30", "bch-63-30"), ("rm-128-60", "rm-128-64"),
     ("wifi-650-540", "wifi-648-540"), ("wimax-576-288b", "wimax-576-288"),
     ("ccsds-1024-512", "ccsds-512-256"),
     ("5g-200000-66", "5g-131072-66"), ("5g-66-132", "5g-133-132"), ("5g-132-66a", "5g-132-66"),
     ("nr-132-66", "5g-132-66"), ("c2-32-15", "c2-32-16"), ("5g-0-0", "5g-2-1")],
)  # fmt: skip
def test_a_missing_code_names_the_nearest(wrong, right):
    for function in (catalog.load, catalog.describe, catalog.published):
        with pytest.raises(ValueError, match=f"the nearest are ([^.]* )?{right}[,.]"):
            function(wrong)


def test_every_suggestion_exists():
    rng = random.Random(0)
    for family in list(catalog.families()) * 5:
        n, k = (int(10 ** rng.uniform(0, 6)) for _ in range(2))
        with pytest.raises(ValueError) as error:
            catalog.describe(f"{family}-{n}-{k}z")
        nearest = re.search(r"nearest are ([^.]*)\.", str(error.value))[1].split(", ")
        assert all(name.startswith(family) and catalog.describe(name) for name in nearest)


def test_bad_arguments():
    for name in (None, 5, "", "5g", "../data/c1-39-24", "5g-" + "9" * 5000 + "-1"):
        with pytest.raises(ValueError, match="the families 5g-N-K"):
            catalog.load(name)
    with pytest.raises(ValueError, match="only the 5G codes"):
        catalog.extension_rows("wifi-648-324")
    with pytest.raises(ValueError, match="between 0 and 41"):
        catalog.extension_rows("5g-132-66", [42])
    with pytest.raises(ValueError, match="'wimax'"):
        catalog.names("dvb")
    assert catalog.extension_rows("5g-506-66").dimensions() == (0, 528)


def test_extension_rows_halve_the_code():
    C = catalog.load("5g-128-64")
    rows = catalog.extension_rows("5g-128-64")[:5]
    assert GAutCode(C.decoding_matrix().stack(rows)).dimension() == 64 - 5


def test_the_published_curves_equal_their_source(shared):
    theirs = []
    for name in ("ensembles.csv", "greedy.csv"):
        with (shared / "curves" / name).open() as file:
            theirs += [
                (r["code"], r["decoder"], float(r["ebn0_db"]), float(r["fer"])) for r in csv.DictReader(file)
            ]
    curves = [c for name in ("5g-132-66", "bch-63-30", "5g-128-64") for c in catalog.published(name)]
    ours = [(*c[:2], *point) for c in curves for point in zip(*c[2:], strict=True) if c.decoder != "ML"]
    assert sorted(ours) == sorted(theirs)
    assert all(catalog.sources(c.code)[c.decoder] for c in curves) and catalog.published("rm-32-16") == []


def test_5g_agrees_with_sionna():
    (curve,) = catalog.published("5g-128-64")
    decoder = BPDecoder(catalog.load("5g-128-64"), rule="sum-product", iterations=20)
    results = simulate(
        decoder, [1, 2, 3], count="information", min_errors=1000, seed=0, workers=1, progress=False
    )
    for p, errors in zip(results, [5033, 1547, 1127], strict=True):
        assert agrees(p.frame_errors, p.frames, errors, errors / curve.fer[curve.ebn0_db.index(p.ebn0_db)])


def test_wimax_agrees_with_aff3ct():
    decoder = BPDecoder(catalog.load("wimax-576-288"), rule="sum-product", iterations=100)
    (p,) = simulate(decoder, 1.5, count="information", min_errors=200, seed=0, workers=1, progress=False)
    assert agrees(p.frame_errors, p.frames, 127, 1094)
