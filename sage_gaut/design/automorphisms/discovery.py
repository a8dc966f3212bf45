r"""
Sparse automorphisms of a code that already exists

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = GAutCode(catalog.load("bch-63-45").decoding_matrix())
    sage: found = find_automorphisms(C, count=3, seed=0)
    sage: all(is_monomial(T) and T in C.gaut() for T in found)
    True
"""

from collections.abc import Iterable
from typing import Any

from sage_gaut._arguments import flag, integer, random_source
from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix
from sage_gaut.code import as_binary_code
from sage_gaut.design.automorphisms.candidates import candidates_by_kind
from sage_gaut.design.automorphisms.selection import select_paths


def find_automorphisms(
    C: Any,
    *,
    count: int = 15,
    max_delta: int | None = None,
    drop_rows: Iterable[int] = (),
    seed: int | None = None,
    progress: bool = True,
    **options: Any,
) -> list[Matrix]:
    r"""
    Return up to ``count`` sparse automorphisms of a binary code that help GAED, the best first.

    The candidates are the code's permutations (cyclic, quasi-cyclic, and the symmetries of its light dual
    words), those of a cyclic code that it was punctured from, and products of `I + e_i h^t`, which
    every code has. :func:`select_paths` chooses among them by simulation. The identity is not among the
    results, nor any that the Tanner graph absorbs.

    INPUT:

    - ``max_delta`` -- the largest `\Delta(T)` to allow; 0 asks for permutations
    - ``drop_rows`` -- the remedy for a quasi-cyclic code, whose graph absorbs its shifts: give the same
      rows, such as ``[0]``, here and to :class:`GAEDDecoder`
    - further options -- those of :func:`select_paths`; ``failures`` is 2500 by default

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("ccsds-128-64")
        sage: find_automorphisms(C, max_delta=0, seed=0)
        []
        sage: shifts = find_automorphisms(C, max_delta=0, drop_rows=[0], seed=0)
        sage: GAEDDecoder(C, [C.gaut().one(), *shifts], drop_rows=[0]).label()
        'GAED-16-BP-10'
    """
    C, count, rng = as_binary_code(C, "find_automorphisms"), integer(count, "count"), random_source(seed)
    n = int(C.length())
    most_delta = n * n if max_delta is None else integer(max_delta, "max_delta")
    size = max(2 * count, min(600, 20_000_000 // (n * n)))  # the way back of each path is a dense matrix
    found = candidates_by_kind(C, size, most_delta, rng)
    with progress_bar("finding candidates", iterable=found, show=flag(progress, "progress")) as found:
        light = sorted((T for _, T in found if T.delta <= most_delta), key=lambda T: T.delta)
    options.setdefault("failures", 2500)
    return select_paths(
        C, light, count, drop_rows=drop_rows, seed=rng.getrandbits(64), progress=progress, **options
    )
