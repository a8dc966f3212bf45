r"""
Ensembles of decoders

Each path decodes the frame in its own way. Among the paths that reach a code word, the word that
correlates best with the LLRs wins, and of equal ones the earlier. If none does, the result is the best
correlated word, marked as not converged.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c1-39-24")
    sage: GAEDDecoder(C), GAEDDecoder(C, powers=3, iterations=30)
    (GAED-3-BP-10 decoder for [39, 24] GAut code over GF(2),
     GAED-7-BP-30 decoder for [39, 24] GAut code over GF(2))
    sage: EnsembleDecoder(C, [*GAEDDecoder(C).paths(), DecodingPath(memory=0.3)])
    Ensemble-4-BP-10 decoder for [39, 24] GAut code over GF(2)
"""

from sage_gaut.decoders.ensembles.general import EnsembleDecoder, RedundantPathWarning
from sage_gaut.decoders.ensembles.recipes import (
    AEDDecoder,
    ASCEDDecoder,
    GAEDDecoder,
    IGAEDDecoder,
    MBBPDecoder,
)

__all__ = [
    "AEDDecoder", "ASCEDDecoder", "EnsembleDecoder", "GAEDDecoder", "IGAEDDecoder", "MBBPDecoder",
    "RedundantPathWarning",
]  # fmt: skip
