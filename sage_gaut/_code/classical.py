"""A code's classical automorphisms, and its equivalence to other codes."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from sage_gaut._arguments import choice, flag, real
from sage_gaut._code.combined import CodeWithCombinations
from sage_gaut._code.inherited import basis_of, other_code
from sage_gaut._sage import AbstractLinearCode, Element, PermutationGroup_generic, sage
from sage_gaut.algebra.classical.guesses import group_elements
from sage_gaut.algebra.classical.search import (
    EQUIVALENCES,
    GroupSearch,
    IncompleteGroupError,
    OutOfReach,
    matching_order,
    permutation_group,
    watcher,
)
from sage_gaut.algebra.classical.transformations import Images
from sage_gaut.algebra.convert.arrays import dense
from sage_gaut.algebra.convert.maps import permutation_images, to_square
from sage_gaut.types import MapLike

if TYPE_CHECKING:
    from sage_gaut._code.gaut_code import GAutCode

_SAGE_ALGORITHMS = ("partition", "gap", "gap+verbose", "codecan")
_TIME_LIMIT = 120
_MANY_GENERATORS = 40
_SECONDS_FOR_GUESSES = 0.5  # after the time limit
_MOST_COUNTED_IMAGES = 4 * 10**6  # for a message


def _seconds(time_limit: float | None) -> float:
    if time_limit is None or time_limit == math.inf:
        return math.inf
    return real(time_limit, "time_limit", 0)


def _count(generators: list[Images], n: int) -> str:
    """The size of a group in words. Sage's ``order`` may take minutes."""
    most = max(1, _MOST_COUNTED_IMAGES // (n * max(len(generators), 1)))
    count = len(group_elements(generators, n, most))
    if count > most:
        return f"more than {most} permutations"
    return f"{count} permutations"


class CodeWithClassicalGroup(CodeWithCombinations):
    """The part of ``GAutCode`` that finds permutations and monomial maps from the light words."""

    _permutation_group: PermutationGroup_generic | None = None

    def _known_permutations(self) -> list[Images]:
        return [images for images in map(permutation_images, self.known_automorphisms()) if images]

    @contextmanager
    def _group_search(
        self, equivalence: str, time_limit: float | None, progress: bool
    ) -> Iterator[GroupSearch]:
        """Yield a search that has proved the group, or raise ``IncompleteGroupError``."""
        choice(equivalence, "equivalence", EQUIVALENCES)
        with watcher(_seconds(time_limit), progress=flag(progress, "progress")) as watch:
            search = GroupSearch(basis_of(self), equivalence, watch)
            try:
                search.run()
                yield search
            except OutOfReach as reason:
                end = time.process_time() + _SECONDS_FOR_GUESSES
                verified = search.verified_permutations(
                    lambda: time.process_time() < end, self._known_permutations()
                )
                subgroup = permutation_group(verified, self.length())
                count = _count(verified, self.length())
                raise IncompleteGroupError(
                    f"the whole group of this code is out of reach: {reason}. "
                    f"The subgroup of this error has the {count} that were verified",
                    subgroup,
                ) from None

    def permutation_automorphism_group(
        self, algorithm: str = "partition", *, time_limit: float | None = _TIME_LIMIT, progress: bool = True
    ) -> PermutationGroup_generic:
        r"""
        Return the group of all permutations of `1, \dots, n` that map the code onto itself.

        INPUT:

        - ``algorithm`` -- one of Sage's names; all give the same group, from the light words
        - ``time_limit`` -- seconds, or ``None``. Past it, :class:`IncompleteGroupError` carries the subgroup
          that was verified.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: catalog.load("bch-63-45").permutation_automorphism_group().order()
            10584
        """
        choice(algorithm, "algorithm", _SAGE_ALGORITHMS)
        if self._permutation_group is None:
            with self._group_search("permutational", time_limit, progress) as search:
                is_slow_in_gap = search.twins.exchanges > 1 or len(search.generators) > _MANY_GENERATORS
                order = search.count_permutations() if is_slow_in_gap else None
            self._permutation_group = permutation_group(search.permutations(), self.length(), order)
        return self._permutation_group

    def automorphism_group_gens(
        self,
        equivalence: str = "semilinear",
        *,
        time_limit: float | None = _TIME_LIMIT,
        progress: bool = True,
    ) -> tuple[list[Element], int]:
        r"""
        Return generators of the automorphism group, as semimonomial transformations, and its order.

        INPUT:

        - ``equivalence`` -- ``"permutational"``; ``"linear"``, which allows a factor at each position too;
          or ``"semilinear"``, which also allows a field automorphism
        - ``time_limit`` -- as for :meth:`permutation_automorphism_group`

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.HammingCode(GF(4), 3))
            sage: C.automorphism_group_gens()[1], C.automorphism_group_gens("linear")[1]
            (362880, 181440)
        """
        with self._group_search(equivalence, time_limit, progress) as search:
            generators, order = search.whole_group()
            return search.in_sage(generators), order

    def canonical_representative(
        self,
        equivalence: str = "semilinear",
        *,
        time_limit: float | None = _TIME_LIMIT,
        progress: bool = True,
    ) -> tuple[GAutCode, Element]:
        r"""
        Return the code that all equivalent codes share, and a transformation that maps this one onto it.

        The arguments are those of :meth:`automorphism_group_gens`. Which code is chosen may change with the
        version of this package or of igraph, so compare only representatives of one installation.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = catalog.load("c2-32-16")
            sage: representative, transporter = C.canonical_representative()
            sage: representative == LinearCode(transporter * C.generator_matrix())
            True
            sage: representative == C.permuted_code([*range(1, 32), 0]).canonical_representative()[0]
            True
        """
        with self._group_search(equivalence, time_limit, progress) as search:
            form, transporter = search.canonical_form()
        return self._transformed(transporter, form.matrix), transporter.in_sage(self.base_ring())

    def is_permutation_equivalent(
        self,
        other: AbstractLinearCode,
        algorithm: str | None = None,
        *,
        time_limit: float | None = 2 * _TIME_LIMIT,
        progress: bool = True,
    ) -> Any:
        r"""
        Return whether a permutation of the coordinates turns this code into ``other``.

        With ``algorithm="verbose"``, a yes comes with a permutation ``p`` for which
        ``self.permuted_code(p) == other``. If the answer is not proved in ``time_limit`` seconds,
        :class:`IncompleteGroupError` is raised.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: span = lambda *word: GAutCode.from_generator_matrix([word], field=GF(3))
            sage: span(1, 2, 0).is_permutation_equivalent(span(1, 1, 0))
            False
            sage: span(1, 2, 2).is_permutation_equivalent(span(1, 1, 2))
            True
        """
        if algorithm is not None:
            choice(algorithm, "algorithm", ["verbose"])
        other = other_code(other)
        if self.ambient_space() != other.ambient_space() or self.dimension() != other.dimension():
            return False
        with watcher(_seconds(time_limit), progress=flag(progress, "progress")) as watch:
            try:
                order = matching_order(basis_of(self), basis_of(other), watch)
            except OutOfReach as reason:
                subgroup = permutation_group(self._known_permutations(), self.length())
                raise IncompleteGroupError(
                    f"the codes are too large to compare: {reason}", subgroup
                ) from None
        if order is None or algorithm is None:
            return order is not None
        return True, sage.all.SymmetricGroup(len(order))([j + 1 for j in order])

    def is_permutation_automorphism(self, g: MapLike) -> bool:
        r"""
        Return whether ``g`` is a permutation, in any of its forms, that maps the code onto itself.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0]])
            sage: C.is_permutation_automorphism([1, 0, 2]), C.is_permutation_automorphism([1, 3, 2])
            (True, False)
        """
        T = to_square(g, self.base_ring(), self.length())
        syndromes = dense(self.parity_check_matrix()) * T * basis_of(self).transpose()
        return permutation_images(T) is not None and syndromes.is_zero()
