"""NumPy, SciPy and MATLAB files, read by those libraries and never unpickled."""

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any

import numpy as np
import scipy.io
from scipy import sparse

from sage_gaut.algebra.conversion import check_shape
from sage_gaut.formats.binary.packing import MAX_ARRAY_BYTES, check_archive, too_large
from sage_gaut.formats.parsed import MAX_ENTRIES, Line, Parsed, Source, Table

_MAT_NUMBERS = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}  # the numeric types of a MAT-file's data elements
_MAT_COMPRESSED = 15


@contextmanager
def reading(kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as error:  # on a damaged file these libraries raise a dozen kinds
        raise ValueError(f"this {kind} file cannot be read: {error or type(error).__name__}") from None


def _is_matrix(shape: tuple[int, ...]) -> bool:
    return len(shape) >= 2 and sum(size != 1 for size in shape) <= 2


def _describe(shape: tuple[int, ...]) -> str:
    dimensions = {1: "one", 3: "three"}.get(len(shape), len(shape))
    return f"a {dimensions}-dimensional array of shape {' x '.join(map(str, shape))}" if shape else "a number"


def _parsed(kind: str, load: Callable[[], Any]) -> Parsed:
    with reading(kind):
        array = load()
        if hasattr(array, "check_format"):  # SciPy trusts the indices of a file, and crashes on wrong ones
            array.check_format(full_check=True)
            if (np.diff(array.indptr) < 0).any():
                raise ValueError("its index pointers decrease")
        if not _is_matrix(array.shape):
            raise ValueError(f"it holds {_describe(array.shape)}, not a matrix")
        if array.dtype.kind not in "biuf":
            raise ValueError(f"the entries of a matrix cannot be of type {array.dtype}")
        if sparse.issparse(array):
            array = array.tocoo()
        elif array.ndim > 2:
            array = array.reshape(array.shape[:2] if {*array.shape[2:]} == {1} else array.shape[-2:])
    return Parsed(array.shape[0], array.shape[1], 0, "dense", array=array)


def as_table(parsed: Parsed) -> Table:
    """The rows of an array, for the formats that give its numbers another meaning."""
    if parsed.rows * parsed.columns > MAX_ENTRIES:
        raise ValueError(
            f"a {parsed.rows} x {parsed.columns} array is too large for a table of shifts or indices"
        )
    array = parsed.array.toarray() if sparse.issparse(parsed.array) else parsed.array
    rows = (array.astype(np.uint8) if array.dtype == bool else array).tolist()
    return Table([Line(i, list(map(str, row))) for i, row in enumerate(rows, 1)], bare=True)


def _npy_shape(file: IO[bytes], size: int) -> tuple[int, ...]:
    first_version = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if first_version else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(file)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded")
    if len(shape) == 2:
        check_shape(*shape)
    if math.prod(shape) * dtype.itemsize > size:
        raise ValueError(f"it is too short for an array of shape {shape}")
    return shape


def npy(data: bytes) -> list[Source]:
    with reading("NumPy"):
        _npy_shape(io.BytesIO(data), len(data))
    return [Source(None, partial(_parsed, "NumPy", lambda: np.load(io.BytesIO(data), allow_pickle=False)))]


def _matrices(shapes: dict[str, tuple[int, ...]], others: list[str], variable: str | None) -> list[str]:
    """The names to choose from. Scalars and empty arrays count only if asked for, or if there is no other."""
    names = [name for name, shape in shapes.items() if _is_matrix(shape)]
    if variable in shapes and variable not in names:
        return [variable]
    names = [name for name in names if math.prod(shapes[name]) > 1 or name == variable] or names
    if not names:
        held = [*(f"{name} is {_describe(shape)}" for name, shape in shapes.items()), *others]
        raise ValueError("it has no matrix" + (f": {'; '.join(held[:9])}" if held else ""))
    return names


def npz(data: bytes, archive: zipfile.ZipFile, variable: str | None) -> list[Source]:
    kind = "NumPy or SciPy"

    def member(name: str) -> np.ndarray:
        return np.lib.format.read_array(archive.open(f"{name}.npy"), allow_pickle=False)

    with reading(kind):
        check_archive(archive, MAX_ARRAY_BYTES)
        shapes = {
            info.filename.removesuffix(".npy"): _npy_shape(archive.open(info), info.file_size)
            for info in archive.infolist()
        }
        if {"format", "shape", "data"} <= shapes.keys():
            check_shape(*member("shape"))
            return [Source(None, partial(_parsed, kind, lambda: sparse.load_npz(io.BytesIO(data))))]
    names = _matrices(shapes, [], variable)
    return [Source(name, partial(_parsed, kind, partial(member, name)), name) for name in names]


def is_mat4(data: bytes) -> bool:
    """Version 4 has no signature, but starts with a type, a shape, a flag, and a name with its length."""
    for order in "<>" if len(data) > 21 else "":
        kind, _, _, imaginary, length = struct.unpack_from(f"{order}5I", data)
        known = kind // 100 == (10 if order == ">" else 0) and kind % 100 // 10 < 6 and kind % 10 < 3
        if known and imaginary < 2 and 1 < length <= 64 and data[19 + length : 20 + length] == b"\0":
            return data[20 : 19 + length].isascii() and data[20 : 19 + length].decode().isidentifier()
    return False


def _mat5_variable(data: bytes, index: int) -> bytes:
    """A file of that variable alone, unpacked and checked: SciPy crashes on an unknown type of element."""
    order, at = "<" if data[126:128] == b"IM" else ">", 128
    for _ in range(index):
        at += 8 + struct.unpack_from(f"{order}2I", data, at)[1]
    kind, size = struct.unpack_from(f"{order}2I", data, at)
    element = data[at : at + 8 + size]
    if kind == _MAT_COMPRESSED:
        size = struct.unpack(f"{order}2I", zlib.decompressobj().decompress(element[8:], 8))[1]
        element = zlib.decompressobj().decompress(element[8:], 8 + size)
    at, parts = 24, 0  # past the tag and the flags, which SciPy takes to be of this length
    while at + 8 <= len(element):
        kind, size = struct.unpack_from(f"{order}2I", element, at)
        kind, size = (kind & 0xFFFF, 0) if kind >> 16 else (kind, size)  # a small element lies in its tag
        if (kind not in _MAT_NUMBERS and parts != 1) or at + 8 + size > len(element):
            raise ValueError("a part of the variable is damaged or cut short")
        at, parts = at + 8 + size + -size % 8, parts + 1
    return data[:128] + element[:at]


def mat(data: bytes, variable: str | None) -> list[Source]:
    with reading("MATLAB"):
        listed = scipy.io.whosmat(io.BytesIO(data))
    numeric = ("double", "single", "logical", "sparse", "int", "uint")
    shapes = {name: shape for name, shape, kind in listed if kind.startswith(numeric) and name[:2] != "__"}
    others = [f"{name} is of class {kind}" for name, _, kind in listed if name not in shapes]

    def load(name: str) -> Any:
        index = max(i for i, (own, _, kind) in enumerate(listed) if own == name and kind.startswith(numeric))
        if len(shapes[name]) == 2:
            check_shape(*shapes[name])
        if listed[index][2] not in ("sparse", "logical") and math.prod(shapes[name]) > MAX_ARRAY_BYTES:
            raise too_large(MAX_ARRAY_BYTES)
        if is_mat4(data):
            if listed[index][2] != "sparse" and math.prod(shapes[name]) > len(data):
                raise ValueError("it is cut short")
            return scipy.io.loadmat(io.BytesIO(data), variable_names=[name])[name]
        return scipy.io.loadmat(io.BytesIO(_mat5_variable(data, index)))[name]

    names = _matrices(shapes, others, variable)
    return [Source(name, partial(_parsed, "MATLAB", partial(load, name)), name) for name in names]
