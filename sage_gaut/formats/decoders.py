r"""
Decoder files: versioned JSON with a decoder and its linear code, and no program

EXAMPLES::

    sage: from sage_gaut import *
    sage: D = GAEDDecoder(catalog.load("c2-32-16"), schedule="layered")
    sage: save_decoder(D, path := tmp_filename(ext=".json"))
    sage: load_decoder(path) == D
    True
"""

from typing import Any

import numpy as np

from sage_gaut._code.records import RECORD_VERSION, code_record
from sage_gaut._files import PathLike, read_record, stamped, write_record
from sage_gaut._sage import Matrix
from sage_gaut.algebra.records import matrix_record, read_matrix_record
from sage_gaut.code import GAutCode, code_from_record
from sage_gaut.decoders import REGISTERED, CustomDecoder, DecodingPath
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.custom import as_decoder

VERSION = 1

_KINDS = {kind: cls for kind, cls in REGISTERED.items() if cls is not CustomDecoder}


def _plain(value: Any, code: dict[str, Any] | None) -> Any:
    """A decoder or one of its arguments as plain data. A component leaves out a code that is its owner's."""
    if isinstance(value, KernelDecoder):
        kind = next((kind for kind, cls in _KINDS.items() if type(value) is cls), None)
        if kind is None:
            raise TypeError(f"the decoder {value.label()!r} is a program, and a decoder file holds data only")
        own = {"version": RECORD_VERSION, **code_record(value.code())}
        arguments = {name: _plain(argument, own) for name, argument in value.arguments().items()}
        return {"kind": kind, **({} if own == code else {"code": own}), **arguments}
    if isinstance(value, DecodingPath):
        return {"path": {name: _plain(part, code) for name, part in value.parts().items()}}
    if isinstance(value, np.ndarray):
        return [float(str(x)) for x in value]  # the fewest digits that give the same float32
    if isinstance(value, list | tuple):
        return [_plain(item, code) for item in value]
    return matrix_record(value) if isinstance(value, Matrix) else value


def _restored(value: Any, code: GAutCode | None) -> Any:
    if isinstance(value, list):
        return [_restored(item, code) for item in value]
    if not isinstance(value, dict):
        return value
    if "path" in value:
        return DecodingPath(**{name: _restored(part, code) for name, part in value["path"].items()})
    if "rows" in value and code is not None:
        return read_matrix_record(value, code.base_ring())
    if value["kind"] not in _KINDS:
        raise ValueError(f"the kind {value['kind']!r} is none of {', '.join(_KINDS)}")
    if "code" in value or code is None:
        code = code_from_record(value["code"]["version"], value["code"])
    arguments = {name: _restored(item, code) for name, item in value.items() if name not in ("kind", "code")}
    return _KINDS[value["kind"]](code, **arguments)


def save_decoder(decoder: Any, path: PathLike) -> None:
    r"""
    Write a decoder with its code, its paths and their components. The file is replaced in one step.

    A :class:`CustomDecoder` is refused, also within an ensemble: the file holds data only.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: save_decoder(OSDDecoder(GAutCode([[1, 1, 1]])), path := tmp_filename(ext=".json"))
        sage: import json; json.load(open(path))["kind"]
        'OSD'
    """
    write_record(path, stamped("decoder", VERSION, _plain(as_decoder(decoder), None)))


def load_decoder(path: PathLike) -> Any:
    r"""
    Return the decoder in a file of :func:`save_decoder`. Its code and each of its paths are verified.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: E = EnsembleDecoder(GAutCode([[1, 1, 1]]), [DecodingPath(gains=[1, 0.5, 2])], label="mine")
        sage: save_decoder(E, path := tmp_filename(ext=".json"))
        sage: load_decoder(path)
        mine decoder for [3, 2] GAut code over GF(2)
    """
    record = read_record(path, "decoder", VERSION)
    try:
        decoder = _restored(
            {key: item for key, item in record.items() if key not in ("format", "version")}, None
        )
        if not isinstance(decoder, KernelDecoder):
            raise KeyError("kind")
    except KeyError as error:
        raise ValueError(f"{path}: the decoder file is damaged: {error} is missing") from None
    except (AttributeError, RecursionError, TypeError, ValueError) as error:
        raise ValueError(f"{path}: the decoder file is damaged: {error}") from None
    return decoder
