"""The exact algebra."""

from functools import partial
from random import Random
from statistics import median

from benchmarks.tools import heading, row, seconds
from sage_gaut import GAutCode, catalog, construct_code, frobenius_form
from sage_gaut._sage import GF
from sage_gaut.algebra.linear.fields import random_invertible, random_matrix


def run() -> None:
    rng = Random(0)
    heading("algebra over GF(2)", "task", "seconds")
    H = catalog.load("bch-63-45").decoding_matrix().matrix_from_columns(rng.sample(range(63), 63))
    row(
        "minimum distance of a (63,45,7) code, columns shuffled",
        *seconds(lambda: GAutCode(H).minimum_distance()),
    )

    T = random_invertible(GF(2), 256, rng)
    ours, pari = seconds(
        lambda: frobenius_form(T.__copy__()), lambda: T.__pari__().matfrobenius(2), repeats=2
    )
    row("Frobenius form with its transformation, n = 256", ours)
    row(f"the same by PARI's matfrobenius ({pari / ours:.0f} times as long)", pari)

    H = random_matrix(GF(2), 512, 1024, rng)
    T = GAutCode(H).gaut().random_element(seed=0).matrix()
    row(
        "membership at n = 1024, with building the group",
        *seconds(lambda: T.__copy__() in GAutCode(H).gaut()),
    )

    for n, k, d, delta in ((39, 24, 6, 0), (32, 16, 5, 10), (63, 45, 5, 5)):
        works = [partial(construct_code, n, k, delta=delta, min_distance=d, seed=seed) for seed in range(21)]
        row(
            f"construct_code ({n},{k}), d = {d}, Δ = {delta}: median of 21 seeds",
            median(seconds(*works, repeats=1)),
        )
