"""
What all decoders share: a plan for the kernels, behind Sage's interface for decoders.

A decoder builds its plan once, in its constructor. Each call then converts what the user gave into an array
of frames, and runs the compiled plan on it.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from sage_gaut._arguments import check_version, flag, integer
from sage_gaut._code import GAutCode
from sage_gaut._feedback import stopwatch, warn
from sage_gaut._kernels import narrowest, native
from sage_gaut._kernels.plans.base import Cost, Plan
from sage_gaut._kernels.plans.bp import BPPlan
from sage_gaut._kernels.plans.field_kernels import Decisions, kernels_over
from sage_gaut._kernels.syndromes import SyndromeSolver
from sage_gaut._sage import Decoder, DecodingError, Vector
from sage_gaut.algebra.convert.records import matrix_record, read_matrix_record
from sage_gaut.algebra.convert.symbols import from_symbols, kernel_field, sparse_symbols
from sage_gaut.decoders.frames import posteriors
from sage_gaut.decoders.frames.entries import as_array
from sage_gaut.decoders.frames.mistakes import check_fixed_point_scale
from sage_gaut.decoders.frames.reader import FrameReader, read_syndromes
from sage_gaut.types import SymbolsLike

_PICKLE_VERSION = 3  # version 2 is the same, without series, FixedPoint and detect
_MATRIX_LISTS = ("automorphisms", "matrices", "batches")  # pickled as plain data, for any Sage to read
_LONGEST_LIST = 1 << 20
_MOST_QUIET_WORK = 10**9  # with less, one frame needs no progress bar


@dataclass(frozen=True, eq=False, init=False)
class DecodingResult:
    r"""
    What ``decode_llr`` and its relatives return. For a batch each field has one entry a frame.

    - ``words`` -- the decoded bits, or over `GF(q)` the integer representations of the symbols, as ``uint8``
    - ``converged`` -- whether they are a code word
    - ``iterations`` -- the BP iterations of the path that gave them; 0 for OSD, and 1 for successive
      cancellation, or 2 where an adaptive list ran
    - ``path`` -- the index of that path
    - ``posterior`` -- if asked for, the LLRs after decoding, or for log-likelihoods the log-probabilities

    EXAMPLES::

        sage: from sage_gaut import *
        sage: r = BPDecoder(GAutCode([[1, 1, 1]])).decode_llr([[2, 3, -1], [2, 3, 1]])
        sage: r.converged, r.iterations
        (array([ True,  True]), array([1, 0], dtype=int32))
    """

    words: NDArray[np.uint8]
    converged: NDArray[np.bool_]
    iterations: NDArray[np.int32]
    path: NDArray[np.int32]
    posterior: NDArray[np.float32] | None = None

    def __init__(
        self,
        words: NDArray[np.uint8],
        converged: NDArray[np.bool_] | np.bool_ | bool,
        iterations: NDArray[np.int32] | np.int32 | int,
        path: NDArray[np.int32] | np.int32 | int,
        posterior: NDArray[np.float32] | None = None,
    ) -> None:
        # The generated constructor of a frozen class takes as long as two iterations of BP on a short frame.
        attributes = self.__dict__
        attributes["words"] = words
        attributes["converged"] = converged
        attributes["iterations"] = iterations
        attributes["path"] = path
        attributes["posterior"] = posterior


@dataclass(frozen=True, eq=False)
class DecodingList:
    r"""
    What ``decode_list`` returns. For one frame the fields have no axis for the frames.

    - ``words`` -- ``uint8`` of shape ``(frames, size, n)``: distinct code words, the likeliest first
    - ``counts`` -- how many of them each frame has. The rows past those are filled with zeros.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: found = OSDDecoder(GAutCode([[1, 1, 0], [0, 1, 1]])).decode_list([-2, 3, -4], size=3)
        sage: found.words[: found.counts].tolist()
        [[1, 1, 1], [0, 0, 0]]
    """

    words: NDArray[np.uint8]
    counts: NDArray[np.int32]


def _result_of_batch(batch: Decisions) -> DecodingResult:
    return DecodingResult(batch.words, batch.converged, batch.iterations, batch.path, batch.posterior)


def _result_of_only_frame(batch: Decisions) -> DecodingResult:
    posterior = None
    if batch.posterior is not None:
        posterior = batch.posterior[0]
    return DecodingResult(batch.words[0], batch.converged[0], batch.iterations[0], batch.path[0], posterior)


def _unpickle(
    version: int, cls: type[KernelDecoder], code: GAutCode, options: dict[str, Any]
) -> KernelDecoder:
    check_version(version, _PICKLE_VERSION, "the pickled decoder")
    for name in options.keys() & _MATRIX_LISTS:
        options[name] = [read_matrix_record(M, code.base_ring()) for M in options[name]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # its maker has seen them
        return cls._rebuilt(code, options)


class KernelDecoder(Decoder):
    """
    What every decoder of ours is, and what one from outside is wrapped in. Threads may share one.

    This class does all the decoding, by running a plan. A new decoder must implement two things:

    - ``__init__`` checks its arguments, builds a ``Plan``, and calls this class's ``__init__`` with the code,
      the plan, the label, and the ``options`` with which the class builds the same decoder again. Pickles,
      decoder files and ``for_code`` rely on those options.
    - ``_default_label`` returns the name in tables and plots.

    The plan, in ``_kernels/plans/``, must have ``build``, which returns the kernels' engine, and a
    ``fingerprint`` that changes whenever the decoded words may. An entry in ``decoders.REGISTERED`` lets
    ``C.decoder(name)`` and decoder files find the class. A decoder that always reaches a code word also sets
    ``_decoder_type``, from which Sage's ``decoder_type()`` answers.

    A decoder that is written in Python needs none of this: ``CustomDecoder`` wraps it.
    """

    _decoder_type: ClassVar[set[str]] = {"soft-decision", "might-fail", "might-error"}
    _has_posterior: ClassVar[bool] = True  # false for a decoder that never weighs a second word for a list

    def __init__(self, code: GAutCode, plan: Plan, options: dict[str, Any], label: str | None) -> None:
        """``options`` are the keywords that build this decoder again."""
        if not isinstance(label, str | None):
            raise TypeError(f"label must be a string, not {label!r}")
        super().__init__(code, code.ambient_space(), "GeneratorMatrix")
        self._plan = plan
        self._options = options
        self._label = label
        self._field = kernel_field(code.base_ring())
        self._is_binary = self._field.is_binary
        self._has_fixed_point = plan.has_fixed_point
        self._reader = FrameReader(code)
        work = plan.cost().work
        self._is_quick = work is not None and work < _MOST_QUIET_WORK

    @classmethod
    def _rebuilt(cls, code: GAutCode, options: dict[str, Any]) -> KernelDecoder:
        """Return the decoder whose ``arguments()`` these are."""
        build: Any = cls
        return build(code, **options)

    def _default_label(self) -> str:
        """Return the name in tables and plots, for a decoder that was given no label."""
        raise NotImplementedError

    def _repr_(self) -> str:
        return f"{self.label()} decoder for {self.code()}"

    def _latex_(self) -> str:
        return rf"\textnormal{{{self._default_label()} decoder for }}{self.code()._latex_()}"

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self) or self._plan.fingerprint != other._plan.fingerprint:
            return False
        return self._plan.functions() == other._plan.functions()

    def __hash__(self) -> int:
        return hash(self._plan.fingerprint)

    def __reduce__(self) -> tuple[Any, ...]:
        options = self.arguments()
        for name in options.keys() & _MATRIX_LISTS:
            options[name] = [matrix_record(M) for M in options[name]]
        return _unpickle, (_PICKLE_VERSION, type(self), self.code(), options)

    def _run_plan(self, values: np.ndarray, is_one_frame: bool, posterior: bool) -> DecodingResult:
        if is_one_frame:
            values = values[None]
        with stopwatch("decoding", delay=5) as tick:  # the kernels tick only once the work has lasted
            decisions = kernels_over(self._field).decode(self._plan.compiled, values, posterior, tick)
        if decisions.posterior is not None and not (self._is_binary or isinstance(self._plan, BPPlan)):
            decisions = decisions._replace(posterior=posteriors.normalized(decisions.posterior))
        if is_one_frame:
            return _result_of_only_frame(decisions)
        return _result_of_batch(decisions)

    @cached_property
    def _engine_for_one_frame(self) -> native.Engine:
        """A lone frame on one path seldom fills wide vectors, and they slow down the Python around them."""
        cost = self._plan.cost()
        has_list = cost.work != cost.edges * cost.iterations
        if cost.paths > 1 or has_list:
            return self._plan.compiled
        return self._plan.compile(narrowest)

    def _decode_binary(self, llr: np.ndarray, posterior: bool) -> DecodingResult:
        is_one_frame = llr.ndim == 1
        if is_one_frame and self._is_quick and not posterior:
            result = DecodingResult(*self._engine_for_one_frame.decode_frame(llr))
        else:
            result = self._run_plan(llr, is_one_frame, posterior)
        if self._has_fixed_point and np.any(result.iterations):
            check_fixed_point_scale(llr)
        return result

    def _wants_posterior(self, posterior: object) -> bool:
        if posterior is False or not flag(posterior, "posterior"):
            return False
        if not self._has_posterior:
            raise ValueError(f"{self.label()} gives one word and no posterior; BP, ensembles, SCL and OSD do")
        return True

    @cached_property
    def _syndrome_solver(self) -> SyndromeSolver:
        return SyndromeSolver(sparse_symbols(self.code().decoding_matrix()))

    def label(self) -> str:
        r"""
        Return the name in tables and plots: the ``label`` given, or else a name as in the paper.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: BPDecoder(GAutCode([[1, 1, 1]]), schedule="layered").label()
            'BP-30 (layered)'
        """
        return self._label or self._default_label()

    def plan(self) -> Plan:
        r"""
        Return what workers run: a description that pickles, with the ``fingerprint`` that checkpoints store.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1, 1]])
            sage: BPDecoder(C).plan().fingerprint == BPDecoder(C, label="mine").plan().fingerprint
            True
        """
        return self._plan

    def cost(self) -> Cost:
        r"""
        Return what one frame needs at worst: ``paths``, ``edges``, ``iterations`` and ``work``.

        What it really took is in the ``mean_paths`` and ``mean_work`` of a simulated :class:`Point`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: GAEDDecoder(catalog.load("bch-63-45")).cost()
            Cost(paths=3, edges=288, iterations=10, work=8640)
        """
        return self._plan.cost()

    def latency(self) -> int | None:
        r"""
        Return how many steps must follow each other at worst, given unlimited hardware, as papers count them.

        - A flooding iteration of BP takes 2, and a layered one 2 for each run of rows that share no variable.
        - Successive cancellation takes `2N - 2`, and a list `k` more for its sorting.
        - Ordered statistics decoding and the near maximum-likelihood decoder take one for each of the `n - k`
          pivots, and 3 more: to sort, to try all patterns, and to choose.
        - An ensemble takes as long as its slowest path, and a series as long as its parts together.

        It is ``None`` for a decoder that calls a user's function.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = catalog.load("rm-128-64")
            sage: [named_decoder(C, name).latency() for name in ("BP-30", "SC", "SCL-8", "OSD-2")]
            [60, 254, 318, 67]
        """
        return self._plan.latency()

    def arguments(self) -> dict[str, Any]:
        r"""
        Return the keywords with which the class builds this decoder again from its code.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: OSDDecoder(GAutCode([[1, 1, 1]]), order=1).arguments()
            {'label': None, 'order': 1, 'prune': True}
        """
        return {**self._options, "label": self._label}

    def for_code(self, code: GAutCode) -> KernelDecoder:
        r"""
        Return the same decoder for this code with another decoding matrix.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: C = GAutCode([[1, 1]])
            sage: BPDecoder(C, iterations=5).for_code(C.with_decoding_matrix([[1, 1], [1, 1]])).label()
            'R-2-BP-5'
        """
        if code != self.code():
            raise ValueError("the decoder is for another code")
        return self._rebuilt(code, self.arguments())

    def decode_llr(self, llr: SymbolsLike, *, posterior: bool = False) -> DecodingResult:
        r"""
        Decode one frame of shape ``(n,)`` or a batch of shape ``(frames, n)``, with the GIL released.

        LLRs of any real type are rounded to ``float32``, after a frame that lies outside its range has been
        scaled by a power of two. They may be infinite, but not NaN. Elements of `GF(2)` are hard decisions,
        with LLRs of `\pm 4`. Over `GF(2^m)` a frame has the `nm` LLRs of the bits, with the lowest bit of a
        symbol first.

        A frame may also have only the LLRs of the code's ``sent_positions()``, unless there are `n` of those.
        Punctured positions then get 0, and the LLRs of a repeated position are added.

        With ``posterior=True`` the result also has LLRs. Those of BP are its totals after the last iteration.
        Those of an ensemble, a series, SC and OSD are the max-log LLRs of all words that :meth:`decode_list`
        could give.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: OSDDecoder(GAutCode([[1, 1, 1]])).decode_llr([-2.5, 3, 0.5]).words
            array([1, 0, 1], dtype=uint8)
            sage: BPDecoder(GAutCode([[1, 1, 1]])).decode_llr([2, 4, -1], posterior=True).posterior.tolist()
            [1.25, 3.25, 0.5]
        """
        posterior = self._wants_posterior(posterior)
        if self._is_binary:
            return self._decode_binary(self._reader.llr(llr), posterior)
        received = self._reader.nonbinary(llr)
        result = self._run_plan(received.values, received.is_one_frame, posterior)
        if received.are_llr and result.posterior is not None:
            return replace(result, posterior=posteriors.llr_of_bits(result.posterior))
        return result

    def decode_likelihoods(self, log_p: SymbolsLike, *, posterior: bool = False) -> DecodingResult:
        r"""
        Decode one frame of shape ``(n, q)`` or a batch of shape ``(frames, n, q)``, with the GIL released.

        ``log_p[j, a]`` is the log-likelihood, up to a constant for each `j`, that symbol `j` is the element
        with the integer representation `a`. It may be infinite, but not NaN. As for :meth:`decode_llr`, a
        frame may have only the positions sent. With ``posterior=True`` the result also has the logarithms
        of the probabilities after decoding.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: D = OSDDecoder(GAutCode([[1, 1, 1]], field=GF(3)))
            sage: D.decode_likelihoods([[-4, 0, -4], [-3, -3, 0], [-1, 0, -2]]).words
            array([1, 2, 0], dtype=uint8)
            sage: import numpy as np
            sage: D = BPDecoder(GAutCode([[1, 1]], field=GF(3)))
            sage: r = D.decode_likelihoods(np.log([[0.5, 0.4, 0.1], [0.1, 0.3, 0.6]]), posterior=True)
            sage: r.words.tolist(), np.exp(r.posterior[0]).tolist()  # abs tol 1e-5
            ([1, 2], [0.15625, 0.75, 0.09375])
        """
        posterior = self._wants_posterior(posterior)
        values = self._reader.likelihoods(log_p)
        if not self._is_binary:
            return self._run_plan(values, is_one_frame=values.ndim == 2, posterior=posterior)
        result = self._decode_binary(posteriors.llr_of_pairs(values), posterior)
        if result.posterior is not None:
            return replace(result, posterior=posteriors.pairs_of_llr(result.posterior))
        return result

    def decode_list(self, llr: SymbolsLike, *, size: int = 8) -> DecodingList:
        r"""
        Return up to ``size`` of the distinct code words that the decoder finds, the likeliest first.

        An ensemble finds the word of each path that runs, SCL those of its final list, and OSD that of each
        pattern of flips. A series finds those of the decoder that ends the frame. Any other decoder finds at
        most one word. ``llr`` is as for :meth:`decode_llr`.
        Past `GF(2)` it may also be as for :meth:`decode_likelihoods`.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: found = OSDDecoder(GAutCode([[1, 1, 1]])).decode_list([[-2.5, 3, 0.5]], size=2)
            sage: found.words.tolist(), found.counts.tolist()
            ([[[1, 0, 1], [0, 0, 0]]], [2])
        """
        size = integer(size, "size", 1, _LONGEST_LIST)
        if self._is_binary:
            frames = self._reader.llr(llr)
            is_one_frame = frames.ndim == 1
        else:
            frames = self._reader.any_as_likelihoods(llr)
            is_one_frame = frames.ndim == 2
        if is_one_frame:
            frames = frames[None]
        with stopwatch("decoding", delay=5) as tick:
            words, counts = kernels_over(self._field).decode_list(self._plan.compiled, frames, size, tick)
        if is_one_frame:
            return DecodingList(words[0], counts[0])
        return DecodingList(words, counts)

    def decode_syndrome(
        self, syndromes: SymbolsLike, llr: SymbolsLike, *, posterior: bool = False
    ) -> DecodingResult:
        r"""
        Find likely error patterns `e` with `He = s`, where `H` is the binary code's ``decoding_matrix()``.

        The result's ``words`` are the patterns, and ``converged`` says whether they have their syndromes.

        INPUT:

        - ``syndromes`` -- a bit for each row of `H`, or a batch of such syndromes. One that no word has is
          refused.
        - ``llr`` -- the prior `\log P(e_j = 0)/P(e_j = 1)`: one row for all syndromes, or one for each
        - ``posterior`` -- as for :meth:`decode_llr`

        EXAMPLES::

            sage: from sage_gaut import *
            sage: D = BPDecoder(GAutCode([[1, 1, 0], [0, 1, 1]]))
            sage: D.decode_syndrome([[1, 1], [0, 1]], [2, 2, 2]).words.tolist()
            [[0, 1, 0], [0, 0, 1]]
        """
        if not self._is_binary:
            raise ValueError(
                f"decode_syndrome needs a binary code, and this one is over GF({self._field.order})"
            )
        posterior = self._wants_posterior(posterior)
        solver = self._syndrome_solver
        bits = read_syndromes(syndromes, solver.rows)
        prior = self._reader.llr(llr, is_prior=True)
        with stopwatch("decoding", delay=5) as tick:
            decisions = solver.decode(self._plan.compiled, bits, prior, posterior, tick)
        if self._has_fixed_point and np.any(decisions.iterations):
            check_fixed_point_scale(prior)
        if bits.ndim == 1 and prior.ndim == 1:
            return _result_of_only_frame(decisions)
        return _result_of_batch(decisions)

    def decode_to_code(self, received: SymbolsLike) -> Vector:
        r"""
        Return the decoded code word as a Sage vector, or raise ``DecodingError``.

        A vector over the code's field is a hard decision, whose symbols count as wrong with probability
        `1/(1 + e^4)`: bits get LLRs of `\pm 4`. A real vector has LLRs, and a real `n \times q` matrix over
        a larger field has log-likelihoods.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: D = BPDecoder(GAutCode([[1, 1, 0], [0, 1, 1], [1, 0, 1]]))
            sage: D.decode_to_code(vector(GF(2), [1, 0, 1])), D.decode_to_code(vector([2.0, -0.5, 1.0]))
            ((1, 1, 1), (0, 0, 0))
        """
        result = self._decode_any(received)
        if result.words.ndim != 1:
            raise ValueError("decode_to_code takes one word; decode_llr takes a batch")
        return from_symbols(self._code_word(result), self.code().base_ring())

    def _decode_any(self, received: SymbolsLike) -> DecodingResult:
        """Decode LLRs, hard decisions, or past GF(2) log-likelihoods, which their shape tells apart."""
        array = as_array(received)
        if not self._is_binary and self._reader.has_shape_of_likelihoods(array):
            return self.decode_likelihoods(array)
        return self.decode_llr(array)

    def _code_word(self, result: DecodingResult) -> NDArray[np.uint8]:
        if not result.converged:
            raise DecodingError(f"{self.label()} reached no code word")
        return result.words

    def decode_to_message(self, r: SymbolsLike) -> Vector | NDArray[np.uint8]:
        r"""
        Return the message of the decoded word, for what :meth:`decode_to_code` takes or for a batch of that.

        One frame gives a Sage vector, or raises ``DecodingError``. A batch gives a ``uint8`` array of shape
        ``(frames, k)``. If some of its frames reach no code word, there is a warning, and their messages are
        read off the first information set of the decoder's words.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: D = BPDecoder(GAutCode([[1, 1, 0], [0, 1, 1]]))
            sage: D.decode_to_message([-2, 0.5, -1])
            (1)
            sage: D.decode_to_message([[-2, 0.5, -1], [2, 3, -1]]).tolist()
            [[1], [0]]
        """
        result = self._decode_any(r)
        code = self.code()
        if result.words.ndim == 1:
            message = code.unencode(self._code_word(result), nocheck=True)
            return from_symbols(message, code.base_ring())
        failures = int((~result.converged).sum())
        if failures:
            warn(
                f"{self.label()} reached no code word in {failures} of {len(result.words)} frames, so their "
                "messages are guesses; the field converged of decode_llr says which they are"
            )
        return code.unencode(result.words, nocheck=True)
