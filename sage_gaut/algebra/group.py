r"""
The group of all invertible matrices that map a code onto itself (Theorem 1)

With a code characterization matrix `A`, these are the `T` for which `Z = A^{-1} T A` is
`\begin{pmatrix} C' & 0 \\ D & E \end{pmatrix}`. The block `E` is what `T` does to the code.

EXAMPLES::

    sage: from sage_gaut import *
    sage: G = GAutCode(codes.HammingCode(GF(2), 3)).gaut()
    sage: G.order()
    13872660480
    sage: T = G.random_element(seed=1)
    sage: G.normal_form(T)[:3, 3:].is_zero()
    True
    sage: TestSuite(G).run()
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage_gaut._arguments import check_version, describe, random_source
from sage_gaut._sage import (
    ZZ,
    AbstractLinearCode,
    Groups,
    Matrix,
    Vector,
    cached_method,
    identity_matrix,
    matrix,
    sage,
)
from sage_gaut.algebra.ccm import ccm, random_triangular, triangular
from sage_gaut.algebra.convert.arrays import OutsideError, dense, frozen
from sage_gaut.algebra.convert.maps import to_square
from sage_gaut.algebra.convert.records import matrix_record, read_matrix_record
from sage_gaut.algebra.linear.fields import random_invertible
from sage_gaut.algebra.linear.general_linear import (
    all_matrices,
    generators_of_gl,
    invertible_matrices,
    order_of_gl,
)
from sage_gaut.algebra.linear.matrix_group import LazyMatrixGroup, LazyMatrixGroupElement
from sage_gaut.algebra.sparse.elements import SparseElements, sparse_elements
from sage_gaut.algebra.sparsify import sparsify
from sage_gaut.algebra.subgroup import Subgroup
from sage_gaut.types import MapLike

_PICKLE_VERSION = 1
_LONGEST_SHOWN = 64  # of a longer word, a message shows only the support


def _require_invertible(M: Matrix) -> None:
    if M.rank() < M.nrows():
        raise ValueError(f"the matrix is singular: its rank is {M.rank()}, not {M.nrows()}")


def _shown(word: Vector) -> str:
    if len(word) <= _LONGEST_SHOWN:
        return str(word)
    return f"with support {word.support()}"


def _unpickle(version: int, code: AbstractLinearCode) -> GeneralizedAutomorphismGroup:
    check_version(version, _PICKLE_VERSION, "the pickled group")
    if hasattr(code, "gaut"):
        return code.gaut()
    return GeneralizedAutomorphismGroup(code)


def _unpickle_element(version: int, group: GeneralizedAutomorphismGroup, record: dict[str, Any]) -> Any:
    check_version(version, _PICKLE_VERSION, "the pickled automorphism")
    return group(read_matrix_record(record, group.base_ring()))


class GeneralizedAutomorphism(LazyMatrixGroupElement):
    """An element of the group. ``matrix()`` is its matrix."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle_element, (_PICKLE_VERSION, self.parent(), matrix_record(self.matrix()))


