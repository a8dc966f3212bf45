"""
The graph on which a candidate runs BP.

A graph is a list of blocks (see ``design.parity_check.blocks``), in the order of the layered schedule. It
has one of three forms. It has the rows of the code's decoding matrix H, perhaps with a few blocks more. Or
all its blocks are new and come from a pool. Or it has the rows of a factored matrix.

A graph may also have further rows, which are no checks of the code. With r such rows it describes a subcode
and its cosets, one for each of the 2^r syndromes. The graph then serves 2^r paths, one for each coset.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sage_gaut._kernels.bits import Bits
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut._kernels.plans.path import PathMaps
from sage_gaut.code import GAutCode
from sage_gaut.design.ensembles.factoring_sampler import Factored
from sage_gaut.design.parity_check.blocks import Block, BlockMatrix, BlockPool, matrix_of_blocks

AUXILIARY_KIND = 0
_MOST_KINDS_BY_DEGREE = 5


class Setting(NamedTuple):
    """What all paths of one search have in common."""

    H: sparse.csr_matrix  # the code's decoding matrix
    own_rows: tuple[Block, ...]  # the rows of H, each as a block
    kinds: np.ndarray  # for each position a number from 1; the search treats positions of one kind alike
    options: BPOptions


def _kinds_of_position(code: GAutCode, H: sparse.csr_matrix) -> np.ndarray:
    """Positions of about the same degree are of one kind. The punctured ones are a kind of their own."""
    degrees = np.bincount(H.indices, minlength=H.shape[1])
    distinct_degrees, degree_ranks = np.unique(degrees, return_inverse=True)
    kind_count = min(len(distinct_degrees), _MOST_KINDS_BY_DEGREE)
    kinds = 1 + degree_ranks * kind_count // len(distinct_degrees)
    kinds[code.punctured_positions()] = kinds.max() + 1
    return kinds


def setting_of(code: GAutCode, H: sparse.csr_matrix, options: BPOptions) -> Setting:
    rows = np.split(H.indices, H.indptr[1:-1])
    own_rows = tuple(Block.of_check(row.tolist()) for row in rows)
    return Setting(H, own_rows, _kinds_of_position(code, H), options)


@dataclass(frozen=True, eq=False)
class Graph:
    setting: Setting
    blocks: tuple[Block, ...]
    pool: BlockPool | None = None  # where all blocks come from, if they do
    further_rows: Bits | None = None  # on the positions alone
    factored: Factored | None = None

    @property
    def form(self) -> str:
        if self.factored is not None:
            return "factored"
        if self.pool is not None:
            return "pool"
        return "own"

    @property
    def further_count(self) -> int:
        if self.further_rows is None:
            return 0
        return len(self.further_rows)

    @property
    def path_count(self) -> int:
        return 2**self.further_count

    @cached_property
    def as_matrix(self) -> BlockMatrix:
        setting = self.setting
        if self.factored is not None:
            variables = len(self.factored.factoring.sums)
            return matrix_of_blocks(self.blocks, variables, any_order=setting.options.schedule == "flooding")
        if self.blocks == setting.own_rows:
            return BlockMatrix(setting.H, labels=[])
        # Flooding does not see the order of the rows. Where those of H come first, they keep their order
        # even so, because the path then needs no matrix of its own, but only its further rows.
        begins_with_own_rows = self.blocks[: len(setting.own_rows)] == setting.own_rows
        any_order = setting.options.schedule == "flooding" and not begins_with_own_rows
        return matrix_of_blocks(self.blocks, setting.H.shape[1], any_order=any_order)

    @cached_property
    def kinds_of_variable(self) -> np.ndarray:
        of_positions = self.setting.kinds
        kinds = np.full(self.as_matrix.matrix.shape[1], AUXILIARY_KIND)
        kinds[: len(of_positions)] = of_positions
        return kinds

    @cached_property
    def identity_maps(self) -> PathMaps | None:
        return PathMaps.of_identity(self.setting.H.shape[1], self.as_matrix.matrix.shape[1])
