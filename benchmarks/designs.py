"""The error rates on the design page. This takes about five minutes."""

from statistics import median
from typing import Any

from benchmarks.tools import heading, random_ldpc, row
from sage_gaut import (
    BPDecoder,
    GAEDDecoder,
    GAutCode,
    MBBPDecoder,
    OSDDecoder,
    catalog,
    construct_code,
    design_code,
    find_automorphisms,
    optimize_parity_check,
    puncture,
    simulate,
    weight_over_permutation,
)


def _fer(decoder: Any, ebn0_db: float, errors: int = 1000) -> float:
    return simulate(decoder, ebn0_db, min_errors=errors, seed=2026, progress=False)[0].fer


def tuned() -> None:
    heading("FER at 5 dB, 10,000 errors", "code", "d", "Δ(T)", "Δ(T⁻¹)", "BP-30", "GAED-3-BP-10", "OSD-3")
    for name in (name for name in catalog.names() if name.startswith("tuned")):
        C = catalog.load(name)
        T = C.known_automorphisms()[0]
        rates = (f"{_fer(D, 5, 10_000):.2e}" for D in (BPDecoder(C), GAEDDecoder(C), OSDDecoder(C, order=3)))
        row(name, C.minimum_distance(), weight_over_permutation(T), weight_over_permutation(~T), *rates)


def searched() -> None:
    heading(
        "GAED-3-BP-10 at 5 dB",
        "n, k, Δ, d",
        "median of 21 from construct_code",
        "60 s of design_code",
        "ratio",
    )
    for n, k, delta, d in ((24, 12, 4, 4), (40, 20, 8, 5), (48, 32, 6, 5)):
        codes = [
            construct_code(n, k, delta=delta, min_distance=d, seed=seed, progress=False) for seed in range(21)
        ]
        usual = median(_fer(GAEDDecoder(C), 5) for C in codes)
        best = _fer(
            GAEDDecoder(design_code(n, k, delta=delta, time_limit=60, seed=0, progress=False)), 5, 3000
        )
        row(f"{n}, {k}, {delta}, {d}", f"{usual:.2e}", f"{best:.2e}", best / usual)


def found() -> None:
    heading("with found automorphisms", "code", "dB", "Δ", "BP-10", "BP-160", "GAED-16-BP-10", "over BP-10")
    ccsds, shortened = catalog.load("ccsds-128-64"), puncture(catalog.load("bch-63-45"), [62], seed=0)
    for name, C, ebn0_db, dropped, max_delta in (
        ("random (3,6) LDPC, n = 100", random_ldpc(100), 5, [], None),
        ("CCSDS (128,64)", ccsds, 4.5, [], None),
        ("CCSDS, shifts only, row 0 dropped", ccsds, 4.5, [0], 0),
        ("BCH(63,45) punctured once, from H alone", GAutCode(shortened.decoding_matrix()), 6, [], None),
    ):
        paths = find_automorphisms(C, max_delta=max_delta, drop_rows=dropped, seed=0, progress=False)
        ensemble = GAEDDecoder(C, [C.gaut().one(), *paths], drop_rows=dropped)
        rates = [
            _fer(D, ebn0_db) for D in (BPDecoder(C, iterations=10), BPDecoder(C, iterations=160), ensemble)
        ]
        deltas = [weight_over_permutation(T) for T in paths]
        row(
            name,
            ebn0_db,
            f"{min(deltas)} to {max(deltas)}",
            *(f"{rate:.2e}" for rate in rates),
            rates[2] / rates[0],
        )


def near_ml() -> None:
    C = catalog.load("bch-63-45")
    ensemble = MBBPDecoder(C, optimize_parity_check(C, rows=54, count=32, seed=0), scale=0.5, iterations=20)
    ml = simulate(OSDDecoder(C, order=4), [3.75, 4], min_errors=10_000, seed=2026, progress=False)
    fer = _fer(ensemble, 4, 10_000)
    heading("BCH(63,45) at 4 dB, 10,000 errors", ensemble.label(), "OSD-4", "gap in dB")
    row(f"{fer:.2e}", f"{ml[1].fer:.2e}", 4 - ml.curve("OSD-4").ebn0_at(fer))


def run() -> None:
    for part in (tuned, searched, found, near_ml):
        part()
