"""
Finding the matrices in a text.

MatrixMarket, Octave, JSON, LaTeX and displayed sparse matrices each have a mark by which they are recognised.
Any other text is scanned as free text. The result is a list of sources, none of which has been parsed yet.
"""

import re
from functools import partial

from sage_gaut._sage import FiniteField
from sage_gaut.formats import remarks
from sage_gaut.formats.options import LISTS_OF_INDICES, Options
from sage_gaut.formats.parsed import Header, Source
from sage_gaut.formats.text import header, indices, json_objects, latex, market, octave, sections
from sage_gaut.formats.text.lines import normalised, plain_lines

# How some texts begin that hold no matrix, and what they are.
_NO_MATRICES = {
    r"(?i)\s*<(?:!doctype html|html)": "a web page; download the raw file that it shows",
    r"\s*<\?xml": "XML; save the matrix as CSV or .xlsx",
    r"version https://git-lfs": "a Git LFS pointer; fetch the file with git lfs pull",
    r"\{\\rtf": "rich text; save it as plain text",
    r'(?s).{0,190}"sage_gaut\.': "one of sage_gaut's JSON files, not a matrix; load_code reads a code",
}


def _displayed_sparse_matrix(text: str) -> Source | None:
    """A sparse matrix as MATLAB, Octave and SciPy display it: a place in parentheses on each line."""
    first = indices.PLACE.search(text)
    if first is None:
        return None
    before = text[: first.start()]
    has_rows_before = re.search(r"(?m)^[ \t]*\d+ \d", before)
    if has_rows_before:
        return None
    notes = before[-2000:]
    body = text[first.start() :].replace("->", " ")
    lines = plain_lines(body, first=before.count("\n") + 1)
    read = partial(indices.read_coordinates, lines, remarks.shapes(notes), Header())
    return Source(name=None, read=read, notes=notes)


def _in_free_text(text: str, options: Options) -> list[Source]:
    generator = ""
    if isinstance(options.field, FiniteField):
        generator = options.field.variable_name()
    stated, without_header = header.split(text)
    format = options.format or header.implied_format(stated)
    if format not in LISTS_OF_INDICES:
        return sections.sources(text, generator)
    found = sections.sources(without_header, generator)
    if found:
        found[0].header = stated
        found[0].format = format
    return found


def sources(text: str, options: Options) -> list[Source]:
    for pattern, what in _NO_MATRICES.items():
        if re.match(pattern, text):
            raise ValueError(f"this is {what}")
    text = normalised(text)
    if market.BANNER.search(text) or options.format == "mtx":
        notes = "\n".join(re.findall(r"%.{0,300}", text[:4000]))
        read = partial(market.read, text, options.values, lifted=bool(options.lifting))
        return [Source(name=None, read=read, notes=notes)]
    if octave.VARIABLE.search(text):
        return octave.sources(text, options.zero)
    if json_objects.BEGINNING.match(text) and re.search(r'"\s*:', text):
        return json_objects.sources(text)
    if latex.is_latex(text):
        return latex.sources(text)
    displayed = _displayed_sparse_matrix(text)
    if displayed is not None:
        return [displayed]
    return _in_free_text(text, options)
