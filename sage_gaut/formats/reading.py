"""
From the bytes of a file to its matrix, with all that was said about it and all that had to be assumed.

The first bytes tell the kind of file, whose reader lists the matrices in it as sources. Only the chosen
source is parsed. Its numbers then become elements of a field, and the result is compared with the user's
arguments and with the remarks in the file. Whatever is unsure on the way is collected as a doubt, which the
caller turns into a warning.
"""

import io
import zipfile
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from sage_gaut._files import decode
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import check_shape, dense
from sage_gaut.formats import remarks
from sage_gaut.formats.binary import arrays, packing, pchk, sheets
from sage_gaut.formats.choice import choose
from sage_gaut.formats.elements import to_field
from sage_gaut.formats.options import Options, unused
from sage_gaut.formats.parsed import Parsed, Source, Table
from sage_gaut.formats.text import finding, recognition

# A matrix with more entries takes too long to reduce for the sake of a warning.
_MOST_RANKED_BITS = 1 << 27
_MOST_RANKED_SYMBOLS = 1 << 18
_FORMAT_NAMES = {"mtx": "MatrixMarket", "rows": "lists of indices"}


@dataclass
class Reading:
    """The matrix of a file, and what else the file says."""

    matrix: Matrix
    format: str
    punctured: list[int]
    shortened: list[int]
    role: remarks.Role | None
    notes: str
    doubts: list[str]


class _Converted(NamedTuple):
    parsed: Parsed
    matrix: Matrix
    transposed: bool  # whether the file itself transposes its entries


def _text_sources(data: bytes, options: Options) -> list[Source]:
    try:
        text = decode(data, "")
    except ValueError as error:
        raise ValueError(str(error).removeprefix(": ")) from None
    return finding.sources(text, options)


def _sheet_sources(sheet: str, text: str, options: Options) -> list[Source]:
    try:
        sources = finding.sources(text, options)
    except ValueError as error:  # it matters only if this sheet is chosen
        sources = [Source(None, partial(_raise, error))]
    for number, source in enumerate(sources, 1):
        source.notes = f"{sheet}\n{source.notes}"
        if len(sources) == 1:
            source.name = sheet
        else:
            source.name = f"{sheet}: {source.name or source.title or number}"
    return sources


