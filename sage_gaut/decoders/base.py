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

from sage_gaut._arguments import check_version
from sage_gaut._code import GAutCode
from sage_gaut._feedback import stopwatch, warn
from sage_gaut._kernels import narrowest, native
from sage_gaut._kernels.plans.base import Cost, Plan
from sage_gaut._kernels.plans.field_kernels import Decisions, kernels_over
from sage_gaut._sage import Decoder, DecodingError, Vector
from sage_gaut.algebra.convert.records import matrix_record, read_matrix_record
from sage_gaut.algebra.convert.symbols import from_symbols, kernel_field
from sage_gaut.decoders.frames import posteriors
from sage_gaut.decoders.frames.entries import as_array
from sage_gaut.decoders.frames.mistakes import check_fixed_point_scale
from sage_gaut.decoders.frames.reader import FrameReader
from sage_gaut.types import SymbolsLike

_PICKLE_VERSION = 2
_MATRIX_LISTS = ("automorphisms", "matrices", "batches")  # pickled as plain data, for any Sage to read
_MOST_QUIET_WORK = 10**9  # with less, one frame needs no progress bar


@dataclass(frozen=True, eq=False, init=False)
class DecodingResult:
    r"""
    What ``decode_llr`` and ``decode_likelihoods`` return. For a batch each field has one entry a frame.

    - ``words`` -- the decoded bits, or over `GF(q)` the integer representations of the symbols, as ``uint8``
    - ``converged`` -- whether they are a code word
    - ``iterations`` -- the BP iterations of the path that gave them; 0 for OSD, and 1 for successive
      cancellation, or 2 where an adaptive list ran
    - ``path`` -- the index of that path
    - ``posterior`` -- if asked for, the LLRs after BP, or for log-likelihoods the log-probabilities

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


def _result_of_batch(batch: Decisions) -> DecodingResult:
    return DecodingResult(batch.words, batch.converged, batch.iterations, batch.path, batch.posterior)


def _result_of_only_frame(batch: Decisions) -> DecodingResult:
    posterior = None
    if batch.posterior is not None:
        posterior = batch.posterior[0]
    return DecodingResult(batch.words[0], batch.converged[0], batch.iterations[0], batch.path[0], posterior)


def _unpickle(version: int, cls: type, code: GAutCode, options: dict[str, Any]) -> KernelDecoder:
    check_version(version, _PICKLE_VERSION, "the pickled decoder")
    for name in options.keys() & _MATRIX_LISTS:
        options[name] = [read_matrix_record(M, code.base_ring()) for M in options[name]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # its maker has seen them
        return cls(code, **options)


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

    def _decode_llr(self, llr: SymbolsLike, posterior: bool) -> DecodingResult:
        if self._is_binary:
            return self._decode_binary(self._reader.llr(llr), posterior)
        received = self._reader.nonbinary(llr)
        result = self._run_plan(received.values, received.is_one_frame, posterior)
        if received.are_llr and result.posterior is not None:
            return replace(result, posterior=posteriors.llr_of_bits(result.posterior))
        return result

    def _decode_likelihoods(self, log_p: SymbolsLike, posterior: bool) -> DecodingResult:
        values = self._reader.likelihoods(log_p)
        if not self._is_binary:
            return self._run_plan(values, is_one_frame=values.ndim == 2, posterior=posterior)
        result = self._decode_binary(posteriors.llr_of_pairs(values), posterior)
        if result.posterior is not None:
            return replace(result, posterior=posteriors.pairs_of_llr(result.posterior))
        return result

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
        rebuild: Any = type(self)
        return rebuild(code, **self.arguments())

    def decode_llr(self, llr: SymbolsLike) -> DecodingResult:
        r"""
        Decode one frame of shape ``(n,)`` or a batch of shape ``(frames, n)``, with the GIL released.

        LLRs of any real type are rounded to ``float32``, after a frame that lies outside its range has been
        scaled by a power of two. They may be infinite, but not NaN. Elements of `GF(2)` are hard decisions,
        with LLRs of `\pm 4`. Over `GF(2^m)` a frame has the `nm` LLRs of the bits, with the lowest bit of a
        symbol first.

        A frame may also have only the LLRs of the code's ``sent_positions()``, unless there are `n` of those.
        Punctured positions then get 0, and the LLRs of a repeated position are added.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: OSDDecoder(GAutCode([[1, 1, 1]])).decode_llr([-2.5, 3, 0.5]).words
            array([1, 0, 1], dtype=uint8)
        """
        return self._decode_llr(llr, False)

    def decode_likelihoods(self, log_p: SymbolsLike) -> DecodingResult:
        r"""
        Decode one frame of shape ``(n, q)`` or a batch of shape ``(frames, n, q)``, with the GIL released.

        ``log_p[j, a]`` is the log-likelihood, up to a constant for each `j`, that symbol `j` is the element
        with the integer representation `a`. It may be infinite, but not NaN. As for :meth:`decode_llr`, a
        frame may have only the positions sent.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: D = OSDDecoder(GAutCode([[1, 1, 1]], field=GF(3)))
            sage: D.decode_likelihoods([[-4, 0, -4], [-3, -3, 0], [-1, 0, -2]]).words
            array([1, 2, 0], dtype=uint8)
        """
        return self._decode_likelihoods(log_p, False)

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
        if not self._is_binary and array.ndim > 1:
            symbols, elements = array.shape[-2:]
            if elements == self._field.order and symbols in self._reader.lengths():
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
