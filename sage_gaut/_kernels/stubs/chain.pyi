from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sage_gaut._kernels.bits import Check, Packed
from sage_gaut._kernels.stubs.core import Engine
from sage_gaut._kernels.triangular import SparseGenerator

class Encoder:
    def __init__(self, generator: Packed | SparseGenerator, n: int) -> None: ...
    def encode(self, messages: Packed) -> Packed: ...

class Link:
    def __init__(
        self,
        generator: Packed | SparseGenerator,
        sent: NDArray[np.uint8],
        counted: NDArray[np.uint8] | None = None,
    ) -> None: ...
    def transmit(
        self, noise: Any, first: int, count: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]: ...
    def simulate(
        self, engine: Engine, noise: Any, first: int, count: int, check: Check = None
    ) -> tuple[int, int, int, int, int, int, int]: ...

def gaussians_from_words(words: ArrayLike) -> NDArray[np.float32]: ...
