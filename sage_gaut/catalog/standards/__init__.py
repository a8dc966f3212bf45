"""The families of standard codes, in NumPy. Their matrices must not change: checkpoints depend on them."""

from sage_gaut.catalog.standards import algebraic, nr, quasi_cyclic

FAMILIES = {
    family.prefix: family
    for family in (
        nr.NR,
        quasi_cyclic.CCSDS,
        quasi_cyclic.WIFI,
        quasi_cyclic.WIMAX,
        algebraic.BCH,
        algebraic.RM,
    )
}
