"""What a file says is believed, what is assumed is said, and no argument is ignored in silence."""

import numpy as np
import pytest
from helpers import FIXTURES, bits
from sage.all import GF, codes, matrix, random_matrix, set_random_seed
from scipy.io import savemat

from sage_gaut import GAutCode, load_code, read_matrix, write_matrix

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

INPUTS = FIXTURES / "inputs"
ROWS = "1 0 1 1 0\n0 1 0 1 1"
LITERAL = "[[1, 0, 1, 1, 0], [0, 1, 0, 1, 1]]"
BANNER = "%%MatrixMarket matrix coordinate integer general\n"


def warns(match):
    return pytest.warns(UserWarning, match=match)


def test_a_transposed_file_is_questioned(load):
    for read in (load_code, read_matrix):
        with warns("looks transposed.*transpose=True"):
            read(INPUTS / "rows-first.alist")
    C = load_code(INPUTS / "rows-first.alist", transpose=True)
    assert (C.length(), C.dimension()) == (6, 3)
    declared = "# rows, columns\n" + (INPUTS / "rows-first.alist").read_text()
    assert load(declared) == load(declared, transpose=True) == C
    assert load_code(INPUTS / "rows-first.alist", transpose=False).dimension() == 0
    for generator in (False, True):
        with warns("looks transposed"):
            load("1 0\n0 1\n1 1\n1 0", generator=generator)
    redundant = matrix(codes.HammingCode(GF(2), 4).dual_code().list())
    assert load(redundant.str()).dimension() == 11


def test_a_code_of_next_to_no_dimension_is_questioned(load):
    with warns("dimension 0"):
        load("1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 1 1")
    with warns("length 30 and dimension 1"):
        load(str(np.eye(29, 30, dtype=int).tolist()))
    assert load("1 1 0\n0 1 1").dimension() == 1


@pytest.mark.parametrize(
    "text",
    [
        (INPUTS / "says-generator.txt").read_text(),
        f"# generator matrix of a small code\n{ROWS}",
        f"Generator:\n{ROWS}",
        f"{ROWS}\n# a generator matrix",
        "[5,2,3] code over GF(2):\n from a stored generator matrix:\n"
        "[1, 0, 1, 1, 0]\n[0, 1, 0, 1, 1]\nlast modified: 2001",
        f"C := GeneratorMatCode({LITERAL}, GF(2));",
        f"C = LinearCode(matrix(GF(2), {LITERAL}))",
        f'{{"generator_matrix": {LITERAL}}}',
        f"{BANNER}% generator matrix\n2 5 6\n1 1 1\n1 3 1\n1 4 1\n2 2 1\n2 4 1\n2 5 1",
    ],
)
def test_a_file_that_says_generator_is_believed(load, text):
    C = GAutCode.from_generator_matrix([[1, 0, 1, 1, 0], [0, 1, 0, 1, 1]])
    assert load(text) == load(text, generator=True) == C
    with warns("but generator=False"):
        assert load(text, generator=False) == C.dual_code()


@pytest.mark.parametrize(
    ("text", "dimension"),
    [
        (f"G = {LITERAL}", 2),
        (f"# G\n{ROWS}", 2),
        (f"# generators of the code\n{ROWS}", 3),
        (f"# generator matrix of the dual code\n{ROWS}", 3),
        (f"The (5, 2) code\n{ROWS}", 3),
        (f"5 2\n{ROWS}", 3),
    ],
)
def test_a_hint_of_a_generator_is_voiced(load, text, dimension):
    with warns("generator=True"):
        assert load(text).dimension() == dimension
    assert load(text, generator=True).dimension() == 2 and load(text, generator=False).dimension() == 3


def test_other_generators_are_no_hint(load):
    assert load(f"# generator polynomial 1 + x, from a random generator\n{ROWS}").dimension() == 3
    assert (
        load(f"Generator matrix:\n1 1 1 0 0\nParity check matrix:\n{ROWS}", variable="Parity").dimension()
        == 3
    )


