"""Matrices as people and programs print them. None of these may draw a warning unless the test expects it."""

import gzip
import re
from copy import copy

import numpy as np
import pytest
from helpers import FIXTURES, bits
from sage.all import GF, latex, libgap, matrix, random_matrix, set_random_seed
from scipy import sparse

from sage_gaut import read_matrix

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = [[1, 0, 1, 1], [0, 1, 1, 0]]
H = matrix(GF(2), ROWS)

FORMS = [
    "H = [1 0 ... the rest follows\n 1 1; ...\n 0 1 1 0];",
    "H = ...\n[1 0 1 1\n0 1 1 0];",
    "function H = checks()\nn = 4; k = 2;\nH = [\n1, 0, 1, 1;\n0, 1, 1, 0;\n];\nend",
    "n = 4; H = logical([1 0 1 1; 0 1 1 0]); disp(H)",
    "%{\n1 1 1 1\n%}\nH = sparse([1 0 1 1; 0 1 1 0]);",
    "H = [1 0; 0 1; 1 1; 1 0]';",
    "[1 0; 0 1; 1 1; 1 0].'",
    ">> H\n\nH =\n\n  2×4 logical array\n\n   1   0   1   1\n   0   1   1   0\n\n>> ",
    "H =\n\n Columns 1 and 2:\n\n 1 0\n 0 1\n\n Columns 3 and 4:\n\n 1 1\n 1 0\n",
    "H =\n   (1,1)  1\n   (2,2)  1\n   (1,3)  1\n   (2,3)  1\n   (1,4)  1\n",
    "Compressed Column Sparse (rows = 2, cols = 4, nnz = 5 [62%])\n\n"
    "  (1, 1) -> 1\n  (2, 2) -> 1\n  (1, 3) -> 1\n  (2, 3) -> 1\n  (1, 4) -> 1\n",
    "# name: n\n# type: scalar\n4\n\n"
    "# name: H\n# type: uint8 matrix\n# ndims: 2\n 2 4\n1\n0\n0\n1\n1\n1\n1\n0\n",
    "# name: H\n# type: bool matrix\n# rows: 2\n# columns: 4\n 1 0 1 1\n 0 1 1 0\n"
    "# name: s\n# type: string\n# elements: 1\n# length: 3\n1 0\n",
    "gap> Display(H);\n 1 . 1\\\n 1\n . 1 1 .\n",
    "1.11\n.11.",
    "H := [ [ 1, 0, 1, 1 ],\n [ 0, 1, 1, 0 ] ] * Z(2);;",
    "H := One(GF(2)) * [[1,0,1,1],[0,1,1,0]];",
    "C := CheckMatCode([[1,0,1,1],[0,1,1,0]], GF(2));",
    "H := Matrix(GF(2), 2, 4, [1,0,1,1,0,1,1,0]);",
    "H := Matrix(GF(2), 4,\n [1,0,1,\n1,0,1,1,0]);",
    "H := KMatrixSpace(GF(2), 2, 4) ! [1,0,1,1, 0,1,1,0];",
    "C := LinearCode<GF(2), 4 |\n [1,0,1,1],\n [0,1,1,0]>;",
    "[1 0 1\n    1]\n[0 1 1\n    0]",
    "sage: H = matrix(GF(2), 2, [1,0,1,1,0,1,1,0])",
    "H = matrix(GF(2), 2, 4, [[1,0,1,1],[0,1,1,0]], sparse=True)",
    "import numpy as np\n\nH = np.array(\n    [(1, 0, 1, 1),\n     (0, 1, 1, 0)],\n    dtype=np.uint8,\n)\n",
    "H = np.array([[1, 0], [0, 1], [1, 1], [1, 0]]).T",
    "np.array([1, 0, 1, 1, 0, 1, 1, 0]).reshape(2, 4)",
    "((1, 0, 1, 1), (0, 1, 1, 0))",
    "[(1, 0, 1, 1),\n (0, 1, 1, 0)]",
    '["1011", "0110"]',
    '{"n": 4, "H": [[1, 0, 1, 1], [0, 1, 1, 0]]}',
    "/* checks\n 1 1 1 1 */\nstatic const int H[2][4] = {\n {1, 0, 1, 1},\n {0, 1, 1, 0}\n};",
    "{{1, 0, 1, 1}, {0, 1, 1, 0}}",
    "2×4 Matrix{Int64}:\n 1  ⋅  1  1\n ⋅  1  1  ⋅",
    "     [,1] [,2] [,3]\n[1,]    1    0    1\n[2,]    0    1    1\n     [,4]\n[1,]    1\n[2,]    0",
    '"","V1","V2","V3","V4"\n"1",1,0,1,1\n"2",0,1,1,0',
    ",0,1,2,3\n0,1,0,1,1\n1,0,1,1,0",
    "   0  1  2  3\n0  1  0  1  1\n1  0  1  1  0",
    ",v1,v2,v3,v4\nc1,1,0,1,1\nc2,0,1,1,0",
    "1,0,1,1,\n0,1,1,0,\n",
    "row 1: 1 0 1 1\nrow 2: 0 1 1 0",
    "TRUE;FALSE;TRUE;TRUE\nFALSE;TRUE;TRUE;FALSE",
    "| a | b | c | d |\n|---|---|:-:|---|\n| 1 | 0 | 1 | 1 |\n| 0 | 1 | 1 | 0 |",
    "    [1 0 1 1]\nH = [0 1 1 0]",
    "H = [1 0 1 1]\n    [0 1 1 0]",
    "⎡1 0 1 1⎤\n⎣0 1 1 0⎦",
    "Checks\n- - - -\n1 0 1 1\n0 1 1 0",
    "......\nH =\n1 0 1 1\n0 1 1 0",
    "....\n1011\n0110",
    "H = np.array(\n1 0 1 1\n0 1 1 0",
    "H = matrix(\n    GF(2),\n    2, 4,\n    [1, 0, 1, 1, 0, 1, 1, 0])",
    "matrix(GF(2), [1, 0, 1, 1, 0, 1, 1, 0], ncols=4)",
    "101 1\n011 0",
    "1.0D+00 0.0D+00 1.0D+00 1.0D+00\n0 1 1 0",
    "2 4\n1011\n0110",
    "4 2\n1 0 1 1\n0 1 1 0",
    "2 x 4\n1 0 1 1\n0 1 1 0",
    "n = 4\nk = 2\n1 0 1 1\n0 1 1 0",
    "1 & 0 & 1 & 1 \\\\\n0 & 1 & 1 & 0",
    "In 1950, 7 bits: $\\mathbf{H} = \\left[\\begin{array}{cc|cc} 1 & 0 &\n 1 & \\mathbf{1} \\\\[2pt]"
    " \\hline\n0&1&1&0\\\\ % last\n\\end{array}\\right].$ And 2 more.",
    "\\begin{bmatrix} 1&0\\\\0&1\\\\1&1\\\\1&0 \\end{bmatrix}^{\\top}",
    "4 2\n2 3\n1 1 2 1\n3 2\n1 1\n2 1\n1 2\n1 1\n1 3 4\n2 3 1",
    "4 2\n2 3\n1 1 2 1\n3 2\n1 -1\n2 -1\n1 2\n1 -1\n1 3 4\n2 3 -1",
    "4 2\n2 3\n1 1 2 1\n3 2\n0\n1\n0 1\n0\n0 2 3\n1 2",
]


