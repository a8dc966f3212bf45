"""Semimonomial transformations, and the normal form that tells whether two codes differ only by factors."""

from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

from sage_gaut._sage import FiniteField, Matrix, sage
from sage_gaut.algebra.convert.arrays import from_entries, to_rows

Images = tuple[int, ...]  # the permutation that maps x to the word with the entries x[images[i]]


class Transformation(NamedTuple):
    """The map from x to y, where y[i] is ``factors[i]`` times x[images[i]] to the power p^twist."""

    images: Images
    factors: tuple[Any, ...]
    twist: int = 0

    def in_sage(self, field: FiniteField) -> Any:
        """The same map in Sage's ``SemimonomialTransformationGroup``, which divides by its vector."""
        group = sage.all.SemimonomialTransformationGroup(field, len(self.images))
        return group(
            v=[~factor for factor in self.factors],
            perm=sage.all.Permutation([j + 1 for j in self.images]),
            autom=field.hom([field.gen() ** (field.characteristic() ** self.twist)]),
        )


def twisted(M: Matrix, twist: int) -> Matrix:
    """Raise each entry to the power p^twist, where p is the characteristic."""
    if twist == 0:
        return M
    exponent = M.base_ring().characteristic() ** twist
    entries = {place: entry**exponent for place, entry in M.dict().items()}
    return from_entries(M.base_ring(), M.nrows(), M.ncols(), entries, dense=M.is_dense())


def with_columns(M: Matrix, images: Sequence[int]) -> Matrix:
    """``M.matrix_from_columns(images)``, by way of rows, which Sage copies far more quickly."""
    if not M.nrows():
        return M.new_matrix(0, len(images))
    return M.transpose().matrix_from_rows(list(images)).transpose()


class NormalForm(NamedTuple):
    """A matrix that spans the code after each position j has been multiplied by ``factors[j]``."""

    matrix: Matrix
    factors: tuple[Any, ...]
    components: list[list[int]]  # the sets of positions that can be multiplied by a factor of their own

    def key(self) -> Any:
        """By this, normal forms are ordered."""
        return to_rows(self.matrix)


def normal_form(G: Matrix, *, scaled: bool) -> NormalForm:
    """
    The echelon form; if ``scaled``, the one that all codes share which differ only by factors of positions.

    Each non-zero entry of the echelon form joins its column to the pivot of its row. The factors are chosen
    so that the entries on a spanning forest of that graph become 1, which leaves no other freedom.
    """
    field = G.base_ring()
    n = G.ncols()
    reduced = G.echelon_form()
    if not scaled:
        return NormalForm(reduced, (field.one(),) * n, [])
    pivots = reduced.pivots()
    entries = reduced.dict()
    neighbours: list[list[tuple[int, Any]]] = [[] for _ in range(n)]
    for (i, j), entry in sorted(entries.items()):
        neighbours[pivots[i]].append((j, ~entry))
        neighbours[j].append((pivots[i], entry))
    factors: dict[int, Any] = {}
    components = []
    for root in range(n):
        if root in factors:
            continue
        factors[root] = field.one()
        component = []
        waiting = deque([root])
        while waiting:
            position = waiting.popleft()
            component.append(position)
            for other, ratio in neighbours[position]:
                if other not in factors:
                    factors[other] = factors[position] * ratio
                    waiting.append(other)
        components.append(component)
    rescaled = {(i, j): entry * factors[j] / factors[pivots[i]] for (i, j), entry in entries.items()}
    matrix = from_entries(field, G.nrows(), n, rescaled, dense=True)
    return NormalForm(matrix, tuple(factors[j] for j in range(n)), components)
