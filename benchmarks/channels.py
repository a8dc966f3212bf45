"""The whole chain under each channel, and the batches of the encoder and of the channels."""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.tools import heading, row
from sage_gaut import AWGNChannel, BPDecoder, CustomChannel, GAEDDecoder, catalog, simulate


def cpu_seconds(*works: Callable[[], object], repeats: int = 15) -> list[float]:
    """The least processor time of each, taken in turns."""
    best = [math.inf] * len(works)
    for _ in range(repeats):
        for i, work in enumerate(works):
            start = time.process_time()
            work()
            best[i] = min(best[i], time.process_time() - start)
    return best


def _chain(decoder: BPDecoder, frames: int, **channel: object) -> Callable[[], object]:
    options = {"min_errors": None, "max_frames": frames, "seed": 0, "workers": 1, "progress": False}
    return partial(simulate, decoder, **channel, **options)


def _level_at(decoder: BPDecoder, channel: str, fer: float) -> float:
    results = simulate(decoder, 1, channel=channel, until_fer=fer, min_errors=200, seed=0, progress=False)
    return results.curve(decoder).ebn0_at(fer)


def _gaussian(words: np.ndarray, ebn0_db: float, rng: np.random.Generator, rate: float) -> np.ndarray:
    variance = 1 / (2 * rate * 10 ** (ebn0_db / 10))
    return 2 * rng.normal(1 - 2 * words, variance**0.5) / variance


def chains() -> None:
    columns = ("code", "decoder", "FER", "AWGN, dB", "Rayleigh, dB", "AWGN, M frames/s")
    heading("simulate at an equal FER, one thread", *columns, "Rayleigh over AWGN", "NumPy AWGN over AWGN")
    ccsds = catalog.load("ccsds-128-64")
    for decoder in (
        BPDecoder(ccsds),
        BPDecoder(ccsds, rule="sum-product", iterations=50),
        BPDecoder(catalog.load("5g-132-66"), schedule="layered", precision="int16"),
        GAEDDecoder(catalog.load("c2-32-16")),
    ):
        code = decoder.code()
        custom = CustomChannel(partial(_gaussian, rate=int(code.dimension()) / len(code.sent_positions())))
        frames = 8_000_000 // int(code.length())
        for fer in (1e-2, 1e-4):
            awgn = _level_at(decoder, "awgn", fer)
            fading = _level_at(decoder, "rayleigh", fer)
            plain, faded, own = cpu_seconds(
                _chain(decoder, frames, ebn0_db=awgn),
                _chain(decoder, frames, ebn0_db=fading, channel="rayleigh"),
                _chain(decoder, frames // 4, ebn0_db=awgn, channel=custom),
                repeats=25,
            )
            row(
                code.name(),
                decoder.label(),
                fer,
                awgn,
                fading,
                frames / plain / 1e6,
                plain / faded,
                plain / own / 4,
            )


def batches() -> None:
    heading("5g-132-66: microseconds a frame", "step", "in a batch of 1,000", "one Sage vector")
    code = catalog.load("5g-132-66")
    channel = AWGNChannel(code, 3, seed=0)
    decoder = BPDecoder(code)
    messages = np.random.default_rng(0).integers(0, 2, (1000, 66), np.uint8)
    words = code.encode(messages)
    word = code.encode(messages[0].tolist())
    clean = AWGNChannel(code, 6, seed=0)
    for name, step, batch, single in (
        ("encode", code.encode, messages, code.unencode(word)),
        ("channel", channel, words, word),
        ("decode_to_message at 6 dB", decoder.decode_to_message, clean(words), clean(word)),
        ("unencode", code.unencode, words, word),
    ):
        together, alone = cpu_seconds(partial(step, batch), partial(step, single))
        row(name, together * 1e3, alone * 1e6)


def run() -> None:
    chains()
    batches()
