r"""
Soft-decision decoders for linear codes, as Sage decoders

An LLR is `\log P(0)/P(1)`: positive means 0.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = GAutCode(codes.HammingCode(GF(2), 3))
    sage: C.decoder("OSD").decode_llr([-4, -3, 1, 2, 3, 2, 5]).words
    array([1, 1, 1, 0, 0, 0, 0], dtype=uint8)
"""

from sage_gaut._code import GAutCode
from sage_gaut._kernels.plans.base import Cost
from sage_gaut.decoders.base import DecodingList, DecodingResult
from sage_gaut.decoders.bp import BPDecoder
from sage_gaut.decoders.custom import CustomDecoder
from sage_gaut.decoders.ensembles import (
    AEDDecoder,
    ASCEDDecoder,
    EnsembleDecoder,
    GAEDDecoder,
    IGAEDDecoder,
    MBBPDecoder,
    RedundantPathWarning,
)
from sage_gaut.decoders.fallback import FallbackDecoder
from sage_gaut.decoders.near_ml import NearMLDecoder
from sage_gaut.decoders.osd import OSDDecoder
from sage_gaut.decoders.paths import DecodingPath
from sage_gaut.decoders.sc import SCDecoder

__all__ = [
    "AEDDecoder", "ASCEDDecoder", "BPDecoder", "Cost", "CustomDecoder", "DecodingList", "DecodingPath",
    "DecodingResult", "EnsembleDecoder", "FallbackDecoder", "GAEDDecoder", "IGAEDDecoder", "MBBPDecoder",
    "NearMLDecoder", "OSDDecoder", "RedundantPathWarning", "SCDecoder",
]  # fmt: skip

# By these names Sage's registry and decoder files know the decoders that are built from a code.
REGISTERED: dict[str, type] = {
    "BP": BPDecoder,
    "Ensemble": EnsembleDecoder,
    "GAED": GAEDDecoder,
    "AED": AEDDecoder,
    "IGAED": IGAEDDecoder,
    "MBBP": MBBPDecoder,
    "ASCED": ASCEDDecoder,
    "SC": SCDecoder,
    "OSD": OSDDecoder,
    "NearML": NearMLDecoder,
    "Custom": CustomDecoder,
}
GAutCode._registered_decoders.update(REGISTERED)
