r"""
Ensembles of BP decoders

Each path decodes the frame in its own way. Among the paths that reach a code word, the word that
correlates best with the LLRs wins, and of equal ones the earlier. If none does, the result is the best
correlated word, marked as not converged.

EXAMPLES::

    sage: from sage_gaut import *
    sage: C = catalog.load("c1-39-24")
    sage: GAEDDecoder(C), GAEDDecoder(C, powers=3, iterations=30)
    (GAED-3-BP-10 decoder for [39, 24] GAut code over GF(2),
     GAED-7-BP-30 decoder for [39, 24] GAut code over GF(2))
"""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from sage_gaut._arguments import positions
from sage_gaut._code import GAutCode, as_binary_code, checked_automorphisms
from sage_gaut._feedback import warn
from sage_gaut._kernels.plans.ensemble import BPPlan, Path
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import sparse_support
from sage_gaut.algebra.matrices import is_monomial, matrix_powers
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.bp import bp_label, bp_options
from sage_gaut.decoders.paths import gaed_plan, igaed_plan, redundant_paths


class RedundantPathWarning(UserWarning):
    r"""
    A path of an ensemble always gives the same word as an earlier one.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = GAEDDecoder(GAutCode([[1, 1, 1]], automorphisms=[Permutation([2, 3, 1])]))
        doctest:...RedundantPathWarning: ...adds nothing...
    """


class _Ensemble(KernelDecoder):
    _family: str
    _remedy: str
    _plan: BPPlan

    def __init__(self, code: GAutCode, plan: BPPlan, options: dict[str, Any], label: str | None) -> None:
        if not plan.paths:
            raise ValueError(f"{self._family} needs at least one path, and the list is empty")
        if twins := redundant_paths(plan):
            pairs = ", ".join(f"{i} repeats {twin}" for i, twin in list(twins.items())[:6])
            warn(
                f"a path that differs from another by a symmetry of the Tanner graph adds nothing: "
                f"path {pairs}{', ...' if len(twins) > 6 else ''}. {self._remedy}",
                RedundantPathWarning,
            )
        super().__init__(
            code, plan, {**options, **asdict(plan.options), "skip_paths": plan.skip_paths}, label
        )

    def _default_label(self) -> str:
        return f"{self._family}-{len(self._plan.paths)}-{bp_label(self._plan.options)}"


class GAEDDecoder(_Ensemble):
    r"""
    Generalized automorphism ensemble decoding.

    The path of `T` takes the box-plus of the LLRs in each row of `T`, runs BP, and multiplies the
    decision by `T^{-1}`.

    INPUT:

    - ``code`` -- a binary code
    - ``automorphisms`` -- exactly the paths to run, as matrices or permutations; by default `I`, `T`
      and `T^{-1}` for the code's first known automorphism
    - ``powers`` -- `a`, for the paths `T^{-a}, \dots, T^a` of that `T`, or of the one automorphism given
    - ``drop_rows`` -- rows of the decoding matrix that BP leaves out, so that the shifts of a
      quasi-cyclic code no longer repeat each other; a word must still satisfy them to count
    - ``skip_paths`` -- stop once a word is provably the likeliest; the result is the same
    - ``iterations``, ``label`` and the other options of :class:`BPDecoder`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: r = GAEDDecoder(C).decode_llr([-1] + [3] * 31)
        sage: int(r.words.sum()), int(r.path)
        (0, 0)
    """

    _family = "GAED"
    _remedy = "Try drop_rows=[0], or another matrix from optimize_parity_check."
    _make_plan = staticmethod(gaed_plan)

    def __init__(
        self,
        code: Any,
        automorphisms: Iterable[Any] | None = None,
        *,
        powers: int | None = None,
        iterations: int = 10,
        drop_rows: Iterable[int] = (),
        skip_paths: bool = True,
        label: str | None = None,
        **options: Any,
    ) -> None:
        code = as_binary_code(code, self._family)
        bp = bp_options(iterations=iterations, **options)
        paths = self._choose_paths(code, automorphisms, powers)
        H = sparse_support(code.decoding_matrix())
        dropped = positions(drop_rows, "drop_rows", H.shape[0])
        plan = self._make_plan(H, paths, bp, dropped, bool(skip_paths))
        super().__init__(code, plan, {"automorphisms": paths, "drop_rows": dropped}, label)

    def _choose_paths(self, code: GAutCode, automorphisms: Any, powers: int | None) -> list[Matrix]:
        if automorphisms is None:
            given = code.known_automorphisms()[:1]
            if not given:
                raise ValueError(
                    "this code has no known automorphisms: pass automorphisms=[C.gaut().one(), "
                    "*find_automorphisms(C)], or build a code around one with construct_code or design_code"
                )
        else:
            given = checked_automorphisms(code, automorphisms)
            if powers is None:
                return given
            if len(given) != 1:
                raise ValueError(f"powers takes the powers of one automorphism, not of {len(given)}")
        return checked_automorphisms(code, matrix_powers(given[0], 1 if powers is None else powers))

    def automorphisms(self) -> list[Matrix]:
        r"""
        Return the matrices of the paths, as a result's ``path`` numbers them.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: [weight_over_permutation(T) for T in GAEDDecoder(catalog.load("c2-32-16")).automorphisms()]
            [0, 10, 13]
        """
        return list(self._options["automorphisms"])


