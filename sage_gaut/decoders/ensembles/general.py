"""The ensemble of any paths, of which all others are special cases."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import Any

from sage_gaut._arguments import flag, integer
from sage_gaut._code import GAutCode, as_code
from sage_gaut._feedback import stopwatch, warn
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.sc import SCPlan
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import dense
from sage_gaut.algebra.convert.symbols import kernel_field, sparse_symbols
from sage_gaut.decoders.base import KernelDecoder
from sage_gaut.decoders.bp import BPDecoder, as_keywords, bp_label, options_over
from sage_gaut.decoders.custom import as_decoder
from sage_gaut.decoders.paths.coverage import leaves_words_out
from sage_gaut.decoders.paths.limits import MAX_PATHS, check_paths
from sage_gaut.decoders.paths.path import BP_OPTIONS, DecodingPath
from sage_gaut.decoders.paths.planning import ensemble_plan
from sage_gaut.decoders.paths.redundancy import redundant_paths
from sage_gaut.decoders.paths.verification import Verified, Verifier
from sage_gaut.types import CodeLike

_ITERATIONS = 10  # of a path, as in the paper
_MOST_SHOWN = 6  # redundant paths in a warning
_STOPPING = ("stop_after", "stop_within", "skip_paths")


def listed(items: object, name: str, of: str) -> list[Any]:
    """Return an argument that has an item for each path as a list, or say why it is none."""
    if isinstance(items, Matrix | GAutCode | DecodingPath):
        raise TypeError(f"{name} must be a list of {of}, not a single one")
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a list of {of}, not {items!r}")
    found = list(islice(items, MAX_PATHS + 1))
    if len(found) > MAX_PATHS:
        raise ValueError(f"an ensemble is limited to {MAX_PATHS} paths, and there are more {of} than that")
    return found


def _stopping_keywords(stop_after: object, stop_within: object, skip_paths: object) -> dict[str, Any]:
    """Check the options that say when a frame needs no further path."""
    if stop_after is not None:
        stop_after = integer(stop_after, "stop_after", 1, 2**31 - 1)
    keywords = {"stop_after": stop_after, "skip_paths": flag(skip_paths, "skip_paths")}
    if stop_within is not None:
        if stop_after is None:
            raise ValueError("stop_within says which paths count towards stop_after, so give that too")
        keywords["stop_within"] = integer(stop_within, "stop_within", 0, 2**31 - 1)
    return keywords


def _warn_of_unreachable_words(code: GAutCode, paths: list[Verified]) -> None:
    subcodes = [path.subcode for path in paths]
    if any(subcode is None for subcode in subcodes):
        return
    if leaves_words_out(dense(code.generator_matrix()), subcodes):
        warn(
            "the paths together cannot reach every code word, since each decodes a subcode; "
            "add a path without checks, or one for each syndrome of some checks"
        )


def _warn_of_overruled_options(given: dict[str, Any], checked: BPOptions, paths: list[DecodingPath]) -> None:
    overruled = []
    for name, value in given.items():
        if value is not None and all(getattr(path, name) != getattr(checked, name) for path in paths):
            overruled.append(name)
    if overruled:
        names = " and ".join(sorted(overruled))
        warn(
            f"no path takes the ensemble's {names}, since each has its own; "
            "E.with_options(...) changes an option in all paths of an ensemble E"
        )


def _with_bp_options(decoder: Any, options: dict[str, Any]) -> Any:
    """Return the decoder of a path with these options wherever it runs BP, or None if it runs none."""
    if isinstance(decoder, BPDecoder):
        return BPDecoder(decoder.code(), **decoder.arguments() | options)
    if isinstance(decoder, EnsembleDecoder):
        return decoder._changed(options, decoder._label)
    return None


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
      have none of their own. The :meth:`paths` of an ensemble have all; :meth:`with_options` changes those.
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

    # A subclass builds a list of paths, and may set these.
    _family = "Ensemble"  # the start of the label
    _list_argument = "paths"  # the argument to which the index in an error refers
    _advice_on_repeats = "Give it another matrix, gains or memory."
    _share_graphs = True  # see ensemble_plan
    _plan: EnsemblePlan

    def __init__(
        self,
        code: CodeLike,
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
        if not self._paths:
            raise ValueError(f"{self._family} needs at least one path, and the list is empty")
        stopping = _stopping_keywords(stop_after, stop_within, skip_paths)
        H = sparse_symbols(code.decoding_matrix())
        plan = ensemble_plan(
            H,
            self._paths,
            share_graphs=self._share_graphs,
            field=field,
            generator=code.generator_matrix,
            **stopping,
        )

        bp_keywords = {}
        if any(path.decoder is None for path in self._paths):
            bp_keywords = as_keywords(defaults, code.base_ring())
            _warn_of_overruled_options(options, defaults, self._paths)
        elif options:
            warn(f"{min(options)} is an option of BP, and no path runs that; give it to the paths' decoders")
        super().__init__(code, plan, self._own_keywords(bp_keywords) | stopping, label)
        self._warn_of_repeats()
        _warn_of_unreachable_words(code, checked)

    def _verified_paths(
        self, code: GAutCode, paths: list[DecodingPath], defaults: BPOptions
    ) -> list[Verified]:
        verifier = Verifier(code, defaults)
        checked = []
        with stopwatch("verifying the paths") as tick:
            for i, path in enumerate(paths):
                try:
                    checked.append(verifier.verified(path))
                except (TypeError, ValueError) as error:
                    message = f"{self._list_argument}[{i}]: {error}"
                    if isinstance(error, TypeError):
                        raise TypeError(message) from None
                    raise ValueError(message) from None
                tick()
        return checked

    def _own_keywords(self, bp_keywords: dict[str, Any]) -> dict[str, Any]:
        """The keywords that build this decoder again, besides those of stopping."""
        return {"paths": self._paths}  # each of which has all its options of BP

    def _warn_of_repeats(self) -> None:
        repeats = redundant_paths(self._plan)
        if not repeats:
            return
        pairs = [f"{later} repeats {earlier}" for later, earlier in repeats.items()]
        if len(pairs) > _MOST_SHOWN:
            pairs[_MOST_SHOWN:] = ["..."]
        cause = "a symmetry of the Tanner graph"
        advice = self._advice_on_repeats
        first_repeat = self._plan.paths[min(repeats)]
        if isinstance(first_repeat.decoder, SCPlan):
            cause = "a map that successive cancellation absorbs"
            advice = (
                "Such paths give the same word on every frame. Use fewer paths, a longer list, or a code "
                "with more useful permutations, such as polar_code(64, minimal=[14])."
            )
        warn(
            f"a path that differs from another by {cause} adds nothing: path {', '.join(pairs)}. {advice}",
            RedundantPathWarning,
        )

    def _default_label(self) -> str:
        name = f"{self._family}-{len(self._paths)}"
        decoders = [path.decoder for path in self._paths if path.decoder is not None]
        labels = {as_decoder(decoder).label() for decoder in decoders}
        if not decoders:
            name += f"-{bp_label(self._common_options(), self.code().base_ring())}"
        elif len(decoders) == len(self._paths) and len(labels) == 1:
            name += f"-{labels.pop()}"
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

    def _changed(self, options: dict[str, Any], label: str | None) -> EnsembleDecoder | None:
        paths = []
        for path in self._paths:
            if path.decoder is None:
                path = replace(path, **options)
            elif (decoder := _with_bp_options(path.decoder, options)) is not None:
                path = replace(path, decoder=decoder)
            paths.append(path)
        if all(new is old for new, old in zip(paths, self._paths, strict=True)):
            return None
        stopping = {name: value for name, value in self._options.items() if name in _STOPPING}
        return EnsembleDecoder(self.code(), paths, label=label, **stopping)

    def with_options(self, *, label: str | None = None, **options: Any) -> EnsembleDecoder:
        r"""
        Return an :class:`EnsembleDecoder` of the same paths, with these options of :class:`BPDecoder` in all.

        That includes the paths whose ``decoder`` is a :class:`BPDecoder` or an ensemble. Others stay as they
        are. A change to sum-product also drops the scale and the offset of min-sum.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: E = GAEDDecoder(catalog.load("c2-32-16"))
            sage: E.with_options(precision="int16", iterations=5).label()
            'Ensemble-3-BP-5 (int16)'
        """
        field = self.code().base_ring()
        options_over(field, options)
        if options.get("rule") == "sum-product" and field.order() == 2:
            options = {"scale": BPOptions.scale, "offset": 0} | options
        changed = self._changed(options, label)
        if changed is None:
            raise ValueError("these are options of BP, and no path of this ensemble runs that")
        return changed
