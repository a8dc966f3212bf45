"""
The group that some generalized automorphisms generate.

GAP finds the order of a matrix group from orbits of vectors, and its choice of those can have billions of
elements. Here the vectors are chosen for short orbits: the unit vectors, which suit permutations, or else
vectors in the small subspaces that a generator preserves. Once the orbits span the space, the group permutes
them faithfully, and GAP is quick with permutations. A commutative group is first split into one part for each
prime, whose orbits are far shorter.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from sage_gaut._arguments import check_version, random_source
from sage_gaut._sage import ZZ, Groups, Matrix, Vector, cached_method, matrix, sage
from sage_gaut.algebra.convert.arrays import OutsideError, frozen
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.linear.matrix_group import LazyMatrixGroup, LazyMatrixGroupElement
from sage_gaut.algebra.linear.orbits import Orbits, TooManyPoints
from sage_gaut.algebra.linear.polynomials import factorization
from sage_gaut.algebra.linear.subspaces import independent_rows, null_space
from sage_gaut.types import MapLike

_PICKLE_VERSION = 1
_MOST_BINARY_POINTS = 1 << 20
_MOST_OTHER_POINTS = 1 << 17
_POINTS_FOR_UNIT_VECTORS = 1 << 14  # before other vectors are tried


def _unpickle(version: int, ambient: LazyMatrixGroup, generators: list[Any]) -> Subgroup:
    check_version(version, _PICKLE_VERSION, "the pickled subgroup")
    return ambient.subgroup(generators)


def _unpickle_element(version: int, group: Subgroup, element: Any) -> Any:
    check_version(version, _PICKLE_VERSION, "the pickled automorphism")
    return group._wrap(element.matrix())


def _primary_vectors(T: Matrix) -> Iterator[Vector]:
    """A basis in which each vector is annihilated by a power of one irreducible polynomial in T."""
    for factor, exponent in factorization(T.minimal_polynomial()):
        yield from null_space(factor(T) ** exponent).rows()


def _prime_parts(T: Matrix) -> dict[int, Matrix]:
    """For each prime that divides the order of T, a power of T that keeps only that part of the order."""
    order = ZZ(T.multiplicative_order())
    return {prime: T ** (order // prime**exponent) for prime, exponent in order.factor()}


class SubgroupElement(LazyMatrixGroupElement):
    """An element of a subgroup. ``matrix()`` is its matrix."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_element, (_PICKLE_VERSION, self.parent(), self.parent().ambient()(self.matrix()))


