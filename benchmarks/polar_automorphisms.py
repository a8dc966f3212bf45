"""
What sparse generalized automorphisms are worth around SC, on polar codes that have lost permutations.

The mother code is polar-128-60-minimal-27. Shortening or a CRC makes most of its affine maps leave the code.
On the shortened code such a map is mended by adding light words that clear the shortened positions again.
With the CRC, the maps come from ``find_automorphisms``. The rivals are permutations of the code itself, SC in
the orders of the mother's maps, and a list.
"""

import warnings
from random import Random

import numpy as np

from benchmarks.tools import heading, row
from sage_gaut import (
    AEDDecoder,
    DecodingPath,
    EnsembleDecoder,
    GAEDDecoder,
    GAutCode,
    SCDecoder,
    find_automorphisms,
    polar_code,
    simulate,
    weight_over_permutation,
)
from sage_gaut.algebra.convert.arrays import support

_PATHS = 8
_LENGTH = 128


def _mended(images: np.ndarray, kept: int, light_words: np.ndarray, rng: Random) -> np.ndarray | None:
    """
    Return a map of the code on the first ``kept`` positions that is mostly this permutation of its mother.
    """
    rows = np.eye(_LENGTH, kept, dtype=np.uint8)[images]
    for shortened in range(kept, _LENGTH):
        if not rows[shortened].any():
            continue
        # The word must also cover a row that is still empty, or else the map would be singular.
        fills_a_row = light_words[:, :kept][:, ~rows[:kept].any(axis=1)].any(axis=1)
        clears_only_this = (light_words[:, shortened] == 1) & ~light_words[:, kept:shortened].any(axis=1)
        choices = light_words[fills_a_row & clears_only_this]
        if not len(choices):
            return None
        rows ^= np.outer(choices[rng.randrange(len(choices))], rows[shortened])
    return rows[:kept]


def _compare(C: GAutCode, generalized: list, orders: list[np.ndarray]) -> None:
    plain = SCDecoder(C)
    in_orders = [DecodingPath(decoder=SCDecoder(C, order=order[: C.length()])) for order in orders]
    decoders = [
        plain,
        GAEDDecoder(C, [C.gaut().one(), *generalized], decoder=plain),
        AEDDecoder(C, paths=_PATHS, decoder=plain, seed=0) if C.length() < _LENGTH else None,
        EnsembleDecoder(C, in_orders),
        SCDecoder(C, list_size=_PATHS),
    ]
    rates = [
        simulate(decoder, 3, min_errors=500, seed=0, progress=False)[0].fer if decoder else "-"
        for decoder in decoders
    ]
    deltas = [int(weight_over_permutation(T)) for T in generalized]
    row(C.name(), f"{min(deltas)} to {max(deltas)}", *(f"{fer:.1e}" if fer != "-" else fer for fer in rates))


def run() -> None:
    warnings.simplefilter("ignore")  # paths that add nothing are among the things measured
    mother = polar_code(_LENGTH, minimal=[27])
    drawn = AEDDecoder(mother, paths=100, decoder=SCDecoder(mother), seed=0).automorphisms()
    permutations = [support(T).argmax(axis=1) for T in drawn]
    orders = [np.argsort(images) for images in permutations[:_PATHS]]
    light_words = np.array([[int(bit) for bit in word] for word in mother.low_weight_words()], np.uint8)
    columns = ["SC", "GAED-8-SC", "AED-8-SC", "SC in 8 orders", "SCL-8"]
    heading("Generalized automorphisms around SC: FER at 3 dB", "code", "Δ", *columns)
    rng = Random(0)
    for kept in (127, 124):
        checks = mother.decoding_matrix()[:, :kept]
        C = GAutCode(checks, name=f"shortened to {kept}")
        moving = [images for images in permutations if (images[kept:] < kept).any()]
        maps = [_mended(images, kept, light_words, rng) for images in moving]
        generalized = [T for T in maps if T is not None and C.is_generalized_automorphism(T)]
        _compare(C, generalized[: _PATHS - 1], orders)
    C = polar_code(_LENGTH, minimal=[27], crc="CRC6", name="with CRC6")
    _compare(C, find_automorphisms(C, count=_PATHS - 1, seed=0), orders)
