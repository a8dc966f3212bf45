"""The ensembles of the literature, each a recipe for the paths of an :class:`EnsembleDecoder`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from itertools import product
from numbers import Number
from typing import Any, NamedTuple

from sage_gaut._arguments import flag, integer, positions
from sage_gaut._code import GAutCode, as_code, checked_automorphisms
from sage_gaut._sage import Element, Matrix
from sage_gaut.algebra.convert.arrays import dense, from_entries
from sage_gaut.algebra.matrices import is_monomial, matrix_powers
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.decoders.ensembles.general import EnsembleDecoder, listed
from sage_gaut.decoders.paths.drawing import drawn_automorphisms, drawn_permutations
from sage_gaut.decoders.paths.limits import check_count
from sage_gaut.decoders.paths.path import DecodingPath
from sage_gaut.decoders.paths.verification import as_rows
from sage_gaut.types import CodeLike, DecoderLike, MapLike, MatrixLike, Positions, WordLike

_MOST_BATCH_PATHS = 4096
_HOW_TO_COUNT = "paths=8 draws 8 of them, and powers=a gives the 2a + 1 paths T^-a, ..., T^a"


def _refuse_paths(options: dict[str, Any], family: str, advice: str) -> None:
    if "paths" in options:
        raise TypeError(f"{family} has no option 'paths', since it makes its own: {advice}")


def powers_of(code: GAutCode, T: Matrix, highest: int) -> list[Matrix]:
    """Return the paths I, T, T^-1, T^2, ... up to this power, unless they are too many."""
    check_count(code, 2 * integer(highest, "powers") + 1)
    return matrix_powers(T, highest)


class GAEDDecoder(EnsembleDecoder):
    r"""
    Generalized automorphism ensemble decoding.

    The path of `T` takes the box-plus of the LLRs in each row of `T`, decodes, and multiplies the
    decision by `T^{-1}`. Over `GF(q)`, entry `j` is likewise the distribution of `\sum_i T_{ji} x_i`.

    INPUT:

    - ``code`` -- a code over a field of up to 256 elements
    - ``automorphisms`` -- exactly the paths to run, as matrices or permutations; by default `I`, `T`
      and `T^{-1}` for the code's first known automorphism
    - ``powers`` -- `a`, for the paths `T^{-a}, \dots, T^a` of that `T`, or of the one automorphism given
    - ``paths`` -- in place of both: how many paths to run. The first is the identity. The others are the
      sparsest different maps that are found among the products of the code's known automorphisms, and of its
      permutations if those are too few.
    - ``seed`` -- chooses among equally sparse ones
    - ``drop_rows`` -- rows of the decoding matrix that BP leaves out, so that the shifts of a
      quasi-cyclic code no longer repeat each other; a word must still satisfy them to count
    - ``decoder`` -- any decoder of the code, for each path to run in place of BP
    - further options -- those of :class:`EnsembleDecoder`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: r = GAEDDecoder(C).decode_llr([-1] + [3] * 31)
        sage: int(r.words.sum()), int(r.path)
        (0, 0)
        sage: GAEDDecoder(C, decoder=OSDDecoder(C, order=0)).label()
        'GAED-3-OSD-0'
        sage: [weight_over_permutation(T) for T in GAEDDecoder(C, paths=4, seed=0).automorphisms()]
        [0, 10, 13, 23]
    """

    _family = "GAED"
    _advice_on_repeats = "Try drop_rows=[0], or another matrix from optimize_parity_check."
    _list_argument = "automorphisms"
    _draw = staticmethod(drawn_automorphisms)

    def __init__(
        self,
        code: CodeLike,
        automorphisms: Iterable[MapLike] | None = None,
        *,
        paths: int | None = None,
        seed: int | None = None,
        powers: int | None = None,
        drop_rows: Positions = (),
        decoder: DecoderLike | None = None,
        **options: Any,
    ) -> None:
        if isinstance(automorphisms, Number):
            raise TypeError(
                f"automorphisms must be a list of matrices or permutations, not the number {automorphisms}: "
                f"{_HOW_TO_COUNT}"
            )
        code = as_code(code)
        self._dropped = positions(drop_rows, "drop_rows", code.decoding_matrix().nrows())
        self._component = None if decoder is None else as_decoder(decoder)
        if paths is not None:
            if automorphisms is not None or powers is not None:
                raise ValueError("paths= draws the automorphisms, so give neither those nor powers")
            automorphisms = self._drawn(code, integer(paths, "paths", 1), seed, options)
        elif seed is not None:
            raise ValueError("seed chooses the automorphisms that paths= draws, so give paths too")
        self._automorphisms = self._choose_automorphisms(code, automorphisms, powers)
        check_count(code, len(self._automorphisms))
        super().__init__(code, [self._path(code, T) for T in self._automorphisms], **options)

    def _drawn(self, code: GAutCode, count: int, seed: int | None, options: dict[str, Any]) -> list[Matrix]:
        # The ensemble of the identity alone checks all options, before the group is searched.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the whole ensemble gives its warnings once
            identity = [code.gaut().one()]
            first = GAEDDecoder(code, identity, drop_rows=self._dropped, decoder=self._component, **options)
        check_count(code, count, nested=first.cost().paths)
        return self._draw(code, count, first._plan, seed)

    def _path(self, code: GAutCode, T: Matrix) -> DecodingPath:
        return DecodingPath(automorphism=T, drop_rows=self._dropped or None, decoder=self._component)

    def _own_keywords(self, bp_keywords: dict[str, Any]) -> dict[str, Any]:
        own = {"automorphisms": self._automorphisms, "drop_rows": self._dropped, "decoder": self._component}
        return own | bp_keywords

    def _choose_automorphisms(
        self, code: GAutCode, automorphisms: Iterable[MapLike] | None, powers: int | None
    ) -> list[Matrix]:
        if automorphisms is None:
            known = code.known_automorphisms()
            if not known:
                raise ValueError(
                    "this code has no known automorphisms: pass automorphisms=[C.gaut().one(), "
                    "*find_automorphisms(C)], or build a code around one with design_code or best_code"
                )
            highest = 1 if powers is None else powers
            return checked_automorphisms(code, powers_of(code, known[0], highest))
        given = checked_automorphisms(code, automorphisms)
        if powers is None:
            return given
        if len(given) != 1:
            raise ValueError(f"powers takes the powers of one automorphism, not of {len(given)}")
        return checked_automorphisms(code, powers_of(code, given[0], powers))

    def automorphisms(self) -> list[Matrix]:
        r"""
        Return the matrices of the paths, as a result's ``path`` numbers them.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: [weight_over_permutation(T) for T in GAEDDecoder(catalog.load("c2-32-16")).automorphisms()]
            [0, 10, 13]
        """
        return list(self._automorphisms)


class AEDDecoder(GAEDDecoder):
    r"""
    Automorphism ensemble decoding: a :class:`GAEDDecoder` that takes only permutations, and past `GF(2)`
    monomial matrices.

    INPUT:

    - ``paths`` -- in place of ``automorphisms``: how many paths to run. The first is the identity. The others
      are drawn from the code's permutation group, so that the decoder can tell any two of them apart.
    - ``seed`` -- chooses these permutations
    - further arguments -- those of :class:`GAEDDecoder`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: AEDDecoder(catalog.load("c1-39-24"), powers=2)
        AED-5-BP-10 decoder for [39, 24] GAut code over GF(2)
        sage: C = catalog.load("rm-128-64")
        sage: AEDDecoder(C, paths=8, decoder=SCDecoder(C), seed=0)
        AED-8-SC decoder for [128, 64] GAut code over GF(2)
    """

    _family = "AED"
    _draw = staticmethod(drawn_permutations)

    def _choose_automorphisms(
        self, code: GAutCode, automorphisms: Iterable[MapLike] | None, powers: int | None
    ) -> list[Matrix]:
        chosen = super()._choose_automorphisms(code, automorphisms, powers)
        for i, T in enumerate(chosen):
            if not is_monomial(T):
                kind = "a permutation" if code.base_ring().order() == 2 else "monomial"
                raise ValueError(f"path {i} is not {kind}; GAEDDecoder takes any automorphism")
        return chosen


class _Term(NamedTuple):
    variable: int
    coefficient: Element | int


def _extended_graph(T: Matrix, H: Matrix) -> Matrix:
    """
    Return checks on x and on auxiliary variables, which together say that H T x = 0.

    Entry j of T x gets an auxiliary variable, and a check that defines it. The checks of H follow, on those
    variables. If row j of T has only one entry, the position of that entry serves instead.
    """
    n = T.ncols()
    entries = {}
    images = []  # for each j, (T x)_j as a multiple of one variable
    auxiliary_count = 0
    for row in T:
        row_entries = row.dict()
        if len(row_entries) == 1:
            position, coefficient = row_entries.popitem()
            images.append(_Term(position, coefficient))
            continue
        check = auxiliary_count
        variable = n + auxiliary_count
        auxiliary_count += 1
        for position, coefficient in row_entries.items():
            entries[check, position] = coefficient
        entries[check, variable] = -1
        images.append(_Term(variable, 1))
    for (i, j), coefficient in H.dict().items():
        entries[auxiliary_count + i, images[j].variable] = coefficient * images[j].coefficient
    return from_entries(H.base_ring(), auxiliary_count + H.nrows(), n + auxiliary_count, entries)


class IGAEDDecoder(GAEDDecoder):
    r"""
    Improved GAED (arXiv:2406.02012), which avoids the loss in the box-plus.

    The path of `T` runs BP on `\begin{pmatrix} T & I \\ 0 & H \end{pmatrix}`. The first `n` variables get
    the LLRs and are the result; the others start at 0. The options are those of :class:`GAEDDecoder`.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: IGAEDDecoder(catalog.load("c2-32-16"))
        iGAED-3-BP-10 decoder for [32, 16] GAut code over GF(2)
    """

    _family = "iGAED"
    _share_graphs = False

    def _path(self, code: GAutCode, T: Matrix) -> DecodingPath:
        if self._component is not None:
            raise ValueError("iGAED runs BP on a graph of its own, so it takes no decoder; GAEDDecoder does")
        H = code.decoding_matrix()
        graph = _extended_graph(T, H)
        first_row_of_H = graph.nrows() - H.nrows()
        return DecodingPath(matrix=graph, drop_rows=[first_row_of_H + i for i in self._dropped])


class MBBPDecoder(EnsembleDecoder):
    r"""
    Multiple-bases BP: one path for each of several parity-check matrices of the code.

    INPUT:

    - ``code`` -- a code over a field of up to 256 elements
    - ``matrices`` -- the matrices, or codes that carry them, as ``optimize_parity_check(C, count=...)`` gives
    - further options -- those of :class:`EnsembleDecoder`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("bch-63-45")
        sage: MBBPDecoder(C, matrices=optimize_parity_check(C, count=4, seed=0))
        MBBP-4-BP-10 decoder for [63, 45] GAut code over GF(2)
    """

    _family = "MBBP"
    _advice_on_repeats = "optimize_parity_check(C, count=...) gives different matrices."
    _list_argument = "matrices"
    _share_graphs = False

    def __init__(self, code: CodeLike, matrices: Iterable[CodeLike] | None = None, **options: Any) -> None:
        advice = "one for each matrix, as optimize_parity_check(C, count=8) gives"
        _refuse_paths(options, "MBBPDecoder", advice)
        paths = [DecodingPath(matrix=H) for H in listed(matrices, "matrices", "matrices")]
        super().__init__(code, paths, **options)

    def _own_keywords(self, bp_keywords: dict[str, Any]) -> dict[str, Any]:
        return {"matrices": self.matrices()} | bp_keywords

    def matrices(self) -> list[Matrix]:
        r"""
        Return the matrices of the paths, as a result's ``path`` numbers them.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: MBBPDecoder(GAutCode([[1, 1]]), matrices=[[[1, 1]]]).matrices()
            [[1 1]]
        """
        return [path.matrix for path in self._paths]


class ASCEDDecoder(EnsembleDecoder):
    r"""
    Affine subcode ensemble decoding, from the group that wrote the paper.

    A batch appends `D` rows to the decoding matrix, and has one path for each of their `q^D` syndromes, so
    that every batch covers the code. The number in the name counts the paths.

    INPUT:

    - ``code`` -- a code over a field of up to 256 elements
    - ``batches`` -- for each batch its rows, which are independent of each other and of the code's checks;
      a batch of no rows is plain BP
    - ``affine`` -- if false, only the syndrome 0 of each batch, which is SCED
    - further options -- those of :class:`EnsembleDecoder`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: rows = matrix(GF(2), 2, 32, {(0, 1): 1, (0, 9): 1, (1, 4): 1, (1, 20): 1})
        sage: E = ASCEDDecoder(C, [[], rows], iterations=32); E.label()
        'aSCED-5-BP-32'
        sage: [path.syndrome for path in E.paths()]
        [None, (0, 0), (0, 1), (1, 0), (1, 1)]
        sage: ASCEDDecoder(C, [[], rows[0], rows[1]], affine=False).label()
        'SCED-3-BP-10'
    """

    _family = "aSCED"
    _advice_on_repeats = "Give each batch rows of its own."

    def __init__(
        self,
        code: CodeLike,
        batches: Iterable[MatrixLike | WordLike] | None = None,
        *,
        affine: bool = True,
        **options: Any,
    ) -> None:
        _refuse_paths(options, "ASCEDDecoder", "one for each syndrome of each of its batches")
        self._affine = flag(affine, "affine")
        self._family = "aSCED" if self._affine else "SCED"
        code = as_code(code)
        right_sides = range(1)
        if self._affine:
            right_sides = range(code.base_ring().order())
        self._batches = []
        paths: list[DecodingPath] = []
        for i, batch in enumerate(listed(batches, "batches", "batches")):
            try:
                rows = self._checked_batch(code, batch, len(paths))
            except (TypeError, ValueError) as error:
                raise type(error)(f"batches[{i}]: {error}") from None
            self._batches.append(rows)
            syndromes = product(right_sides, repeat=rows.nrows())
            paths += [DecodingPath(checks=rows, syndrome=syndrome) for syndrome in syndromes]
        super().__init__(code, paths, **options)

    def _checked_batch(self, code: GAutCode, batch: object, earlier_paths: int) -> Matrix:
        rows = as_rows(batch, code)
        n = int(code.length())
        if rows is None:
            return from_entries(code.base_ring(), 0, n, {})
        if rows.ncols() != n:
            raise ValueError(f"the rows have {rows.ncols()} columns, and the code has length {n}")
        count = 1
        if self._affine:
            count = int(code.base_ring().order()) ** rows.nrows()
        if count > _MOST_BATCH_PATHS:
            raise ValueError(f"{rows.nrows()} rows would make more than {_MOST_BATCH_PATHS} paths")
        check_count(code, earlier_paths + count)
        on_messages = code.generator_matrix() * dense(rows).transpose()
        if on_messages.rank() < rows.nrows():
            raise ValueError("the rows must be independent of each other and of the dual code")
        return rows

    def _own_keywords(self, bp_keywords: dict[str, Any]) -> dict[str, Any]:
        return {"batches": self._batches, "affine": self._affine} | bp_keywords
