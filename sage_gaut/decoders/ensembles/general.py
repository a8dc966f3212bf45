"""The ensemble of any paths, of which all others are special cases."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from sage_gaut._arguments import flag, integer
from sage_gaut._code import GAutCode, as_code
from sage_gaut._feedback import stopwatch, warn
from sage_gaut._kernels.plans.ensemble import BPOptions, BPPlan
from sage_gaut._kernels.plans.sc import SCPlan
from sage_gaut._sage import Matrix
from sage_gaut.algebra.conversion import dense
from sage_gaut.algebra.symbols import kernel_field, sparse_symbols
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.bp import as_keywords, bp_label, options_over
from sage_gaut.decoders.paths.coverage import leaves_words_out
from sage_gaut.decoders.paths.limits import MAX_PATHS, check_paths
from sage_gaut.decoders.paths.path import BP_OPTIONS, DecodingPath
from sage_gaut.decoders.paths.planning import ensemble_plan
from sage_gaut.decoders.paths.redundancy import redundant_paths
from sage_gaut.decoders.paths.verification import Verified, verified

_ITERATIONS = 10  # of a path, as in the paper
_MOST_SHOWN = 6  # redundant paths in a warning


def listed(items: Any, name: str, of: str) -> list[Any]:
    """Return an argument that has an item for each path as a list, or say why it is none."""
    if isinstance(items, Matrix | GAutCode | DecodingPath):
        raise TypeError(f"{name} must be a list of {of}, not a single one")
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a list of {of}, not {items!r}")
    found = list(islice(items, MAX_PATHS + 1))
    if len(found) > MAX_PATHS:
        raise ValueError(f"an ensemble is limited to {MAX_PATHS} paths, and there are more {of} than that")
    return found


class RedundantPathWarning(UserWarning):
    r"""
    A path of an ensemble always gives the same word as an earlier one.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: D = GAEDDecoder(GAutCode([[1, 1, 1]], automorphisms=[Permutation([2, 3, 1])]))
        doctest:...RedundantPathWarning: ...adds nothing...
    """


class EnsembleDecoder(KernelDecoder):
    r"""
    Decode each frame on several paths, and take the likeliest code word that they reach.

    INPUT:

    - ``code`` -- a code over a field of up to 256 elements
    - ``paths`` -- a list of :class:`DecodingPath`; a wrong one is refused with its index and the reason
    - ``stop_after`` -- `M`: run the paths in order, and stop once `M` of them have reached a code word.
      That saves most of the work, and may lose a likelier word.
    - ``stop_within`` -- towards ``stop_after``, count only the paths that took at most so many iterations.
      A word that BP reaches quickly is seldom beaten, so this loses far fewer.
    - ``skip_paths`` -- stop once a word is provably the likeliest; the result is the same
    - ``iterations`` -- (default: 10) and the other options of :class:`BPDecoder`, for the paths that
      have none of their own
    - ``label`` -- the name in tables and plots

    An ensemble has at most 65,536 paths, with those of nested ensembles, and fewer on a long code.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: C = catalog.load("c2-32-16")
        sage: paths = [DecodingPath(), DecodingPath(memory=0.3), DecodingPath(decoder=OSDDecoder(C))]
        sage: E = EnsembleDecoder(C, paths, stop_after=1, label="BP, then OSD")
        sage: r = E.decode_llr([[-1] + [3] * 31, [-1] * 7 + [2] * 25])
        sage: r.converged.tolist(), int(r.path[0])
        ([True, True], 0)
    """

    _family = "Ensemble"
    _argument = "paths"  # the list to which the index in an error refers
    _remedy = "Give it another matrix, gains or memory."
    _share_graphs = True
    _plan: BPPlan

    def __init__(
        self,
        code: Any,
        paths: Iterable[DecodingPath],
        *,
        iterations: int | None = None,
        stop_after: int | None = None,
        stop_within: int | None = None,
        skip_paths: bool = True,
        label: str | None = None,
        **options: Any,
    ) -> None:
        code = as_code(code)
        field = kernel_field(code.base_ring())
        if iterations is not None:
            options["iterations"] = iterations
        defaults = options_over(code.base_ring(), {"iterations": _ITERATIONS} | options)
        paths = listed(paths, "paths", "paths")
        check_paths(code, paths)
        checked = self._verified_paths(code, paths, defaults)
        self._paths = [result.path for result in checked]
        reaches = [result.reach for result in checked]
        if not self._paths:
            raise ValueError(f"{self._family} needs at least one path, and the list is empty")
        limits: dict[str, Any] = {
            "stop_after": None if stop_after is None else integer(stop_after, "stop_after", 1, 2**31 - 1),
            "skip_paths": flag(skip_paths, "skip_paths"),
        }
        if stop_within is not None:
            if stop_after is None:
                raise ValueError("stop_within says which paths count towards stop_after, so give that too")
            limits["stop_within"] = integer(stop_within, "stop_within", 0, 2**31 - 1)
        H = sparse_symbols(code.decoding_matrix())
        plan = ensemble_plan(H, self._paths, share_graphs=self._share_graphs, field=field, **limits)
        runs_bp = any(path.decoder is None for path in self._paths)
        if options and not runs_bp:
            warn(f"{min(options)} is an option of BP, and no path runs that; give it to the paths' decoders")
        bp_keywords = as_keywords(defaults, code.base_ring()) if runs_bp else {}
        super().__init__(code, plan, self._arguments(bp_keywords) | limits, label)
        self._warn_of_repeats()
        if None not in reaches and leaves_words_out(dense(code.generator_matrix()), reaches):
            warn(
                "the paths together cannot reach every code word, since each decodes a subcode; "
                "add a path without checks, or one for each syndrome of some checks"
            )

    def _verified_paths(
        self, code: GAutCode, paths: list[DecodingPath], defaults: BPOptions
    ) -> list[Verified]:
        checked = []
        with stopwatch("verifying the paths") as tick:
            for i, path in enumerate(paths):
                try:
                    checked.append(verified(code, path, defaults))
                except (TypeError, ValueError) as error:
                    kind = TypeError if isinstance(error, TypeError) else ValueError
                    raise kind(f"{self._argument}[{i}]: {error}") from None
                tick()
        return checked

    def _arguments(self, defaults: dict[str, Any]) -> dict[str, Any]:
        """The keywords, besides the limits, that build this decoder again."""
        return {"paths": self._paths}

    def _warn_of_repeats(self) -> None:
        twins = redundant_paths(self._plan)
        if not twins:
            return
        pairs = [f"{i} repeats {twin}" for i, twin in twins.items()]
        if len(pairs) > _MOST_SHOWN:
            pairs[_MOST_SHOWN:] = ["..."]
        cause = "a symmetry of the Tanner graph"
        remedy = self._remedy
        if isinstance(self._plan.paths[min(twins)].component, SCPlan):
            cause = "a map that successive cancellation absorbs"
            remedy = "Use fewer paths, a longer list, or a code with larger blocks in its affine group."
        warn(
            f"a path that differs from another by {cause} adds nothing: path {', '.join(pairs)}. {remedy}",
            RedundantPathWarning,
        )

    def _default_label(self) -> str:
        name = f"{self._family}-{len(self._paths)}"
        components = {path.decoder and path.decoder.label() for path in self._paths}
        if components == {None}:
            name += f"-{bp_label(self._common_options(), self.code().base_ring())}"
        elif len(components) == 1:
            name += f"-{components.pop()}"
        if self._plan.stop_after is not None:
            name += f", stop after {self._plan.stop_after}"
        if self._plan.stop_within is not None:
            name += f" within {self._plan.stop_within}"
        return name

    def _common_options(self) -> BPOptions:
        """The options on which all paths agree, with the iterations of the longest path."""
        common = {}
        for option in BP_OPTIONS:
            values = {getattr(path, option) for path in self._paths} - {None}
            if len(values) == 1:
                common[option] = values.pop()
        common["iterations"] = max(path.iterations or 0 for path in self._paths)
        return BPOptions(**common)

    def paths(self) -> list[DecodingPath]:
        r"""
        Return the paths with all their options filled in, as a result's ``path`` numbers them.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = catalog.load("c2-32-16")
            sage: paths = GAEDDecoder(C, iterations=20).paths()
            sage: paths[1].iterations, paths[1].automorphism == C.known_automorphisms()[0]
            (20, True)
            sage: EnsembleDecoder(C, paths[:2]).label()
            'Ensemble-2-BP-20'
        """
        return list(self._paths)
