"""Points as a table for the terminal, for Jupyter and for LaTeX."""

import html
import re
import unicodedata
from collections.abc import Callable, Sequence

from sage_gaut.channels.levels import LEVEL_KINDS, column_name, level_kind
from sage_gaut.results.identity import CurveName, curve_names
from sage_gaut.results.point import Point, level_in, own_level
from sage_gaut.results.tables.latex import latex_text

_UNKNOWN = "unknown"
_LEFT_ALIGNED = ("code", "decoder")
# These are classes of characters in Unicode.
_CONTROL_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_ZERO_WIDTH_CATEGORIES = {"Mn", "Me", "Cf"}
_DIRECTION_MARKS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def _paths_cell(point: Point) -> str:
    if point.paths is None:
        return _UNKNOWN
    return f"{point.mean_paths:.2f}"


def _work_cell(point: Point) -> str:
    if point.paths is None:
        return _UNKNOWN
    if point.work is None:  # the decoder does work of a kind that is not counted
        return "-"
    return f"{point.mean_work:.0f}"


_COLUMNS: dict[str, Callable[[Point], str]] = {
    "seed": lambda p: str(p.seed),
    "counted": lambda p: p.count,
    "frames": lambda p: str(p.frames),
    "errors": lambda p: str(p.frame_errors),
    "FER": lambda p: f"{p.fer:.2e}",
    "95% interval": lambda p: f"[{p.fer_low:.2e}, {p.fer_high:.2e}]",
    "BER": lambda p: f"{p.ber:.2e}",
    "undetected": lambda p: str(p.undetected_errors),
    "ML bound": lambda p: f"{p.ml_lower_bound:.2e}",
    "iter.": lambda p: f"{p.mean_iterations:.2f}",
    "paths": _paths_cell,
    "work": _work_cell,
}


def _visible_character(character: str) -> str:
    is_control = unicodedata.category(character) in _CONTROL_CATEGORIES
    if is_control or unicodedata.bidirectional(character) in _DIRECTION_MARKS:
        return character.encode("unicode_escape").decode()
    return character


def visible(text: str) -> str:
    """Spell out, as Python would, the characters that act on a terminal or on the text around them."""
    return "".join(map(_visible_character, text))


def _width(text: str) -> int:
    """The number of columns that the text takes in a terminal."""
    width = 0
    for character in text:
        if unicodedata.category(character) in _ZERO_WIDTH_CATEGORIES:
            continue
        is_wide = unicodedata.east_asian_width(character) in ("W", "F")
        width += 2 if is_wide else 1
    return width


def _level_names(points: Sequence[Point]) -> list[str]:
    """The levels that get a column. Es/N0 gets one only if it was given."""
    given = [point.level_name for point in points]
    shown = []
    for name in LEVEL_KINDS:
        is_known = any(level_in(point, name) is not None for point in points)
        if is_known and (name != "esn0_db" or name in given):
            shown.append(name)
    for name in given:  # these include the levels of custom channels
        if name not in shown:
            shown.append(name)
    return shown or ["ebn0_db"]


def _level_cell(point: Point, level_name: str) -> str:
    level = level_in(point, level_name)
    if level is None:
        return ""
    if level_kind(level_name).is_in_db:
        return f"{level:.2f}"
    if level_name == "crossover":
        return f"{level:.3g}"
    return f"{level:g}"


def _has_several_seeds_at_a_level(points: Sequence[Point], names: Sequence[CurveName]) -> bool:
    seeds: dict[tuple[CurveName, float], set[int]] = {}
    for name, point in zip(names, points, strict=True):
        seeds.setdefault((name, own_level(point)), set()).add(point.seed)
    return any(len(at_level) > 1 for at_level in seeds.values())


def _cells(points: Sequence[Point]) -> list[list[str]]:
    """The headings, and a row for each point. Columns that would tell nothing are left out."""
    names = curve_names(points)
    columns = dict(_COLUMNS)
    if not _has_several_seeds_at_a_level(points, names):
        del columns["seed"]
    if all(point.count == "code" for point in points):
        del columns["counted"]
    level_names = _level_names(points)
    level_headings = [
        column_name(level_kind(name).heading, [*_LEFT_ALIGNED, *_COLUMNS]) for name in level_names
    ]

    rows = [["code", "decoder", *level_headings, *columns]]
    for name, point in zip(names, points, strict=True):
        row = [visible(name.code), visible(name.decoder)]
        row += [_level_cell(point, level_name) for level_name in level_names]
        row += [cell_of(point) for cell_of in columns.values()]
        rows.append(row)
    if len({name.code for name in names}) < 2:
        return [row[1:] for row in rows]
    return rows


def _padded(cell: str, heading: str, width: int) -> str:
    blanks = " " * (width - _width(cell))
    if heading in _LEFT_ALIGNED:
        return cell + blanks
    return blanks + cell


def text(points: Sequence[Point]) -> str:
    rows = _cells(points)
    headings = rows[0]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(_padded, row, headings, widths)) for row in rows]
    return "\n".join(lines)


def _html_cell(cell: str, tag: str) -> str:
    attributes = ""
    # Jupyter would typeset what stands between dollars, and a browser would join blanks.
    if "$" in cell or "\\" in cell or "  " in cell:
        attributes = ' class="tex2jax_ignore mathjax_ignore" style="white-space: pre"'
    return f"<{tag}{attributes}>{html.escape(cell)}</{tag}>"


def _html_row(row: list[str], tag: str) -> str:
    return "<tr>" + "".join(_html_cell(cell, tag) for cell in row) + "</tr>"


def html_table(points: Sequence[Point]) -> str:
    headings, *body = _cells(points)
    lines = [_html_row(headings, "th")]
    lines += [_html_row(row, "td") for row in body]
    return "\n".join(["<table>", *lines, "</table>"])


def _latex_cell(cell: str, heading: str) -> str:
    if heading in _LEFT_ALIGNED or not re.search(r"\de[+-]", cell):
        return f"{{{latex_text(cell)}}}"  # the braces keep a leading * from the row's end before it
    with_powers = re.sub(r"e([+-]\d+)", lambda found: rf" \cdot 10^{{{int(found[1])}}}", cell)
    return f"${with_powers}$".replace(r"0.00 \cdot 10^{0}", "0")


def latex_table(points: Sequence[Point]) -> str:
    """A tabular that needs no package."""
    headings, *body = _cells(points)
    alignment = "".join("l" if heading in _LEFT_ALIGNED else "r" for heading in headings)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline"]
    lines += [" & ".join(map(latex_text, headings)) + r" \\", r"\hline"]
    lines += [" & ".join(map(_latex_cell, row, headings)) + r" \\" for row in body]
    return "\n".join([*lines, r"\hline", r"\end{tabular}"])
