"""
The way back from an endomorphism T, which maps the code into itself and need not be invertible.

If T has rank k - s on the code, it takes q^s code words to 0, which are its kernel. A word of its image then
has q^s preimages: any one of them, plus a word of the kernel. Any other word has none.
"""

from itertools import product

from sage_gaut._code import GAutCode
from sage_gaut._kernels.plans.path import PathMaps, Preimages, resized
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import dense
from sage_gaut.algebra.convert.symbols import kernel_field, sparse_symbols
from sage_gaut.algebra.linear.subspaces import null_space, row_indices, rows_outside, stack, unit_rows

MOST_PREIMAGES = 4096


def preimage_count(code: GAutCode, T: Matrix) -> int:
    """Return how many preimages a word of the image has, unless they are too many."""
    q = int(code.base_ring().order())
    k = int(code.dimension())
    rank = len(row_indices(dense(code.generator_matrix()) * dense(T).transpose()))
    if q ** (k - rank) > MOST_PREIMAGES:
        raise ValueError(
            f"the endomorphism has rank {rank} on a code of dimension {k}, so each decoded word has "
            f"{q}^{k - rank} preimages to compare, and the limit is {MOST_PREIMAGES}"
        )
    return q ** (k - rank)


def _all_combinations(basis: Matrix) -> Matrix:
    """The words that the rows span, with the zero word first."""
    if basis.nrows() == 0:
        return basis.new_matrix(1, basis.ncols())
    field = basis.base_ring()
    elements = sorted(field, key=bool)
    factors = [list(row) for row in product(elements, repeat=basis.nrows())]
    return basis.new_matrix(len(factors), basis.nrows(), factors) * basis


def endomorphism_maps(generator: Matrix, T: Matrix, variables: int) -> PathMaps:
    """Return the maps of a path with T, for a decoder with so many variables."""
    G = dense(generator)
    images = G * dense(T).transpose()
    independent = row_indices(images)
    image_basis = images.matrix_from_rows(independent)
    # The way back takes the basis of the image to preimages, and fixes the rest of a basis of the space.
    rest = rows_outside(image_basis, stack([G, unit_rows(G)]))
    way_back = ~image_basis.stack(rest) * G.matrix_from_rows(independent).stack(rest)
    maps = PathMaps.of(
        sparse_symbols(T), sparse_symbols(way_back.transpose()), variables, kernel_field(G.base_ring())
    )
    image_checks = sparse_symbols(null_space(image_basis))
    kernel = _all_combinations(null_space(images.transpose()) * G)
    preimages = Preimages(
        resized(image_checks, image_checks.shape[0], variables), sparse_symbols(kernel).toarray()
    )
    return maps._replace(preimages=preimages)
