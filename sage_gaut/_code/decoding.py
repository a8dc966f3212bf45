"""Which decoders a code offers, and the one for hard decisions that needs no table."""

from __future__ import annotations

import math
from typing import Any, ClassVar

from sage_gaut._arguments import describe
from sage_gaut._code.inherited import MendedLinearCode, basis_of
from sage_gaut._kernels.plans.field import MAX_ORDER
from sage_gaut._sage import AbstractLinearCode, Decoder, Vector, cached_method
from sage_gaut.algebra.words.cosets import coset_leader
from sage_gaut.types import WordLike

_QUICK_TABLE = 1 << 10  # syndromes, up to which Sage's table is the default decoder
_MOST_TRIED = 10**7  # words or error patterns, in Sage's decoders that try them all
_FOR_BINARY_CODES = ("NearML", "SC")


class NearestWordDecoder(Decoder):
    r"""
    The decoder that finds a code word at the least Hamming distance, by a search for each word.

    It is the default of a code with more than 1,024 syndromes. Its time grows quickly with the distance.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("bch-63-45")
        sage: C.decoder()
        Nearest word decoder for [63, 45] GAut code over GF(2)
        sage: C.decode_to_code([1, 1, 1] + [0] * 60) == 0
        True
    """

    _decoder_type: ClassVar[set[str]] = {"hard-decision", "always-succeed", "complete"}

    def __init__(self, code: AbstractLinearCode) -> None:
        super().__init__(code, code.ambient_space(), "GeneratorMatrix")

    def _repr_(self) -> str:
        return f"Nearest word decoder for {self.code()}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NearestWordDecoder) and self.code() == other.code()

    def __hash__(self) -> int:
        return hash(self.code())

    def decode_to_code(self, received: WordLike) -> Vector:
        """Return a nearest code word."""
        code = self.code()
        word = code._vector(received)
        if word not in code.ambient_space():
            raise ValueError(
                f"the word must be in {code.ambient_space()}; BPDecoder and OSDDecoder take LLRs"
            )
        word = code.ambient_space()(word)
        return word - coset_leader(basis_of(code), word)

    def decoding_radius(self) -> int:
        """Return the covering radius, as Sage's decoder by syndromes does."""
        return self.code().covering_radius()

    maximum_error_weight = decoding_radius

    def syndrome_table(self) -> dict[Vector, Vector]:
        """Return the table of Sage's decoder by syndromes."""
        return self.code().decoder("Syndrome").syndrome_table()


def _is_ours(decoder_class: type) -> bool:
    return hasattr(decoder_class, "decode_llr")


class CodeWithDecoders(MendedLinearCode):
    """The part of ``GAutCode`` that keeps the decoders and encoders by their names."""

    def _syndromes(self) -> int:
        return int(self.base_ring().order()) ** int(self.length() - self.dimension())

    def _refuse_endless_decoder(self, name: str, maximum_error_weight: int | None = None) -> None:
        """Two of Sage's decoders go through all words, or all error patterns."""
        q = int(self.base_ring().order())
        if name == "NearestNeighbor" and self.cardinality() > _MOST_TRIED:
            raise ValueError(f"the decoder would try all {self._size()} code words; take 'NearestWord'")
        if name != "Syndrome" or self._syndromes() <= _MOST_TRIED:
            return
        if maximum_error_weight is not None:
            weight = min(int(maximum_error_weight), int(self.length()) // 2)
            if math.comb(self.length(), max(0, weight)) * (q - 1) ** weight <= _MOST_TRIED:
                return
        raise ValueError(
            f"the table of {q}^{self.length() - self.dimension()} syndromes would be too large; "
            "give a small maximum_error_weight, or take 'NearestWord'"
        )

    def decoder(self, decoder_name: str | None = None, *args: Any, **options: Any) -> Decoder:
        r"""
        Return a decoder by its name in :meth:`decoders_available`, built with the given options.

        The default finds a nearest code word: by ``"Syndrome"`` on a small code, else by ``"NearestWord"``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1]])
            sage: C.decoder("GAED", automorphisms=[identity_matrix(GF(2), 2)], iterations=5)
            GAED-1-BP-5 decoder for [2, 1] GAut code over GF(2)
        """
        if decoder_name is None:
            decoder_name = "NearestWord"
            if args or options or self._syndromes() <= _QUICK_TABLE:
                decoder_name = "Syndrome"
        if not isinstance(decoder_name, str):
            raise ValueError(
                f"expected the name of a decoder, not {describe(decoder_name)}; "
                f"this code has {', '.join(self.decoders_available())}"
            )
        decoder_class = self._registered_decoders.get(decoder_name)
        if decoder_class and _is_ours(decoder_class):  # Sage's cache cannot hash their matrices
            return decoder_class(self, *args, **options)
        maximum_error_weight = options.get("maximum_error_weight")
        if args:
            maximum_error_weight = args[0]
        self._refuse_endless_decoder(decoder_name, maximum_error_weight)
        return self._sage_decoder(decoder_name, *args, **options)

    @cached_method
    def _sage_decoder(self, *args: Any, **options: Any) -> Any:
        return AbstractLinearCode.decoder.f(self, *args, **options)

    def decode_to_code(
        self, word: WordLike, decoder_name: str | None = None, *args: Any, **options: Any
    ) -> Vector:
        r"""
        Return the code word that a :meth:`decoder` finds; by default a nearest one.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0], [0, 1, 1]]).decode_to_code([1, 0, 1])
            (1, 1, 1)
        """
        decoder = self.decoder(decoder_name, *args, **options)
        if not _is_ours(type(decoder)):
            word = self._vector(word)
        return decoder.decode_to_code(word)

    def decoders_available(self, classes: bool = False) -> Any:
        r"""
        Return the names of the decoders that take this code's field; with ``classes``, a dictionary of them.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: ["NearML" in GAutCode([[1, 1]], field=q).decoders_available() for q in (2, 3)]
            [True, False]
        """
        q = self.base_ring().order()
        available = dict(self._registered_decoders)
        for name, decoder_class in self._registered_decoders.items():
            if _is_ours(decoder_class) and (q > MAX_ORDER or (q > 2 and name in _FOR_BINARY_CODES)):
                del available[name]
        if classes:
            return available
        return sorted(available)

    def add_decoder(self, name: str, decoder: type) -> None:
        r"""
        Offer a class of decoders under this name, for this code alone.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1]])
            sage: C.add_decoder("mine", OSDDecoder)
            sage: C.decoder("mine").label()
            'OSD-1'
        """
        self._register("_registered_decoders", "decoder", name, decoder)

    def add_encoder(self, name: str, encoder: type) -> None:
        r"""
        Offer a class of encoders under this name, for this code alone.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1]])
            sage: C.add_encoder("mine", codes.encoders.LinearCodeSystematicEncoder)
            sage: C.encoders_available()
            ['GeneratorMatrix', 'Systematic', 'mine']
        """
        self._register("_registered_encoders", "encoder", name, encoder)

    def _register(self, registry: str, kind: str, name: str, added: type) -> None:
        if name in getattr(self, registry):
            raise ValueError(f"There is already a registered {kind} with this name")
        setattr(self, registry, getattr(self, registry) | {name: added})
