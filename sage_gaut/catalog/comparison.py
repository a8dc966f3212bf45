"""The figure that sets our ensembles for the 5G (132,66) code beside the published ones."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from sage_gaut import catalog
from sage_gaut.decoders import ASCEDDecoder, BPDecoder, NearMLDecoder
from sage_gaut.results.collection import Results
from sage_gaut.simulation.run import simulate

CODE = "5g-132-66"
STOP_AFTER = 6  # which makes the figure several times as quick, and adds up to a quarter to the errors
_LEVELS = [2, 2.5, 3, 3.5]
_PUBLISHED = ("aSCED-11", "aSCED-48", "aSCED-48 layered")


def published_asced_48(**options: Any) -> ASCEDDecoder:
    """The 11 rows of each of the block rows 8 and 9 of the base graph, cut into five batches."""
    rows = catalog.extension_rows(CODE, [8, 9])
    batches = [rows[first + a : first + b] for first in (0, 11) for a, b in pairwise((0, 2, 4, 6, 8, 11))]
    return ASCEDDecoder(catalog.load(CODE), batches, iterations=32, **options)


def figure(folder: Path, *, seed: int, **options: Any) -> Results:
    """Simulate our curves, and write their plot, CSV and pgfplots table."""
    (checkpoints := folder / f"checkpoints-seed-{seed}").mkdir(parents=True, exist_ok=True)
    C = catalog.load(CODE)
    designed = [
        catalog.ensemble(f"{CODE}-{name}", stop_after=STOP_AFTER, label=f"designed, {label}")
        for name, label in (("11", "11 paths"), ("48", "48 paths"), ("48-layered", "48 layered paths"))
    ]
    decoders = [BPDecoder(C, iterations=32), *designed, NearMLDecoder(C)]
    results = simulate(decoders, _LEVELS, seed=seed, checkpoint=checkpoints / f"{CODE}.json", **options)
    published = []
    for curve in (curve for curve in catalog.published(CODE) if curve.decoder in _PUBLISHED):
        x, y = zip(
            *((x, y) for x, y in zip(curve.ebn0_db, curve.fer, strict=True) if x in _LEVELS), strict=True
        )
        published.append(curve._replace(ebn0_db=list(x), fer=list(y)))
    results.to_csv(folder / "figure5g.csv")
    results.to_pgfplots(folder / "figure5g.tex", published=published)
    results.plot(
        folder / "figure5g.png", published=published, title="Ensembles of BP-32 on the 5G (132,66) code"
    )
    return results
