"""Table I and the three figures of the paper, recomputed on the catalog's codes."""

from pathlib import Path
from typing import Any

from sage_gaut import catalog
from sage_gaut.algebra.matrices import weight_over_permutation
from sage_gaut.design.names import named_decoder
from sage_gaut.results.collection import Results
from sage_gaut.results.curves import ErrorCurve, gain_db
from sage_gaut.results.panels import plot_comparison
from sage_gaut.simulation.run import simulate

# Each figure's own code comes first. The distances are those of the paper's Table I.
FIGURES = {
    3: {"c1-39-24": 6, "ref-39-24": 6},
    4: {"c2-32-16": 5, "ref-32-16": 8},
    5: {"c3-63-45": 5, "bch-63-45": 7},
}
_FOR_ML = "OSD-4"
_COMPARED = ("BP-30", "GAED-3-BP-10")
_GAIN_LEVELS = (1e-3, 1e-4)
_FURTHER_DB = {"c3-63-45": [6.5, 7.0]}  # the paper's points end above FER 1e-4


def table_one() -> list[dict[str, Any]]:
    rows = []
    for name, distance in (entry for codes in FIGURES.values() for entry in codes.items()):
        C = catalog.load(name)
        T = next(iter(C.known_automorphisms()), None)
        rows.append(
            {
                "code": name,
                "n": int(C.length()),
                "k": int(C.dimension()),
                "d": int(C.minimum_distance()),
                "d in the paper": distance,
                "delta": None if T is None else int(weight_over_permutation(T)),
                "delta of the inverse": None if T is None else int(weight_over_permutation(~T)),
            }
        )
    return rows


def _gain(curves: list[ErrorCurve], fer: float) -> float | None:
    by_name = {curve.decoder: curve for curve in curves}
    try:
        return round(gain_db(by_name[_COMPARED[0]], by_name[_COMPARED[1]], fer), 2)
    except ValueError:  # the run was too shallow to get there
        return None


def gains(number: int, results: Results) -> list[dict[str, Any]]:
    """The gain of GAED-3-BP-10 over BP-30, ours beside the paper's."""
    name = next(iter(FIGURES[number]))
    ours = [results.curve(decoder, code=name) for decoder in _COMPARED]
    return [
        {
            "code": name,
            "FER": fer,
            "gain (dB)": _gain(ours, fer),
            "in the paper": _gain(catalog.published(name), fer),
        }
        for fer in _GAIN_LEVELS
    ]


def figure(number: int, folder: Path, *, seed: int, **options: Any) -> Results:
    """Simulate every curve of a figure at the paper's points, and write its plot, CSV and pgfplots table."""
    checkpoints = folder / f"checkpoints-seed-{seed}"
    checkpoints.mkdir(parents=True, exist_ok=True)
    published = [curve for name in FIGURES[number] for curve in catalog.published(name)]
    results = Results()
    for curve in published:
        decoder = named_decoder(
            catalog.load(curve.code), _FOR_ML if curve.decoder == "ML" else curve.decoder, seed=0
        )
        checkpoint = checkpoints / f"{curve.code}-{decoder.label()}.json"
        levels = curve.ebn0_db + (_FURTHER_DB.get(curve.code, []) if curve.decoder in _COMPARED else [])
        results += simulate(decoder, levels, seed=seed, checkpoint=checkpoint, **options)
    stem = folder / f"figure{number}"
    results.to_csv(stem.with_suffix(".csv"))
    results.to_pgfplots(stem.with_suffix(".tex"))
    title = f"Figure {number} of the paper, on our codes with its parameters"
    plot_comparison(results, published, title, "the paper").save(stem.with_suffix(".png"))
    return results
