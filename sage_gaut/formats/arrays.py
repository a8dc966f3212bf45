"""NumPy, SciPy and MATLAB files, read by those libraries and never unpickled."""

import io
import math
import zipfile
from typing import Any

import numpy as np
import scipy.io
from scipy import sparse

from sage_gaut.algebra.conversion import check_shape

_MOST_BYTES = 1 << 32
_SIGNATURES = {
    b"\x93NUMPY": "NumPy",
    b"PK\x03\x04": "NumPy or SciPy",
    b"MATLAB 5.0 MAT": "MATLAB",
    b"MATLAB 7.3 MAT": "MATLAB",
}


def kind_of(data: bytes) -> str | None:
    return next((kind for signature, kind in _SIGNATURES.items() if data.startswith(signature)), None)


def _choose(names: list[str], variable: str | None) -> str:
    if variable is None and len(names) == 1:
        return names[0]
    if variable not in names:
        problem = "choose one with variable=" if variable is None else f"none is named {variable!r}"
        raise ValueError(
            f"it has the matrices {', '.join(names)}; {problem}" if names else "it has no matrix"
        )
    return variable


def _npy(data: bytes) -> np.ndarray:
    file = io.BytesIO(data)
    first_version = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if first_version else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(file)
    if dtype.hasobject:
        raise ValueError("it holds pickled objects, which are never loaded")
    if len(shape) == 2:
        check_shape(*shape)
    if math.prod(shape) * dtype.itemsize > len(data):
        raise ValueError(f"it is too short for an array of shape {shape}")
    return np.load(io.BytesIO(data), allow_pickle=False)


def _npz(data: bytes, variable: str | None) -> Any:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
            raise ValueError("it unpacks to more than 4 GiB")
        arrays = {name.removesuffix(".npy"): _npy(archive.read(name)) for name in archive.namelist()}
    if {"format", "shape", "data"} <= arrays.keys():
        check_shape(*arrays["shape"])
        return sparse.load_npz(io.BytesIO(data))
    return arrays[_choose([name for name, array in arrays.items() if array.ndim == 2], variable)]


def _mat(data: bytes, variable: str | None) -> Any:
    if data.startswith(b"MATLAB 7.3"):
        raise ValueError("version 7.3 is HDF5; in MATLAB, save it with the option -v7")
    listed = scipy.io.whosmat(io.BytesIO(data))
    shapes = {
        name: shape
        for name, shape, kind in listed
        if len(shape) == 2 and kind not in ("char", "cell", "struct")
    }
    name = _choose([name for name, shape in shapes.items() if shape != (1, 1) or len(shapes) == 1], variable)
    check_shape(*shapes[name])
    return scipy.io.loadmat(io.BytesIO(data), variable_names=[name])[name]


def read(data: bytes, variable: str | None) -> Any:
    kind = kind_of(data)
    try:
        array = _npy(data) if kind == "NumPy" else (_mat if kind == "MATLAB" else _npz)(data, variable)
        if hasattr(array, "check_format"):  # SciPy trusts the indices of a file, and crashes on wrong ones
            array.check_format(full_check=True)
    except Exception as error:  # on a damaged file these libraries raise a dozen kinds
        raise ValueError(f"this {kind} file cannot be read: {error}") from None
    return array
