r"""
Sparse automorphisms of a code that already exists

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = GAutCode(catalog.load("bch-63-45").decoding_matrix())
    sage: found = find_automorphisms(C, count=3, seed=0)
    sage: all(is_monomial(T) and T in C.gaut() for T in found)
    True
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from random import Random
from typing import Any

from sage_gaut._arguments import integer, random_source
from sage_gaut._feedback import progress_bar
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import dense
from sage_gaut.algebra.linear import unit_rows
from sage_gaut.algebra.matrices import weight_over_permutation
from sage_gaut.algebra.words import WordList, light_words
from sage_gaut.code import GAutCode, as_binary_code
from sage_gaut.design.automorphisms.permutations import permutation_automorphisms
from sage_gaut.design.automorphisms.selection import select_paths
from sage_gaut.design.codes.puncturing import carried_over, cyclic_parents
from sage_gaut.design.parity_check.optimization import POOL_SIZE

_LONGEST_PUNCTURED = 512  # looking for a cyclic parent takes a rank for each position


def _transvection_products(H: Matrix, words: WordList, most_delta: float, rng: Random) -> Iterator[Matrix]:
    """
    Products of matrices I + e_i h^t, for light dual words h with h_i = 0. They fix every code word.

    Such a path all but erases the LLR at each i, which frees BP where that LLR was badly wrong.
    """
    n = H.ncols()
    spanning = words.weights[words.independent(range(len(words)))[-1]]
    usable = (words.weights <= min(spanning, most_delta, n - 1)).nonzero()[0]
    checks = words.matrix(usable[: 4 * H.nrows()])
    while checks.nrows():
        T = unit_rows(H)
        for _ in range(rng.randint(1, max(2, min(n // 12, 10)))):
            h = checks[rng.randrange(checks.nrows())]
            longer = T.__copy__()
            longer[rng.choice([i for i in range(n) if not h[i]])] += h * T
            if most_delta < n * n and weight_over_permutation(longer) > most_delta:
                break
            T = longer
        yield T


def _candidates(C: GAutCode, size: int, most_delta: float, rng: Random) -> Iterator[Matrix]:
    H = dense(C.parity_check_matrix())
    words = light_words(H, POOL_SIZE, rng, also=dense(C.decoding_matrix()))
    for T in C.known_automorphisms():
        yield from (T, ~T)
    permutations = permutation_automorphisms(C, words, size // 2, rng)
    yield from permutations
    if C.length() <= _LONGEST_PUNCTURED and len(permutations) < C.length() - 1:
        for parent, lost in islice(cyclic_parents(C), 1):
            yield from carried_over(parent, lost, H, size // 2, rng)
    if H.nrows():
        yield from islice(_transvection_products(H, words, most_delta, rng), size)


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
    - further options -- those of :func:`select_paths`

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
    size = max(2 * count, min(600, 20_000_000 // (n * n)))  # each candidate is a dense n x n matrix
    with progress_bar(
        "finding candidates", iterable=_candidates(C, size, most_delta, rng), show=progress
    ) as found:
        weighed = sorted(((weight_over_permutation(T), T) for T in found), key=lambda pair: pair[0])
    light = [T for delta, T in weighed if delta <= most_delta]
    return select_paths(
        C, light, count, drop_rows=drop_rows, seed=rng.getrandbits(64), progress=progress, **options
    )
