import pickle

import numpy as np
import pytest

from sage_gaut import GAutCode, OSDDecoder, catalog, simulate
from sage_gaut._sage import GF, matrix
from sage_gaut.decoders.near_ml import NearMLDecoder


def test_labels_equality_and_pickles():
    C = catalog.load("c2-32-16")
    plain, named = NearMLDecoder(C), NearMLDecoder(C, label="ML")
    assert (plain.label(), named.label()) == ("NearML", "ML")
    assert plain == named == NearMLDecoder(GAutCode(C.parity_check_matrix()[::-1]))
    assert plain != OSDDecoder(C, order=16)
    assert plain != NearMLDecoder(catalog.load("ref-32-16"))
    copy = pickle.loads(pickle.dumps(named))
    assert (copy, hash(copy), copy.label()) == (named, hash(named), "ML")


def test_a_simulation_counts_the_errors_of_exact_ml():
    C = catalog.load("c2-32-16")
    options = {"min_errors": None, "max_frames": 4096, "seed": 1, "workers": 1, "progress": False}
    near, exact = (simulate(D, 2, **options)[0] for D in (NearMLDecoder(C), OSDDecoder(C, order=16)))
    assert near.frame_errors == exact.frame_errors > 100
    assert near.ml_lower_bound == near.fer


def test_the_codes_of_dimension_0_and_n():
    llr = [-1.0, 2.0, -3.0]
    assert not NearMLDecoder(GAutCode(np.eye(3, dtype=int))).decode_llr(llr).words.any()
    assert NearMLDecoder(GAutCode([[0, 0, 0]])).decode_llr(llr).words.tolist() == [1, 0, 1]


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="NaN"):
        NearMLDecoder(GAutCode([[1, 1, 1]])).decode_llr([1, np.nan, -1])
    with pytest.raises(ValueError, match="near-ML"):
        NearMLDecoder(GAutCode(matrix(GF(3), [[1, 1, 1]])))
