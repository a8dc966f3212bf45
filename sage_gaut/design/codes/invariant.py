r"""
All the codes that some maps preserve

EXAMPLES:

Two cycles of length 4 preserve 182 ternary codes of dimension 4::

    sage: from sage_gaut import *
    sage: L = invariant_codes(Permutation("(1,2,3,4)(5,6,7,8)"), 4, field=GF(3))
    sage: L.cardinality(), L.best(seed=0).minimum_distance()
    (182, 4)
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import Any

from sage_gaut._arguments import check_version, flag, integer, random_source, real
from sage_gaut._feedback import progress_bar
from sage_gaut._kernels.bits import Check
from sage_gaut._kernels.short_codes import Lightest
from sage_gaut._sage import ZZ, AbstractLinearCode, Matrix, sage
from sage_gaut.algebra.convert.arrays import dense, frozen
from sage_gaut.algebra.convert.maps import square_matrices
from sage_gaut.algebra.lattice import submodules
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.algebra.linear.subspaces import null_space
from sage_gaut.algebra.words.lightest import lightest_seen
from sage_gaut.code import GAutCode, with_proven_automorphisms
from sage_gaut.design.parity_check.optimization import with_checks_found_in
from sage_gaut.types import FieldLike, Maps

_PICKLE_VERSION = 1
_SECONDS_FOR_A_GLANCE = 0.01  # at a code, which shows that most are no better than the best so far
_SECONDS_FOR_THE_CHECKS = 0.3
_SHARE_FOR_ONE_CODE = 0.1  # of the time limit


def invertible_matrices(maps: Maps, field: FieldLike | None) -> list[Matrix]:
    """Return one map, several, or the generators of a group as immutable matrices, if all are invertible."""
    matrices = square_matrices(maps, field)
    for i, T in enumerate(matrices):
        if T.rank() < T.nrows():
            which = "the matrix" if len(matrices) == 1 else f"map {i}"
            raise ValueError(f"{which} is singular, so it is an automorphism of no code")
    return [frozen(T) for T in matrices]


def _unpickle(version: int, whole_space: GAutCode, k: int | None) -> InvariantCodes:
    check_version(version, _PICKLE_VERSION, "the pickled set of codes")
    return InvariantCodes(whole_space.known_automorphisms(), k)


def _shuffled(size: int, rng: Random) -> Iterator[int]:
    """Yield the numbers below ``size`` in random order, without holding them all."""
    moved: dict[int, int] = {}
    for first in range(size):
        place = rng.randrange(first, size)
        yield moved.get(place, place)
        moved[place] = moved.pop(first, first)


class BestOfCodes(GAutCode):
    r"""
    The code that :meth:`InvariantCodes.best` returns, which also says how it was chosen.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = invariant_codes(CyclicPermutationGroup(15), 7).best()
        sage: C.exhaustive, C.method, C.examined
        (True, 'exhaustive', 3)
    """

    def __init__(self, code: GAutCode, *, examined: int, total: int, is_exact: bool) -> None:
        super().__init__(code)
        self.examined = examined
        self.exhaustive = is_exact and examined == total
        self.method = "exhaustive" if examined == total else "sampled"
        self._is_exact = is_exact

    @classmethod
    def _encoded_by(cls, H: Matrix, G: Matrix | None, **options: Any) -> GAutCode:
        """A code that is derived from this one was not chosen so."""
        return GAutCode._encoded_by(H, G, **options)

    def _repr_(self) -> str:
        among = f"all {self.examined}" if self.method == "exhaustive" else f"a sample of {self.examined}"
        estimated = "" if self._is_exact else ", by estimated distances"
        return f"{super()._repr_()}, the best of {among}{estimated}"


class _Leader:
    """The best code so far. Of equally good ones the first of the set wins, whatever order they come in."""

    def __init__(self, seconds: float, check: Check) -> None:
        self._seconds = seconds
        self._check = check
        self.number = 0
        self.lightest = Lightest(0, 0, complete=False)

    def _is_beaten_by(self, lightest: Lightest, number: int) -> bool:
        own = self.lightest
        return (-lightest.weight, lightest.words, number) < (-own.weight, own.words, self.number)

    def offer(self, G: Matrix, number: int) -> None:
        for seconds in (min(_SECONDS_FOR_A_GLANCE, self._seconds), self._seconds):
            lightest = lightest_seen(G, floor=self.lightest.weight, seconds=seconds, check=self._check)
            if not self._is_beaten_by(lightest, number):  # more effort only finds more words
                return
            if lightest.complete:
                break
        self.lightest = lightest
        self.number = number


class InvariantCodes(sage.all.Parent):
    r"""
    The finite enumerated set that :func:`invariant_codes` returns. It takes the same arguments.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: L = invariant_codes(CyclicPermutationGroup(7)); L
        Codes of length 7 over GF(2) that 1 map preserves
        sage: [C.dimension() for C in L]
        [0, 1, 3, 3, 4, 4, 6, 7]
        sage: L[-1] in L, codes.ParityCheckCode(GF(2), 6) in L, GAutCode([[1, 0, 0, 0, 0, 0, 0]]) in L
        (True, True, False)
    """

    def __init__(self, maps: Maps, k: int | None = None, *, field: FieldLike | None = None) -> None:
        matrices = invertible_matrices(maps, field)
        if k is not None:
            k = integer(k, "k", 0, matrices[0].nrows())
        self._matrices = matrices
        self._k = k
        self._field = matrices[0].base_ring()
        self._n = n = int(matrices[0].nrows())
        self._dimensions = range(n + 1) if k is None else range(k, k + 1)
        # The dual codes are the row spaces that the matrices preserve, and the smaller side is listed sooner.
        self._by_checks = k is not None and 2 * k > n
        if self._by_checks:
            self._lattice = submodules(matrices, n - self._dimensions[0])
        else:
            self._lattice = submodules([T.transpose() for T in matrices], self._dimensions[-1])
        super().__init__(category=sage.all.FiniteEnumeratedSets(), facade=True)

    def _repr_(self) -> str:
        size = f"length {self._n}" if self._k is None else f"length {self._n} and dimension {self._k}"
        maps = "1 map preserves" if len(self._matrices) == 1 else f"{len(self._matrices)} maps preserve"
        return f"Codes of {size} over {field_name(self._field)} that {maps}"

    def __reduce__(self) -> tuple[Any, ...]:
        whole_space = self._code_with_checks(self._matrices[0][:0])  # its pickle opens in every Sage
        return _unpickle, (_PICKLE_VERSION, whole_space, self._k)

    def __eq__(self, other: object) -> bool:
        """The maps and the dimension must be the same."""
        return isinstance(other, InvariantCodes) and (self._k, self._matrices) == (other._k, other._matrices)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._k, *self._matrices))

    def _count(self, k: int) -> int:
        return self._lattice.count(self._n - k if self._by_checks else k)

    def _lattice_rows(self, number: int) -> Matrix:
        for k in self._dimensions:
            if number < self._count(k):
                break
            number -= self._count(k)
        return self._lattice.basis(self._n - k if self._by_checks else k, number)

    def _code_with_checks(self, H: Matrix) -> GAutCode:
        return with_proven_automorphisms(GAutCode(H), self._matrices)

    def _refuse_if_empty(self) -> None:
        if self.cardinality() == 0:
            raise ValueError(
                f"these maps preserve no code of dimension {self._k}; "
                "invariant_codes(maps).dimensions() has those that occur"
            )

    def cardinality(self) -> int:
        r"""
        Return the exact number of codes.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: invariant_codes(identity_matrix(GF(4), 6), 3).cardinality()
            376805
        """
        return ZZ(sum(map(self._count, self._dimensions)))

    def dimensions(self) -> list[int]:
        r"""
        Return the dimensions that occur.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: invariant_codes(MathieuGroup(24)).dimensions()
            [0, 1, 12, 23, 24]
        """
        return [k for k in self._dimensions if self._count(k)]

    def unrank(self, number: int) -> GAutCode:
        r"""
        Return the code at this place in the list, without making the others. ``L[number]`` is the same.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: invariant_codes(identity_matrix(GF(2), 40), 20).unrank(10^100)
            [40, 20] GAut code over GF(2)
        """
        size = self.cardinality()
        number = integer(number, "the number of a code", min(0, -size))
        if number >= size:
            raise IndexError(f"there are {size} codes, so none has the number {number}")
        rows = self._lattice_rows(number % size)
        return self._code_with_checks(rows.echelon_form() if self._by_checks else null_space(rows))

    def __getitem__(self, place: int | slice) -> GAutCode | list[GAutCode]:
        if isinstance(place, slice):
            return [self.unrank(number) for number in range(self.cardinality())[place]]
        return self.unrank(place)

    def __iter__(self) -> Iterator[GAutCode]:
        return map(self.unrank, range(self.cardinality()))

    def __len__(self) -> int:
        if self.cardinality() >= 2**31:
            raise OverflowError(
                "there are too many codes for a list; use cardinality(), random_element() or a loop"
            )
        return int(self.cardinality())

    def __bool__(self) -> bool:
        return bool(self.cardinality())

    def __contains__(self, C: object) -> bool:
        if not isinstance(C, AbstractLinearCode) or (C.base_ring(), C.length()) != (self._field, self._n):
            return False
        if C.dimension() not in self._dimensions:
            return False
        G = dense(C.generator_matrix())
        return all(G.stack(G * T.transpose()).rank() == C.dimension() for T in self._matrices)

    def is_parent_of(self, C: object) -> bool:
        r"""
        Return whether ``C`` is a member. Sage asks this of a set whose members are parents themselves.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: TestSuite(invariant_codes(CyclicPermutationGroup(3))).run()
        """
        return C in self

    def __call__(self, C: object) -> GAutCode:
        """Return a member of the set as a code that carries the maps."""
        if C not in self:
            raise ValueError(f"{C} is not among the {self}")
        return GAutCode(C, automorphisms=self._matrices)

    def _an_element_(self) -> GAutCode:
        self._refuse_if_empty()
        return self.unrank(self.cardinality() // 2)

    def random_element(self, *, seed: int | None = None) -> GAutCode:
        r"""
        Return a code, each with the same probability.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: L = invariant_codes([16 * (i // 16) + (i + 1) % 16 for i in range(128)], 64)
            sage: L.cardinality().ndigits(), L.random_element(seed=0)
            (78, [128, 64] GAut code over GF(2))
        """
        rng = random_source(seed)
        self._refuse_if_empty()
        return self.unrank(rng.randrange(self.cardinality()))

    def best(self, *, time_limit: float = 30, seed: int | None = None, progress: bool = True) -> GAutCode:
        r"""
        Return the code of the greatest minimum distance, and then of the fewest lightest words.

        It goes through the codes in random order, until it has seen all, ``time_limit`` seconds are over, or
        Ctrl-C is pressed. Where an exact distance would take a tenth of the time, the lightest words that a
        search finds decide. The zero code has no distance, and is passed over.

        The result has light checks, and prints how it was chosen. Its attribute ``exhaustive`` says whether
        it is proved to be the best, ``method`` is ``"exhaustive"`` or ``"sampled"``, and ``examined`` counts
        the codes.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = invariant_codes(PSL(2, 23), 12).best(); C
            [24, 12] GAut code over GF(2), the best of all 2
            sage: C.minimum_distance(), C.exhaustive
            (8, True)
        """
        seconds = real(time_limit, "time_limit", 0)
        deadline = time.monotonic() + seconds
        rng = random_source(seed)
        self._refuse_if_empty()
        if self._k == 0:
            raise ValueError("the zero code has no minimum distance, so there is no best one")
        first = int(self._k is None)
        total = int(self.cardinality()) - first
        bar = progress_bar("comparing codes", show=flag(progress, "progress"), unit=" codes")
        examined = 0

        def check() -> None:
            bar.update(0)
            if examined and time.monotonic() > deadline:
                raise TimeoutError

        leader = _Leader(max(_SECONDS_FOR_A_GLANCE, _SHARE_FOR_ONE_CODE * seconds), check)
        try:
            with bar, suppress(TimeoutError):
                for number in _shuffled(total, rng):
                    check()
                    rows = self._lattice_rows(first + number)
                    leader.offer(null_space(rows) if self._by_checks else rows, first + number)
                    examined += 1
                    bar.set_postfix_str(f"distance {leader.lightest.weight}", refresh=False)
                    bar.update()
        except KeyboardInterrupt:
            if not examined:
                raise
        code = with_checks_found_in(_SECONDS_FOR_THE_CHECKS, self.unrank(leader.number))
        best = BestOfCodes(code, examined=examined, total=total, is_exact=leader.lightest.complete)
        if leader.lightest.complete:
            best.minimum_distance.set_cache(ZZ(leader.lightest.weight))
        return best


def invariant_codes(maps: Maps, k: int | None = None, *, field: FieldLike | None = None) -> InvariantCodes:
    r"""
    Return the set of all codes that some maps preserve. Each is a :class:`GAutCode` that carries the maps.

    One can count it, loop over it, index it, draw from it and test membership. For one map that works at any
    size, and so it does for a group whose order is prime to the characteristic. Otherwise some subspaces
    have to be listed first, and if those are more than about 50,000, a ``ValueError`` says so at once.

    INPUT:

    - ``maps`` -- an invertible matrix or a permutation, a list of them, or a group of either
    - ``k`` -- (default: every dimension) the dimension of the codes
    - ``field`` -- (default: that of the matrices, or ``GF(2)``) any finite field

    EXAMPLES::

        sage: from sage_gaut import *
        sage: L = invariant_codes(DihedralGroup(12), 6, field=GF(3)); L
        Codes of length 12 and dimension 6 over GF(3) that 2 maps preserve
        sage: L.cardinality(), L.random_element(seed=0) in L
        (8, True)
    """
    return InvariantCodes(maps, k, field=field)
