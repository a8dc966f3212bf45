import csv
import hashlib
import json
import pickle
from itertools import permutations

import numpy as np
import pytest
from helpers import agrees, bits
from sage.all import GF, PermutationGroup, PolynomialRing, codes, vector
from sc_reference import polar_matrix

from sage_gaut import GAutCode, SCDecoder, catalog, load_code, named_decoder, polar_code, save_code, simulate
from sage_gaut.catalog.standards.polar import tables


def encoded(C, message):
    return [int(bit) for bit in C.encode(vector(GF(2), message))]


def test_5g_gives_the_words_of_the_standard(shared):
    with (shared / "standards/nr-polar-words.csv").open() as file:
        rows = list(csv.DictReader(file))
    loaded = {}
    for row in rows:
        name = f"5g-polar-{row['sent']}-{row['payload']}"
        C = loaded[name] = loaded.get(name) or catalog.load(name)
        word = encoded(C, [int(bit) for bit in row["message"]])
        sent = [word[j] for j in range(C.length()) if j not in C.punctured_positions()]
        assert "".join(map(str, sent)) == row["word"], name
    standard = json.loads((shared / "standards/nr-polar.json").read_text())
    assert tables()["reliability"] == standard["reliability_least_to_most"]


DIGESTS = {
    "polar-128-64": "489101380650",
    "polar-128-60-minimal-27": "76c0017847ba",
    "pac-128-64": "9bdd266a8897",
    "ebch-64-36": "991f3b6acbbc",
    "5g-polar-108-64": "a609e78ec0a9",
    "5g-polar-100-19": "7b3ed9835fed",
    "5g-polar-140-64": "5e4bc9368268",
}


@pytest.mark.parametrize("name", DIGESTS)
def test_a_name_keeps_its_matrices_and_its_order(name, tmp_path):
    C = catalog.load(name)
    matrices = [C.decoding_matrix(), C.generator_matrix(), *C.known_automorphisms()]
    text = json.dumps([[bits(M).tolist() for M in matrices], C.punctured_positions(), C.sc_order()])
    assert (C.name(), hashlib.sha256(text.encode()).hexdigest()[:12]) == (name, DIGESTS[name])
    save_code(C, tmp_path / "code.json")
    stored = load_code(tmp_path / "code.json")  # which verifies the automorphisms
    assert SCDecoder(stored) == SCDecoder(C) and stored.generator_matrix() == C.generator_matrix()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("5g-polar-1088-360", "two blocks.*5g-polar-1087-360"),
        ("5g-polar-1050-1013", "two blocks"),
        ("5g-polar-32-11", "fewer than 12"),
        ("5g-polar-70-64", "75 bits, and too few"),
        ("5g-polar-9000-64", "at most 8192"),
        ("polar-100-50", "nearest are polar-128-50"),
        ("polar-128-64-minimal-27", "no code"),
        ("ebch-128-65", "ebch-128-64"),
    ],
)
def test_sizes_that_do_not_exist_are_refused(name, message):
    with pytest.raises(ValueError, match=message):
        catalog.load(name)


def test_extended_bch_codes_are_those_of_sage():
    assert catalog.load("ebch-32-16") == GAutCode(codes.BCHCode(GF(2), 31, 7).extended_code())
    assert catalog.load("bch-63-45").sc_order() == catalog.load("ebch-64-45").sc_order()[:-1]


@pytest.mark.filterwarnings("ignore:convolution=11 is read")
def test_encoding_appends_the_crc_convolves_and_transforms():
    x = PolynomialRing(GF(2), "x").gen()
    indices = [7, 11, 13, 14, 15, 19, 21, 22, 23, 25, 28, 31]
    message = [1, 0, 1, 1, 0, 0, 1, 1]
    remainder = x.parent()(message[::-1]) * x**4 % (x**4 + x + 1)
    v = np.zeros(32, int)
    v[indices] = message + [int(bit) for bit in remainder.padded_list(4)[::-1]]
    expected = np.convolve(v, [1, 0, 1, 1])[:32] @ polar_matrix(32) % 2
    forms = [
        (0x13, 0b1011),
        ("10011", "1011"),
        ([1, 0, 0, 1, 1], [1, 0, 1, 1]),
        (x**4 + x + 1, 1 + x**2 + x**3),
    ]
    for crc, convolution in forms:
        C = polar_code(32, information_set=indices, crc=crc, convolution=convolution)
        assert encoded(C, message) == expected.tolist()


def test_the_ways_to_choose_an_information_set():
    C = polar_code(128, minimal=[27])
    assert (C.dimension(), C.minimal_indices(), C.affine_blocks()) == (60, [27], [3, 4])
    assert (
        C == polar_code(128, information_set=C.information_set()) == catalog.load("polar-128-60-minimal-27")
    )
    by_weight = sorted(range(32), key=int.bit_count)
    assert polar_code(32, 16, reliability=by_weight) == GAutCode(codes.ReedMullerCode(GF(2), 2, 5))
    assert polar_code(64, 32) == catalog.load("polar-64-32")
    assert repr(pickle.loads(pickle.dumps(C))) == repr(C)
    message = vector(GF(2), [1, 0] * 30)
    assert C.unencode(C.encode(message)) == message


