"""
The words of a code, as Sage's linear codes offer them.

Every method that a code inherits from Sage follows one rule: it is right and Ctrl-C stops it, or it refuses
at once and says why. The modules of this package replace the methods that would break the rule, and
``tests/codes/test_rule.py`` holds all of them to it.
"""

from __future__ import annotations

import builtins
import numbers
import sys
from typing import Any

import numpy as np

from sage_gaut._arguments import describe, integer, unmasked
from sage_gaut._sage import AbstractLinearCode, Matrix, Vector, vector
from sage_gaut.algebra.convert.arrays import dense, to_vector
from sage_gaut.algebra.linear.rank import spans
from sage_gaut.algebra.linear.subspaces import independent_rows
from sage_gaut.types import Positions, WordLike

_MOST_LISTED_SYMBOLS = 10**9
_MOST_EDGES = 10**7


def other_code(other: object) -> AbstractLinearCode:
    if not isinstance(other, AbstractLinearCode):
        raise TypeError(f"expected a linear code, not {type(other).__name__}")
    return other


def basis_of(C: AbstractLinearCode) -> Matrix:
    return independent_rows(dense(C.generator_matrix()))


class MendedLinearCode(AbstractLinearCode):
    """Sage's ``AbstractLinearCode``, with right answers."""

    def _vector(self, word: Any) -> Any:
        """A list or an array, as the decoders give it, as a Sage vector. Anything else stays as it is."""
        if not isinstance(word, builtins.list | tuple | np.ndarray):
            return word
        return to_vector(word, self.base_ring())

    def __contains__(self, word: Any) -> bool:
        return bool(super().__contains__(self._vector(word)))

    def __iter__(self) -> Any:
        if self.dimension() == 0:
            return iter([self[0]])
        return super().__iter__()

    def __getitem__(self, i: Any) -> Any:
        if self.dimension() or i != 0:
            return super().__getitem__(i)
        return vector(self.base_ring(), [0] * self.length(), immutable=True)

    def _an_element_(self) -> Vector:
        if self.dimension() == 0:
            return self[0]
        return super()._an_element_()

    def syndrome(self, r: WordLike) -> Vector:
        r"""
        Return `Hr` for :meth:`parity_check_matrix`.

        A word may be a vector, a list or an array, here and in ``word in C``. An array holds integer
        representations, as the decoders' do.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0], [0, 1, 1]])
            sage: C.syndrome([1, 0, 0]), BPDecoder(C).decode_llr([-2, -3, 1]).words in C
            ((1, 0), True)
        """
        if r is None or isinstance(r, str | numbers.Number):
            raise TypeError(f"expected a word, as a vector, a list or an array, not {describe(r)}")
        return super().syndrome(self._vector(r))

    def is_finite(self) -> bool:
        r"""
        Return ``True``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).is_finite()
            True
        """
        return True

    def is_information_set(self, positions: Positions) -> bool:
        r"""
        Return whether these positions, counted from 0, are `k` that determine a code word.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0]])
            sage: C.is_information_set([0, 2]), C.is_information_set([0, 1])
            (True, False)
        """
        listed = unmasked(positions, "positions", self.length())
        chosen = [integer(j, "each position", 0, self.length() - 1) for j in listed]
        return bool(len(chosen) == self.dimension() == basis_of(self).matrix_from_columns(chosen).rank())

    def is_projective(self) -> bool:
        r"""
        Return whether no column of the generator matrix is zero or a multiple of another.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).is_projective(), GAutCode([[0, 0, 1]]).is_projective()
            (True, False)
        """
        return all(basis_of(self).columns()) and bool(super().is_projective())

    def __len__(self) -> int:
        if self.cardinality() > sys.maxsize:
            raise OverflowError(f"the code has {self._size()} words, too many for len; use cardinality()")
        return int(self.cardinality())

    def __bool__(self) -> bool:
        return True

    def _size(self) -> str:
        return f"{self.base_ring().order()}^{self.dimension()}"

    def list(self) -> Any:
        r"""
        Return all words, unless they are too many to keep.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).list()
            [(0, 0), (1, 1)]
        """
        if self.cardinality() * max(self.length(), 32) > _MOST_LISTED_SYMBOLS:
            raise ValueError(
                f"the code has {self._size()} words, too many for a list; "
                "use low_weight_words, random_element or a for loop"
            )
        return super().list()

    def is_subcode(self, other: AbstractLinearCode) -> bool:
        r"""
        Return whether every word of this code lies in ``other``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0], [0, 1, 1]]).is_subcode(GAutCode([[1, 1, 0]]))
            True
        """
        if isinstance(other, numbers.Number | str | None):
            raise TypeError(f"expected a linear code, not {describe(other)}")
        if not isinstance(other, AbstractLinearCode) or self.ambient_space() != other.ambient_space():
            return bool(super().is_subcode(other))
        return spans(self.parity_check_matrix(), other.parity_check_matrix())

    def cosetGraph(self, immutable: bool = False) -> Any:
        r"""
        Return the graph that joins two cosets if they differ by a word of weight 1.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode(codes.HammingCode(GF(2), 3)).cosetGraph().is_clique()
            True
            sage: GAutCode([[1, 1]]).cosetGraph(immutable=True).is_immutable()
            True
        """
        q = self.base_ring().order()
        checks = self.length() - self.dimension()
        if q**checks * self.length() * (q - 1) > _MOST_EDGES:
            raise ValueError(f"the code is too large for its coset graph, which has {q}^{checks} vertices")
        return super().cosetGraph().copy(immutable=bool(immutable))
