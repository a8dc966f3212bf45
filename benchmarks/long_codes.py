"""A code of the shape of DVB-S2, from its matrix to a simulated point."""

import time

import numpy as np
from scipy import sparse

from benchmarks.tools import heading, row, seconds
from sage_gaut import BPDecoder, GAutCode, simulate
from sage_gaut.channels.links import link_plan


def like_dvb_s2(n: int = 64_800, seed: int = 0) -> sparse.csr_matrix:
    """Rate 1/2: information columns of weight 8 and 3, five of their ones in each row, and a staircase."""
    m = n // 2
    columns = np.repeat(np.arange(m), np.where(np.arange(m) < 2 * m // 5, 8, 3))
    rows = np.random.default_rng(seed).permutation(len(columns)) % m
    information = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (m, m)) > 0
    return sparse.hstack([information, sparse.eye(m) + sparse.eye(m, k=-1)], "csr").astype(np.uint8)


def run() -> None:
    heading("a random code like DVB-S2, n = 64,800, on one core", "step", "seconds")
    H, start = like_dvb_s2(), time.perf_counter()
    C = GAutCode(H)
    loaded = time.perf_counter()
    row("loading", loaded - start)
    repr(C), hash(C)
    row("from then until it is printed and hashed", time.perf_counter() - loaded)
    D = BPDecoder(C)
    simulate(D, 2, max_frames=8, seed=0, workers=1, progress=False)
    row("from then until the first point, of 8 frames", time.perf_counter() - loaded)

    heading("its chain against BP-30 alone", "Eb/N0", "chain, frames/s", "decoder, frames/s", "ratio")
    link, engine, count = link_plan(C), D.plan().compiled, 128
    for ebn0_db in (2, 4):
        noise = link.noise(0, ebn0_db)
        llr = link.compiled.transmit(noise, 0, count)[1]
        chain, alone = seconds(
            lambda noise=noise: link.compiled.simulate(engine, noise, 0, count),
            lambda llr=llr: engine.decode(llr),
            repeats=3,
        )
        row(f"{ebn0_db} dB", count / chain, count / alone, alone / chain)