class GeneralizedAutomorphismGroup(LazyMatrixGroup):
    r"""
    The subgroup of `GL(n, F)` that maps a linear code onto itself, acting by `x \mapsto T x`.

    ``G(T)`` makes an element of a matrix, a permutation or a monomial transformation, or says why it is
    none. Elements compare and multiply with those of Sage's matrix groups. GAP starts only when it is
    needed, as for ``libgap(G)`` or ``G.center()``.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = GAutCode([[1, 1, 0]])
        sage: G = C.gaut(); G
        Generalized automorphism group of [3, 2] GAut code over GF(2)
        sage: G(Permutation([2, 1, 3])) * vector(GF(2), [1, 1, 0]) in C
        True
        sage: G(Permutation([1, 3, 2]))
        Traceback (most recent call last):
        ...
        ValueError: the matrix is not an automorphism: it maps the code word (1, 1, 0) to (1, 0, 1), which
        is not in the code
        sage: GL(3, GF(2))(G.gen(0)).order(), libgap(G).Size()
        (2, 24)
    """

    Element = GeneralizedAutomorphism

    def __init__(self, code: AbstractLinearCode) -> None:
        if not hasattr(code, "parity_check_matrix"):
            raise TypeError(
                f"expected a linear code, not {describe(code)}; GAutCode(H) makes one of a matrix"
            )
        self._code = code
        self._checks = dense(code.parity_check_matrix())
        self._basis = dense(code.generator_matrix())
        self._m = self._checks.nrows()
        self._k = self._basis.nrows()
        super().__init__(ZZ(code.length()), code.base_ring(), category=Groups().Finite())

    def _repr_(self) -> str:
        return f"Generalized automorphism group of {self._code}"

    def _latex_(self) -> str:
        return rf"\mathcal{{T}}\left({sage.all.latex(self._code)}\right)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GeneralizedAutomorphismGroup) and (
            self is other or self._code == other._code
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.degree(), self._k, self.base_ring()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (_PICKLE_VERSION, self._code)

    def _generated_by(self, generators: list[Matrix]) -> Subgroup:
        return Subgroup(self, generators)

    def _square(self, T: MapLike) -> Matrix:
        return to_square(T, self.base_ring(), self.degree())

    def _check_matrix(self, T: Matrix, *args: Any) -> None:
        _require_invertible(T)
        self._require_code_words(T, "automorphism")

    def _require_code_words(self, T: Matrix, kind: str) -> None:
        syndromes = self._basis * (self._checks * T).transpose()
        if not syndromes.is_zero():
            word = self._basis[next(i for i in range(self._k) if syndromes[i])]
            raise ValueError(
                f"the matrix is not an {kind}: it maps the code word {_shown(word)} "
                f"to {_shown(T * word)}, which is not in the code"
            )

    def _maps_into_code(self, T: Matrix) -> bool:
        return bool((self._checks * T * self._basis.transpose()).is_zero())

    def _preserves(self, T: Matrix) -> bool:
        return T.rank() == T.nrows() and self._maps_into_code(T)

    def _endomorphism(self, T: MapLike) -> Matrix:
        """Return a matrix that maps the code into itself, or say why it does not. It may be singular."""
        T = self._square(T)
        self._require_code_words(T, "automorphism" if T.rank() == T.nrows() else "endomorphism")
        return T

    def _member(self, T: MapLike) -> Matrix:
        T = self._square(T)
        self._check_matrix(T)
        return T

    def _element_constructor_(self, T: MapLike) -> Any:
        if isinstance(T, int | sage.all.Integer) and T == 1:
            return self.one()
        return self._wrap(self._member(T))

    def _coerce_map_from_(self, other: Any) -> bool | None:
        if isinstance(other, Subgroup):
            other = other.ambient()
        if self == other:
            return True
        return None

    def __contains__(self, T: MapLike) -> bool:
        try:
            return self._preserves(self._square(T))
        except (TypeError, OutsideError):  # numbers that cannot be read are no ground for a no
            return False

    def __iter__(self) -> Iterator[Any]:
        self._require_listable()
        field = self.base_ring()
        return (
            self._wrap(self._conjugate(triangular(C, D, E)))
            for C in invertible_matrices(field, self._m)
            for E in invertible_matrices(field, self._k)
            for D in all_matrices(field, self._k, self._m)
        )

    @cached_method
    def _ccm_and_inverse(self) -> tuple[Matrix, Matrix]:
        A = ccm(self._checks, self._basis)
        return frozen(A), ~A

    def _conjugate(self, Z: Matrix) -> Matrix:
        A, inverse = self._ccm_and_inverse()
        return A * Z * inverse

    def _diagonal(self, C: Matrix | None = None, E: Matrix | None = None) -> Matrix:
        """Return the normal form with these blocks on its diagonal. A missing block is the identity."""
        field = self.base_ring()
        if C is None:
            C = identity_matrix(field, self._m)
        if E is None:
            E = identity_matrix(field, self._k)
        return triangular(C, matrix(field, self._k, self._m), E)

    def code(self) -> Any:
        r"""
        Return the code that this group preserves.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1, 0]]).gaut().code()
            [3, 2] GAut code over GF(2)
        """
        return self._code

    @cached_method
    def order(self) -> int:
        r"""
        Return `|GL(n-k, q)| \cdot |GL(k, q)| \cdot q^{k(n-k)}`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: G = GAutCode([[1, 1, 0]]).gaut()
            sage: G.order(), len(list(G))
            (24, 24)
        """
        q = self.base_ring().order()
        return order_of_gl(self._m, q) * order_of_gl(self._k, q) * q ** (self._k * self._m)

    @cached_method
    def gens(self) -> tuple[Any, ...]:
        r"""
        Return at most 7 generators (5 over `GF(2)`): those of both diagonal blocks, and one for `D`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: len(GAutCode(codes.HammingCode(GF(2), 3)).gaut().gens())
            5
        """
        field = self.base_ring()
        forms = [self._diagonal(C=C) for C in generators_of_gl(field, self._m)]
        forms += [self._diagonal(E=E) for E in generators_of_gl(field, self._k)]
        if self._m and self._k:  # the diagonal blocks move this one entry of D to any other
            forms.append(self._diagonal().with_added_multiple_of_row(self._m, 0, 1))
        return tuple(self._wrap(self._conjugate(Z)) for Z in forms)

    def random_element(self, *, seed: int | None = None) -> Any:
        r"""
        Return an element drawn uniformly.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.HammingCode(GF(3), 2))
            sage: C.is_generalized_automorphism(C.gaut().random_element().matrix())
            True
        """
        rng = random_source(seed)
        C = random_invertible(self.base_ring(), self._m, rng)
        return self._wrap(self._conjugate(random_triangular(C, self._k, rng)))

    def normal_form(self, T: MapLike) -> Matrix:
        r"""
        Return `Z = A^{-1} T A`, where `A` is the code's ``ccm()``.

        Its upper-right block is zero for any endomorphism ``T``, which may be singular.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().normal_form(Permutation([2, 1]))
            [1 0]
            [1 1]
        """
        A, inverse = self._ccm_and_inverse()
        return inverse * self._endomorphism(T) * A

    def from_normal_form(self, Z: MapLike) -> Matrix:
        r"""
        Return the matrix `T = A Z A^{-1}`, for an invertible `Z` whose upper-right block is zero.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAutCode([[1, 1]]).gaut().from_normal_form([[1, 0], [1, 1]])
            [0 1]
            [1 0]
        """
        Z = self._square(Z)
        _require_invertible(Z)
        if not Z.matrix_from_rows_and_columns(range(self._m), range(self._m, self.degree())).is_zero():
            raise ValueError(f"the upper-right {self._m} x {self._k} block of a normal form must be zero")
        return self._conjugate(Z)

    def restriction(self, T: MapLike) -> Matrix:
        r"""
        Return the `k \times k` matrix `E` by which ``T`` acts on messages.

        This is a homomorphism onto `GL(k, F)`, the `\mathrm{GAut}(C)` of the paper's definition. ``T`` may
        also be a singular endomorphism.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode(codes.HammingCode(GF(2), 3))
            sage: T, u = C.gaut().random_element(), vector(GF(2), [1, 0, 1, 1])
            sage: T * C.encode(u) == C.encode(C.gaut().restriction(T) * u)
            True
        """
        last = range(self._m, self.degree())
        return self.normal_form(T).matrix_from_rows_and_columns(last, last)

    def lift(self, E: MapLike) -> Matrix:
        r"""
        Return a matrix in the group whose :meth:`restriction` is ``E``. Lifting is a homomorphism.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: G = GAutCode([[1, 1, 1]]).gaut()
            sage: G.restriction(G.lift([[0, 1], [1, 1]]))
            [0 1]
            [1 1]
        """
        E = to_square(E, self.base_ring(), self._k)
        _require_invertible(E)
        return self._conjugate(self._diagonal(E=E))

    def sparsify(self, T: MapLike, *, seed: int | None = None) -> Matrix:
        r"""
        Return a sparse matrix in the group with the same :meth:`restriction` as ``T``.

        Each row is replaced by a light word of its coset of the dual code, such that the matrix stays
        invertible. The result is never heavier than ``T``. It is the lightest there is when a coset has
        at most 256 words; in larger ones only the lightest words take part.

        ``T`` may also be a singular endomorphism. Each row of the result is then the lightest word found.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: G = GAutCode(codes.HammingCode(GF(2), 3)).gaut()
            sage: T = G.random_element(seed=0)
            sage: S = G.sparsify(T)
            sage: weight(S) < weight(T), G.restriction(S) == G.restriction(T)
            (True, True)
        """
        return sparsify(self._endomorphism(T), self._checks, random_source(seed))

    def sparse_elements(
        self,
        *,
        max_delta: int = 5,
        min_delta: int = 0,
        count: int = 20,
        time_limit: float = 60,
        seed: int | None = None,
        progress: bool = True,
    ) -> SparseElements:
        r"""
        Return a list of sparse matrices in the group of the code, the sparsest first.

        They are found from the code's matrix alone, in any order of its columns. They differ as maps of the
        code, and none is the identity on it. The list says whether the search was exhaustive; see
        :class:`SparseElements`. A binary code may have length 2,048. Over fields of up to 256 elements it may
        have length 256, and only the exhaustive part of the search is run.

        If more than ``count`` are found, half of the places go to elements that move most positions. The
        matrices `I + c e_j^t`, which every code has for its light words `c`, only fill what is left.

        INPUT:

        - ``min_delta``, ``max_delta`` -- the range of `\Delta(T)`, the non-zero entries beyond `n`, for
          the sparsest matrix of each map
        - ``count`` -- the most elements to return
        - ``time_limit`` -- seconds. The search ends sooner if it has been exhaustive, or if it has an element
          that moves most positions and a round of twice the effort finds none sparser.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: known = catalog.load("tuned-32-16")
            sage: G = GAutCode(known.decoding_matrix()).gaut()
            sage: known.known_automorphisms()[0] in G.sparse_elements(max_delta=3, seed=0)
            True
        """
        return sparse_elements(
            self._checks,
            self._basis,
            max_delta=max_delta,
            min_delta=min_delta,
            count=count,
            time_limit=time_limit,
            seed=seed,
            progress=progress,
        )
