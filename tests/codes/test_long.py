import numpy as np
import pytest
from sage.all import GF, matrix, random_matrix, set_random_seed, vector
from scipy import sparse

from sage_gaut import BPDecoder, GAutCode
from sage_gaut.algebra.linear import rank
from sage_gaut.channels.links import link_plan


def staircase(n):
    rng, m = np.random.default_rng(0), n // 2
    left = sparse.csr_matrix((np.ones(3 * m), (rng.integers(0, m, 3 * m), np.arange(3 * m) // 3)), (m, m)) > 0
    return sparse.hstack([left, sparse.eye(m) + sparse.eye(m, k=-1)], "csr").astype(int)


@pytest.mark.parametrize("q", [2, 3, 4, 9])
def test_sparse_ranks_are_sages(q, monkeypatch):
    monkeypatch.setattr(rank, "MAX_DENSE", 0)
    set_random_seed(q)
    for rows, columns, density in ((1, 1, 0), (12, 60, 0.1), (30, 20, 0.1), (25, 25, 0.08), (10, 40, 0.6)):
        M = random_matrix(GF(q), rows, columns, density=density)
        M = M.stack(M[0] - M[-1]).stack(M[: rows // 3]).sparse_matrix()
        independent = list(M.dense_matrix().transpose().pivots())
        assert rank.independent_row_indices(M) == independent
        basis = rank.rows_of(M, independent).sparse_matrix()
        assert basis == M[independent, :] and rank.spans(basis, M)
        assert not independent or not rank.spans(basis[1:], M)


@pytest.mark.parametrize(("q", "n"), [(2, 16_400), (3, 2100), (4, 2100)])
def test_a_code_past_the_dense_limit_prints_hashes_and_compares(q, n):
    H = staircase(n)
    C = GAutCode(H, field=q)
    same = GAutCode(sparse.vstack([H[::-1], (H[0] + H[n // 4]) != 0]), field=q)
    other = GAutCode(H[:, np.roll(np.arange(n), 1)], field=q)
    assert repr(C) == repr(same) == repr(other) == f"[{n}, {n // 2}] GAut code over GF({q})"
    assert same == C and hash(C) == hash(same) and other != C
    assert C.with_decoding_matrix(same.decoding_matrix()).parity_check_matrix().nrows() == n // 2
    with pytest.raises(ValueError, match="not a dual code word"):
        C.with_decoding_matrix(other.decoding_matrix())


def test_a_long_code_encodes_as_its_generator_matrix_does():
    H = staircase(2100)[:, ::-1]
    C, message = GAutCode(H), vector(GF(2), np.random.default_rng(0).integers(0, 2, 1050).tolist())
    word = C.encode(message)
    assert word == message * matrix(C.generator_matrix()) and C.unencode(word) == message
    assert C.random_element() in C and BPDecoder(C).decode_to_message(word) == message
    assert tuple(np.flatnonzero(link_plan(C, count="information").counted)) == C.generator_matrix().pivots()
