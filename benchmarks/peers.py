"""BP against the PyPI package ``ldpc`` and against AFF3CT, on one thread."""

import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import cycle, islice, product
from pathlib import Path

import ldpc
import numpy as np
from scipy.special import expit

from benchmarks.tools import frames, heading, random_ldpc, row, seconds
from sage_gaut import BPDecoder, FixedPoint, GAutCode, catalog, load_code, simulate, write_matrix
from sage_gaut.algebra.convert.arrays import support

_TYPES = {
    "flooding": ["BP_FLOODING"],
    "layered": ["BP_HORIZONTAL_LAYERED", "BP_HORIZONTAL_LAYERED_LEGACY"],
}
_PRECISIONS = {
    "float32": "-p 32",
    "int16": "-p 16 --qnt-implem FAST --qnt-bits 12 --qnt-dec 5",
    "5 bits": "-p 8 --qnt-implem FAST --qnt-bits 5 --qnt-dec 1",
}
# In 8-bit lanes AFF3CT has no scale, so both take an offset of one step.
_FIVE_BITS = {"precision": FixedPoint(5, step=0.5), "scale": 1, "offset": 0.5}
_ROWS = [
    *product(["min-sum"], _TYPES, _PRECISIONS),
    *product(["sum-product"], _TYPES, ["float32"]),
]


def against_ldpc() -> None:
    C = catalog.load("bch-63-45")
    sent, llr = frames(C, 4, 5000)
    hard, flip = (llr < 0).astype(np.uint8), expit(-np.abs(llr.astype(float)))
    peer = ldpc.BpDecoder(
        support(C.decoding_matrix()), error_rate=0.1, max_iter=30, bp_method="minimum_sum",
        ms_scaling_factor=0.75, schedule="parallel", input_vector_type="received_vector",
    )  # fmt: skip
    theirs, one_by_one, ours = np.empty_like(sent), np.empty_like(sent), BPDecoder(C)

    def run_peer() -> None:
        for i in range(len(llr)):
            peer.update_channel_probs(flip[i])
            theirs[i] = peer.decode(hard[i])

    def run_singly() -> None:
        for i in range(len(llr)):
            one_by_one[i] = ours.decode_llr(llr[i]).words

    slow, fast, singly = seconds(run_peer, lambda: ours.decode_llr(llr), run_singly, repeats=50)
    heading("BP-30 on bch-63-45 at 4 dB, on the same frames", "", "M frames/s", "ratio", "FER")
    row("ldpc", len(llr) / slow / 1e6, 1, (theirs != sent).any(axis=1).mean())
    fer = (ours.decode_llr(llr).words != sent).any(axis=1).mean()
    for name, spent in (("sage_gaut, one batch", fast), ("sage_gaut, one frame a call", singly)):
        row(name, len(llr) / spent / 1e6, slow / spent, fer)


def _rivals(rule: str, schedule: str, precision: str) -> list[str]:
    """The options of each AFF3CT decoder that may be its best. Without -F, it fills its vectors."""
    if precision == "5 bits":
        decoders = [f"{_TYPES[schedule][0]} --dec-implem OMS --dec-off 1 --dec-simd INTER"]
    elif rule == "min-sum":
        decoders = [f"{kind} --dec-implem NMS --dec-norm 0.75 --dec-simd INTER" for kind in _TYPES[schedule]]
    else:  # its LSPA is slower than these
        strategies = ["INTER", "INTRA"] if schedule == "flooding" else ["INTER"]
        decoders = [f"{_TYPES[schedule][0]} --dec-implem SPA --dec-simd {simd}" for simd in strategies]
    return [f"--dec-type {decoder} {_PRECISIONS[precision]}" for decoder in decoders]


def _aff3ct(binary: str, matrix: Path, k: int, ebn0_db: float, options: str) -> tuple[float, float, float]:
    """Frames a second of its decoder, if it is timed, and of its chain; and its FER. It runs for a second."""
    options += (
        f" -C LDPC --enc-type LDPC_H -i 30 -m {ebn0_db} -M {ebn0_db} -t 1 --sim-stop-time 1 -e 1000000000"
        " --src-type RAND --src-implem FAST --chn-implem FAST --mdm-implem FAST --ter-freq 0 --no-colors"
    )
    command = [binary, "--dec-h-path", str(matrix), *options.split()]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    cells = re.split(r"\|+", next(line for line in text.splitlines() if not line.startswith("#")))
    timed = re.search(r"decode_siho.*", text)
    decoder = float(re.split(r"\|+", timed[0])[5]) if timed else 0
    fer = int(cells[4]) / int(cells[2])  # its own column counts no error as one
    return decoder * 1e6 / k, float(cells[7]) * 1e6 / k, fer


def _calls_a_second(work: Callable[[], object]) -> float:
    start, calls = time.perf_counter(), 0
    while (spent := time.perf_counter() - start) < 1:
        work()
        calls += 1
    return calls / spent


def _compare(binary: str, C: GAutCode, title: str, levels: list[float], folder: str) -> None:
    matrix = Path(folder) / "H.alist"
    write_matrix(C.decoding_matrix(), matrix)
    columns = ["decoder", "AFF3CT", "ratio", "chain", "AFF3CT", "ratio", "FER", "AFF3CT"]
    heading(f"{title}: M frames/s of decode_llr and of simulate", "BP-30", "dB", *columns)
    for (rule, schedule, precision), level in product(_ROWS, levels):
        count = (1 << 24) // int(C.length()) // (1 if rule == "min-sum" else 4)
        options = _FIVE_BITS if precision == "5 bits" else {"precision": precision}
        decoder = BPDecoder(C, rule=rule, schedule=schedule, **options)
        decode = partial(decoder.decode_llr, frames(C, level, count)[1])
        chain = partial(
            simulate, decoder, level, min_errors=None, max_frames=4 * count, seed=0, workers=1, progress=False
        )
        peer = partial(_aff3ct, binary, matrix, int(C.dimension()), level)
        ours, theirs = [], []
        # In turns, and about as long, so that the quick and slow spells of the machine hit both alike.
        for rival in islice(cycle(_rivals(rule, schedule, precision)), 4):
            ours.append([count * _calls_a_second(decode), 4 * count * _calls_a_second(chain)])
            _, whole, fer = peer(rival)  # without the timers, which slow its chain down
            theirs.append([peer(f"{rival} --sim-stats")[0], whole])
        best = zip(np.max(ours, axis=0), np.max(theirs, axis=0), strict=True)
        speeds = [cell for a, b in best for cell in (a / 1e6, b / 1e6, a / b)]
        row(f"{schedule}, {precision if rule == 'min-sum' else rule}", level, *speeds, chain()[0].fer, fer)


def against_aff3ct(binary: str | None, mackay: str | None) -> None:
    if binary is None:
        print("\nAFF3CT is left out; name its binary with `make bench AFF3CT=...`.")
        return
    version = subprocess.run([binary, "--version"], check=True, capture_output=True, text=True).stdout
    print(f"\n{version.splitlines()[0]}")  # it names the instruction set
    with tempfile.TemporaryDirectory() as folder:
        _compare(binary, catalog.load("ccsds-128-64"), "CCSDS (128,64)", [0, 4, 6], folder)
        long_code = load_code(mackay) if mackay else random_ldpc(1008)
        _compare(binary, long_code, f"{'MacKay' if mackay else 'random'} (1008,504)", [2, 4], folder)
