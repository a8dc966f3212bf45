from typing import Any

import numpy as np
from numpy.typing import NDArray

from sage_gaut._kernels.bits import Check
from sage_gaut._kernels.stubs.core import Engine
from sage_gaut._kernels.stubs.ensemble import Judge, Transform

class Field:
    def __init__(self, p: int, degree: int, products: NDArray[np.uint8]) -> None: ...
    def decode(
        self, engine: Engine, received: NDArray[Any], posterior: bool = False, check: Check = None
    ) -> tuple[
        NDArray[np.uint8], NDArray[np.bool_], NDArray[np.int32], NDArray[np.int32], NDArray[np.float32] | None
    ]: ...

class FieldMatrix:
    def __init__(self, field: Field, matrix: Any) -> None: ...
    def bp_engine(
        self,
        options: Any,
        memory: NDArray[np.float32] | None = None,
        syndrome: NDArray[np.uint8] | None = None,
    ) -> Engine: ...
    def osd_engine(self, *, order: int, prune: bool, of_bits: Engine | None) -> Engine: ...
    def judge(self) -> Judge: ...
    def transform(self, gains: NDArray[np.float32], way_back: FieldMatrix) -> Transform: ...

class FieldLink:
    def __init__(self, encoder: FieldMatrix, sent: NDArray[np.uint8], counted: NDArray[np.uint8]) -> None: ...
    def transmit(
        self, noise: Any, first: int, count: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]: ...
    def simulate(
        self, engine: Engine, noise: Any, first: int, count: int, check: Check = None
    ) -> tuple[int, int, int, int, int, int, int]: ...
