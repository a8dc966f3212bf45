"""The error rates on the design page. This takes about seven minutes."""

from random import Random
from statistics import median
from typing import Any

import numpy as np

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


def _with_spare_light_checks() -> GAutCode:
    """
    A (128,64) code with 127 checks of weight 8, of which its matrix has 64.

    They are the shifts of x + x^2 + x^4 + ... + x^64 modulo x^127 - 1, each with the last position too.
    """
    checks = np.ones((127, 128), int)
    checks[:, :127] = [np.roll(np.isin(np.arange(127), 2 ** np.arange(7)), shift) for shift in range(127)]
    cost_of_degree = np.array([50, 8, 1, 0, 0, 0, 0, 0])
    rng = Random(0)
    while True:
        rows = rng.sample(range(127), 64)
        for _ in range(1500):  # exchanges that leave few positions with few checks
            others = [*rows[1:], rng.choice([i for i in range(127) if i not in rows])]
            choices = (others, [*rows[1:], rows[0]])
            rows = min(choices, key=lambda choice: cost_of_degree[checks[choice, :127].sum(axis=0)].sum())
        if GAutCode(checks[rows]).dimension() == 64:
            return GAutCode(checks[rows], automorphisms=[[*range(1, 127), 0, 127]])


def longer() -> None:
    heading("(128,64) at 4 dB", "code", "BP-30", "GAED-3-BP-10", "BP-80", "GAED-8-BP-10")
    for name, C in (
        ("60 s of design_code, Δ = 4", design_code(128, 64, delta=4, seed=0, progress=False)),
        ("127 light checks, Δ = 0", _with_spare_light_checks()),
    ):
        decoders = (
            BPDecoder(C),
            GAEDDecoder(C),
            BPDecoder(C, iterations=80),
            GAEDDecoder(C, paths=8, seed=0),
        )
        row(name, *(f"{_fer(D, 4):.2e}" for D in decoders))
    row("CCSDS", f"{_fer(BPDecoder(catalog.load('ccsds-128-64')), 4):.2e}", "", "", "")


def _crc_code(polynomial: int, n: int) -> GAutCode:
    """The multiples of a polynomial, whose coefficients are the bits of this number, with light checks."""
    degree = polynomial.bit_length() - 1
    rows = [[polynomial << shift >> j & 1 for j in range(n)] for shift in range(n - degree)]
    return optimize_parity_check(GAutCode.from_generator_matrix(rows), seed=0)


def _found_row(
    name: str, C: GAutCode, ebn0_db: float, paths: int, errors: int = 1000, **options: Any
) -> None:
    found = find_automorphisms(C, count=paths - 1, seed=0, progress=False, **options)
    ensemble = GAEDDecoder(C, [C.gaut().one(), *found], drop_rows=options.get("drop_rows", ()))
    decoders = (BPDecoder(C, iterations=10), ensemble, BPDecoder(C, iterations=10 * paths))
    deltas = [weight_over_permutation(T) for T in found]
    identities = sum(C.gaut().restriction(T).is_one() for T in found)
    rates = (f"{_fer(D, ebn0_db, errors):.2e}" for D in decoders)
    row(name, ebn0_db, paths, f"{min(deltas)} to {max(deltas)}", identities, *rates)


def found() -> None:
    columns = ("dB", "paths", "Δ", "identity on the code", "BP-10", "GAED", "BP of equal work")
    heading("with found automorphisms", "code", *columns)
    bch = catalog.load("bch-63-45")
    ccsds = catalog.load("ccsds-128-64")
    shortened = optimize_parity_check(bch.shortened(range(56, 63)), seed=0)
    _found_row("BCH(63,45) shortened to 56", shortened, 5, 8, errors=10_000)
    shortened = optimize_parity_check(bch.shortened(range(60, 63)), seed=0)
    shuffled = GAutCode(shortened.permuted_code(Random(1).sample(range(60), 60)).decoding_matrix())
    _found_row("the same to 60, shuffled", shuffled, 5, 8)
    _found_row("CRC-11 of 5G, (43,32)", _crc_code(0xE21, 43), 5, 8)
    _found_row("CRC-16-CCITT, (64,48)", _crc_code(0x11021, 64), 5, 8)
    _found_row("tuned-32-16, from H alone", GAutCode(catalog.load("tuned-32-16").decoding_matrix()), 5, 8)
    _found_row("BCH(63,45) punctured once", GAutCode(puncture(bch, [62], seed=0).decoding_matrix()), 5, 16)
    _found_row("random (3,6) LDPC, n = 100", random_ldpc(100), 5, 16)
    _found_row("CCSDS (128,64)", ccsds, 4.5, 16)
    _found_row("CCSDS, shifts only, row 0 dropped", ccsds, 4.5, 16, max_delta=0, drop_rows=[0])


def near_ml() -> None:
    C = catalog.load("bch-63-45")
    ensemble = MBBPDecoder(C, optimize_parity_check(C, rows=54, count=32, seed=0), scale=0.5, iterations=20)
    ml = simulate(OSDDecoder(C, order=4), [3.75, 4], min_errors=10_000, seed=2026, progress=False)
    fer = _fer(ensemble, 4, 10_000)
    heading("BCH(63,45) at 4 dB, 10,000 errors", ensemble.label(), "OSD-4", "gap in dB")
    row(f"{fer:.2e}", f"{ml[1].fer:.2e}", 4 - ml.curve("OSD-4").ebn0_at(fer))


def run() -> None:
    for part in (tuned, searched, longer, near_ml):
        part()
