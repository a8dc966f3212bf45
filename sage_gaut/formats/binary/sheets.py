"""Workbooks. A sheet is read as the text that it would be saved as, and no formula is evaluated."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from sage_gaut._arguments import MAX_CHECKS
from sage_gaut.formats.binary.arrays import reading
from sage_gaut.formats.binary.packing import MAX_UNPACKED, check_archive, too_large


def _cell(value: object) -> str:
    if value is None:
        return ""
    text = " ".join(str(value).replace(";", " ").split())
    if hasattr(value, "isoformat"):  # a date must not pass for numbers
        return f"{text}!"
    return text


def _is_formula(value: object) -> bool:
    return str(getattr(value, "text", value)).startswith("=")


def _rows(sheet: Any, results: Any) -> Iterator[tuple[Any, ...]]:
    """``results`` is the same sheet with the stored result of each formula. It is read only if needed."""
    rows_of_results = enumerate(results.iter_rows(values_only=True), 1)
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        formulas = [j for j, value in enumerate(row) if _is_formula(value)]
        if formulas:
            row = next(stored for stored_number, stored in rows_of_results if stored_number == number)
            if any(row[j] is None for j in formulas):
                raise ValueError(f"row {number} has a formula without its result; save it from a spreadsheet")
        yield row


def _padded(line: str, separators: int) -> str:
    if not line:
        return line
    return line + ";" * (separators - line.count(";"))


def _text(sheet: Any, results: Any) -> str:
    lines = []
    size = 0
    stored_width = 0
    writes_zeros = False
    for row in _rows(sheet, results):
        lines.append(";".join(map(_cell, row)).rstrip(";"))
        size += len(lines[-1]) + len(row)
        if size > MAX_UNPACKED or len(lines) > 4 * MAX_CHECKS:
            raise too_large(MAX_UNPACKED)
        stored_width = max(stored_width, len(row))
        writes_zeros = writes_zeros or 0 in row
    separators = max((line.count(";") for line in lines), default=0)
    if not writes_zeros:  # then the empty cells that the sheet stores after the last entry may be its zeros
        separators = max(separators, stored_width - 1)
    filled_lines = len(lines) - lines.count("")
    if separators * filled_lines > MAX_UNPACKED:
        raise too_large(MAX_UNPACKED)
    return "\n".join(_padded(line, separators) for line in lines)


def texts(data: bytes, archive: zipfile.ZipFile) -> dict[str, str]:
    """The sheets that are not empty, by name."""
    import openpyxl  # slow to import, and seldom needed

    def worksheets(*, with_results: bool) -> list[Any]:
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=with_results, keep_links=False
        )
        sheets: list[Any] = book.worksheets
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs declare too few cells
        return sheets

    with reading(".xlsx"):
        check_archive(archive, MAX_UNPACKED)
        pairs = zip(worksheets(with_results=False), worksheets(with_results=True), strict=True)
        found = {sheet.title: _text(sheet, results) for sheet, results in pairs}
    return {name: text for name, text in found.items() if text.strip()}
