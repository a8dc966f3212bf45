import csv

import pytest
from helpers import bits

from sage_gaut import (
    BPDecoder,
    GAEDDecoder,
    catalog,
    is_monomial,
    read_matrix,
    simulate,
    weight_over_permutation,
)
from sage_gaut.catalog.recipes import RECIPES

pytestmark = pytest.mark.filterwarnings("error:a path that differs")


@pytest.mark.parametrize(
    ("name", "n", "k", "d", "deltas"),
    [("c1-39-24", 39, 24, 6, [0, 0]), ("c2-32-16", 32, 16, 5, [10, 13]), ("c3-63-45", 63, 45, 5, [5, 6]),
     ("ref-39-24", 39, 24, 6, []), ("ref-32-16", 32, 16, 8, []), ("bch-63-45", 63, 45, 7, [0, 0])],
)  # fmt: skip
def test_the_parameters_are_those_of_the_paper(name, n, k, d, deltas):
    C = catalog.load(name)
    assert (C.length(), C.dimension(), C.minimum_distance(), C.decoding_matrix().nrows()) == (n, k, d, n - k)
    assert [weight_over_permutation(M) for T in C.known_automorphisms() for M in (T, ~T)] == deltas


def test_every_code_has_its_recipe():
    assert {name: catalog.describe(name) for name in catalog.names()} == {
        name: r.note for name, r in RECIPES.items()
    }
    with pytest.raises(ValueError, match="c1-39-24"):
        catalog.load("c1")


@pytest.mark.parametrize(
    "name", [name for name in RECIPES if not name.startswith("tuned")]
)  # those take minutes
def test_the_seeds_regenerate_the_data(name):
    built, stored = RECIPES[name].build(), catalog.load(name)
    assert (built.decoding_matrix(), built.known_automorphisms()) == (
        stored.decoding_matrix(),
        stored.known_automorphisms(),
    )


@pytest.mark.parametrize("name", ["c1-39-24", "c2-32-16", "c3-63-45"])
def test_gaed_beats_bp(name):
    C = catalog.load(name)
    results = simulate(
        [BPDecoder(C), GAEDDecoder(C)], [5, 6, 7], max_frames=4 * 10**6, seed=0, progress=False
    )
    assert all(gaed.interval[1] < bp.interval[0] for bp, gaed in zip(results[:3], results[3:], strict=True))


@pytest.mark.parametrize(
    ("name", "wanted"), [("tuned-39-24", 2.2e-3), ("tuned-32-16", 1.4e-3), ("tuned-63-45", 3.2e-3)]
)
def test_the_tuned_codes(name, wanted):
    C = catalog.load(name)
    (p,) = simulate(GAEDDecoder(C), 5, min_errors=1000, seed=0, progress=False)
    assert p.interval[1] < wanted and C.decoding_matrix().nrows() == C.length() - C.dimension()
    assert is_monomial(C.known_automorphisms()[0]) == (name == "tuned-39-24")


def test_the_data_equal_their_sources(shared):
    assert (
        bits(catalog.load("ccsds-128-64").decoding_matrix())
        == bits(read_matrix(shared / "matrices/CCSDS_N128_K64.alist"))
    ).all()
    with (shared / "curves/paper.csv").open() as file:
        theirs = sorted(
            (row["decoder"], float(row["ebn0_db"]), float(row["fer"])) for row in csv.DictReader(file)
        )
    curves = [
        curve for name in catalog.names() if name != "ccsds-128-64" for curve in catalog.published(name)
    ]
    assert (
        len(curves) == 20
        and sorted((c.decoder, *point) for c in curves for point in zip(c.ebn0_db, c.fer, strict=True))
        == theirs
    )


@pytest.mark.parametrize(
    ("name", "published"),
    [
        ("11", "aSCED-11"),
        ("11b", "aSCED-11"),
        ("48", "aSCED-48"),
        ("48b", "aSCED-48 greedy"),
        ("48-layered", "aSCED-48 layered"),
    ],
)
def test_the_designed_ensembles_are_ahead_of_the_published_ones(name, published):
    E = catalog.ensemble(f"5g-132-66-{name}", stop_after=6, label="ours")
    (curve,) = (c for c in catalog.published("5g-132-66") if c.decoder == published)
    (point,) = simulate(E, 2.5, min_errors=100, seed=15, progress=False)
    assert point.decoder == "ours" and len(E.paths()) == int(name[:2])
    assert point.interval[1] < curve.fer[curve.ebn0_db.index(2.5)]


def test_a_designed_ensemble_refuses_options_that_its_paths_would_ignore():
    with pytest.raises(TypeError, match="iterations is no option of a designed ensemble"):
        catalog.ensemble("5g-132-66-11", iterations=5)
