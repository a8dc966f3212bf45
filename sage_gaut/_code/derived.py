"""
The codes that are made from one code. Each carries what still applies of that code.

That is its sparse checks, the labels of the positions that remain, and those known automorphisms that still
map the code onto itself.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, cast

from sage_gaut._arguments import integer, unmasked
from sage_gaut._code.inherited import basis_of
from sage_gaut._code.labels import PositionLabels
from sage_gaut._code.symmetries import CodeWithGroup
from sage_gaut._sage import Matrix
from sage_gaut.algebra.classical.transformations import Transformation, twisted
from sage_gaut.algebra.convert.arrays import dense, frozen
from sage_gaut.algebra.convert.binary_image import binary_image
from sage_gaut.algebra.convert.maps import map_matrix, permutation_images
from sage_gaut.algebra.linear import blocks
from sage_gaut.algebra.linear.elimination import eliminate
from sage_gaut.algebra.linear.fields import field_name, finite_field
from sage_gaut.algebra.linear.rank import spans
from sage_gaut.algebra.linear.subspaces import independent_rows, null_space
from sage_gaut.algebra.sparsify import make_invertible
from sage_gaut.types import FieldLike, MapLike

if TYPE_CHECKING:
    from sage_gaut._code.gaut_code import GAutCode


class CodeWithRelatives(CodeWithGroup):
    """The part of ``GAutCode`` that permutes, shortens, punctures and extends it."""

    _original: CodeWithRelatives | None = None

    def _relative(
        self,
        H: Matrix,
        G: Matrix | None,
        labels: PositionLabels,
        candidates: Iterable[Matrix] = (),
        name: str | None = None,
    ) -> GAutCode:
        """A new code, which carries those of the candidates that are its automorphisms."""
        code = self._encoded_by(H, G, name=name, **labels.as_options())
        distinct = dict.fromkeys(frozen(dense(T)) for T in candidates)
        code._automorphisms = [T for T in distinct if code.gaut()._preserves(T)]
        return code

    def _transformed(self, transformation: Transformation, G: Matrix | None) -> GAutCode:
        """The image of the code, which encodes with ``G``."""
        images, factors, twist = transformation
        inverses = [~factor for factor in factors]
        H = blocks.submatrix(twisted(self.decoding_matrix(), twist), None, images)
        automorphisms = []
        for T in self.known_automorphisms():
            reordered = blocks.submatrix(twisted(T, twist), images, images)
            automorphisms.append(blocks.rescaled(reordered, factors, inverses))
        H = blocks.rescaled(H, None, inverses)
        return self._relative(H, G, self._labels.selected(images), automorphisms, self._name)

    def permuted_code(self, p: MapLike) -> GAutCode:
        r"""
        Return the code whose position `i` is the position `p(i)` of this one.

        ``p`` is a Sage permutation, or the list of its images from 0 or from 1.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0]], punctured=[0]).permuted_code(Permutation([2, 3, 1]))
            sage: C.decoding_matrix(), C.punctured_positions()
            ([1 0 1], [2])
        """
        field = self.base_ring()
        P = map_matrix(p, field, self.length())
        images = permutation_images(P)
        if images is None or P.dimensions() != (self.length(), self.length()):
            raise ValueError(f"p must be a permutation of the code's {self.length()} positions")
        G = self._short_generator()
        if G is not None:
            G = blocks.submatrix(G, None, images)
        return self._transformed(Transformation(images, (field.one(),) * len(images)), G)

    def _short_generator(self) -> Matrix | None:
        """The generator matrix, unless the code is so long that it encodes without one."""
        if self._generator is None and self.decoding_matrix().is_sparse():
            return None
        return dense(self.generator_matrix())

    def _kept_and_lost(self, positions: Iterable[int]) -> tuple[list[int], list[int]]:
        listed = unmasked(positions, "L", self.length())
        lost = {integer(j, "each position", 0, self.length() - 1) for j in listed}
        kept = [j for j in range(self.length()) if j not in lost]
        if not kept:
            raise ValueError("removing every position leaves no code")
        return kept, sorted(lost)

    def _on_positions(self, kept: Sequence[int], G: Matrix | None, name: str | None) -> GAutCode:
        """The words that are zero outside these positions."""
        H = blocks.without_zero_rows(blocks.submatrix(self.decoding_matrix(), None, kept))
        candidates = []
        if self.known_automorphisms():
            basis = null_space(dense(H)).transpose()
            lost = sorted(set(range(self.length())) - set(kept))
            for T in self.known_automorphisms():
                if (blocks.submatrix(T, lost, kept) * basis).is_zero():
                    candidates.append(make_invertible(blocks.submatrix(T, kept, kept), dense(H)))
        return self._relative(H, G, self._labels.selected(kept), candidates, name)

    def shortened(self, L: Iterable[int]) -> GAutCode:
        r"""
        Return the words that are zero at the positions ``L``, counted from 0, without those positions.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: catalog.load("bch-63-45").shortened(range(56, 63))
            [56, 38] GAut code over GF(2)
        """
        kept, _ = self._kept_and_lost(L)
        return self._on_positions(kept, None, None)

    def reduced(self) -> GAutCode:
        r"""
        Return the code without the coordinates that are zero in every word.

        The known automorphisms act on the words as before. One that the cut leaves singular is made
        invertible again by adding checks to its rows.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0], [0, 0, 1]], automorphisms=[[[1, 0, 0], [1, 0, 1], [1, 1, 0]]])
            sage: R = C.reduced(); R
            [2, 1] GAut code over GF(2)
            sage: R.known_automorphisms()[0].is_invertible()
            True
        """
        G = dense(self.generator_matrix())
        kept = sorted({j for _, j in G.nonzero_positions()})
        if not kept:
            raise ValueError("every coordinate of the zero code is always zero, so nothing would remain")
        return self._on_positions(kept, G.matrix_from_columns(kept), self._name)

    def punctured(self, L: Iterable[int]) -> GAutCode:
        r"""
        Return the code without the positions ``L``, counted from 0.

        The checks at such a position are added to each other until it is gone. An automorphism that needs the
        position takes the sum that one of those checks gives. :func:`puncture` looks for lighter checks too.
        To keep a code and only not send some positions, use ``punctured=`` of :class:`GAutCode`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: P = catalog.load("bch-63-45").punctured([62]); P
            [62, 45] GAut code over GF(2)
            sage: P.known_automorphisms()[0] in P.gaut()
            True
        """
        kept, lost = self._kept_and_lost(L)
        elimination = eliminate(self.decoding_matrix(), lost)
        H = blocks.submatrix(elimination.checks, None, kept)
        candidates = []
        for T in self.known_automorphisms():
            rows = blocks.submatrix(T, kept, None) * dense(elimination.recovery)
            # A word within the lost positions vanishes, and so must its image.
            if blocks.submatrix(rows, None, lost).is_zero():
                candidates.append(make_invertible(blocks.submatrix(rows, None, kept), dense(H)))
        code = self._relative(H, None, self._labels.after_puncturing(kept), candidates)
        code._original = self
        return code

    def extended_code(self) -> GAutCode:
        r"""
        Return the code with one more position, which makes the sum of every word zero.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: E = catalog.load("bch-63-45").extended_code()
            sage: E.minimum_distance(), is_monomial(E.known_automorphisms()[0])
            (8, True)
        """
        ones = self.decoding_matrix().new_matrix(1, self.length(), [1] * self.length(), sparse=False)
        one = ones.new_matrix(1, 1, [1])
        H = blocks.joined([[self.decoding_matrix(), None], [ones, one]])
        G = self._short_generator()
        if G is not None:
            G = G.augment(-G * ones.transpose())
        candidates = [blocks.joined([[T, None], [ones - ones * T, one]]) for T in self.known_automorphisms()]
        labels = self._labels
        if labels.sc_order is not None:
            labels = labels.extended(is_zero=spans(self.parity_check_matrix(), ones))
        code = self._relative(H, G, labels, candidates)
        code._original = self
        return code

    def original_code(self) -> GAutCode:
        r"""
        Return the code that was extended or punctured to give this one, as Sage's codes do.

        Files and pickles do not store it. But a code whose words all sum to zero is always the extension of
        the code without its last position, so for a loaded one that is returned.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = catalog.load("bch-63-45")
            sage: C.extended_code().original_code() is C is C.punctured([0]).original_code()
            True
            sage: loads(dumps(C.extended_code())).original_code() == C
            True
        """
        if self._original is not None:
            return cast("GAutCode", self._original)
        n = self.length()
        ones = self.decoding_matrix().new_matrix(1, n, [1] * n)
        if n == 1 or not spans(self.parity_check_matrix(), ones):
            raise ValueError("this code has no original: it is neither extended nor a result of punctured")
        return self.punctured([n - 1])

    def dual_code(self) -> GAutCode:
        r"""
        Return the dual code. It carries the transposes of the known automorphisms.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).dual_code()
            [3, 1] GAut code over GF(2)
        """
        transposes = [T.transpose() for T in self._automorphisms]
        return self._encoded_by(
            self.generator_matrix(),
            dense(self.parity_check_matrix()),
            automorphisms=transposes,
            **self._labels.of_dual().as_options(),
        )

    def galois_closure(self, F0: FieldLike) -> GAutCode:
        r"""
        Return the least code that holds this one and its conjugates over the subfield ``F0``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: a = GF(8).gen()
            sage: GAutCode.from_generator_matrix([[1, a, a^2]]).galois_closure(GF(2)).dimension()
            3
        """
        field = self.base_ring()
        subfield = finite_field(F0)
        G = basis_of(self)
        if field.characteristic() != subfield.characteristic() or field.degree() % subfield.degree():
            raise ValueError(f"{subfield} is no subfield of {field}")
        for _ in range(field.degree() // subfield.degree() - 1):
            G = independent_rows(G.stack(twisted(G, subfield.degree())))
        if G.nrows() == self.dimension():
            return self._relative(self.decoding_matrix(), G.echelon_form(), self._labels, self._automorphisms)
        return self._relative(null_space(G), G.echelon_form(), self._labels, self._automorphisms)

    def binary_image(self) -> GAutCode:
        r"""
        Return the binary code of length `nm` whose words are the bits of this code's, over `GF(2^m)`.

        Symbol `j` is on bits `jm, \dots, jm + m - 1`: its coefficients in the field's generator, the
        lowest first. Each entry of the decoding matrix and of the known automorphisms becomes an
        `m \times m` block, so a monomial matrix turns into a sparse generalized automorphism. The bits of
        a punctured symbol are punctured. A binary code is its own image.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: a = GF(4).gen()
            sage: B = GAutCode([[1, a]], automorphisms=[a * identity_matrix(2)]).binary_image(); B
            [4, 2] GAut code over GF(2)
            sage: B.decoding_matrix()
            [1 0 0 1]
            [0 1 1 1]
            sage: weight_over_permutation(B.known_automorphisms()[0])
            2
        """
        field = self.base_ring()
        if field.characteristic() != 2:
            raise ValueError(
                f"a binary image needs a field with 2^m elements, and this code is over {field_name(field)}"
            )
        m = int(field.degree())
        if m == 1:
            return cast("GAutCode", self)
        G = None
        if self._generator is not None:
            G = dense(binary_image(self._generator.transpose()).transpose())
        return self._encoded_by(
            binary_image(self._decoding),
            G,
            automorphisms=[binary_image(T) for T in self._automorphisms],
            punctured=[m * j + bit for j in self._labels.punctured for bit in range(m)],
            repeated=[m * j + bit for j in self._labels.repeated for bit in range(m)],
            name=self._name and f"binary image of {self._name}",
        )
