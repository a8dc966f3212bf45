"""
Successive cancellation against AFF3CT, on one thread.

Speeds are in frames for each second of processor time, so that other work on the machine counts against
neither.
"""

import re
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import fmean, harmonic_mean
from typing import NamedTuple

from benchmarks.tools import frames, heading, row
from sage_gaut import GAutCode, SCDecoder, catalog, named_decoder, polar_code, simulate
from sage_gaut.catalog.standards.polar import reliability_sequence
from sage_gaut.decoders.base import KernelDecoder

_TURNS = 5
_CRC = "--crc-poly 0x621 --crc-size 11 --crc-implem FAST"  # CRC11 of 5G, without its leading term
_CHAIN = "-t 1 --sim-stop-time 1 -e 1000000000 --ter-freq 0 --no-colors --chn-implem FAST --mdm-implem FAST"
# Its list decoders have shortcuts at parity nodes of length 4, or at all of them.
_NODES = ["{R0,R0L,R1,REP,REPL,SPC_4}", "{R0,R0L,R1,REP,REPL,SPC}"]


class Speed(NamedTuple):
    """Frames a second, and the frame error rate."""

    decoder: float
    chain: float
    fer: float


class Output(NamedTuple):
    lines: list[str]
    share: float  # of a core that the run got; AFF3CT's own speeds are by the clock


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Peer(NamedTuple):
    """AFF3CT on one code."""

    binary: str
    options: str
    dimension: int
    crc_bits: int

    def _run(self, options: str) -> Output:
        command = [self.binary, *f"-C POLAR {self.options} {_CHAIN} {options}".split()]
        start = time.perf_counter()
        used_before = _seconds_of_children()
        text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        share = (_seconds_of_children() - used_before) / (time.perf_counter() - start)
        return Output(text.splitlines(), min(share, 1))

    def decoder_speed(self, options: str) -> float:
        """
        By its own timer, whose column counts the bits of the message and of its CRC.

        It sends the zero word here. Otherwise its encoder would leave the decoder too little time to measure.
        """
        output = self._run(f"{options} --src-type AZCW --sim-stats")
        timer = next(line for line in output.lines if "decode_siho" in line)
        megabits = float(re.split(r"\|+", timer)[6]) / output.share
        return megabits * 1e6 / (self.dimension + self.crc_bits)

    def chain_speed_and_fer(self, options: str) -> tuple[float, float]:
        """Without the timers, which slow its chain down."""
        output = self._run(f"{options} --src-type RAND --src-implem FAST")
        line = next(line for line in output.lines if not line.startswith("#"))
        _, _, frames_sent, _, frame_errors, _, _, megabits, *_ = re.split(r"\|+", line)
        return float(megabits) / output.share * 1e6 / self.dimension, int(frame_errors) / int(frames_sent)


def _peer(binary: str, C: GAutCode, ranking: list[int], folder: str, crc: bool = False) -> Peer:
    """``ranking`` has the indices from the least reliable to the most."""
    path = Path(folder) / f"{C.length()}-{C.dimension()}.pc"
    path.write_text(f"{len(ranking)}\nawgn\n0\n{' '.join(map(str, reversed(ranking)))}\n")
    crc_bits = 11 if crc else 0
    options = (
        f"-K {C.dimension() + crc_bits} -N {C.length()} --enc-fb-gen-method FILE --enc-fb-awgn-path {path}"
    )
    if crc:
        options += f" {_CRC}"
    return Peer(binary, options, int(C.dimension()), crc_bits)


def _lists(kind: str, size: int) -> list[str]:
    """The options of each list decoder of AFF3CT that may be its fastest."""
    return [
        f"--dec-type {kind}{memory} --dec-implem FAST -L {size} {simd} --dec-polar-nodes {nodes}"
        for memory in ("", "_MEM")
        for simd in ("", "--dec-simd INTRA")
        for nodes in _NODES
    ]


def _frames_a_second(work: Callable[[], object], count: int) -> float:
    end = time.perf_counter() + 1
    used_before = time.process_time()
    calls = 0
    while time.perf_counter() < end:
        work()
        calls += 1
    return calls * count / (time.process_time() - used_before)


