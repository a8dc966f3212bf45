r"""
Code files: versioned JSON with all that a code carries

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: save_code(C, path := tmp_filename(ext=".json"))
    sage: load_code(path).known_automorphisms() == C.known_automorphisms()
    True
"""

import re
from pathlib import Path
from typing import Any

from sage_gaut._code.records import RECORD_VERSION, code_record
from sage_gaut._files import PathLike, decode, read_record, stamped, write_record
from sage_gaut.code import GAutCode, as_code, code_from_record
from sage_gaut.formats import arrays
from sage_gaut.formats.matrices import read_with_pattern


def _is_json(path: PathLike) -> bool:
    data = Path(path).expanduser().read_bytes()
    return not arrays.kind_of(data) and bool(re.match(r'\s*\{\s*("|\}|$)', decode(data, path)))


def save_code(C: Any, path: PathLike, *, note: str | None = None) -> None:
    r"""
    Write the field with its modulus, the decoding matrix, the automorphisms and the rest of a code.

    The file is replaced in one step. ``note`` is a line for people, such as how the code was found.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = GAutCode(codes.HammingCode(GF(9, "a"), 2))
        sage: save_code(C, path := tmp_filename(ext=".json"))
        sage: load_code(path) == C
        True
    """
    notes = {} if note is None else {"note": str(note)}
    write_record(path, stamped("code", RECORD_VERSION, notes | code_record(as_code(C))))


def load_code(path: PathLike, *, generator: bool = False, **options: Any) -> GAutCode:
    r"""
    Return the code in a code file, verified, or the one whose matrix is in any file of :func:`read_matrix`.

    INPUT:

    - ``generator`` -- whether a matrix file holds a generator matrix, not a parity-check matrix
    - further options -- those of :func:`read_matrix`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: write_matrix([[1, 1, 1]], path := tmp_filename(ext=".txt"))
        sage: load_code(path), load_code(path, generator=True)
        ([3, 2] GAut code over GF(2), [3, 1] GAut code over GF(2))
    """
    if not _is_json(path):
        M, punctured = read_with_pattern(path, **options)
        return (GAutCode.from_generator_matrix if generator else GAutCode)(M, punctured=punctured)
    if generator or any(value is not None for value in options.values()):
        raise ValueError(f"{path} is a code file and says all about itself; the options are for matrix files")
    record = read_record(path, "code", RECORD_VERSION)
    try:
        return code_from_record(record["version"], record)
    except KeyError as error:
        raise ValueError(f"{path}: the code file is damaged: {error} is missing") from None
    except (AttributeError, TypeError, ValueError) as error:
        raise ValueError(f"{path}: the code file is damaged: {error}") from None