@pytest.mark.parametrize("indices", [[7], [3, 5, 6, 7], [5, 6, 7], [6, 7], [4, 5, 6, 7], [1, 7], [2, 5]])
def test_the_generators_give_every_affine_automorphism(indices):
    C = polar_code(8, information_set=indices)
    G, H = bits(C.generator_matrix()), bits(C.parity_check_matrix())
    affine = 0
    for a, b, c in permutations(range(1, 8), 3):
        linear = np.array([0, a, b, a ^ b, c, a ^ c, b ^ c, a ^ b ^ c])
        affine += sum(c != a ^ b and not (G[:, linear ^ shift] @ H.T % 2).any() for shift in range(8))
    assert all(C.is_generalized_automorphism(T) for T in C.known_automorphisms())
    order = PermutationGroup([(bits(T).argmax(axis=1) + 1).tolist() for T in C.known_automorphisms()]).order()
    if C.minimal_indices() is None:  # the elementary maps may generate a subgroup only
        assert affine % order == 0
    else:
        assert order == affine


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((100, 50), {}, "power of two"),
        ((8,), {}, "give the dimension"),
        ((8,), {"minimal": [3], "information_set": [7]}, "give only one"),
        ((8,), {"information_set": [8]}, "between 0 and 7"),
        ((8,), {"information_set": [7, 7]}, "repeat"),
        ((8, 3), {"minimal": [3]}, "dimension 4, not 3"),
        ((8, 3), {"reliability": [0, 1, 2]}, "each index from 0 to 7 once"),
        ((8, 3), {"crc": "CRC6"}, "9 bits"),
        ((8,), {"minimal": [3], "crc": "CRC6"}, "at least 7"),
        ((32, 3), {"crc": 6}, "constant term"),
        ((32, 3), {"crc": "CRC7"}, "with a name"),
        ((32, 3), {"convolution": [0, 1]}, "first tap"),
    ],
)
def test_wrong_arguments_are_refused(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        polar_code(*arguments, **options)


@pytest.mark.parametrize(
    ("code", "name", "options", "ebn0_db", "published_errors"),
    [
        ("polar-128-60-minimal-27", "AED-8-SC", {}, 2, 250),
        ("5g-polar-128-64", "SC", {"rule": "exact"}, 3, 1752),
        ("rm-128-64", "AED-8-SCL-4", {}, 2, 100),
        ("rm-128-64", "SCL-32", {}, 1.5, 16386),
        ("pac-128-64", "SCL-32", {}, 1.5, 12929),
        ("polar-1024-512", "SC", {}, 2, 1371),
    ],
)
def test_published_curves_are_met(code, name, options, ebn0_db, published_errors):
    [curve] = [curve for curve in catalog.published(code) if curve.decoder == name]
    fer = curve.fer[curve.ebn0_db.index(ebn0_db)]
    decoder = named_decoder(catalog.load(code), name, **options)
    [point] = simulate(decoder, ebn0_db, min_errors=400, seed=0, workers=1, progress=False)
    assert agrees(point.frame_errors, point.frames, published_errors, published_errors / fer)


@pytest.mark.parametrize(
    ("option", "number", "bits", "message"),
    [("convolution", 1011011, f"{1011011:b}", "20 taps.*0b1011011"),
     ("convolution", 133, "10000101", "0o133"),
     ("crc", 11, "1011", "CRC of 3 bits.*CRC11"), ("crc", 10011, f"{10011:b}", "13 bits.*0b10011")],
)  # fmt: skip
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_number_that_was_meant_otherwise_keeps_its_meaning_and_warns(option, number, bits, message):
    with pytest.warns(UserWarning, match=message):
        C = polar_code(64, 32, **{option: number})
    assert polar_code(64, 32, **{option: bits}) == C
    assert polar_code(64, 32, crc=0xE21, convolution=0o133).dimension() == 32


def test_masks_and_reversed_rankings_are_recognised():
    C, mask = polar_code(8, 4), [0, 0, 0, 1, 0, 1, 1, 1]
    for form in (mask, np.array(mask, bool), vector(GF(2), mask)):
        for call in (
            lambda mask: polar_code(8, information_set=mask),
            lambda mask: GAutCode(C, punctured=mask),
            C.punctured,
            C.shortened,
            C.is_information_set,
        ):
            with pytest.raises(ValueError, match="is a mask"):
                call(form)
    with pytest.warns(UserWarning, match="seems reversed"):
        polar_code(8, 4, reliability=[7, 6, 5, 3, 4, 2, 1, 0])


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_systematic_encoder_says_where_the_message_is():
    C, message = polar_code(8, 4), vector(GF(2), [1, 0, 1, 1])
    word = C.encode(message, "Systematic", systematic_positions=C.information_set())
    assert [word[j] for j in (3, 5, 6, 7)] == list(message)
    with pytest.warns(UserWarning, match="not this polar code's information_set"):
        word = C.encode(message, "Systematic")
    assert [word[j] for j in (0, 1, 2, 4)] == list(message)
