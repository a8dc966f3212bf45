"""A code's group and its characterization matrices."""

from __future__ import annotations

from collections.abc import Iterable

from sage_gaut._arguments import random_source
from sage_gaut._code.inherited import MendedLinearCode
from sage_gaut._sage import Matrix, cached_method, identity_matrix
from sage_gaut.algebra import ccm
from sage_gaut.algebra.convert.arrays import dense, frozen
from sage_gaut.algebra.convert.maps import ShapeError, one_or_many_maps, to_square
from sage_gaut.algebra.group import GeneralizedAutomorphismGroup
from sage_gaut.algebra.matrices import check_total_entries
from sage_gaut.types import MapLike, Maps


def checked_automorphisms(C: CodeWithGroup, automorphisms: Maps) -> list[Matrix]:
    """Return one automorphism, or a list of them, as immutable matrices; or say which is none, and why."""
    maps = one_or_many_maps(automorphisms, C.base_ring())
    if not isinstance(maps, Iterable):
        raise TypeError(f"automorphisms must be a matrix, a permutation or a list of them, not {maps!r}")
    if isinstance(maps, list | tuple):
        check_total_entries(len(maps), int(C.length()))
    checked = []
    for i, T in enumerate(maps):
        check_total_entries(i + 1, int(C.length()))  # an iterator does not tell its length
        try:
            checked.append(frozen(C.gaut()._member(T)))
        except TypeError as error:
            raise TypeError(f"automorphisms[{i}]: {error}") from None
        except ValueError as error:
            raise ValueError(f"automorphisms[{i}]: {error}") from None
    return checked


class CodeWithGroup(MendedLinearCode):
    """The part of ``GAutCode`` that depends only on its parity-check and generator matrices."""

    @cached_method
    def gaut(self) -> GeneralizedAutomorphismGroup:
        r"""
        Return the group of all invertible matrices that map the code onto itself.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: matrix(GF(2), [[0, 1], [1, 0]]) in GAutCode([[1, 1]]).gaut()
            True
        """
        return GeneralizedAutomorphismGroup(self)

    def is_generalized_automorphism(self, T: MapLike) -> bool:
        r"""
        Return whether ``T`` is invertible and maps the code onto itself. ``C.gaut()(T)`` says why not.

        ``T`` may be a matrix, an element of a matrix group, a monomial transformation, or a permutation,
        also as the list of its images from 0 or from 1. Anything else is an error, and so is a
        transformation with a field automorphism, which is linear only on the :meth:`binary_image`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0]])
            sage: C.is_generalized_automorphism([[1, 0, 0], [0, 1, 0], [1, 0, 1]])
            True
            sage: C.is_generalized_automorphism(Permutation([3, 2, 1]))
            False
        """
        try:
            return self.gaut()._preserves(to_square(T, self.base_ring(), self.length()))
        except ShapeError:
            return False

    def is_endomorphism(self, T: MapLike) -> bool:
        r"""
        Return whether ``T`` maps the code into itself. It may be singular, as sums of automorphisms can be.

        ``T`` is given as for :meth:`is_generalized_automorphism`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0]])
            sage: T = [[1, 0, 0], [1, 0, 0], [0, 0, 0]]
            sage: C.is_endomorphism(T), C.is_generalized_automorphism(T)
            (True, False)
        """
        try:
            return self.gaut()._maps_into_code(to_square(T, self.base_ring(), self.length()))
        except ShapeError:
            return False

    def ccm(self) -> Matrix:
        r"""
        Return a code characterization matrix: an invertible `A` with `HA = [I \mid 0]`.

        Its last `k` columns are the rows of :meth:`generator_matrix`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0], [0, 1, 1]])
            sage: C.parity_check_matrix() * C.ccm()
            [1 0 0]
            [0 1 0]
        """
        return self.gaut()._ccm_and_inverse()[0]

    def random_ccm(self, *, seed: int | None = None) -> Matrix:
        r"""
        Return a code characterization matrix for :meth:`parity_check_matrix`, drawn uniformly.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.HammingCode(GF(4), 2))
            sage: C.is_ccm(C.random_ccm(seed=0))
            True
        """
        one = identity_matrix(self.base_ring(), self.length() - self.dimension())
        return self.ccm() * ccm.random_triangular(one, self.dimension(), random_source(seed))

    def is_ccm(self, A: MapLike) -> bool:
        r"""
        Return whether ``A`` is invertible and `HA = [I \mid 0]` for :meth:`parity_check_matrix`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1]])
            sage: C.is_ccm([[1, 1], [0, 1]]), C.is_ccm([[1, 0], [0, 1]])
            (True, False)
        """
        H = dense(self.parity_check_matrix())
        try:
            return ccm.is_ccm(H, to_square(A, self.base_ring(), self.length()))
        except ShapeError:
            return False
