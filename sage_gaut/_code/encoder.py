"""The default encoder of a code."""

from functools import cached_property
from typing import Any

import numpy as np

from sage_gaut._feedback import stopwatch
from sage_gaut._kernels import native
from sage_gaut._kernels.bits import pack, unpack
from sage_gaut._kernels.triangular import SparseGenerator, first_information_set
from sage_gaut._sage import LinearCodeGeneratorMatrixEncoder, Vector, VectorSpace
from sage_gaut.algebra.conversion import array_to_vector, sparse_support, vector_to_array


class EchelonEncoder(LinearCodeGeneratorMatrixEncoder):
    """Gives the words of the generator matrix in echelon form, of a long binary code, without that matrix."""

    @cached_property
    def _generator(self) -> SparseGenerator:
        checks = sparse_support(self.code().decoding_matrix())
        with stopwatch("preparing the encoder") as tick:
            return SparseGenerator.on(first_information_set(checks, tick), checks, tick)

    def message_space(self) -> Any:
        return VectorSpace(self.code().base_ring(), self.code().dimension())

    def encode(self, word: Any) -> Vector:
        if word not in self.message_space():
            raise ValueError(f"the message must be in {self.message_space()}")
        n, message = self.code().length(), vector_to_array(self.message_space()(word))
        packed = native.Encoder(self._generator, n).encode(pack(message[np.newaxis]))
        return array_to_vector(unpack(packed, n)[0], self.code().base_ring())

    def unencode_nocheck(self, c: Any) -> Vector:
        return self.message_space()([c[j] for j in self._generator.information.tolist()])


def default_encoder(code: Any) -> LinearCodeGeneratorMatrixEncoder:
    long = code._generator is None and code.base_ring().order() == 2 and code.decoding_matrix().is_sparse()
    return (EchelonEncoder if long and code.dimension() else LinearCodeGeneratorMatrixEncoder)(code)