def _zip_sources(data: bytes, options: Options) -> list[Source]:
    with arrays.reading("zip"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    compressions = {member.compress_type for member in archive.infolist()}
    if not compressions <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise ValueError("this is a zip archive with an unusual compression; unpack it first")
    names = archive.namelist()
    if names and all(name.endswith(".npy") for name in names):
        return arrays.npz(data, archive, options.variable)
    if "xl/workbook.xml" not in names:
        if "content.xml" in names or "[Content_Types].xml" in names:
            raise ValueError("this is an office document, but no .xlsx; save the matrix as .xlsx or CSV")
        raise ValueError(f"this is a zip archive of {', '.join(names[:5])[:200]}; unpack it first")
    sources = []
    for sheet, text in sheets.texts(data, archive).items():
        sources += _sheet_sources(sheet, text, options)
    return sources


def _raise(error: ValueError) -> Table:
    raise error


def _sources(data: bytes, options: Options) -> list[Source]:
    packing.refuse_foreign(data)
    if data.startswith(b"\x93NUMPY"):
        return arrays.npy(data)
    if data.startswith(b"PK\x03\x04"):
        return _zip_sources(data, options)
    if data.startswith(b"MATLAB 5.0 MAT") or arrays.is_mat4(data):
        return arrays.mat(data, options.variable)
    if data.startswith(pchk.SIGNATURE):
        return [Source(None, partial(pchk.read, data), "parity-check matrix")]
    return _text_sources(data, options)


def _holds_shifts_or_indices(parsed: Parsed, options: Options) -> bool:
    """Whether the numbers of an array are something else than the entries of the matrix."""
    if parsed.array is None or parsed.only_places or options.format == "dense":
        return False
    if options.lifting or options.format in ("qc", "rows", "coordinates", "shifts"):
        return True
    negatives_are_entries = options.order % 2 == 1 or options.zero == -1
    return not negatives_are_entries and bool((parsed.array < 0).sum())


def _convert_table(table: Table, source: Source, options: Options) -> _Converted:
    format_options = options
    if table.only_rows and options.format in ("alist", "mtx"):
        format_options = replace(options, format=None)
    parsed = recognition.parse(table, source, format_options)
    parsed.doubts += table.doubts
    stated = remarks.field(source.notes)
    if parsed.stated.order is None:
        parsed.stated = stated
    elif stated.order in (None, parsed.stated.order):
        parsed.stated.modulus = stated.modulus
    return _Converted(parsed, to_field(parsed, options), table.transposed)


def _convert(source: Source, options: Options) -> _Converted:
    found = source.read()
    if isinstance(found, Parsed):
        if not _holds_shifts_or_indices(found, options):
            return _Converted(found, to_field(found, options), transposed=False)
        found = arrays.as_table(found)
    try:
        return _convert_table(found, source, options)
    except ValueError as error:
        hint = ""
        if source.format is None:
            hint = recognition.hint(found, options)
        raise ValueError(f"{error}{hint}") from None


def _has_a_one(parsed: Parsed) -> bool:
    if parsed.array is not None:
        return bool((parsed.array == 1).sum())
    return any(entry.value == 1 for entry in parsed.entries.values())


def _convert_with_values(source: Source, options: Options) -> _Converted:
    """Convert the source, and set ``values=`` aside where a prime field has no use for it."""
    converted = _convert(source, options)
    field = converted.matrix.base_ring()
    if options.values is None or converted.parsed.only_places or field.degree() > 1:
        return converted
    if options.values == "exponent":
        if field.order() > 2 or not _has_a_one(converted.parsed):
            return converted
        converted = _convert(source, replace(options, values=None))  # as exponents, 0 and 1 would both be 1
    converted.parsed.doubts.append(unused("values", f"GF({field.order()}) is a prime field"))
    return converted


def _check_arguments(parsed: Parsed, options: Options, has_names: bool) -> None:
    kind = _FORMAT_NAMES.get(parsed.format, parsed.format)
    not_a_base_matrix = f"the file is read as {kind}, not as a base matrix"
    if options.lifting is not None and parsed.format not in ("qc", "shifts"):
        parsed.doubts.append(unused("lifting", not_a_base_matrix))
    if options.zero_block is not None and parsed.format != "qc":
        parsed.doubts.append(unused("zero_block", not_a_base_matrix))
    is_kind_of_qc = options.format == "qc" and parsed.format == "shifts"
    if options.format not in (None, parsed.format) and not is_kind_of_qc:
        parsed.doubts.append(unused("format", f"the file shows that its format is {kind}"))
    if options.variable is not None and not has_names:
        parsed.doubts.append(unused("variable", "the file has one matrix, without a name"))


def _check_shape(parsed: Parsed, notes: str, options: Options) -> None:
    """Compare with a shape that a title gives."""
    shapes = remarks.shapes(notes)
    if parsed.format != "dense" or not shapes or (parsed.rows, parsed.columns) in shapes:
        return
    rows, columns = shapes[0]
    cut_short = columns == parsed.columns and rows > parsed.rows
    turned = (columns, rows) == (parsed.rows, parsed.columns) and options.transpose is None
    if cut_short or turned:
        parsed.doubts.append(
            f"it mentions the shape {rows} x {columns}, and its matrix is {parsed.rows} x {parsed.columns}"
        )


def _transpose(M: Matrix, parsed: Parsed) -> Matrix:
    check_shape(M.ncols(), M.nrows())
    if parsed.punctured:
        parsed.doubts.append("the puncturing pattern is left out, as it is for the matrix before transposing")
    if parsed.shortened:
        parsed.doubts.append("the shortening is left out, as it is for the matrix before transposing")
    parsed.punctured = []
    parsed.shortened = []
    return M.transpose()


def read(data: bytes, options: Options) -> Reading:
    """``data`` is unpacked already."""
    sources = _sources(data, options)
    source = choose(sources, options.variable)
    parsed, M, transposed = _convert_with_values(source, options)
    _check_arguments(parsed, options, has_names=len(sources) > 1 or source.name is not None)
    if parsed.format == "alist" and options.transpose is None and parsed.rows > parsed.columns:
        transposed = remarks.rows_first(source.notes)
    if transposed != bool(options.transpose):
        M = _transpose(M, parsed)
    if not transposed:
        _check_shape(parsed, source.notes, options)
    role = remarks.role(source.name or source.title, source.notes)
    if role is None and parsed.may_generate:
        role = remarks.Role(generator=False, certain=False, evidence=parsed.may_generate)
    return Reading(
        matrix=M,
        format=parsed.format,
        punctured=parsed.punctured,
        shortened=parsed.shortened,
        role=role,
        notes=source.notes,
        doubts=parsed.doubts,
    )


def nullity(M: Matrix) -> int | None:
    """The dimension of the code that ``M`` checks, or ``None`` if that would take long to find."""
    rows, columns = map(int, M.dimensions())
    most_entries = _MOST_RANKED_BITS if M.base_ring().order() == 2 else _MOST_RANKED_SYMBOLS
    if rows * columns > most_entries:
        return None
    if rows == 0:
        return columns
    rank = copy(dense(M, limited=False)).rank()  # Sage would keep an echelon form with the matrix itself
    return columns - int(rank)


def looks_transposed(M: Matrix) -> str | None:
    """A tall matrix with few dependent columns is more likely a wide one on its side than a redundant one."""
    rows, columns = M.dimensions()
    if rows <= columns:
        return None
    shape = f"{rows} rows, {columns} columns"
    dimension = nullity(M)
    if dimension is not None:
        less_than_half = (columns - 1) // 2
        few = max(min(2, less_than_half), columns // 10)
        if dimension > few:
            return None
        shape += f" and rank {columns - dimension}"
    return (
        f"it looks transposed, with {shape}; "
        "pass transpose=True to turn it, or transpose=False if it is meant so"
    )
