"""The error rates that others have published for codes of the catalog, and the credit for them."""

import csv
from functools import cache
from typing import NamedTuple

from sage_gaut.catalog.lookup import DATA

SOURCES = {
    "paper": "Mandelbaum, Jäkel and Schmalen, 'Generalized Automorphisms of Channel Codes: Properties, Code "
    "Design, and a Decoder': the points of its figures, for its own code with these parameters",
    "rptu": "the Kaiserslautern (RPTU) channel codes database of Helmling, Scholl et al.: maximum likelihood",
    "asced-5g": "the figure data and logs of kit-cel/aSCED: min-sum scaled by 0.75 (NMSA), 32 flooding "
    "iterations unless named otherwise, errors on all 154 bits; AED-11 drops row 0",
    "asced-greedy": "sweeps/plot_data/greedy_raw.csv of kit-cel/aSCED: aSCED with the rows from its authors' "
    "own greedy search, and every path run",
    "asced-bch": "the logs of kit-cel/aSCED: min-sum scaled by 0.5 (NMSA), 20 flooding iterations; all but "
    "NMSA-20 run on their matrices with auxiliary variables",
    "sionna": "Sionna's tutorial: sum-product, 20 flooding iterations, errors on the information bits",
    "aff3ct": "AFF3CT's error_rate_references, on an equivalent code: sum-product, 100 flooding iterations, "
    "errors on the information bits",
    "polar-aed": "the notebook of MGeiselhart/Polar_AED: min-sum, 8 random maps, the winner by path metric",
    "sionna-polar": "Sionna's tutorial: the exact box-plus, and the CRC checked at the end",
    "hypercube": "btue113/ECC-HyperCube: min-sum",
    "polar-subcodes": "barryu9/polar-subcode-design: min-sum",
    "pac-codes": "barryu9/PAC-codes: min-sum",
    "aff3ct-polar": "AFF3CT's error_rate_references: min-sum",
}


class PublishedPoint(NamedTuple):
    source: str  # a key of SOURCES
    code: str
    decoder: str
    ebn0_db: float
    fer: float


@cache
def _all_points() -> list[PublishedPoint]:
    with (DATA / "published.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return [
        PublishedPoint(row["source"], row["code"], row["decoder"], float(row["ebn0_db"]), float(row["fer"]))
        for row in rows
    ]


def points_of(code_name: str) -> list[PublishedPoint]:
    return [point for point in _all_points() if point.code == code_name]
