"""Matrices in other people's JSON: each value of an object that is a list of rows is one."""

import json
import re
from functools import partial

from sage_gaut.formats.parsed import LONGEST_NOTE, Line, Malformed, Source, Table
from sage_gaut.formats.text.lines import TOKEN, is_title, tidy

BEGINNING = re.compile(r'\s*\{\s*("|\}|$)')


def _has_rows(value: object) -> bool:
    """A row is a list, or a text such as "10110". A list of words, or of one stray number, has none."""
    match value:
        case [list(), *_]:
            return True
        case [str(first), *others] if not is_title(first):
            return bool(others) or not first.strip("01 ,")
    return False


def _tokens(row: object) -> list[str]:
    if isinstance(row, list):
        return [tidy(str(entry)) for entry in row]
    return TOKEN.findall(tidy(str(row)))


def _table(rows: list[object]) -> Table:
    return Table([Line(1, _tokens(row)) for row in rows], only_rows=True)


def sources(text: str) -> list[Source]:
    """The numbers and texts of the object become the notes of each matrix."""
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        raise Malformed(error.lineno, f"this JSON is damaged or cut short ({error.msg})") from None
    except RecursionError:
        raise ValueError("this JSON is nested too deeply") from None
    scalars = [f"{key} = {value}" for key, value in record.items() if isinstance(value, int | str)]
    notes = "\n".join(scalar[:LONGEST_NOTE] for scalar in scalars)
    found = []
    for name, value in record.items():
        if _has_rows(value):
            found.append(Source(name, partial(_table, value), notes=f"{notes[:4000]}\n{name[:60]}"))
    return found
