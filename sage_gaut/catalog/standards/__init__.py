"""
The families of standard codes. They are built in NumPy, so that listing them needs no Sage.

Their matrices must not change, because users' checkpoints depend on them. To add a family, write a ``Family``
(see ``family``) and list it below.
"""

from sage_gaut.catalog.standards.algebraic import BCH, EXTENDED_BCH, RM
from sage_gaut.catalog.standards.nr import NR
from sage_gaut.catalog.standards.nr_polar import NR_POLAR
from sage_gaut.catalog.standards.polar import PAC, POLAR
from sage_gaut.catalog.standards.quasi_cyclic import CCSDS, WIFI, WIMAX

FAMILIES = {
    family.prefix: family for family in (NR, CCSDS, WIFI, WIMAX, BCH, RM, EXTENDED_BCH, POLAR, PAC, NR_POLAR)
}
