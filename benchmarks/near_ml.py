"""NearMLDecoder against OSD-4: their speed, and their errors on the same frames."""

import time

import numpy as np

from benchmarks.tools import heading, row
from sage_gaut import GAutCode, OSDDecoder, catalog
from sage_gaut.channels.links import link_plan
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.near_ml import NearMLDecoder

_TURNS = 10
# In each turn: the frames sent, and those on which OSD-4 is timed.
_FRAMES = {2: (3000, 30), 3: (30_000, 80), 4: (50_000, 300), 5: (20_000, 1000), 6: (20_000, 3000)}


def _timed(decoder: KernelDecoder, llr: np.ndarray) -> tuple[np.ndarray, float]:
    start = time.process_time()
    return decoder.decode_llr(llr).words, time.process_time() - start


def _errors_in_the_top(sent: np.ndarray, llr: np.ndarray, top: int) -> np.ndarray:
    least = np.partition(np.abs(llr), -top, axis=1)[:, -top, None]
    return ((sent != (llr < 0)) & (np.abs(llr) >= least)).sum(axis=1)


def _point(C: GAutCode, ebn0_db: int) -> list[float]:
    """
    OSD-4 is too slow for all the frames. So it gets those on which NearML errs, and those with five errors
    in about the positions that it trusts. An error that it makes elsewhere goes uncounted, in its favour.
    """
    near, osd, link = NearMLDecoder(C), OSDDecoder(C, order=4), link_plan(C)
    count, timed = _FRAMES[ebn0_db]
    fast = slow = 0.0
    errors = ml_errors = osd_errors = 0
    for turn in range(_TURNS):
        sent, llr = link.compiled.transmit(link.noise(0, ebn0_db), turn * count, count)
        words, spent = _timed(near, llr)
        fast += spent / count / _TURNS
        slow += _timed(osd, llr[:timed])[1] / timed / _TURNS
        wrong = (words != sent).any(axis=1)
        errors += wrong.sum()
        ml_errors += (((words[wrong] - sent[wrong].astype(float)) * llr[wrong]).sum(axis=1) < 0).sum()
        suspects = wrong | (_errors_in_the_top(sent, llr, int(C.dimension()) + 4) >= 5)
        osd_errors += (osd.decode_llr(llr[suspects]).words != sent[suspects]).any(axis=1).sum()
    return [
        round(1 / fast),
        round(1 / slow),
        round(slow / fast),
        _TURNS * count,
        errors,
        osd_errors,
        ml_errors,
    ]


def run() -> None:
    columns = ["NearML", "OSD-4", "ratio", "frames", "NearML errors", "OSD-4, at least", "ML, at least"]
    heading("Frames a second of CPU time, and errors on the same frames", "code", "dB", *columns)
    for name in ("ccsds-128-64", "rm-128-64", "5g-132-66"):
        C = catalog.load(name)
        for ebn0_db in _FRAMES:
            row(name, ebn0_db, *_point(C, ebn0_db))
