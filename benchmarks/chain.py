"""
The chain under Gaussian noise, against another built checkout: ``python benchmarks/chain.py FOLDER``.

Each checkout runs in a process of its own, and they take turns. So this file uses only what every release
has.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

_TURNS = 15
_CASES = [
    ("c2-32-16", "BP-30", 6, 400_000),
    ("c3-63-45", "GAED-3-BP-10", 5, 200_000),
    ("ccsds-128-64", "BP-30", 5, 100_000),
    ("5g-132-66", "BP-30", 5, 100_000),
    ("wimax-2304-1152", "BP-30", 3, 4000),
]


def serve() -> None:
    """For each number of a case that is read, print the processor time of one run and its bit errors."""
    from sage_gaut import catalog, named_decoder, simulate

    decoders = [named_decoder(catalog.load(code), decoder) for code, decoder, _, _ in _CASES]
    for line in sys.stdin:
        _, _, ebn0_db, frames = _CASES[int(line)]
        options = {"min_errors": None, "max_frames": frames, "seed": 0, "workers": 1, "progress": False}
        start = time.process_time()
        (point,) = simulate(decoders[int(line)], ebn0_db, **options)
        print(time.process_time() - start, point.bit_errors, flush=True)


def _started(checkout: Path) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, __file__], env=environment, text=True, **pipes)


def _timed(process: subprocess.Popen, case: int) -> tuple[float, int]:
    print(case, file=process.stdin, flush=True)
    seconds, bit_errors = process.stdout.readline().split()
    return float(seconds), int(bit_errors)


def against(other: Path) -> None:
    print("| code | decoder | dB | M frames/s | over the other checkout | same counts |")
    print("| --- " * 6 + "|")
    with _started(Path(__file__).parents[1]) as ours, _started(other) as theirs:
        for case, (code, decoder, ebn0_db, frames) in enumerate(_CASES):
            turns = [(_timed(ours, case), _timed(theirs, case)) for _ in range(_TURNS)]
            (our_time, our_errors), (their_time, their_errors) = map(min, zip(*turns, strict=True))
            speeds = f"{frames / our_time / 1e6:.3g} | {their_time / our_time:.2f}"
            print(f"| {code} | {decoder} | {ebn0_db} | {speeds} | {our_errors == their_errors} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        against(Path(sys.argv[1]))
    else:
        serve()
