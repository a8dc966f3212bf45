"""Reading text in whatever way it was saved, and writing files whole or not at all."""

import codecs
import json
import os
import shutil
import uuid
from pathlib import Path
from typing import Any

from sage_gaut._arguments import check_version

PathLike = str | os.PathLike[str]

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


def write_atomically(path: PathLike, text: str) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old one whole."""
    target = Path(path).expanduser().resolve()
    if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
        target.write_text(text, encoding="utf-8")
        return
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
