r"""
Code files: versioned JSON with all that a code carries

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: save_code(C, path := tmp_filename(ext=".json"))
    sage: load_code(path).known_automorphisms() == C.known_automorphisms()
    True
"""

from __future__ import annotations

import re
from pathlib import Path

from sage_gaut._arguments import flag
from sage_gaut._code.records import RECORD_VERSION, code_record
from sage_gaut._files import decode, parse_record, stamped, write_record
from sage_gaut.code import GAutCode, as_code, code_from_record
from sage_gaut.formats import reading, remarks
from sage_gaut.formats.matrices import naming_the_file, unpacked_content, warn_of
from sage_gaut.formats.options import Modulus, Options, unused
from sage_gaut.formats.structure import check_code, naming_faults
from sage_gaut.formats.text import json_objects
from sage_gaut.types import CodeLike, FieldLike, PathLike

_SETTLE = "pass generator=True or generator=False to settle it"
_GENERATOR_FILE = re.compile(r"^G(?:[-_.\d]|$)|(?i:generator)")


def is_code_file(data: bytes) -> bool:
    """Whether it is a JSON object of this package, and not somebody else's."""
    if b"{" not in data[:1000]:
        return False
    try:
        text = decode(data, "")
    except ValueError:
        return False
    if '"sage_gaut.' in text[:200]:  # also if it is damaged, so that its fault is named
        return True
    return bool(json_objects.BEGINNING.match(text)) and ('"sage_gaut.' in text or '"decoding_matrix"' in text)


def save_code(C: CodeLike, path: PathLike, *, note: str | None = None) -> None:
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
    content = code_record(as_code(C))
    if note is not None:
        content = {"note": str(note), **content}
    write_record(path, stamped("code", RECORD_VERSION, content))


def _kind(generator: bool) -> str:
    return "a generator matrix" if generator else "a parity-check matrix"


def _holds_generator(found: reading.Reading, generator: bool | None, path: PathLike) -> bool:
    """The argument decides, or else the file. What is no more than likely becomes a doubt."""
    role = found.role
    if role is None and _GENERATOR_FILE.search(Path(path).stem):
        role = remarks.Role(generator=False, certain=False, evidence="its name suggests a generator matrix")
    if role is None:
        return bool(generator)
    if generator is None:
        if not role.certain:
            found.doubts.append(f"{role.evidence}; it is taken for {_kind(role.generator)}; {_SETTLE}")
        return role.generator
    if role.certain and generator != role.generator:
        found.doubts.append(f"{role.evidence}, but generator={generator} makes it {_kind(generator)}")
    return generator


def _doubt_about_code(found: reading.Reading, generator: bool, settled: bool, options: Options) -> str | None:
    """Why the code is probably not the one that was meant. ``settled`` says that the user gave its role."""
    M = found.matrix
    m, n = M.dimensions()
    if options.transpose is None:
        doubt = reading.looks_transposed(M)
        if doubt is not None:
            return doubt
    # A pair with a far smaller length is something else, such as degrees or the size of a base matrix.
    mentioned = [code for code in remarks.parameters(found.notes) if code.k < code.n and 2 * code.n > n]
    stated = [code.k for code in mentioned if code.n == n]
    kept = n - len(found.shortened)
    if mentioned and not {code.n for code in mentioned} & {n, kept, kept - len(found.punctured)}:
        return f"it mentions a [{mentioned[0].n}, {mentioned[0].k}] code, and gives one of length {n}"
    least_dimension = m if generator else n - m
    if not stated and least_dimension > 2:
        return None
    nullity = reading.nullity(M)
    if nullity is None:
        return None
    k = n - nullity if generator else nullity
    if stated and k not in stated and not settled:
        doubt = f"it mentions a [{n}, {stated[0]}] code, and gives one of dimension {k}"
        if n - k in stated:
            doubt += f"; {_SETTLE}"
        return doubt
    nearly_zero = k <= 2 and n >= 16 * k and not (generator or settled or k in stated)
    if (k == 0 or nearly_zero) and options.transpose is not False:
        return f"it gives a code of length {n} and dimension {k}; is it the matrix that you meant?"
    return None


def _shortened_code(found: reading.Reading, generator: bool) -> GAutCode:
    """The code of the words that are 0 in the shortened positions, without those positions."""
    H = found.matrix
    if generator:
        H = GAutCode.from_generator_matrix(H).decoding_matrix()
    kept = sorted(set(range(H.ncols())) - set(found.shortened))
    new_position = {old: new for new, old in enumerate(kept)}
    found.doubts.append(
        f"its {len(found.shortened)} shortened positions are removed, so the later ones have lower numbers"
    )
    return GAutCode(H.matrix_from_columns(kept), punctured=[new_position[j] for j in found.punctured])


def _code_of(found: reading.Reading, generator: bool) -> GAutCode:
    if found.shortened:
        return _shortened_code(found, generator)
    remark = remarks.unread_positions(found.notes)
    if remark and not found.punctured:
        found.doubts.append(f"its remark {remark!r} is not applied; use GAutCode(C, punctured=) or shortened")
    if generator:
        return GAutCode.from_generator_matrix(found.matrix, punctured=found.punctured)
    return GAutCode(found.matrix, punctured=found.punctured)


def _from_code_file(data: bytes, path: PathLike) -> GAutCode:
    record = parse_record(decode(data, path, exact=True), path, "code", RECORD_VERSION)
    with naming_faults(path, "code"):
        check_code(record)
        return code_from_record(record["version"], record)


def load_code(
    path: PathLike,
    *,
    generator: bool | None = None,
    field: FieldLike | None = None,
    modulus: Modulus | None = None,
    values: str | None = None,
    format: str | None = None,
    lifting: int | None = None,
    variable: str | None = None,
    transpose: bool | None = None,
    zero_block: int | None = None,
) -> GAutCode:
    r"""
    Return the code in a code file, verified, or the one whose matrix is in any file of :func:`read_matrix`.

    A matrix that looks transposed, or gives a code of dimension 0 or nearly so, draws a warning.

    INPUT:

    - ``generator`` -- whether a matrix file holds a generator matrix; by default it holds a parity-check
      matrix, unless it says otherwise
    - the others -- as for :func:`read_matrix`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: write_matrix([[1, 1, 1]], path := tmp_filename(ext=".txt"))
        sage: load_code(path), load_code(path, generator=True)
        ([3, 2] GAut code over GF(2), [3, 1] GAut code over GF(2))
        sage: _ = open(path, "w").write("Generator matrix:\n[1 1 1]")
        sage: load_code(path)
        [3, 1] GAut code over GF(2)
    """
    if generator is not None:
        generator = flag(generator, "generator")
    data = unpacked_content(path)
    with naming_the_file(path):
        given = Options(
            field=field,
            modulus=modulus,
            values=values,
            format=format,
            lifting=lifting,
            variable=variable,
            transpose=transpose,
            zero_block=zero_block,
        )
    if is_code_file(data):
        needless = [name for name in given.given() if getattr(given, name) is not False]
        if generator:
            needless.insert(0, "generator")
        warn_of((unused(name, "a code file says all about itself") for name in needless), path)
        return _from_code_file(data, path)
    with naming_the_file(path):
        found = reading.read(data, given)
        holds_generator = _holds_generator(found, generator, path)
        code = _code_of(found, holds_generator)
    warn_of(found.doubts, path)
    doubt = _doubt_about_code(found, holds_generator, settled=generator is not None, options=given)
    warn_of([doubt], path)
    return code
