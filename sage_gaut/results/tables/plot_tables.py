"""Curves as tables for LaTeX's package pgfplots."""

from collections.abc import Iterable, Sequence

from sage_gaut.channels.levels import column_name
from sage_gaut.results.axis import shared_level_name
from sage_gaut.results.curve_data import CurveData
from sage_gaut.results.identity import CurveName, by_curve, labels_of_code, legends, numbered
from sage_gaut.results.point import Point, level_in
from sage_gaut.results.rates import estimate
from sage_gaut.results.tables.latex import latex_text

_COLUMNS_OF_POINTS = "fer fer_low fer_high ber mean_paths mean_work undetected undetected_low undetected_high"


def _addplot(
    legend: str, level_name: str, columns: str, rows: Sequence[str], options: str = "", rate: str = "fer"
) -> str:
    if not rows:  # pgfplots drops an empty plot, and would give its legend entry to the next
        return f"% {latex_text(legend)} has no point with errors, and a logarithmic axis has no 0\n"
    level_name = column_name(level_name, _COLUMNS_OF_POINTS.split())
    lines = [rf"\addplot{options} table[x={level_name}, y={rate}, row sep=\\] {{"]
    for row in (f"{level_name} {columns}", *rows):
        lines.append(rf"  {row} \\")
    lines.append("};")
    lines.append(rf"\addlegendentry{{{latex_text(legend)}}}")
    return "\n".join(lines) + "\n"


def _row(point: Point, level_name: str) -> str:
    cells = [f"{level_in(point, level_name):g}"]
    for rate in (point.fer, point.fer_low, point.fer_high, point.ber):
        cells.append(f"{rate:.4e}")
    for effort in (point.mean_paths, point.mean_work):
        cells.append("nan" if effort is None else f"{effort:.5g}")
    cells += [f"{rate:.4e}" for rate in estimate(point, "undetected")]
    return " ".join(cells)


def _all_names(our_names: Sequence[CurveName], published: Sequence[CurveData]) -> list[CurveName]:
    """Our names, and then one for each published curve that differs from all before it."""
    names = list(our_names)
    for curve in published:
        label = curve.decoder
        if CurveName(curve.code, label) in our_names:
            label += " (published)"
        names.append(CurveName(curve.code, numbered(label, labels_of_code(curve.code, names))))
    return names


def pgfplots(
    points: Sequence[Point], published: Iterable[CurveData], level_name: str, rate: str = "fer"
) -> str:
    """Return a table for each curve of these points, and then for each published one."""
    ours = by_curve(points)
    others = list(published)
    all_legends = legends(_all_names(list(ours), others))
    tables = []
    for curve, legend in zip(ours.values(), all_legends[: len(ours)], strict=True):
        rows = [_row(point, level_name) for point in curve if estimate(point, rate).rate]
        tables.append(_addplot(legend, level_name, _COLUMNS_OF_POINTS, rows, rate=rate))
    options = "+[no marks]" if ours else ""
    for other, legend in zip(others, all_legends[len(ours) :], strict=True):
        rows = [f"{point.level:g} {point.rate:.4e}" for point in other._points_with_errors()]
        tables.append(_addplot(legend, level_name, "fer", rows, options))
    return "".join(tables)


def pgfplots_curves(curves: Sequence[CurveData]) -> str:
    """Return a table for each of these curves."""
    return pgfplots((), curves, shared_level_name((), curves))
