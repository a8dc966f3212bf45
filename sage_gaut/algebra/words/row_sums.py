"""
The light sums of a given number of rows of a binary generator matrix in systematic form.

A sum of t rows has t ones on the pivots. To be light, it may have only a few more on the other columns,
say s. Cut those columns into s + 1 blocks: then the sum is zero on one block at least. So for each block in
turn, the kernel joins the beginning of a sum only to those endings that cancel it there, which it finds in a
table. That skips all but a small share of the sums. The blocks, and shares of each, run on all cores.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check, Packed, pack, unpack
from sage_gaut._kernels.threads import map_on_all_cores

_MOST_PLAIN_SUMS = 10**6  # up to here, trying every sum on one core is quickest
_MOST_TABULATED_TERMS = 4
_LARGEST_TABLE = 1 << 20
_LARGEST_SKETCH = 31
_MOST_SHARES = 64
_HUGE = 10**200  # counts are cut down to this, so that they fit a float

# Rough seconds on one core. They choose among methods, and never enter a result.
_PLAIN_LIMB = 2e-9
_TABLE_ENTRY = 60e-9
_LOOKUP = 30e-9
_SKETCH_PART = 0.5e-9
_SHARE = 0.05


class SystematicForm(NamedTuple):
    rows: Packed
    pivots: NDArray[np.int32]
    length: int


class Method(NamedTuple):
    """How to go through the sums. With no terms tabulated, every sum is tried."""

    seconds: float
    tabulated: int = 0
    blocks: int = 0
    key_bits: int = 0
    sketch_size: int = 0
    shares: int = 1


def _choose(total: int, chosen: int) -> int:
    return min(math.comb(total, chosen), _HUGE)


def _sketch_size(columns: int, spare_ones: int) -> int:
    """The 32-bit parts into which the columns are folded, so that a random sum seldom looks light."""
    size = 1
    while 32 * size < columns and 16 * size - 3 * math.sqrt(8 * size) < spare_ones:
        size += 1
    return size


@lru_cache(maxsize=1 << 14)
def quickest_method(n: int, k: int, terms: int, max_weight: int) -> Method:
    """The method for the sums of ``terms`` rows of an (n, k) code that weigh at most ``max_weight``."""
    sums = _choose(k, terms)
    methods = [Method(sums * math.ceil(n / 64) * _PLAIN_LIMB)]
    spare_ones = max(0, max_weight - terms)
    sketch_size = _sketch_size(n - k, spare_ones)
    if sums <= _MOST_PLAIN_SUMS or sketch_size > _LARGEST_SKETCH:
        return methods[0]
    for tabulated in range(1, min(terms - 1, _MOST_TABULATED_TERMS) + 1):
        entries = _choose(k - terms + tabulated, tabulated)
        if _choose(k, tabulated) > _LARGEST_TABLE:
            break
        lookups = _choose(k - tabulated, terms - tabulated)
        bits_of_a_block = min((n - k) // (spare_ones + 1), entries.bit_length())
        for blocks, key_bits in ((1, 0), (spare_ones + 1, bits_of_a_block)):
            table = entries * _TABLE_ENTRY
            search = lookups * _LOOKUP + sums / 2**key_bits * sketch_size * _SKETCH_PART
            shares = math.ceil(min(search / max(_SHARE, 8 * table), _MOST_SHARES))
            seconds = blocks * (shares * table + search)
            methods.append(Method(seconds, tabulated, blocks, key_bits, sketch_size, shares))
    return min(methods)


def _folded(columns: Bits, width: int) -> Bits:
    """Add every ``width``-th column. A row does not get heavier by that."""
    padded = np.pad(columns, ((0, 0), (0, -columns.shape[1] % width)))
    return np.bitwise_xor.reduce(padded.reshape(len(columns), -1, width), axis=1)


def _keys(block: Bits, key_bits: int) -> NDArray[np.uint32]:
    """A linear image of each row in ``key_bits`` bits. The keys of rows whose sum is zero cancel."""
    if key_bits == 0:
        return np.zeros(len(block), np.uint32)
    rng = np.random.default_rng(0)
    images = np.asarray(rng.integers(1 << key_bits, size=block.shape[1], dtype=np.uint32))
    images[:key_bits] = 1 << np.arange(key_bits)
    return np.bitwise_xor.reduce(block * images, axis=1)


def light_sums(
    form: SystematicForm, terms: int, max_weight: int, limit: int, tick: Callable[[], object]
) -> Iterator[Packed]:
    """
    Yield sets of words which together hold the ``limit`` lightest sums of at most ``max_weight``.

    A word may be in several. They do not depend on the number of cores.
    """
    if terms > max_weight:
        return
    method = quickest_method(form.length, len(form.rows), terms, max_weight)
    if not method.tabulated:
        yield native.light_sums(form.rows, terms, max_weight, limit, tick)
        return
    redundancy = np.delete(unpack(form.rows, form.length), form.pivots, axis=1)
    sketches = pack(_folded(redundancy, 32 * method.sketch_size)).view(np.uint32)
    sketches = np.ascontiguousarray(sketches[:, : method.sketch_size])
    keys = [_keys(redundancy[:, block :: method.blocks], method.key_bits) for block in range(method.blocks)]

    def search(part: tuple[int, int], check: Check) -> Packed:
        block, share = part
        marks = (keys[block], sketches, max_weight - terms)
        work = (terms, method.tabulated, share, method.shares)
        return native.matched_sums(form.rows, *marks, *work, max_weight, limit, check)

    yield from map_on_all_cores(search, product(range(method.blocks), range(method.shares)), tick)
