"""BP over GF(64) against the extended min-sum (EMS) decoder of cedricomarchando/NB_LDPC_FB, on one thread."""

import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from sage.all import GF

from benchmarks.tools import heading, row
from sage_gaut import BPDecoder, GAutCode, load_code, simulate

_EMS = ["20", "20", "0.3", "25"]  # as in its README: the sizes of the messages, the offset, the operations
_PEER_FRAMES = {3.5: 1000, 4.0: 3000}  # it also stops at 40 errors
_FRAMES = 30_000


def _random_code(field: Any) -> GAutCode:
    """Like the published code: 96 symbols and 16 checks, with each symbol in a pair of checks of its own."""
    rng, H = np.random.default_rng(0), np.zeros((16, 96), int)
    for j in range(96):
        H[[j % 16, (j + 1 + j // 16) % 16], j] = rng.integers(1, 64, 2)
    return GAutCode(H, field=field, values="integer")


def _ems(peer: str, matrix: str, ebn0_db: float) -> tuple[float, int, int]:
    """Its frames a second of CPU time, its errors and its frames."""

    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "data").mkdir()  # for its results
        (Path(folder) / "H.txt").write_bytes(Path(matrix).read_bytes())
        command = [str(Path(peer).resolve()), str(_PEER_FRAMES[ebn0_db]), "10", "H.txt", str(ebn0_db), *_EMS]
        start = spent()
        done = subprocess.run(command, cwd=folder, input="\n", check=True, capture_output=True, text=True)
    errors, frames = map(int, re.findall(r"FER= (\d+) / (\d+)", done.stdout)[-1])
    frames = min(frames, _PEER_FRAMES[ebn0_db])  # after its last frame it prints one too many
    return frames / (spent() - start), errors, frames


def run(peer: str | None = None, matrix: str | None = None) -> None:
    """``peer`` is its binary, and ``matrix`` its file N576_K480_GF64.txt, which has exponents."""
    x = GF(2)["x"].gen()
    field = GF(64, "a", modulus=x**6 + x + 1)
    C = load_code(matrix, field=field, values="exponent") if matrix else _random_code(field)
    decoder = BPDecoder(C, iterations=10, schedule="layered")
    if not (peer and matrix):
        print("\nNB_LDPC_FB is left out; that needs its binary and its matrix N576_K480_GF64.txt.")
    title = (
        f"{'published' if matrix else 'random'} (96,80) over GF(64), 10 layered iterations: the whole chain"
    )
    heading(
        title, "dB", "frames/s", "FER", *(["EMS frames/s", "EMS FER", "ratio"] if peer and matrix else [])
    )
    for ebn0_db in _PEER_FRAMES:
        start = time.process_time()
        # The peer counts errors in the information symbols; all symbols can only give more.
        (p,) = simulate(
            decoder, ebn0_db, min_errors=None, max_frames=_FRAMES, seed=0, workers=1, progress=False
        )
        speed = p.frames / (time.process_time() - start)
        cells: list[Any] = [ebn0_db, round(speed), f"{p.fer:.1e} ({p.frame_errors} errors)"]
        if peer and matrix:
            theirs, errors, frames = _ems(peer, matrix, ebn0_db)
            cells += [round(theirs), f"{errors / frames:.1e} ({errors} errors)", speed / theirs]
        row(*cells)