def _race(decoder: KernelDecoder, ebn0_db: float, peer: Peer, rivals: list[str]) -> tuple[Speed, Speed]:
    """Time ours and the fastest of the rivals in turns, so that slow spells of the machine hit both alike."""
    rivals = [f"{rival} -m {ebn0_db} -M {ebn0_db}" for rival in rivals]
    rival = max(rivals, key=peer.decoder_speed)
    count = (1 << 22) // int(decoder.code().length())
    decode = partial(decoder.decode_llr, frames(decoder.code(), ebn0_db, count)[1])
    chain = partial(
        simulate, decoder, ebn0_db, min_errors=None, max_frames=4 * count, seed=0, workers=1, progress=False
    )
    fer = chain()[0].fer
    ours = []
    theirs = []
    for turn in range(_TURNS):
        ours.append(Speed(_frames_a_second(decode, count), _frames_a_second(chain, 4 * count), fer))
        theirs.append(
            Speed(peer.decoder_speed(rival), *peer.chain_speed_and_fer(f"{rival} --sim-seed {turn}"))
        )
    return _mean(ours), _mean(theirs)


def _mean(turns: list[Speed]) -> Speed:
    """Not the best turn: to correct by the share of a core is right on average only."""
    return Speed(
        decoder=harmonic_mean([turn.decoder for turn in turns]),
        chain=harmonic_mean([turn.chain for turn in turns]),
        fer=fmean([turn.fer for turn in turns]),
    )


def _compare(decoder: KernelDecoder, ebn0_db: float, peer: Peer, against: str, rivals: list[str]) -> None:
    ours, theirs = _race(decoder, ebn0_db, peer, rivals)
    decoders = [round(ours.decoder / 1e3, 1), round(theirs.decoder / 1e3, 1), ours.decoder / theirs.decoder]
    chains = [round(ours.chain / 1e3, 1), round(theirs.chain / 1e3, 1), ours.chain / theirs.chain]
    cells = [f"{cell:g}" if cell >= 1000 else cell for cell in decoders + chains]
    row(decoder.code().name(), ebn0_db, decoder.label(), against, *cells, ours.fer, theirs.fer)


def _at_length(binary: str, length: int, ebn0_db: float, folder: str) -> None:
    ranking = reliability_sequence(length)
    C = catalog.load(f"polar-{length}-{length // 2}")
    inter = ["--dec-type SC --dec-implem FAST --dec-simd INTER"]
    _compare(SCDecoder(C), ebn0_db, _peer(binary, C, ranking, folder), "SC, INTER", inter)

    C = polar_code(length, length // 2, crc="CRC11", name=f"({length},{length // 2}), CRC11")
    peer = _peer(binary, C, ranking, folder, crc=True)
    for size in (8, 32):
        _compare(SCDecoder(C, list_size=size), ebn0_db, peer, f"SCL-{size}", _lists("SCL", size))
        fully_adaptive = _lists("ASCL", size)
        partly_adaptive = [f"{options} --dec-partial-adaptive" for options in fully_adaptive]
        adaptive = SCDecoder(C, list_size=size, adaptive=True)
        _compare(adaptive, ebn0_db, peer, f"adaptive SCL-{size}", fully_adaptive + partly_adaptive)


def polar_against_aff3ct(binary: str | None) -> None:
    if binary is None:
        print("\nAFF3CT's polar decoders are left out; name its binary with `make bench AFF3CT=...`.")
        return
    columns = ["decoder", "AFF3CT", "ratio", "chain", "AFF3CT", "ratio", "FER", "AFF3CT"]
    title = "Successive cancellation: thousands of frames/s of decode_llr and of simulate"
    heading(title, "code", "dB", "ours", "AFF3CT's", *columns)
    with tempfile.TemporaryDirectory() as folder:
        _at_length(binary, 128, 3, folder)
        _at_length(binary, 1024, 2, folder)
        C = catalog.load("rm-128-64")
        ensemble = named_decoder(C, "AED-32-SC")
        peer = _peer(binary, C, sorted(range(128), key=int.bit_count), folder)
        _compare(ensemble, 3, peer, "SCL-32", _lists("SCL", 32))
    [point] = simulate(ensemble, 3, min_errors=3000, seed=1, progress=False)
    print(f"\nAED-32-SC on rm-128-64 at 3 dB: FER {point.fer:.3g}, from {point.frame_errors} errors")
