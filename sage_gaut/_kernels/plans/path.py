"""
The plan of one path of an ensemble: a decoder between two maps.

A path takes the box-plus of the log-likelihood ratios (LLRs) over each row of its preprocessing, multiplies
the results by its gains, and decodes them. The way back maps the decided word to the code. Under an
endomorphism that word may have no preimage, or several, which are then all candidates.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, identity

from sage_gaut._kernels import native
from sage_gaut._kernels.bits import Bits, Packed
from sage_gaut._kernels.plans.base import Plan
from sage_gaut._kernels.plans.bp import BPPlan
from sage_gaut._kernels.plans.field import GF2, Field
from sage_gaut._kernels.plans.field_kernels import FieldKernels, kernels_over


def resized(M: csr_matrix, rows: int, columns: int) -> csr_matrix:
    M = M.copy()
    M.resize(rows, columns)
    return M


class Preimages(NamedTuple):
    """What an endomorphism needs besides its way back, which gives one preimage of each word of the image."""

    image: csr_matrix  # the checks that a decided word must satisfy, with a column for each variable
    kernel: Bits  # all code words that it takes to 0, the zero word first


class PathMaps(NamedTuple):
    """From the positions of the code to the variables of a decoder, and back. Each has a row a variable."""

    preprocessing: csr_matrix  # an auxiliary variable has an empty row
    way_back: Packed | csr_matrix  # row j is the image of variable j; packed over GF(2)
    preimages: Preimages | None = None  # None for an automorphism

    @classmethod
    def of(cls, T: csr_matrix, inverse: csr_matrix, variables: int, field: Field = GF2) -> "PathMaps":
        """Return the maps of T, for a decoder whose variables past those of T are auxiliary."""
        n = T.shape[1]
        way_back = kernels_over(field).stored_way_back(resized(inverse.T, variables, n))
        return cls(resized(T, variables, n), way_back)

    @classmethod
    def of_identity(cls, n: int, variables: int, field: Field = GF2) -> "PathMaps | None":
        """Return the maps that only add and drop auxiliary variables, or None if there are none."""
        if variables == n:
            return None
        one = identity(n, np.uint8, format="csr")
        return cls.of(one, one, variables, field)

    @property
    def permutation(self) -> NDArray[np.int32] | None:
        """For each variable the one position that feeds it, if the preprocessing is of that kind."""
        rows, columns = self.preprocessing.shape
        if self.preimages is None and rows == columns and (np.diff(self.preprocessing.indptr) == 1).all():
            return self.preprocessing.indices
        return None


@dataclass(frozen=True, eq=False)
class PathPlan:
    decoder: Plan
    maps: PathMaps | None = None  # None is the identity
    gains: NDArray[np.float32] | None = None
    is_component: bool = False  # whether BP is a decoder of the code in its own right, as any other kind is

    @property
    def own_bp(self) -> BPPlan | None:
        """The decoder, if it is BP on a graph of the path's own, whose words need not be the code's."""
        if isinstance(self.decoder, BPPlan) and not self.is_component:
            return self.decoder
        return None

    @property
    def preimages(self) -> Preimages | None:
        if self.maps is None:
            return None
        return self.maps.preimages

    def as_one_plan(self) -> Plan | None:
        """Return a plan that does all that this path does, if the decoder can take over its maps."""
        if self.gains is not None:
            return None
        if self.maps is None:
            return self.decoder
        images = self.maps.permutation
        if images is None:
            return None
        return self.decoder.after_permutation(images)

    def transform(self, kernels: FieldKernels, n: int) -> native.Transform:
        """Compile the maps and the gains, for a code of length n."""
        transform = kernels.transform(n, self.maps, self.gains)
        if self.preimages is not None:
            image, kernel = self.preimages
            transform.set_preimages(kernels.judge(image), kernels.packed_words(kernel))
        return transform
