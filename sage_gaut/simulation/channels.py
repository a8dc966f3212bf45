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
from sage_gaut._kernels.plans.link import crossover_llr, noise_sigma
from sage_gaut._sage import GF, RDF, Channel, VectorSpace
from sage_gaut.algebra.conversion import array_to_vector, vector_to_array
from sage_gaut.code import as_binary_code
from sage_gaut.simulation.links import sent_positions


class _SeededChannel(Channel):
    def __init__(self, length: int, output_ring: Any, seed: int | None) -> None:
        super().__init__(VectorSpace(GF(2), length), VectorSpace(output_ring, length))
        self._own = None if seed is None else np.random.default_rng(seed_value(seed))

    def _rng(self) -> np.random.Generator:
        return self._own or np.random.default_rng(seed_value(None))


class AWGNChannel(_SeededChannel):
    r"""
    BPSK with Gaussian noise. It returns the LLRs `2y/\sigma^2`, which the decoders take as they are.

    INPUT:

    - ``code`` -- a binary code, whose rate sets `\sigma^2 = 1 / (2 R E_b/N_0)`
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
        code = as_binary_code(code, "BPSK")
        super().__init__(code.length(), RDF, seed)
        self._sent = sent_positions(code, punctured)
        self._ebn0_db = decibels(ebn0_db)
        self._sigma = noise_sigma(self._ebn0_db, int(code.dimension()) / int(self._sent.sum()))

    def _repr_(self) -> str:
        noise = f"Eb/N0 = {self._ebn0_db:g} dB (sigma = {self._sigma:.4g})"
        return f"AWGN channel at {noise} for words of length {len(self._sent)}"

    def _latex_(self) -> str:
        return rf"\textnormal{{AWGN channel at }} E_b/N_0 = {self._ebn0_db:g}\,\mathrm{{dB}}"

    def transmit_unsafe(self, message: Any) -> Any:
        r"""
        Return the LLRs of a word. ``transmit``, or calling the channel, also checks the word.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: llr = AWGNChannel(GAutCode([[1, 1]]), ebn0_db=20).transmit_unsafe(vector(GF(2), [0, 1]))
            sage: llr[0] > 0 > llr[1]
            True
        """
        noise = self._sigma * self._rng().standard_normal(len(self._sent))
        received = 1.0 - 2.0 * vector_to_array(message) + noise
        return array_to_vector(2 / self._sigma**2 * received * self._sent + 0.0, RDF)


class BinarySymmetricChannel(_SeededChannel):
    r"""
    The channel that flips each bit with probability ``crossover``.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: BinarySymmetricChannel(GAutCode([[1, 1, 1]]), crossover=0.1)
        Binary symmetric channel with crossover probability 0.1 for words of length 3
    """

    def __init__(self, code: Any, crossover: float, *, seed: int | None = None) -> None:
        code = as_binary_code(code, "a binary symmetric channel")
        super().__init__(code.length(), GF(2), seed)
        self._punctured = code.punctured_positions()
        self._crossover = real(crossover, "crossover", 0, 0.5)

    def _repr_(self) -> str:
        p, n = self._crossover, self.input_space().dimension()
        return f"Binary symmetric channel with crossover probability {p:g} for words of length {n}"

    def _latex_(self) -> str:
        return rf"\mathrm{{BSC}}({self._crossover:g})"

    def transmit_unsafe(self, message: Any) -> Any:
        r"""
        Return the word with some bits flipped. ``transmit``, or calling the channel, also checks the word.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BinarySymmetricChannel(GAutCode([[1, 1]]), 0).transmit_unsafe(vector(GF(2), [1, 1]))
            (1, 1)
        """
        flips = self._rng().random(len(message)) < self._crossover
        return array_to_vector(vector_to_array(message) ^ flips, GF(2))

    def llr(self, received: Any) -> Any:
        r"""
        Return the LLRs of a received word: `\pm\log((1-p)/p)`, and 0 where the code is punctured.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BinarySymmetricChannel(GAutCode([[1, 1]]), 0.1).llr(vector(GF(2), [0, 1]))  # abs tol 1e-3
            (2.197, -2.197)
        """
        llr = crossover_llr(self._crossover) * (1.0 - 2.0 * vector_to_array(self.output_space()(received)))
        llr[self._punctured] = 0
        return array_to_vector(llr, RDF)
