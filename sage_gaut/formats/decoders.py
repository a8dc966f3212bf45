r"""
Decoder files: versioned JSON with a decoder and its linear code, and no program

A decoder is stored as its kind and the arguments of its constructor. Loading calls that constructor, which
verifies each part. A small file can ask for a huge decoder, so the loader counts what all parts will take,
and stops at a limit.

EXAMPLES::

    sage: from sage_gaut import *
    sage: D = GAEDDecoder(catalog.load("c2-32-16"), schedule="layered")
    sage: save_decoder(D, path := tmp_filename(ext=".json"))
    sage: load_decoder(path) == D
    True
"""

from __future__ import annotations

import inspect
import json
from dataclasses import fields
from typing import Any

import numpy as np

from sage_gaut._arguments import describe
from sage_gaut._code.records import RECORD_VERSION, code_record
from sage_gaut._files import parse_record, stamped, write_record
from sage_gaut._kernels.plans.fixed_point import FixedPoint
from sage_gaut._sage import Decoder, Matrix
from sage_gaut.algebra.convert.arrays import check_shape
from sage_gaut.algebra.convert.records import matrix_record, read_matrix_record
from sage_gaut.algebra.matrices import weight
from sage_gaut.code import GAutCode, code_from_record
from sage_gaut.decoders import (
    REGISTERED,
    BPDecoder,
    CustomDecoder,
    DecodingPath,
    EnsembleDecoder,
    FallbackDecoder,
)
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.formats.decoder_arrays import decoder_json, has_array_suffix, write_decoder_arrays
from sage_gaut.formats.structure import (
    Record,
    check_code,
    check_matrix,
    check_type,
    naming_faults,
    part,
)
from sage_gaut.types import DecoderLike, PathLike

# Version 2 is the same without the kind "Fallback", endomorphisms, fixed points and "detect". Version 1 also
# lacks the kind "SC", and has codes of version 1.
VERSION = 3

# Each ensemble has limits of its own. These are for all parts of a file together, which are built before
# the ensemble around them can refuse them.
MOST_PATHS = 1 << 17
MOST_DENSE_BITS = 1 << 36
MOST_GRAPH_ENTRIES = 1 << 26
MOST_NESTED = 32
_BITS_OF_A_SYMBOL = 32  # in Sage's dense matrices over a field other than GF(2)

_KINDS = {kind: cls for kind, cls in REGISTERED.items() if cls is not CustomDecoder} | {
    "Fallback": FallbackDecoder
}
_PATH_PARTS = [field.name for field in fields(DecodingPath)]
_REQUIRED_LISTS = {"Ensemble": "paths", "MBBP": "matrices", "ASCED": "batches"}
_MATRICES = ("automorphism", "endomorphism", "matrix", "checks")
_DECODERS = ("decoder", "first", "second")
_LISTS_OF_MATRICES = ("automorphisms", "matrices", "batches")


def _decoder_record(decoder: KernelDecoder, outer_code: Record | None) -> Record:
    """A component leaves out its code if that is the one of the ensemble around it."""
    kinds = [kind for kind, cls in _KINDS.items() if type(decoder) is cls]
    if not kinds:
        raise TypeError(f"the decoder {decoder.label()!r} is a program, and a decoder file holds data only")
    record: Record = {"kind": kinds[0]}
    code = {"version": RECORD_VERSION, **code_record(decoder.code())}
    if code != outer_code:
        record["code"] = code
    for name, argument in decoder.arguments().items():
        record[name] = _plain(argument, code)
    return record


def _plain(value: object, code: Record) -> object:
    """An argument of a decoder as plain data."""
    if isinstance(value, KernelDecoder):
        return _decoder_record(value, code)
    if isinstance(value, DecodingPath):
        return {"path": {name: _plain(item, code) for name, item in value.parts().items()}}
    if isinstance(value, FixedPoint):
        return value._record()
    if isinstance(value, Matrix):
        return matrix_record(value)
    if isinstance(value, np.ndarray):
        return [float(str(x)) for x in value]  # the fewest digits that give the same float32
    if isinstance(value, list | tuple):
        return [_plain(item, code) for item in value]
    return value


