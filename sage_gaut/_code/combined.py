"""The codes that are made from two. They carry the sparse checks, labels and automorphisms of both."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from sage_gaut._code.derived import CodeWithRelatives
from sage_gaut._code.inherited import basis_of, other_code
from sage_gaut._code.labels import PositionLabels
from sage_gaut._kernels.polar import MAX_SIZE
from sage_gaut._sage import AbstractLinearCode, Matrix
from sage_gaut.algebra.convert.arrays import check_shape, dense
from sage_gaut.algebra.linear import blocks
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.algebra.linear.subspaces import null_space, rows_outside

if TYPE_CHECKING:
    from sage_gaut._code.gaut_code import GAutCode


def _diagonal(first: Matrix, second: Matrix) -> Matrix:
    return blocks.joined([[first, None], [None, second]])


def _identity(code: AbstractLinearCode) -> Matrix:
    return blocks.identity(code.base_ring(), int(code.length()))


def _with_product_order(
    labels: PositionLabels, outer: PositionLabels, inner: PositionLabels
) -> PositionLabels:
    """The polar transform of a product is the product of the transforms."""
    if outer.sc_order is None or inner.sc_order is None or outer.sc_size * inner.sc_size > MAX_SIZE:
        return labels

    def pairs(high: Sequence[int], low: Sequence[int]) -> list[int]:
        return [i * inner.sc_size + j for i in high for j in low]

    order = pairs(outer.sc_order, inner.sc_order)
    unknown = pairs(outer.sc_order + outer.sc_erased, inner.sc_order + inner.sc_erased)
    return labels.with_order(order, set(unknown) - set(order))


class CodeWithCombinations(CodeWithRelatives):
    """The part of ``GAutCode`` that combines it with another code."""

    def _partner(self, other: AbstractLinearCode, *, same_length: bool = False) -> "GAutCode":
        other = other_code(other)
        if other.base_ring() != self.base_ring():
            names = f"{field_name(self.base_ring())} and {field_name(other.base_ring())}"
            raise ValueError(f"the codes differ in their field: {names}")
        if same_length and other.length() != self.length():
            raise ValueError(f"the codes differ in their length: {self.length()} and {other.length()}")
        if isinstance(other, CodeWithCombinations):
            return cast("GAutCode", other)
        return self._encoded_by(other, basis_of(other))

    def _labels_before(self, other: "GAutCode") -> PositionLabels:
        """
        The labels of this code's positions, followed by those of the other's.

        The codes get the two middle quarters of a polar transform, whose first quarter is erased and whose
        last is zero. Successive cancellation then decodes one after the other, each as if it were alone.
        """
        n = int(self.length())
        punctured = self.punctured_positions() + [n + j for j in other.punctured_positions()]
        repeated = self.repeated_positions() + [n + j for j in other.repeated_positions()]
        labels = PositionLabels(tuple(punctured), tuple(repeated))
        ours, theirs = self._labels, other._labels
        if ours.sc_order is None or theirs.sc_order is None:
            return labels
        size = max(ours.sc_size, theirs.sc_size)

        def placed(first: Sequence[int], second: Sequence[int]) -> list[int]:
            return [size + index for index in first] + [2 * size + index for index in second]

        erased = [*range(size), *placed(ours.sc_erased, theirs.sc_erased)]
        return labels.with_order(placed(ours.sc_order, theirs.sc_order), erased)

    def _each_alone(self, other: "GAutCode") -> list[Matrix]:
        """The known automorphisms of each of two codes side by side, which leave the other as it is."""
        on_the_left = [_diagonal(T, _identity(other)) for T in self.known_automorphisms()]
        on_the_right = [_diagonal(_identity(self), T) for T in other.known_automorphisms()]
        return on_the_left + on_the_right

    def _side_by_side(self, other: "GAutCode", G: Matrix) -> "GAutCode":
        """The subcode of the direct sum that ``G`` spans. Further checks join the two parts."""
        apart = dense(_diagonal(self.decoding_matrix(), other.decoding_matrix()))
        H = apart.stack(rows_outside(apart, null_space(G)))
        together = [_diagonal(S, T) for S in self.known_automorphisms() for T in other.known_automorphisms()]
        return self._relative(H, G, self._labels_before(other), together + self._each_alone(other))

    def direct_sum(self, other: AbstractLinearCode) -> "GAutCode":
        r"""
        Return the code of the words `(u, v)`, with `u` in this code and `v` in ``other``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).direct_sum(GAutCode([[1, 1, 1]], punctured=[0])).punctured_positions()
            [2]
        """
        other = self._partner(other)
        H = _diagonal(self.decoding_matrix(), other.decoding_matrix())
        G = None
        if H.is_dense():
            G = dense(_diagonal(basis_of(self), basis_of(other)))
        return self._relative(H, G, self._labels_before(other), self._each_alone(other))

    def juxtapose(self, other: AbstractLinearCode) -> "GAutCode":
        r"""
        Return the code that encodes each message with both codes, one word after the other.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).juxtapose(GAutCode([[1, 1]])).minimum_distance()
            4
        """
        other = self._partner(other)
        if other.dimension() != self.dimension():
            raise ValueError(
                f"the codes differ in their dimension: {self.dimension()} and {other.dimension()}"
            )
        code = self._side_by_side(other, basis_of(self).augment(basis_of(other)))
        order = self._labels.sc_order
        if order is not None and basis_of(self) == basis_of(other):  # copies of a bit share its index
            code._labels = code._labels.with_order(order * 2, self._labels.sc_erased)
        return code

    def construction_x(self, other: AbstractLinearCode, aux: AbstractLinearCode) -> "GAutCode":
        r"""
        Return the code that appends to each word a word of ``aux``, by its coset of the subcode ``other``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.HammingCode(GF(2), 3))
            sage: C.construction_x(C.dual_code(), GAutCode([[0]])).minimum_distance()
            4
        """
        subcode = self._partner(other, same_length=True)
        tails = self._partner(aux)
        if not subcode.is_subcode(self):
            raise ValueError(f"{other} is not a subcode of {self}")
        cosets = self.dimension() - subcode.dimension()
        if tails.dimension() > cosets:
            raise ValueError(f"aux may have dimension {cosets} at most, and has {tails.dimension()}")
        left = basis_of(subcode).stack(rows_outside(basis_of(subcode), basis_of(self)))
        right = left.new_matrix(self.dimension() - tails.dimension(), tails.length()).stack(basis_of(tails))
        return self._side_by_side(tails, left.augment(right))

    def u_u_plus_v_code(self, other: AbstractLinearCode) -> "GAutCode":
        r"""
        Return the code of the words `(u, u + v)`, with `u` in this code and `v` in ``other``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 1, 1]])
            sage: C.u_u_plus_v_code(C.dual_code()).minimum_distance()
            4
        """
        other = self._partner(other, same_length=True)
        H = blocks.joined(
            [[self.decoding_matrix(), None], [-other.decoding_matrix(), other.decoding_matrix()]]
        )
        G = None
        if H.is_dense():
            G = dense(blocks.joined([[basis_of(self), basis_of(self)], [None, basis_of(other)]]))
        candidates = []
        for T in self.known_automorphisms() + other.known_automorphisms():
            one = T.parent().one()
            if T in self.gaut() and T in other.gaut():
                candidates.append(_diagonal(T, T))
            elif T in self.gaut():
                candidates.append(blocks.joined([[T, None], [T - one, one]]))
            else:
                candidates.append(blocks.joined([[one, None], [one - T, T]]))
        labels = self._labels_before(other)
        if self.sc_order() == other.sc_order():  # the polar transform gives u + v, and then u
            labels = _with_product_order(labels, PositionLabels(sc_order=(1, 0)), self._labels)
        return self._relative(H, G, labels, candidates)

    def product_code(self, other: AbstractLinearCode) -> "GAutCode":
        r"""
        Return the code of the matrices whose columns lie in this code and whose rows lie in ``other``.

        A word lists its matrix row by row. An entry is sent as often as its row times as often as its column.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).product_code(GAutCode([[1, 1]]))
            [6, 2] GAut code over GF(2)
        """
        other = self._partner(other)
        check_shape(0, self.length() * other.length())
        on_columns = blocks.kronecker(self.decoding_matrix(), _identity(other))
        on_rows = blocks.kronecker(_identity(self), other.decoding_matrix())
        H = blocks.joined([[on_columns], [on_rows]])
        G = None
        if H.is_dense():
            G = dense(blocks.kronecker(basis_of(self), basis_of(other)))
        candidates = [blocks.kronecker(T, _identity(other)) for T in self.known_automorphisms()]
        candidates += [blocks.kronecker(_identity(self), T) for T in other.known_automorphisms()]
        sent = [i * other.length() + j for i in self.sent_positions() for j in other.sent_positions()]
        labels = _with_product_order(PositionLabels.sending(sent, H.ncols()), self._labels, other._labels)
        return self._relative(H, G, labels, candidates)

    def intersection(self, other: AbstractLinearCode) -> "GAutCode":
        r"""
        Return the code of the words that lie in both, with the checks of both.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0]]).intersection(GAutCode([[0, 1, 1]]))
            [3, 1] GAut code over GF(2)
        """
        other = self._partner(other, same_length=True)
        H = blocks.joined([[self.decoding_matrix()], [other.decoding_matrix()]])
        return self._relative(H, None, self._labels, self.known_automorphisms() + other.known_automorphisms())
