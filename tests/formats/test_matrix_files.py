import csv
import io
import pickle
import random
import re
import warnings

import numpy as np
import pytest
import scipy.io
from helpers import FIELDS, FIXTURES, bits
from numpy.testing import assert_array_equal
from sage.all import GF, matrix, random_matrix, set_random_seed
from sage.structure.element import Matrix
from scipy import sparse

from sage_gaut import load_code, read_matrix, write_matrix

H = matrix(GF(2), [[1, 1, 0, 1, 0, 0], [0, 1, 1, 0, 1, 0], [1, 0, 1, 0, 0, 1], [1, 1, 1, 0, 0, 0]])
DIALECTS = sorted((FIXTURES / "matrices").iterdir())
PADDED = (FIXTURES / "matrices/padded.alist").read_text()

RESAVED = {
    "as it is": lambda text: text.encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "title": lambda text: f"Prüfmatrix of the (6, 2) code, 2024\n{text}".encode("cp1252"),
    "short title": lambda text: f"BCH 63 45\n{text}".encode(),
    "tabs": lambda text: re.sub(r"(?<=\d) +(?=[-\d])", "\t", text).encode(),
    "1.0": lambda text: re.sub(
        r"(?<![\w.(+])(?<!Columns )(?<!Column )(?<!through )(\d)(?![\w.])", r"\1.0", text
    ).encode(),
}


@pytest.mark.parametrize("path", DIALECTS, ids=lambda path: path.name)
def test_every_dialect_in_every_saved_form(read, path):
    for name, save in RESAVED.items():
        assert read(save(path.read_text())) == H, name


