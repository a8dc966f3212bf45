"""CSV in which users' text stays text: a spreadsheet does not evaluate it, and it reads back exactly."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from sage_gaut.channels.levels import column_name
from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curve_data import CurveData

_UNSAFE = "\x00-\x09\x0b-\x1f\x7f\ud800-\udfff"  # a line feed is safe between quotes
_FORMULA = re.compile(r"[=+\-@'＝＋－＠]")
_VALUE = re.compile(r"[$€£]?[.,]?\d[\d.,/:%eE+\- ]*|true|false", re.IGNORECASE)


def _needs_guard(text: str) -> bool:
    """Whether a spreadsheet or a reader of CSV would evaluate the text, convert it or change it."""
    if text != text.strip():
        return True
    return bool(_FORMULA.match(text) or _VALUE.fullmatch(text) or re.search(f"[{_UNSAFE}]", text))


def _escaped(found: re.Match[str]) -> str:
    character = found.group()
    if character == "\\":
        return r"\\"
    return rf"\u{ord(character):04x}"


def _unescaped(found: re.Match[str]) -> str:
    if found["code_point"]:
        return chr(int(found["code_point"], 16))
    return "\\"


def guarded(text: str) -> str:
    r"""Put ``'`` before text that would not survive. After it, ``\`` and control characters are escaped."""
    if not _needs_guard(text):
        return text
    return "'" + re.sub(rf"[\\{_UNSAFE}]", _escaped, text)


def unguarded(cell: str) -> str:
    cell = cell.lstrip()
    if not cell.startswith("'"):
        return cell.rstrip()
    return re.sub(r"\\\\|\\u(?P<code_point>[0-9a-f]{4})", _unescaped, cell.removeprefix("'"))


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in rows:
        writer.writerow(guarded(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue()


def csv_curves(curves: Sequence[CurveData]) -> str:
    """Return a row for each point of these curves."""
    level_name = column_name(shared_level_name((), curves), ("code", "decoder", "fer"))
    rows: list[list[object]] = [["code", "decoder", level_name, "fer"]]
    for curve in curves:
        for point in curve._points():
            rows.append([curve.code, curve.decoder, point.level, point.rate])
    return csv_text(rows)
