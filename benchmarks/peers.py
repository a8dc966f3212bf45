"""BP against the PyPI package ``ldpc`` and against AFF3CT, on one thread."""

import re
import subprocess
import tempfile
from functools import partial
from itertools import product
from pathlib import Path

import ldpc
import numpy as np
from scipy.special import expit

from benchmarks.tools import frames, heading, random_ldpc, row, seconds
from sage_gaut import BPDecoder, GAutCode, catalog, load_code, simulate, write_matrix
from sage_gaut.algebra.conversion import support

_SCHEDULES = {
    "flooding": ["BP_FLOODING"],
    "layered": ["BP_HORIZONTAL_LAYERED", "BP_HORIZONTAL_LAYERED_LEGACY"],
}
_PRECISIONS = {"float32": "-p 32 -F 8", "int16": "-p 16 -F 16 --qnt-implem FAST --qnt-bits 12 --qnt-dec 5"}


def against_ldpc() -> None:
    C = catalog.load("bch-63-45")
    sent, llr = frames(C, 4, 40_000)
    hard, flip = (llr < 0).astype(np.uint8), expit(-np.abs(llr.astype(float)))
    peer = ldpc.BpDecoder(
        support(C.decoding_matrix()), error_rate=0.1, max_iter=30, bp_method="minimum_sum",
        ms_scaling_factor=0.75, schedule="parallel", input_vector_type="received_vector",
    )  # fmt: skip
    theirs, ours = np.empty_like(sent), BPDecoder(C)

    def run_peer() -> None:
        for i in range(len(llr)):
            peer.update_channel_probs(flip[i])
            theirs[i] = peer.decode(hard[i])

    slow, fast, singly = seconds(
        run_peer, lambda: ours.decode_llr(llr), lambda: [ours.decode_llr(frame) for frame in llr]
    )
    heading("BP-30 on bch-63-45 at 4 dB, on the same frames", "", "M frames/s", "ratio", "FER")
    row("ldpc", len(llr) / slow / 1e6, 1, (theirs != sent).any(axis=1).mean())
    fer = (ours.decode_llr(llr).words != sent).any(axis=1).mean()
    for name, time in (("sage_gaut, one batch", fast), ("sage_gaut, one frame a call", singly)):
        row(name, len(llr) / time / 1e6, slow / time, fer)


def _aff3ct(binary: str, matrix: Path, k: int, ebn0_db: float, schedule: str, precision: str) -> list[float]:
    """Frames a second of its decoder and of its chain, and its FER: the best of its decoders."""
    common = (
        f"-C LDPC --enc-type LDPC_H --dec-implem NMS --dec-norm 0.75 --dec-simd INTER -i 30 "
        f"-m {ebn0_db} -M {ebn0_db} -t 1 --sim-stop-time 1 -e 1000000000 --src-type RAND --src-implem FAST "
        f"--chn-implem FAST --mdm-implem FAST --ter-freq 0 --no-colors {_PRECISIONS[precision]}"
    ).split()
    decoder = chain = fer = 0.0
    for kind in _SCHEDULES[schedule]:
        for extra in (["--sim-stats"], []):  # the timers slow its chain down
            command = [binary, *common, "--dec-h-path", str(matrix), "--dec-type", kind, *extra]
            text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
            cells = re.split(r"\|+", next(line for line in text.splitlines() if not line.startswith("#")))
            chain = max(chain, float(cells[7]) * 1e6 / k)
            fer = int(cells[4]) / int(cells[2])  # its own column counts no error as one
            if timed := re.search(r"decode_siho.*", text):
                decoder = max(decoder, float(re.split(r"\|+", timed[0])[5]) * 1e6 / k)
    return [decoder, chain, fer]


def _compare(binary: str, C: GAutCode, title: str, levels: list[float], folder: str) -> None:
    matrix = Path(folder) / "H.alist"
    write_matrix(C.decoding_matrix(), matrix)
    columns = ["decoder", "AFF3CT", "ratio", "chain", "AFF3CT", "ratio", "FER", "AFF3CT"]
    heading(f"{title}: M frames/s of decode_llr and of simulate", "BP-30", "dB", *columns)
    count = (1 << 24) // int(C.length())
    run = partial(simulate, min_errors=None, max_frames=8 * count, seed=0, workers=1, progress=False)
    for schedule, precision, level in product(_SCHEDULES, _PRECISIONS, levels):
        decoder = BPDecoder(C, schedule=schedule, precision=precision)
        decode, chain = partial(decoder.decode_llr, frames(C, level, count)[1]), partial(run, decoder, level)
        ours, theirs = [], []
        for _ in range(3):  # in turns, so that a slow spell of the machine hits both alike
            ours.append([count / seconds(decode)[0], 8 * count / seconds(chain, repeats=1)[0]])
            *peer, fer = _aff3ct(binary, matrix, int(C.dimension()), level, schedule, precision)
            theirs.append(peer)
        best = zip(np.max(ours, axis=0), np.max(theirs, axis=0), strict=True)
        speeds = [cell for a, b in best for cell in (a / 1e6, b / 1e6, a / b)]
        row(f"{schedule}, {precision}", level, *speeds, chain()[0].fer, fer)


def against_aff3ct(binary: str | None, mackay: str | None) -> None:
    if binary is None:
        print("\nAFF3CT is left out; name its binary with `make bench AFF3CT=...`.")
        return
    with tempfile.TemporaryDirectory() as folder:
        _compare(binary, catalog.load("ccsds-128-64"), "CCSDS (128,64)", [0, 4, 6], folder)
        long_code = load_code(mackay) if mackay else random_ldpc(1008)
        _compare(binary, long_code, f"{'MacKay' if mackay else 'random'} (1008,504)", [2, 4], folder)
