r"""
The names of the things that the functions of this package take

A parameter that is annotated ``MatrixLike`` takes a matrix in any of the forms that this name lists, and so
on. The names serve editors, type checkers and the reference. Nothing is checked by them at run time.

EXAMPLES::

    sage: from sage_gaut import *
    sage: from sage_gaut.types import CodeLike
    sage: def rate(code: CodeLike):
    ....:     return GAutCode(code).rate()
    sage: rate([[1, 1, 1]]), rate(codes.HammingCode(GF(2), 3))
    (2/3, 4/7)
"""

# Every alias is a string, so that importing this module imports neither Sage nor the layers above it.
# A module that uses one therefore starts with `from __future__ import annotations`.
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

if TYPE_CHECKING:
    import os
    from collections.abc import Iterable, Sequence

    import numpy as np
    from numpy.typing import ArrayLike, NDArray
    from scipy.sparse import spmatrix

    from sage_gaut._sage import (
        AbstractLinearCode,
        Decoder,
        Element,
        FiniteField,
        Matrix,
        Permutation,
        PermutationGroupElement,
        Vector,
    )
    from sage_gaut.code import GAutCode
    from sage_gaut.decoders.base import KernelDecoder

__all__ = [
    "ChannelArgument",
    "ChannelLike",
    "CodeLike",
    "DecoderLike",
    "DecoderObject",
    "FieldLike",
    "Levels",
    "MapLike",
    "Maps",
    "MatrixLike",
    "PathLike",
    "Positions",
    "SymbolsLike",
    "WordLike",
]

#: A finite field of Sage, such as ``GF(4)``, or its order, such as ``4``.
FieldLike: TypeAlias = "FiniteField | int"

#: A matrix of Sage, a NumPy array, a sparse matrix of SciPy, or a list of rows.
MatrixLike: TypeAlias = "Matrix | NDArray[Any] | spmatrix | Sequence[Sequence[Element | int]]"

#: One word: a vector of Sage, or its symbols in a list or a NumPy array.
WordLike: TypeAlias = "Vector | Sequence[Element | int] | NDArray[Any]"

#: One word, or a batch with one word in each row.
SymbolsLike: TypeAlias = "Vector | Matrix | Sequence[Any] | NDArray[Any]"

#: A :class:`~sage_gaut.GAutCode`, any linear code of Sage, or a parity-check matrix.
CodeLike: TypeAlias = "GAutCode | AbstractLinearCode | MatrixLike"

#: A linear map of the words: its matrix, an element of ``C.gaut()``, a permutation or a monomial
#: transformation of Sage, or the list of the images of a permutation.
MapLike: TypeAlias = "MatrixLike | Element | Permutation | PermutationGroupElement | Sequence[int]"

#: One linear map, or several.
Maps: TypeAlias = "MapLike | Iterable[MapLike]"

#: One position of a code, or several. They count from 0.
Positions: TypeAlias = "int | Iterable[int]"

#: One level of a channel, such as a value of `E_b/N_0` in dB, or several.
Levels: TypeAlias = "float | Iterable[float] | None"

#: The name of a file.
PathLike: TypeAlias = "str | os.PathLike[str]"


class DecoderObject(Protocol):
    """A user's decoder as a class. Past GF(2) it has ``decode_likelihoods`` in place of ``decode_llr``."""

    def code(self) -> CodeLike:
        """Return the code that is decoded."""

    def decode_llr(self, llr: NDArray[np.floating]) -> ArrayLike:
        """Return a word for each row of log-likelihood ratios."""


#: A decoder of this package, a decoder of Sage, or a :class:`DecoderObject`.
DecoderLike: TypeAlias = "KernelDecoder | DecoderObject | Decoder"


class ChannelLike(Protocol):
    """
    What ``simulate`` needs of a channel. The built-in channels, ``CustomChannel`` and a user's class all have
    it.

    A channel may also have a method ``label()``, and the attributes ``version`` and ``level_name``. They mean
    what the arguments of ``CustomChannel`` with those names mean.
    """

    def send(self, words: NDArray[Any], level: float, rng: np.random.Generator) -> NDArray[np.floating]:
        """
        Return an LLR for each bit of a batch of words, which has the shape (frames, bits sent).

        Over GF(q), return q log-likelihoods for each symbol. All randomness must come from ``rng``.
        """


#: The name of a built-in channel, such as ``"rayleigh"``, or a :class:`ChannelLike`.
ChannelArgument: TypeAlias = "str | ChannelLike | None"
