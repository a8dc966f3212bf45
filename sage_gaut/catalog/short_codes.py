"""The figure that compares codes and decoders which send 64 bits in 128."""

from pathlib import Path
from typing import Any

from sage_gaut import bounds, catalog
from sage_gaut.catalog.checkpoints import checkpoint_folder
from sage_gaut.decoders import BPDecoder
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.design.names import named_decoder
from sage_gaut.results.collection import Results
from sage_gaut.simulation.run import simulate

_LEVELS = [1, 1.5, 2, 2.5, 3, 3.5]
_BOUND_LEVELS = [1 + step / 4 for step in range(11)]


def decoders() -> list[KernelDecoder]:
    return [
        BPDecoder(catalog.load("5g-128-64"), iterations=32, schedule="layered"),
        catalog.ensemble("5g-128-64-32", stop_after=4, stop_within=4, label="designed, 32 paths of BP"),
        named_decoder(catalog.load("5g-polar-128-64"), "SCL-8"),
        named_decoder(catalog.load("rm-128-64"), "AED-32-SC"),
        named_decoder(catalog.load("pac-128-64"), "SCL-32"),
        named_decoder(catalog.load("5g-128-64"), "BP-10+OSD-2", schedule="layered"),
    ]


def figure(folder: Path, *, seed: int, **options: Any) -> Results:
    """Simulate our curves and write them as CSV. Then draw them with the bounds, also for pgfplots."""
    checkpoints = checkpoint_folder(folder, seed)
    results = Results()
    for number, decoder in enumerate(decoders()):
        checkpoint = checkpoints / f"short-codes-{number}.json"
        results += simulate(decoder, _LEVELS, seed=seed, checkpoint=checkpoint, **options)
    limits = [bound(128, 64, _BOUND_LEVELS) for bound in (bounds.random_coding_union, bounds.meta_converse)]
    results.to_csv(folder / "short-codes.csv")
    results.to_pgfplots(folder / "short-codes.tex", published=limits)
    results.plot(folder / "short-codes.png", published=limits, title="64 bits in 128")
    return results
