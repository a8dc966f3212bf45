"""From the bytes of a file to its matrix, with all that was said about it and all that had to be assumed."""

import io
import zipfile
from dataclasses import dataclass, replace
from functools import partial

from sage_gaut._files import decode
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import check_shape, dense
from sage_gaut.formats import remarks
from sage_gaut.formats.binary import arrays, packing, pchk, sheets
from sage_gaut.formats.elements import to_field
from sage_gaut.formats.options import Options, unused
from sage_gaut.formats.parsed import Parsed, Source, Table, choose
from sage_gaut.formats.text import recognition

_MOST_RANKED = {True: 1 << 27, False: 1 << 18}  # entries, over GF(2) and over other fields


@dataclass
class Reading:
    matrix: Matrix
    format: str
    punctured: list[int]
    role: remarks.Role | None
    notes: str
    doubts: list[str]


def _text_sources(data: bytes, options: Options) -> list[Source]:
    try:
        text = decode(data, "")
    except ValueError as error:
        raise ValueError(str(error).removeprefix(": ")) from None
    return recognition.sources(text, options)


def _zip_sources(data: bytes, options: Options) -> list[Source]:
    with arrays.reading("zip"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    names = archive.namelist()
    if any(
        member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        for member in archive.infolist()
    ):
        raise ValueError("this is a zip archive with an unusual compression; unpack it first")
    if names and all(name.endswith(".npy") for name in names):
        return arrays.npz(data, archive, options.variable)
    if "xl/workbook.xml" not in names:
        if "content.xml" in names or "[Content_Types].xml" in names:
            raise ValueError("this is an office document, but no .xlsx; save the matrix as .xlsx or CSV")
        raise ValueError(f"this is a zip archive of {', '.join(names[:5])[:200]}; unpack it first")
    found, texts = [], sheets.texts(data, archive)
    for sheet, text in texts.items():
        try:
            own = recognition.sources(text, options)
        except ValueError as error:
            own = [Source(None, partial(_raise, error))]
        for i, source in enumerate(own, 1):
            name = sheet if len(own) == 1 else f"{sheet}: {source.name or source.title or i}"
            found.append(replace(source, name=name, notes=f"{sheet}\n{source.notes}"))
    return found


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


def _to_matrix(source: Source, options: Options) -> tuple[Parsed, Matrix, bool]:
    """Also whether the file itself transposes its entries."""
    found = source.read()
    if isinstance(found, Parsed) and found.array is not None and not found.pattern:
        zero_blocks = options.order % 2 == 0 and not options.zero and (found.array == -1).sum()
        if options.format in ("qc", "rows", "coordinates", "shifts") or (
            options.format != "dense" and (options.lifting or zero_blocks)
        ):
            found = arrays.as_table(found)
    if isinstance(found, Parsed):
        return found, to_field(found, options), False
    plain = replace(options, format=None) if found.bare and options.format in ("alist", "mtx") else options
    try:
        parsed = recognition.parse(found, source.notes, plain)
        parsed.doubts += found.doubts
        stated = remarks.field(source.notes)
        if parsed.stated.order is None:
            parsed.stated = stated
        elif stated.order in (None, parsed.stated.order):
            parsed.stated.modulus = stated.modulus
        return parsed, to_field(parsed, options), found.transposed
    except ValueError as error:
        raise ValueError(f"{error}{recognition.hint(found, options)}") from None


def _check_arguments(parsed: Parsed, options: Options, chosen: bool) -> None:
    kind = {"mtx": "MatrixMarket", "rows": "lists of indices"}.get(parsed.format, parsed.format)
    if options.lifting is not None and parsed.format not in ("qc", "shifts"):
        parsed.doubts.append(unused("lifting", f"the file is read as {kind}, not as a base matrix"))
    if options.format not in (None, parsed.format) and (options.format, parsed.format) != ("qc", "shifts"):
        parsed.doubts.append(unused("format", f"the file shows that its format is {kind}"))
    if options.variable is not None and not chosen:
        parsed.doubts.append(unused("variable", "the file has one matrix, without a name"))


def _check_shape(parsed: Parsed, notes: str, options: Options) -> None:
    """Compare with a shape that a title gives."""
    shapes, m, n = remarks.shapes(notes), parsed.rows, parsed.columns
    if parsed.format == "dense" and (m, n) not in shapes:
        for a, b in shapes[:1]:
            if (b == n and a > m) or ((b, a) == (m, n) and options.transpose is None):
                parsed.doubts.append(f"it mentions the shape {a} x {b}, and its matrix is {m} x {n}")


def read(data: bytes, options: Options) -> Reading:
    """``data`` is unpacked already."""
    sources = _sources(data, options)
    source = choose(sources, options.variable)
    parsed, M, transposed = _to_matrix(source, options)
    if options.values and not parsed.pattern and M.base_ring().degree() == 1:
        ones = (
            (parsed.array == 1).sum()
            if parsed.array is not None
            else any(v == 1 for v, _ in parsed.entries.values())
        )
        if options.values == "integer" or (M.base_ring().order() == 2 and ones):  # 0 and 1 would both be 1
            if options.values == "exponent":
                parsed, M, transposed = _to_matrix(source, replace(options, values=None))
            parsed.doubts.append(unused("values", f"GF({M.base_ring().order()}) is a prime field"))
    _check_arguments(parsed, options, len(sources) > 1 or source.name is not None)
    if parsed.format == "alist" and options.transpose is None and parsed.rows > parsed.columns:
        transposed = remarks.rows_first(source.notes)
    if transposed != bool(options.transpose):
        check_shape(M.ncols(), M.nrows())
        M = M.transpose()
        if parsed.punctured:
            parsed.doubts.append(
                "the puncturing pattern is left out, as it is for the matrix before transposing"
            )
            parsed.punctured = []
    if not transposed:
        _check_shape(parsed, source.notes, options)
    role = remarks.role(source.name or source.title, source.notes)
    if role is None and parsed.may_generate:
        role = remarks.Role(False, False, parsed.may_generate)
    return Reading(M, parsed.format, parsed.punctured, role, source.notes, parsed.doubts)


def nullity(M: Matrix) -> int | None:
    """The dimension of the code that ``M`` checks, or ``None`` if that would take long to find."""
    if M.nrows() * M.ncols() > _MOST_RANKED[M.base_ring().order() == 2]:
        return None
    return int(M.ncols() - dense(M, limited=False).__copy__().rank()) if M.nrows() else int(M.ncols())


def looks_transposed(M: Matrix) -> str | None:
    """A tall matrix with few dependent columns is more likely a wide one on its side than a redundant one."""
    m, n = M.dimensions()
    if m <= n or ((k := nullity(M)) is not None and k > max(min(2, (n - 1) // 2), n // 10)):
        return None
    rank = "" if k is None else f" and rank {n - k}"
    return (
        f"it looks transposed, with {m} rows, {n} columns{rank}; "
        "pass transpose=True to turn it, or transpose=False if it is meant so"
    )
