"""Published files that follow another convention: for zero blocks, headers, empty cells and sheets' names."""

import io

import numpy as np
import openpyxl
import pytest
from helpers import FIXTURES, bits

from sage_gaut import write_matrix

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def sample(name):
    return (FIXTURES / "inputs" / f"{name}.txt").read_text()


def lifted(base, size=4):
    identity = np.eye(size, dtype=int)
    blocks = [[np.roll(identity, shift, axis=1) * (shift >= 0) for shift in row] for row in base]
    return np.block(blocks).tolist()


def workbook(sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("header", ["", "4 2 4\n"])
def test_shifts_that_run_from_one(read, header):
    text = header + sample("shifts-from-one")
    with pytest.warns(UserWarning, match="from 1 to 4.*zero_block=0"):
        assert bits(read(text, lifting=4)).sum() == 32
    assert bits(read(text, lifting=4, zero_block=0)).tolist() == lifted([[1, 4, -1, 2], [-1, 3, 4, -1]])
    assert bits(read(text, lifting=4, zero_block=-1)).tolist() == lifted([[1, 0, 0, 2], [0, 3, 0, 0]])


def test_many_zeros_give_it_away_too_but_an_array_code_does_not(read):
    with pytest.warns(UserWarning, match="many zeros.*zero_block=0"):
        read("1 0 0 2 0\n4 3 0 0 0\n2 0 1 0 3", lifting=5)
    array_code = [[i * j % 5 for j in range(4)] for i in range(3)]
    assert bits(read(str(array_code), lifting=5)).tolist() == lifted(array_code, 5)


def test_a_base_graph_without_shifts(read):
    with pytest.warns(UserWarning, match="base graph without its shifts.*identity block"):
        assert bits(read(sample("base-graph"), lifting=4)).sum() == 24
    with pytest.warns(UserWarning, match="zero_block= does not apply"):
        read(sample("base-graph"), zero_block=0)


def test_any_one_negative_number_is_the_zero_block(read):
    base = [[0, 2, -11], [-11, 1, 0]]
    array = io.BytesIO()
    np.save(array, base)
    for content in (sample("other-negative"), array.getvalue()):
        with pytest.raises(ValueError, match=r"pass lifting=$"):
            read(content)
        assert bits(read(content, lifting=4)).tolist() == lifted(base)
    with pytest.warns(UserWarning, match="may be a shift to the left"):
        read("0 2 -2\n-2 1 0", lifting=4)
    with pytest.raises(ValueError, match="-2 is no shift"):
        read("0 2 -2\n-1 1 0", lifting=4)


KEYED_ROWS = [[1, 0, 1, 0, 0], [0, 1, 0, 1, 0], [1, 0, 0, 0, 1]]


@pytest.mark.parametrize("options", [{}, {"format": "coordinates"}])
@pytest.mark.parametrize("removed", ["", "shorten [0]: \n"])
def test_a_header_of_keys(read, load, options, removed):
    text = sample("keyed-header").replace(removed, "")
    C = load(text, **options)
    assert bits(C.decoding_matrix()).tolist() == KEYED_ROWS
    assert C.punctured_positions() == [2, 3, 4]
    with pytest.warns(UserWarning, match="punctures 3 positions"):
        read(text, **options)


def test_a_header_gives_the_shape_and_counts_like_its_file(load):
    C = load("rows = 2\ncolumns = 5\npunctured = 1, 5\n1 2\n3 2 4", format="rows")
    assert bits(C.decoding_matrix()).tolist() == [[1, 1, 0, 0, 0], [0, 1, 1, 1, 0]]
    assert C.punctured_positions() == [0, 4]


def test_shortened_positions_are_removed(load):
    with pytest.warns(UserWarning, match="shortened positions are removed"):
        C = load(sample("keyed-header").replace("shorten [0]:", "shorten [1]: 1"))
    assert bits(C.decoding_matrix()).tolist() == np.delete(KEYED_ROWS, 1, axis=1).tolist()
    assert C.punctured_positions() == [1, 2, 3]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2 4\n", "", "5 entries, and promises 6"),
        ("nc: 5", "nc: 4", "promises a 3 x 4 matrix"),
        ("[3]", "[4]", "line 4: puncture promises 4 positions"),
        ("2 3 4", "2 3 5", "position 5"),
        ("2 3 4", "2 3 3", "twice"),
    ],
)
def test_a_header_is_checked(load, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        load(sample("keyed-header").replace(old, new))


def test_puncturing_in_a_remark_is_not_lost_in_silence(load):
    with pytest.warns(UserWarning, match="'punctured: 1 2' is not applied"):
        load("# punctured: 1 2\n1 1 0 1\n0 1 1 1")


def test_lists_with_their_row_and_their_degree(read):
    rows = [[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]]
    text = sample("rows-with-degrees")
    assert bits(read(text, format="rows")).tolist() == rows
    assert bits(read(text)).tolist() == rows
    with pytest.warns(UserWarning, match="its row and its length"):
        assert bits(read("0 3 0 1 2\n1 3 2 3 4", format="rows")).tolist() == rows
    with pytest.raises(ValueError, match=r"line 5: .* its degree"):
        read(text.replace("2 3 4", "2 3"), format="rows")
    with pytest.raises(ValueError, match="promises a 2 x 5 matrix"):
        read(text.replace("1 3 2 3 4", ""), format="rows")


@pytest.mark.parametrize(
    "content",
    [
        "1,,1.0e+00,\n,1,1.0,\n",
        "1\t\t1\t\n\t1\t1\t\n",
        '"1";"";"1";""\n"";"1";"1";""\n',
        workbook({"H": [[1, None, 1, ""], [None, 1, 1, ""]]}),
    ],
    ids=["commas", "tabs", "quotes", "sheet"],
)
def test_an_empty_last_column_counts_where_empty_means_zero(read, content):
    with pytest.warns(UserWarning, match="each empty cell is taken for 0"):
        assert bits(read(content)).tolist() == [[1, 0, 1, 0], [0, 1, 1, 0]]


def test_other_empty_cells_are_never_dropped_in_silence(read):
    for text in (",1,1,\n,1,0,\n", "1,1,,\n1,1,,\n", "1\t\t1\n1\t\t1\n", "1,0\n,1,1\n"):
        with pytest.warns(UserWarning, match="empty"):
            read(text)
    for text in ("1,1\n,1,1\n", ",0,1,2\nx,1,,1\ny,,1,1\n"):
        with pytest.raises(ValueError, match="a cell is empty"):
            read(text)
    assert bits(read("1,1,\n1,0,\n")).tolist() == [[1, 1], [1, 0]]


def test_a_sheet_is_found_by_the_beginning_of_its_name(read):
    names = ["Set 1 (a = 2)", "Set 10 (a = 3)", "Set 2 (old)", "Set 2 (new)", "Set 30"]
    book = workbook({name: [[1] * (4 + i)] for i, name in enumerate(names)})
    assert read(book, variable="Set 1").ncols() == 4
    with pytest.raises(ValueError, match=r"fits each of .*\(old\).*\(new\)"):
        read(book, variable="Set 2")
    with pytest.raises(ValueError, match="none is named 'Set 3'"):
        read(book, variable="Set 3")


@pytest.mark.parametrize(
    "content",
    [
        "12 7\n3 4 5\n9 9 9 9\n1\n",
        "54 9318 14392\n55 7263 4635\n56 24731\n57 5811 26154 1\n",
        "648 324\n3\n1 2 3\n4 5 6\n",
        "20 30\n40 50\n60 70\n",
        "3 7 12 19\n4 5\n8 1 22\n",
        "This is prose,\nand nothing else.",
        bytes(range(4)) * 30,
    ],
)
def test_an_unknown_kind_is_called_that(read, content):
    with pytest.raises(ValueError, match="of an unknown kind") as caught:
        read(content)
    assert "alist" not in str(caught.value) and "degrees" not in str(caught.value)


def test_an_alist_that_is_cut_short_is_no_unknown_kind(read):
    lines = (FIXTURES / "matrices/padded.alist").read_text().splitlines()
    for count in (3, 4, 7, len(lines) - 1):
        with pytest.raises(ValueError, match="cut short"):
            read("\n".join(lines[:count]))


def test_a_huge_field_is_built_from_its_modulus(read, tmp_path):
    modulus = "x^1023 + x^7 + 1"
    market = "%%MatrixMarket matrix coordinate integer general\n% Field: GF({}) {}\n1 2 1\n1 1 3\n"
    for M in (
        read(market.format("2^1023", f"PrimitiveP(x): {modulus} Format: VectorInt")),
        read("3 0 0 0", modulus=modulus, values="integer"),
        read("3 0 0 0", field=2**1023, modulus=modulus, values="integer"),
    ):
        assert str(M.base_ring().modulus()) == modulus
        assert M[0, 0] == M.base_ring().gen() + 1
    with pytest.warns(UserWarning, match="does not record the modulus"):
        write_matrix(M, tmp_path / "huge.txt")
    with pytest.raises(ValueError, match="the field is too large"):
        read(market.format("2^99999999999", ""))


@pytest.mark.parametrize("marker", [8, 99, 255, 9999])
def test_one_large_number_may_be_the_zero_block(read, marker):
    table = f"3 {marker} 2 {marker}\n{marker} 1 0 3\n"
    with pytest.warns(UserWarning, match=f"pass zero_block={marker} if it is"):
        read(table, lifting=8)
    assert bits(read(table, lifting=8, zero_block=marker)).tolist() == lifted(
        [[3, -1, 2, -1], [-1, 1, 0, 3]], 8
    )


def test_shifts_for_a_larger_size_are_no_zero_block(read):
    assert bits(read("3 99 2 99\n99 17 0 3\n", lifting=8)).tolist() == lifted([[3, 3, 2, 3], [3, 1, 0, 3]], 8)
