"""Workbooks. A sheet is read as the text that it would be saved as, and no formula is evaluated."""

import io
import zipfile
from typing import Any

from sage_gaut._arguments import MAX_CHECKS
from sage_gaut.formats.binary.arrays import reading
from sage_gaut.formats.binary.packing import MAX_UNPACKED, check_archive, too_large


def _cell(value: Any) -> str:
    text = "" if value is None else " ".join(str(value).replace(";", " ").split())
    return f"{text}!" if hasattr(value, "isoformat") else text  # a date must not pass for numbers


def _text(sheet: Any, results: Any) -> str:
    """``results`` is the same sheet with the stored result in place of each formula."""
    lines, size, stored = [], 0, enumerate(results.iter_rows(values_only=True), 1)
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        formulas = [j for j, value in enumerate(row) if str(getattr(value, "text", value)).startswith("=")]
        if formulas:
            row = next(own for i, own in stored if i == number)
            if any(row[j] is None for j in formulas):
                raise ValueError(f"row {number} has a formula without its result; save it from a spreadsheet")
        lines.append(";".join(map(_cell, row)).rstrip(";"))
        size += len(lines[-1]) + len(row)
        if size > MAX_UNPACKED or number > 4 * MAX_CHECKS:
            raise too_large(MAX_UNPACKED)
    cells = max((line.count(";") for line in lines), default=0)
    if cells * sum(map(bool, lines)) > MAX_UNPACKED:
        raise too_large(MAX_UNPACKED)
    return "\n".join(line and line + ";" * (cells - line.count(";")) for line in lines)


def texts(data: bytes, archive: zipfile.ZipFile) -> dict[str, str]:
    """The sheets that are not empty, by name."""
    import openpyxl  # slow to import, and seldom needed

    with reading(".xlsx"):
        check_archive(archive, MAX_UNPACKED)
        book, results = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored, keep_links=False)
            for stored in (False, True)
        )
        found = {}
        pairs: Any = zip(book.worksheets, results.worksheets, strict=True)
        for sheet, stored in pairs:
            for own in (sheet, stored):
                own.reset_dimensions()  # some programs declare too few cells
            found[sheet.title] = _text(sheet, stored)
    return {name: text for name, text in found.items() if text.strip()}
