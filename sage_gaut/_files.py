"""
Reading text in whatever way it was saved, and writing files whole or not at all.

A file is first written under a temporary name in its folder, as a draft, and then renamed. A stream (a
device, a pipe or an open descriptor) cannot be replaced in this way, so it is written to directly.

A writer holds a lock on its draft. So a draft without a lock was left by a writer that was killed, and the
next writer removes it. A run that uses a file for a long time locks a second, hidden file beside it.
"""

from __future__ import annotations

import codecs
import errno
import fcntl
import json
import os
import re
import shutil
import sys
import uuid
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from sage_gaut._arguments import check_version, describe
from sage_gaut.types import PathLike

# A lock of the system does not keep out our other threads. The keys are a process id and a lock file.
_LOCK_OWNERS: dict[tuple[int, Path], object] = {}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/\d+(?:/task/\d+)?)/fd/\d+")
_MOST_LINKS = 40  # as many as Linux follows
_MOST_STREAMED = 1 << 28  # bytes


def as_path(path: PathLike) -> Path:
    """Return the path with ``~`` expanded, or say that it is none."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {describe(path)}")
    return Path(path).expanduser()


def _descriptor_link(path: Path) -> Path | None:
    """Follow symbolic links up to one that stands for an open descriptor, as ``/dev/stdout`` does."""
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if _DESCRIPTOR.fullmatch(str(path)):
            return path
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def is_stream(path: PathLike) -> bool:
    """Whether the path is a device, a pipe or an open descriptor. These cannot be replaced or read twice."""
    given = as_path(path)
    if given.is_dir():
        return False
    if _descriptor_link(given):
        return True
    return given.exists() and not given.is_file()


def read_bytes(path: PathLike) -> bytes:
    """Return the content of a file. A device or a pipe may never end, so only so much is read of it."""
    given = as_path(path)
    if given.is_file():
        return given.read_bytes()
    content = bytearray()
    with given.open("rb") as stream:
        while piece := stream.read(1 << 20):
            content += piece
            if len(content) > _MOST_STREAMED:
                raise ValueError(f"{path} gives more than {_MOST_STREAMED >> 20} MiB, the limit for a stream")
    return bytes(content)


def _encoding(data: bytes) -> str:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    if data.count(0) <= len(data) // 3:
        return "utf-8-sig"
    # This is UTF-16 without a mark. The high byte of an ASCII character is zero.
    zeros_at_even_places = data[::2].count(0)
    zeros_at_odd_places = data[1::2].count(0)
    if zeros_at_odd_places > zeros_at_even_places:
        return "utf-16-le"
    return "utf-16-be"


def decode(data: bytes, path: PathLike, *, exact: bool = False) -> str:
    """Return the text of a file, with ``\\n`` for every line end. If ``exact``, no code page is guessed."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8-sig":
            raise ValueError(f"{path}: the file is damaged {encoding.upper()} text") from None
        if exact:
            line = data.count(b"\n", 0, error.start) + 1
            raise ValueError(
                f"{path}, line {line}: the encoding is unknown; save the file as UTF-8"
            ) from None
        text = data.decode("cp1252", errors="replace")  # in a matrix file, only remarks are not ASCII
    if "\0" in text:
        raise ValueError(f"{path}: the file is of an unknown kind: neither text nor in a known binary format")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path), path, exact=True)


def parse_record(text: str, path: PathLike, kind: str, newest: int) -> dict[str, Any]:
    """Parse the text of one of our JSON files, and check its format and version."""
    if re.search(r"[\s:,\[-]\d{4000}", text):  # Python takes long to convert it, or refuses
        raise ValueError(f"{path}: the {kind} file has a number with thousands of digits")
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"{path}, line {error.lineno}: not a whole {kind} file ({error.msg})") from None
    except RecursionError:
        raise ValueError(f"{path} is not a sage_gaut {kind} file: it is nested too deeply") from None
    if not isinstance(record, dict) or record.get("format") != f"sage_gaut.{kind}":
        raise ValueError(f"{path} is not a sage_gaut {kind} file")
    check_version(record.get("version"), newest, str(path))
    return record


