import pickle

import numpy as np
import pytest
from helpers import FIELDS, random_invertible
from sage.all import (
    GF,
    QQ,
    ZZ,
    LinearCode,
    Permutation,
    TestSuite,
    Zmod,
    codes,
    identity_matrix,
    matrix,
    random_matrix,
    set_random_seed,
    vector,
)
from scipy import sparse

from sage_gaut import GAutCode, construct_code

ROWS = [[1, 1, 0, 1], [0, 1, 1, 0], [1, 0, 1, 1]]
H = matrix(GF(2), ROWS)


@pytest.mark.parametrize(
    "form",
    [H, H.sparse_matrix(), ROWS, np.array(ROWS), np.array(ROWS, float), np.array(ROWS, bool),
     sparse.csc_matrix(ROWS), matrix(ZZ, ROWS), matrix(Zmod(2), ROWS), H.rows(), H.numpy()],
)  # fmt: skip
def test_every_form_of_a_matrix_gives_the_code(form):
    C = GAutCode(form)
    assert C.decoding_matrix() == H and C.parity_check_matrix() == H[:2] and C.dimension() == 2
    assert C == LinearCode(H.right_kernel_matrix()) == C and hash(C) == hash(GAutCode(H[1:]))


@pytest.mark.parametrize(
    ("form", "options", "message"),
    [
        ([[1, 2]], {}, "column 1: the entry 2 is not in GF.2."),
        ([[1, -1]], {}, "entry -1"),
        (matrix(ZZ, [[1, 2]]), {}, "entry 2"),
        (sparse.coo_matrix(([1, 1], ([0, 0], [0, 0]))), {}, "entry 2"),
        ([[1, 2, 3]], {"field": GF(4)}, "ambiguous.*values="),
        (np.array([[0.5, 1]]), {}, "integer"),
        (np.array([[np.nan, 1]]), {}, "integer"),
        ([[1, 0], [1]], {}, "differ in length"),
        ([1, 0], {}, "list of rows"),
        ([], {}, "no columns"),
        ("H.alist", {}, "load_code"),
        (H, {"field": GF(3)}, "wrong field"),
        (ROWS, {"field": QQ}, "not a finite field"),
        (matrix(Zmod(4), ROWS), {}, "not a finite field"),
        (sparse.coo_matrix((1, 10**9)), {}, "limit"),
        (H, {"automorphisms": [Permutation([2, 1, 3, 4])]}, r"automorphisms\[0\].*code word"),
        (H, {"punctured": [4]}, "between 0 and 3"),
    ],
)
def test_bad_input_names_its_cause(form, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        GAutCode(form, **options)


def test_the_meaning_of_integers_in_an_extension_field():
    F = GF(8, "a")
    a = F.gen()
    assert GAutCode([[0, 1, 3, 6]], field=F, values="integer").decoding_matrix().list() == [
        0,
        1,
        a + 1,
        a**2 + a,
    ]
    assert GAutCode([[0, 1, 3, -1]], field=F, values="exponent").decoding_matrix().list() == [1, a, a**3, 0]
    assert GAutCode([[a, 1, 0]]).base_ring() is F


def test_the_callers_matrix_stays_theirs():
    M = H.__copy__()
    C = GAutCode(M)
    M[0, 0] = 0
    assert C.decoding_matrix() == H and C.decoding_matrix().is_immutable()


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize(("n", "k"), [(1, 0), (1, 1), (5, 0), (5, 5), (7, 3)])
@pytest.mark.parametrize("is_sparse", [False, True])
def test_it_is_a_sage_linear_code_with_ccms(field, n, k, is_sparse):
    set_random_seed(0)
    checks = random_invertible(field, n)[: n - k]
    given = checks.stack(random_matrix(field, 2, n - k) * checks)
    C = GAutCode(given.sparse_matrix() if is_sparse else given)
    assert C.dimension() == k and C.parity_check_matrix() == checks
    assert C.dual_code().dimension() == n - k and C.dual_code().dual_code() == C
    assert GAutCode.from_generator_matrix(C.generator_matrix()) == C
    if k:
        message = vector(field, [field.random_element() for _ in range(k)])
        assert C.encode(message) in C and C.unencode(C.encode(message)) == message
    copy = pickle.loads(pickle.dumps(C))
    assert copy == C and hash(copy) == hash(C) and copy.decoding_matrix() == given
    for A in (C.ccm(), C.random_ccm(seed=1)):
        assert checks * A == identity_matrix(field, n)[: n - k] and A.is_invertible() and C.is_ccm(A)
        assert GAutCode.from_ccm(A, k).parity_check_matrix() == checks
    assert not C.is_ccm(matrix(field, n, n)) and not C.is_ccm(identity_matrix(field, n + 1))


def test_sages_own_methods_keep_working():
    hamming = codes.HammingCode(GF(2), 3)
    C = GAutCode(hamming)
    TestSuite(C).run()
    assert C.generator_matrix() == hamming.generator_matrix() and C.weight_distribution() == [
        1,
        0,
        0,
        7,
        7,
        0,
        0,
        1,
    ]
    assert C.minimum_distance(algorithm="gap") == 3 and C.systematic_generator_matrix().rank() == 4
    assert C.decode_to_code(vector(GF(2), [1, 0, 0, 0, 0, 0, 0])) == 0
    assert C.decoder("NearestNeighbor").code() is C
    assert GAutCode(hamming.dual_code()) != C and C != 3
    assert "BP" not in hamming.decoders_available()


def test_a_pickle_keeps_all_that_the_code_carries():
    C = GAutCode.from_generator_matrix(
        [[1, 1, 0], [1, 0, 1]], automorphisms=[Permutation([2, 3, 1])], punctured=[1], name="even"
    )
    copy = pickle.loads(pickle.dumps(C))
    for carried in (
        "generator_matrix",
        "decoding_matrix",
        "known_automorphisms",
        "punctured_positions",
        "name",
    ):
        assert getattr(copy, carried)() == getattr(C, carried)()


@pytest.mark.parametrize("field", FIELDS)
def test_reduced_repairs_automorphisms(field):
    set_random_seed(1)
    G, kept = matrix(field, [[1, 0, 1, 1, 0], [0, 1, 1, 0, 1]]), [0, 2, 3, 5, 6]
    spread = identity_matrix(field, 7).matrix_from_rows(kept)
    plain = GAutCode.from_generator_matrix(G * spread)
    swap = plain.gaut().from_normal_form(identity_matrix(field, 7).matrix_from_rows([4, 3, 2, 1, 0, 5, 6]))
    matrices = [swap, *(plain.gaut().random_element().matrix() for _ in range(10))]
    assert any(T.matrix_from_rows_and_columns(kept, kept).is_singular() for T in matrices)
    reduced = GAutCode(plain, automorphisms=matrices).reduced()
    assert reduced == LinearCode(G)
    for T, cut in zip(matrices, reduced.known_automorphisms(), strict=True):
        assert cut.is_invertible() and cut * G.T == spread * T * spread.T * G.T


def test_the_dual_carries_the_transposes():
    C = construct_code(12, 5, delta=3, field=GF(3), seed=0)
    assert C.dual_code().known_automorphisms() == [C.known_automorphisms()[0].T]


def test_the_dense_algebra_states_its_limit():
    with pytest.raises(ValueError, match="limited to length 16384"):
        GAutCode(sparse.eye(2, 20_000)).gaut()
