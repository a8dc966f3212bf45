r"""
Named codes, and published curves for them

There are the families of standard codes, named ``family-N-K``, and a few stored codes. The paper's
matrices are not public. ``c1-39-24``, ``c2-32-16`` and ``c3-63-45`` are our own codes with the parameters
of its codes, and so are the two reference codes.

EXAMPLES::

    sage: from sage_gaut import *
    sage: catalog.load("c2-32-16")
    [32, 16] GAut code over GF(2)
    sage: catalog.load("wifi-648-540")
    [648, 540] GAut code over GF(2)
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from sage_gaut._arguments import choice, integer, one_or_many
from sage_gaut.catalog import lookup
from sage_gaut.catalog.lookup import DATA
from sage_gaut.catalog.published_curves import SOURCES, points_of
from sage_gaut.catalog.standards import FAMILIES, nr
from sage_gaut.catalog.standards.algebraic import BCH, bch_order
from sage_gaut.results.curves import ErrorCurve

# Listing and describing codes needs no Sage, so the functions that need it import it themselves.
if TYPE_CHECKING:
    from sage_gaut._sage import Matrix
    from sage_gaut.code import GAutCode
    from sage_gaut.decoders import EnsembleDecoder

__all__ = ["describe", "ensemble", "extension_rows", "families", "load", "names", "published", "sources"]

_ENSEMBLE_OPTIONS = {"stop_after", "stop_within", "skip_paths", "label"}


def families() -> dict[str, str]:
    r"""
    Return the families of standard codes, each with a line on its members ``family-N-K``.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: list(catalog.families())
        ['5g', 'ccsds', 'wifi', 'wimax', 'bch', 'rm', 'ebch', 'polar', 'pac', '5g-polar']
        sage: catalog.families()["rm"]
        'Reed-Muller: N = 4, 8, ..., 1024'
    """
    return {prefix: family.summary for prefix, family in FAMILIES.items()}


def names(family: str | None = None) -> list[str]:
    r"""
    Return the names of the stored codes, or those of a family. Of 5G and polar codes it gives a few.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: catalog.names()[:4]
        ['bch-63-45', 'c1-39-24', 'c2-32-16', 'c3-63-45']
        sage: catalog.names("ccsds")
        ['ccsds-128-64', 'ccsds-256-128', 'ccsds-512-256']
    """
    if family is None:
        return lookup.stored_names()
    chosen = FAMILIES[choice(family, "family", list(FAMILIES))]
    return [chosen.name(size) for size in chosen.listed()]


def load(name: str) -> GAutCode:
    r"""
    Return a code with its decoding matrix, its automorphisms, its punctured positions and its SC order.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: weight(catalog.load("bch-63-45").decoding_matrix())
        288
        sage: catalog.load("5g-132-66")
        [154, 66] GAut code over GF(2), 132 bits sent
        sage: catalog.load("bch-63-31")
        Traceback (most recent call last):
        ...
        ValueError: the catalog has no code 'bch-63-31'; the nearest are bch-63-30, bch-63-36, bch-63-39. ...
    """
    entry = lookup.find(name)
    from sage_gaut.catalog.building import build
    from sage_gaut.formats.codes import load_code

    if entry.member is not None:
        return build(entry.member.build(), entry.name)
    code = load_code(entry.file())
    if entry.name == BCH.name(entry.size):  # its file is older than the orders for SC, and must not change
        return type(code)(code, sc_order=bch_order(entry.size.n).tolist())
    return code


def ensemble(name: str, **options: Any) -> EnsembleDecoder:
    r"""
    Return a stored ensemble that was designed for a code of the catalog.

    A name is that of the code and then the number of paths: ``5g-128-64-32``, ``5g-132-66-11``,
    ``5g-132-66-11b``, ``5g-132-66-48``, ``5g-132-66-48b`` or ``5g-132-66-48-layered``. Of two with equally
    many paths, that with the letter b fails less. The keywords ``stop_after``, ``stop_within``,
    ``skip_paths`` and ``label`` are those of :class:`EnsembleDecoder`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: catalog.ensemble("5g-132-66-11b").label()
        'Ensemble-11-BP-32'
        sage: catalog.ensemble("5g-132-66-11b", stop_after=3, stop_within=6).label()
        'Ensemble-11-BP-32, stop after 3 within 6'
    """
    from sage_gaut.decoders import EnsembleDecoder
    from sage_gaut.formats.decoders import load_decoder

    refused = options.keys() - _ENSEMBLE_OPTIONS
    if refused:
        raise TypeError(
            f"{min(refused)} is no option of a designed ensemble, whose paths have their own settings; "
            "it takes stop_after, stop_within, skip_paths and label"
        )
    files = {path.stem: path for path in sorted((DATA / "ensembles").glob("*.json"))}
    stored = load_decoder(files[choice(name, "the name of an ensemble", list(files))])
    assert isinstance(stored, EnsembleDecoder)
    if not options:
        return stored
    return EnsembleDecoder(stored.code(), stored.paths(), **options)


def describe(name: str) -> str:
    r"""
    Return how a code was made: its standard, or the call or the command with its seed.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: catalog.describe("c2-32-16")
        'construct_code(32, 16, delta=10, min_distance=5, seed=...)'
        sage: catalog.describe("5g-132-66")
        'the LDPC code of 3GPP TS 38.212 from base graph 2 with lifting size 11; it sends 132 of its 154 bits'
    """
    return lookup.find(name).note()


def extension_rows(name: str, block_rows: int | Iterable[int] | None = None) -> Matrix:
    r"""
    Return further rows of the base graph of a 5G code, on the columns of that code.

    The standard has more parity bits than a code of high rate sends, and each has a check of its own. Such a
    check without its parity bit is a light word outside the dual code. :class:`ASCEDDecoder` takes rows of
    this kind.

    INPUT:

    - ``block_rows`` -- rows of the base graph, from 0, each of which gives `Z` rows; by default all that
      the code does not use. Those that it uses give the rows of its decoding matrix.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: rows = catalog.extension_rows("5g-132-66", [8, 9]); rows.dimensions()
        (22, 154)
        sage: rows[0].support()
        [9, 20, 95]
    """
    entry = lookup.find(name)
    layout = None
    if entry.name == nr.NR.name(entry.size):
        layout = nr.layout(entry.size)
    if layout is None:
        raise ValueError(f"only the 5G codes have further rows in their base graph, and {name} is none")
    if block_rows is None:
        first_unused = math.ceil(layout.checks / layout.z)
        block_rows = range(first_unused, layout.block_rows)
    rows: list[int] = []
    for given in one_or_many(block_rows):
        block_row = integer(given, "each of block_rows", 0, layout.block_rows - 1)
        rows += range(block_row * layout.z, (block_row + 1) * layout.z)
    from sage_gaut.algebra.convert.arrays import from_bits

    return from_bits(layout.all_rows()[rows], dense=None)


def published(name: str) -> list[ErrorCurve]:
    r"""
    Return the published curves for a code of the catalog, or for the paper's code that it stands for.

    Most codes have none. :func:`sources` says who measured them, and how.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: [curve.decoder for curve in catalog.published("c2-32-16")]
        ['ML', 'BP-30', 'R-3-BP-10', 'GAED-3-BP-10']
        sage: catalog.published("5g-132-66")[0].fer[4]
        0.02111
    """
    curves: dict[str, ErrorCurve] = {}
    for point in points_of(lookup.find(name).name):
        if point.decoder not in curves:
            curves[point.decoder] = ErrorCurve(point.code, point.decoder, [], [])
        curves[point.decoder].ebn0_db.append(point.ebn0_db)
        curves[point.decoder].fer.append(point.fer)
    return list(curves.values())


def sources(name: str) -> dict[str, str]:
    r"""
    Return the credit and the set-up of each curve of :func:`published`, by its decoder.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: catalog.sources("5g-128-64")
        {'BP-20': "Sionna's tutorial: sum-product, 20 flooding iterations, errors on the information bits"}
    """
    return {point.decoder: SOURCES[point.source] for point in points_of(lookup.find(name).name)}
