"""Points as tables: for the terminal, for Jupyter and for pgfplots."""

import html
from collections.abc import Callable, Sequence

from sage_gaut.simulation.point import Point

_COLUMNS: dict[str, Callable[[Point], str]] = {
    "code": lambda p: p.code,
    "decoder": lambda p: p.decoder,
    "Eb/N0": lambda p: f"{p.ebn0_db:.2f}",
    "crossover": lambda p: "" if p.crossover is None else f"{p.crossover:.3g}",
    "frames": lambda p: str(p.frames),
    "errors": lambda p: str(p.frame_errors),
    "FER": lambda p: f"{p.fer:.2e}",
    "95% interval": lambda p: "[{:.2e}, {:.2e}]".format(*p.interval),
    "BER": lambda p: f"{p.ber:.2e}",
    "undetected": lambda p: str(p.undetected_errors),
    "ML bound": lambda p: f"{p.ml_lower_bound:.2e}",
    "iter.": lambda p: f"{p.mean_iterations:.2f}",
}
_LATEX = {c: "\\" + c for c in "#$%&_{}"} | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}


def by_curve(points: Sequence[Point]) -> dict[tuple[str, str], list[Point]]:
    """Group the points by code and decoder, each group in order of Eb/N0."""
    groups: dict[tuple[str, str], list[Point]] = {}
    mixed = len({p.channel for p in points}) > 1
    for p in points:
        groups.setdefault((p.code, f"{p.decoder}, {p.channel.upper()}" if mixed else p.decoder), []).append(p)
    return {key: sorted(group, key=lambda p: p.ebn0_db) for key, group in groups.items()}


def legends(keys: Sequence[tuple[str, str]]) -> list[str]:
    """Name each curve by its decoder, and by its code too if there are several."""
    several = len({code for code, _ in keys}) > 1
    return [f"{decoder}, {code}" if several else decoder for code, decoder in keys]


def _cells(points: Sequence[Point]) -> list[list[str]]:
    hidden = {
        "code": len({p.code for p in points}) < 2,
        "crossover": all(p.crossover is None for p in points),
    }
    names = [name for name in _COLUMNS if not hidden.get(name)]
    return [names, *([_COLUMNS[name](p) for name in names] for p in points)]


def text(points: Sequence[Point]) -> str:
    rows = _cells(points)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["<" if name in ("code", "decoder") else ">" for name in rows[0]]
    return "\n".join(
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        for row in rows
    )


def html_table(points: Sequence[Point]) -> str:
    def line(row: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"

    head, *body = _cells(points)
    return "\n".join(["<table>", line(head, "th"), *(line(row, "td") for row in body), "</table>"])


def pgfplots(points: Sequence[Point]) -> str:
    curves, lines = by_curve(points), []
    for legend, curve in zip(legends(list(curves)), curves.values(), strict=True):
        lines += [r"\addplot table[x=ebn0_db, y=fer, row sep=\\] {", r"  ebn0_db fer fer_low fer_high ber \\"]
        lines += [
            rf"  {p.ebn0_db:g} {p.fer:.4e} {p.interval[0]:.4e} {p.interval[1]:.4e} {p.ber:.4e} \\"
            for p in curve
            if p.frame_errors  # a logarithmic axis has no 0
        ]
        lines += ["};", rf"\addlegendentry{{{''.join(_LATEX.get(c, c) for c in legend)}}}"]
    return "\n".join(lines) + "\n"
