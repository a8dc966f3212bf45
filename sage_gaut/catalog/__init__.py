r"""
Named codes, and published curves for them

The paper's matrices are not public. ``c1-39-24``, ``c2-32-16`` and ``c3-63-45`` are our own codes with
the parameters of its codes, and so are the two reference codes.

EXAMPLES::

    sage: from sage_gaut import *
    sage: catalog.load("c2-32-16")
    [32, 16] GAut code over GF(2)
"""

import csv
from pathlib import Path
from typing import TYPE_CHECKING

from sage_gaut._arguments import choice
from sage_gaut._files import read_record
from sage_gaut.simulation.curves import ErrorCurve

if TYPE_CHECKING:
    from sage_gaut.code import GAutCode

__all__ = ["describe", "load", "names", "published"]

DATA = Path(__file__).parent / "data"


def _file(name: str) -> Path:
    return DATA / f"{choice(name, 'a name in the catalog', names())}.json"


def names() -> list[str]:
    r"""
    Return the names of the codes.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: catalog.names()[:4]
        ['bch-63-45', 'c1-39-24', 'c2-32-16', 'c3-63-45']
    """
    return sorted(path.stem for path in DATA.glob("*.json"))


def load(name: str) -> "GAutCode":
    r"""
    Return a code with its decoding matrix and its automorphisms.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: weight(catalog.load("bch-63-45").decoding_matrix())
        288
    """
    from sage_gaut.formats.codes import load_code  # the rest of this module needs no Sage

    return load_code(_file(name))


def describe(name: str) -> str:
    r"""
    Return how a code was made: the call or the command, with its seed.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: catalog.describe("c2-32-16")
        'construct_code(32, 16, delta=10, min_distance=5, seed=...)'
    """
    return read_record(_file(name), "code", 1)["note"]


def published(name: str) -> list[ErrorCurve]:
    r"""
    Return the published curves for a code of the catalog, or for the paper's code that it stands for.

    They are the points of the three figures of Mandelbaum, Jäkel and Schmalen. That of
    ``ccsds-128-64`` is from the Kaiserslautern (RPTU) channel codes database of Helmling, Scholl et al.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: [curve.decoder for curve in catalog.published("c2-32-16")]
        ['ML', 'BP-30', 'R-3-BP-10', 'GAED-3-BP-10']
    """
    code, curves = _file(name).stem, dict[str, ErrorCurve]()
    with (DATA / "published.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["code"] == code:
                curve = curves.setdefault(row["decoder"], ErrorCurve(code, row["decoder"], [], []))
                curve.ebn0_db.append(float(row["ebn0_db"]))
                curve.fer.append(float(row["fer"]))
    return list(curves.values())
