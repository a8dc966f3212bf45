"""Reading text in whatever way it was saved, and writing files whole or not at all."""

import codecs
import fcntl
import json
import os
import re
import shutil
import uuid
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from sage_gaut._arguments import check_version

PathLike = str | os.PathLike[str]

_HOLDERS: dict[tuple[int, Path], object] = {}  # a lock of the system does not keep out our other threads
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode(data: bytes, path: PathLike, *, exact: bool = False) -> str:
    """Return the text of a file, with ``\\n`` for every line end. If ``exact``, no code page is guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.count(0) > len(data) // 3:  # UTF-16 without a mark
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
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
        raise ValueError(f"{path}: the file is neither text nor in a known binary format")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: PathLike) -> str:
    return decode(Path(path).expanduser().read_bytes(), path, exact=True)


def read_record(path: PathLike, kind: str, newest: int) -> dict[str, Any]:
    """Read one of our JSON files, and check its format and version."""
    try:
        record = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise ValueError(f"{path}, line {error.lineno}: not a whole {kind} file ({error.msg})") from None
    except RecursionError:
        record = None
    if not isinstance(record, dict) or record.get("format") != f"sage_gaut.{kind}":
        raise ValueError(f"{path} is not a sage_gaut {kind} file")
    check_version(record.get("version"), newest, str(path))
    return record


def stamped(kind: str, version: int, content: dict[str, Any]) -> dict[str, Any]:
    return {"format": f"sage_gaut.{kind}", "version": version, **content}


def write_record(path: PathLike, record: dict[str, Any]) -> None:
    """Write one of our JSON files: a key a line, and a line for each record in a list."""

    def show(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"
        return json.dumps(value)

    lines = ",\n".join(f" {json.dumps(key)}: {show(value)}" for key, value in record.items())
    write_atomically(path, f"{{\n{lines}\n}}\n")


def _is_named(descriptor: int, path: Path) -> bool:
    """Whether the path still leads to this open file."""
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def _remove_dead_drafts(target: Path) -> None:
    """Remove what a killed writer left. A live one holds a lock on its draft."""
    pattern = re.compile(re.escape(f".{target.name}.") + r"[0-9a-f]{8}\.tmp")
    with suppress(OSError):
        for draft in [
            target.with_name(name) for name in os.listdir(target.parent) if pattern.fullmatch(name)
        ]:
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
                if _is_named(file.fileno(), draft):  # before the lock, another writer may take it for dead
                    yield draft, file
                    return
        finally:
            draft.unlink(missing_ok=True)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one whole."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    given = Path(path).expanduser()
    if given.exists() and not given.is_file():  # a device or a pipe must not be replaced
        given.write_bytes(data)
        return
    target = given.resolve()
    _remove_dead_drafts(target)
    try:
        with _draft_of(target) as (draft, file):
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _locked(lock: Path, path: PathLike, refusal: Exception) -> int:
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
        if _is_named(descriptor, lock):  # or its last holder has just removed it
            return descriptor
        os.close(descriptor)


@contextmanager
def held(path: PathLike, kind: str) -> Iterator[None]:
    """Keep other runs from a file, or refuse it if one has it. A killed process holds nothing."""
    target = Path(path).expanduser().resolve()
    if target.exists() and not target.is_file():
        yield
        return
    lock, mine = target.with_name(f".{target.name}.lock"), object()
    refusal = ValueError(f"the {kind} {path} is in use by another run; wait for it, or name another file")
    if _HOLDERS.setdefault((os.getpid(), lock), mine) is not mine:
        raise refusal
    try:
        descriptor = _locked(lock, path, refusal)
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()
            os.close(descriptor)
    finally:
        del _HOLDERS[os.getpid(), lock]