@pytest.mark.parametrize("text", FORMS)
def test_a_printed_form(read, text):
    M = read(text)
    assert M == H and M.base_ring() is GF(2)
    assert read(gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))) == H


def lifted(base, size):
    return np.block(
        [[np.roll(np.eye(size, dtype=int), s, axis=1) * (s >= 0) for s in row] for row in base]
    ).tolist()


a = GF(4).gen()
b = GF(8, "z3", modulus=[1, 0, 1, 1]).gen()


@pytest.mark.parametrize(
    ("name", "options", "rows"),
    [
        ("continued.m", {}, [[1, 0, 1, 0], [0, 1, 1, 1]]),
        ("dashes.txt", {"lifting": 3}, lifted([[2, -1, 1, 0], [-1, 0, 2, 0]], 3)),
        ("dots.txt", {}, [[1, 0, 1, 0, 0], [0, 1, 0, 1, 1]]),
        ("index-lists.txt", {"format": "rows"}, [[1, 1, 0, 1, 0, 0], [0, 1, 1, 0, 1, 0], [1, 0, 1, 0, 0, 1]]),
        ("latex.tex", {}, [[1, 0, 1], [0, 1, 1]]),
        ("long-exponents.txt", {}, [[1, 0, 1], [0, 1, 1]]),
        ("octave-sparse.txt", {}, [[1, 1, 0, 0, 0], [0, 1, 0, 0, 1]]),
        ("octave-two.txt", {"variable": "H"}, [[1, 1, 0, 0], [0, 1, 1, 1]]),
        ("powers.mtx", {}, [[1, b**2, b**3]]),
        ("powers.mtx", {"values": "exponent"}, [[1, b**2, b**3]]),
        (
            "rows-first.alist",
            {"transpose": True},
            [[1, 1, 0, 1, 0, 0], [0, 1, 1, 0, 1, 0], [1, 0, 1, 0, 0, 1]],
        ),
        ("sage-gf4.txt", {"field": GF(4)}, [[1, 0, a], [0, 1, a + 1]]),
        ("shift-table.csv", {"lifting": 3}, lifted([[3, 1, -1], [-1, 2, 0]], 3)),
        ("shift-table.csv", {"lifting": 20}, lifted([[7, 1, -1], [-1, 3, 0]], 20)),
        ("size-line.txt", {}, [[1, 0, 1, 0, 0], [0, 1, 0, 1, 1]]),
        ("wrapped-rows.txt", {}, np.eye(2, 74, dtype=int).tolist()),
    ],
)
def test_the_sample_files_plain_and_packed(read, name, options, rows):
    content = (FIXTURES / "inputs" / name).read_bytes()
    for data in (content, gzip.compress(content)):
        assert [list(row) for row in read(data, **options)] == rows


