r"""
Codes built around an automorphism

EXAMPLES:

The binary Golay code is invariant under a 23-cycle::

    sage: from sage_gaut import *
    sage: C = code_from_automorphism(Permutation([*range(2, 24), 1]), 12, seed=0); C
    [23, 12] GAut code over GF(2)
    sage: C.minimum_distance()
    7
"""

import time
from collections.abc import Sequence
from contextlib import suppress
from math import comb
from random import Random
from typing import Any

from sage_gaut._arguments import choice, flag, integer, random_source, real
from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.bits import Check
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import check_dense_length
from sage_gaut.algebra.fields import field_name, finite_field
from sage_gaut.algebra.frobenius import block_subsets, frobenius_block_sizes, theorem3_form
from sage_gaut.algebra.invariant import InvariantSubspaces
from sage_gaut.algebra.linear import null_space
from sage_gaut.algebra.maps import to_square
from sage_gaut.algebra.words import has_word_within
from sage_gaut.code import GAutCode
from sage_gaut.design.codes.random_matrices import around_permutation, checked_delta, random_permutation
from sage_gaut.design.parity_check.optimization import optimize_parity_check

_PATIENCE = 100  # further attempts, once the search can no longer hope for more than it has


class ConstructionError(ValueError):
    r"""
    No code with the requested parameters was found. ``closest`` is the best one seen, or ``None``.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: try:
        ....:     construct_code(7, 4, delta=0, min_distance=4, seed=0)
        ....: except ConstructionError as error:
        ....:     error.closest.minimum_distance()
        3
    """

    def __init__(self, message: str, closest: GAutCode | None = None) -> None:
        super().__init__(message)
        self.closest = closest


def _invertible(T: Any, field: Any) -> Matrix:
    T = to_square(T, field)
    if T.rank() < T.nrows():
        raise ValueError("the matrix is singular, so it is an automorphism of no code")
    return T


def code_from_automorphism(T: Any, k: int, *, field: Any = None, seed: int | None = None) -> GAutCode:
    r"""
    Return a code of dimension ``k`` that carries ``T``, drawn among the invariant subspaces.

    This works for every ``k`` in :func:`invariant_dimensions`. Each subspace can come, though not all
    are equally likely.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: code_from_automorphism(Permutation([2, 3, 4, 1]), 2).generator_matrix()
        [1 0 1 0]
        [0 1 0 1]
    """
    T = _invertible(T, field)
    k = integer(k, "k", 0, T.nrows())
    subspaces = InvariantSubspaces(T)
    if k not in subspaces.dimensions():
        raise ValueError(
            f"no subspace of dimension {k} is invariant; the dimensions are {subspaces.dimensions()}"
        )
    return GAutCode(subspaces.random_checks(k, random_source(seed)), automorphisms=[T])


def theorem3_codes(
    T: Any, k: int, *, blocks: str = "invariant", subset: Sequence[int] | None = None, field: Any = None
) -> tuple[GAutCode, GAutCode]:
    r"""
    Return the `(n, k)` and the `(n, n-k)` code of Theorem 3. The options are those of :func:`theorem3_form`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: theorem3_codes(Permutation([2, 3, 4, 5, 6, 7, 1]), 4, blocks="elementary")
        ([7, 4] GAut code over GF(2), [7, 3] GAut code over GF(2))
    """
    T = _invertible(T, field)
    _, S = theorem3_form(T, k, blocks=blocks, subset=subset)
    n, checks = T.nrows(), T.nrows() - int(k)
    first, last = S.matrix_from_rows(range(checks)), S.matrix_from_rows(range(checks, n))
    return GAutCode(first, automorphisms=[T]), GAutCode(last, automorphisms=[T])


def _checks_by_subspace(T: Matrix, k: int, rng: Random) -> Matrix | None:
    subspaces = InvariantSubspaces(T)
    return subspaces.random_checks(k, rng) if k in subspaces.dimensions() else None


def _checks_by_paper(T: Matrix, k: int, rng: Random) -> Matrix | None:
    if k not in InvariantSubspaces(T).dimensions():  # far cheaper than the blocks
        return None
    sizes = frobenius_block_sizes(T, blocks="elementary")
    order = random_permutation(len(sizes), rng)
    subset = next(block_subsets([sizes[i] for i in order], k), None)
    if subset is None:
        return None
    _, S = theorem3_form(T, k, blocks="elementary", subset=[order[i] for i in subset])
    return S.matrix_from_rows(range(T.nrows() - k))


