r"""
The compiled channels, as Sage channels for one word or for a batch

Each belongs to a code and has a level. :func:`simulate` takes them, and runs the same kernels.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c2-32-16")
    sage: word = C.random_element()
    sage: GAEDDecoder(C).decode_to_code(AWGNChannel(C, ebn0_db=10, seed=0)(word)) == word
    True
    sage: p, = simulate(BPDecoder(C), channel=ErasureChannel(C, 0.2), seed=0)
    sage: p.channel, p.erasure
    ('bec', 0.2)
"""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from sage_gaut._arguments import real, seed_value
from sage_gaut._code.symbol_arrays import as_symbols
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.channel import (
    AWGN,
    BEC,
    BSC,
    RAYLEIGH,
    ChannelPlan,
    Modulation,
    Noise,
    symbol_gap,
)
from sage_gaut._kernels.plans.positions import SentPositions
from sage_gaut._sage import RDF, Channel, FiniteField, Matrix, Vector, VectorSpace, matrix
from sage_gaut.algebra.convert.symbols import from_symbols, kernel_field
from sage_gaut.channels.levels import level_kind
from sage_gaut.channels.links import sent_positions, warn_of_low_rank
from sage_gaut.channels.pickles import restored_attributes, stored_state
from sage_gaut.code import GAutCode, as_code
from sage_gaut.types import CodeLike, Positions, SymbolsLike