class AEDDecoder(GAEDDecoder):
    r"""
    Automorphism ensemble decoding: a :class:`GAEDDecoder` that takes permutations only.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: AEDDecoder(catalog.load("c1-39-24"), powers=2)
        AED-5-BP-10 decoder for [39, 24] GAut code over GF(2)
    """

    _family = "AED"

    def _choose_paths(self, code: GAutCode, automorphisms: Any, powers: int | None) -> list[Matrix]:
        paths = super()._choose_paths(code, automorphisms, powers)
        for i, T in enumerate(paths):
            if not is_monomial(T):
                raise ValueError(f"path {i} is not a permutation; GAEDDecoder takes any automorphism")
        return paths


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
    _make_plan = staticmethod(igaed_plan)


class MBBPDecoder(_Ensemble):
    r"""
    Multiple-bases BP: one path for each of several parity-check matrices of the code.

    INPUT:

    - ``code`` -- a binary code
    - ``matrices`` -- the matrices, or codes that carry them, as ``optimize_parity_check(C, count=...)`` gives
    - ``skip_paths``, ``iterations``, ``label`` and the options of BP, as for :class:`GAEDDecoder`

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("bch-63-45")
        sage: MBBPDecoder(C, matrices=optimize_parity_check(C, count=4, seed=0))
        MBBP-4-BP-10 decoder for [63, 45] GAut code over GF(2)
    """

    _family = "MBBP"
    _remedy = "optimize_parity_check(C, count=...) gives different matrices."

    def __init__(
        self,
        code: Any,
        matrices: Iterable[Any],
        *,
        iterations: int = 10,
        skip_paths: bool = True,
        label: str | None = None,
        **options: Any,
    ) -> None:
        code = as_binary_code(code, self._family)
        bp = bp_options(iterations=iterations, **options)
        if isinstance(matrices, Matrix | GAutCode):
            raise TypeError("matrices must be a list of matrices, not a single one")
        plain, checked = GAutCode(code.decoding_matrix()), []
        for i, H in enumerate(matrices):
            try:
                other = plain.with_decoding_matrix(H.decoding_matrix() if isinstance(H, GAutCode) else H)
            except (TypeError, ValueError) as error:
                raise type(error)(f"matrices[{i}]: {error}") from None
            checked.append(other.decoding_matrix())
        graphs = tuple(sparse_support(H) for H in [code.decoding_matrix(), *checked])
        paths = tuple(Path(graph=i) for i in range(1, len(graphs)))
        super().__init__(code, BPPlan(graphs, paths, bp, bool(skip_paths)), {"matrices": checked}, label)

    def matrices(self) -> list[Matrix]:
        r"""
        Return the matrices of the paths, as a result's ``path`` numbers them.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: MBBPDecoder(GAutCode([[1, 1]]), matrices=[[[1, 1]]]).matrices()
            [[1 1]]
        """
        return list(self._options["matrices"])