def violated_bound(n: int, k: int, d: int, q: int) -> str | None:
    """The name of a bound that no (n, k, d) code meets."""
    if k and sum(-(-d // q**i) for i in range(k)) > n:
        return "Singleton" if d > n - k + 1 else "Griesmer"
    if k and sum(comb(n, w) * (q - 1) ** w for w in range((d + 1) // 2)) > q ** (n - k):
        return "Hamming"
    return None


def wastes_a_coordinate(G: Matrix) -> bool:
    return G.nrows() > 0 and len({j for _, j in G.nonzero_positions(copy=False)}) < G.ncols()


class _Closest:
    """The code of the greatest distance so far, counted only up to the one wanted."""

    def __init__(self, wanted: int) -> None:
        self.wanted, self.distance, self.codes = wanted, 0, 0
        self.found: tuple[Matrix, Matrix] | None = None

    def offer(self, H: Matrix, T: Matrix, check: Check) -> bool:
        """Return whether this code ends the search."""
        self.codes += 1
        G = null_space(H)
        while self.distance < self.wanted and not has_word_within(G, self.distance, check):
            self.distance, self.found = self.distance + 1, (H, T)
        if (
            self.distance < self.wanted
            or wastes_a_coordinate(G)
            or has_word_within(G, self.wanted - 1, check)
        ):
            return False
        self.found = (H, T)
        return True

    def code(self) -> GAutCode | None:
        return None if self.found is None else GAutCode(self.found[0], automorphisms=[self.found[1]])


def construct_code(
    n: int,
    k: int,
    *,
    delta: int = 10,
    field: Any = None,
    min_distance: int = 1,
    method: str = "subspace",
    max_attempts: int = 5000,
    time_limit: float = 30,
    seed: int | None = None,
    progress: bool = True,
) -> GAutCode:
    r"""
    Return an `(n, k)` code with a sparse automorphism `T`, which is its ``known_automorphisms()[0]``.

    It samples `T`, takes a code that `T` preserves, and tries again until the distance is met; then it
    chooses light checks. A code with a coordinate that is always zero is a last resort.

    INPUT:

    - ``delta`` -- `\Delta(T)`, exactly; 0 gives a monomial matrix
    - ``field`` -- (default: ``GF(2)``) any finite field
    - ``min_distance`` -- the least acceptable minimum distance
    - ``method`` -- ``"subspace"`` draws among all invariant subspaces; ``"paper"`` takes whole blocks of
      the Frobenius form (elementary divisors), as in Theorem 3
    - ``max_attempts``, ``time_limit`` -- matrices and seconds after which :class:`ConstructionError`
      says what came closest

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = construct_code(32, 16, delta=10, min_distance=5, seed=0)
        sage: C.minimum_distance() >= 5, weight_over_permutation(C.known_automorphisms()[0])
        (True, 10)
        sage: construct_code(8, 4, delta=2, field=GF(9), min_distance=3, seed=0)
        [8, 4] GAut code over GF(9)
    """
    field, n = finite_field(field), integer(n, "n", 1)
    check_dense_length(n, field)
    k, delta = integer(k, "k", 0, n), checked_delta(delta, n, field)
    closest = _Closest(integer(min_distance, "min_distance", 1, n))
    methods = {"subspace": _checks_by_subspace, "paper": _checks_by_paper}
    checks_for = methods[choice(method, "method", list(methods))]
    attempts, rng = integer(max_attempts, "max_attempts", 1), random_source(seed)
    deadline = time.monotonic() + real(time_limit, "time_limit", 0)
    if bound := violated_bound(n, k, closest.wanted, int(field.order())):
        attempts = min(attempts, 3 * _PATIENCE)

    def check() -> None:
        bar.update(0)
        if time.monotonic() > deadline:
            raise TimeoutError

    tried = 0
    with (
        progress_bar(
            "constructing", total=attempts, show=flag(progress, "progress"), unit=" matrices"
        ) as bar,
        suppress(TimeoutError),
    ):
        while tried < attempts:
            check()
            tried += 1
            T = around_permutation(random_permutation(n, rng), delta, field, rng)
            H = None if T is None else checks_for(T, k, rng)
            if H is not None and closest.offer(H, T, check):
                break
            if closest.distance == closest.wanted:
                attempts = min(attempts, tried + _PATIENCE)
            bar.update()

    code = closest.code()
    if code is not None and closest.distance == closest.wanted:
        return optimize_parity_check(code, seed=rng.getrandbits(64))
    message = (
        f"found no ({n},{k}) code over {field_name(field)} with delta {delta} and distance {closest.wanted}"
    )
    message += f" in {tried} attempts"
    if code is None:
        message += (
            f": no matrix was invertible with an invariant subspace of dimension {k}, so none came close"
        )
    else:
        message += f": of {closest.codes} codes, the closest had minimum distance {closest.distance}"
    remedy = (
        f"the {bound} bound rules it out" if bound else "raise max_attempts and time_limit, or change delta"
    )
    raise ConstructionError(f"{message}; {remedy}", code)
