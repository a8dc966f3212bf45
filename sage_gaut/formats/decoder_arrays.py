"""
A decoder as plain arrays in a .mat or .npz file, for programs in MATLAB, C++ or NumPy.

Both formats have the same keys, which docs/exported-decoders.md describes. Every decoder is written as an
ensemble, even if it has only one path. The decoder's JSON goes along, so that ``load_decoder`` can verify and
rebuild it as it does from a JSON file.
"""

from __future__ import annotations

import io
import json
import math
import zipfile
import zlib
from dataclasses import asdict
from tokenize import TokenError
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._files import as_path, decode, read_bytes, write_atomically
from sage_gaut._kernels.plans.bp import BPPlan
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import kernels_over
from sage_gaut._kernels.plans.fixed_point import FixedPoint
from sage_gaut._kernels.plans.path import PathPlan
from sage_gaut.algebra.convert.symbols import kernel_field, sparse_symbols
from sage_gaut.decoders import REGISTERED, EnsembleDecoder, FallbackDecoder, SCDecoder
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.types import PathLike

VERSION = 2  # version 1 is the same, without the kind "fallback", endomorphisms, fixed points and "detect"
SUFFIXES = (".mat", ".npz")

_MOST_ENTRIES = 1 << 30  # of all matrices, which are written with their zeros
_MOST_JSON_BYTES = 1 << 28
_LONGEST_NAME = 63  # of a variable in MATLAB
_NO_MATRIX = np.zeros((0, 0), np.uint8)

Arrays = dict[str, Any]  # matrices stay sparse until their total size is known


def _prefixed(prefix: str, arrays: Arrays) -> Arrays:
    return {prefix + name: value for name, value in arrays.items()}


def _filled_up(values: np.ndarray | None, length: int, filler: float) -> np.ndarray:
    filled = np.full(length, filler, np.float32)
    if values is not None:
        filled[: len(values)] = values
    return filled


def _bp_arrays(plan: BPPlan) -> Arrays:
    graph = plan.graph
    checks, variables = graph.shape
    syndrome = np.zeros(checks, np.uint8)
    if plan.syndrome is not None:
        syndrome[checks - len(plan.syndrome) :] = plan.syndrome
    memory = _filled_up(plan.memory, variables, 0)
    options = asdict(plan.options)
    if isinstance(plan.options.precision, FixedPoint):
        options |= {"precision": "fixed", **plan.options.precision._record()}
    return {"kind": "BP", "H": graph, "syndrome": syndrome, "memory": memory, **options}


def _sc_arrays(decoder: SCDecoder) -> Arrays:
    plan: Any = decoder.plan()
    information = decoder.information_indices()
    column_of = {index: column for column, index in enumerate(information)}
    sums = sparse.lil_matrix((plan.frozen.size, len(information)), dtype=np.uint8)
    sums[information, range(len(information))] = 1
    for index, terms in decoder.dynamic_frozen_bits().items():
        sums[index, [column_of[term] for term in terms]] = 1
    options = {name: decoder.arguments()[name] for name in ("list_size", "rule", "adaptive")}
    options["detect"] = plan.detect
    options["erased"] = np.array(plan.frozen.erased, np.int32)
    return {"kind": "SC", "order": plan.order, "information": np.array(information), "U": sums, **options}


def _component_arrays(decoder: KernelDecoder) -> Arrays:
    """What decodes on a path."""
    plan = decoder.plan()
    if isinstance(decoder, EnsembleDecoder):
        return {"kind": "ensemble", **_ensemble_arrays(decoder)}
    if isinstance(decoder, FallbackDecoder):
        first = _prefixed("first_", _ensemble_arrays(decoder.first()))
        second = _prefixed("second_", _ensemble_arrays(decoder.second()))
        return {"kind": "fallback", "soft": decoder.arguments()["soft"], **first, **second}
    if isinstance(decoder, SCDecoder):
        return _sc_arrays(decoder)
    if isinstance(plan, BPPlan):
        return _bp_arrays(plan)
    kind = next(name for name, cls in REGISTERED.items() if type(decoder) is cls)
    options = {name: value for name, value in decoder.arguments().items() if isinstance(value, int | float)}
    return {"kind": kind, **options}


def _way_arrays(path: PathPlan, n: int, field: Field) -> Arrays:
    """The way from the code to the variables of a path's decoder, and back."""
    if path.maps is None:
        return {"T": _NO_MATRIX, "back": _NO_MATRIX, "gains": _filled_up(path.gains, n, 1)}
    back = kernels_over(field).way_back_matrix(path.maps, n)
    gains = _filled_up(path.gains, path.maps.preprocessing.shape[0], 1)
    arrays = {"T": path.maps.preprocessing, "back": back.T, "gains": gains}
    if path.preimages is not None:
        arrays |= {"image": path.preimages.image, "kernel": sparse.csr_matrix(path.preimages.kernel)}
    return arrays


