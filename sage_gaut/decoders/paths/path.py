"""One path of an ensemble, as users describe it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from scipy import sparse

from sage_gaut._arguments import check_version
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut._kernels.plans.fixed_point import FixedPoint
from sage_gaut._sage import Element, Matrix, Vector
from sage_gaut.algebra.convert.arrays import frozen
from sage_gaut.algebra.convert.records import field_record, matrix_record, read_field, read_matrix_record
from sage_gaut.types import CodeLike, DecoderLike, MapLike, MatrixLike, Positions, WordLike

_PICKLE_VERSION = 2  # version 1 is the same, without endomorphisms and FixedPoint
BP_OPTIONS = tuple(field.name for field in fields(BPOptions))


def _snapshot(value: Any) -> Any:
    """A copy that the caller's later changes do not reach."""
    if isinstance(value, Matrix):
        return frozen(value)
    if isinstance(value, list | Iterator) and not isinstance(value, Element):  # a permutation has a next
        return [_snapshot(item) for item in value]
    if isinstance(value, np.ndarray):
        value = value.copy()
        value.flags.writeable = False
        return value
    if isinstance(value, Vector) or sparse.issparse(value):
        return copy(value)
    return value


def _comparable(value: Any) -> Hashable:
    """Turn arrays, lists and vectors into tuples, so that equal entries make equal parts."""
    if sparse.issparse(value):
        value = value.toarray()
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple | Vector):
        return tuple(_comparable(item) for item in value)
    return value


def _short_text(value: Any) -> str:
    if isinstance(value, Matrix):
        shape = value.dimensions()
    else:
        shape = getattr(value, "shape", ())
    if len(shape) == 1:
        return f"<{shape[0]} values>"
    if len(shape) > 1:
        return f"<{shape[0]} x {shape[1]} matrix>"
    if hasattr(value, "label"):
        return f"<{value.label()}>"
    is_number = hasattr(value, "as_integer_ratio") and not isinstance(value, bool)
    if is_number:
        return f"{float(value):g}"
    return repr(value)


def _unpickle(version: int, parts: dict[str, Any], matrices: dict[str, Any]) -> DecodingPath:
    check_version(version, _PICKLE_VERSION, "the pickled path")
    read = {}
    for name, (field, record) in matrices.items():
        read[name] = read_matrix_record(record, read_field(field))
    return DecodingPath(**parts, **read)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DecodingPath:
    r"""
    One way to turn the channel's LLRs into a candidate word, for an :class:`EnsembleDecoder`.

    Every part is optional, and they combine in the order below. The ensemble verifies them against its code.

    INPUT:

    - ``automorphism`` -- `T`: the box-plus over its rows on the way in, and `T^{-1}` on the way out
    - ``endomorphism`` -- in place of that, a `T` that may be singular. All preimages of the decoded word are
      candidates, up to 4,096 of them, and a word that has none is a failure.
    - ``matrix`` -- (default: the code's decoding matrix) the graph that BP runs on, with its rows in the
      order of the layered schedule. Columns past `n` are auxiliary variables, which start at an LLR of 0.
    - ``drop_rows`` -- rows of that matrix to leave out; a word must still satisfy them to count
    - ``checks``, ``syndrome`` -- further rows `h`, outside the dual code, and for each the `s` in `hx = s`
      (default: 0). The path then decodes an affine subcode.
    - ``gains`` -- one number, or one for each variable: its LLR `L_j` is multiplied by `g_j`
    - ``memory`` -- likewise, between -1 and 1: each iteration takes `L_j + m_j (t_j - L_j)` as the channel
      value, where `t_j` is the total of the iteration before
    - ``iterations``, ``rule``, ``scale``, ``offset``, ``schedule``, ``early_stop``, ``precision`` --
      (default: the ensemble's) the options of :class:`BPDecoder`
    - ``decoder`` -- any decoder of the code in place of BP; it goes with a map and ``gains`` only

    Over `GF(q)` the log-likelihoods take the place of the LLR, and an integer stands for the element that it
    represents.

    EXAMPLES::

        sage: from sage_gaut import *
        sage: p = DecodingPath(memory=-0.25, schedule="layered"); p
        DecodingPath(memory=-0.25, schedule='layered')
        sage: EnsembleDecoder(catalog.load("c2-32-16"), [DecodingPath(), p], iterations=20).paths()[1]
        DecodingPath(memory=<32 values>, iterations=20, rule='min-sum', scale=0.75, offset=0,
        schedule='layered', early_stop=True, precision='float32')
    """

    automorphism: MapLike | None = None
    endomorphism: MapLike | None = None
    matrix: CodeLike | None = None
    drop_rows: Positions | None = None
    checks: MatrixLike | WordLike | None = None
    syndrome: WordLike | int | None = None
    gains: float | Iterable[float] | None = None
    memory: float | Iterable[float] | None = None
    decoder: DecoderLike | None = None
    iterations: int | None = None
    rule: str | None = None
    scale: float | None = None
    offset: float | None = None
    schedule: str | None = None
    early_stop: bool | None = None
    precision: str | FixedPoint | None = None

    def __post_init__(self) -> None:
        for name, value in self.parts().items():
            object.__setattr__(self, name, _snapshot(value))  # the class is frozen

    def parts(self) -> dict[str, Any]:
        r"""
        Return the arguments that are set.

        EXAMPLES::

            sage: from sage_gaut import *
            sage: DecodingPath(**DecodingPath(iterations=5).parts(), schedule="layered").parts()
            {'iterations': 5, 'schedule': 'layered'}
        """
        return {name: value for name, value in vars(self).items() if value is not None}

    def _comparable_parts(self) -> dict[str, Hashable]:
        return {name: _comparable(value) for name, value in self.parts().items()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DecodingPath) and self._comparable_parts() == other._comparable_parts()

    def __hash__(self) -> int:
        return hash(tuple(self.parts()))

    def __repr__(self) -> str:
        arguments = [f"{name}={_short_text(value)}" for name, value in self.parts().items()]
        return f"DecodingPath({', '.join(arguments)})"

    def __reduce__(self) -> tuple[Any, ...]:
        # Neither Sage's nor NumPy's own pickles open in all their older releases, so plain data stands in.
        parts = {}
        matrices = {}
        for name, value in self.parts().items():
            if isinstance(value, np.ndarray):
                parts[name] = value.tolist()
            elif isinstance(value, Matrix) and value.base_ring().is_finite():
                matrices[name] = (field_record(value.base_ring()), matrix_record(value))
            else:
                parts[name] = value
        return _unpickle, (_PICKLE_VERSION, parts, matrices)


def bp_keywords_of(path: DecodingPath) -> dict[str, Any]:
    """Return the options of BP that a path sets."""
    return {name: value for name, value in path.parts().items() if name in BP_OPTIONS}
