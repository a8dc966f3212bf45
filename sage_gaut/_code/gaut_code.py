"""The class of codes."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any, ClassVar

from sage_gaut._arguments import describe, integer
from sage_gaut._code.classical import CodeWithClassicalGroup
from sage_gaut._code.decoding import CodeWithDecoders, NearestWordDecoder
from sage_gaut._code.encoder import CodeWithEncoder, default_encoder
from sage_gaut._code.labels import PositionLabels
from sage_gaut._code.module import CodeAsModule
from sage_gaut._code.records import RECORD_VERSION, code_record, read_code_record
from sage_gaut._code.symmetries import checked_automorphisms
from sage_gaut._code.weights import CodeWithWeights
from sage_gaut._sage import (
    ZZ,
    AbstractLinearCode,
    LinearCode,
    Matrix,
    cached_method,
)
from sage_gaut.algebra import words
from sage_gaut.algebra.convert.arrays import MAX_DENSE, dense, frozen, to_matrix
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.convert.records import read_field
from sage_gaut.algebra.linear.fields import field_name
from sage_gaut.algebra.linear.rank import independent_row_indices, rows_of, spans
from sage_gaut.algebra.linear.subspaces import independent_rows, null_space
from sage_gaut.types import CodeLike, FieldLike, MapLike, Maps, MatrixLike


def as_code(C: CodeLike) -> GAutCode:
    """Return ``C`` as a :class:`GAutCode`; it may be any Sage linear code or a parity-check matrix."""
    if isinstance(C, GAutCode):
        return C
    if isinstance(C, str):
        raise TypeError(
            f"expected a code or a matrix, not {describe(C)}; "
            "catalog.load takes names, and load_code reads files"
        )
    if C is None or isinstance(C, numbers.Number | type):
        raise TypeError(f"expected a code or a matrix, not {describe(C)}")
    return GAutCode(C)


def as_binary_code(C: CodeLike, what: str) -> GAutCode:
    C = as_code(C)
    if not words.is_binary(C):
        raise ValueError(f"{what} needs a binary code, and this one is over {field_name(C.base_ring())}")
    return C


def with_proven_automorphisms(C: GAutCode, matrices: list[Matrix]) -> GAutCode:
    """The code with these immutable matrices, without the verification that takes seconds on a long code."""
    carrier = GAutCode(C, automorphisms=[])
    carrier._automorphisms = matrices
    return carrier


def code_from_record(version: int, record: dict[str, Any], field: FieldLike | None = None) -> GAutCode:
    """The inverse of ``code_record``, with every check of the constructor."""
    return GAutCode._encoded_by(**read_code_record(version, record, field))


code_from_record.__module__ = "sage_gaut.code"  # pickles name it there, where the decoders come with it


class GAutCode(CodeWithEncoder, CodeWithClassicalGroup, CodeWithWeights, CodeWithDecoders, CodeAsModule):
    r"""
    The linear code `\{x : Hx = 0\}`, with `H` kept as given for decoding.

    Two codes are equal when they have the same words, whatever else they carry.

    INPUT:

    - ``H`` -- a Sage matrix over a finite field; an array, a ``scipy.sparse`` matrix or a list of rows;
      or any Sage linear code. Rows may be redundant.
    - ``field`` -- (default: that of ``H``, or ``GF(2)``) integers outside it are refused, not reduced
    - ``values`` -- what an integer means in an extension field: ``"integer"`` for the digits of its
      polynomial, or ``"exponent"`` for a power of the primitive element, with -1 for zero
    - ``automorphisms`` -- matrices or permutations to carry along; each is verified
    - ``punctured`` -- positions, from 0, that :func:`simulate` does not send
    - ``repeated`` -- positions that are sent once more for each time that they are listed
    - ``sc_order`` -- for each position, its index in the polar transform of successive cancellation
    - ``sc_erased`` -- indices without a position that are unknown; any other such index is a known zero
    - ``name`` -- what results and plots call the code

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = GAutCode([[1, 1, 0], [0, 1, 1], [1, 0, 1]]); C
        [3, 1] GAut code over GF(2)
        sage: C.encode(vector(GF(2), [1]))
        (1, 1, 1)
        sage: GAutCode([[1, 2, 3]], field=GF(4), values="integer").parity_check_matrix()
        [     1     z2 z2 + 1]
        sage: loads(dumps(C)) == C == codes.ParityCheckCode(GF(2), 2).dual_code()
        True
    """

    _registered_encoders: ClassVar[dict[str, Any]] = {"GeneratorMatrix": default_encoder}
    _registered_decoders: ClassVar[dict[str, Any]] = {"NearestWord": NearestWordDecoder}
    _decoding: Matrix
    _automorphisms: list[Matrix]
    _labels: PositionLabels
    _name: str | None

    def __init__(
        self,
        H: CodeLike,
        *,
        field: FieldLike | None = None,
        values: str | None = None,
        automorphisms: Maps | None = None,
        punctured: Iterable[int] | None = None,
        repeated: Iterable[int] | None = None,
        sc_order: Iterable[int] | None = None,
        sc_erased: Iterable[int] | None = None,
        name: str | None = None,
    ) -> None:
        self._generator: Matrix | None = None
        labels: dict[str, Any] = {}
        if isinstance(H, GAutCode):
            if automorphisms is None:
                automorphisms = H._automorphisms
            if name is None:
                name = H._name
            labels = H._labels.as_options()
            self._generator = H._generator
            H = H._decoding
        elif isinstance(H, AbstractLinearCode):
            self._generator = independent_rows(dense(H.generator_matrix()))
            H = H.parity_check_matrix()
        self._decoding = frozen(to_matrix(H, field, values))
        n = self._decoding.ncols()
        field = self._decoding.base_ring()
        if n == 0:
            raise ValueError("a code needs at least one coordinate, and the matrix has no columns")
        if self._generator is not None:
            self._generator = frozen(to_matrix(self._generator, field))
        if not isinstance(name, str | None):
            raise TypeError(f"name must be a string, not {name!r}")
        super().__init__(field, n, "GeneratorMatrix", "Syndrome")
        self._name = name
        if sc_order is not None:
            labels["sc_erased"] = ()  # they belong to the earlier order
        given = {"punctured": punctured, "repeated": repeated, "sc_order": sc_order, "sc_erased": sc_erased}
        labels |= {option: value for option, value in given.items() if value is not None}
        self._labels = PositionLabels.checked(n, **labels)
        self._automorphisms = []
        if automorphisms is not None:
            self._automorphisms = checked_automorphisms(self, automorphisms)

    @classmethod
    def from_generator_matrix(
        cls, G: MatrixLike, *, field: FieldLike | None = None, values: str | None = None, **options: Any
    ) -> GAutCode:
        r"""
        Return the code spanned by the rows of ``G``; it encodes with the independent ones.

        The options are those of :class:`GAutCode`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode.from_generator_matrix([[1, 1, 1]]).parity_check_matrix()
            [1 0 1]
            [0 1 1]
        """
        G = independent_rows(dense(to_matrix(G, field, values)))
        return cls._encoded_by(null_space(G), G, **options)

    @classmethod
    def _encoded_by(cls, H: Matrix, G: Matrix | None, **options: Any) -> GAutCode:
        """Return the code with the checks ``H`` that encodes with ``G``. The two must belong together."""
        plain = cls(H)
        if G is not None:
            plain._generator = frozen(G)
        return cls(plain, **options)

    @classmethod
    def from_ccm(cls, A: MapLike, k: int, *, field: FieldLike | None = None) -> GAutCode:
        r"""
        Return the code of dimension ``k`` that ``A`` characterizes (Theorem 2).

        Its parity-check matrix is the first `n - k` rows of `A^{-1}`, and ``A`` is a CCM for it.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.HammingCode(GF(3), 2))
            sage: GAutCode.from_ccm(C.random_ccm(), 2).parity_check_matrix() == C.parity_check_matrix()
            True
        """
        A = to_square(A, field)
        n = A.nrows()
        checks = n - integer(k, "k", 0, n)
        if A.rank() < n:
            raise ValueError("the matrix is singular, so it characterizes no code")
        return cls((~A).matrix_from_rows(range(checks)))

    def _repr_(self) -> str:
        text = f"[{self.length()}, {self.dimension()}] GAut code over {field_name(self.base_ring())}"
        if not (self._labels.punctured or self._labels.repeated):
            return text
        unit = "bits" if self.base_ring().order() == 2 else "symbols"
        return f"{text}, {len(self.sent_positions())} {unit} sent"

    def _latex_(self) -> str:
        field = self.base_ring()._latex_()
        return rf"[{self.length()}, {self.dimension()}]\textnormal{{ GAut code over }}{field}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GAutCode):
            return bool(super().__eq__(other))
        if self is other:
            return True
        if self.base_ring() != other.base_ring() or self.length() != other.length():
            return False
        return self.dimension() == other.dimension() and spans(self.parity_check_matrix(), other._decoding)

    @cached_method
    def __hash__(self) -> int:
        if self.length() > MAX_DENSE or not self.dimension():
            return hash((self.length(), self.dimension(), self.base_ring()))
        return hash(LinearCode(null_space(dense(self._decoding))))

    def __reduce__(self) -> tuple[Any, ...]:
        # Sage's own pickles do not open in an older Sage, so the field goes along only if it must.
        record = code_record(self)
        if read_field(record["field"]) is self.base_ring():
            return code_from_record, (RECORD_VERSION, record, None)
        return code_from_record, (RECORD_VERSION, record, self.base_ring())

    def name(self) -> str:
        r"""
        Return what results and plots call the code.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).name(), GAutCode([[1, 1, 1]], name="parity").name()
            ('(3,2)', 'parity')
        """
        return self._name or f"({self.length()},{self.dimension()})"

    def decoding_matrix(self) -> Matrix:
        r"""
        Return `H` as given, redundant rows included: what BP runs on.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1], [1, 1]]).decoding_matrix()
            [1 1]
            [1 1]
        """
        return self._decoding

    def with_decoding_matrix(self, H: MatrixLike) -> GAutCode:
        r"""
        Return the same code, with all that it carries, to be decoded on another of its matrices.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 0], [0, 1, 1]])
            sage: C.with_decoding_matrix([[1, 1, 0], [1, 0, 1]]) == C
            True
        """
        H = to_matrix(H, self.base_ring())
        if H.ncols() != self.length():
            raise ValueError(f"the matrix has {H.ncols()} columns, and the code has length {self.length()}")
        if not spans(self.parity_check_matrix(), H):
            raise ValueError("the matrix defines another code: it has a row that is not a dual code word")
        rank = len(independent_row_indices(H))
        checks = self.length() - self.dimension()
        if rank < checks:
            raise ValueError(f"the matrix defines another code: its rank is {rank}, not {checks}")
        return self._encoded_by(
            H,
            self._generator,
            automorphisms=self._automorphisms,
            name=self._name,
            **self._labels.as_options(),
        )

    @cached_method
    def _independent_checks(self) -> list[int]:
        return independent_row_indices(self._decoding)

    @cached_method
    def parity_check_matrix(self) -> Matrix:
        r"""
        Return the independent rows of `H`, in order.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0], [1, 1, 0], [0, 1, 1]]).parity_check_matrix()
            [1 1 0]
            [0 1 1]
        """
        rows = self._independent_checks()
        if len(rows) == self._decoding.nrows():
            return self._decoding
        return frozen(rows_of(self._decoding, rows))

    def dimension(self) -> int:
        r"""
        Return `k`, the length less the rank of `H`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0], [1, 1, 0]]).dimension()
            2
        """
        return ZZ(self.length() - len(self._independent_checks()))

    @cached_method
    def generator_matrix(self, encoder_name: str | None = None, **options: Any) -> Matrix:
        r"""
        Return the generator matrix that the code was made from, or else the one in echelon form.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).generator_matrix()
            [1 0 1]
            [0 1 1]
        """
        if encoder_name not in (None, "GeneratorMatrix"):
            return super().generator_matrix(encoder_name, **options)
        if self._generator is None:
            return frozen(null_space(dense(self._decoding)))
        return self._generator

    def known_automorphisms(self) -> list[Matrix]:
        r"""
        Return the matrices that the code carries. The ensemble decoders use the first by default.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]], automorphisms=[Permutation([2, 1])]).known_automorphisms()[0]
            [0 1]
            [1 0]
        """
        return list(self._automorphisms)

    def punctured_positions(self) -> list[int]:
        r"""
        Return the positions that :func:`simulate` does not send.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]], punctured=[2]).punctured_positions()
            [2]
        """
        return list(self._labels.punctured)

    def repeated_positions(self) -> list[int]:
        r"""
        Return the positions that are sent again, each as often as it is repeated.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]], repeated=[0, 1, 0]).repeated_positions()
            [0, 1, 0]
        """
        return list(self._labels.repeated)

    def sent_positions(self) -> list[int]:
        r"""
        Return the positions in the order in which they are sent.

        Those that are not punctured come first, and then the repeated ones.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 1]], punctured=[0], repeated=[2, 1]); C
            [3, 2] GAut code over GF(2), 4 bits sent
            sage: C.sent_positions()
            [1, 2, 2, 1]
        """
        punctured = set(self._labels.punctured)
        sent_once = [j for j in range(self.length()) if j not in punctured]
        return sent_once + self.repeated_positions()

    def sc_order(self) -> list[int] | None:
        r"""
        Return each position's index in the polar transform, or ``None`` if the code carries no such order.

        Successive cancellation (SC) decodes in this order, unless it is given another.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]], sc_order=[2, 1, 0]).sc_order()
            [2, 1, 0]
        """
        if self._labels.sc_order is None:
            return None
        return list(self._labels.sc_order)

    def sc_erased(self) -> list[int]:
        r"""
        Return the indices of the polar transform that puncturing has taken out of :meth:`sc_order`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: P = polar_code(8, 4).punctured([0])
            sage: P.sc_order(), P.sc_erased()
            ([1, 2, 3, 4, 5, 6, 7], [0])
        """
        return list(self._labels.sc_erased)
