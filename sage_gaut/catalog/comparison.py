"""The figure that sets our ensembles for the 5G (132,66) code beside the published ones."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from sage_gaut import catalog
from sage_gaut.catalog.checkpoints import checkpoint_folder
from sage_gaut.decoders import ASCEDDecoder, BPDecoder, NearMLDecoder
from sage_gaut.results.collection import Results
from sage_gaut.results.curves import ErrorCurve
from sage_gaut.simulation.run import simulate

CODE = "5g-132-66"
STOP_AFTER = 6  # which makes the figure several times as quick, and adds up to a quarter to the errors
_LEVELS = [2, 2.5, 3, 3.5]
_PUBLISHED = ("aSCED-11", "aSCED-48 greedy", "aSCED-384 greedy", "aSCED-48 layered")
_DESIGNED = {
    f"{CODE}-11b": "designed, 11 paths",
    f"{CODE}-48b": "designed, 48 paths",
    f"{CODE}-48-layered": "designed, 48 layered paths",
}


def published_asced_48(**options: Any) -> ASCEDDecoder:
    """Rebuild aSCED-48. It cuts the 11 rows of each of the block rows 8 and 9 into five batches."""
    batches = []
    for block_row in (8, 9):
        rows = catalog.extension_rows(CODE, block_row)
        batches += [rows[start:end] for start, end in pairwise((0, 2, 4, 6, 8, 11))]
    return ASCEDDecoder(catalog.load(CODE), batches, iterations=32, **options)


def _at_our_levels(curve: ErrorCurve) -> ErrorCurve:
    kept = [i for i, level in enumerate(curve.ebn0_db) if level in _LEVELS]
    return curve._replace(ebn0_db=[curve.ebn0_db[i] for i in kept], fer=[curve.fer[i] for i in kept])


def figure(folder: Path, *, seed: int, **options: Any) -> Results:
    """Simulate our curves, and write their plot, CSV and pgfplots table."""
    # The name of the file follows the ensembles, since a checkpoint refuses other decoders with their labels.
    checkpoint = checkpoint_folder(folder, seed) / f"{CODE}-c.json"
    code = catalog.load(CODE)
    designed = [
        catalog.ensemble(name, stop_after=STOP_AFTER, label=label) for name, label in _DESIGNED.items()
    ]
    decoders = [BPDecoder(code, iterations=32), *designed, NearMLDecoder(code)]
    results = simulate(decoders, _LEVELS, seed=seed, checkpoint=checkpoint, **options)

    published = [_at_our_levels(curve) for curve in catalog.published(CODE) if curve.decoder in _PUBLISHED]
    title = "Ensembles of BP-32 on the 5G (132,66) code"
    results.to_csv(folder / "figure5g.csv")
    results.to_pgfplots(folder / "figure5g.tex", published=published)
    results.plot(folder / "figure5g.png", published=published, title=title)
    return results
