r"""
The channels of :func:`simulate`, as Sage channels for one word at a time

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: word = C.random_element()
    sage: GAEDDecoder(C).decode_to_code(AWGNChannel(C, ebn0_db=10, seed=0)(word)) == word
    True
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sage_gaut._arguments import decibels, real, seed_value
from sage_gaut._kernels.plans.field import Field
from sage_gaut._kernels.plans.field_link import symbol_sigma
from sage_gaut._kernels.plans.link import symbol_gap
from sage_gaut._sage import RDF, Channel, Vector, VectorSpace, matrix
from sage_gaut.algebra.conversion import array_to_vector, to_matrix
from sage_gaut.algebra.fields import field_name
from sage_gaut.algebra.symbols import from_symbols, kernel_field, to_symbols
from sage_gaut.channels.links import sent_positions
from sage_gaut.code import GAutCode, as_code


class _SeededChannel(Channel):
    def __init__(self, code: GAutCode, output_space: Any, seed: int | None) -> None:
        self._field = kernel_field(code.base_ring()) or Field(2)
        super().__init__(VectorSpace(code.base_ring(), code.length()), output_space)
        self._own = None if seed is None else np.random.default_rng(seed_value(seed))

    def _rng(self) -> np.random.Generator:
        return self._own or np.random.default_rng(seed_value(None))

    def _symbols(self, word: Any) -> np.ndarray:
        """The integer representations of a word. An integer outside the field is refused, not reduced."""
        field, n = self.input_space().base_ring(), self.input_space().dimension()
        if not isinstance(word, Vector | list | tuple | np.ndarray) or getattr(word, "ndim", 1) != 1:
            raise TypeError(f"a channel takes one word, as a vector, a list or an array, not {word!r:.60}")
        if len(word) != n:
            raise TypeError(f"the channel is for words of length {n}, not {len(word)}")
        if not (isinstance(word, Vector) and word.base_ring() is field):
            try:
                entries = word.tolist() if isinstance(word, np.ndarray) else list(word)
                word = to_matrix([entries], field, "integer").list()
            except ValueError as error:
                reason = str(error).removeprefix("row 0, ").replace("column", "position", 1).partition(";")[0]
                raise TypeError(f"the word is not over {field_name(field)}: {reason}") from None
        return to_symbols(word, field)

    def transmit(self, message: Any) -> Any:
        r"""
        Return what is received for a word: a vector over the field, or integer representations in any form.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: channel = BinarySymmetricChannel(GAutCode([[1, 1, 0]]), 0)
            sage: channel(vector([1, 1, 0])), channel.transmit([0, 0, 1])
            ((1, 1, 0), (0, 0, 1))
        """
        return self.transmit_unsafe(message)

    __call__ = transmit


class AWGNChannel(_SeededChannel):
    r"""
    BPSK with Gaussian noise. It returns the LLRs `2y/\sigma^2`, which the decoders take as they are.

    Over `GF(2^m)` it sends the `nm` bits. In odd characteristic it sends `q`-ary PSK, and returns an
    `n \times q` matrix of log-likelihoods.

    INPUT:

    - ``code`` -- a code, whose rate sets `\sigma^2 = 1 / (2 R E_b/N_0)`; for PSK, `R` is in bits a symbol
    - ``ebn0_db`` -- `E_b/N_0` in dB
    - ``punctured`` -- (default: those of the code) positions that are not sent, and get an LLR of 0

    EXAMPLES::

        sage: from sage_gaut import *
        sage: AWGNChannel(GAutCode([[1, 1]]), ebn0_db=0)
        AWGN channel at Eb/N0 = 0 dB (sigma = 1) for words of length 2
    """

    def __init__(
        self, code: Any, ebn0_db: float, *, punctured: Iterable[int] | None = None, seed: int | None = None
    ) -> None:
        code = as_code(code)
        n, field = code.length(), code.base_ring()
        kernel_field(field)  # refuses a large field before a matrix of its size is made
        bits = field.characteristic() == 2
        super().__init__(
            code,
            VectorSpace(RDF, n * field.degree()) if bits else matrix(RDF, n, field.order()).parent(),
            seed,
        )
        self._sent = sent_positions(code, punctured)
        self._ebn0_db = decibels(ebn0_db)
        self._sigma = symbol_sigma(self._field, self._ebn0_db, int(code.dimension()) / int(self._sent.sum()))

    def _repr_(self) -> str:
        noise = f"Eb/N0 = {self._ebn0_db:g} dB (sigma = {self._sigma:.4g})"
        return f"AWGN channel at {noise} for words of length {len(self._sent)}"

    def _latex_(self) -> str:
        return rf"\textnormal{{AWGN channel at }} E_b/N_0 = {self._ebn0_db:g}\,\mathrm{{dB}}"

    def transmit_unsafe(self, message: Any) -> Any:
        r"""
        Return the LLRs or the log-likelihoods of a word, as ``transmit`` and calling the channel do.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: llr = AWGNChannel(GAutCode([[1, 1]]), ebn0_db=20).transmit_unsafe(vector(GF(2), [0, 1]))
            sage: llr[0] > 0 > llr[1]
            True
        """
        symbols, sent, field = self._symbols(message)[:, None], self._sent[:, None], self._field
        noise = self._sigma * self._rng().standard_normal((len(sent), field.degree if field.p == 2 else 2))
        if field.p == 2:
            received = 1.0 - 2.0 * (symbols >> np.arange(field.degree) & 1) + noise
            return array_to_vector((2 / self._sigma**2 * received * sent + 0.0).ravel(), RDF)
        angles = 2 * np.pi * np.arange(field.order) / field.order
        points = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        return matrix(
            RDF, ((points[symbols.ravel()] + noise) @ points.T / self._sigma**2 * sent + 0.0).tolist()
        )


class BinarySymmetricChannel(_SeededChannel):
    r"""
    The channel that flips each bit with probability ``crossover``.

    Over `GF(q)` it is the `q`-ary symmetric channel: so often, a symbol becomes one of the others.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: BinarySymmetricChannel(GAutCode([[1, 1, 1]]), crossover=0.1)
        Binary symmetric channel with crossover probability 0.1 for words of length 3
    """

    def __init__(self, code: Any, crossover: float, *, seed: int | None = None) -> None:
        code = as_code(code)
        super().__init__(code, VectorSpace(code.base_ring(), code.length()), seed)
        self._punctured = code.punctured_positions()
        self._crossover = real(crossover, "crossover", 0, 1 - 1 / self._field.order)

    def _repr_(self) -> str:
        p, n = self._crossover, self.input_space().dimension()
        kind = "Binary" if self._field.order == 2 else f"{self._field.order}-ary"
        return f"{kind} symmetric channel with crossover probability {p:g} for words of length {n}"

    def _latex_(self) -> str:
        name = r"\mathrm{BSC}" if self._field.order == 2 else rf"\mathrm{{SC}}_{{{self._field.order}}}"
        return rf"{name}({self._crossover:g})"

    def transmit_unsafe(self, message: Any) -> Any:
        r"""
        Return the word with some symbols changed, as ``transmit`` and calling the channel do.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BinarySymmetricChannel(GAutCode([[1, 1]]), 0).transmit_unsafe(vector(GF(2), [1, 1]))
            (1, 1)
        """
        symbols, rng, q = self._symbols(message).astype(int), self._rng(), self._field.order
        wrong = rng.random(len(symbols)) < self._crossover
        steps = 1 if q == 2 else rng.integers(1, q, len(symbols))
        return from_symbols((symbols + wrong * steps) % q, self.input_space().base_ring())

    def llr(self, received: Any) -> Any:
        r"""
        Return the LLRs of a received word: `\pm\log((1-p)/p)`, and 0 where the code is punctured.

        Past `GF(2)` it returns an `n \times q` matrix of log-likelihoods.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BinarySymmetricChannel(GAutCode([[1, 1]]), 0.1).llr(vector(GF(2), [0, 1]))  # abs tol 1e-3
            (2.197, -2.197)
        """
        symbols, q = self._symbols(received), self._field.order
        log_p = np.where(symbols[:, None] == np.arange(q), 0, -symbol_gap(q, self._crossover))
        log_p[self._punctured] = 0
        return array_to_vector(log_p[:, 0] - log_p[:, 1], RDF) if q == 2 else matrix(RDF, log_p.tolist())