def test_a_field_that_is_named_is_believed(read):
    for text in (
        f"matrix(GF(3), {LITERAL})",
        f"[5, 2] Linear Code over GF(3)\n{ROWS}",
        f"F = GF(3)\nH = matrix(F, {LITERAL})",
        "# over F_3\n1 2 0 1",
    ):
        assert read(text).base_ring() is GF(3)
    assert read(f"# binary BCH code, roots over GF(64)\n{ROWS}").base_ring() is GF(2)
    assert read(f"# roots in a field (GF(64))\n{ROWS}").base_ring() is GF(2)
    with warns(r"mentions GF\(64\)"):
        assert read(f"# BCH code over GF(2^6)\n{ROWS}").base_ring() is GF(2)
    with warns(r"over GF\(3\), and field= is GF\(5\)"):
        assert read(f"matrix(GF(3), {LITERAL})", field=5).base_ring() is GF(5)
    with warns(r"mentions GF\(5\)"):
        assert read("# an array code over GF(5)\n3 1 5\n0 -1 2") == read("3 1 5\n0 -1 2")
    b = GF(8, "z3", modulus=[1, 0, 1, 1]).gen()
    for text in (
        "H = GF(2^3) array. Primitive polynomial = D^3+D^2+1 (13 decimal)\n\nArray elements =\n\n 1 2 4 5",
        "H = gf([1 2 4 5], 3, 13);",
        "# over GF(8), modulus x^3 + x^2 + 1\n1 a a^2 a^3",
    ):
        assert read(text) == matrix([[1, b, b**2, b**3]]), text


def test_an_assumed_modulus_is_named_and_another_is_taken():
    path, x = FIXTURES / "gf8.alist", GF(2)["x"].gen()
    for options in ({}, {"field": 8}):
        with warns(r"x\^3 \+ x \+ 1 is assumed.*modulus="):
            read_matrix(path, values="exponent", **options)
    field = GF(8, "z3", modulus=x**3 + x**2 + 1)
    expected = read_matrix(path, values="exponent", field=field)
    assert expected[0, 0] == field.gen() ** 2 + 1
    for modulus in (x**3 + x**2 + 1, "x^3+x^2+1", "1 + D**2 + D**3", 13, "0xd", [1, 0, 1, 1]):
        assert read_matrix(path, values="exponent", modulus=modulus) == expected
    for modulus in ("x^3+1", "x^2+x+1", "import os", 0):
        with pytest.raises(ValueError, match="modulus"):
            read_matrix(path, values="exponent", modulus=modulus)


def test_the_modulus_of_a_published_file(shared):
    H = read_matrix(shared / "matrices/NB_N96_K48_GF64.txt", values="exponent", modulus="x^6+x+1")
    a = H.base_ring().gen()
    assert a**6 == a + 1 and H[0, 3] == a**27


def test_the_field_comment_of_qdistrnd(read):
    def row(comment, *numbers, **options):
        body = "".join(f"1 {j} {number}\n" for j, number in enumerate(numbers, 1))
        return list(
            read(f"{BANNER}% Field: {comment}\n1 {len(numbers)} {len(numbers)}\n{body}", **options)[0]
        )

    a, c = GF(8).gen(), GF(9).gen()
    assert row("GF(2^3)", 0, 3, -1) == row("GF(8)", 0, 3, -1, values="exponent", modulus=11) == [1, a**3, 0]
    assert row("GF(3^2) PrimitiveP(x): x^2-x-1", 1, 5) == [c, c**5]
    assert row("GF(9) Format: VectorInt", 5, -1) == [c + 2, -1]
    assert row("GF(5) Format: AdditiveInt", 7, -6) == [2, 4]
    with warns("values= does not apply"):
        assert row("GF(8) Format: PowerInt", 9, values="integer") == [a**2]
    with warns("isomorphism"):
        one, square, cube = read_matrix(INPUTS / "powers.mtx", field=GF(8))[0]
    assert square.parent() is GF(8) and cube + square + one == 0 and cube**2 == square**3
    with warns("modulus= does not apply"):
        assert read_matrix(INPUTS / "powers.mtx", modulus=11) == read_matrix(INPUTS / "powers.mtx")


