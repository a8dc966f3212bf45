r"""
Sparse automorphisms of a code that already exists

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = GAutCode(catalog.load("bch-63-45").decoding_matrix())
    sage: found = find_automorphisms(C, count=3, seed=0)
    sage: all(is_monomial(T) and T in C.gaut() for T in found)
    True
"""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from sage_gaut._arguments import integer, random_source
from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix
from sage_gaut.design.automorphisms.candidates import candidates_by_kind
from sage_gaut.design.automorphisms.selection import PathSelection
from sage_gaut.types import CodeLike

_MOST_PATHS = 4096
_SEARCH_EFFORT = 0.5


def find_automorphisms(
    C: CodeLike,
    *,
    count: int = 15,
    max_delta: int | None = None,
    drop_rows: Iterable[int] = (),
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    **options: Any,
) -> list[Matrix]:
    r"""
    Return up to ``count`` sparse automorphisms of a binary code that help GAED, the best first.

    The candidates are the code's permutations, the automorphisms that it carries, those that a short run of
    ``sparse_elements`` finds, products of all these, and products of `I + e_i h^t` for light checks `h`. The
    last kind exists in every code, and is the identity on it. :func:`select_paths` chooses among them by
    simulation. It leaves out the identity matrix, and each symmetry of the Tanner graph, with which BP would
    only repeat its own result.

    INPUT:

    - ``max_delta`` -- the largest `\Delta(T)` to allow; 0 asks for permutations
    - ``drop_rows`` -- the remedy for a quasi-cyclic code, whose shifts are symmetries of its graph: give the
      same rows, such as ``[0]``, here and to :class:`GAEDDecoder`
    - further options -- those of :func:`select_paths`, such as the channel

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("ccsds-128-64")
        sage: find_automorphisms(C, max_delta=0, seed=0)
        []
        sage: shifts = find_automorphisms(C, max_delta=0, drop_rows=[0], seed=0)
        sage: GAEDDecoder(C, [C.gaut().one(), *shifts], drop_rows=[0]).label()
        'GAED-16-BP-10'
    """
    count = integer(count, "count", 0, _MOST_PATHS)
    rng = random_source(seed)
    selection = PathSelection(
        "find_automorphisms",
        C,
        drop_rows=drop_rows,
        workers=workers,
        executor=executor,
        progress=progress,
        **options,
    )
    n = int(selection.code.length())
    most_delta = n * n
    if max_delta is not None:
        most_delta = integer(max_delta, "max_delta")
    size = max(2 * count, min(600, 20_000_000 // (n * n)))  # the way back of each path is a dense matrix
    found = candidates_by_kind(selection.code, size, most_delta, _SEARCH_EFFORT, rng)
    with progress_bar("finding candidates", iterable=found, show=progress) as found:
        light = sorted((T for _, T in found if T.delta <= most_delta), key=lambda T: T.delta)
    return selection.best(light, count, rng.getrandbits(64))