def read_record(path: PathLike, kind: str, newest: int) -> dict[str, Any]:
    """Read one of our JSON files, and check its format and version."""
    return parse_record(read_text(path), path, kind, newest)


def stamped(kind: str, version: int, content: dict[str, Any]) -> dict[str, Any]:
    """The content with its format and version in front."""
    return {"format": f"sage_gaut.{kind}", "version": version, **content}


def write_record(path: PathLike, record: dict[str, Any]) -> None:
    """Write one of our JSON files: a key a line, and a line for each record in a list."""

    def show(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"
        return json.dumps(value)

    lines = ",\n".join(f" {json.dumps(key)}: {show(value)}" for key, value in record.items())
    write_atomically(path, f"{{\n{lines}\n}}\n")


def _leads_to(descriptor: int, path: Path) -> bool:
    """Whether the path still leads to this open file."""
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def _remove_abandoned_drafts(target: Path) -> None:
    """Remove what a killed writer left. A live one holds a lock on its draft."""
    pattern = re.compile(re.escape(f".{target.name}.") + r"[0-9a-f]{8}\.tmp")
    with suppress(OSError):
        for name in filter(pattern.fullmatch, os.listdir(target.parent)):
            draft = target.with_name(name)
            with suppress(OSError), draft.open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                draft.unlink()


@contextmanager
def _draft_of(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    while True:
        draft = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.tmp")
        try:
            with draft.open("xb") as file:
                with suppress(OSError):  # without locks, no one removes drafts either
                    fcntl.flock(file, fcntl.LOCK_EX)
                if _leads_to(file.fileno(), draft):  # before the lock, another writer may remove it
                    yield draft, file
                    return
        finally:
            draft.unlink(missing_ok=True)


def _write_to_stream(path: Path, data: bytes) -> None:
    link = _descriptor_link(path)
    if link is None or not link.is_relative_to(os.path.realpath("/dev/fd")):
        with path.open("ab") as stream:
            stream.write(data)
        return
    # The descriptor is ours. Opened anew it would get a position of its own, and later output would
    # overwrite the data. What was printed before must come first.
    for printed in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):  # it may be absent or closed
            printed.flush()
    with open(int(link.name), "wb", closefd=False) as own_stream:
        own_stream.write(data)


def _replace(target: Path, data: bytes) -> None:
    _remove_abandoned_drafts(target)
    with _draft_of(target) as (draft, file):
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """
    Replace the file in one step, so that a crash or a full disk leaves the old one whole.

    A device, a pipe or an open descriptor is written to instead.
    """
    if isinstance(content, str):
        content = content.encode("utf-8")
    given = as_path(path)
    try:
        if given.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if is_stream(given):
            _write_to_stream(given, content)
        else:
            _replace(given.resolve(), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _open_lock_file(lock: Path, path: PathLike, refusal: Exception) -> int:
    """Return the descriptor of the lock file, locked."""
    while True:
        try:
            descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
        try:
            # Unlike flock's, this lock does not pass to forked workers, which may outlive a killed run.
            fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            os.close(descriptor)
            raise refusal from None
        except OSError:
            warnings.warn(
                f"the file system of {path} has no locks, so see to it that only one run uses it",
                stacklevel=1,
            )
        if _leads_to(descriptor, lock):  # or its last holder has just removed it
            return descriptor
        os.close(descriptor)


@contextmanager
def locked(path: PathLike, kind: str) -> Iterator[None]:
    """Keep other runs from a file, or refuse it if one has it. A killed process holds nothing."""
    target = as_path(path).resolve()
    if is_stream(path) or target.is_dir():
        yield
        return
    lock = target.with_name(f".{target.name}.lock")
    key = (os.getpid(), lock)
    this_run = object()
    refusal = ValueError(f"the {kind} {path} is in use by another run; wait for it, or name another file")
    owner = _LOCK_OWNERS.setdefault(key, this_run)  # one step, which no other thread can come between
    if owner is not this_run:
        raise refusal
    try:
        descriptor = _open_lock_file(lock, path, refusal)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()
            os.close(descriptor)
    finally:
        del _LOCK_OWNERS[key]