def test_integer_representations_under_a_plain_field_comment_still_read(read):
    head, a = f"{BANNER}% Field: GF(8)\n1 3 2\n", GF(8).gen()
    assert read(f"{head}1 1 1\n1 3 6", values="integer", field=GF(8)) == matrix([[1, 0, a**2 + a]])
    with warns("QDistRnd would take them for exponents"):
        assert read(f"{head}1 1 1\n1 3 1") == matrix(GF(8), [[1, 0, 1]])
    for body in ("1 1 1\n1 3 6", "1 1 0\n1 3 1"):
        with pytest.raises(ValueError, match="ambiguous"):
            read(head + body)


@pytest.mark.parametrize("field", [GF(4), GF(9), GF(8, "b", modulus=[1, 0, 1, 1]), GF(2**20), GF(2**70)])
def test_matrix_market_says_all_about_an_extension_field(tmp_path, field):
    set_random_seed(0)
    M = random_matrix(field, 2, 4)
    write_matrix(M, path := tmp_path / "M.mtx")
    assert read_matrix(path, field=field) == M
    assert read_matrix(path).base_ring().modulus() == field.modulus()
    _, comment, _, *entries = path.read_text().splitlines()
    if field.order() < 2**32:  # as QDistRnd reads it
        assert field["x"](comment.split()[4])(field.gen()) == 0
        powers = {(int(i) - 1, int(j) - 1): field.gen() ** int(e) for i, j, e in map(str.split, entries)}
        assert powers == M.dict()
        for name in ("M.alist", "M.txt") if field.variable_name() != "b" else ():
            write_matrix(M, tmp_path / name, values="exponent")
            assert read_matrix(tmp_path / name, field=field, values="exponent") == M


def test_a_modulus_that_is_not_primitive(tmp_path):
    field = GF(16, "t", modulus=[1, 1, 1, 1, 1])
    M = matrix(field, 4, 4, list(field))
    with warns("field="):
        write_matrix(M, path := tmp_path / "M.mtx")
    assert read_matrix(path, field=field) == M
    with warns("not primitive"):
        read_matrix(FIXTURES / "matrices/blanks.txt", field=field, values="exponent")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("matrices/padded.alist", {"lifting": 3}),
        ("matrices/padded.alist", {"values": "exponent"}),
        ("matrices/padded.alist", {"variable": "H"}),
        ("matrices/blanks.txt", {"variable": "H"}),
        ("matrices/blanks.txt", {"values": "exponent"}),
        ("matrices/blanks.txt", {"values": "integer"}),
        ("matrices/pattern.mtx", {"values": "exponent"}),
        ("matrices/coordinate.mtx", {"lifting": 3}),
        ("matrices/coordinate.mtx", {"format": "dense"}),
        ("matrices/blanks.txt", {"modulus": "x+1"}),
        ("inputs/octave-sparse.txt", {"format": "alist"}),
        ("v1/code.json", {"lifting": 3}),
        ("v1/code.json", {"generator": True}),
        ("v1/code.json", {"transpose": True}),
    ],
)
def test_an_argument_that_cannot_apply_draws_a_warning(name, options):
    with warns(f"{min(options)}= does not apply"):
        C = load_code(FIXTURES / name, **options)
    assert C.decoding_matrix() == load_code(FIXTURES / name).decoding_matrix()