class CompiledChannel(Channel):
    """
    What the built-in channels share. A subclass names its plan, and says what it is called.

    Pickles store the attributes by name, so a renamed one needs a new version in ``pickles.py``.
    """

    _plan: ClassVar[ChannelPlan]
    _title: ClassVar[str]

    def __init__(self, code: GAutCode, sent: Bits, level_name: str, level: float, seed: int | None) -> None:
        self._field = kernel_field(code.base_ring())
        self._positions = SentPositions(sent, code.repeated_positions())
        self._rate = int(code.dimension()) / max(1, len(self._positions))
        self._punctures_by_itself = np.flatnonzero(sent == 0).tolist() != code.punctured_positions()
        self._own = None  # its own generator of random numbers; without one, set_random_seed governs
        if seed is not None:
            self._own = np.random.default_rng(seed_value(seed))
        self.level_name = level_name
        self.level = level
        super().__init__(VectorSpace(code.base_ring(), code.length()), self._outputs(code.base_ring()))

    def __getstate__(self) -> dict[str, Any]:
        return stored_state(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(restored_attributes(state))
        self._output_space = self._outputs(self.input_space().base_ring())

    @property
    def _sends_bits(self) -> bool:
        return self._field.has_bits

    def _outputs(self, field: FiniteField) -> Any:
        n = len(self._positions.sent)
        if self._sends_bits:
            return VectorSpace(RDF, n * self._field.degree)
        return matrix(RDF, n, self._field.order).parent()

    def _level_text(self) -> str:
        return f"with {level_kind(self.level_name).axis} {self.level:g}"

    def _repr_(self) -> str:
        return f"{self._title} channel {self._level_text()} for words of length {len(self._positions.sent)}"

    def _latex_(self) -> str:
        return rf"\textnormal{{{self._title} channel {self._level_text()}}}"

    def _rng(self) -> np.random.Generator:
        return self._own or np.random.default_rng(seed_value(None))

    def _symbols(self, words: SymbolsLike, length: int | None) -> Bits:
        try:
            return as_symbols(words, self.input_space().base_ring(), length, "word")
        except ValueError as error:
            raise TypeError(str(error)) from None  # as Sage's channels do

    def _parameters(self, level: float) -> tuple[float, ...]:
        modulation = Modulation(self._field, self._rate)
        level = level_kind(self.level_name).checked(level)
        own_level = self._plan.own_level(self.level_name, level, modulation)
        return self._plan.parameters(own_level, modulation)

    def _send(self, words: Bits, level: float, rng: np.random.Generator) -> NDArray[np.float32]:
        key = tuple(rng.integers(1 << 32, size=4).tolist())
        noise = Noise(key, self._plan.name, self._parameters(level))
        if self._field.is_binary:
            return native.send(noise, words)
        if not self._sends_bits:
            return native.send(noise, words, self._field.compile())
        bits = np.unpackbits(words[:, :, None], axis=2, count=self._field.degree, bitorder="little")
        return native.send(noise, bits.reshape(len(words), words.shape[1] * self._field.degree))

    def _receive(self, words: Bits) -> NDArray[Any]:
        """For a batch of whole words, what the decoders take."""
        received = self._send(self._positions.select(words), self.level, self._rng())
        if received.ndim == 3 or self._field.is_binary:
            return self._positions.combine(received)
        frames, n = words.shape
        by_symbol = received.reshape(frames, len(self._positions), self._field.degree)
        return self._positions.combine(by_symbol).reshape(frames, n * self._field.degree)

    def _as_sage(self, received: NDArray[Any]) -> Any:
        """One frame as an element of the output space."""
        return self.output_space()(received.tolist())

    def label(self) -> str:
        r"""
        Return the name in results and checkpoints, which :func:`simulate` takes as ``channel`` too.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: RayleighChannel(GAutCode([[1, 1]]), 10).label()
            'rayleigh'
        """
        return self._plan.name

    def send(self, words: SymbolsLike, level: float, rng: np.random.Generator) -> NDArray[np.float32]:
        r"""
        Return the LLRs or log-likelihoods of a batch at any level, as the function of a custom channel does.

        Every symbol given is sent once. With this, a :class:`CustomChannel` can build on a compiled one.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: import numpy as np
            sage: ErasureChannel(GAutCode([[1, 1]]), 0.5).send([[0, 1]], 0, np.random.default_rng(int(0)))
            array([[ inf, -inf]], dtype=float32)
        """
        symbols = self._symbols(words, None)
        if symbols.ndim == 1:
            return self._send(symbols[None], level, rng)[0]
        return self._send(symbols, level, rng)

    def transmit(self, message: SymbolsLike) -> Vector | Matrix | NDArray[Any]:
        r"""
        Return what is received for a word, or for a batch of shape ``(frames, n)``. Calling does the same.

        A word is a vector over the field, or integer representations in any form. One word gives a Sage
        vector or matrix, and a batch gives a NumPy array.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: channel = BinarySymmetricChannel(GAutCode([[1, 1, 0]]), 0)
            sage: channel(vector([1, 1, 0])), channel.transmit([0, 0, 1])
            ((1, 1, 0), (0, 0, 1))
            sage: AWGNChannel(GAutCode([[1, 1, 0]]), 3)([[0, 0, 0], [1, 1, 0]]).shape
            (2, 3)
        """
        return self.transmit_unsafe(message)

    __call__ = transmit

    def transmit_unsafe(self, message: SymbolsLike) -> Vector | Matrix | NDArray[Any]:
        r"""
        Return what :meth:`transmit` does. Sage's channels have both names.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: llr = AWGNChannel(GAutCode([[1, 1]]), ebn0_db=20).transmit_unsafe(vector(GF(2), [0, 1]))
            sage: llr[0] > 0 > llr[1]
            True
        """
        words = self._symbols(message, len(self._positions.sent))
        if words.ndim == 2:
            return self._receive(words)
        return self._as_sage(self._receive(words[None])[0])


def _checked_sent(code: GAutCode, punctured: Positions | None) -> Bits:
    sent = sent_positions(code, punctured)
    warn_of_low_rank(code, sent)
    return sent


class _GaussianChannel(CompiledChannel):
    def __init__(
        self,
        code: CodeLike,
        ebn0_db: float | None = None,
        *,
        esn0_db: float | None = None,
        punctured: Positions | None = None,
        seed: int | None = None,
    ) -> None:
        if (ebn0_db is None) == (esn0_db is None):
            raise TypeError(f"{type(self).__name__} needs either ebn0_db or esn0_db")
        code = as_code(code)
        if esn0_db is None:
            level_name = "ebn0_db"
            level = level_kind(level_name).checked(ebn0_db)
        else:
            level_name = "esn0_db"
            level = level_kind(level_name).checked(esn0_db)
        super().__init__(code, _checked_sent(code, punctured), level_name, level, seed)

    def _level_text(self) -> str:
        sigma, _ = self._parameters(self.level)
        return f"at {level_kind(self.level_name).heading} = {self.level:g} dB (sigma = {sigma:.4g})"

    def _latex_(self) -> str:
        _, ratio, _ = level_kind(self.level_name).axis.split("$")
        return rf"\textnormal{{{self._title} channel at }} {ratio} = {self.level:g}\,\mathrm{{dB}}"


class AWGNChannel(_GaussianChannel):
    r"""
    BPSK with Gaussian noise. It returns the LLRs `2y/\sigma^2`, which the decoders take as they are.

    Over `GF(2^m)` it sends the `nm` bits. In odd characteristic it sends `q`-ary PSK, and returns an
    `n \times q` matrix of log-likelihoods. The LLRs of a repeated position are added.

    INPUT:

    - ``code`` -- a code, whose rate sets `\sigma^2 = 1 / (2 R E_b/N_0)`; for PSK, `R` is in bits a symbol
    - ``ebn0_db``, ``esn0_db`` -- either `E_b/N_0` or `E_s/N_0 = R E_b/N_0`, in dB
    - ``punctured`` -- (default: those of the code) positions that are not sent, and get an LLR of 0

    EXAMPLES::

        sage: from sage_gaut import *
        sage: AWGNChannel(GAutCode([[1, 1]]), ebn0_db=0)
        AWGN channel at Eb/N0 = 0 dB (sigma = 1) for words of length 2
    """

    _plan = AWGN
    _title = "AWGN"


class RayleighChannel(_GaussianChannel):
    r"""
    Fading: `y = hx + z`, with an independent Rayleigh amplitude `h` for each signal, which the receiver
    knows.

    The mean of `h^2` is 1, and the LLR is `2hy/\sigma^2`. All else is as for :class:`AWGNChannel`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: RayleighChannel(GAutCode([[1, 1]]), esn0_db=10)
        Rayleigh channel at Es/N0 = 10 dB (sigma = 0.2236) for words of length 2
    """

    _plan = RAYLEIGH
    _title = "Rayleigh"


class ErasureChannel(CompiledChannel):
    r"""
    The channel that loses each symbol with probability ``erasure``, and never changes one.

    It returns an LLR of 0 for a lost bit, and `\pm\infty` for the others. Past `GF(2)` it returns an
    `n \times q` matrix of log-likelihoods. ``punctured`` is as for :class:`AWGNChannel`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: channel = ErasureChannel(GAutCode([[1, 1, 1]], punctured=[2]), 0); channel
        Erasure channel with erasure probability 0 for words of length 3
        sage: channel([0, 1, 1])
        (+infinity, -infinity, 0.0)
    """

    _plan = BEC
    _title = "Erasure"

    def __init__(
        self,
        code: CodeLike,
        erasure: float,
        *,
        punctured: Positions | None = None,
        seed: int | None = None,
    ) -> None:
        code = as_code(code)
        level = level_kind("erasure").checked(erasure)
        super().__init__(code, _checked_sent(code, punctured), "erasure", level, seed)

    @property
    def _sends_bits(self) -> bool:
        return self._field.is_binary


class BinarySymmetricChannel(CompiledChannel):
    r"""
    The channel that flips each bit with probability ``crossover``.

    Over `GF(q)` it is the `q`-ary symmetric channel: so often, a symbol becomes one of the others. It returns
    a word over the field, with all `n` positions. For a code that repeats positions, it returns those of
    ``code.sent_positions()`` instead.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: BinarySymmetricChannel(GAutCode([[1, 1, 1]]), crossover=0.1)
        Binary symmetric channel with crossover probability 0.1 for words of length 3
    """

    _plan = BSC

    def __init__(self, code: CodeLike, crossover: float, *, seed: int | None = None) -> None:
        code = as_code(code)
        sent = np.ones(code.length(), np.uint8)
        sent[code.punctured_positions()] = 0
        level = real(crossover, "crossover", 0, 1 - 1 / int(code.base_ring().order()))
        super().__init__(code, sent, "crossover", level, seed)

    @property
    def _sends_bits(self) -> bool:
        return self._field.is_binary

    def _outputs(self, field: FiniteField) -> Any:
        if self._positions.repeated:
            return VectorSpace(field, len(self._positions))
        return VectorSpace(field, len(self._positions.sent))

    def _repr_(self) -> str:
        kind = "Binary" if self._field.is_binary else f"{self._field.order}-ary"
        return (
            f"{kind} symmetric channel {self._level_text()} for words of length {len(self._positions.sent)}"
        )

    def _latex_(self) -> str:
        name = r"\mathrm{BSC}" if self._field.is_binary else rf"\mathrm{{SC}}_{{{self._field.order}}}"
        return rf"{name}({self.level:g})"

    def _parameters(self, level: float) -> tuple[float, ...]:
        order = self._field.order
        return BSC.parameters_at(real(level, "crossover", 0, 1 - 1 / order), order)

    def _receive(self, words: Bits) -> Bits:
        if self._positions.repeated:
            words = self._positions.select(words)
        # Where the channel tells nothing, all values are zeros, and only their signs show what arrived.
        negative = np.signbit(self._send(words, self.level, self._rng()))
        if self._field.is_binary:
            return negative.view(np.uint8)
        return negative.argmin(axis=2).astype(np.uint8)

    def _as_sage(self, received: Bits) -> Any:
        return from_symbols(received, self.input_space().base_ring())

    def llr(self, received: SymbolsLike) -> Vector | Matrix | NDArray[Any]:
        r"""
        Return the LLRs of a received word or batch: `\pm\log((1-p)/p)`, and 0 where the code is punctured.

        Past `GF(2)` it returns an `n \times q` matrix of log-likelihoods for each word.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BinarySymmetricChannel(GAutCode([[1, 1]]), 0.1).llr(vector(GF(2), [0, 1]))  # abs tol 1e-3
            (2.197, -2.197)
        """
        symbols = self._symbols(received, self.output_space().dimension())
        batch = np.atleast_2d(symbols)
        order = self._field.order
        gap = symbol_gap(order, self.level)
        if order == 2:
            values = np.array([gap, -gap]).take(batch)
        else:
            values = np.where(batch[:, :, None] == np.arange(order), 0, -gap)
        if self._positions.repeated:
            values = self._positions.combine(values)
        else:
            values[:, self._positions.sent == 0] = 0
        if symbols.ndim == 2:
            return values
        if order == 2:
            return VectorSpace(RDF, values.shape[1])(values[0].tolist())
        return matrix(RDF, values[0].tolist())