@pytest.mark.parametrize("field", [GF(2), GF(3), GF(4), GF(9), GF(16), GF(13), GF(64)])
def test_what_sage_and_gap_print(read, field):
    set_random_seed(1)
    for M in (random_matrix(field, *shape) for shape in [(1, 5), (2, 2), (3, 3), (4, 2), (3, 40)]):
        M[0, 0] = field.multiplicative_generator()
        (divided := copy(M)).subdivide(M.nrows() // 2 or None, 1)
        for text in (M.str(), str(latex(M)), str(M.rows()), M.str(unicode=True)):
            assert read(text, field=field) == M, text
        assert read(divided.str(), field=field) == read(str(latex(divided)), field=field) == divided
        assert read(str(libgap(M).String())) == M


def test_a_first_row_without_numbers_is_no_title(read):
    assert read("[a a a]\n[1 0 a]", field=4) == matrix([[a, a, a], [1, 0, a]])
    assert read("w w^2\n1 0", field=4) == read("α α²\n1 0", field=4) == matrix([[a, a**2], [1, 0]])
    assert read("[$.1 $.1^2]\n[1 0]", field=4) == matrix([[a, a**2], [1, 0]])
    assert read("z = Z(4)\n z^1 z^2\n 1 .") == matrix([[a, a**2], [1, 0]])
    assert read(". . .\n1 1 1") == matrix(GF(2), [[0, 0, 0], [1, 1, 1]])
    assert bits(read("- - - -\n0 – 1 2", lifting=3)).tolist() == lifted([[-1] * 4, [0, -1, 1, 2]], 3)


def test_what_numpy_and_scipy_print(read):
    A = np.random.default_rng(0).integers(0, 2, (5, 90))
    A[:, -1] = 1
    for array in (A, A.astype(float), A.astype(bool), np.asmatrix(A.astype(np.uint8))):
        assert (bits(read(str(array))) == A).all() and (bits(read(repr(array))) == A).all()
    assert read(str(sparse.csr_matrix(ROWS))) == H
    for abbreviated in (np.ones((40, 40), int), np.ones((2, 900))):
        with pytest.raises(ValueError, match="abbreviated"):
            read(str(abbreviated))
    with pytest.raises(ValueError, match="abbreviated"):
        read(str(sparse.csr_matrix(A)))


@pytest.mark.parametrize(
    "text",
    [
        "0 2 3\n1 2",
        "1 3 4\n2 3",
        "row: 1 3 4\nrow: 2 3",
        "Row 0: 0 2 3\nRow 1: 1 2",
        "Parity check matrix in x.pchk:\n\n0: 0 2 3\n1: 1 2",
        "2 4\n1: 1, 3, 4\n2: 2, 3",
        "[[0, 2, 3], [1, 2]]",
        "0 2 3\n1 2 -1",
        "1 3 4 0\n2 3 0 0",
    ],
)
def test_lists_of_indices(read, text):
    assert read(text, format="rows") == H
    with pytest.raises(ValueError, match='format="rows"'):
        read(text)


def test_more_of_lists_and_places(read):
    assert read("0: 0 2\n1:\n2: 1", format="rows") == matrix(GF(2), [[1, 0, 1], [0, 0, 0], [0, 1, 0]])
    assert read("# 2 x 5\n0 2 3\n1 2", format="rows") == H.augment(matrix(GF(2), 2, 1))
    assert read("0\n1\n0 1\n0", format="rows", transpose=True) == H
    assert read("1 1 1\n2 2 1\n1 3 1\n2 3 1\n1 4 1", format="coordinates") == H
    for text, doubt in [
        ("2 4\n3 4", "count from 1"),
        ("2 4\n1 3 4\n2 3", "shape"),
        ("1 3 4\n2 3 0", "padding"),
    ]:
        with pytest.warns(UserWarning, match=doubt):
            read(text, format="rows")
    with pytest.raises(ValueError, match="out of turn"):
        read("0: 0 2\n2: 1", format="rows")


def test_base_matrices_as_standards_print_them(read):
    expected = lifted([[2, -1, 1, 0], [-1, 0, 2, 0]], 3)
    blocks = [(0, 0, 2), (0, 2, 1), (0, 3, 0), (1, 1, 0), (1, 2, 2), (1, 3, 0)]
    table = "Row Column Set\ni j 0 1 2 3 4 5 6 7\n" + "".join(
        f"{i} {j} 9 {s} 9 9 9 9 9 9\n" for i, j, s in blocks
    )
    for text, options in [
        ("Z = 3\n2 - 1 0\n- 0 2 0", {}),
        ("z = 3;\nHb = [2 -1 1 0; -1 0 2 0];", {}),
        ("2 4 3\n2 -1 1 0\n-1 0 2 0", {}),
        ("2 4\n2 -1 1 0\n-1 0 2 0", {"lifting": 3}),
        ("\\begin{pmatrix} 2&-&1&0\\\\ -1&0&2&0\\end{pmatrix}", {"lifting": 3}),
        (re.sub(r"\d", r"\g<0>.0", table), {"lifting": 3}),
        ("%%MatrixMarket matrix array integer general\n2 4\n2\n-1\n-1\n0\n1\n2\n0\n0", {"lifting": 3}),
        ("row,column,shift\n0,0,2\n0,2,1\n0,3,0\n1,1,0\n1,2,2\n1,3,0", {"lifting": 3}),
    ]:
        assert bits(read(text, **options)).tolist() == expected, text
    assert (bits(read("0+2 1", lifting=3)) == np.add(lifted([[0, 1]], 3), lifted([[2, -1]], 3))).all()


def test_the_tables_of_the_standards(shared):
    folder = shared / "standards"
    table, copy = (
        read_matrix(folder / "nr-bg2.csv", lifting=11),
        read_matrix(folder / "nr-132-66-all-rows.qc"),
    )
    assert (bits(table)[:, np.r_[:66, 110:198]] == bits(copy)).all()
    assert read_matrix(folder / "nr-bg1.csv", lifting=2).dimensions() == (92, 136)
    assert read_matrix(folder / "ccsds-tc.txt", variable="n=128") == read_matrix(
        shared / "matrices/CCSDS_N128_K64.alist"
    )


@pytest.mark.parametrize(
    "text",
    [
        "G = [1 1 1 1];\nH = [1 0 1 1; 0 1 1 0];",
        "G = [1 1 1 1]; H = [1 0 1 1; 0 1 1 0];",
        "G =\n 1 1 1 1\n\nH =\n 1 0 1 1\n 0 1 1 0",
        "G:\n1 1 1 1\nH:\n1 0 1 1\n0 1 1 0",
        "# G\n1 1 1 1\n# H\n1 0 1 1\n0 1 1 0",
        "G=\\begin{pmatrix}1&1\\end{pmatrix}, \\quad H=\\begin{pmatrix}1&0&1&1\\\\0&1&1&0\\end{pmatrix}",
        '{"G": [[1, 1, 1, 1]], "H": [[1, 0, 1, 1], [0, 1, 1, 0]]}',
    ],
)
def test_two_matrices_are_never_stacked(read, text):
    assert read(text, variable="H") == H
    with pytest.raises(ValueError, match="G, H; choose one with variable="):
        read(text)
    with pytest.raises(ValueError, match="none is named 'K'"):
        read(text, variable="K")


@pytest.mark.parametrize(
    ("content", "options", "reason"),
    [
        (FIXTURES / "inputs/address-table.txt", {"lifting": 360}, "hardly a base matrix.*DVB-S2"),
        ("54 9318 14392\n55 7263", {"lifting": 360}, "hardly a base matrix"),
        (FIXTURES / "inputs/octave-two.txt", {}, "H, G; choose one"),
        (FIXTURES / "inputs/octave-cut.txt", {}, "cut short"),
        (FIXTURES / "inputs/index-lists.txt", {}, 'format="rows"'),
        (FIXTURES / "inputs/dashes.txt", {}, "lifting="),
        (FIXTURES / "inputs/sage-gf4.txt", {}, "field="),
        (FIXTURES / "inputs/shift-table.csv", {}, "5G.*lifting="),
        (FIXTURES / "inputs/shift-table.csv", {"lifting": 17}, "none of the sets"),
        ("3 5\n1 0 1 0 0\n0 1 0 1 1", {}, "cut short"),
        ("\\begin{pmatrix} 1&0\\\\0&1", {}, "cut short"),
        ("\\begin{pmatrix} 1&\\cdots&1\\end{pmatrix}", {}, "abbreviated"),
        ("\\begin{pmatrix} 1&&1\\\\&1&1\\end{pmatrix}", {}, "empty"),
        ("1 0 1 ...\n0 1 1 ...", {}, "abbreviated"),
        ("[1 0 1 …\n0 1 1 …\n]", {}, "abbreviated"),
        (",1,1,1\n1,1,1,", {}, "empty"),
        ("1\t\t1\t1\t1\n1\t1\t\t1\t1", {}, "empty"),
        ("1 0 1 1\nx y z t", {}, "line 2: 'x'"),
        ("[[[1, 0], [0, 1]], [[1, 1], [0, 1]]]", {}, "three-dimensional"),
        ("[1 0; 0 1]\n[1 1; 0 1]", {}, "several matrices"),
        ("H = [1 0; 0 1];\nH(1, 2) = 1;", {}, "line 2: H is changed"),
        ("H = [1 0; 0 1];\nH = [H eye(2)];", {}, "H is changed"),
        ("P = [1 0; 1 1];\nH = [P' eye(2)];", {}, "P, H; choose one"),
        ("P = [1 0; 1 1];\nH = [P' eye(2)];", {"variable": "H"}, "H is computed"),
        ("H = 1 - [1 0; 0 1];", {}, "computed"),
        ("H = [1 0; 0 1] + 1;", {}, "computed"),
        ("H := [[1, 0], [0, 1]] * Z(3);", {}, "computed"),
        ("matrix(GF(2), 2, 3, [1, 0, 1, 1])", {}, "do not fill"),
        ("[1 0]\n[a b]", {"field": 4}, "more than one variable"),
        ("matrix(GF(2), m, n, [1, 0, 1, 1])", {}, "not given in numbers"),
        ("[z2 1]", {"field": 16}, "degree 2"),
        ("20 x 30 dense matrix over Finite Field of size 2 (use the '.str()' method)", {}, "Sage's summary"),
        ("<!DOCTYPE html>\n<td>1</td>", {}, "web page"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12", {}, "LFS"),
    ],
)
def test_what_is_refused_is_named(read, content, options, reason):
    with pytest.raises(ValueError, match=reason):
        read(content if isinstance(content, str) else content.read_text(), **options)
