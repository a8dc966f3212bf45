"""Error-rate plots."""

import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from sage_gaut._files import PathLike
from sage_gaut.simulation.curves import ErrorCurve
from sage_gaut.simulation.point import Point
from sage_gaut.simulation.tables import by_curve, legends

_MARKERS = "os^Dv<>ph*X"


class Plot(Figure):
    """A matplotlib figure that, like Sage's graphics, has ``save`` and shows itself at the prompt."""

    def save(self, path: PathLike, **options: Any) -> None:
        """Write the plot in the format that the suffix names: png, pdf, svg and others."""
        self.savefig(Path(path).expanduser(), **options)

    def show(self, warn: bool = True) -> None:
        """Show the plot in Sage's viewer."""
        from sage_gaut._sage import sage

        sage.all.show(self)

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()

    def _rich_repr_(self, display: Any, **options: Any) -> Any:
        png = display.types.OutputImagePng
        wanted = png in display.supported_output() and display.preferences.graphics != "disable"
        return png(self._repr_png_()) if wanted else None


def _literal(label: str) -> str:
    """Keep matplotlib from reading mathematics into a label, or hiding one that starts with _."""
    return (" " if label.startswith("_") else "") + label.replace("$", r"\$")


def _draw(axes: Any, points: Sequence[Point], label: str, index: int, rate: str) -> None:
    seen = [p for p in points if p.frame_errors]
    x, y = [p.ebn0_db for p in seen], [getattr(p, rate) for p in seen]
    bars = [[p.fer - p.interval[0] for p in seen], [p.interval[1] - p.fer for p in seen]]
    color = f"C{index % 10}"
    axes.errorbar(
        x,
        y,
        bars if rate == "fer" and seen else None,
        label=_literal(label),
        color=color,
        marker=_MARKERS[index % len(_MARKERS)],
        markersize=4,
        linewidth=1.2,
        capsize=2,
        elinewidth=0.8,
    )
    if rate == "fer":  # without an error there is only an upper bound, drawn as an arrow down from it
        for p in points:
            if not p.frame_errors:
                axes.errorbar(
                    p.ebn0_db, p.interval[1], p.interval[1] / 2, uplims=True, color=color, marker="_"
                )


def plot(points: Sequence[Point], published: Iterable[ErrorCurve], title: str | None, rate: str) -> Plot:
    figure = Plot(figsize=(7, 5), dpi=130, layout="constrained")
    axes = figure.add_subplot()
    curves = by_curve(points)
    keys = list(curves)
    for index, (label, curve) in enumerate(zip(legends(keys), curves.values(), strict=True)):
        _draw(axes, curve, label, index, rate)
    # A published curve takes the colour of ours with the same names. Our OSD stands for its ML.
    twins = [(code, "ML" if decoder.startswith("OSD") else decoder) for code, decoder in keys]
    behind: dict[str, Any] = {"lw": 4, "alpha": 0.25, "marker": "o", "ms": 6, "mew": 0, "zorder": 1}
    spare, matched = len(keys), False
    for other in published:
        if (other.code, other.decoder) in twins:
            axes.plot(other.ebn0_db, other.fer, color=f"C{twins.index(other[:2]) % 10}", **behind)
            matched = True
        else:
            label = _literal(f"{other.decoder}, {other.code} (published)")
            axes.plot(other.ebn0_db, other.fer, color=f"C{spare % 10}", label=label, **behind)
            spare += 1
    if matched:
        axes.plot([], [], color="grey", label="published, in the same colours", **behind)
    codes = {code for code, _ in keys}
    axes.set(
        yscale="log", xlabel="$E_b/N_0$ (dB)", ylabel=f"{'frame' if rate == 'fer' else 'bit'} error rate"
    )
    axes.set_title(_literal(codes.pop() if len(codes) == 1 else "") if title is None else title)
    axes.set_ylim(top=min(axes.get_ylim()[1], 1.2))
    axes.grid(which="major", alpha=0.4)
    axes.grid(which="minor", alpha=0.12)
    axes.legend(loc="lower left", fontsize="small")
    return figure