def test_more_arguments_that_cannot_apply(read, tmp_path):
    with warns("lifting= does not apply"):
        assert read(ROWS, format="dense", lifting=3).dimensions() == (2, 5)
    with warns("values= does not apply"):
        assert {*read("0 1 -1 2", lifting=3, field=GF(4), values="exponent").list()} == {*map(GF(4), (0, 1))}
    with warns("values= does not apply"):
        write_matrix([[1, 0]], tmp_path / "H.txt", values="exponent")
    with warns(r"suffix \.gz"):
        write_matrix([[1, 0]], tmp_path / "H.gz", format="alist")
    for options in ({"transpose": "False"}, {"generator": "no"}, {"values": "x"}, {"lift": 3}):
        with pytest.raises((TypeError, ValueError), match=min(options)):
            load_code(tmp_path / "H.txt", **options)


@pytest.mark.parametrize(
    ("text", "options", "doubt"),
    [
        ("4 1 96\n0 94 -1 5", {"lifting": 24}, "802.16e"),
        ("0 1 2 3\n1 2 0 0\n2 0 1 1\n0 0 0 1\n1 1 1 2", {"lifting": 3}, "hardly a base matrix"),
        (f"5 2 2\n{ROWS}", {}, "lifting size 2"),
        ("[1 0\n0 1]\n[1 1\n0 1]", {}, "one row"),
        (f"H = fliplr({LITERAL})", {}, r"fliplr\(\) is not applied"),
        (f"A 3 x 5 matrix\n{ROWS}", {}, "3 x 5"),
        (f"0,1,2,3,4\n{ROWS}", {}, "numbers of the columns"),
        (f"5 3\n{ROWS}", {}, "n and k"),
        ("[gen gen+1]\n[1 0]", {"field": 4}, "may be a row"),
        ("[1 0 1]\n[0 1 1]\n\n[1 1 1]\n[0 0 1]", {}, "stand apart"),
        ("3 1 2 4\n2 1 3", {"format": "rows"}, "for its length"),
        ("6\n3\n1 2 4\n2 3 5\n1 3 6", {"format": "rows"}, "may be a header"),
        ("1 0 1 oops\n0 1 1", {}, "may be a row"),
    ],
)
def test_a_guess_is_voiced(read, text, options, doubt):
    with warns(doubt):
        assert bits(read(text, **options)).any()


def test_a_title_with_another_length_is_questioned(load):
    with warns(r"mentions a \[7, 4\] code, and gives one of length 4"):
        assert load_code(INPUTS / "titled-generator.txt").dimension() == 3
    for title in ("Parity-check matrix of the (7,4) code", "Generator matrix of the [4,2] code"):
        with warns("gives one of length 5"):
            load(f"{title}\n{ROWS}")
    assert load(f"A [5,3] code, shortened from the [7,4] code\n{ROWS}").dimension() == 3


def test_rows_as_strings_and_titles_with_comment_signs(load):
    expected = load(ROWS).decoding_matrix()
    for name in ("rows-as-strings.json", "template-line.txt"):
        assert load_code(INPUTS / name).decoding_matrix() == expected
    assert load('{"tags": ["2024"], "H": ["1 0 1 1 0", "0 1 0 1 1"]}').decoding_matrix() == expected
    for title in ("{# note #}", "[50% rate]", "{{#each rows}}", "8\nawgn"):
        assert load(f"{title}\n{ROWS}\n{{% end %}}").decoding_matrix() == expected
    assert load(f"[ % the checks\n{ROWS}]").decoding_matrix() == expected


def test_a_stray_number_is_never_offered_as_a_matrix(load, tmp_path):
    reliability = (INPUTS / "reliability.pc").read_text()
    for text in (reliability, reliability.replace("8", "1024"), "n\n8\nk\n4", '{"n": 5, "tags": ["polar"]}'):
        with pytest.raises(ValueError, match="no matrix"):
            load(text)
    savemat(tmp_path / "numbers.mat", {"n": 5, "k": 3})
    with pytest.raises(ValueError, match="no matrix"):
        load_code(tmp_path / "numbers.mat")
