"""
The searches: for codes, for the matrices that they are decoded on, for automorphisms, and for ensembles.

Each search has a folder, and ``trials`` has what they share to compare decoders by simulation.
"""

import sys

from sage_gaut.design.automorphisms import discovery as finding, selection
from sage_gaut.design.codes import construction, puncturing, search

__all__ = ["construction", "finding", "puncturing", "search", "selection"]

# Programs import public names by these shorter paths too, such as sage_gaut.design.search.
sys.modules.update({f"{__name__}.{name}": globals()[name] for name in __all__})
