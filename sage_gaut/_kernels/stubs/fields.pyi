from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from sage_gaut._kernels.bits import Bits, Check
from sage_gaut._kernels.plans.bp import BPOptions
from sage_gaut._kernels.plans.channel import Noise
from sage_gaut._kernels.stubs.chain import Link
from sage_gaut._kernels.stubs.core import Engine
from sage_gaut._kernels.stubs.ensemble import Judge, Transform

class Field:
    def __init__(self, p: int, degree: int, products: NDArray[np.uint8]) -> None: ...
    def decode(
        self, engine: Engine, received: NDArray[Any], posterior: bool = False, check: Check = None
    ) -> tuple[
        NDArray[np.uint8], NDArray[np.bool_], NDArray[np.int32], NDArray[np.int32], NDArray[np.float32] | None
    ]: ...
    def decode_list(
        self, engine: Engine, log_p: NDArray[Any], size: int, check: Check = None
    ) -> tuple[NDArray[np.uint8], NDArray[np.int32]]: ...

class FieldMatrix:
    def __init__(self, field: Field, matrix: csr_matrix) -> None: ...
    def bp_engine(
        self,
        options: BPOptions,
        memory: NDArray[np.float32] | None = None,
        syndrome: NDArray[np.uint8] | None = None,
    ) -> Engine: ...
    def osd_engine(self, *, order: int, prune: bool, of_bits: Engine | None) -> Engine: ...
    def apply(self, vectors: Bits) -> Bits: ...
    def judge(self) -> Judge: ...
    def transform(self, gains: NDArray[np.float32], way_back: FieldMatrix) -> Transform: ...

def field_link(
    encoder: FieldMatrix,
    sent: Bits,
    counted: Bits | None = None,
    repeated: Sequence[int] = (),
    message_of: FieldMatrix | None = None,
) -> Link: ...
def send(noise: Noise, words: Bits, field: Field | None = None) -> NDArray[np.float32]: ...
