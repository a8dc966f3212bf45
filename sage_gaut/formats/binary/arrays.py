"""
NumPy, SciPy and MATLAB files, read by those libraries and never unpickled.

The libraries trust a file: they allocate what its header promises, and some crash on damaged content. So the
shapes and the sizes are checked first, and of a MATLAB file only the chosen variable is handed to SciPy.
"""

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np
import scipy.io
from scipy import sparse

from sage_gaut.algebra.convert.arrays import check_shape
from sage_gaut.formats.binary.packing import MAX_ARRAY_BYTES, check_archive, too_large
from sage_gaut.formats.parsed import MAX_ENTRIES, Line, Parsed, Source, Table

_MAT_NUMBERS = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}  # the numeric types of a MAT-file's data elements
_MAT_COMPRESSED = 15
_MAT_CLASSES = ("double", "single", "logical", "sparse", "int", "uint")
_MAT_HEADER = 128  # bytes


class _MatVariable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    kind: str
    position: int  # among the variables of the file


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Turn whatever a library raises into a ``ValueError`` that names the kind of file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Exception as error:  # on a damaged file these libraries raise a dozen kinds
        raise ValueError(f"this {kind} file cannot be read: {error or type(error).__name__}") from None


def _is_matrix(shape: tuple[int, ...]) -> bool:
    return len(shape) >= 2 and sum(size != 1 for size in shape) <= 2


def _describe(shape: tuple[int, ...]) -> str:
    if not shape:
        return "a number"
    dimensions = {1: "one", 3: "three"}.get(len(shape), len(shape))
    return f"a {dimensions}-dimensional array of shape {' x '.join(map(str, shape))}"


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
        elif all(size == 1 for size in array.shape[2:]):
            array = array.reshape(array.shape[:2])
        else:
            array = array.reshape(array.shape[-2:])
    rows, columns = array.shape
    return Parsed(rows, columns, line=0, format="dense", array=array)


def as_table(parsed: Parsed) -> Table:
    """The rows of an array, for the formats that give its numbers another meaning."""
    if parsed.rows * parsed.columns > MAX_ENTRIES:
        raise ValueError(
            f"a {parsed.rows} x {parsed.columns} array is too large for a table of shifts or indices"
        )
    array = parsed.array
    if sparse.issparse(array):
        array = array.toarray()
    if array.dtype == bool:
        array = array.astype(np.uint8)
    lines = [Line(number, list(map(str, row))) for number, row in enumerate(array.tolist(), 1)]
    return Table(lines, only_rows=True)


def _npy_shape(file: IO[bytes], size: int) -> tuple[int, ...]:
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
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

    def load() -> np.ndarray:
        return np.load(io.BytesIO(data), allow_pickle=False)

    return [Source(None, partial(_parsed, "NumPy", load))]


def _matrices(shapes: dict[str, tuple[int, ...]], others: list[str], variable: str | None) -> list[str]:
    """The names to choose from. Scalars and empty arrays count only if asked for, or if one is alone."""
    names = [name for name, shape in shapes.items() if _is_matrix(shape)]
    if variable in shapes and variable not in names:
        return [variable]
    proper = [name for name in names if math.prod(shapes[name]) > 1 or name == variable]
    if proper or len(names) == 1:
        return proper or names
    held = [f"{name} is {_describe(shape)}" for name, shape in shapes.items()] + others
    if not held:
        raise ValueError("it has no matrix")
    raise ValueError(f"it has no matrix: {'; '.join(held[:9])}")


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


def _begins_like_mat4(data: bytes, byte_order: str, machine: int) -> bool:
    """The digits of its type are the machine, a 0, the type of the numbers and that of the matrix."""
    kind, _, _, imaginary, name_length = struct.unpack_from(f"{byte_order}5I", data)
    first_digits, last_digits = divmod(kind, 100)
    number_type, matrix_type = divmod(last_digits, 10)
    known_kind = first_digits == 10 * machine and number_type < 6 and matrix_type < 3
    if not known_kind or imaginary > 1 or not 1 < name_length <= 64:
        return False
    name = data[20 : 20 + name_length]
    if len(name) < name_length or not name.endswith(b"\0") or not name.isascii():
        return False
    return name[:-1].decode().isidentifier()


def is_mat4(data: bytes) -> bool:
    """Version 4 has no signature, but starts with a type, a shape, a flag, and a name with its length."""
    if len(data) <= 21:
        return False
    return _begins_like_mat4(data, "<", machine=0) or _begins_like_mat4(data, ">", machine=1)


def _mat5_element(data: bytes, tag: struct.Struct, index: int) -> bytes:
    """The variable with this index, unpacked. Each element begins with a tag: its type and its size."""
    position = _MAT_HEADER
    for _ in range(index):
        _, size = tag.unpack_from(data, position)
        position += tag.size + size
    kind, size = tag.unpack_from(data, position)
    element = data[position : position + tag.size + size]
    if kind != _MAT_COMPRESSED:
        return element
    packed = element[tag.size :]
    _, size = tag.unpack(zlib.decompressobj().decompress(packed, tag.size))
    return zlib.decompressobj().decompress(packed, tag.size + size)


def _mat5_variable(data: bytes, index: int) -> bytes:
    """A file of that variable alone, unpacked and checked: SciPy crashes on an unknown type of element."""
    little_endian = data[_MAT_HEADER - 2 : _MAT_HEADER] == b"IM"
    tag = struct.Struct("<2I" if little_endian else ">2I")
    element = _mat5_element(data, tag, index)
    position = 24  # past the tag and the flags, which SciPy takes to be of this length
    parts = 0
    while position + tag.size <= len(element):
        kind, size = tag.unpack_from(element, position)
        if kind >> 16:  # a small element lies within its tag
            kind &= 0xFFFF
            size = 0
        is_name = parts == 1
        if not (kind in _MAT_NUMBERS or is_name) or position + tag.size + size > len(element):
            raise ValueError("a part of the variable is damaged or cut short")
        padding = -size % 8
        position += tag.size + size + padding
        parts += 1
    return data[:_MAT_HEADER] + element[:position]


def _load_mat(data: bytes, variable: _MatVariable) -> Any:
    if len(variable.shape) == 2:
        check_shape(*variable.shape)
    entries = math.prod(variable.shape)
    if variable.kind not in ("sparse", "logical") and entries > MAX_ARRAY_BYTES:
        raise too_large(MAX_ARRAY_BYTES)
    if not is_mat4(data):
        return scipy.io.loadmat(io.BytesIO(_mat5_variable(data, variable.position)))[variable.name]
    if variable.kind != "sparse" and entries > len(data):
        raise ValueError("it is cut short")
    return scipy.io.loadmat(io.BytesIO(data), variable_names=[variable.name])[variable.name]


def mat(data: bytes, variable: str | None) -> list[Source]:
    with reading("MATLAB"):
        listed = scipy.io.whosmat(io.BytesIO(data))
    numeric = {}
    for position, (name, shape, kind) in enumerate(listed):
        if kind.startswith(_MAT_CLASSES) and not name.startswith("__"):
            numeric[name] = _MatVariable(name, shape, kind, position)
    shapes = {name: found.shape for name, found in numeric.items()}
    others = [f"{name} is of class {kind}" for name, _, kind in listed if name not in numeric]
    sources = []
    for name in _matrices(shapes, others, variable):
        load = partial(_load_mat, data, numeric[name])
        sources.append(Source(name, partial(_parsed, "MATLAB", load), notes=name))
    return sources
