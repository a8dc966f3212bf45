import bz2
import datetime
import gzip
import io
import lzma
import pickle
import struct
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io
from helpers import FIXTURES, bits
from sage.all import GF, matrix
from scipy import sparse

from sage_gaut.formats.binary.packing import MAX_UNPACKED

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = [[1, 0, 1, 1], [0, 1, 1, 0]]
A, H = np.array(ROWS), matrix(GF(2), ROWS)


def saved(save, *args, **options):
    save(file := io.BytesIO(), *args, **options)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def pchk(*numbers):
    return struct.pack(f"<{len(numbers) + 1}i", 0x5080, *numbers)


FILES = {
    "beside ans": saved(scipy.io.savemat, {"H": A, "ans": np.zeros((0, 0))}),
    "version 4": saved(scipy.io.savemat, {"H": A, "n": 4}, format="4"),
    "version 4, sparse": saved(scipy.io.savemat, {"H": sparse.csc_matrix(A * 1.0)}, format="4"),
    "logical": saved(scipy.io.savemat, {"s": "text", "H": sparse.csc_matrix(A > 0)}, do_compression=True),
    "one page": saved(scipy.io.savemat, {"H": A[:, :, None]}),
    "npy of one page": saved(np.save, A[None]),
    "npz beside a vector": saved(np.savez, H=A, info=np.arange(2)),
    "coo": saved(sparse.save_npz, sparse.coo_matrix(A)),
    "pchk": pchk(2, 4, -1, 1, 3, 4, -2, 2, 3, 0),
    "sheet": workbook(H=ROWS),
    "sheet with a title": workbook(H=[["Our code, 2024"], [], *([None, *row] for row in ROWS)]),
    "sheet with labels": workbook(H=[[None, 0, 1, 2, 3], *([i, *row] for i, row in enumerate(ROWS))]),
    "sheet of text and truth": workbook(H=[["1", False, 1.0, True], ROWS[1]]),
}


@pytest.mark.parametrize("name", FILES)
def test_a_binary_file_plain_and_packed(read, name):
    for pack in (bytes, gzip.compress, bz2.compress, lzma.compress):
        assert read(pack(FILES[name])) == H


def test_an_array_may_be_a_base_matrix_or_lists(read):
    base = [[0, 0, 0, 0], [0, 1, 0, 1]]
    expected = np.block([[np.roll(np.eye(3), s, axis=1) for s in row] for row in base])
    for content in (
        saved(np.save, base),
        saved(scipy.io.savemat, {"B": np.array(base, float)}),
        workbook(B=base),
    ):
        assert np.array_equal(bits(read(content, lifting=3)), expected)
    with pytest.raises(ValueError, match="lifting="):
        read(saved(np.save, [[0, -1, 2.0]]))
    assert read(saved(np.save, [[0, 2, 3], [1, 2, -1]]), format="rows") == H
    for options in ({"format": "alist"}, {"variable": "H"}):
        with pytest.warns(UserWarning, match="does not apply"):
            assert read(saved(np.save, A), **options) == H


def test_sheets_and_variables_are_chosen_and_their_names_heard(read, load):
    table = (FIXTURES / "inputs/shift-table.csv").read_text()
    cells = [[cell or None for cell in line.split(";")] for line in table.splitlines()]
    book = workbook(G=[[1, 1, 1, 1]], H=ROWS, shifts=cells)
    assert read(book, variable="H") == H
    assert read(book, variable="shifts", lifting=3) == read(table, lifting=3)
    with pytest.raises(ValueError, match="G, H, shifts; choose one"):
        read(book)
    with pytest.warns(UserWarning, match="named G.*taken for a generator"):
        assert load(saved(scipy.io.savemat, {"G": [[1, 1, 1]]})).dimension() == 1


REFUSED = [
    (
        saved(scipy.io.savemat, {"H": np.zeros((2, 3, 4))}),
        "H is a three-dimensional array of shape 2 x 3 x 4",
    ),
    (saved(np.save, np.zeros((2, 3, 4))), "three-dimensional"),
    (saved(scipy.io.savemat, {"code": {"H": A}}), "code is of class struct"),
    (saved(scipy.io.savemat, {"H": A * 1j}), "complex"),
    (FILES["one page"].replace(b"H\0\0\0\x0c", b"H\0\0\0\x0b"), "part of the variable is damaged"),
    (pchk(2, 4, -1, 1, 3), "Neal.*cut short"),
    (pchk(2, 4, -1, 5, 0), "Neal.*damaged"),
    (pchk(2, 4, 1, 0), "Neal.*damaged"),
    (gzip.compress(b"1 0 1 1\n0 1 1 0")[:-6], "gzip file is damaged or cut short"),
    (workbook(H=[[1, None, 1, 1], [1, 1, None, 1]]), "empty"),
    (workbook(H=[[None, 1, 1, 1], [1, 1, 1, None]]), "empty"),
    (workbook(H=[ROWS[0], ["=1-A1"] * 4]), "formula without its result"),
    (workbook(H=[ROWS[0], [datetime.date(2020, 1, 1)] * 4]), "2020-01-01"),
    (FILES["sheet"][:-30], "zip file cannot be read"),
    (zipped({"H.txt": "1 1"}), "zip archive of H.txt"),
    (pickle.dumps(ROWS), "pickle"),
    (b"%PDF-1.4\n1 0 obj", "PDF"),
    (b"\xd0\xcf\x11\xe0" + bytes(20), "Office"),
    (b"MATLAB 7.3 MAT-file" + bytes(200), "-v7"),
]


@pytest.mark.parametrize(("content", "reason"), REFUSED, ids=[reason for _, reason in REFUSED])
def test_what_is_refused_is_named(read, content, reason):
    with pytest.raises(ValueError, match=reason):
        read(content)


def test_text_that_is_past_any_matrix_is_refused_before_it_is_parsed(read):
    for piece in (b"0\n", b"0       "):
        with pytest.raises(ValueError, match="past the limit"):
            read(gzip.compress(piece * (1 + (1 << 20)), 1))


def test_the_limit_on_the_unpacked_size(read):
    book = bytearray(zipped({"xl/workbook.xml": "x"}))
    struct.pack_into("<I", book, book.index(b"PK\x01\x02") + 24, MAX_UNPACKED + 1)
    for content in (gzip.compress(bytes(1 << 20)) * 4096, bytes(book)):
        with pytest.raises(ValueError, match="more than the limit of 128 MiB"):
            read(content)