class Subgroup(LazyMatrixGroup):
    r"""
    What ``G.subgroup(generators)`` returns. It has the methods of Sage's matrix groups, and :meth:`orbit`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: T = C.known_automorphisms()[0]
        sage: C.gaut().subgroup([T]).order() == T.multiplicative_order()
        True
    """

    Element = SubgroupElement

    def __init__(self, ambient: LazyMatrixGroup, generators: Sequence[Matrix]) -> None:
        self._ambient = ambient
        self._matrices = [frozen(T) for T in generators]
        super().__init__(ambient.degree(), ambient.base_ring(), category=Groups().Finite())

    def _repr_(self) -> str:
        count = len(self._matrices)
        return f"Subgroup with {count} generator{'s' * (count != 1)} of {self._ambient}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (_PICKLE_VERSION, self._ambient, [self._ambient(T) for T in self._matrices])

    def __eq__(self, other: object) -> bool:
        """As for Sage's matrix groups, the generators must be the same."""
        return (
            isinstance(other, Subgroup)
            and self._matrices == other._matrices
            and self._ambient == other._ambient
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(tuple(self._matrices))

    def _generated_by(self, generators: list[Matrix]) -> Subgroup:
        return Subgroup(self._ambient, generators)

    def _spanning_orbits(self, starts: Iterable[Vector], most_points: int) -> Orbits:
        field = self.base_ring()
        n = int(self.degree())
        orbits = Orbits(self._matrices, field, n, most_points)
        span = matrix(field, 0, n)
        for start in starts:
            if span.stack(start).rank() > span.nrows():
                before = len(orbits)
                orbits.add_orbit_of(start)
                first_vectors = orbits.vectors(range(before, min(len(orbits), before + 2 * n)))
                span = independent_rows(span.stack(matrix(field, [start, *first_vectors])))
        return orbits

    @cached_method
    def _faithful_orbits(self) -> Orbits:
        identity = self.one().matrix()
        most_points = _MOST_BINARY_POINTS if self.base_ring().order() == 2 else _MOST_OTHER_POINTS
        with suppress(TooManyPoints):
            return self._spanning_orbits(identity.rows(), _POINTS_FOR_UNIT_VECTORS + int(self.degree()))
        with suppress(TooManyPoints):
            return self._spanning_orbits(_primary_vectors(self._matrices[0]), most_points)
        raise ValueError(
            f"the subgroup is too large to work with: its orbits hold more than {most_points} vectors. "
            "Two automorphisms that are not monomial often generate nearly all of C.gaut()"
        )

    @cached_method
    def _permutation_group(self) -> Any:
        libgap = sage.all.libgap
        permutations = [libgap.PermList([j + 1 for j in images]) for images in self._faithful_orbits().images]
        return libgap.Group(permutations or [libgap.PermList([])])

    @cached_method
    def _sylow_factors(self) -> dict[int, Subgroup]:
        """The factors by their primes, if the group is commutative and has several."""
        if not self.is_abelian():
            return {}
        generators = defaultdict(list)
        for T in self._matrices:
            for prime, part in _prime_parts(T).items():
                generators[prime].append(part)
        if len(generators) < 2:
            return {}
        return {prime: self._generated_by(parts) for prime, parts in generators.items()}

    def _check_matrix(self, T: Matrix, *args: Any) -> None:
        if T not in self:
            raise ValueError("the matrix is not in the subgroup")

    def __contains__(self, T: MapLike) -> bool:
        try:
            T = to_square(T, self.base_ring(), self.degree())
        except (TypeError, OutsideError):
            return False
        if T.is_one() or T in self._matrices:
            return True
        if T not in self._ambient:
            return False
        if factors := self._sylow_factors():
            return all(prime in factors and part in factors[prime] for prime, part in _prime_parts(T).items())
        images = self._faithful_orbits().permutation_by(T)
        return (
            images is not None
            and sage.all.libgap.PermList([j + 1 for j in images]) in self._permutation_group()
        )

    def _element_constructor_(self, T: MapLike) -> Any:
        if isinstance(T, int | sage.all.Integer) and T == 1:
            return self.one()
        T = to_square(T, self.base_ring(), self.degree())
        self._check_matrix(T)
        return self._wrap(T)

    def __iter__(self) -> Iterator[Any]:
        self._require_listable()
        elements = [self.one().matrix()]
        known = set(elements)
        for element in elements:
            yield self._wrap(element)
            for generator in self._matrices:
                product = frozen(element * generator)
                if product not in known:
                    known.add(product)
                    elements.append(product)

    def ambient(self) -> Any:
        r"""
        Return the group of which this is a subgroup.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: G = GAutCode([[1, 1]]).gaut()
            sage: G.subgroup([]).ambient() is G
            True
        """
        return self._ambient

    def gens(self) -> tuple[Any, ...]:
        r"""
        Return the generators as they were given.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().subgroup([Permutation([2, 1])]).gens()
            (
            [0 1]
            [1 0]
            )
        """
        return tuple(map(self._wrap, self._matrices))

    @cached_method
    def order(self) -> int:
        r"""
        Return the number of elements.

        Unless the generators commute, the orbits of some basis must hold at most `2^{20}` vectors, or
        `2^{17}` over a field other than `GF(2)`. A larger group is refused.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: G = catalog.load("bch-63-30").gaut()
            sage: G.subgroup([[(i + 1) % 63 for i in range(63)], [2 * i % 63 for i in range(63)]]).order()
            378
        """
        generators = {T for T in self._matrices if not T.is_one()}
        if len(generators) == 1:
            return ZZ(generators.pop().multiplicative_order())
        if len(generators) > 1 and generators >= {frozen(g.matrix()) for g in self._ambient.gens()}:
            return self._ambient.order()
        if factors := self._sylow_factors():
            return ZZ(math.prod(factor.order() for factor in factors.values()))
        return ZZ(self._permutation_group().Size())

    def random_element(self, *, seed: int | None = None) -> Any:
        r"""
        Return a random element. It is uniform for one generator, and nearly so for more.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = catalog.load("c2-32-16")
            sage: C.gaut().subgroup(C.known_automorphisms()).random_element(seed=0) in C.gaut()
            True
        """
        rng = random_source(seed)
        if len(self._matrices) == 1:
            return self._wrap(self._matrices[0] ** rng.randrange(int(self.order())))
        # Product replacement: the generators are multiplied by each other, and the result by each new one.
        result = self.one().matrix()
        factors = [result, result, *self._matrices]
        for _ in range(50 * len(factors)):
            i, j = rng.sample(range(len(factors)), 2)
            factors[i] = factors[i] * factors[j]
            result = result * factors[i]
        return self._wrap(result)
