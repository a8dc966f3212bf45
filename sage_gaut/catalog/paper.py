"""Table I and the three figures of the paper, recomputed on the catalog's codes."""

from pathlib import Path
from typing import Any, NamedTuple

from sage_gaut import catalog
from sage_gaut.algebra.matrices import weight_over_permutation
from sage_gaut.catalog.checkpoints import checkpoint_folder
from sage_gaut.design.names import named_decoder
from sage_gaut.results.collection import Results
from sage_gaut.results.curves import ErrorCurve, gain_db
from sage_gaut.results.panels import plot_comparison
from sage_gaut.simulation.run import simulate


class PaperCode(NamedTuple):
    name: str  # in the catalog
    distance: int  # in the paper's Table I


class FigureCodes(NamedTuple):
    constructed: PaperCode  # it is built around an automorphism
    reference: PaperCode


FIGURES = {
    3: FigureCodes(PaperCode("c1-39-24", 6), PaperCode("ref-39-24", 6)),
    4: FigureCodes(PaperCode("c2-32-16", 5), PaperCode("ref-32-16", 8)),
    5: FigureCodes(PaperCode("c3-63-45", 5), PaperCode("bch-63-45", 7)),
}
_IN_PLACE_OF_ML = "OSD-4"
_BP = "BP-30"
_GAED = "GAED-3-BP-10"
_FERS_OF_THE_GAINS = (1e-3, 1e-4)
_FURTHER_DB = {"c3-63-45": [6.5, 7.0]}  # the paper's points end above FER 1e-4


def _table_row(paper_code: PaperCode) -> dict[str, Any]:
    code = catalog.load(paper_code.name)
    delta = None
    inverse_delta = None
    if code.known_automorphisms():
        T = code.known_automorphisms()[0]
        delta = int(weight_over_permutation(T))
        inverse_delta = int(weight_over_permutation(~T))
    return {
        "code": paper_code.name,
        "n": int(code.length()),
        "k": int(code.dimension()),
        "d": int(code.minimum_distance()),
        "d in the paper": paper_code.distance,
        "delta": delta,
        "delta of the inverse": inverse_delta,
    }


def table_one() -> list[dict[str, Any]]:
    return [_table_row(paper_code) for codes in FIGURES.values() for paper_code in codes]


def _gain(curves: list[ErrorCurve], fer: float) -> float | None:
    by_name = {curve.decoder: curve for curve in curves}
    try:
        return round(gain_db(by_name[_BP], by_name[_GAED], fer), 2)
    except ValueError:  # the run was too shallow to get there
        return None


def gains(number: int, results: Results) -> list[dict[str, Any]]:
    """The gain of GAED-3-BP-10 over BP-30, ours beside the paper's."""
    name = FIGURES[number].constructed.name
    ours = [results.curve(decoder, code=name) for decoder in (_BP, _GAED)]
    return [
        {
            "code": name,
            "FER": fer,
            "gain (dB)": _gain(ours, fer),
            "in the paper": _gain(catalog.published(name), fer),
        }
        for fer in _FERS_OF_THE_GAINS
    ]


def figure(number: int, folder: Path, *, seed: int, **options: Any) -> Results:
    """Simulate every curve of a figure at the paper's points, and write its plot, CSV and pgfplots table."""
    checkpoints = checkpoint_folder(folder, seed)
    published = []
    for paper_code in FIGURES[number]:
        published += catalog.published(paper_code.name)
    results = Results()
    for curve in published:
        name = _IN_PLACE_OF_ML if curve.decoder == "ML" else curve.decoder
        decoder = named_decoder(catalog.load(curve.code), name, seed=0)
        levels = list(curve.ebn0_db)
        if name in (_BP, _GAED):
            levels += _FURTHER_DB.get(curve.code, [])
        checkpoint = checkpoints / f"{curve.code}-{decoder.label()}.json"
        results += simulate(decoder, levels, seed=seed, checkpoint=checkpoint, **options)
    stem = folder / f"figure{number}"
    results.to_csv(stem.with_suffix(".csv"))
    results.to_pgfplots(stem.with_suffix(".tex"))
    title = f"Figure {number} of the paper, on our codes with its parameters"
    plot_comparison(results, published, title, "the paper").save(stem.with_suffix(".png"))
    return results
