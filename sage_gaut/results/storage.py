"""
Points in CSV and JSON files.

A CSV file may have been through a spreadsheet, or be several files joined. So the reader looks for the
header, finds the delimiter in it, and takes the columns by their names. Each row says which format version it
has.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from sage_gaut._arguments import check_version
from sage_gaut._files import parse_record, read_text, stamped, write_atomically
from sage_gaut.results.counts import EFFORT
from sage_gaut.results.point import (
    COLUMNS,
    FIELDS,
    LEVEL_FIELDS,
    VERSION,
    Point,
    point_from_record,
    point_records,
    stored_fields,
)
from sage_gaut.results.tables.cells import csv_text, unguarded
from sage_gaut.types import PathLike

_DELIMITERS = ",;\t|"


def point_record(point: Point) -> dict[str, Any]:
    """The fields of a point, with those that only other readers need. A JSON file has one version for all."""
    return {name: getattr(point, name) for name in COLUMNS if name != "format_version"}


def results_record(points: Sequence[Point]) -> dict[str, Any]:
    return stamped("results", VERSION, {"points": list(map(point_record, points))})


def read_points(path: PathLike) -> list[Point]:
    """Read a JSON or CSV file. It is read only once, since it may be a pipe."""
    text = read_text(path)
    has_json_mark = re.search(r'"format"\s*:\s*"sage_gaut\.', text[:200])  # perhaps below some other text
    if has_json_mark or text.lstrip().startswith("{"):
        return _from_json(text, path)
    return _from_csv(text, path)


def _from_json(text: str, path: PathLike) -> list[Point]:
    record = parse_record(text, path, "results", VERSION)
    try:
        return [point_from_record(record["version"], point) for point in point_records(record)]
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{path}: the results are damaged: {error}") from None


def write_csv(points: Sequence[Point], path: PathLike) -> None:
    # The version comes last, so that a row which is cut short lacks it.
    rows = ([getattr(point, name) for name in COLUMNS] for point in points)
    write_atomically(path, csv_text([COLUMNS, *rows]))


def _number(name: str, text: str, delimiter: str) -> int | float | None:
    text = text.strip().replace("−", "-")
    if not text:
        return None
    # Spreadsheets that separate by ; write a decimal comma. In a count, 1.024 or 1,024 is never guessed at.
    decimal = text
    if delimiter != ",":
        decimal = text.replace(",", ".")
    if name in LEVEL_FIELDS:
        try:
            return float(decimal)
        except ValueError:
            raise ValueError(f"{name} must be a number, not {text!r}") from None
    whole = re.fullmatch(r"(?P<digits>\d+)([.,]00?)?", text)
    if whole:
        return int(whole["digits"])
    # Spreadsheets round numbers of twelve digits, which the effort soon has. It is of use all the same.
    if name in EFFORT and re.fullmatch(r"\d(\.\d+)?[eE]\+?\d\d", decimal):
        return int(Decimal(decimal))
    raise ValueError(f"{name} must be a plain whole number, not {text!r}")


def _cell(name: str, text: str, delimiter: str, version: int) -> str | float | None:
    if name in ("code", "decoder") and version == 1:  # which did not guard its text
        return text.strip()
    if name in ("code", "decoder", "level_name"):
        return unguarded(text)
    if name.endswith("_fingerprint"):
        return unguarded(text).lower()
    if name in ("channel", "count"):
        return text.strip().lower()
    return _number(name, text, delimiter)


def _point(cells: dict[str, str], delimiter: str) -> Point:
    version: Any = _number("format_version", cells.get("format_version", ""), delimiter)
    if version is None:
        raise ValueError("the row is cut short, or has no format_version")
    check_version(version, VERSION, "the row")
    stored = (name for name in stored_fields(version) if name in cells)
    record = {name: _cell(name, cells[name], delimiter, version) for name in stored}
    if record.get("channel_fingerprint") and "channel" in cells:  # the name of a custom channel is any text
        record["channel"] = unguarded(cells["channel"])
    return point_from_record(version, record)


def _column_name(title: str) -> str:
    return re.sub(r"[\s-]+", "_", title.strip().strip("\ufeff").lower())


def _is_header(row: Sequence[str]) -> bool:
    return {"frames", "frame_errors"} <= set(map(_column_name, row))


def _column_names(header: Sequence[str]) -> list[str]:
    columns = [_column_name(title) for title in header]
    for name in FIELDS:
        if columns.count(name) > 1:
            raise ValueError(f"there are two columns {name}")
    return columns


def _index_of_header(lines: Sequence[str], path: PathLike) -> int:
    for index, line in enumerate(lines):
        if _is_header(re.split(f'[{_DELIMITERS}"]', line)):
            return index
    raise ValueError(f"{path} is not a sage_gaut results file: it has no columns frames and frame_errors")


def _from_csv(text: str, path: PathLike) -> list[Point]:
    lines = text.split("\n")
    start = _index_of_header(lines, path)
    delimiter = max(_DELIMITERS, key=lines[start].count)
    reader = csv.reader((line + "\n" for line in lines[start:]), delimiter=delimiter, skipinitialspace=True)
    points = []
    columns: list[str] = []
    try:
        for row in reader:
            if _is_header(row):  # files that were joined have several
                columns = _column_names(row)
            elif any(cell.strip() for cell in row):
                cells = dict(zip(columns, row, strict=False))
                points.append(_point(cells, delimiter))
    except (TypeError, ValueError, csv.Error) as error:
        raise ValueError(f"{path}, line {start + reader.line_num}: {error}") from None
    return points