def test_the_published_files(shared, read):
    with (shared / "matrices/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        path = shared / "matrices" / row["file"]
        C = load_code(path)
        M = C.decoding_matrix()
        assert (*M.dimensions(), len(M.dict()), C.length() - C.dimension()) == tuple(
            int(row[key]) for key in ("rows", "columns", "ones", "rank")
        )
        assert M[0].support() == [int(j) for j in row["first_row"].split()]
        for name, save in RESAVED.items() if M.ncols() < 600 else ():
            assert read(save(path.read_text())) == M, (path.name, name)
    assert load_code(shared / "matrices/AR4JA_4096_8192.qc").punctured_positions() == list(range(8192, 10240))
    assert load_code(shared / "matrices/simple_g_matrix.alist", generator=True).generator_matrix()[
        0
    ].support() == [0, 5, 6, 7]
    with pytest.warns(UserWarning, match=r"x\^6 \+ x\^4 \+ x\^3 \+ x \+ 1 is assumed"):
        M = read_matrix(shared / "matrices/NB_N96_K48_GF64.txt", values="exponent")
    assert M.dimensions() == (8, 16) and len(M.dict()) == 32 and M[0, 3] == GF(64).gen() ** 27


def test_a_base_matrix_and_its_puncturing_pattern(read):
    def block(shift):
        return np.roll(np.eye(3), shift, axis=1) * (shift >= 0)

    expected = np.block([[block(s) for s in row] for row in ([0, 1, -1, 2], [2, -1, 0, 0])])
    for save in RESAVED.values():
        with pytest.warns(UserWarning, match="punctures 3 positions"):
            assert_array_equal(bits(read(save((FIXTURES / "base.qc").read_text()))), expected)
    assert load_code(FIXTURES / "base.qc").punctured_positions() == [9, 10, 11]
    assert_array_equal(bits(read("0 1 -1 5\n2 -1 0 0", lifting=3)), expected)
    assert_array_equal(bits(read("2 1 3\n0 1", zero_block=-1)), expected[:3, :6])
    with pytest.raises(ValueError, match="lifting="):
        read("0 1 -1 5\n2 -1 0 0")


@pytest.mark.filterwarnings("ignore:.*is assumed")
@pytest.mark.parametrize("name", ["gf8.alist", "gf8-rows.txt"])
def test_non_binary_values_are_never_guessed(name):
    a = GF(8).gen()
    assert read_matrix(FIXTURES / name, values="integer") == matrix(
        [[a + 1, 1, 0, a**2 + a], [0, a**2 + 1, a, 0]]
    )
    assert read_matrix(FIXTURES / name, values="exponent") == matrix([[a**3, a, 0, a**6], [0, a**5, a**2, 0]])
    with pytest.raises(ValueError, match=r"values='integer'.*values='exponent'"):
        read_matrix(FIXTURES / name)
    with pytest.raises(ValueError, match=r"over GF\(8\)"):
        read_matrix(FIXTURES / name, field=GF(4), values="integer")


def test_a_file_of_zeros_and_ones_over_an_extension_field_is_ambiguous_too(read):
    with pytest.raises(ValueError, match="values="):
        read("2 1 4\n1 1\n2\n1 0 2 1")
    with pytest.raises(ValueError, match="would be zero"):
        read("2 1 4\n1 1\n2\n1 0 2 1", values="integer")


@pytest.mark.filterwarnings("ignore:.*(does not apply|looks transposed)")
@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("suffix", [".alist", ".ALIST", ".txt", ".csv", ".mtx"])
def test_what_is_written_is_read(tmp_path, field, suffix):
    set_random_seed(0)
    shapes = [(m, n) for m in (1, 2, 3, 4, 7) for n in (1, 2, 3, 4, 9)]
    for M in (random_matrix(field, *shape, density=density) for shape in shapes for density in (0, 0.4, 1)):
        write_matrix(M, path := tmp_path / f"M{suffix}")
        assert read_matrix(path, field=field, values="integer") == M, path.read_text()


def test_peers_read_what_is_written(tmp_path):
    for name in ("H.mtx", "H.txt", "H.alist"):
        write_matrix(H, tmp_path / name)
    assert_array_equal(scipy.io.mmread(tmp_path / "H.mtx").toarray(), bits(H))
    assert_array_equal(np.loadtxt(tmp_path / "H.txt"), bits(H))
    assert (tmp_path / "H.alist").read_text() == PADDED
    with pytest.raises(ValueError, match="names no format"):
        write_matrix(H, tmp_path / "H.xlsx")


def saved(save, *args, **options):
    save(file := io.BytesIO(), *args, **options)
    return file.getvalue()


BINARY = [
    saved(np.save, bits(H)),
    saved(np.savez_compressed, H=bits(H).astype(float), k=2),
    saved(sparse.save_npz, sparse.csr_matrix(bits(H))),
    saved(scipy.io.savemat, {"H": bits(H), "n": 6, "note": "text"}),
    saved(scipy.io.savemat, {"H": sparse.csc_matrix(bits(H).astype(float))}, do_compression=True),
]


def test_numpy_scipy_and_matlab_files(read):
    assert all(read(content) == H for content in BINARY)
    assert read(saved(scipy.io.mmwrite, sparse.coo_matrix(bits(H.T * H)), symmetry="symmetric")) == H.T * H
    for several in (
        saved(np.savez, H=bits(H), G=bits(H.T)),
        saved(scipy.io.savemat, {"H": bits(H), "G": bits(H.T)}),
    ):
        assert read(several, variable="G") == H.T
        with pytest.raises(ValueError, match="H, G; choose one with variable="):
            read(several)


def test_nothing_is_unpickled_or_evaluated(read, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    trap = np.array([[Trap()]])
    for content in (
        saved(np.save, trap),
        saved(np.savez, H=trap),
        pickle.dumps(Trap()),
        f"[[open('{tmp_path}/sprung', 'w'), 1]]",
    ):
        with pytest.raises(ValueError):
            read(content)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("", "no matrix"),
        ("1 0 1 1\n0 2 1 1", "line 2: the entry 2"),
        ("1 0 1 1\n0 1 1", "line 2: this row has 3"),
        ("1 0 1 1\n0 1 0.5 1", "line 2: '0.5'"),
        ("l 0 1 1\n0 1 1 1", "line 1: 'l'"),
        ("1O11\n0111", "line 1"),
        ("#DIV/0!,0,1,1\n0,1,1,1", "line 1: '#DIV/0!'"),
        ("1,0,1,1\n#N/A,1,1,1", "line 2: '#N/A'"),
        ("1,,1,1,0\n0,,1,1,1", "line 1: a cell is empty"),
        ("[[1 0 ... 1 1]]", "abbreviated"),
        ("[[1, 0, 1],\n[0, 1, 1],", "cut short"),
        ("3 2\n1 2\n1 1 1\n2 1\n1\n1\n3\n1 2\n3", "line 7: column 3 names row 3 of 2"),
        (
            PADDED.replace("1 2 4\n2 3 5", "1 2 5\n2 3 4"),
            "line 11: the row lists and the column lists disagree",
        ),
        (PADDED.replace("3 3 3 1 1 1", "3 3 3 1 1 2"), "line 10: column 6 has 1 entries"),
        (PADDED[:-12], "line 12: the file ends before the list of row 3"),
        (PADDED + "1 2 3\n", "line 15: there is more"),
        ("1000000000 500000000\n3 6\n3 3 3", "line 1: .*limit of 65536 columns"),
        ("4 2 1000000000\n0 1 -1 5\n2 -1 0 0", "line 1: .*limit"),
        ("4 3 5\n0 1 -1 5\n2 -1 0 0", "line 3: .*cut short"),
        ("%%MatrixMarket matrix coordinate integer general\n5 1000000000 1\n1 1 1", "line 2: .*limit"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 1", "line 3: .*promises 2"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 1\n1 1 1", "line 4: .*twice"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n3 1 1", "line 3: .*outside"),
        (BINARY[0].replace(b"(4, 6), }         ", b"(4, 1000000000), }"), "limit"),
    ],
)
def test_a_fault_is_named_with_its_line(read, content, reason):
    with pytest.raises(ValueError, match=rf"MATRIX\.TXT: .*{reason}"):
        read(content)


def test_a_damaged_file_gives_a_matrix_or_a_clear_error(read):
    rng, outcomes = random.Random(0), set()
    files = [*DIALECTS, *FIXTURES.glob("*.*"), FIXTURES / "v1/code.json"]
    pieces = [
        b"",
        b"0",
        b"-1",
        b"9",
        b"99999999999",
        b"1e99",
        b" ",
        b"\n",
        b"[",
        b"]",
        b";",
        b"x",
        b"\0",
        b"\xff",
        "²".encode(),
    ]
    for content in [path.read_bytes() for path in files] + BINARY:
        for _ in range(150):
            damaged = content
            for _ in range(rng.randint(1, 3)):
                at = rng.randrange(len(damaged) + 1)
                damaged = damaged[:at] + rng.choice(pieces) + damaged[at + rng.choice([0, 1, 1, 3, 10**6]) :]
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    outcomes.add(isinstance(read(damaged, values="integer"), Matrix))
            except ValueError as error:
                assert "MATRIX.TXT" in str(error) and not re.search(
                    "to unpack|literal for|zip\\(\\)|empty seq", str(error)
                ), damaged
                outcomes.add("refused")
    assert outcomes == {True, "refused"}
