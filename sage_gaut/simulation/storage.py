"""Points in CSV and JSON files."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sage_gaut._files import PathLike, read_record, read_text, stamped, write_atomically
from sage_gaut.simulation.point import FIELDS, VERSION, Point, point_from_record

_TEXT_FIELDS = ("code", "decoder", "channel")
_STORED = [*FIELDS, "format_version"]  # the other columns follow from these


def point_record(p: Point) -> dict[str, Any]:
    """The fields of a point, and for other readers the rates that follow from them."""
    low, high = p.interval
    rates = {"fer": p.fer, "fer_low": low, "fer_high": high, "ber": p.ber}
    return asdict(p) | rates | {"ml_lower_bound": p.ml_lower_bound, "mean_iterations": p.mean_iterations}


def results_record(points: Sequence[Point]) -> dict[str, Any]:
    return stamped("results", VERSION, {"points": [point_record(p) for p in points]})


def read_json(path: PathLike) -> list[Point]:
    record = read_record(path, "results", VERSION)
    try:
        return [point_from_record(record["version"], point) for point in record["points"]]
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"{path}: the results are damaged: {error}") from None


def write_csv(points: Sequence[Point], path: PathLike) -> None:
    records = [point_record(p) | {"format_version": VERSION} for p in points]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]) if records else _STORED, lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    write_atomically(path, text.getvalue())


def _cell(name: str, text: str, delimiter: str) -> Any:
    if name in _TEXT_FIELDS:
        return text.strip().lower() if name == "channel" else text.strip()
    text = text.strip()
    if not text:
        return None
    # Spreadsheets that separate by ; write a decimal comma. In a count, 1.024 or 1,024 is never guessed at.
    if name in ("ebn0_db", "crossover"):
        text = text.replace(",", ".") if delimiter != "," else text
    elif whole := re.fullmatch(r"(\d+)([.,]00?)?", text):
        return int(whole[1])
    else:
        raise ValueError(f"{name} must be a plain whole number, not {text!r}")
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{name} must be a number, not {text!r}") from None


def read_csv(path: PathLike) -> list[Point]:
    lines = read_text(path).split("\n")
    start = next((i for i, line in enumerate(lines) if "frame_errors" in line.lower()), None)
    if start is None:
        raise ValueError(f"{path} is not a sage_gaut results file: it has no column frame_errors")
    delimiter = max(",;\t|", key=lines[start].count)
    reader = csv.reader((line + "\n" for line in lines[start:]), delimiter=delimiter, skipinitialspace=True)
    points = []
    try:
        names = [name.strip().lower() for name in next(reader)]
        for row in reader:
            if not any(cell.strip() for cell in row):
                continue
            cells = {n: _cell(n, c, delimiter) for n, c in zip(names, row, strict=False) if n in _STORED}
            if cells.get("format_version") is None:
                raise ValueError("the row is cut short, or has no format_version")
            points.append(point_from_record(cells["format_version"], cells))
    except (TypeError, ValueError, csv.Error) as error:
        raise ValueError(f"{path}, line {start + reader.line_num}: {error}") from None
    return points