def _ensemble_arrays(decoder: KernelDecoder) -> Arrays:
    n = int(decoder.code().length())
    arrays: Arrays = {"paths": 1, "stop_after": 0, "stop_within": -1}
    if not isinstance(decoder, EnsembleDecoder):
        return arrays | _prefixed(
            "path0_", _way_arrays(PathPlan(decoder.plan()), n, GF2) | _component_arrays(decoder)
        )
    plan: Any = decoder.plan()
    arrays |= {"paths": len(plan.paths), **plan.stopping}
    for i, (planned, given) in enumerate(zip(plan.paths, decoder.paths(), strict=True)):
        of_path = _way_arrays(planned, n, plan.field)
        if given.decoder is None:
            of_path |= _bp_arrays(planned.decoder)
        else:
            of_path |= _component_arrays(as_decoder(given.decoder))
        arrays |= _prefixed(f"path{i}_", of_path)
    return arrays


def _densified(arrays: Arrays) -> Arrays:
    matrices = {name: value for name, value in arrays.items() if sparse.issparse(value)}
    entries = sum(math.prod(matrix.shape) for matrix in matrices.values())
    if entries > _MOST_ENTRIES:
        raise ValueError(
            f"the matrices of this decoder have {entries:,} entries with their zeros, and a .mat or .npz "
            f"file is limited to {_MOST_ENTRIES:,}; a .json file lists only the others"
        )
    return arrays | {name: matrix.astype(np.uint8).toarray() for name, matrix in matrices.items()}


def _for_matlab(value: object) -> object:
    """MATLAB rounds whatever is computed with an integer type, so all but the matrices become doubles."""
    if isinstance(value, str) or (isinstance(value, np.ndarray) and value.ndim == 2):
        return value
    return np.asarray(value, float)


def has_array_suffix(path: PathLike) -> bool:
    return as_path(path).suffix.lower() in SUFFIXES


def write_decoder_arrays(decoder: KernelDecoder, record: dict[str, Any], path: PathLike) -> None:
    """Write the format that the suffix names. ``record`` is what the decoder's JSON file would hold."""
    code = decoder.code()
    field = kernel_field(code.base_ring())
    arrays = _densified(
        {
            "format": "sage_gaut.decoder_arrays",
            "version": VERSION,
            "label": decoder.label(),
            "q": field.order,
            "modulus": np.array(field.modulus),
            "H": sparse_symbols(code.decoding_matrix()),
            "sent": np.array(code.sent_positions(), int),
            **_ensemble_arrays(decoder),
        }
    )
    text = np.frombuffer(json.dumps(record).encode(), np.uint8)
    content = io.BytesIO()
    if as_path(path).suffix.lower() == ".npz":
        np.savez_compressed(content, json=text, **arrays)
    else:
        from scipy.io import savemat  # slow to import

        if max(map(len, arrays)) > _LONGEST_NAME:
            raise ValueError("the ensembles are nested too deeply for MATLAB's names; write .npz or .json")
        variables = {name: _for_matlab(value) for name, value in arrays.items()}
        savemat(content, variables | {"json": text}, do_compression=True)
    write_atomically(path, content.getvalue())


def _json_in_npz(content: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("json.npy") as member:
        np.lib.format.read_magic(member)
        np.lib.format.read_array_header_1_0(member)
        return member.read(_MOST_JSON_BYTES)


def _json_in_mat(content: bytes) -> bytes:
    """SciPy's reader can crash on a damaged file, so this finds the one compressed variable by itself."""
    place = 128  # after the header
    while place < len(content):
        size = int.from_bytes(content[place + 4 : place + 8], "little")
        unpacker = zlib.decompressobj()
        compressed = content[place + 8 : place + 8 + size]
        head = unpacker.decompress(compressed, 56)
        # The tags of the matrix, of its flags and of its two dimensions take 40 bytes. Then come the name,
        # and the type and the length of the data.
        if head[40:48] == b"\x01\x00\x04\x00json":
            length = int.from_bytes(head[52:56], "little")
            return unpacker.decompress(unpacker.unconsumed_tail, min(max(length, 1), _MOST_JSON_BYTES))
        place += 8 + size
    raise KeyError("json")


def decoder_json(path: PathLike) -> str:
    """Return the JSON of a decoder file. Its content tells the format, since JSON may have any suffix."""
    content = read_bytes(path)
    try:
        if content.startswith(b"PK"):
            return _json_in_npz(content).decode()
        if content.startswith(b"MATLAB"):
            return _json_in_mat(content).decode()
    except (
        KeyError,
        ValueError,
        EOFError,
        OSError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
        TokenError,
    ):
        raise ValueError(f"{path} is damaged, or is not a file that save_decoder wrote") from None
    return decode(content, path, exact=True)
