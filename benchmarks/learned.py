"""
Designed ensembles against learned decoders, on the matrices on which their papers report.

The folder holds the matrix files and ``table.csv``, whose columns ``file``, ``ebn0_db`` and ``published``
give the best published -ln(BER) over all bits. Each matrix gets the same search, with all other options at
their defaults. For single rows, run ``python -m benchmarks.learned FOLDER --files NAME...``.
"""

import argparse
import csv
import math
from collections.abc import Sequence
from pathlib import Path

from benchmarks.tools import heading, row
from sage_gaut import NearMLDecoder, Point, design_ensemble, load_code, simulate

_PATHS = 16
_ITERATIONS = 20
_SEED = 2026  # of the measurement; a search has noise of its own
_AS_GOOD = 0.05  # in -ln(BER), on the same frames


def _score(point: Point) -> float:
    return -math.log(point.ber) if point.ber else math.inf


def _verdict(ours: float, published: float | None, near_ml: float | None) -> str:
    if published is not None and ours > published:
        return "ahead"
    if near_ml is not None and ours >= near_ml - _AS_GOOD:
        return "at ML"
    return "" if published is None else "behind"


def run(
    folder: str,
    ebn0_db: float | None = None,
    *,
    files: Sequence[str] = (),
    seconds: float = 60,
    max_frames: int = 2_000_000,
    workers: int | None = None,
) -> None:
    """Near maximum likelihood (ML) is simulated only where no published figure is clearly beaten."""
    table = Path(folder, "table.csv")
    if not table.is_file():
        raise SystemExit(f"there is no {table}; name the folder of the matrices with LEARNED=path/to/folder")
    with table.open(encoding="utf-8") as file:
        entries = [entry for entry in csv.DictReader(file) if not files or entry["file"] in files]
    columns = "matrix", "dB", "ones of H", "most ones", "errors", "published", "ours", "near ML", "verdict"
    heading(f"-ln(BER) of {_PATHS} paths of {_ITERATIONS} iterations, designed in {seconds:g} s", *columns)
    for entry in entries:
        C = load_code(table.with_name(entry["file"]))
        level = float(entry["ebn0_db"]) if ebn0_db is None else ebn0_db
        published = None
        if level == float(entry["ebn0_db"]) and entry["published"]:
            published = float(entry["published"])
        common = {"ebn0_db": level, "workers": workers, "progress": False}
        E = design_ensemble(C, paths=_PATHS, iterations=_ITERATIONS, time_limit=seconds, seed=0, **common)
        (point,) = simulate(E, min_errors=1000, max_frames=max_frames, seed=_SEED, **common)
        ours = _score(point)
        near_ml = None
        if published is None or ours < published + 2 * _AS_GOOD:
            (bound,) = simulate(
                NearMLDecoder(C), min_errors=None, max_frames=point.frames, seed=_SEED, **common
            )
            near_ml = _score(bound)
        scores = ["" if score is None else f"{score:.2f}" for score in (published, ours, near_ml)]
        ones = len(C.decoding_matrix().nonzero_positions())
        verdict = _verdict(ours, published, near_ml)
        row(Path(entry["file"]).stem, level, ones, E.cost().edges, point.frame_errors, *scores, verdict)


if __name__ in ("__main__", "sage.all"):  # the second is a script's name in SageMath 10.9
    parser = argparse.ArgumentParser(prog="python -m benchmarks.learned", description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--ebn0", dest="ebn0_db", type=float, help="another Eb/N0 than the table's, in dB")
    parser.add_argument("--files", nargs="+", default=(), help="only these matrix files")
    parser.add_argument("--seconds", type=float, default=60, help="of each search")
    parser.add_argument("--max-frames", type=int, default=2_000_000, help="of each measurement")
    parser.add_argument("--workers", type=int)
    run(**vars(parser.parse_args()))
