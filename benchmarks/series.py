"""Decoders in series: syndromes against the PyPI package ``ldpc``, and the error rates in the manual."""

import time

import ldpc
import numpy as np

from benchmarks.tools import heading, row, seconds
from sage_gaut import (
    BPDecoder,
    FallbackDecoder,
    GAutCode,
    NearMLDecoder,
    OSDDecoder,
    catalog,
    design_ensemble,
    simulate,
)
from sage_gaut._kernels.bits import null_space, unpack
from sage_gaut.decoders.base import KernelDecoder

_ERROR_PROBABILITY = 0.04
_SHOTS = 20_000


def _bivariate_bicycle() -> tuple[np.ndarray, np.ndarray]:
    """Return the X checks and the Z checks of the [[144,12,12]] code."""

    def monomial(x: int, y: int) -> np.ndarray:
        return np.kron(np.roll(np.eye(12, dtype=np.uint8), x, 1), np.roll(np.eye(6, dtype=np.uint8), y, 1))

    A = monomial(3, 0) + monomial(0, 1) + monomial(0, 2)
    B = monomial(0, 3) + monomial(1, 0) + monomial(2, 0)
    return np.hstack([A, B]), np.hstack([B.T, A.T])


def _times(words: np.ndarray, M: np.ndarray) -> np.ndarray:
    return (words.astype(np.float32) @ M.astype(np.float32) % 2).astype(np.uint8)


def syndromes_against_ldpc() -> None:
    x_checks, z_checks = _bivariate_bicycle()
    n = z_checks.shape[1]
    errors = (np.random.default_rng(0).random((_SHOTS, n)) < _ERROR_PROBABILITY).astype(np.uint8)
    syndromes = _times(errors, z_checks.T)
    prior = np.full(n, np.log(1 / _ERROR_PROBABILITY - 1))
    peer = ldpc.BpOsdDecoder(
        z_checks, error_rate=_ERROR_PROBABILITY, max_iter=30, bp_method="minimum_sum", ms_scaling_factor=0.75,
        schedule="parallel", osd_method="osd0",
    )  # fmt: skip
    C = GAutCode(z_checks)
    series = FallbackDecoder(BPDecoder(C, iterations=30, scale=0.75), OSDDecoder(C, order=0))
    theirs = np.empty_like(errors)

    def run_peer() -> None:
        for i, syndrome in enumerate(syndromes):
            theirs[i] = peer.decode(syndrome)

    def logical_error_rate(patterns: np.ndarray) -> float:
        """What is left of an error is harmless only if it is a sum of X checks."""
        orthogonal = unpack(null_space(x_checks), n)
        return float(_times(patterns ^ errors, orthogonal.T).any(axis=1).mean())

    slow, fast = seconds(run_peer, lambda: series.decode_syndrome(syndromes, prior))
    title = f"BP-30+OSD-0 on the same syndromes of the [[144,12,12]] code, at p = {_ERROR_PROBABILITY}"
    heading(title, "", "shots/s", "ratio", "logical error rate")
    row("ldpc", round(_SHOTS / slow), 1, logical_error_rate(theirs))
    ours = series.decode_syndrome(syndromes, prior).words
    row("sage_gaut", round(_SHOTS / fast), slow / fast, logical_error_rate(ours))


def _measure(decoder: KernelDecoder, ebn0_db: float, errors: int) -> None:
    start = time.process_time()
    (point,) = simulate(decoder, ebn0_db, min_errors=errors, seed=1, workers=1, progress=False)
    speed = round(point.frames / (time.process_time() - start))
    row(point.code, ebn0_db, point.decoder, point.fer, point.frame_errors, point.ml_lower_bound, speed)


def _heading(title: str) -> None:
    heading(title, "code", "dB", "decoder", "FER", "errors", "ML, at least", "frames/s")


def before_osd(*names: str) -> None:
    _heading("BP, then OSD")
    for name in names:
        C = catalog.load(name)
        osd = OSDDecoder(C, order=2)
        bp = BPDecoder(C, iterations=10)
        designed = design_ensemble(
            C,
            paths=4,
            iterations=10,
            fallback=osd,
            ebn0_db=3,
            time_limit=60,
            seed=0,
            workers=1,
            progress=False,
        )
        gentle = FallbackDecoder(BPDecoder(C, iterations=10, scale=0.5), osd)
        for decoder in (bp, osd, FallbackDecoder(bp, osd, soft="last"), FallbackDecoder(bp, osd), gentle):
            _measure(decoder, 3, 1000)
        _measure(designed, 3, 500)
        _measure(NearMLDecoder(C), 3, 100)


def before_near_ml(*names: str) -> None:
    _heading("BP, then NearML")
    for name in names:
        C = catalog.load(name)
        bp = BPDecoder(C, iterations=10)
        near_ml = NearMLDecoder(C)
        for decoder in (bp, FallbackDecoder(bp, OSDDecoder(C)), near_ml, FallbackDecoder(bp, near_ml)):
            _measure(decoder, 2, 60)


def run() -> None:
    before_osd("ccsds-128-64", "5g-132-66")
    before_near_ml("ccsds-256-128", "wimax-576-288")
