"""CSV in which users' text stays text: a spreadsheet does not evaluate it, and it reads back exactly."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curve_data import CurveData

_UNSAFE = "\x00-\x09\x0b-\x1f\x7f\ud800-\udfff"  # a line feed is safe between quotes
_FORMULA = re.compile(r"[=+\-@'＝＋－＠]")
_VALUE = re.compile(r"[$€£]?[.,]?\d[\d.,/:%eE+\- ]*|true|false", re.IGNORECASE)


def guarded(text: str) -> str:
    r"""Put ``'`` before text that would not survive. After it, ``\`` and control characters are escaped."""
    if text == text.strip() and not (
        _FORMULA.match(text) or _VALUE.fullmatch(text) or re.search(f"[{_UNSAFE}]", text)
    ):
        return text
    return "'" + re.sub(rf"[\\{_UNSAFE}]", lambda c: r"\\" if c[0] == "\\" else rf"\u{ord(c[0]):04x}", text)


def unguarded(cell: str) -> str:
    cell = cell.lstrip()
    if not cell.startswith("'"):
        return cell.rstrip()
    return re.sub(r"\\\\|\\u([0-9a-f]{4})", lambda c: chr(int(c[1], 16)) if c[1] else "\\", cell[1:])


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def csv_curves(curves: Sequence[CurveData]) -> str:
    """Return a row for each point of these curves."""
    rows = (
        (curve.code, curve.decoder, float(x), float(y))
        for curve in curves
        for x, y in zip(curve.levels, curve.fer, strict=True)
    )
    return csv_text([("code", "decoder", shared_level_name((), curves), "fer"), *rows])
