"""
The lattice of the subspaces that some matrices preserve: counted, and numbered so that each can be asked for.

The matrices make the space a module, and these subspaces are its submodules. The module splits into parts
that share no composition factor, and a submodule is a sum of one submodule of each part.

- ``parts`` numbers these sums.
- ``birkhoff`` counts and numbers the submodules of a part by a formula. That serves for one matrix, and for
  sums of simple modules.
- ``one_matrix`` and ``several_matrices`` find the parts. The second lists those that have no formula.
- ``meataxe`` finds the composition factors, and where they occur.

Within this folder vectors are rows, and a matrix A acts by ``v -> v A``.
"""

from collections.abc import Sequence

from sage_gaut._sage import Matrix
from sage_gaut.algebra.lattice import one_matrix, several_matrices
from sage_gaut.algebra.lattice.parts import Lattice


def submodules(matrices: Sequence[Matrix], most_dimension: int) -> Lattice:
    """Return the subspaces of rows that these square matrices preserve, at least up to this dimension."""
    generator = one_matrix.single_generator(matrices)
    if generator is not None:
        parts = one_matrix.parts(generator)
    else:
        parts = several_matrices.parts(matrices, most_dimension)
    return Lattice(parts, zero=matrices[0].new_matrix(0, matrices[0].ncols()))
