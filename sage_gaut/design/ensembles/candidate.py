"""
A candidate for the next place in an ensemble.

A candidate is one path, or the paths for all cosets of a subcode, which are tried and chosen together. The
search tries thousands of them. They are correct by construction, so they stay in NumPy and SciPy, and are
planned without the verification in Sage. Only the chosen ones become ``DecodingPath`` objects.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.bp import BPPlan
from sage_gaut._kernels.plans.ensemble import EnsemblePlan
from sage_gaut._kernels.plans.path import PathMaps, PathPlan
from sage_gaut._sage import Matrix
from sage_gaut.algebra.convert.arrays import from_bits
from sage_gaut.decoders.paths import DecodingPath
from sage_gaut.decoders.paths.redundancy import behaviour
from sage_gaut.design.automorphisms.candidates import Candidate as Automorphism
from sage_gaut.design.ensembles.graph import AUXILIARY_KIND, Graph
from sage_gaut.workers.failures import Batch

LEAST_SCALE = 0.1
_LEAST_WIDTH = 0.01
_LARGEST_LOG_GAIN = 4
_LARGEST_MEMORY = 0.9


class RandomValues(NamedTuple):
    """A value for each variable: the mean of its kind, plus ``width`` times a normal draw of its own."""

    means: np.ndarray
    width: float
    draws: np.ndarray

    def for_variables(self, kinds: np.ndarray) -> np.ndarray:
        return self.means[kinds] + self.width * np.resize(self.draws, len(kinds))

    def moved(self, move: np.ndarray, kinds: np.ndarray) -> "RandomValues":
        """Return these values plus the move. The means take up its mean, for later draws to profit."""
        counts = np.bincount(kinds, minlength=len(self.means))
        mean_moves = np.bincount(kinds, move, len(self.means)) / np.maximum(counts, 1)
        deviations = self.width * np.resize(self.draws, len(kinds)) + move - mean_moves[kinds]
        width = max(self.width, _LEAST_WIDTH)
        return RandomValues(self.means + mean_moves, width, deviations / width)


def _rounded(values: np.ndarray) -> NDArray[np.float32]:
    """Two decimals are as good as more, and people can read them in a stored ensemble."""
    return values.round(2).astype(np.float32)


@dataclass(frozen=True, eq=False, kw_only=True)
class Candidate:
    graph: Graph
    scale: float
    offset: float
    automorphism: Automorphism | None = None
    log_gains: RandomValues | None = None
    memory: RandomValues | None = None

    @property
    def path_count(self) -> int:
        return self.graph.path_count

    @property
    def is_tunable(self) -> bool:
        return self.log_gains is not None or self.memory is not None

    def _gain_values(self) -> NDArray[np.float32] | None:
        if self.log_gains is None:
            return None
        kinds = self.graph.kinds_of_variable
        gains = np.exp(self.log_gains.for_variables(kinds).clip(-_LARGEST_LOG_GAIN, _LARGEST_LOG_GAIN))
        gains[kinds == AUXILIARY_KIND] = 1  # these get nothing from the channel
        return _rounded(gains)

    def _memory_values(self) -> NDArray[np.float32] | None:
        if self.memory is None:
            return None
        values = self.memory.for_variables(self.graph.kinds_of_variable)
        return _rounded(values.clip(-_LARGEST_MEMORY, _LARGEST_MEMORY))

    def _syndromes(self) -> list[Bits | None]:
        """Return for each path the right sides of the last rows of the matrix, or None for the whole code."""
        labels = self.graph.as_matrix.labels
        if not labels:
            return [None]
        syndromes: list[Bits | None] = []
        for coset in range(self.path_count):
            right_sides = [(label & coset).bit_count() % 2 for label in labels]
            syndromes.append(np.array(right_sides, np.uint8))
        return syndromes

    @cached_property
    def _maps(self) -> PathMaps | None:
        if self.automorphism is None:
            return self.graph.identity_maps
        variables = self.graph.as_matrix.matrix.shape[1]
        return PathMaps.of(self.automorphism.matrix, self.automorphism.inverse, variables)

    @cached_property
    def plans(self) -> list[EnsemblePlan]:
        """For each of the candidate's paths, the plan that runs it alone."""
        setting = self.graph.setting
        options = replace(setting.options, scale=self.scale, offset=self.offset)
        bp = BPPlan(self.graph.as_matrix.matrix, options, memory=self._memory_values())
        gains = self._gain_values()
        paths = [
            PathPlan(replace(bp, syndrome=syndrome), self._maps, gains) for syndrome in self._syndromes()
        ]
        return [EnsemblePlan(setting.H, (path,)) for path in paths]

    def with_values(
        self, log_gains: RandomValues | None, memory: RandomValues | None, scale: float
    ) -> "Candidate":
        other = replace(self, log_gains=log_gains, memory=memory, scale=scale)
        vars(other)["_maps"] = self._maps  # they take longer to make than a trial of the tuning does
        return other

    def with_iterations(self, iterations: int) -> "Candidate":
        setting = self.graph.setting
        other_setting = setting._replace(options=replace(setting.options, iterations=iterations))
        return replace(self, graph=replace(self.graph, setting=other_setting))

    @cached_property
    def batch(self) -> Batch:
        """What the workers run. Of the paths for the cosets, they run only that of the word sent."""
        further_rows = self.graph.further_rows
        if further_rows is not None and self.automorphism is not None:
            further_rows = further_rows @ self.automorphism.matrix % 2  # BP decodes T x, and x was sent
        return Batch(self.plans, further_rows)

    @cached_property
    def behaviour(self) -> Hashable:
        """A key that is equal for candidates which must give the same words."""
        if self.is_tunable:
            return object()  # random real numbers never repeat
        plan = self.plans[0]
        return behaviour(plan, plan.paths[0])

    def _own_matrix(self) -> Matrix | None:
        """Return the rows that hold in the whole code, or None if they are the code's decoding matrix."""
        matrix, labels = self.graph.as_matrix
        rows = matrix[: matrix.shape[0] - len(labels)]
        H = self.graph.setting.H
        if rows.shape == H.shape and (rows != H).nnz == 0:
            return None
        return from_bits(rows.toarray())

    def _subcode_checks(self) -> Matrix | None:
        matrix, labels = self.graph.as_matrix
        if not labels:
            return None
        return from_bits(matrix[-len(labels) :].toarray())

    def paths(self) -> list[DecodingPath]:
        """Return the candidate's paths as the user gets them."""
        automorphism = None
        if self.automorphism is not None:
            automorphism = from_bits(self.automorphism.matrix.toarray())
        common = DecodingPath(
            automorphism=automorphism,
            matrix=self._own_matrix(),
            checks=self._subcode_checks(),
            gains=self._gain_values(),
            memory=self._memory_values(),
            scale=self.scale,
            offset=self.offset,
        )
        return [replace(common, syndrome=syndrome) for syndrome in self._syndromes()]
