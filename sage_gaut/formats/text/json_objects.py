"""Matrices in other people's JSON: each value of an object that is a list of lists is one."""

import json
import re
from functools import partial

from sage_gaut.formats.parsed import LONGEST_NOTE, Line, Malformed, Source, Table
from sage_gaut.formats.text.lines import tidy

BEGINNING = re.compile(r'\s*\{\s*("|\}|$)')


def _is_list_of_lists(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, list) for row in value)


def _table(rows: list[list[object]]) -> Table:
    lines = [Line(1, [tidy(str(entry)) for entry in row]) for row in rows]
    return Table(lines, only_rows=True)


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
        if _is_list_of_lists(value):
            found.append(Source(name, partial(_table, value), notes=f"{notes[:4000]}\n{name[:60]}"))
    return found
