"""The families of standard codes, in NumPy. Their matrices must not change: checkpoints depend on them."""

from sage_gaut.catalog.standards.algebraic import BCH, EXTENDED_BCH, RM
from sage_gaut.catalog.standards.nr import NR
from sage_gaut.catalog.standards.nr_polar import NR_POLAR
from sage_gaut.catalog.standards.polar import PAC, POLAR
from sage_gaut.catalog.standards.quasi_cyclic import CCSDS, WIFI, WIMAX

FAMILIES = {
    family.prefix: family for family in (NR, CCSDS, WIFI, WIMAX, BCH, RM, EXTENDED_BCH, POLAR, PAC, NR_POLAR)
}
