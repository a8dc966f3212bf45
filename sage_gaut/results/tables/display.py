"""Points as a table for the terminal and for Jupyter."""

import html
import unicodedata
from collections.abc import Callable, Sequence

from sage_gaut.channels.levels import LEVEL_KINDS, level_kind
from sage_gaut.results.identity import names
from sage_gaut.results.point import Point, level_in, own_level

_UNKNOWN = "unknown"
_COLUMNS: dict[str, Callable[[Point], str]] = {
    "seed": lambda p: str(p.seed),
    "counted": lambda p: p.count,
    "frames": lambda p: str(p.frames),
    "errors": lambda p: str(p.frame_errors),
    "FER": lambda p: f"{p.fer:.2e}",
    "95% interval": lambda p: "[{:.2e}, {:.2e}]".format(*p.interval),
    "BER": lambda p: f"{p.ber:.2e}",
    "undetected": lambda p: str(p.undetected_errors),
    "ML bound": lambda p: f"{p.ml_lower_bound:.2e}",
    "iter.": lambda p: f"{p.mean_iterations:.2f}",
    "paths": lambda p: _UNKNOWN if p.paths is None else f"{p.mean_paths:.2f}",
    "work": lambda p: _UNKNOWN if p.paths is None else "-" if p.work is None else f"{p.mean_work:.0f}",
}
_TURNS_TEXT_AROUND = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def visible(text: str) -> str:
    """Spell out, as Python would, the characters that act on a terminal or on the text around them."""
    return "".join(
        c.encode("unicode_escape").decode()
        if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp")
        or unicodedata.bidirectional(c) in _TURNS_TEXT_AROUND
        else c
        for c in text
    )


def _width(text: str) -> int:
    shown = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in shown)


def _level_names(points: Sequence[Point]) -> list[str]:
    """The levels that get a column. Es/N0 gets one only if it was given."""
    given = [p.level_name for p in points]
    known = [name for name in LEVEL_KINDS if any(level_in(p, name) is not None for p in points)]
    shown = [name for name in known if name != "esn0_db" or name in given]
    return list(dict.fromkeys(shown + given)) or ["ebn0_db"]


def _level_cell(p: Point, level_name: str) -> str:
    level = level_in(p, level_name)
    if level is None:
        return ""
    if level_kind(level_name).is_in_db:
        return f"{level:.2f}"
    if level_name == "crossover":
        return f"{level:.3g}"
    return f"{level:g}"


def _cells(points: Sequence[Point]) -> list[list[str]]:
    keys = names(points)
    samples = {(key, own_level(p), p.seed) for key, p in zip(keys, points, strict=True)}
    places = {(key, level) for key, level, _ in samples}
    hidden = {"seed": len(samples) == len(places), "counted": all(p.count == "code" for p in points)}
    columns = {name: show for name, show in _COLUMNS.items() if not hidden.get(name)}
    level_names = _level_names(points)
    rows = [["code", "decoder", *(level_kind(name).heading for name in level_names), *columns]]
    for key, p in zip(keys, points, strict=True):
        levels = [_level_cell(p, name) for name in level_names]
        rows.append([*map(visible, key), *levels, *(show(p) for show in columns.values())])
    if len({code for code, _ in keys}) < 2:
        return [row[1:] for row in rows]
    return rows


def text(points: Sequence[Point]) -> str:
    rows = _cells(points)
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, name: str, width: int) -> str:
        blanks = " " * (width - _width(cell))
        return cell + blanks if name in ("code", "decoder") else blanks + cell

    return "\n".join("  ".join(map(padded, row, rows[0], widths)) for row in rows)


def html_table(points: Sequence[Point]) -> str:
    def element(cell: str, tag: str) -> str:
        # Jupyter would typeset what stands between dollars, and a browser would join blanks.
        at_risk = "$" in cell or "\\" in cell or "  " in cell
        guard = ' class="tex2jax_ignore mathjax_ignore" style="white-space: pre"' if at_risk else ""
        return f"<{tag}{guard}>{html.escape(cell)}</{tag}>"

    def line(row: list[str], tag: str) -> str:
        return "<tr>" + "".join(element(cell, tag) for cell in row) + "</tr>"

    head, *body = _cells(points)
    return "\n".join(["<table>", line(head, "th"), *(line(row, "td") for row in body), "</table>"])
