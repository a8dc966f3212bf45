"""
The one place that chooses between the binary kernels and those over GF(q).

GF(2) has kernels of its own, in which a frame has one log-likelihood ratio (LLR) for each bit, and a word is
packed 64 bits to a limb. Over a larger field a frame has q log-likelihoods for each symbol, and a word has a
byte for each symbol. ``kernels_over(field)`` gives both kinds the same methods, so plans need not ask which
field they have.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, identity

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Check, Packed, pack, unpack
from sage_gaut._kernels.plans.field import Field

if TYPE_CHECKING:
    from sage_gaut._kernels.plans.bp import BPPlan
    from sage_gaut._kernels.plans.link import LinkPlan
    from sage_gaut._kernels.plans.path import PathMaps


class Decisions(NamedTuple):
    """What an engine makes of a batch. Each array has an entry or a row for each frame."""

    words: Bits
    converged: NDArray[np.bool_]
    iterations: NDArray[np.int32]
    path: NDArray[np.int32]
    posterior: NDArray[np.float32] | None

    @classmethod
    def joined(cls, parts: Sequence[Decisions]) -> Decisions:
        fields: list[Any] = []
        for arrays in zip(*parts, strict=True):
            fields.append(None if arrays[0] is None else np.concatenate(arrays))
        return cls(*fields)


@dataclass(frozen=True)
class FieldKernels(ABC):
    """The kernels of one build for one field."""

    field: Field
    build: ModuleType

    @abstractmethod
    def graph(self, checks: csr_matrix, affine_checks: int) -> Any:
        """Compile a Tanner graph, whose last ``affine_checks`` checks have a syndrome."""

    @abstractmethod
    def bp_engine(self, graph: Any, plan: BPPlan) -> native.Engine:
        """Compile belief propagation on the result of ``graph``."""

    @abstractmethod
    def judge(self, checks: csr_matrix) -> native.Judge:
        """Compile what tells an ensemble which words are code words, and which of them is the likeliest."""

    @abstractmethod
    def transform(self, n: int, maps: PathMaps | None, gains: NDArray[np.float32] | None) -> native.Transform:
        """Compile the maps and the gains of a path."""

    @abstractmethod
    def link(self, plan: LinkPlan) -> native.Link:
        """Compile a link without its channel."""

    @abstractmethod
    def decode(
        self, engine: native.Engine, received: np.ndarray, posterior: bool = False, check: Check = None
    ) -> Decisions:
        """Run an engine on a batch of frames."""

    @abstractmethod
    def decode_list(
        self, engine: native.Engine, received: np.ndarray, size: int, check: Check = None
    ) -> tuple[Bits, NDArray[np.int32]]:
        """Return for each frame up to so many code words, the likeliest first, and their number."""

    @abstractmethod
    def frames_of_rows(self, rows: NDArray[np.float32]) -> NDArray[np.float32]:
        """Give frames that lie in one row each the shape that users see."""

    @abstractmethod
    def packed_words(self, words: Bits) -> Packed:
        """Bring words with a byte for each symbol into the form in which the kernels hold them."""

    @abstractmethod
    def stored_way_back(self, matrix: csr_matrix) -> Packed | csr_matrix:
        """Bring a matrix into the form of ``PathMaps.way_back``."""

    @abstractmethod
    def way_back_matrix(self, maps: PathMaps, n: int) -> csr_matrix:
        """Return the way back of a path as a CSR matrix with n columns."""


class _BinaryKernels(FieldKernels):
    def graph(self, checks: csr_matrix, affine_checks: int) -> native.Graph:
        return self.build.Graph(checks, affine_checks)

    def bp_engine(self, graph: native.Graph, plan: BPPlan) -> native.Engine:
        return self.build.bp_engine(graph, plan.options, plan.memory, plan.syndrome)

    def judge(self, checks: csr_matrix) -> native.Judge:
        return self.build.binary_judge(checks)

    def transform(self, n: int, maps: PathMaps | None, gains: NDArray[np.float32] | None) -> native.Transform:
        if maps is None:
            return self.build.binary_transform(n, None, gains, None)
        return self.build.binary_transform(n, maps.preprocessing, gains, maps.way_back)

    def link(self, plan: LinkPlan) -> native.Link:
        return self.build.binary_link(
            plan.generator, plan.sent, plan.counted, plan.repeated, plan.message_map
        )

    def decode(
        self, engine: native.Engine, received: np.ndarray, posterior: bool = False, check: Check = None
    ) -> Decisions:
        return Decisions(*engine.decode(received, posterior, check))

    def decode_list(
        self, engine: native.Engine, received: np.ndarray, size: int, check: Check = None
    ) -> tuple[Bits, NDArray[np.int32]]:
        packed, counts = engine.decode_list(received, size, check)
        n = received.shape[1]
        return unpack(packed.reshape(-1, packed.shape[2]), n).reshape(-1, size, n), counts

    def frames_of_rows(self, rows: NDArray[np.float32]) -> NDArray[np.float32]:
        return rows

    def packed_words(self, words: Bits) -> Packed:
        return pack(words)

    def stored_way_back(self, matrix: csr_matrix) -> Packed:
        return pack(matrix)

    def way_back_matrix(self, maps: PathMaps, n: int) -> csr_matrix:
        return csr_matrix(unpack(maps.way_back, n))


class _NonbinaryKernels(FieldKernels):
    def _matrix(self, matrix: csr_matrix) -> native.FieldMatrix:
        return self.field.matrix(matrix, self.build)

    def graph(self, checks: csr_matrix, affine_checks: int) -> native.FieldMatrix:
        return self._matrix(checks)

    def bp_engine(self, graph: native.FieldMatrix, plan: BPPlan) -> native.Engine:
        return graph.bp_engine(plan.options, plan.memory, plan.syndrome)

    def judge(self, checks: csr_matrix) -> native.Judge:
        return self._matrix(checks).judge()

    def transform(self, n: int, maps: PathMaps | None, gains: NDArray[np.float32] | None) -> native.Transform:
        if maps is None:
            preprocessing = identity(n, np.uint8, format="csr")
            way_back = preprocessing
        else:
            preprocessing = maps.preprocessing
            way_back = self.way_back_matrix(maps, n).T.tocsr()
        if gains is None:
            gains = np.ones(preprocessing.shape[0], np.float32)
        return self._matrix(preprocessing).transform(gains, self._matrix(way_back))

    def link(self, plan: LinkPlan) -> native.Link:
        message_of = None
        if plan.message_map is not None:
            message_of = self._matrix(csr_matrix(plan.message_map).T.tocsr())
        encoder = self._matrix(csr_matrix(plan.generator).T.tocsr())
        return self.build.field_link(encoder, plan.sent, plan.counted, plan.repeated, message_of)

    def decode(
        self, engine: native.Engine, received: np.ndarray, posterior: bool = False, check: Check = None
    ) -> Decisions:
        compiled_field = self.field.compile(self.build)
        return Decisions(*compiled_field.decode(engine, received, posterior, check))

    def decode_list(
        self, engine: native.Engine, received: np.ndarray, size: int, check: Check = None
    ) -> tuple[Bits, NDArray[np.int32]]:
        return self.field.compile(self.build).decode_list(engine, received, size, check)

    def frames_of_rows(self, rows: NDArray[np.float32]) -> NDArray[np.float32]:
        return rows.reshape(len(rows), -1, self.field.order)

    def packed_words(self, words: Bits) -> Packed:
        spare_bytes = -words.shape[1] % 8  # in the last limb
        return np.pad(words, ((0, 0), (0, spare_bytes))).view(np.uint64)

    def stored_way_back(self, matrix: csr_matrix) -> csr_matrix:
        return matrix.tocsr()

    def way_back_matrix(self, maps: PathMaps, n: int) -> csr_matrix:
        return maps.way_back


def kernels_over(field: Field, build: ModuleType = native) -> FieldKernels:
    """Return the kernels that serve this field."""
    if field.is_binary:
        return _BinaryKernels(field, build)
    return _NonbinaryKernels(field, build)