def _keywords(cls: type) -> list[str]:
    """The names of the arguments that a class of decoders takes, also through ``**options``."""
    names = []
    for base in cls.__mro__:
        parameters = inspect.signature(base).parameters.values()
        own_names = [parameter.name for parameter in parameters if parameter.kind != parameter.VAR_KEYWORD]
        names += own_names
        passes_options_on = len(own_names) < len(parameters)
        if not passes_options_on:
            return names
        if base is EnsembleDecoder:  # its further options are those of BP
            break
    return names + _keywords(BPDecoder)


def _bits_per_entry(code: GAutCode) -> int:
    if code.base_ring().order() == 2:
        return 1
    return _BITS_OF_A_SYMBOL


class _Builder:
    """Builds the decoder of one file from the inside out, and keeps count of what its parts take."""

    def __init__(self) -> None:
        self._paths = 0
        self._dense_bits = 0
        self._graph_entries = 0
        self._depth = 0
        self._built: dict[tuple[int, str], KernelDecoder] = {}  # many paths may have the same component

    def _count(self, *, paths: int = 0, dense_bits: int = 0, graph_entries: int = 0) -> None:
        self._paths += paths
        self._dense_bits += dense_bits
        self._graph_entries += graph_entries
        if self._paths > MOST_PATHS:
            raise ValueError(f"its decoders are past the limit of {MOST_PATHS} paths in all")
        if self._dense_bits > MOST_DENSE_BITS:
            raise ValueError(f"its dense matrices are past the limit of {MOST_DENSE_BITS >> 33} GiB in all")
        if self._graph_entries > MOST_GRAPH_ENTRIES:
            raise ValueError(
                f"its graphs are past the limit of {MOST_GRAPH_ENTRIES} edges and variables in all"
            )

    def _check_matrix(self, record: Any, name: str, code: GAutCode) -> None:
        check_matrix(record, name)
        rows = len(record["rows"])
        columns = int(record["columns"])
        n = int(code.length())
        if name.startswith(("automorphism", "endomorphism")) and (rows, columns) != (n, n):
            raise ValueError(f"{name} has the wrong shape: it is {rows} x {columns}, not {n} x {n}")
        check_shape(rows, columns)
        self._count(dense_bits=rows * max(columns, 0) * _bits_per_entry(code))

    def _matrices(self, records: dict[str, Any], code: GAutCode) -> list[Matrix]:
        """All are checked before the first is built."""
        for name, record in records.items():
            self._check_matrix(record, name, code)
        return [read_matrix_record(record, code.base_ring()) for record in records.values()]

    def _path(self, record: Any, code: GAutCode) -> DecodingPath:
        check_type(record, dict, "each path")
        return DecodingPath(**self._arguments(part(record, "path", dict), _PATH_PARTS, code))

    def _argument(self, name: str, value: Any, code: GAutCode) -> Any:
        if value is None:
            return None
        if name in _DECODERS:
            check_type(value, dict, repr(name))
            return self.decoder(value, code)
        if name in _MATRICES and isinstance(value, dict):
            [matrix] = self._matrices({name: value}, code)
            return matrix
        if name == "precision" and isinstance(value, dict):
            return FixedPoint(**self._arguments(value, ["bits", "step", "total_bits"], code))
        if name == "paths":
            return [self._path(item, code) for item in value]
        if name in _LISTS_OF_MATRICES:
            check_type(value, list, repr(name))
            if any(isinstance(item, dict) for item in value):
                return self._matrices({f"{name}[{i}]": item for i, item in enumerate(value)}, code)
        if isinstance(value, dict):
            raise ValueError(f"{name!r} cannot be {describe(value)}")
        return value

    def _arguments(self, record: Record, known: list[str], code: GAutCode) -> dict[str, Any]:
        for name in record:
            if name not in known:
                raise ValueError(f"the argument {describe(name)} is unknown")
        return {name: self._argument(name, value, code) for name, value in record.items()}

    def _code(self, record: Record) -> GAutCode:
        check_code(record)
        code = code_from_record(record["version"], record)
        n = int(code.length())
        # Verifying these takes dense matrices.
        verified = len(record["automorphisms"])
        if record["generator_matrix"] is not None:
            verified += 1
        self._count(dense_bits=verified * n * n * _bits_per_entry(code), graph_entries=n)
        return code

    def _count_decoder(self, decoder: KernelDecoder) -> None:
        code = decoder.code()
        n = int(code.length())
        dense_bits = n * n * _bits_per_entry(code)
        graph_entries = n + int(weight(code.decoding_matrix()))
        if isinstance(decoder, BPDecoder | FallbackDecoder):
            self._count(paths=1, graph_entries=graph_entries)
        elif isinstance(decoder, EnsembleDecoder):
            paths = decoder.paths()
            with_matrices = sum(bool(path.parts().keys() & _MATRICES) for path in paths)
            self._count(
                paths=len(paths),
                dense_bits=with_matrices * dense_bits,
                graph_entries=len(paths) * graph_entries,
            )
        else:
            self._count(paths=1, dense_bits=dense_bits)

    def _build(self, record: Record, code: GAutCode | None) -> KernelDecoder:
        kind = part(record, "kind", str)
        if kind not in _KINDS:
            raise ValueError(f"the kind {describe(kind)} is none of {', '.join(_KINDS)}")
        if "code" in record or code is None:
            code = self._code(part(record, "code", dict))
        cls: type[KernelDecoder] = _KINDS[kind]
        if kind in _REQUIRED_LISTS:
            part(record, _REQUIRED_LISTS[kind], list)
        if kind == "Fallback":
            part(record, "first", dict)
            part(record, "second", dict)
        if "paths" in record and kind != "Ensemble":  # a number of paths would start a search
            raise ValueError(f"the argument 'paths' is unknown to the kind {kind}")
        stored = {name: value for name, value in record.items() if name not in ("kind", "code")}
        return cls._rebuilt(code, self._arguments(stored, _keywords(cls), code))

    def decoder(self, record: Record, outer_code: GAutCode | None) -> KernelDecoder:
        if outer_code is None:
            return self._build(record, None)
        key = (id(outer_code), json.dumps(record))
        if key not in self._built:
            self._depth += 1
            if self._depth > MOST_NESTED:
                raise ValueError(f"its ensembles are past the limit of {MOST_NESTED} within each other")
            self._built[key] = self._build(record, outer_code)
            self._depth -= 1
            self._count_decoder(self._built[key])
        return self._built[key]


