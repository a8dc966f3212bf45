"""A code that shows its structure as a polar code."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from sage_gaut._code.gaut_code import GAutCode
from sage_gaut._feedback import warn
from sage_gaut._kernels.polar import DYNAMIC, FREE, FrozenBits
from sage_gaut._sage import AbstractLinearCode, Matrix, cached_method
from sage_gaut.algebra import polar
from sage_gaut.algebra.convert.arrays import sparse_support
from sage_gaut.types import CodeLike

_MOST_SHOWN = 8  # minimal indices in the description of a code


class PolarCode(GAutCode):
    r"""
    A binary code whose positions are the `2^m` indices of the polar transform. :func:`polar_code` builds one.

    It is a :class:`GAutCode`, and takes the same arguments. All that it shows follows from its words, so
    ``PolarCode(C)`` also shows the structure of a Reed-Muller code, or of a polar code from a file.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: PolarCode(catalog.load("rm-32-16"))
        [32, 16] GAut code over GF(2), polar with minimal indices [7] and affine blocks [5]
    """

    def __init__(self, H: CodeLike, **options: Any) -> None:
        super().__init__(H, **options)
        n = int(self.length())
        if self.base_ring().order() != 2 or n & (n - 1):
            raise ValueError("a polar code is binary, and its length is a power of two")
        if self.sc_order() not in (None, list(range(n))) or self.sc_erased():
            raise ValueError("the positions of a PolarCode are its indices, and this sc_order differs")
        self._labels = replace(self._labels, sc_order=tuple(range(n)))

    @classmethod
    def _encoded_by(cls, H: Matrix, G: Matrix | None, **options: Any) -> GAutCode:
        """A code that is derived from a polar code need not be one."""
        return GAutCode._encoded_by(H, G, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return PolarCode, (GAutCode(self),)

    @cached_property
    def _frozen_bits(self) -> FrozenBits:
        order = np.arange(self.length(), dtype=np.int32)
        return FrozenBits.of_code(sparse_support(self.decoding_matrix()), order)

    def _repr_(self) -> str:
        facts = []
        dynamic = self._frozen_bits.indices(DYNAMIC)
        minimal = self.minimal_indices()
        blocks = self.affine_blocks()
        if dynamic:
            facts.append(f"{len(dynamic)} dynamic frozen bits")
        elif minimal and len(minimal) <= _MOST_SHOWN:
            facts.append(f"minimal indices {minimal}")
        if blocks:
            facts.append(f"affine blocks {blocks}")
        if not facts:
            return f"{super()._repr_()}, polar"
        return f"{super()._repr_()}, polar with {' and '.join(facts)}"

    def information_indices(self) -> list[int]:
        r"""
        Return the indices of the bits of `u` that carry the message. The bits of a CRC are not among them.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: polar_code(16, minimal=[7]).information_indices()
            [7, 11, 13, 14, 15]
        """
        return self._frozen_bits.indices(FREE)

    def information_set(self) -> tuple[int, ...]:
        r"""
        Return positions that determine a code word, as for every code of Sage.

        Without a CRC or a convolution, these are the :meth:`information_indices`. Sage's systematic encoder
        takes other positions unless it is told these; see :meth:`encoder`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: polar_code(16, minimal=[7]).information_set()
            (7, 11, 13, 14, 15)
        """
        if self._frozen_bits.indices(DYNAMIC):
            return tuple(self.generator_matrix().pivots())
        return tuple(self.information_indices())

    @cached_method
    def encoder(self, encoder_name: str | None = None, *args: Any, **options: Any) -> Any:
        r"""
        Return an encoder, as for every code of Sage.

        Sage's ``"Systematic"`` encoder puts the message on the first positions that can carry it. If those
        are not the :meth:`information_set`, it warns unless ``systematic_positions`` are given.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = polar_code(8, 4)
            sage: C.encode([1, 0, 0, 0], "Systematic", systematic_positions=C.information_set())
            (1, 1, 1, 1, 0, 0, 0, 0)
        """
        # Through super(), Sage's cached method would put itself in the place of this one.
        found = AbstractLinearCode.encoder.f(self, encoder_name, *args, **options)
        chooses_positions = encoder_name == "Systematic" and not (args or options.get("systematic_positions"))
        if chooses_positions and tuple(found.systematic_positions()) != self.information_set():
            warn(
                "Sage's systematic form has the message on the first positions that can carry it, which are "
                "not this polar code's information_set(). For those, pass "
                "systematic_positions=C.information_set()"
            )
        return found

    def minimal_indices(self) -> list[int] | None:
        r"""
        Return the minimal information indices, or ``None`` if they do not follow the partial order.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: polar_code(16, 8).minimal_indices()
            [6]
        """
        return polar.minimal_elements(self.information_indices(), int(self.length()))

    @cached_method
    def _preserving_maps(self) -> list[polar.ElementaryMap]:
        return polar.preserving_maps(self._frozen_bits)

    def affine_blocks(self) -> list[int] | None:
        r"""
        Return the sizes of the diagonal blocks of the code's affine group, from the lowest bit of an index.

        The group has the maps `z \mapsto Az + b` on the bits of an index, with `A` block lower triangular.
        Blocks of size 1 give an ensemble of SC nothing to work with. The result is ``None`` if some lower
        triangular maps do not preserve the code, as is usual with a CRC or a convolution.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: polar_code(128, minimal=[27]).affine_blocks()
            [3, 4]
        """
        return polar.affine_blocks(self._preserving_maps(), int(self.length()))
