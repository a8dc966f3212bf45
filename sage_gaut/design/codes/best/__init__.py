"""
The search for the code of the greatest distance that has a sparse automorphism.

``families`` proposes monomial maps, for the wanted size or for a longer *parent*. A compiled walk looks among
the codes of each map. ``neighbours`` brings a parent to the wanted size and Δ, and ``removals`` plans which
positions that takes away. ``search`` shares the time among the families.
"""