def save_decoder(decoder: DecoderLike, path: PathLike) -> None:
    r"""
    Write a decoder with its code, its paths and their components. The file is replaced in one step.

    The file is JSON. A name that ends in ``.mat`` or ``.npz`` gets plain arrays for each path instead, for
    MATLAB, C++ or NumPy. :func:`load_decoder` reads those too.

    A :class:`CustomDecoder` is refused, also within an ensemble: the file holds data only.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: save_decoder(OSDDecoder(GAutCode([[1, 1, 1]])), path := tmp_filename(ext=".json"))
        sage: import json; json.load(open(path))["kind"]
        'OSD'
    """
    built = as_decoder(decoder)
    record = stamped("decoder", VERSION, _decoder_record(built, None))
    if has_array_suffix(path):
        write_decoder_arrays(built, record, path)
    else:
        write_record(path, record)


def load_decoder(path: PathLike) -> Decoder:
    r"""
    Return the decoder in a file of :func:`save_decoder`. Its code and each of its paths are verified.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: E = EnsembleDecoder(GAutCode([[1, 1, 1]]), [DecodingPath(gains=[1, 0.5, 2])], label="mine")
        sage: save_decoder(E, path := tmp_filename(ext=".json"))
        sage: load_decoder(path)
        mine decoder for [3, 2] GAut code over GF(2)
    """
    record = parse_record(decoder_json(path), path, "decoder", VERSION)
    del record["format"]
    del record["version"]
    with naming_faults(path, "decoder"):
        return _Builder().decoder(record, None)
