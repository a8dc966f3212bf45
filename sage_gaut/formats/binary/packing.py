"""Unpacking files within a limit, and naming those that are not read."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any, NamedTuple

MAX_UNPACKED = 1 << 27  # of text and of workbooks, which take many times their size to read
MAX_ARRAY_BYTES = 1 << 32


class _Compression(NamedTuple):
    name: str
    open: Callable[[IO[bytes]], Any]


# The keys of both tables are the bytes with which such a file begins.
_COMPRESSIONS = {
    b"\x1f\x8b": _Compression("gzip", gzip.open),
    b"\xfd7zXZ\0": _Compression("xz", lzma.open),
    **{b"BZh%d1AY" % level: _Compression("bzip2", bz2.open) for level in range(1, 10)},
}
_FOREIGN = {
    b"MATLAB 7.3 MAT": "a MATLAB file of version 7.3, which is HDF5; save it with the option -v7",
    b"\x89HDF": "HDF5; save the matrix as .npy, or as .mat with the option -v7",
    b"Octave-1-": "in Octave's binary format; save it with the option -text or -v7",
    b"\x80G\0\0": "a generator file of Radford Neal's LDPC software; read its .pchk file",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save the sheet as .xlsx or CSV",
    b"%PDF-": "a PDF; copy the matrix into a text file",
    **dict.fromkeys([b"RDX2\n", b"RDX3\n"], "R's data; save the matrix with write.csv"),
    **dict.fromkeys([b"\x89PNG", b"\xff\xd8\xff", b"GIF8"], "a picture"),
    **dict.fromkeys([b"7z\xbc\xaf", b"Rar!", b"\x28\xb5\x2f\xfd"], "an archive; unpack it first"),
    **dict.fromkeys(
        [b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05", b"x\x9c"],
        "a pickle, such as Sage's .sobj, and loading one can run any code; if you trust it, use load()",
    ),
}


def too_large(limit: int) -> ValueError:
    size = f"{limit >> 30} GiB" if limit >= 1 << 30 else f"{limit >> 20} MiB"
    return ValueError(f"it unpacks to more than the limit of {size}")


def _compression(data: bytes) -> _Compression | None:
    for signature, compression in _COMPRESSIONS.items():
        if data.startswith(signature):
            return compression
    return None


def _decompressed(data: bytes, compression: _Compression) -> bytes:
    content = io.BytesIO()
    try:
        with compression.open(io.BytesIO(data)) as file:
            while piece := file.read(1 << 20):
                if content.tell() + len(piece) > MAX_UNPACKED:
                    raise too_large(MAX_UNPACKED)
                content.write(piece)
    except (OSError, EOFError, zlib.error, lzma.LZMAError, MemoryError) as error:
        raise ValueError(f"this {compression.name} file is damaged or cut short: {error}") from None
    return content.getvalue()


def unpacked(data: bytes) -> bytes:
    """The content of a gzip, bzip2 or xz file, and any other file as it is."""
    for _ in range(3):  # a server may pack a packed file again
        compression = _compression(data)
        if compression is None:
            return data
        data = _decompressed(data, compression)
    raise ValueError("it is packed over and over; unpack it first")


def check_archive(archive: zipfile.ZipFile, limit: int) -> None:
    """``zipfile`` reads no more of a deflated member than its header declares."""
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise too_large(limit)


def refuse_foreign(data: bytes) -> None:
    if data[257:262] == b"ustar":
        raise ValueError("this is a tar archive; unpack it first")
    for signature, what in _FOREIGN.items():
        if data.startswith(signature):
            raise ValueError(f"this is {what}")
