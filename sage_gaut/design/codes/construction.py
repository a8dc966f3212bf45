r"""
Codes built around an automorphism

An invertible matrix `T` is an automorphism of a code exactly if the code is an invariant subspace of `T`. So
one can choose a sparse `T` first, and then take one of its invariant subspaces as the code.

EXAMPLES:

The binary Golay code is invariant under a 23-cycle::

    sage: from sage_gaut import *
    sage: C = code_from_automorphism(Permutation([*range(2, 24), 1]), 12, seed=0); C
    [23, 12] GAut code over GF(2)
    sage: C.minimum_distance()
    7
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, comb
from random import Random

from sage_gaut._arguments import choice, flag, integer, random_source, real
from sage_gaut._feedback import progress_bar, warn
from sage_gaut._kernels.bits import Check
from sage_gaut._sage import FiniteField, Matrix
from sage_gaut.algebra.convert.arrays import check_dense_length
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.frobenius import block_subsets, frobenius_block_sizes, theorem3_form
from sage_gaut.algebra.invariant import InvariantSubspaces
from sage_gaut.algebra.lattice.several_matrices import TooManySubmodules, random_submodule
from sage_gaut.algebra.linear.fields import field_name, finite_field
from sage_gaut.algebra.linear.subspaces import null_space
from sage_gaut.algebra.matrices import weight
from sage_gaut.algebra.words import has_word_within
from sage_gaut.code import GAutCode
from sage_gaut.design.codes.invariant import InvariantCodes, invertible_matrices
from sage_gaut.design.codes.random_matrices import around_permutation, checked_delta, random_permutation
from sage_gaut.design.parity_check.optimization import count_four_cycles, with_light_checks
from sage_gaut.types import FieldLike, MapLike, Maps

# For each position, on average. With more of either, BP fails dozens of times as often as it need.
_MOST_CHECKS = 5.5
_MOST_FOUR_CYCLES = 25
_PATIENCE = 100  # further attempts, once the search can no longer hope for more than it has
_ATTEMPTS_PAST_A_BOUND = 300  # if no code can meet the goal, they only show what comes closest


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


def _no_such_dimension(k: int, dimensions: list[int]) -> ValueError:
    return ValueError(f"no subspace of dimension {k} is invariant; the dimensions are {dimensions}")


def _code_of_several(matrices: list[Matrix], k: int, seed: int | None) -> GAutCode:
    try:
        codes = InvariantCodes(matrices, k)
    except TooManySubmodules:
        G = random_submodule([T.transpose() for T in matrices], k, random_source(seed))
        if G is None:
            raise ValueError(f"no random chain of invariant subspaces reached the dimension {k}") from None
        return GAutCode(null_space(G), automorphisms=matrices)
    if not codes:
        with suppress(TooManySubmodules):
            raise _no_such_dimension(k, InvariantCodes(matrices, None).dimensions())
    return codes.random_element(seed=seed)


def code_from_automorphism(
    T: Maps, k: int, *, field: FieldLike | None = None, seed: int | None = None
) -> GAutCode:
    r"""
    Return a code of dimension ``k`` that carries ``T``, which is one map, a list of maps, or a group.

    Each invariant subspace can come, though not all are equally likely. :func:`invariant_codes` counts them,
    lists them, and draws uniformly.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: code_from_automorphism(Permutation([2, 3, 4, 1]), 2).generator_matrix()
        [1 0 1 0]
        [0 1 0 1]
        sage: code_from_automorphism(MathieuGroup(24), 12).minimum_distance()
        8
    """
    matrices = invertible_matrices(T, field)
    k = integer(k, "k", 0, matrices[0].nrows())
    if len(matrices) > 1:
        return _code_of_several(matrices, k, seed)
    subspaces = InvariantSubspaces(matrices[0])
    if k not in subspaces.dimensions():
        raise _no_such_dimension(k, subspaces.dimensions())
    return GAutCode(subspaces.random_checks(k, random_source(seed)), automorphisms=matrices)


def theorem3_codes(
    T: MapLike,
    k: int,
    *,
    blocks: str = "invariant",
    subset: Sequence[int] | None = None,
    field: FieldLike | None = None,
) -> tuple[GAutCode, GAutCode]:
    r"""
    Return the `(n, k)` and the `(n, n-k)` code of Theorem 3. The options are those of :func:`theorem3_form`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: theorem3_codes(Permutation([2, 3, 4, 5, 6, 7, 1]), 4, blocks="elementary")
        ([7, 4] GAut code over GF(2), [7, 3] GAut code over GF(2))
    """
    [matrix] = invertible_matrices([to_square(T, field)], field)
    _, S = theorem3_form(matrix, k, blocks=blocks, subset=subset)
    n = matrix.nrows()
    first_rows = S.matrix_from_rows(range(n - int(k)))
    last_rows = S.matrix_from_rows(range(n - int(k), n))
    return GAutCode(first_rows, automorphisms=[matrix]), GAutCode(last_rows, automorphisms=[matrix])


def _checks_by_subspace(T: Matrix, k: int, rng: Random) -> Matrix | None:
    """Return the checks of a random invariant subspace of dimension k, or None if T has none."""
    subspaces = InvariantSubspaces(T)
    if k not in subspaces.dimensions():
        return None
    return subspaces.random_checks(k, rng)


def _checks_by_paper(T: Matrix, k: int, rng: Random) -> Matrix | None:
    """Return the checks of Theorem 3 for random blocks of T whose sizes add up to k, or None if none do."""
    if k not in InvariantSubspaces(T).dimensions():  # far cheaper than the blocks
        return None
    sizes = frobenius_block_sizes(T, blocks="elementary")
    order = random_permutation(len(sizes), rng)
    subset = next(block_subsets([sizes[i] for i in order], k), None)
    if subset is None:
        return None
    _, S = theorem3_form(T, k, blocks="elementary", subset=[order[i] for i in subset])
    return S.matrix_from_rows(range(T.nrows() - k))


_METHODS = {"subspace": _checks_by_subspace, "paper": _checks_by_paper}


def violated_bound(n: int, k: int, d: int, q: int) -> str | None:
    """Return the name of a bound that rules out an (n, k, d) code over GF(q), or None."""
    if k == 0:
        return None
    if d > n - k + 1:
        return "Singleton"
    if sum(ceil(Fraction(d, q**i)) for i in range(k)) > n:
        return "Griesmer"
    radius = (d - 1) // 2
    ball_size = sum(comb(n, w) * (q - 1) ** w for w in range(radius + 1))
    if ball_size > q ** (n - k):
        return "Hamming"
    return None


def _has_zero_column(G: Matrix) -> bool:
    """Return whether a code of positive dimension has a position that is zero in all its words."""
    used_columns = {j for _, j in G.nonzero_positions(copy=False)}
    return G.nrows() > 0 and len(used_columns) < G.ncols()


class _BestCode:
    """The code of the greatest minimum distance so far. A distance counts only up to the wanted one."""

    def __init__(self, wanted_distance: int) -> None:
        self.wanted_distance = wanted_distance
        self.distance = 0
        self.codes_seen = 0
        self._checks: Matrix | None = None
        self._automorphism: Matrix | None = None

    @property
    def has_wanted_distance(self) -> bool:
        return self.distance == self.wanted_distance

    def _keep(self, H: Matrix, T: Matrix) -> None:
        self._checks = H
        self._automorphism = T

    def offer(self, H: Matrix, T: Matrix, check: Check) -> bool:
        """Keep this code if it is better. Return whether it has the distance and uses every position."""
        self.codes_seen += 1
        G = null_space(H)
        while not self.has_wanted_distance and not has_word_within(G, self.distance, check):
            self.distance += 1
            self._keep(H, T)
        if not self.has_wanted_distance or _has_zero_column(G):
            return False
        if has_word_within(G, self.wanted_distance - 1, check):  # an earlier code reached the distance
            return False
        self._keep(H, T)
        return True

    def code(self) -> GAutCode | None:
        if self._checks is None:
            return None
        return GAutCode(self._checks, automorphisms=[self._automorphism])


def _failure(
    best: _BestCode, n: int, k: int, delta: int, field: FiniteField, attempts: int, bound: str | None
) -> ConstructionError:
    goal = f"({n},{k}) code over {field_name(field)} with delta {delta} and distance {best.wanted_distance}"
    closest = best.code()
    if closest is None:
        outcome = f"no matrix was invertible with an invariant subspace of dimension {k}, so none came close"
    else:
        outcome = f"of {best.codes_seen} codes, the closest had minimum distance {best.distance}"
    if bound is None:
        advice = "best_code reaches greater distances; or raise max_attempts and time_limit, or change delta"
    else:
        advice = f"the {bound} bound rules it out, and best_code finds the greatest distance that it can"
    return ConstructionError(f"found no {goal} in {attempts} attempts: {outcome}; {advice}", closest)


def _warn_of_heavy_checks(code: GAutCode, delta: int) -> None:
    H = code.decoding_matrix()
    entries = int(weight(H))
    if entries <= _MOST_CHECKS * H.ncols() and count_four_cycles(H) <= _MOST_FOUR_CYCLES * H.ncols():
        return
    advice = "OSDDecoder does not mind them"
    if code.base_ring().order() == 2:
        advice = f"design_code({code.length()}, {code.dimension()}, delta={delta}) gives a code for BP"
    warn(
        f"the lightest checks that were found have {entries / H.nrows():.0f} entries on average, and are "
        f"too heavy for BP to decode well; {advice}"
    )


def construct_code(
    n: int,
    k: int,
    *,
    delta: int = 10,
    field: FieldLike | None = None,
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

    This is the paper's method. :func:`best_code` reaches greater distances. Past a length of about 64 the
    checks are too heavy for belief propagation, which a warning says; :func:`design_code` gives light ones.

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
    base_field = finite_field(field)
    n = integer(n, "n", 1)
    check_dense_length(n, base_field)
    k = integer(k, "k", 0, n)
    delta = checked_delta(delta, n, base_field)
    min_distance = integer(min_distance, "min_distance", 1, n)
    checks_for = _METHODS[choice(method, "method", list(_METHODS))]
    max_attempts = integer(max_attempts, "max_attempts", 1)
    rng = random_source(seed)
    deadline = time.monotonic() + real(time_limit, "time_limit", 0)
    progress = flag(progress, "progress")
    bound = violated_bound(n, k, min_distance, int(base_field.order()))
    if bound is not None:
        max_attempts = min(max_attempts, _ATTEMPTS_PAST_A_BOUND)
    bar = progress_bar("constructing", total=max_attempts, show=progress, unit=" matrices")

    def check() -> None:
        bar.update(0)
        if time.monotonic() > deadline:
            raise TimeoutError

    best = _BestCode(min_distance)
    attempts = 0
    with bar, suppress(TimeoutError):
        while attempts < max_attempts:
            check()
            attempts += 1
            T = around_permutation(random_permutation(n, rng), delta, base_field, rng)
            H = None if T is None else checks_for(T, k, rng)
            if H is not None and best.offer(H, T, check):
                break
            if best.has_wanted_distance:  # but the code has a position that is always zero
                max_attempts = min(max_attempts, attempts + _PATIENCE)
            bar.update()

    code = best.code()
    if code is None or not best.has_wanted_distance:
        raise _failure(best, n, k, delta, base_field, attempts, bound)
    code = with_light_checks(code, seed=rng.getrandbits(64))
    _warn_of_heavy_checks(code, delta)
    return code
