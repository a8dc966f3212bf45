"""Encoding lists and batches, against Sage's product with the generator matrix."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sage.all import GF, codes, matrix, vector
from sage.coding.decoder import DecodingError
from sage.coding.encoder import EncodingError

from sage_gaut import BPDecoder, GAutCode, OSDDecoder, catalog
from sage_gaut.algebra.convert.symbols import from_symbols


def with_a_generator_of_its_own(q):
    G = codes.HammingCode(GF(q), 3 if q == 2 else 2).generator_matrix()
    mixing = matrix(GF(q), G.nrows(), lambda i, j: int(i >= j))
    return GAutCode.from_generator_matrix(mixing * G[::-1])


@pytest.mark.parametrize(
    "make",
    [
        lambda: catalog.load("5g-132-66"),
        lambda: catalog.load("wimax-2304-1152"),
        lambda: GAutCode(codes.HammingCode(GF(9), 2).parity_check_matrix()),
        *(lambda q=q: with_a_generator_of_its_own(q) for q in (2, 3, 4)),
    ],
)
def test_a_batch_is_the_messages_times_the_generator_matrix(make):
    C = make()
    field = C.base_ring()
    messages = np.random.default_rng(0).integers(0, field.order(), (300, C.dimension()))
    words = C.encode(messages)
    message = from_symbols(messages[299], field)
    word = message * C.generator_matrix()
    assert from_symbols(words[299], field) == word == C.encode(message) == C(message)
    assert C.encode(messages[299].tolist()) == C.encode(message.list()) == word
    assert C.unencode(word) == C.unencode(words[299].tolist()) == message
    assert_array_equal(C.unencode(words), messages)
    assert_array_equal(C.encode(messages[299].astype(float)), words[299])
    for form in (messages[299:].tolist(), [message], matrix([message])):
        assert_array_equal(C.encode(form), words[299:])
    assert C.unencode(C.encode(messages[:0])).shape == (0, C.dimension())
    words[7, -1] = not words[7, -1]
    with pytest.raises(EncodingError, match="word 7 is not in the code"):
        C.unencode(words)
    assert_array_equal(C.unencode(words, nocheck=True), messages)


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        ([1, 0, 1], "length 2, not 3"),
        ([1, 2], "position 1: the entry 2"),
        (np.array([[0, 1], [-1, 0]]), "message 1 is not over GF"),
        (np.array([256, 0]), "entry 256"),
        ([0.5, 0], "0.5"),
        ([[1, 0], [1]], "message 1 must have length 2"),
        (np.zeros((2, 2, 2)), "two axes"),
        ("10", "a vector, a list or an array"),
        (vector(GF(3), [1, 1]), "not over GF"),
    ],
)
def test_a_bad_message(message, reason):
    with pytest.raises((TypeError, ValueError), match=reason):
        GAutCode([[1, 1, 1]]).encode(message)


def test_another_encoder():
    C = GAutCode([[1, 1, 1]])
    assert C.unencode(C.encode([1, 0], "Systematic"), "Systematic") == vector(GF(2), [1, 0])
    with pytest.raises(ValueError, match="encoder_name must be one of"):
        C.encode([1, 0], 3.5)


def test_extreme_codes():
    assert GAutCode([[1, 0], [0, 1]]).encode(np.zeros((3, 0))).tolist() == [[0, 0]] * 3
    large = GAutCode([[1, 1]], field=GF(65537))
    assert large.encode([5]) == vector(GF(65537), [5, -5]) and large.unencode([5, 65532])[0] == 5
    with pytest.raises(ValueError, match="up to 256 elements"):
        large.encode([[5]])


def test_decoding_to_messages():
    C = with_a_generator_of_its_own(2)
    messages = np.random.default_rng(0).integers(0, 2, (20, 4))
    llr = 3.0 - 6.0 * C.encode(messages)
    llr[:, 2] *= -0.1
    assert_array_equal(OSDDecoder(C).decode_to_message(llr), messages)
    assert C.decode_to_message(llr[3].tolist(), "OSD") == vector(GF(2), messages[3].tolist())
    helpless = BPDecoder(C, iterations=0)
    with pytest.warns(UserWarning, match="no code word in 20 of 20 frames"):
        assert helpless.decode_to_message(llr).shape == (20, 4)
    with pytest.raises(DecodingError):
        helpless.decode_to_message(llr[0])
