"""What Sage's matrix groups can do, for a group that knows its order and starts GAP only when it must."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from itertools import combinations
from typing import Any

from sage_gaut._arguments import describe, integer
from sage_gaut._sage import Matrix, MatrixGroup_generic, Vector, cached_method, identity_matrix, sage
from sage_gaut.algebra.convert.arrays import frozen, to_vector
from sage_gaut.algebra.convert.maps import one_or_many_maps
from sage_gaut.algebra.linear.orbits import Orbits, TooManyPoints
from sage_gaut.types import MapLike, Maps, WordLike

_MOST_LISTED = 10**8

_BY_GAP = (
    "as_permutation_group", "center", "centralizer", "character", "character_table", "class_function",
    "conjugacy_class", "conjugacy_classes", "conjugacy_classes_representatives",
    "conjugacy_classes_subgroups", "exponent", "group_id", "intersection", "irreducible_characters",
    "is_isomorphic", "is_nilpotent", "is_p_group", "is_perfect", "is_polycyclic", "is_simple", "is_solvable",
    "is_supersolvable", "maximal_normal_subgroups", "minimal_normal_subgroups", "module_composition_factors",
    "structure_description", "subgroups", "trivial_character",
)  # fmt: skip


class LazyMatrixGroupElement(MatrixGroup_generic.Element):
    def __mul__(self, other: Any) -> Any:
        """Sage's coercion would store an action, which keeps the group and its code alive for ever."""
        own = self.parent()
        if isinstance(other, Vector | Matrix):
            return self.matrix() * other
        group = sage.all.parent(other)
        if not isinstance(group, MatrixGroup_generic) or own.matrix_space() is not group.matrix_space():
            return super().__mul__(other)
        product = self.matrix() * other.matrix()
        if own == group:
            return own._wrap(product)
        if isinstance(group, LazyMatrixGroup) and own.ambient() == group.ambient():
            return own.ambient()._wrap(product)
        return sage.all.GL(own.degree(), own.base_ring())(product)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, LazyMatrixGroupElement):
            return self * ~other
        return super().__truediv__(other)

    def _act_on_(self, other: Any, self_on_left: bool) -> Any:
        """A product with an element of another matrix group lies in GL."""
        own = self.parent()
        group = sage.all.parent(other)
        if not isinstance(group, MatrixGroup_generic):
            return super()._act_on_(other, self_on_left)
        if own == group or own.matrix_space() is not group.matrix_space():
            return None
        general_linear = sage.all.GL(own.degree(), own.base_ring())
        if self_on_left:
            return general_linear(self.matrix() * other.matrix())
        return general_linear(other.matrix() * self.matrix())

    def gap(self) -> Any:
        r"""
        Return the matrix in GAP.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().gen(0).gap().Order()
            2
        """
        return self._libgap_()

    def is_conjugate(self, other: MapLike) -> bool:
        r"""
        Return whether ``other`` is conjugate to this element within the group.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: g, h, _ = GAutCode([[1, 1, 0]]).gaut().gens()
            sage: g.is_conjugate(h * g * ~h), g.is_conjugate(g^2)
            (True, False)
        """
        return bool(self.parent().gap().IsConjugate(self.gap(), self.parent()(other).gap()))

    def _libgap_(self) -> Any:
        return sage.all.libgap(self.matrix())

    def _gap_init_(self) -> str:
        return self.matrix()._gap_init_()

    def multiplicative_order(self) -> int:
        r"""
        Return the order of this element. ``order`` is the same.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).gaut()(Permutation([2, 3, 1])).order()
            3
        """
        return self.matrix().multiplicative_order()

    order = multiplicative_order


