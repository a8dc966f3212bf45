"""The order of successive cancellation in derived codes, and the warnings where it does not suit."""

import pickle

import numpy as np
import pytest
from helpers import FIXTURES, bits
from sage.all import load

from sage_gaut import GAutCode, SCDecoder, load_code, polar_code, puncture, save_code, simulate

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

P = polar_code(128, 64)
SMALL = polar_code(16, 5)


def fer(D, level):
    return simulate(D, level, min_errors=None, max_frames=2000, seed=0, workers=1)[0].fer


@pytest.mark.parametrize("list_size", [1, 4])
@pytest.mark.parametrize("lost", [[0], [127], [0, 1, 2, 4, 8]])
def test_a_punctured_code_is_decoded_like_its_parent_with_erasures(lost, list_size):
    llr = np.random.default_rng(0).normal(2.5, 2.2, (200, 128))
    llr[:, lost] = 0
    expected = np.delete(SCDecoder(P, list_size=list_size).decode_llr(llr).words, lost, axis=1)
    D = SCDecoder(P.punctured(lost), list_size=list_size)
    assert expected.any() and (D.decode_llr(np.delete(llr, lost, axis=1)).words == expected).all()


@pytest.mark.parametrize(
    "derive",
    [
        lambda C: C.punctured([0]),
        lambda C: C.punctured(range(C.length() // 2, C.length() // 2 + 2)).shortened([C.length() - 3]),
        lambda C: C.shortened([C.length() - 1]).dual_code().dual_code().punctured([0]),
        lambda C: C.punctured([5]).extended_code(),
        lambda C: C.extended_code(),
        lambda C: C.punctured([0]).direct_sum(polar_code(8, 4)),
        lambda C: C.juxtapose(C),
        lambda C: C.punctured([0]).u_u_plus_v_code(C.punctured([0])),
        lambda C: C.punctured([0]).product_code(polar_code(2, 1)),
        lambda C: puncture(C, [3], seed=0),
    ],
)
def test_a_derived_code_keeps_an_order_that_works(derive):
    assert fer(SCDecoder(derive(polar_code(64, 20))), 6) < 0.02
    # A list of all words is maximum likelihood.
    C = derive(SMALL)
    llr = np.random.default_rng(0).normal(0, 2, (20, C.length()))
    words = np.array([[int(x) for x in word] for word in C])
    found = SCDecoder(C, list_size=len(words)).decode_llr(llr).words
    assert (found == words[(llr @ words.T).argmin(axis=1)]).all()


def test_the_erased_indices_are_stored(tmp_path):
    expected = SMALL.punctured([0]).shortened([14])
    save_code(expected, tmp_path / "code.json")
    stored = [load_code(FIXTURES / "v4/code.json"), load(str(FIXTURES / "v4/code.sobj"))]
    for C in (*stored, load_code(tmp_path / "code.json"), pickle.loads(pickle.dumps(expected))):
        assert expected == C and (C.sc_order(), C.sc_erased()) == ([*range(1, 15)], [0])
    assert load_code(FIXTURES / "v3/code.json").sc_erased() == []
    with pytest.raises(ValueError, match="cannot be in sc_erased"):
        GAutCode(expected, sc_erased=[1])


def test_the_bit_reversed_convention_is_recognised():
    reversal = [int(f"{j:07b}"[::-1], 2) for j in range(128)]
    bare = GAutCode(bits(P.parity_check_matrix())[:, reversal])
    for C in (bare, polar_code(128, information_set=[reversal[i] for i in P.information_indices()])):
        with pytest.warns(UserWarning, match="bit-reversed"):
            poor = SCDecoder(C)
    assert fer(poor, 3) > 0.5 and fer(SCDecoder(bare, order=reversal), 3) < 0.05


def test_a_bit_that_must_be_guessed_draws_a_warning_unless_the_list_holds_it():
    without_order = GAutCode(P.punctured([0]).decoding_matrix())
    partly_sent = GAutCode(polar_code(32, 16), punctured=[*range(7), 15])
    for C in (without_order, partly_sent):
        with pytest.warns(UserWarning, match="must guess about 1 of the information bits"):
            poor = SCDecoder(C)
        assert fer(poor, 6) > 0.2
        SCDecoder(C, list_size=8)
