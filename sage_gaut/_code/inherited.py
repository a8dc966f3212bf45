"""The methods of Sage's linear codes that are wrong there, or that take less than users give."""

from typing import Any

import numpy as np

from sage_gaut._arguments import choice, integer, one_or_many
from sage_gaut._sage import ZZ, AbstractLinearCode, LinearCode, Matrix, PolynomialRing, Vector, sage, vector
from sage_gaut.algebra.conversion import dense, to_matrix
from sage_gaut.algebra.equivalence import matching_columns
from sage_gaut.algebra.fields import finite_field
from sage_gaut.algebra.linear import independent_rows, null_space
from sage_gaut.algebra.maps import to_square
from sage_gaut.algebra.matrices import is_monomial


def _other_code(other: Any) -> Any:
    if not isinstance(other, AbstractLinearCode):
        raise TypeError(f"expected a linear code, not {type(other).__name__}")
    return other


def _basis(C: Any) -> Matrix:
    return independent_rows(dense(C.generator_matrix()))


class MendedLinearCode(AbstractLinearCode):
    """Sage's ``AbstractLinearCode``, with right answers."""

    def _vector(self, word: Any) -> Any:
        """A list or an array, as the decoders give it, as a Sage vector. Anything else stays as it is."""
        if not isinstance(word, list | tuple | np.ndarray):
            return word
        if isinstance(word, np.ndarray) and word.ndim != 1:
            raise ValueError(f"expected one word, not an array of shape {word.shape}")
        field = self.base_ring()
        row = (
            to_matrix(word[None], field, "integer")
            if isinstance(word, np.ndarray)
            else to_matrix([word], field)
        )
        return vector(field, row.list())

    def __contains__(self, word: Any) -> bool:
        return bool(super().__contains__(self._vector(word)))

    def __iter__(self) -> Any:
        return super().__iter__() if self.dimension() else iter([self[0]])

    def __getitem__(self, i: Any) -> Any:
        if self.dimension() or i != 0:
            return super().__getitem__(i)
        return vector(self.base_ring(), [0] * self.length(), immutable=True)

    def _an_element_(self) -> Vector:
        return super()._an_element_() if self.dimension() else self[0]

    def syndrome(self, r: Any) -> Vector:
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

    def is_information_set(self, positions: Any) -> bool:
        r"""
        Return whether these positions, counted from 0, are `k` that determine a code word.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0]])
            sage: C.is_information_set([0, 2]), C.is_information_set([0, 1])
            (True, False)
        """
        chosen = [integer(j, "each position", 0, self.length() - 1) for j in one_or_many(positions)]
        return bool(len(chosen) == self.dimension() == _basis(self).matrix_from_columns(chosen).rank())

    def is_permutation_automorphism(self, g: Any) -> bool:
        r"""
        Return whether ``g`` is a permutation, in any of its forms, that maps the code onto itself.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0]])
            sage: C.is_permutation_automorphism([1, 0, 2]), C.is_permutation_automorphism([1, 3, 2])
            (True, False)
        """
        T = to_square(g, self.base_ring(), self.length())
        syndromes = dense(self.parity_check_matrix()) * T * _basis(self).transpose()
        return is_monomial(T) and set(T.dict().values()) == {self.base_ring().one()} and syndromes.is_zero()

    def is_permutation_equivalent(self, other: Any, algorithm: str | None = None) -> Any:
        r"""
        Return whether a permutation of the coordinates turns this code into ``other``.

        With ``algorithm="verbose"``, a yes comes with a permutation ``p`` for which
        ``self.permuted_code(p) == other``.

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
        if (self.base_ring(), self.length()) != (_other_code(other).base_ring(), other.length()):
            return False
        ours, theirs = _basis(self), _basis(other)
        if ours.nrows() != theirs.nrows():
            return False
        if 2 * ours.nrows() > ours.ncols():
            ours, theirs = null_space(ours), null_space(theirs)
        order = matching_columns(ours, theirs)
        if order is None or algorithm is None:
            return order is not None
        return True, sage.all.SymmetricGroup(len(order))([j + 1 for j in order])

    def is_projective(self) -> bool:
        r"""
        Return whether no column of the generator matrix is zero or a multiple of another.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).is_projective(), GAutCode([[0, 0, 1]]).is_projective()
            (True, False)
        """
        return all(_basis(self).columns()) and bool(super().is_projective())

    def galois_closure(self, F0: Any) -> Any:
        r"""
        Return the least code that holds this one and its conjugates over the subfield ``F0``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: a = GF(8).gen()
            sage: GAutCode.from_generator_matrix([[1, a, a^2]]).galois_closure(GF(2)).dimension()
            3
        """
        field, subfield, G = self.base_ring(), finite_field(F0), _basis(self)
        if field.characteristic() != subfield.characteristic() or field.degree() % subfield.degree():
            raise ValueError(f"{subfield} is no subfield of {field}")
        if not G.nrows():
            return self
        for _ in range(field.degree() // subfield.degree() - 1):
            G = independent_rows(G.stack(G.apply_map(lambda x: x ** subfield.order(), field)))
        return LinearCode(G.echelon_form())

    def intersection(self, other: Any) -> Any:
        r"""
        Return the code of the words that lie in both, with the checks of both.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0]]).intersection(GAutCode([[0, 1, 1]]))
            [3, 1] GAut code over GF(2)
        """
        if self.ambient_space() != _other_code(other).ambient_space():
            raise ValueError(f"the codes differ in their field or length: {self} and {other}")
        return self._encoded_by(self.parity_check_matrix().stack(other.parity_check_matrix()), None)

    def weight_distribution(self, algorithm: str | None = None) -> list[int]:
        r"""
        Return the number of words of each weight. ``spectrum`` is the same.

        By default it lists the dual code if that is smaller, and uses the MacWilliams identities.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: catalog.load("bch-63-45").weight_distribution()[:9]
            [1, 0, 0, 0, 0, 0, 0, 3411, 23877]
        """
        n, k, q = self.length(), self.dimension(), self.base_ring().order()
        if k == 0:
            return [ZZ(1)] + [ZZ(0)] * n
        if algorithm is not None or 2 * k <= n:
            return list(super().weight_distribution(algorithm))
        z = PolynomialRing(ZZ, "z").gen()
        dual = enumerate(self.dual_code().weight_distribution())
        total: Any = sum(count * (1 - z) ** w * (1 + (q - 1) * z) ** (n - w) for w, count in dual if count)
        return [total[w] // q ** (n - k) for w in range(n + 1)]

    spectrum = weight_distribution

    def support(self) -> list[int]:
        r"""
        Return the weights that code words have.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1, 1]]).support()
            [0, 2, 4]
        """
        return [weight for weight, count in enumerate(self.weight_distribution()) if count]

    def zeta_function(self, name: str = "T") -> Any:
        r"""
        Return Duursma's zeta function `P(T) / ((1 - T)(1 - qT))`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: ~GAutCode([[1, 1, 1]], field=GF(4)).zeta_function()
            4*T^2 - 5*T + 1
        """
        T = PolynomialRing(sage.all.QQ, name).gen()
        return self.zeta_polynomial()(T) / ((1 - T) * (1 - self.base_ring().order() * T))
