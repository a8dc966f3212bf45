"""Encoding and its inverse, for one word or a batch, by the kernels."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._arguments import choice
from sage_gaut._code.symbol_arrays import as_symbols, is_batch, to_elements
from sage_gaut._feedback import stopwatch
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, echelon, pack, unpack
from sage_gaut._kernels.plans.field import MAX_ORDER
from sage_gaut._kernels.triangular import SparseGenerator, first_information_set
from sage_gaut._sage import AbstractLinearCode, LinearCodeGeneratorMatrixEncoder, Vector, VectorSpace, sage
from sage_gaut.algebra.convert.arrays import dense, sparse_support
from sage_gaut.algebra.convert.symbols import from_symbols, kernel_field, sparse_symbols
from sage_gaut.types import SymbolsLike

_STEP_BITS = 1 << 26  # encoded between two chances for Ctrl-C


class _BinaryMap:
    """Multiplies rows of bits by a matrix, which is packed or a ``SparseGenerator``."""

    def __init__(self, matrix: Any, columns: int) -> None:
        self._encoder = native.Encoder(matrix, columns)
        self._columns = columns

    def apply(self, rows: Bits) -> Bits:
        return unpack(self._encoder.encode(pack(rows)), self._columns)


def _is_long(code: AbstractLinearCode) -> bool:
    """Whether the code is better encoded by solving its sparse checks than by a generator matrix."""
    return code._generator is None and code.base_ring().order() == 2 and code.decoding_matrix().is_sparse()


class BatchEncoder:
    """
    The encoder of ``code.generator_matrix()``, on arrays of integer representations.

    A message is read off an information set. Where the generator matrix is not the identity there, the
    symbols are multiplied by the inverse of that part.
    """

    def __init__(self, code: AbstractLinearCode) -> None:
        self._code = code
        self._field = kernel_field(code.base_ring())
        self._length = int(code.length())
        self._dimension = int(code.dimension())

    @cached_property
    def _sparse_generator(self) -> SparseGenerator:
        checks = sparse_support(self._code.decoding_matrix())
        with stopwatch("preparing the encoder") as tick:
            return SparseGenerator.on(first_information_set(checks, tick), checks, tick)

    @cached_property
    def _generator(self) -> Any:
        if _is_long(self._code):
            return _BinaryMap(self._sparse_generator, self._length)
        G = sparse_symbols(self._code.generator_matrix())
        if not self._field.is_binary:
            return self._field.matrix(G.T.tocsr())
        return _BinaryMap(pack(G), self._length)

    @cached_property
    def _way_back(self) -> tuple[Any, Any]:
        """An information set, and the map from a word's symbols there to its message, if one is needed."""
        if _is_long(self._code):
            return self._sparse_generator.information, None
        G = self._code.generator_matrix()
        if not self._field.is_binary:
            information = list(dense(G).pivots())
            inverse = ~dense(G).matrix_from_columns(information)
            return information, self._field.matrix(sparse_symbols(inverse.transpose()))
        # Reducing (G | I) leaves the inverse in the place of I.
        rows = pack(sparse_support(G))
        identity = pack(sparse.identity(self._dimension, np.uint8))
        reduced, pivots = echelon(np.hstack([rows, identity]), np.arange(self._length))
        return pivots, _BinaryMap(reduced[:, rows.shape[1] :].copy(), self._dimension)

    def _in_steps(self, linear_map: Any, rows: Bits) -> Bits:
        step = max(1, _STEP_BITS // self._length // (1 if self._field.is_binary else self._dimension))
        if len(rows) <= step:
            return linear_map.apply(rows)
        parts = []
        with stopwatch("encoding") as tick:
            for first in range(0, len(rows), step):
                parts.append(linear_map.apply(rows[first : first + step]))
                tick()
        return np.concatenate(parts)

    def encode(self, messages: Bits) -> Bits:
        if self._dimension == 0:
            return np.zeros((len(messages), self._length), np.uint8)
        return self._in_steps(self._generator, messages)

    def message_map(self) -> Bits | None:
        """Row j is what position j adds to the message. It is None where the encoder is surely systematic."""
        information, inverse = self._way_back
        if inverse is None:
            return None
        rows = np.zeros((self._length, self._dimension), np.uint8)
        rows[information] = self._in_steps(inverse, np.eye(self._dimension, dtype=np.uint8))
        return rows

    def unencode(self, words: Bits) -> Bits:
        """Return the messages whose words agree with these on the information set."""
        if self._dimension == 0:
            return words[:, :0]
        information, inverse = self._way_back
        symbols = words.take(information, axis=1)
        if inverse is None:
            return symbols
        return self._in_steps(inverse, symbols)


class CodeWithEncoder(AbstractLinearCode):
    """The part of ``GAutCode`` that encodes."""

    @cached_property
    def _batch_encoder(self) -> BatchEncoder:
        return BatchEncoder(self)

    def _needs_sage(self, data: Any, encoder_name: str | None) -> bool:
        """Whether the kernels cannot do it: for another encoder, or one word over a large field."""
        if encoder_name not in (None, "GeneratorMatrix"):
            choice(encoder_name, "encoder_name", sorted(self.encoders_available()))
            return True
        if self.base_ring().order() <= MAX_ORDER:
            return False
        if is_batch(data):
            raise ValueError(f"batches are limited to fields of up to {MAX_ORDER} elements; pass one vector")
        return True

    def _for_sage(self, data: Any, noun: str) -> Any:
        if not isinstance(data, list | tuple | np.ndarray):
            return data
        try:
            return VectorSpace(self.base_ring(), len(data))(to_elements(data, self.base_ring()))
        except ValueError as error:
            raise ValueError(f"the {noun} {error}") from None

    def _checked_symbols(self, data: Any, length: int, noun: str) -> Bits:
        if isinstance(data, Vector) and data.base_ring() is not self.base_ring():
            space = VectorSpace(self.base_ring(), length)
            if data in space:  # as in Sage, a vector is coerced into the field
                data = space(data)
        return as_symbols(data, self.base_ring(), length, noun)

    def _in_the_form_of(self, given: Any, rows: Bits) -> Any:
        if is_batch(given):
            return rows
        if isinstance(given, np.ndarray):
            return rows[0]
        return from_symbols(rows[0], self.base_ring())

    def encode(self, word: SymbolsLike, encoder_name: str | None = None, *args: Any, **options: Any) -> Any:
        r"""
        Return the code word of a message, which is the message times :meth:`generator_matrix`.

        A vector or a list gives a vector. A NumPy array, or a batch of shape ``(frames, k)`` in any form,
        gives a ``uint8`` array. Over `GF(q)` an integer stands for the element that it represents.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 1]])
            sage: C.encode([1, 0])
            (1, 0, 1)
            sage: C.encode([[1, 0], [1, 1]])
            array([[1, 0, 1],
                   [1, 1, 0]], dtype=uint8)
        """
        if self._needs_sage(word, encoder_name):
            return super().encode(self._for_sage(word, "message"), encoder_name, *args, **options)
        messages = self._checked_symbols(word, self.dimension(), "message")
        return self._in_the_form_of(word, self._batch_encoder.encode(np.atleast_2d(messages)))

    def unencode(
        self, c: SymbolsLike, encoder_name: str | None = None, nocheck: bool = False, **options: Any
    ) -> Any:
        r"""
        Return the message of a code word, or of each in a batch. It takes and gives what :meth:`encode` does.

        A word outside the code raises Sage's ``EncodingError``. With ``nocheck`` its message is read off the
        first information set instead.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 1]])
            sage: C.unencode([1, 0, 1])
            (1, 0)
            sage: C.unencode([[1, 0, 1], [1, 1, 1]])
            Traceback (most recent call last):
            ...
            EncodingError: word 1 is not in the code
        """
        if self._needs_sage(c, encoder_name):
            return super().unencode(self._for_sage(c, "word"), encoder_name, nocheck, **options)
        refusal = sage.coding.encoder.EncodingError
        try:
            words = np.atleast_2d(self._checked_symbols(c, self.length(), "word"))
        except ValueError as error:
            if isinstance(c, Vector):
                raise refusal(f"Given word is not in the code: {error}") from None
            raise
        messages = self._batch_encoder.unencode(words)
        if not nocheck:
            outside = np.flatnonzero((self._batch_encoder.encode(messages) != words).any(axis=1))
            if len(outside) and is_batch(c):
                raise refusal(f"word {outside[0]} is not in the code")
            if len(outside):
                raise refusal("Given word is not in the code")
        return self._in_the_form_of(c, messages)


class EchelonEncoder(LinearCodeGeneratorMatrixEncoder):
    """Gives the words of the generator matrix in echelon form, of a long binary code, without that matrix."""

    def message_space(self) -> Any:
        return VectorSpace(self.code().base_ring(), self.code().dimension())

    def encode(self, word: SymbolsLike) -> Any:
        return self.code().encode(word)

    def unencode_nocheck(self, c: SymbolsLike) -> Any:
        return self.code().unencode(c, nocheck=True)


def default_encoder(code: AbstractLinearCode) -> LinearCodeGeneratorMatrixEncoder:
    if _is_long(code) and code.dimension():
        return EchelonEncoder(code)
    return LinearCodeGeneratorMatrixEncoder(code)
