"""The weights of a code's words, and what follows from them."""

import math
from typing import Any

from sage_gaut._arguments import choice, flag, integer
from sage_gaut._code.inherited import MendedLinearCode, basis_of
from sage_gaut._sage import ZZ, PolynomialRing, Vector, cached_method, sage
from sage_gaut.algebra import words
from sage_gaut.algebra.convert.arrays import dense
from sage_gaut.algebra.words import cosets
from sage_gaut.algebra.words.weight_distribution import weight_distribution


class CodeWithWeights(MendedLinearCode):
    """The part of ``GAutCode`` that lists or counts words."""

    @cached_method
    def minimum_distance(self, algorithm: str | None = None) -> int:
        r"""
        Return the least weight of a non-zero code word.

        It uses the search of Brouwer and Zimmermann, also where ``algorithm`` names Sage's ``"gap"`` or
        ``"guava"``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: catalog.load("bch-63-45").minimum_distance()
            7
            sage: GAutCode(codes.GolayCode(GF(3))).minimum_distance()
            6
        """
        if self.dimension() == 0:
            raise ValueError("the zero code has no non-zero word, and so no minimum distance")
        if algorithm is not None:
            choice(algorithm, "algorithm", ("gap", "guava"))
        return ZZ(words.minimum_distance(dense(self.generator_matrix())))

    def low_weight_words(
        self, max_weight: int | None = None, *, dual: bool = False, limit: int = 10**6
    ) -> list[Vector]:
        r"""
        Return all non-zero words up to a weight, lightest first, each scaled to start with 1.

        INPUT:

        - ``max_weight`` -- (default: the minimum distance)
        - ``dual`` -- whether to list the words of the dual code
        - ``limit`` -- more words than this are an error

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.GolayCode(GF(2), extended=False))
            sage: len(C.low_weight_words()), len(C.low_weight_words(8, dual=True))
            (253, 506)
        """
        if flag(dual, "dual"):
            G = dense(self.parity_check_matrix())
        else:
            G = dense(self.generator_matrix())
        if G.nrows() == 0:
            return []
        limit = integer(limit, "limit", 1)
        if max_weight is None:
            max_weight = words.minimum_distance(G)
        max_weight = min(integer(max_weight, "max_weight"), self.length())
        return words.words_up_to(G, max_weight, limit).rows()

    @cached_method
    def _weight_counts(self) -> tuple[int, ...]:
        return tuple(map(ZZ, weight_distribution(basis_of(self))))

    def weight_distribution(self, algorithm: str | None = None) -> list[int]:
        r"""
        Return the number of words of each weight. ``spectrum`` is the same.

        It counts the words of the code or of its dual, whichever are fewer, and refuses if that would take
        days. Sage's names for ``algorithm`` all give the same.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: catalog.load("bch-63-45").weight_distribution()[:9]
            [1, 0, 0, 0, 0, 0, 0, 3411, 23877]
        """
        if algorithm is not None:
            choice(algorithm, "algorithm", ("binary", "gap", "leon"))
        return list(self._weight_counts())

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

    @cached_method
    def covering_radius(self) -> int:
        r"""
        Return the largest distance of any word from the code. The code may have up to `2^{28}` syndromes.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: catalog.load("bch-63-45").covering_radius()
            5
        """
        return ZZ(cosets.covering_radius(dense(self.parity_check_matrix())))

    def binomial_moment(self, i: int) -> int:
        r"""
        Return the number of pairs of a set of ``i`` positions and a non-zero word within it, up to factors.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode(codes.HammingCode(GF(2), 3)).binomial_moment(4)
            35
        """
        n = int(self.length())
        i = integer(i, "i", 0, n)
        counts = self.weight_distribution()
        pairs = sum(counts[weight] * math.comb(n - weight, i - weight) for weight in range(1, i + 1))
        return ZZ(pairs) // (self.base_ring().order() - 1)

    def assmus_mattson_designs(self, t: int, mode: str | None = None) -> Any:
        r"""
        Return the ``t``-designs that the theorem of Assmus and Mattson finds in a binary code, or 0.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode(codes.GolayCode(GF(2))).assmus_mattson_designs(5)[:2]
            ['weights from C: ', [8, 12, 16, 24]]
        """
        self._require_both_distances("the theorem of Assmus and Mattson")
        if self.base_ring().order() > 2:
            raise NotImplementedError(
                "assmus_mattson_designs is for binary codes: it counts each multiple of a word as a block"
            )
        return super().assmus_mattson_designs(integer(t, "t", 1), mode)

    def _require_both_distances(self, what: str) -> None:
        if self.dimension() in (0, self.length()):
            raise ValueError(f"{what} needs a code that is neither the zero code nor the whole space")

    def zeta_polynomial(self, name: str = "T") -> Any:
        r"""
        Return Duursma's zeta polynomial. The code and its dual need a minimum distance of 2 or more.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode(codes.HammingCode(GF(2), 3)).zeta_polynomial()
            2/5*T^2 + 2/5*T + 1/5
        """
        self._require_both_distances("the zeta polynomial")
        self.weight_distribution()  # it refuses a large code at once, and the minimum distance would not
        if min(self.minimum_distance(), self.dual_code().minimum_distance()) < 2:
            raise ValueError(
                "the zeta polynomial needs a minimum distance of 2 or more, in the dual code too"
            )
        return super().zeta_polynomial(name)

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

    def chinen_polynomial(self) -> Any:
        r"""
        Return Chinen's zeta polynomial, which joins those of the code and of its dual.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode(codes.GolayCode(GF(2))).chinen_polynomial().degree()
            10
        """
        own = self.zeta_polynomial("t")
        dual = self.dual_code().zeta_polynomial("t")
        t = own.parent().gen()
        gap = self.minimum_distance() - self.dual_code().minimum_distance()
        factor = sage.all.sqrt(self.base_ring().order()) ** (2 * self.dimension() - self.length())
        own *= t ** max(0, gap)
        dual *= t ** max(0, -gap)
        if factor in sage.all.QQ:
            return (own + sage.all.QQ(factor) * dual) / (1 + sage.all.QQ(factor))
        symbol = sage.all.SR.var("t")
        return (own(symbol) + factor * dual(symbol)) / (1 + factor)