class LazyMatrixGroup(MatrixGroup_generic):
    """A subclass gives ``order``, ``gens``, ``_generated_by``, membership and iteration."""

    def _wrap(self, T: Matrix) -> Any:
        """The element of a matrix that is known to belong to the group."""
        return self.element_class(self, frozen(T), check=False, convert=False)

    def _pushout_(self, other: Any) -> Any:
        """Elements of two groups are compared as matrices. An embedding in GL would have to start GAP."""
        if isinstance(other, MatrixGroup_generic) and other.matrix_space() is self.matrix_space():
            return self.matrix_space()
        return None

    def _require_listable(self, most: int = _MOST_LISTED) -> None:
        if self.order() > most:
            raise ValueError(
                f"the group has about 10^{self.order().ndigits() - 1} elements, too many to run through; "
                "use order(), random_element() or gens()"
            )

    def __len__(self) -> int:
        self._require_listable(sys.maxsize)
        return int(self.order())

    def _an_element_(self) -> Any:
        return sage.all.prod(self.gens(), self.one())

    def _libgap_(self) -> Any:
        return self.gap()

    def _gap_init_(self) -> str:
        return f"Group({', '.join(g._gap_init_() for g in self.gens() or [self.one()])})"

    def one(self) -> Any:
        r"""
        Return the identity.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().one()
            [1 0]
            [0 1]
        """
        return self._wrap(identity_matrix(self.base_ring(), self.degree(), sparse=False))

    def subgroup(self, generators: Maps, check: bool = True) -> LazyMatrixGroup:
        r"""
        Return the subgroup that these automorphisms generate. Each is verified, whatever ``check`` says.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).gaut().subgroup([Permutation([2, 3, 1]), Permutation([2, 1])]).order()
            6
        """
        given = one_or_many_maps(generators, self.base_ring())
        if not isinstance(given, Iterable):
            raise TypeError(
                f"generators must be a matrix, a permutation or a list of them, not {describe(given)}"
            )
        return self._generated_by([self(T).matrix() for T in given])

    def orbit(self, word: WordLike, *, limit: int = 10**6) -> list[Vector]:
        r"""
        Return the distinct vectors `Tx` for all `T` in the group, beginning with the ``word`` `x` itself.

        An orbit of more than ``limit`` vectors is an error.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 1]]).gaut().subgroup([Permutation([2, 3, 1])]).orbit([1, 1, 0])
            [(1, 1, 0), (1, 0, 1), (0, 1, 1)]
        """
        field = self.base_ring()
        n = int(self.degree())
        start = to_vector(word, field)
        if len(start) != n:
            raise ValueError(f"the word has length {len(start)}, and the code has length {n}")
        orbit = Orbits([g.matrix() for g in self.gens()], field, n, integer(limit, "limit", 1))
        try:
            orbit.add_orbit_of(start)
        except TooManyPoints:
            raise ValueError(f"the orbit has more than {limit} vectors; raise limit") from None
        return orbit.vectors(range(len(orbit)))

    def cardinality(self) -> int:
        r"""
        Return :meth:`order`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]], field=GF(3)).gaut().cardinality()
            12
        """
        return self.order()

    def ngens(self) -> int:
        r"""
        Return the number of :meth:`gens`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().ngens()
            1
        """
        return len(self.gens())

    def gen(self, i: int = 0) -> Any:
        r"""
        Return generator number ``i``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().gen(0)
            [0 1]
            [1 0]
        """
        if not hasattr(i, "__index__"):
            raise TypeError(f"i must be an integer, not {describe(i)}")
        return self.gens()[i]

    def generators(self) -> tuple[Any, ...]:
        r"""
        Return :meth:`gens`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: len(GAutCode([[1, 1]]).gaut().generators())
            1
        """
        return self.gens()

    def list(self) -> tuple[Any, ...]:
        r"""
        Return all elements, as a tuple.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: len(GAutCode([[1, 1, 0]]).gaut().list())
            24
        """
        return tuple(iter(self))

    def is_abelian(self) -> bool:
        r"""
        Return whether all elements commute.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().is_abelian(), GAutCode([[1, 1, 0]]).gaut().is_abelian()
            (True, False)
        """
        return all(g * h == h * g for g, h in combinations(self.gens(), 2))

    def is_subgroup(self, other: MatrixGroup_generic) -> bool:
        r"""
        Return whether every element lies in the matrix group ``other``.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0]]).gaut().is_subgroup(GL(3, GF(2)))
            True
        """
        if not isinstance(other, MatrixGroup_generic):
            raise TypeError(f"expected a matrix group, not {type(other).__name__}")
        return other.matrix_space() is self.matrix_space() and all(g.matrix() in other for g in self.gens())

    @cached_method
    def as_matrix_group(self) -> Any:
        r"""
        Return the group as Sage's ``MatrixGroup``, which also answers ``center`` and the like for this one.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0]]).gaut().as_matrix_group().order()
            24
        """
        return sage.all.MatrixGroup([g.matrix() for g in self.gens() or [self.one()]])

    @cached_method
    def gap(self) -> Any:
        r"""
        Return the group in GAP.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0]]).gaut().gap().Size()
            24
        """
        return sage.all.libgap.Group([g.gap() for g in self.gens() or [self.one()]])


def _by_gap(name: str) -> Callable[..., Any]:
    def method(self: LazyMatrixGroup, *args: Any, **options: Any) -> Any:
        return getattr(self.as_matrix_group(), name)(*args, **options)

    method.__name__ = method.__qualname__ = name
    method.__doc__ = f"""
        Return ``self.as_matrix_group().{name}(...)``, which starts GAP.

        EXAMPLES:

        All methods that GAP answers are called alike::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0]]).gaut().center().order()
            1
        """
    return method


for _name in _BY_GAP:
    setattr(LazyMatrixGroup, _name, _by_gap(_name))
